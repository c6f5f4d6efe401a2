import type { Tone } from "../disturbances/disturbance.js";
import type { Fault, IncidentCause, Stage } from "../incident.js";
import type { RmsLevels } from "../rms-history.js";
import type { Direction } from "../verdict.js";
import type { Line } from "./distance.js";

/** A stage lasts until the next mark. A mark of "end" closes the last one before the occurrence ends. */
export interface StageMark {
  kind: Stage["kind"] | "end";
  start: number;
}

/** What a rule made of an onset. */
export interface Finding {
  cause: IncidentCause;
  /** What happened, as the start of a sentence: "A motor started". Without it, the evidence is described. */
  headline?: string;
  /** The figures that the rule went by. */
  reason: string;
  direction: Direction;
  marks: StageMark[];
  fault?: Fault;
  /** Of a fault, 0 to 2. */
  phases?: number[];
  /** The lowest voltage in its first stage, in pu, where later stages take it lower still. */
  residualPu?: number;
  /** Further evidence. */
  notes?: string[];
  /** A fault in an isolated or coil-earthed network. */
  isEarthFault?: boolean;
  /** A short circuit whose current, well above the load's, passed the meter. */
  isOvercurrent?: boolean;
  /** It was under way when measuring began, and no rule names it. */
  hasNoOnset?: boolean;
  /** Steady notching. */
  isSteady?: boolean;
  /** It is one of the load's own unending changes. */
  isRestless?: boolean;
}

/** What the rules know besides the waveforms. */
export interface Context {
  /** The damped oscillation at the onset, if there is one. */
  ringing: Tone | null;
  /** How long the first disturbance lasted. */
  lastingPoints: number;
  /** RMS values from just before the occurrence until a second or so after it. */
  history: readonly RmsLevels[];
  line?: Line;
}
