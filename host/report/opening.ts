// How a report opens: what happened, in a few plain sentences and one picture.

import type { IncidentCause } from "../incidents/incident.js";
import { type EntryOf, predatesIncidents, type Span } from "../store/entries.js";
import { type Content, type Html, html } from "../text/html.js";
import { lanes } from "../text/lanes.js";
import { LIMIT_COLOR, seriesColor } from "../text/styles.js";
import { fixed, joinedNames, plural, spelledOut, timeText } from "../text/wording.js";
import { wordsOf } from "../text/wrapping.js";
import { entryDuration } from "./entry-wording.js";
import { isOfKind } from "./event-limits.js";
import { lengthText } from "./periods.js";
import type { Report } from "./report.js";
import type { Story } from "./story.js";

type Event = EntryOf<"event">;

/** More marks than this make a solid bar, and only add to the page's size. */
const MOST_MARKED = 2000;
const SHORT_RECORD_MILLIS = 60_000;
/** A dip ends up to two cycles after its cause, as it is measured by one-cycle RMS values. */
const LONGEST_RMS_LAG_MILLIS = 40;

const timesText = (count: number): string => (count === 1 ? "once" : count === 2 ? "twice" : `${count} times`);

/** Whole seconds would not tell the moments of a short record apart. */
export function momentText({ meter, startMillis, endMillis }: Report, millis: number): string {
  return timeText(millis, meter.hasClock, endMillis - startMillis < SHORT_RECORD_MILLIS);
}

function eventsOf({ events, terms }: Report, kind: "dips" | "swells" | "interruptions"): Event[] {
  return events.filter((event) => isOfKind(event, kind, terms.longInterruptionSeconds));
}

/** Such as "2 faults, 1 motor start and 3 of unknown cause". */
export function causesText(incidents: { cause: IncidentCause }[]): string {
  const count = (wanted: IncidentCause): number => incidents.filter(({ cause }) => cause === wanted).length;
  const named = [...new Set(incidents.map(({ cause }) => cause))].filter((cause) => cause !== "unknown");
  const noun = (cause: IncidentCause): string => spelledOut(cause).replace(/ing$/, "ing operation");
  return joinedNames([
    ...named.sort((a, b) => count(b) - count(a)).map((cause) => plural(count(cause), noun(cause))),
    ...(count("unknown") > 0 ? [`${count("unknown")} of unknown cause`] : []),
  ]);
}

/** An open breaker makes a fault's dip deeper and longer than the incident's own sentence says. */
function holdsOpenCircuit({ incidents }: Report, event: Event): boolean {
  return incidents
    .filter(({ key, cause }) => key === event.incident && cause === "fault")
    .flatMap(({ stages }) => stages)
    .some(
      ({ kind, startMillis }) =>
        (kind === "pole-open" || kind === "dead") &&
        startMillis > event.startMillis &&
        startMillis + LONGEST_RMS_LAG_MILLIS < event.endMillis,
    );
}

function eventSentences(report: Report): string[] {
  const when = ({ startMillis }: Event): string => `at ${momentText(report, startMillis)}`;
  const level = (event: Event): string => `${fixed(event.percent, 0)} % for ${lasting(event)}`;
  const lasting = (event: Event): string => entryDuration(event).replace("≥", "at least");
  const kinds = [
    {
      kind: "interruptions",
      what: "The supply was interrupted",
      worst: "longest",
      size: (each: Event) => each.seconds,
    },
    { kind: "dips", what: "The voltage dipped", worst: "deepest", size: (each: Event) => -each.percent },
    { kind: "swells", what: "The voltage rose above its limit", worst: "highest", size: (each: Event) => each.percent },
  ] as const;
  const sentences = kinds.flatMap(({ kind, what, worst, size }) => {
    const events = eventsOf(report, kind).sort((a, b) => size(b) - size(a));
    if (events.length === 0) return [];
    const extent = kind === "interruptions" ? `for ${lasting(events[0])}` : `to ${level(events[0])}`;
    const which = events.length > 1 ? `; the ${worst} was` : ",";
    const aside =
      kind === "dips" && holdsOpenCircuit(report, events[0]) ? ", counting the time with a breaker open" : "";
    const presumed = events.filter((event) => event.presumed).length;
    const doubt = presumed === 0 ? "" : presumed === events.length ? " (presumed)" : ` (${presumed} presumed)`;
    return `${what} ${timesText(events.length)}${doubt}${which} ${extent}${aside}, ${when(events[0])}.`;
  });
  const { transients } = report.summary;
  if (transients > 0) sentences.push(`The waveform was briefly disturbed by ${plural(transients, "transient")}.`);
  return sentences;
}

export function openingSentences(report: Report, { all }: Story): string[] {
  const length = lengthText(report);
  const events = eventSentences(report);
  // In an upgraded store, the incidents tell only the later part.
  if (events.length > 0 && [...report.events, ...report.transients].some(predatesIncidents)) return events;
  // One incident's own sentence tells of its one kind of event.
  if (all.length === 1) return [all[0].summary, ...(events.length > 1 ? events : [])];
  if (all.length > 1) {
    const causes = all.every(({ cause }) => cause === "unknown") ? ", of unknown cause" : `: ${causesText(all)}`;
    return [`There were ${all.length} incidents in ${length}${causes}.`, ...events];
  }
  if (events.length > 0) return events;
  const gaps = report.gaps.length > 0 ? ", though data are missing for part of it" : "";
  return report.meter.voltages.length > 0
    ? [`No dip, swell, interruption or transient was found in ${length} of measurement${gaps}.`]
    : [`No incident was found in ${length} of measurement${gaps}. Only currents were measured.`];
}

/** When each kind of event happened, over the whole report. */
function eventTimeline(report: Report): Html | false {
  const { startMillis: min, endMillis: max, meter, timeZone } = report;
  const rows: [string, string, Span[]][] = [
    ["Interruptions", LIMIT_COLOR, eventsOf(report, "interruptions")],
    ["Dips", seriesColor(1), eventsOf(report, "dips")],
    ["Swells", seriesColor(3), eventsOf(report, "swells")],
    ["Transients", seriesColor(0), report.transients],
    ["No data", seriesColor(5), report.gaps],
  ];
  const bars = rows
    .filter(([, , spans]) => spans.length > 0)
    .map(([name, color, spans]) => ({
      name: `${name} (${spans.length})`,
      color,
      on: spans
        .filter((_, index) => index % Math.ceil(spans.length / MOST_MARKED) === 0)
        .map(({ startMillis, endMillis }) => ({ from: startMillis, to: endMillis })),
    }));
  const label = meter.hasClock ? timeZone : "From the first sample";
  return bars.length > 0 && lanes({ title: "Timeline", x: { label, scale: "time", min, max }, bars });
}

/** No line ends between a number and its unit. */
function unitsTied(text: string): Content {
  return wordsOf(text).map((word) => (/\S \S/.test(word) ? html` <span class="tied">${word.trim()}</span>` : word));
}

export function opening(report: Report, story: Story): Html {
  const [first, ...rest] = openingSentences(report, story);
  return html`<p class="lead">${unitsTied(first)}</p>${rest.length > 0 && html`<p>${unitsTied(rest.join(" "))}</p>`}
${story.whole ?? eventTimeline(report)}`;
}
