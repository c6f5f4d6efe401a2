// Warnings about what a report lacks.
import { type EntryOf, isClockBehind, type Span, type StoredMeter } from "../store/entries.js";
import { ALL_TIME, type Store } from "../store/store.js";
import type { TrendRow } from "../store/trends.js";
import { durationText, listed, plural, rounded, timeText } from "../text/wording.js";
import { millisAdded } from "./periods.js";

export interface Coverage {
  store: Store;
  meter: StoredMeter;
  /** What the user asked for, and what the report covers. */
  asked: Partial<Span>;
  span: Span;
  gaps: EntryOf<"gap">[];
  /** The settings that were in force during the span, in order. */
  settings: EntryOf<"settings">[];
}

/** The settings that decide what counts as a dip, swell, interruption, rapid change or transient. */
const THRESHOLDS = [
  "dipPercent",
  "swellPercent",
  "interruptionPercent",
  "hysteresisPercent",
  "slidingReference",
  "rapidChangePercent",
  "rapidChangeHysteresis",
  "transients",
  "differencePercent",
  "minimumPoints",
  "noiseMargin",
  "bandThresholds",
] as const;
/** Ten-minute values overlap or part by less than a window. A larger hole has lost one. */
const LEAST_HOLE_MILLIS = 300_000;
/** More than a window, and than what two monitors can differ by in timing one sample. */
const LEAST_OVERLAP_MILLIS = 10_000;
/** At either end of a report, an interval that is cut off or not yet complete leaves up to this much. */
const EDGE_MILLIS = 600_000;
/** Times are shown to the second. */
const LEAST_UNCOVERED_MILLIS = 1000;
const MOST_NAMED = 5;

/** With the ten-minute rows of its span, which are read once. */
type ReadCoverage = Coverage & { rows: TrendRow[] };

const lengthOf = ({ startMillis, endMillis }: Span): number => endMillis - startMillis;
const totalMillis = (spans: Span[]): number => spans.reduce((sum, each) => sum + lengthOf(each), 0);
const timeOf = ({ hasClock }: StoredMeter, millis: number): string => timeText(millis, hasClock, false);

/** Stretches without ten-minute values that no stored gap accounts for. */
function unexplainedHoles({ rows, span }: ReadCoverage, gaps: Span[]): Span[] {
  if (rows.length === 0) return [];
  const holes: Span[] = [];
  let reached = span.startMillis;
  for (const [index, start] of [...rows.map(({ start_ms }) => start_ms), span.endMillis].entries()) {
    const slack = index === 0 || index === rows.length ? EDGE_MILLIS : 0;
    if (start - reached > LEAST_HOLE_MILLIS + slack) holes.push({ startMillis: reached, endMillis: start });
    reached = Math.max(reached, rows[index]?.end_ms ?? reached);
  }
  const explains = (gap: Span, hole: Span): boolean =>
    Math.min(gap.endMillis, hole.endMillis) - Math.max(gap.startMillis, hole.startMillis) >=
    Math.max(lengthOf(hole) - 2 * EDGE_MILLIS, 0);
  return holes.filter((hole) => !gaps.some((gap) => explains(gap, hole)));
}

/** Cut to the span, with those that overlap joined. */
function joined(gaps: Span[], span: Span): Span[] {
  const stretches: Span[] = [];
  for (const gap of gaps.toSorted((a, b) => a.startMillis - b.startMillis)) {
    const [last, endMillis] = [stretches.at(-1), Math.min(gap.endMillis, span.endMillis)];
    if (last && gap.startMillis <= last.endMillis) last.endMillis = Math.max(last.endMillis, endMillis);
    else if (endMillis > span.startMillis && gap.startMillis < span.endMillis)
      stretches.push({ startMillis: Math.max(gap.startMillis, span.startMillis), endMillis });
  }
  return stretches;
}

/**
 * Where the clock was set between runs, other runs can lie in the gap between two. It then starts where the earlier
 * ones end, and ends where the first of the later ones starts.
 */
function lossesOf({ store, meter, gaps }: Coverage): Span[] {
  const starts = store.entries(meter.name, { types: ["settings"], kind: "started" });
  return gaps
    .filter(({ kind, kept }) => kind !== "clock-step" && !kept)
    .map((gap) => {
      const isInside = ({ id, startMillis }: EntryOf<"settings">): boolean =>
        id > gap.id && startMillis > gap.startMillis && startMillis < gap.endMillis;
      if (gap.kind !== "not-running") return gap;
      const endMillis = starts.find(isInside)?.startMillis ?? gap.endMillis;
      return { startMillis: store.filledUntil({ ...gap, endMillis }) ?? gap.startMillis, endMillis };
    })
    .filter((loss) => lengthOf(loss) >= 0);
}

function gapWarnings(coverage: ReadCoverage): string[] {
  const { meter, span } = coverage;
  const losses = lossesOf(coverage);
  const stretches = joined([...losses, ...unexplainedHoles(coverage, losses)], span);
  if (stretches.length === 0) return [];
  const millis = totalMillis(stretches);
  const longest = stretches.reduce((most, each) => (lengthOf(each) > lengthOf(most) ? each : most));
  return [
    `Data are missing in ${plural(stretches.length, "gap")}, ${durationText(millis / 1000)} in all ` +
      `(${rounded((100 * millis) / lengthOf(span), 2)} % of the report). The longest is ` +
      `${durationText(lengthOf(longest) / 1000)} from ${timeOf(meter, longest.startMillis)}. ` +
      "Events in a gap may not be counted.",
  ];
}

function keptGapWarnings({ gaps, span }: Coverage): string[] {
  const stretches = joined(
    gaps.filter(({ kept }) => kept),
    span,
  );
  if (stretches.length === 0) return [];
  const millis = totalMillis(stretches);
  return [
    `The meter kept its events and ten-minute values through ${plural(stretches.length, "gap")} in its link, ` +
      `${durationText(millis / 1000)} in all. Transients, waveforms and shorter values of that time may be missing.`,
  ];
}

function clockWarnings({ meter, gaps }: Coverage): string[] {
  const steps = gaps
    .filter(({ kind, message }) => kind === "clock-step" || isClockBehind({ message }))
    .map(({ endMillis, message }) => `at ${timeOf(meter, endMillis)}, ${message}`);
  return steps.length === 0 ? [] : [`Times are in doubt: ${listed(steps, "; ", MOST_NAMED)}.`];
}

function overlapWarnings({ rows, meter, span }: ReadCoverage): string[] {
  const overlaps = millisAdded(rows)
    .map((added, index) => ({ startMillis: rows[index].start_ms, endMillis: rows[index].end_ms - added }))
    .filter((overlap) => lengthOf(overlap) >= LEAST_OVERLAP_MILLIS);
  const stretches = joined(overlaps, span);
  if (stretches.length === 0) return [];
  return [
    `${durationText(totalMillis(stretches) / 1000)} of the report were stored twice, the first from ` +
      `${timeOf(meter, stretches[0].startMillis)}, as after the clock was set back. The values and events of both ` +
      "passes are counted.",
  ];
}

function deletionWarnings({ store, meter, asked }: Coverage): string[] {
  const { startMillis = ALL_TIME.startMillis, endMillis = ALL_TIME.endMillis } = asked;
  return store
    .deletions(meter.name, { startMillis, endMillis })
    .map(
      ({ type, count, ...span }) =>
        `Retention deleted ${plural(count, type)} from ${timeOf(meter, span.startMillis)} to ` +
        `${timeOf(meter, span.endMillis)}, which the report neither lists nor counts.`,
    );
}

function periodWarnings({ meter, asked }: Coverage): string[] {
  const { startMillis = meter.firstMillis, endMillis = meter.lastMillis } = asked;
  return [
    { startMillis, endMillis: meter.firstMillis },
    { startMillis: meter.lastMillis, endMillis },
  ]
    .filter((part) => lengthOf(part) >= LEAST_UNCOVERED_MILLIS)
    .map(
      (part) =>
        `The ${durationText(lengthOf(part) / 1000)} from ${timeOf(meter, part.startMillis)} to ` +
        `${timeOf(meter, part.endMillis)} were asked for, but are not in the store and not covered.`,
    );
}

/** A board holds its settings as 32-bit floats, which must not pass for a change. One that a release lacked was off. */
function settingText(value: number | boolean | number[] = 0): string {
  return [value]
    .flat()
    .map((each) => (typeof each === "number" ? rounded(each, 5) : `${each}`))
    .join(" ");
}

function thresholdWarnings({ meter, settings }: Coverage): string[] {
  const changes = settings.slice(1).flatMap(({ config, startMillis }, before) =>
    THRESHOLDS.flatMap((name) => {
      const [from, to] = [settings[before].config[name], config[name]].map(settingText);
      return from === to ? [] : `${name} from ${from} to ${to} at ${timeOf(meter, startMillis)}`;
    }),
  );
  const effect = "Events are counted by the thresholds of their time.";
  return changes.length === 0 ? [] : [`Thresholds were changed: ${listed(changes, "; ", MOST_NAMED)}. ${effect}`];
}

export function omissionsOf(coverage: Coverage): string[] {
  const rows = coverage.store.trend(coverage.meter.name, "10min", coverage.span, ["hertz"]);
  return [
    periodWarnings,
    gapWarnings,
    keptGapWarnings,
    clockWarnings,
    overlapWarnings,
    deletionWarnings,
    thresholdWarnings,
  ].flatMap((warnings) => warnings({ ...coverage, rows }));
}
