// Writes what an IncidentTracker tells into a store.
import type { Capture } from "../incidents/captures/capture.js";
import { captureTimes } from "../incidents/captures/capture-views.js";
import type { IncidentFacts, ListedDisturbance } from "../incidents/incident.js";
import type { IncidentUpdate } from "../incidents/incident-book.js";
import type { TrackerListener } from "../incidents/incident-tracker.js";
import { leadingDisturbance } from "../incidents/summary.js";
import { continued, verdictsOf } from "./continued-incidents.js";
import type { EventBody, IncidentBody, Span } from "./entries.js";
import { gravest, type Seen } from "./seen.js";
import type { StoreWriter } from "./store-writer.js";

/** An incident that only goes on or repeats is written again no more often than this. */
const REWRITE_MILLIS = 60_000;

export interface IncidentRecorderOptions {
  meter: string;
  /** Tells this run's incidents from those of others. */
  runKey: string;
  millisAt(seconds: number): number;
  /** The incident that an earlier monitor of this run had stored for this moment. */
  earlierIncidentAt?(millis: number): IncidentBody | undefined;
  /** Of the events that began in this span, and that the tracker has not yet told. */
  kindsUnderWay?(span: Span): Seen[];
  /** The RMS values of this span are worth keeping. */
  onSpan(span: Span): void;
  /** Stores an event, which starts at these seconds. */
  onEvent(event: EventBody, start: number): void;
}

/** What a reader would want to hear of at once. */
function gistOf({ cause, direction, fault, stages, minor, statusChanges }: IncidentFacts): string {
  return JSON.stringify([cause, direction, fault?.type, fault?.course, stages.length, minor, statusChanges.length]);
}

export class IncidentRecorder implements TrackerListener {
  /** What was last written of each open incident. */
  readonly #written = new Map<number, { incident: IncidentFacts; seen: Seen; endMillis: number }>();
  /** What stands out in the evidence of each open incident. */
  readonly #leading = new Map<number, { event: Seen; disturbance?: ListedDisturbance }>();
  /** By key, of the incidents that an earlier monitor began. */
  readonly #furthestParts = new Map<string, { id: number; part: IncidentBody }>();

  constructor(
    private readonly store: StoreWriter,
    private readonly options: IncidentRecorderOptions,
  ) {}

  onIncident(update: IncidentUpdate): void {
    const { meter, onSpan, onEvent } = this.options;
    const earlier = this.options.earlierIncidentAt?.(this.options.millisAt(update.incident.start));
    const key = earlier?.key ?? `${this.options.runKey}-${update.id}`;
    this.#writeIncident(key, update, earlier);
    const { news } = update;
    if (!news) return;
    if (news.disturbances.every(({ notching }) => !notching)) onSpan(this.#spanOf(news.start, news.end - news.start));
    for (const { start, direction, cause, ...facts } of news.events) {
      const span = this.#spanOf(start, facts.seconds);
      const verdicts = earlier ? verdictsOf(earlier) : { direction, event: cause };
      onEvent({ type: "event", ...span, ...facts, cause: verdicts, incident: key }, start);
    }
    for (const { id, start, capture, event, direction, cause, ...facts } of news.disturbances) {
      const isShapeless = facts.kind === "rms-variation" || facts.kind === "other";
      this.store.addEntry(meter, {
        type: "disturbance",
        ...this.#spanOf(start, facts.seconds),
        ...facts,
        inRmsEvent: isShapeless && (event !== null || news.hasRmsEvent),
        cause: { direction, event: cause },
        incident: key,
        repeat: update.incident.repeats,
      });
    }
  }

  onCapture(capture: Capture, isMinor: boolean): void {
    const times = captureTimes(capture);
    const span = this.#spanOf(times[0], times[times.length - 1] - times[0]);
    this.store.addCapture(this.options.meter, { ...span, capture }, isMinor);
  }

  #spanOf(start: number, seconds: number): Span {
    return { startMillis: this.options.millisAt(start), endMillis: this.options.millisAt(start + seconds) };
  }

  #seenOf({ id, news }: IncidentUpdate): Seen {
    let { event, disturbance } = this.#leading.get(id) ?? {};
    if (news) {
      const span = this.#spanOf(news.start, news.end - news.start);
      const underWay = this.options.kindsUnderWay?.(span) ?? [];
      // The first release's firmware only flags an event until it ends.
      const flagged = news.hasRmsEvent ? "rms-variation" : undefined;
      event = gravest(event, ...news.events.map(({ kind }) => kind), ...underWay, flagged);
      disturbance = leadingDisturbance({ disturbances: [disturbance ?? [], news.disturbances].flat() });
      this.#leading.set(id, { event, disturbance });
    }
    return event ?? disturbance?.kind;
  }

  /** Without its start, the tracker may see the rest of an earlier incident as several. A short one must not end it. */
  #furthestPart(id: number, part: IncidentBody): IncidentBody {
    const known = this.#furthestParts.get(part.key);
    // An open end is only the present, and so gives way to the true one.
    const isOutdated = known?.id === id && known.part.openEnd;
    if (known && !isOutdated && known.part.endMillis > part.endMillis) return known.part;
    this.#furthestParts.set(part.key, { id, part });
    return part;
  }

  #writeIncident(key: string, update: IncidentUpdate, earlier?: IncidentBody): void {
    const { id, incident, attribution, isClosed } = update;
    const seen = this.#seenOf(update);
    const { meter, millisAt } = this.options;
    const { start, stages, statusChanges, ...facts } = incident;
    const body: IncidentBody = {
      type: "incident",
      kind: incident.cause,
      key,
      seen,
      ...this.#spanOf(start, incident.seconds),
      ...facts,
      stages: stages.map((stage) => ({ kind: stage.kind, ...this.#spanOf(stage.start, stage.seconds) })),
      statusChanges: statusChanges.map(({ name, at, value }) => ({ name, atMillis: millisAt(at), value })),
    };
    const last = this.#written.get(id);
    const hasEnded = last?.incident.openEnd && !incident.openEnd;
    const isNews = !last || hasEnded || gistOf(last.incident) !== gistOf(incident);
    const isDue = isNews || isClosed || body.endMillis - last.endMillis >= REWRITE_MILLIS;
    if (last?.seen !== seen || (isDue && JSON.stringify(last?.incident) !== JSON.stringify(incident))) {
      this.store.putIncident(meter, earlier ? continued(earlier, this.#furthestPart(id, body)) : body);
      if (
        last &&
        !earlier &&
        (last.incident.cause !== incident.cause || last.incident.direction !== incident.direction)
      ) {
        this.store.reattribute(meter, body, { direction: attribution.direction, event: attribution.cause });
      }
      this.#written.set(id, { incident, seen, endMillis: body.endMillis });
    }
    if (isClosed) for (const open of [this.#written, this.#leading]) open.delete(id);
  }
}
