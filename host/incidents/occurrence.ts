// One thing happening once: its signs, its waveforms, and what the rules make of them.

import type { MeterConfig } from "../core/records.js";
import type { StatusChange } from "../core/signal.js";
import type { Capture } from "./captures/capture.js";
import type { Line } from "./causes/distance.js";
import { explain, type Notice, unexplained } from "./causes/explain.js";
import type { Finding } from "./causes/finding.js";
import { DEAD_PU } from "./causes/onset.js";
import { CYCLE, Waveforms } from "./causes/waveforms.js";
import type { Tone } from "./disturbances/disturbance.js";
import { EVENT_LAG_CYCLES } from "./disturbances/disturbance-log.js";
import type { ListedDisturbance, ListedEvent } from "./incident.js";
import { lacksOnset, withUnseenEnd } from "./lost-waveforms.js";
import type { RmsHistory, RmsLevels } from "./rms-history.js";
import { type Cluster, type FlaggedSpan, OCCURRENCE_GAP_CYCLES } from "./signs.js";

/** An event holds together what happens in its first seconds. Later, a long one must not hide a new incident. */
const EVENT_REACH_SECONDS = 10;
/** Of an occurrence that goes on and on, only this much is kept to judge it by, and its latest capture. */
const MOST_KEPT = { cycles: 400, notices: 50, members: 1000, statusChanges: 200 };
/** With no cycle before it, an occurrence can be judged only with what follows in its first cycles. */
const NO_ONSET_CYCLES = 2;
/** An opening is judged once its poles have parted and a whole cycle has followed. */
const OPENING_CYCLES = 2.5;
/** The cycles before its start that the rules compare it with. */
const LEAD_CYCLES = 4;
/** The RMS values that the rules follow its recovery in. They are all known by the time that it is judged. */
export const HISTORY_SECONDS = 1.25;
/** How long the sequel of each kind of unfinished occurrence is waited for. */
const SEQUEL_SECONDS = {
  /** IEEE 1159 and EN 50160 put the line between reclosing and a lasting outage at one to three minutes. */
  openCircuit: 180,
  /** Backup protection, or the run-up of a large motor. */
  faultOrMotor: 30,
  /** A step of the current may yet prove to be a fault, a line's far end may close, and an arc may strike again. */
  unsettled: 1.1,
};
/** A current has stepped if its RMS moved by this share of the load's, and has come back when it loses half of that. */
const STEP_SHARE = 0.03;
/** A step to this many times the load may be a fault's, and so end in a trip that takes the voltage too. */
const TRIPPING_RATIO = 1.8;
/** An open pole has closed when its current grows by this share of the load's. */
const RESUMED_SHARE = 0.1;

export interface TimedCapture {
  capture: Capture;
  start: number;
  end: number;
}

/** What an occurrence needs from the meter that it was seen on. */
export interface Site {
  config: Readonly<MeterConfig>;
  history: RmsHistory;
  line?: Line;
}

export class Occurrence {
  start: number;
  /** Of its last sign, and of its last event, which may be far later. */
  end: number;
  lastSeconds: number;
  finding: Finding;
  /** Its first members, for its description. */
  readonly events: ListedEvent[] = [];
  readonly disturbances: ListedDisturbance[] = [];
  readonly statusChanges: StatusChange[] = [];
  /** Members that have not been handed on. */
  fresh: { events: ListedEvent[]; disturbances: ListedDisturbance[] } = { events: [], disturbances: [] };
  /** It has changed since it was last handed on. */
  isNews = true;
  /** The largest change of a current's RMS at its start. */
  stepAmps = 0;
  readonly #site: Site;
  readonly #ampsBefore: number[];
  #ampsAfter: number[] = [];
  #notices: Notice[] = [];
  #flagged: FlaggedSpan[] = [];
  #captures: TimedCapture[] = [];
  #history: RmsLevels[] = [];
  #isJudged = false;

  constructor(
    readonly id: number,
    start: number,
    site: Site,
  ) {
    this.start = this.end = this.lastSeconds = start;
    this.finding = unexplained("no waveform of its start was captured", start);
    this.#site = site;
    this.#ampsBefore = site.history.ampsAt(start - this.#cycleSeconds / 2);
  }

  /** A dip, swell or interruption is part of it, whether or not that has ended. */
  get hasRmsEvent(): boolean {
    return this.#flagged.length > 0;
  }

  get isFlaggedNow(): boolean {
    return this.#flagged.some(({ end }) => end === Number.POSITIVE_INFINITY);
  }

  /** Until when something may still join it. */
  get openUntil(): number {
    const lastSeconds = Math.max(this.end, ...this.#flagged.map(({ end }) => end));
    return lastSeconds + Math.max(this.#sequelSeconds, (OCCURRENCE_GAP_CYCLES + EVENT_LAG_CYCLES) * this.#cycleSeconds);
  }

  /** Whether the cluster follows straight on, lies in one of its events, or ends the state that it was left in. */
  takes(cluster: Cluster): boolean {
    const gap = OCCURRENCE_GAP_CYCLES * this.#cycleSeconds;
    const lag = EVENT_LAG_CYCLES * this.#cycleSeconds;
    if (cluster.end < this.start - gap) return false;
    // An RMS value passes its threshold late, so an event with no change of waveform of its own may be this one's.
    const startsEvent =
      cluster.start <= this.end + lag + gap && cluster.signs.every(({ event, flagged }) => event || flagged);
    if (cluster.start <= this.end + gap || startsEvent) return true;
    if (this.#isStillOpening(cluster.start)) return true;
    // A detector may report a fault's end only after the rules have found it in the waveforms.
    const lastMark = this.finding.marks[this.finding.marks.length - 1];
    if (this.finding.fault && lastMark.kind === "end" && cluster.start <= lastMark.start + gap) return true;
    // A voltage that was out of its limits from the start, for no known cause, says nothing of what happens meanwhile.
    const reach = this.finding.hasNoOnset ? 0 : EVENT_REACH_SECONDS;
    if (this.finding.hasNoOnset && cluster.start <= this.start + NO_ONSET_CYCLES * this.#cycleSeconds) return true;
    const isInEvent = ({ start, end }: FlaggedSpan): boolean =>
      cluster.start <= end + gap &&
      (this.#isOpenCircuit ||
        cluster.start <= start + reach ||
        cluster.end >= end - 2 * lag ||
        this.#losesSupply(cluster));
    return this.#flagged.some(isInEvent) || (cluster.start <= this.openUntil && this.#isSequel(cluster));
  }

  add({ start, end, signs }: Cluster): void {
    this.start = Math.min(this.start, start);
    this.extendTo(end);
    for (const sign of signs) {
      if (sign.flagged) this.#flagged = [...this.#flagged.slice(-MOST_KEPT.notices), sign.flagged];
      if (sign.disturbance) this.addDisturbance(sign.disturbance);
      if (sign.event) {
        this.lastSeconds = Math.max(this.lastSeconds, sign.event.start + sign.event.seconds);
        this.fresh.events.push(sign.event);
        if (this.events.length < MOST_KEPT.members) this.events.push(sign.event);
      }
    }
    const notices = [...this.#notices, ...signs.map(({ start: seconds, lateCycles }) => ({ seconds, lateCycles }))];
    this.#notices = notices.sort((a, b) => a.seconds - b.seconds).slice(0, MOST_KEPT.notices);
    this.#isJudged = false;
  }

  addDisturbance(disturbance: ListedDisturbance): void {
    disturbance.occurrence = this.id;
    this.fresh.disturbances.push(disturbance);
    if (this.disturbances.length < MOST_KEPT.members) this.disturbances.push(disturbance);
    this.isNews = true;
  }

  addStatusChange(change: StatusChange): void {
    if (this.statusChanges.length < MOST_KEPT.statusChanges) this.statusChanges.push(change);
    this.isNews = true;
  }

  extendTo(seconds: number): void {
    this.end = Math.max(this.end, seconds);
    this.lastSeconds = Math.max(this.lastSeconds, seconds);
    this.isNews = true;
  }

  /** Keeps the capture if it shows part of this occurrence, and says whether it does. */
  offer(timed: TimedCapture): boolean {
    const reach = 2 * this.#cycleSeconds;
    const overlaps = (start: number, end: number): boolean => timed.start <= end + reach && timed.end >= start;
    const unbrokenEnd = Math.max(this.end, Math.min(this.lastSeconds, this.start + HISTORY_SECONDS));
    if (!overlaps(this.start, unbrokenEnd) && !overlaps(this.lastSeconds, this.lastSeconds)) return false;
    if (this.#captures.some(({ capture }) => capture.id >= timed.capture.id)) return true;
    const cycles = this.#captures.reduce((count, { capture }) => count + capture.cycles.length, 0);
    if (cycles > MOST_KEPT.cycles && this.#captures.length > 1) this.#captures.pop();
    this.#captures.push(timed);
    this.#isJudged = false;
    return true;
  }

  /** `untilSeconds` is where the next occurrence starts. */
  judge(untilSeconds: number): void {
    if (this.#isJudged) return;
    this.#isJudged = this.isNews = true;
    const { history, line, config } = this.#site;
    const from = this.start - LEAD_CYCLES * this.#cycleSeconds;
    const known = history.between(from, Math.min(this.start + HISTORY_SECONDS, untilSeconds));
    if (known.length > this.#history.length) this.#history = known;
    this.stepAmps = Math.max(0, ...this.#history.map(({ amps }) => this.#departure(amps)));
    this.#ampsAfter = history.ampsAt(Math.min(this.end + 2 * this.#cycleSeconds, untilSeconds));
    if (this.#captures.length === 0 || lacksOnset(this, this.#captures, this.#cycleSeconds)) return;
    const waveforms = new Waveforms(
      this.#captures.map(({ capture }) => capture),
      from,
      untilSeconds,
    );
    const lastingPoints = Math.round((this.end - this.start) * config.nominalHertz * CYCLE);
    const finding = explain(waveforms, this.#notices, {
      ringing: this.#ringing,
      lastingPoints,
      history: this.#history,
      line,
    });
    this.finding = withUnseenEnd(finding, this.events, this.#captures, this.#cycleSeconds);
  }

  get #cycleSeconds(): number {
    return 1 / this.#site.config.nominalHertz;
  }

  /** Of the most disturbed voltage that rings in the first cycle. */
  get #ringing(): Tone | null {
    const tones = this.disturbances
      .filter(({ start }) => start < this.start + this.#cycleSeconds)
      .sort((a, b) => (b.transientPeakVolts ?? 0) - (a.transientPeakVolts ?? 0))
      .map(({ tones }) => tones[0]);
    return tones.find((tone) => tone?.decaySeconds) ?? null;
  }

  get #isOpenCircuit(): boolean {
    const last = this.finding.marks.at(-1)?.kind;
    return last === "dead" || last === "pole-open";
  }

  get #isSettling(): boolean {
    const { marks, cause } = this.finding;
    const last = marks[marks.length - 1].kind;
    return last === "recovery" || last === "reclose" || (last === "inrush" && cause !== "motor-start");
  }

  get #sequelSeconds(): number {
    const { cause, marks } = this.finding;
    if (this.#isOpenCircuit) return SEQUEL_SECONDS.openCircuit;
    if (marks.at(-1)?.kind === "fault") return SEQUEL_SECONDS.faultOrMotor;
    const hasStepped = this.#departure(this.#ampsAfter) > STEP_SHARE * this.#loadAmps && cause !== "fault";
    if (hasStepped && cause === "motor-start") return SEQUEL_SECONDS.faultOrMotor;
    return hasStepped || this.#isSettling ? SEQUEL_SECONDS.unsettled : 0;
  }

  get #loadAmps(): number {
    return Math.max(0, ...this.#ampsBefore);
  }

  /** The largest difference of any current's RMS from its value before the occurrence. */
  #departure(amps: number[]): number {
    return Math.max(0, ...amps.map((rms, phase) => Math.abs(rms - (this.#ampsBefore[phase] ?? rms))));
  }

  /** The dip that it began gives way to an interruption. */
  #losesSupply({ start, end }: Cluster): boolean {
    const { history, config } = this.#site;
    const isDead = ({ volts }: RmsLevels): boolean => Math.max(...volts) < DEAD_PU * config.nominalVolts;
    return !this.finding.hasNoOnset && history.between(start, end + OPENING_CYCLES * this.#cycleSeconds).some(isDead);
  }

  /** The current stopped just now, and the voltage of the line may follow only a cycle or two later. */
  #isStillOpening(seconds: number): boolean {
    if (seconds > this.start + OPENING_CYCLES * this.#cycleSeconds) return false;
    const amps = this.#site.history.ampsAt(seconds + this.#cycleSeconds);
    return amps.some((rms, phase) => rms < this.#ampsBefore[phase] / 2);
  }

  /** Whether the cluster is part of the aftermath, closes an open pole again, or takes a current back to where it was. */
  #isSequel({ start, end, signs }: Cluster): boolean {
    const { history } = this.#site;
    const isFault = this.finding.cause === "fault";
    const startsDip = signs.some(({ flagged }) => flagged);
    const until = end + 2 * this.#cycleSeconds;
    const [between, after] = [history.ampsAt(start), history.ampsAt(until)];
    if (this.#isOpenCircuit) {
      const hasResumed = ({ amps }: RmsLevels): boolean =>
        amps.some((rms, phase) => rms > 2 * between[phase] + RESUMED_SHARE * this.#loadAmps);
      return (
        (start <= this.start + EVENT_REACH_SECONDS && (isFault || !startsDip)) ||
        history.between(start, until).some(hasResumed)
      );
    }
    if (this.#isSettling && (isFault || !startsDip)) return true;
    const [raised, left] = [between, after].map((amps) => Math.max(...amps) - this.#loadAmps);
    const mayTrip = isFault || (this.finding.cause !== "motor-start" && raised > (TRIPPING_RATIO - 1) * this.#loadAmps);
    if (isFault && start <= this.start + EVENT_REACH_SECONDS) return true;
    if (startsDip) return mayTrip && left < raised / 2;
    return (
      this.#departure(after) < this.#departure(between) / 2 ||
      (raised > STEP_SHARE * this.#loadAmps && left < raised / 2)
    );
  }
}
