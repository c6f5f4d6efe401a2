// The library's public interface: see docs/library.md. Whatever is exported here must keep working.
import type { AddedConfig, MeterConfig as CompleteConfig } from "./core/records.js";

/** Settings added since the first release are optional, so that a program which lists all of its own still compiles. */
export type MeterConfig = Omit<CompleteConfig, keyof AddedConfig> & Partial<AddedConfig>;

export type { Analysis, Stat, Summary } from "./analysis/analysis.js";
export { type AnalysisOptions, analyze } from "./analysis/analyze.js";
export { type FullReadings, ReadingsJoiner } from "./core/full-readings.js";
export { InputError } from "./core/input-error.js";
export { Meter, type MeterListeners } from "./core/meter.js";
export { blocksWithNeutral, neutralSettings } from "./core/neutral.js";
export { decodeRecord, type MeterRecord } from "./core/records.js";
export type { NeutralNames, Signal, SignalBlock, StatusChange } from "./core/signal.js";
export type { Capture } from "./incidents/captures/capture.js";
export { captureSignal } from "./incidents/captures/capture-views.js";
export type { Line } from "./incidents/causes/distance.js";
export type { Fault, FaultType, Incident, IncidentCause, ListedDisturbance, Stage } from "./incidents/incident.js";
export type { IncidentUpdate } from "./incidents/incident-book.js";
export { IncidentTracker, type TrackerListener, type TrackerOptions } from "./incidents/incident-tracker.js";
export type { VoltageEvent } from "./incidents/voltage-event.js";
export { openSignal } from "./recordings/open-signal.js";
export type { ReadingOptions, WritingOptions } from "./recordings/options.js";
export { writeSignal } from "./recordings/write-signal.js";
export {
  type Estimates,
  type EstimatorSetup,
  FrequencyEstimator,
  type FrequencyMethod,
} from "./studies/frequency/core-estimator.js";
export { analyzePower, type PowerAnalysis, type PowerOptions } from "./studies/power/analyze-power.js";
