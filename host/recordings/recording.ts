// What every format's reader gives: channels and samples as the file holds them, before anything is inferred.
import type { SignalBlock } from "../core/signal.js";
import type { Run } from "../dsp/sample-times.js";

export interface Channel {
  name: string;
  /** Says what it is, where the name does not: the user's word for an instrument's CH1, or V(IN) for a bare node. */
  label?: string;
  /** As the file spells it, or empty. */
  unit: string;
  /** The file's own phase field, such as "A" or "BC". */
  phase?: string;
  /** The bay, bus or feeder, where the file names one. */
  circuit?: string;
  /** A contact or flag: 0 or 1. */
  isStatus?: boolean;
  /** How long after its frame's time the channel was sampled. */
  skewSeconds?: number;
  /** The largest magnitude that the file says it could hold. */
  fullScale?: number;
  /** The lowest and highest value, of a channel that went over range. */
  clipsAt?: [number, number];
  /** The instrument transformer, and the side of it that the values are on. */
  transformer?: { primary: number; secondary: number; side: "primary" | "secondary" };
}

/** A channel to read, and the factor to apply to it. */
export interface Pick {
  channel: number;
  gain: number;
}

export type { Run };

/** For the user, a sentence each: what was inferred, and what is amiss. */
export interface Notes {
  inferences: string[];
  /** Those of the inferences that results rest on and that could be wrong: a nominal voltage, a choice of channels. */
  guesses?: string[];
  warnings: string[];
}

/** One of the recordings in a file that holds several: an observation of PQDIF, or a run of a stepped simulation. */
export interface Observation {
  /** From 1. */
  number: number;
  name: string;
  startMillis: number | null;
  /** Empty for a trend or an event list. */
  waveforms: { name: string; sampleRate: number; seconds: number }[];
}

export interface Recording extends Notes {
  name: string;
  format: string;
  channels: Channel[];
  /** When each sample was taken, in file order. */
  runs: Run[];
  startMillis: number | null;
  /** The file names no time zone, so `startMillis` is its clock's reading taken as UTC. */
  isUnzoned?: boolean;
  /** The mains frequency that the file declares. */
  lineHertz: number | null;
  /** Of a stepped simulation: all of its runs, of which this recording is one. */
  observations?: Observation[];
  /** Every sample of `runs`, in fresh arrays of interleaved frames. A missing value is NaN. */
  read(picks: Pick[]): Iterable<Float32Array>;
}

/** Evenly sampled channels of any kind: what the writers take. A single missing value is NaN. */
export interface EvenChannels {
  name: string;
  channels: Channel[];
  sampleRate: number;
  startMillis: number | null;
  lineHertz: number | null;
  blocks(): AsyncIterable<SignalBlock> | Iterable<SignalBlock>;
}

export const MAX_CHANNELS = 4096;

/** Frames in a block: enough to make the cost per block vanish, few enough to stay in the cache. */
export function framesPerBlock(channelCount: number): number {
  return Math.ceil(49_152 / Math.max(channelCount, 6));
}

export function evenRuns(count: number, sampleRate: number): Run[] {
  return [{ count, startSeconds: 0, stepSeconds: 1 / sampleRate, afterBreak: false }];
}

export function sampleCount(runs: Run[]): number {
  return runs.reduce((sum, run) => sum + run.count, 0);
}
