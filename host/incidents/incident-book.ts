// Turns judged occurrences into incidents, folding like repeats into one.

import type { StatusChange } from "../core/signal.js";
import { plural } from "../text/wording.js";
import type { Finding } from "./causes/finding.js";
import type { DisturbanceLog } from "./disturbances/disturbance-log.js";
import type { Attribution, IncidentFacts, ListedDisturbance, ListedEvent, Stage } from "./incident.js";
import type { Occurrence } from "./occurrence.js";
import { canRestrike, isPartOf, isRepeat, REPEAT_GAP_SECONDS } from "./repeats.js";
import { summaryOf, swingSummary } from "./summary.js";
import type { Swing, Swings } from "./swings.js";
import { unknown } from "./verdict.js";

/** Incidents that can take repeats at one time, and the status changes that one lists. */
const MOST_OPEN = 16;
const MOST_STATUS_CHANGES = 200;
/** An RMS value passes its threshold up to this long after the waveform has changed. */
const LATE_EVENT_SECONDS = 0.04;

/** An incident as it now stands. Each is told at least once, and for the last time with `isClosed`. */
export interface IncidentUpdate {
  /** Counts from 1 in each run of a meter. */
  id: number;
  incident: IncidentFacts;
  attribution: Attribution;
  isClosed: boolean;
  /** The occurrence that is new or has changed, with its members that have not been told before. */
  news?: {
    /** The `occurrence` of its disturbances. */
    id: number;
    start: number;
    end: number;
    /** A dip, swell or interruption is part of it, whether or not that has ended. */
    hasRmsEvent: boolean;
    events: ListedEvent[];
    disturbances: ListedDisturbance[];
  };
}

interface Page {
  id: number;
  first: Occurrence;
  stages: Stage[];
  repeats: number;
  /** A rapid change is reported late, so the earliest occurrence of a swing need not be `first`. */
  firstStart: number;
  lastStart: number;
  end: number;
  openEnd: boolean;
  phases: Set<string>;
  isMinor: boolean;
  /** Of its repeats that are over. */
  statusChanges: StatusChange[];
  /** Its occurrences that can still grow. */
  growing: Set<Occurrence>;
  /** Its occurrences are not repeats, but parts of this. */
  swing?: Swing;
}

/** A fault, an open pole or a dead line lasts until something ends it. */
function isLeftOpen({ finding }: Occurrence): boolean {
  return ["fault", "dead", "pole-open"].includes(finding.marks[finding.marks.length - 1].kind);
}

function stagesOf({ finding: { marks } }: Occurrence, end: number): Stage[] {
  return marks.flatMap(({ kind, start }, index) =>
    kind === "end"
      ? []
      : { kind, start: Math.max(start, 0), seconds: Math.max((marks[index + 1]?.start ?? end) - start, 0) },
  );
}

function swingFinding({ turns }: Swing, { marks }: Finding): Finding {
  const reason = `the voltage turned ${plural(turns, "time")} with no step, as it does when generators swing against each other or a regulator hunts`;
  return { cause: "unknown", reason, direction: unknown("a swing has no onset to judge"), marks };
}

function attributionOf({ cause, reason, direction, phases }: Finding): Attribution {
  const named = phases ? { phases: phases.map((phase) => "ABC"[phase]) } : {};
  return { direction, cause: { verdict: cause, ...named, evidence: reason } };
}

export class IncidentBook {
  #pages: Page[] = [];
  #count = 0;

  constructor(
    private readonly voltageNames: readonly string[],
    private readonly log: DisturbanceLog,
    private readonly swings: Swings,
    private readonly onUpdate: (update: IncidentUpdate) => void,
  ) {}

  get isIdle(): boolean {
    return this.#pages.length === 0;
  }

  /** Tells what is new of an occurrence. `isOver` says that nothing more can join it. Returns its incident's state. */
  tell(occurrence: Occurrence, isOver: boolean, nowSeconds: number): { minor: boolean; occurrences: number } {
    const page = this.#pageOf(occurrence, isOver);
    const { events, disturbances } = occurrence.fresh;
    occurrence.fresh = { events: [], disturbances: [] };
    occurrence.isNews = false;
    const lasts = isLeftOpen(occurrence) || occurrence.isFlaggedNow;
    const lastMark = occurrence.finding.marks[occurrence.finding.marks.length - 1];
    const lastSeen =
      lastMark.kind === "end" && !lasts ? lastMark.start : Math.max(occurrence.lastSeconds, lastMark.start);
    const end = lasts ? Math.max(Math.min(nowSeconds, occurrence.openUntil), lastSeen) : lastSeen;
    const members = [...occurrence.events, ...occurrence.disturbances.filter(({ notching }) => notching).slice(-1)];
    page.openEnd = lasts || members.some(({ openEnd }) => openEnd) || (!isOver && occurrence.finding.isSteady === true);
    page.end = page.repeats === 1 ? end : Math.max(page.end, end);
    if (occurrence === page.first) page.stages = stagesOf(occurrence, end);
    page.firstStart = Math.min(page.firstStart, occurrence.finding.marks[0].start);
    this.#followSwing(page, nowSeconds);
    for (const phase of [...events.flatMap(({ phases }) => phases), ...disturbances.map(({ phase }) => phase)])
      page.phases.add(phase);
    if (events.length > 0 || occurrence.hasRmsEvent || disturbances.some(({ grade }) => grade === "event"))
      page.isMinor = false;
    if (isOver) {
      page.growing.delete(occurrence);
      page.statusChanges = [...page.statusChanges, ...occurrence.statusChanges].slice(0, MOST_STATUS_CHANGES);
    }
    const update = this.#updateOf(page, false);
    for (const event of [...occurrence.events, ...events]) Object.assign(event, update.attribution);
    for (const disturbance of new Set([...occurrence.disturbances, ...disturbances])) {
      this.log.putInWords(Object.assign(disturbance, update.attribution));
    }
    const { id, hasRmsEvent } = occurrence;
    this.onUpdate({
      ...update,
      news: { id, start: occurrence.finding.marks[0].start, end, hasRmsEvent, events, disturbances },
    });
    return { minor: update.incident.minor, occurrences: page.repeats };
  }

  /** Adds events to the incident that they began in, if it is still open, and says whether it is. */
  addLateEvents(events: ListedEvent[]): boolean {
    const [{ start }] = events;
    const page = this.#pages.findLast(
      ({ stages, end, first }) =>
        !first.finding.isSteady && start >= stages[0].start && start <= end + LATE_EVENT_SECONDS,
    );
    if (!page) return false;
    page.isMinor = false;
    const update = this.#updateOf(page, false);
    for (const event of events) Object.assign(event, update.attribution);
    const [{ start: firstStart, seconds }] = page.stages;
    this.onUpdate({
      ...update,
      news: {
        id: page.first.id,
        start: firstStart,
        end: firstStart + seconds,
        hasRmsEvent: false,
        events,
        disturbances: [],
      },
    });
    return true;
  }

  /** Closes the incidents that nothing after `horizonSeconds` can repeat. */
  closeBefore(horizonSeconds: number): void {
    const finished = this.#pages.filter(({ growing }) => growing.size === 0).sort((a, b) => b.end - a.end);
    const closing = finished.filter(({ end }, rank) => rank >= MOST_OPEN || end + REPEAT_GAP_SECONDS < horizonSeconds);
    this.#pages = this.#pages.filter((page) => !closing.includes(page));
    for (const page of closing.reverse()) this.onUpdate(this.#updateOf(page, true));
  }

  #pageOf(occurrence: Occurrence, isOver: boolean): Page {
    const own = this.#pages.find(({ growing }) => growing.has(occurrence));
    if (own) return own;
    const { start } = occurrence.finding.marks[0];
    const swing = this.#swingOf(occurrence);
    let page = this.#pages.findLast((each) =>
      swing
        ? (each.swing ?? this.#swingOf(each.first)) === swing
        : !each.swing && isRepeat(each.first, occurrence, isOver, start - each.end),
    );
    if (page && swing) page.swing = swing;
    if (!page) {
      const empty = {
        stages: [],
        repeats: 0,
        openEnd: false,
        phases: new Set<string>(),
        isMinor: true,
        statusChanges: [],
      };
      page = {
        id: ++this.#count,
        first: occurrence,
        firstStart: start,
        lastStart: start,
        end: start,
        growing: new Set(),
        ...empty,
      };
      this.#pages.push(page);
    }
    page.repeats++;
    page.lastStart = start;
    page.growing.add(occurrence);
    return page;
  }

  #swingOf(occurrence: Occurrence): Swing | undefined {
    const swing = this.swings.at(occurrence.start);
    return swing && isPartOf(swing, occurrence) ? swing : undefined;
  }

  /** One long event may hold a whole swing, and a swing may outlast its last event. */
  #followSwing(page: Page, nowSeconds: number): void {
    const swing = page.swing ?? (page.repeats === 1 ? this.#swingOf(page.first) : undefined);
    if (!swing || !(page.swing || swing.periodSeconds)) return;
    page.swing = swing;
    page.end = Math.max(page.end, swing.end);
    page.openEnd ||= nowSeconds - swing.end < (swing.periodSeconds?.most ?? 0) / 2;
    const start = Math.max(page.firstStart, 0);
    page.stages = [{ kind: "other", start, seconds: page.end - start }];
  }

  #updateOf(page: Page, isClosed: boolean): IncidentUpdate {
    const { id, first, stages, openEnd, swing } = page;
    const [finding, repeats] = swing ? [swingFinding(swing, first.finding), 1] : [first.finding, page.repeats];
    const { cause, direction, reason, notes = [], fault, isSteady } = finding;
    const [{ start }] = stages;
    const restrikes = canRestrike(first) && repeats > 1;
    const incident: IncidentFacts = {
      start,
      seconds: Math.max(page.end - start, 0),
      repeats,
      cause,
      direction: direction.verdict,
      summary: "",
      evidence: [
        ...new Set([reason, direction.evidence, ...notes]),
        ...(repeats > 1 ? [`${plural(repeats - 1, "later occurrence")} looked like the first`] : []),
      ],
      stages,
      fault: fault ? { ...fault, course: restrikes ? "restriking" : fault.course } : null,
      statusChanges: [...page.statusChanges, ...[...page.growing].flatMap(({ statusChanges }) => statusChanges)],
      phases: this.voltageNames.filter((name) => page.phases.has(name)),
      openStart: first.events.some(({ openStart, start: from }) => openStart && from <= first.start),
      openEnd,
      minor: page.isMinor && !fault && !isSteady && !isLeftOpen(first),
    };
    incident.summary = swing ? swingSummary(incident, swing) : summaryOf(incident, first, page.lastStart);
    return { id, incident, attribution: attributionOf(finding), isClosed };
  }
}
