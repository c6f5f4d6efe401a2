// The one way from a meter's records to incidents, for files and live meters alike. docs/incidents.md describes it.

import {
  type EventRecord,
  type HalfCycleRecord,
  type MeterConfig,
  type MeterRecord,
  type OpenEventRecord,
  POINTS_PER_CYCLE,
} from "../core/records.js";
import type { DroppedPeak, StatusChange } from "../core/signal.js";
import type { Capture } from "./captures/capture.js";
import { CaptureGatherer, type Detection } from "./captures/capture-gatherer.js";
import type { Line } from "./causes/distance.js";
import { DisturbanceLog, UNJUDGED } from "./disturbances/disturbance-log.js";
import type { ListedDisturbance } from "./incident.js";
import { TELLING_REPEATS } from "./incident.js";
import { IncidentBook, type IncidentUpdate } from "./incident-book.js";
import { Notching } from "./notching.js";
import { Occurrence, type Site, type TimedCapture } from "./occurrence.js";
import { RmsHistory } from "./rms-history.js";
import { type Cluster, clustersOf, type FlaggedSpan, OCCURRENCE_GAP_CYCLES, type Sign } from "./signs.js";
import { Swings } from "./swings.js";
import { voltageEvent } from "./voltage-event.js";

/** Everything about a moment has been reported this long after it: notch runs and rapid changes take a second. */
export const SETTLING_SECONDS = 1.5;
const REVIEW_SECONDS = 0.25;
/** How late each detector can notice a change. */
const LATE_CYCLES = { disturbance: 0.25, currents: 0.5, event: 1, flag: 1.5 };
/** A status change belongs to an occurrence from this long before it, as a command does, until this long after. */
const STATUS_SECONDS = { before: 0.5, after: 1 };
/** Half cycles that lie further apart than this have lost some between them. */
const HOLE_CYCLES = 2;

export interface TrackerOptions {
  /** Of every voltage that the meter measures. */
  voltageNames: readonly string[];
  /** For the distance to a fault. */
  line?: Line;
  /** A recording's, in order of time. The list may grow as the recording is read. */
  statusChanges?: readonly StatusChange[];
  /** A recording's. This list may grow too. */
  droppedPeaks?: readonly DroppedPeak[];
  /** Steady notching is listed in pieces of this length; by default, whole. */
  notchPieceSeconds?: number;
}

export interface TrackerListener {
  /** Members carry their incident's verdicts, and are brought up to date in place. */
  onIncident(update: IncidentUpdate): void;
  /** `isMinor`: it is of a minor incident, or of one more repeat. Those of mere steady notching are left out. */
  onCapture?(capture: Capture, isMinor: boolean): void;
}

interface HeldCapture extends TimedCapture {
  /** Its detections that steady notching has not taken in. */
  signCount: number;
  hadSigns: boolean;
  isTold: boolean;
}

/** Takes every record of one run of a meter. Its memory is bounded. */
export class IncidentTracker {
  readonly #options: TrackerOptions;
  readonly #listeners: TrackerListener[];
  readonly #site: Site;
  readonly #gatherer: CaptureGatherer;
  readonly #log: DisturbanceLog;
  readonly #notching: Notching;
  readonly #book: IncidentBook;
  readonly #swings = new Swings();
  #signs: Sign[] = [];
  #captures: HeldCapture[] = [];
  #open: Occurrence[] = [];
  #flagged: FlaggedSpan | undefined;
  /** Of flags that were already up after a hole in the half cycles. Their event knows when they began. */
  #unseenOnset: Sign | undefined;
  #halfCycleSeconds = 0;
  #eventSeconds = 0;
  #occurrenceCount = 0;
  #statusCount = 0;
  #nowSeconds = 0;
  #reviewedSeconds = 0;

  constructor(config: Readonly<MeterConfig>, options: TrackerOptions, ...listeners: TrackerListener[]) {
    const { voltageNames, line, notchPieceSeconds = Number.POSITIVE_INFINITY } = options;
    this.#options = options;
    this.#listeners = listeners;
    this.#site = { config, history: new RmsHistory(config.sampleRate, config.voltageInputs > 0), line };
    this.#gatherer = new CaptureGatherer(config, (detections, capture) => this.#takeDetections(detections, capture));
    this.#log = new DisturbanceLog(config, voltageNames, options.droppedPeaks);
    this.#book = new IncidentBook(voltageNames, this.#log, this.#swings, (update) => {
      for (const listener of listeners) listener.onIncident(update);
    });
    this.#notching = new Notching(config, voltageNames, {
      pieceSeconds: notchPieceSeconds,
      nextId: () => this.#log.nextId(),
      newOccurrence: (start) => this.#newOccurrence(start),
    });
  }

  /** Call it when the meter's thresholds change. */
  tune(config: Readonly<MeterConfig>): void {
    this.#site.config = this.#log.config = config;
    this.#gatherer.tune(config);
  }

  push(record: MeterRecord): void {
    this.#site.history.push(record);
    this.#gatherer.push(record);
    if (record.type === "half-cycle") this.#takeHalfCycle(record);
    else if (record.type === "readings") this.#reach(record.endSample);
    else if (record.type === "event") this.#takeEvent(record);
    else if (record.type === "open-event") this.#dateOnset(record);
    else if (record.type === "notch") this.#notching.add(record);
  }

  /** Tells what is known so far without waiting for more, as when the meter has fallen silent. Records may follow. */
  catchUp(): void {
    this.#gatherer.finish();
    this.#review(Math.max(this.#nowSeconds, this.#eventSeconds) + REVIEW_SECONDS, true);
  }

  /** Tells and closes everything. */
  finish(): void {
    this.#gatherer.finish();
    if (this.#flagged) this.#flagged.end = this.#nowSeconds;
    this.#swings.finish();
    this.#review(Number.POSITIVE_INFINITY);
  }

  #seconds(sample: number): number {
    return sample / this.#site.config.sampleRate;
  }

  #newOccurrence(start: number): Occurrence {
    return new Occurrence(++this.#occurrenceCount, start, this.#site);
  }

  /** An event has no record until it ends, but it flags the half cycles. */
  #takeHalfCycle({ sample, flags, rms }: HalfCycleRecord): void {
    const isFlagged = flags.includes("dip") || flags.includes("swell");
    const start = this.#seconds(sample);
    const followsHole = this.#isBeyondHalfCycles(start);
    if (isFlagged && !this.#flagged) {
      this.#flagged = { start, end: Number.POSITIVE_INFINITY };
      this.#signs.push({ start, end: start, lateCycles: LATE_CYCLES.flag, flagged: this.#flagged });
      this.#unseenOnset = followsHole ? this.#signs.at(-1) : undefined;
    } else if (!isFlagged) this.#endFlags(followsHole ? this.#halfCycleSeconds : start);
    this.#halfCycleSeconds = start;
    const { voltageInputs, nominalVolts } = this.#site.config;
    if (followsHole) this.#swings.finish();
    if (voltageInputs > 0)
      this.#swings.push(
        start,
        rms.flatMap((volts) => (volts === null ? [] : volts / nominalVolts)),
      );
    this.#reach(sample);
  }

  #isBeyondHalfCycles(seconds: number): boolean {
    return seconds > this.#halfCycleSeconds + HOLE_CYCLES / this.#site.config.nominalHertz;
  }

  #endFlags(seconds: number): void {
    if (this.#flagged) this.#flagged.end = seconds;
    this.#flagged = undefined;
  }

  #dateOnset({ kind, startSample, endSample }: EventRecord | OpenEventRecord): void {
    const [sign, start] = [this.#unseenOnset, this.#seconds(startSample)];
    if (!sign?.flagged || kind === "rapid-change" || this.#seconds(endSample) < sign.start) return;
    if (start < sign.start - HOLE_CYCLES / this.#site.config.nominalHertz)
      sign.start = sign.end = sign.flagged.start = start;
  }

  #takeEvent(record: EventRecord): void {
    const event = { ...voltageEvent(record, this.#site.config, this.#options.voltageNames), ...UNJUDGED };
    const { kind, start, seconds } = event;
    const flagged = kind === "rapid-change" ? undefined : { start, end: start + seconds };
    this.#eventSeconds = Math.max(this.#eventSeconds, start + seconds);
    this.#dateOnset(record);
    // A board's journal sends an event without its half cycles, and so without the one that ends the flags.
    if (this.#isBeyondHalfCycles(start + seconds)) this.#endFlags(this.#halfCycleSeconds);
    this.#log.addEvent(event);
    this.#signs.push({ start, end: start, lateCycles: LATE_CYCLES.event, event, flagged });
  }

  #addDisturbanceSign(disturbance: ListedDisturbance): void {
    const { start, seconds } = disturbance;
    this.#signs.push({ start, end: start + seconds, lateCycles: LATE_CYCLES.disturbance, disturbance });
  }

  #takeDetections(detections: Detection[], capture: Capture | null): void {
    const disturbances = detections.filter((record) => record.type === "disturbance");
    const fast = detections.filter((record) => record.type === "fast-disturbance");
    for (const disturbance of this.#log.add(disturbances, capture, fast)) this.#addDisturbanceSign(disturbance);
    for (const { type, startSample, endSample } of detections) {
      // Where the phase voltages show the neutral's change, they time it better.
      if (type === "disturbance" || (type === "neutral-change" && disturbances.length > 0)) continue;
      // Each cycle is compared with the one before, so a change shows for a cycle longer than it lasts.
      const [start, end] = [this.#seconds(startSample), this.#seconds(endSample) - 1 / this.#site.config.nominalHertz];
      this.#signs.push({ start, end: Math.max(start, end), lateCycles: LATE_CYCLES.currents });
    }
    if (!capture) return;
    const last = capture.cycles[capture.cycles.length - 1];
    const [start, end] = [capture.cycles[0].startSample, last.startSample + POINTS_PER_CYCLE * last.samplesPerPoint];
    const counts = { signCount: detections.length, hadSigns: detections.length > 0, isTold: false };
    this.#captures.push({ capture, start: this.#seconds(start), end: this.#seconds(end), ...counts });
  }

  #reach(sample: number): void {
    const seconds = this.#seconds(sample);
    if (seconds <= this.#nowSeconds) return;
    this.#nowSeconds = seconds;
    this.#gatherer.reach(sample);
    if (seconds - this.#reviewedSeconds < REVIEW_SECONDS) return;
    this.#reviewedSeconds = seconds;
    this.#review(Math.min(seconds - SETTLING_SECONDS, this.#seconds(this.#gatherer.openSample)));
  }

  /** Every sign that starts before the horizon is known, but for events that have not ended. */
  #review(horizon: number, isUrgent = false): void {
    this.#reviewNotching(horizon);
    const undecided = ({ start, disturbance }: Sign): boolean =>
      start >= horizon && disturbance !== undefined && this.#notching.mayAbsorb(disturbance);
    const gapSeconds = OCCURRENCE_GAP_CYCLES / this.#site.config.nominalHertz;
    const clusters = clustersOf(
      this.#signs.filter((sign) => !undecided(sign)),
      gapSeconds,
    );
    let taken = 0;
    while (taken < clusters.length && this.#place(clusters[taken], clusters[taken + 1], horizon)) taken++;
    const waiting = clusters.slice(taken);
    this.#signs = [...this.#signs.filter(undecided), ...waiting.flatMap(({ signs }) => signs)];
    this.#placeStatusChanges(horizon, waiting[0]?.start);

    for (const occurrence of this.#open.splice(0)) {
      const shown = this.#captures.filter((capture) => occurrence.offer(capture));
      occurrence.judge(this.#startAfter(occurrence, clusters));
      const isOver = occurrence.openUntil < horizon || horizon === Number.POSITIVE_INFINITY;
      if (!isOver) this.#open.push(occurrence);
      // A brief occurrence waits until it is over, so that it can be told as a repeat.
      const isYoung =
        occurrence.start > horizon - SETTLING_SECONDS &&
        occurrence.end < occurrence.start + 1 &&
        !occurrence.isFlaggedNow;
      if (isOver || (occurrence.isNews && (isUrgent || !isYoung))) this.#tell(occurrence, isOver, shown);
    }
    this.#dropCapturesBefore(horizon - 2 * SETTLING_SECONDS);
    this.#book.closeBefore(horizon);
  }

  #startAfter({ end, lastSeconds }: Occurrence, clusters: Cluster[]): number {
    return clusters.find(({ start }) => start > Math.max(end, lastSeconds))?.start ?? Number.POSITIVE_INFINITY;
  }

  /** Returns false if it is too early to start an occurrence with the cluster. */
  #place(cluster: Cluster, next: Cluster | undefined, horizon: number): boolean {
    let occurrence = this.#open.findLast((each) => each.takes(cluster));
    if (!occurrence) {
      if (cluster.start >= horizon) return false;
      // A rapid change is reported when the voltage has settled, which may be long after the occurrence that began it.
      const lateEvents = cluster.signs.flatMap(({ event }) => (event?.kind === "rapid-change" ? event : []));
      if (lateEvents.length === cluster.signs.length && this.#book.addLateEvents(lateEvents)) return true;
      occurrence = this.#newOccurrence(cluster.start);
      this.#open.push(occurrence);
    }
    occurrence.add(cluster);
    for (const capture of this.#captures) occurrence.offer(capture);
    occurrence.judge(this.#startAfter(occurrence, next ? [next] : []));
    return true;
  }

  #reviewNotching(horizon: number): void {
    const notching = this.#notching;
    if (notching.isIdle && !notching.occurrence) return;
    this.#signs = this.#signs.filter(({ start, disturbance }) => {
      const part = disturbance && !disturbance.notching && start < horizon ? notching.absorb(disturbance) : undefined;
      const held = this.#captures.find(({ capture }) => capture.id === disturbance?.capture);
      if (held && part === "further") held.signCount--;
      return part === undefined;
    });
    for (const run of notching.review(horizon, this.#nowSeconds)) this.#addDisturbanceSign(run);
    const [{ occurrence }, lasts] = [notching, notching.lasts(horizon)];
    if (occurrence && (occurrence.isNews || !lasts)) this.#tell(occurrence, !lasts, []);
    if (!lasts) notching.occurrence = undefined;
  }

  /** Each goes to the nearest occurrence, if one is near. */
  #placeStatusChanges(horizon: number, nextStart = Number.POSITIVE_INFINITY): void {
    const { statusChanges = [] } = this.#options;
    for (; this.#statusCount < statusChanges.length; this.#statusCount++) {
      const change = statusChanges[this.#statusCount];
      const distance = ({ start, lastSeconds }: Occurrence): number =>
        Math.max(start - change.at, change.at - lastSeconds, 0);
      const [nearest] = this.#open
        .filter((each) => change.at >= each.start - STATUS_SECONDS.before)
        .filter((each) => change.at <= Math.max(each.lastSeconds + STATUS_SECONDS.after, each.openUntil))
        .sort((a, b) => distance(a) - distance(b));
      if (change.at > this.#nowSeconds && horizon < Number.POSITIVE_INFINITY) return;
      if (nearest && distance(nearest) <= Math.max(nextStart - change.at, 0)) nearest.addStatusChange(change);
      else if (change.at >= horizon - STATUS_SECONDS.before) return;
    }
  }

  #tell(occurrence: Occurrence, isOver: boolean, captures: HeldCapture[]): void {
    const { minor, occurrences } = this.#book.tell(occurrence, isOver, this.#nowSeconds);
    for (const held of captures)
      this.#tellCapture(held, minor || (occurrences > TELLING_REPEATS && !occurrence.hasRmsEvent));
  }

  #tellCapture(held: HeldCapture, isMinor: boolean): void {
    if (held.isTold) return;
    held.isTold = true;
    for (const listener of this.#listeners) listener.onCapture?.(held.capture, isMinor);
  }

  #dropCapturesBefore(seconds: number): void {
    for (const held of this.#captures) {
      if (held.end < seconds && (held.signCount > 0 || !held.hadSigns)) this.#tellCapture(held, false);
    }
    this.#captures = this.#captures.filter(({ end }) => end >= seconds);
  }
}
