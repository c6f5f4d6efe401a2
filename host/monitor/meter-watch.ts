import type { FullReadings } from "../core/full-readings.js";
import type { MeterRecord } from "../core/records.js";
import type { LiveMeter, Loss, Resumption, Run } from "../link/live-meter.js";
import { channelNames } from "../store/channel-names.js";
import type { MeterDescription } from "../store/entries.js";
import type { LiveRun } from "../store/open-events.js";
import { Recorder } from "../store/recorder.js";
import { notRunningGap } from "../store/retiming.js";
import type { StoreWriter } from "../store/store-writer.js";
import { ClockHistory, stepBetweenRuns } from "./clock-history.js";
import { type Handover, JournalPlace } from "./journal-place.js";
import { LiveState } from "./live-state.js";
import type { MonitorSettings } from "./settings.js";

/** A run whose first record comes later than this was joined on its way. */
const FRESH_RUN_SECONDS = 5;
/** Tuning leaves the time of a sample where it was; a new run moves it by at least the length of the old one. */
const SAME_RUN_MILLIS = 100;
/** About a second of the station's commits. */
const SILENT_TICKS = 5;
/** Two seconds, or ten windows, without a record. */
const STALLED_TICKS = 10;

function sampleOf(record: MeterRecord): number | undefined {
  return "sample" in record ? record.sample : "endSample" in record ? record.endSample : undefined;
}

/** Follows one live meter through its runs, into the store and into its live state. */
export class MeterWatch {
  /** Undefined until the meter has answered. */
  description: MeterDescription | undefined;
  state = new LiveState();
  /** The latest moment that the meter has reported on. */
  #now = { sample: 0, millis: 0 };
  #recorder: Recorder | undefined;
  #run: LiveRun = { id: 0 };
  #runIsOver = false;
  #resets = 0;
  #silentTicks = STALLED_TICKS;
  #earlyLosses: Loss[] = [];
  /** Of the meter that was last recorded. */
  #clockHistory: ClockHistory | undefined;
  #steppedMillis = 0;
  readonly #journalPlace: JournalPlace | undefined;
  #handover?: Handover;

  constructor(
    readonly live: LiveMeter,
    private readonly store: StoreWriter,
    private readonly names: Pick<MonitorSettings, "voltageNames" | "currentNames"> & { name?: string },
    private readonly onWindow: (window: FullReadings) => void,
  ) {
    this.#journalPlace = live.journal && new JournalPlace(live.journal, store, () => live.hostBootMillis);
    live.on("run", (run) => this.#takeRun(run));
    live.on("resumed", (resumption) => this.#resume(resumption));
    live.on("record", (record, _bytes, number) => this.#takeRecord(record, number));
    live.on("loss", (loss) => this.#takeLoss(loss));
  }

  /** From the settings file, and so known before the meter has answered. */
  get givenName(): string | undefined {
    return this.names.name;
  }

  get nowMillis(): number {
    return this.#now.millis;
  }

  /** A board can answer on the link and yet measure nothing, as when its ADC has stopped. */
  get isMeasuring(): boolean {
    return this.live.health.connected && this.#silentTicks < STALLED_TICKS;
  }

  /** Once a run is over, the link's clock belongs to the next, so its last known time is continued instead. */
  millisOf(sample: number): number {
    if (!this.#runIsOver || !this.description)
      return this.live.utcMillis(sample) + (this.#handover?.correctionMillis(sample) ?? 0);
    return this.#now.millis + (1000 * (sample - this.#now.sample)) / this.description.config.sampleRate;
  }

  /** Call it before each commit, at a steady pace. Ticks are counted, not time, so that a stalled host does not take the meter for silent. */
  tick(): void {
    this.#followClock();
    if (++this.#silentTicks === SILENT_TICKS) this.#recorder?.catchUp();
    if (this.description) this.#journalPlace?.save(this.description.name, this.#now);
  }

  /** Call it after each commit: the board may now forget what was stored. */
  acknowledge(): void {
    this.#journalPlace?.acknowledge();
  }

  endRun(): void {
    this.#followClock();
    this.#runIsOver = true;
    if (!this.#recorder || !this.description) return;
    this.#recorder.finish();
    this.store.extend(this.description.name, this.#now.millis);
    this.#recorder = undefined;
  }

  /** Must come before any use of the link's clock, so that nothing is stored on a new setting ahead of its step. */
  #followClock(): void {
    const stepMillis = (this.live.clockSteppedMillis ?? 0) - this.#steppedMillis;
    if (stepMillis === 0) return;
    this.#steppedMillis += stepMillis;
    const step = this.#clockHistory?.step(stepMillis, this.#now.millis);
    this.#now.millis += stepMillis;
    this.#noteReached();
    this.#journalPlace?.noteStep();
    this.#earlyLosses = this.#earlyLosses.map((loss) => ({
      ...loss,
      startMillis: loss.startMillis + stepMillis,
      endMillis: loss.endMillis + stepMillis,
    }));
    if (!step || !this.#clockHistory) return;
    const gap = { kind: "clock-step", ...step };
    this.#recorder?.shift(stepMillis);
    if (this.#recorder) this.#recorder.addGap(gap);
    else this.store.addEntry(this.#clockHistory.meter, { type: "gap", ...gap });
  }

  #noteReached(): void {
    if (this.#clockHistory) this.store.noteReached(this.#clockHistory.meter, this.#now.millis);
  }

  #takeRun({ meterId, id, board, config, boot }: Run): void {
    this.#followClock();
    const goesOn =
      meterId === this.description?.name &&
      this.live.health.resets === this.#resets &&
      Math.abs(this.live.utcMillis(this.#now.sample) - this.#now.millis) < SAME_RUN_MILLIS;
    if (goesOn) this.#recorder?.tune(config, this.#now.millis);
    else {
      this.endRun();
      const isSameMeter = meterId === this.#clockHistory?.meter;
      this.#run = {
        id,
        boot: boot && boot.millis !== null ? { cause: boot.cause, atMillis: boot.millis } : undefined,
        lastMillis: isSameMeter ? this.#now.millis : undefined,
        lostPower: isSameMeter && boot?.cause === "power" && this.live.health.resets > this.#resets,
      };
      this.#journalPlace?.beginRun(config.sampleRate);
      this.#handover = undefined;
      this.state = new LiveState();
      this.#now = { sample: 0, millis: this.#now.millis };
    }
    this.#runIsOver = false;
    this.#resets = this.live.health.resets;
    const channels = channelNames(config, this.names.voltageNames, this.names.currentNames);
    this.description = { name: meterId, givenName: this.givenName, source: board, ...channels, hasClock: true, config };
  }

  /** The run is recorded from here, and the board's journal adds what came before. */
  #resume({ sample, kept }: Resumption): void {
    this.#followClock();
    if (!this.description || this.#runIsOver) return;
    const steppedMillis = this.#steppedMillis;
    const unstepped = (each: number): number =>
      this.live.utcMillis(each) - (this.live.clockSteppedMillis ?? 0) + steppedMillis;
    this.#handover = this.#journalPlace?.handover(this.#run.id, sample, unstepped);
    this.#now = { sample, millis: this.millisOf(sample) };
    this.#recorder ??= this.#startRecorder(this.description, this.#now.millis, kept);
    this.#noteReached();
  }

  #takeRecord(record: MeterRecord, number?: number): void {
    const sample = sampleOf(record);
    this.#silentTicks = 0;
    this.#followClock();
    if (!this.description || this.#runIsOver) return;
    if (sample !== undefined && sample >= this.#now.sample) this.#now = { sample, millis: this.millisOf(sample) };
    if (sample !== undefined && !this.#recorder) {
      const isFresh = sample < FRESH_RUN_SECONDS * this.description.config.sampleRate;
      this.#recorder = this.#startRecorder(this.description, this.millisOf(isFresh ? 0 : sample));
    }
    if (sample !== undefined) this.#noteReached();
    if (number !== undefined) this.#journalPlace?.take(record, number);
    this.#recorder?.push(record);
    const before = this.state.window;
    this.state.push(record);
    if (this.state.window && this.state.window !== before) this.onWindow(this.state.window);
  }

  #takeLoss({ cause, ...loss }: Loss): void {
    this.#followClock();
    if (this.#recorder) this.#recorder.addGap({ kind: cause, ...loss });
    else this.#earlyLosses = [...this.#earlyLosses.slice(-99), { cause, ...loss }];
  }

  #startRecorder(meter: MeterDescription, startMillis: number, isKept = false): Recorder {
    const isFirstRun = meter.name !== this.#clockHistory?.meter;
    const lastMillis = isFirstRun ? this.store.reachedMillis(meter.name) : undefined;
    if (isFirstRun) this.#clockHistory = new ClockHistory(this.store, meter.name, startMillis, lastMillis);
    const run: LiveRun = lastMillis === undefined ? this.#run : { ...this.#run, lastMillis, carriedOver: true };
    const stepMillis = this.#handover?.stepMillis ?? 0;
    // Incidents are continued by their times, so across a step they would take in the wrong events.
    const continues = this.#handover && stepMillis === 0 && this.store.lastStart(meter.name)?.run?.id === run.id;
    const recorder = new Recorder(this.store, meter, startMillis, {
      millisOf: (sample) => this.millisOf(sample),
      run,
      listener: this.#journalPlace,
      continuesFrom: continues ? lastMillis : undefined,
    });
    if (lastMillis !== undefined) {
      if (stepMillis !== 0) recorder.addGap(stepBetweenRuns(stepMillis, lastMillis));
      recorder.addGap({ ...notRunningGap(lastMillis + stepMillis, startMillis), ...(isKept && { kept: true }) });
    }
    for (const { cause, ...loss } of this.#earlyLosses.splice(0)) recorder.addGap({ kind: cause, ...loss });
    return recorder;
  }
}
