// Turns the records of one run of a meter into the rows of a store.

import { type FullReadings, ReadingsJoiner, type WithNeutral } from "../core/full-readings.js";
import type {
  Flag,
  FlickerRecord,
  HalfCycleRecord,
  MeterConfig,
  MeterRecord,
  ReadingsRecord,
} from "../core/records.js";
import { IncidentTracker, type TrackerListener } from "../incidents/incident-tracker.js";
import { earlierIncidents } from "./continued-incidents.js";
import { CLOCK_GAPS, type GapBody, type MeterDescription, type Readings, type Span } from "./entries.js";
import { IncidentRecorder } from "./incident-recorder.js";
import { type LiveRun, OpenEvents } from "./open-events.js";
import { RmsTraces } from "./rms-traces.js";
import type { StoreWriter } from "./store-writer.js";
import {
  CLOCK_STEP_BIT,
  demandValues,
  flagBits,
  LINK_LOSS_BIT,
  PARTIAL_BIT,
  perPhase,
  readingsSpectra,
  readingsValues,
  type SeriesName,
  type TrendRow,
} from "./trends.js";

export interface RecorderOptions {
  /** The time of a sample of this run. */
  millisOf(sample: number): number;
  /** False if the caller has a tracker of its own, and passes what that tells to `incidents`. */
  tracksIncidents?: boolean;
  /** Given for a live meter, whose events are stored from their start. */
  run?: LiveRun;
  /** Also hears what the tracker tells, once that has been given to the store. */
  listener?: TrackerListener;
  /** The run was recorded before, until this time. */
  continuesFrom?: number;
  /** Series that are too dense to keep for long. */
  keep?: { windows?: boolean; halfCycles?: boolean };
}

const SERIES_OF = { window: "window", "three-seconds": "3s", "ten-minutes": "10min", "two-hours": "2h" } as const;
/** The longest interval that a loss can still fall in. */
const LOSS_MEMORY_MILLIS = 7_300_000;
/** Steady notching that goes on is stored in pieces of this length. */
const NOTCH_PIECE_SECONDS = 600;

function readingsOf({ type, startSample, endSample, interval, statistic, ...readings }: ReadingsRecord): Readings {
  return readings;
}

export class Recorder {
  readonly incidents: IncidentRecorder;
  #meter: MeterDescription;
  readonly #store: StoreWriter;
  readonly #options: RecorderOptions;
  readonly #tracker: IncidentTracker | undefined;
  readonly #traces: RmsTraces;
  readonly #openEvents: OpenEvents | undefined;
  /** The minimum and maximum that come before an aggregate's value. */
  #extremes: WithNeutral[] = [];
  readonly #joiner = new ReadingsJoiner();
  #losses: (Span & { kind: string })[] = [];
  #slidingEndSample = 0;

  constructor(store: StoreWriter, meter: MeterDescription, startMillis: number, options: RecorderOptions) {
    this.#store = store;
    this.#meter = meter;
    this.#options = options;
    this.#traces = new RmsTraces((points) => store.addRmsTrace(meter.name, points));
    this.#openEvents = options.run && new OpenEvents(store, meter, options.run, startMillis, options.millisOf);
    const { continuesFrom } = options;
    if (continuesFrom !== undefined) {
      const span = { startMillis: continuesFrom - LOSS_MEMORY_MILLIS, endMillis: continuesFrom };
      this.#losses = store.entries(meter.name, { types: ["gap"], span });
    }
    this.incidents = new IncidentRecorder(store, {
      meter: meter.name,
      runKey: String(Math.round(startMillis)),
      millisAt: (seconds) => options.millisOf(seconds * meter.config.sampleRate),
      earlierIncidentAt: continuesFrom === undefined ? undefined : earlierIncidents(store, meter.name, continuesFrom),
      kindsUnderWay: (span) => this.#openEvents?.kindsUnderWay(span) ?? [],
      onSpan: (span) => this.#traces.want(span),
      onEvent: (event, start) => {
        if (this.#openEvents) this.#openEvents.complete(event, Math.round(start * meter.config.sampleRate));
        else store.addEntry(meter.name, event);
      },
    });
    const tracking = { voltageNames: meter.voltages, notchPieceSeconds: NOTCH_PIECE_SECONDS };
    const listeners = [this.incidents, options.listener ?? []].flat();
    if (options.tracksIncidents !== false) this.#tracker = new IncidentTracker(meter.config, tracking, ...listeners);
    this.#addSettings("started", startMillis);
  }

  tune(config: MeterConfig, atMillis: number): void {
    this.#meter = { ...this.#meter, config };
    this.#tracker?.tune(config);
    this.#addSettings("tuned", atMillis);
  }

  push(record: MeterRecord): void {
    const readings = this.#joiner.push(record);
    if (record.type === "half-cycle") this.#addHalfCycle(record);
    else if (record.type === "readings" && record.statistic !== "value")
      this.#extremes = [
        ...this.#extremes.slice(-1),
        { ...record, ...(readings?.neutral && { neutral: readings.neutral }) },
      ];
    else if (readings) this.#addReadings(readings);
    else if (record.type === "demand") this.#addTrend("demand", record, demandValues(record));
    else if (record.type === "flicker") this.#addFlicker(record);
    else if (record.type === "frequency") this.#addTrend("10s", record, { hertz: record.hertz });
    this.#openEvents?.push(record);
    this.#tracker?.push(record);
  }

  /** Also flags the intervals that hold the gap and are still to come. */
  addGap(gap: Omit<GapBody, "type">): void {
    this.#losses = [...this.#losses.filter(({ endMillis }) => endMillis > gap.startMillis - LOSS_MEMORY_MILLIS), gap];
    this.#store.addEntry(this.#meter.name, { type: "gap", ...gap });
  }

  /** The clock has stepped by this much, so the times that are still in memory move with it. */
  shift(millis: number): void {
    this.#traces.shift(millis);
    this.#openEvents?.shift(millis);
    this.#losses = this.#losses.map(({ kind, startMillis, endMillis }) => ({
      kind,
      startMillis: (CLOCK_GAPS.includes(kind) ? endMillis : startMillis) + millis,
      endMillis: endMillis + millis,
    }));
  }

  /** The meter has fallen silent: writes the incidents that were waiting for more. */
  catchUp(): void {
    this.#tracker?.catchUp();
    this.#traces.flush();
  }

  /** Writes what was waiting for the end of a capture or of a trace. */
  finish(): void {
    this.#tracker?.finish();
    this.#openEvents?.finish();
    this.#traces.flush();
  }

  #spanOf({ startSample, endSample }: { startSample: number; endSample: number }): Span {
    return { startMillis: this.#options.millisOf(startSample), endMillis: this.#options.millisOf(endSample) };
  }

  #addSettings(kind: "started" | "tuned", atMillis: number): void {
    const { name, config } = this.#meter;
    const live = this.#options.run;
    const run = kind === "started" && live ? { id: live.id, boot: live.boot } : undefined;
    this.#store.describe(this.#meter, atMillis);
    this.#store.addEntry(name, { type: "settings", kind, startMillis: atMillis, endMillis: atMillis, config, run });
  }

  #addTrend(
    series: SeriesName,
    record: { startSample: number; endSample: number; flags: Flag[]; partial?: boolean },
    values: Omit<TrendRow, "start_ms" | "end_ms" | "flags">,
  ): void {
    const { startMillis, endMillis } = this.#spanOf(record);
    const lossBits = this.#losses
      .filter((loss) => loss.startMillis < endMillis && loss.endMillis >= startMillis)
      .reduce((bits, { kind }) => bits | (kind === "clock-step" ? CLOCK_STEP_BIT : LINK_LOSS_BIT), 0);
    const flags = flagBits(record.flags) | lossBits | (record.partial ? PARTIAL_BIT : 0);
    this.#store.addTrend(this.#meter.name, series, { start_ms: startMillis, end_ms: endMillis, flags, ...values });
  }

  #addHalfCycle({ sample, rms, cycleHertz, flags }: HalfCycleRecord): void {
    const { voltages, config } = this.#meter;
    const volts = rms.slice(0, voltages.length).map((value) => value && Number(value.toPrecision(6)));
    this.#traces.add([Math.round(this.#options.millisOf(sample) * 100) / 100, ...volts]);
    if (!this.#options.keep?.halfCycles) return;
    const startSample = Math.max(sample - config.sampleRate / config.nominalHertz / 2, 0);
    this.#addTrend(
      "half-cycle",
      { startSample, endSample: sample, flags },
      { ...perPhase("volts", volts), hertz: cycleHertz },
    );
  }

  #addReadings(record: FullReadings): void {
    const { interval, startSample, endSample } = record;
    if (interval === "window" && !this.#options.keep?.windows) return;
    if (interval === "three-seconds" && this.#meter.config.shortAggregation === "sliding") {
      if (startSample < this.#slidingEndSample) return;
      this.#slidingEndSample = endSample;
    }
    const [minimum, maximum] = (["minimum", "maximum"] as const).map((statistic) =>
      this.#extremes.find(
        (each) => each.statistic === statistic && each.interval === interval && each.endSample === endSample,
      ),
    );
    const values = readingsValues(record, minimum, maximum);
    this.#addTrend(SERIES_OF[interval], record, { ...values, ...readingsSpectra(record) });
    if (interval === "ten-minutes" || interval === "two-hours") {
      this.#store.addEntry(this.#meter.name, {
        type: "aggregate",
        kind: interval,
        ...this.#spanOf(record),
        value: readingsOf(record),
        minimum: minimum ? readingsOf(minimum) : null,
        maximum: maximum ? readingsOf(maximum) : null,
      });
    }
  }

  #addFlicker(record: FlickerRecord): void {
    const { name, voltages } = this.#meter;
    const kind = record.interval === "two-hours" ? "plt" : "pst";
    const severity = record.severity.slice(0, voltages.length);
    this.#addTrend(kind, record, perPhase("flicker", severity));
    this.#store.addEntry(name, { type: "flicker", kind, ...this.#spanOf(record), flags: record.flags, severity });
  }
}
