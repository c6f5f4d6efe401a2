// The path from a file's samples to frames at one rate.
import type { SignalBlock } from "../../core/signal.js";
import type { Pick, Recording } from "../recording.js";
import { decimate, type Watch } from "./decimate.js";
import { type Lane, LONGEST_SKEW_SAMPLES, resample } from "./resample.js";
import type { Timeline } from "./timeline.js";

const HIGHEST_METER_RATE = 100_000;
/** Skew below this, 0.05 degrees at 50 Hz, is not worth filtering the samples for. */
const NEGLIGIBLE_SKEW_SECONDS = 2.8e-6;
/** Larger values are overflow codes, such as an instrument's 9.9e37. */
export const LARGEST_VALUE = 1e15;
/** Loggers write these, with either sign, for a missing value. */
const CODES = [9999, 99_999, 999_999, 32_768];

/** How missing values are told from real ones, and who hears of them. */
export interface MissingValues {
  /** In the first `lanes` channels, a code above `level` cannot be a real value. */
  codes?: { lanes: number; level: number };
  /** Hears the timeline's index of each frame that lacks a value. */
  onMissing?: (frame: number) => void;
  /** A value that one of this many last channels lacks makes no gap, and is left as NaN. */
  spareLanes?: number;
}

export interface Source {
  recording: Recording;
  timeline: Timeline;
}

/** For a look at levels and rough angles, where skew is too small to matter and costly to take out. */
export function withoutSkew({ recording, timeline }: Source): Source {
  const channels = recording.channels.map((channel) => ({ ...channel, skewSeconds: 0 }));
  return { recording: { ...recording, channels }, timeline };
}

/** Each channel's skew against the first; none if it is negligible, or too long to be a skew. */
export function lanesOf({ recording, timeline }: Source, picks: Pick[]): Lane[] {
  const channels = picks.map(({ channel }) => recording.channels[channel]);
  const skews = channels.map(({ skewSeconds }) => (skewSeconds ?? 0) - (channels[0].skewSeconds ?? 0));
  const largest = skews.reduce((size, skew) => Math.max(size, Math.abs(skew)), 0);
  const corrects = largest > NEGLIGIBLE_SKEW_SECONDS && largest * timeline.sampleRate < LONGEST_SKEW_SAMPLES / 2;
  return channels.map(({ isStatus = false }, lane) => ({
    skewSeconds: corrects && !isStatus ? skews[lane] : 0,
    holds: isStatus,
  }));
}

/** Frames at the timeline's rate, and its gaps. Missing values are still NaN. */
export function* evenBlocks(source: Source, picks: Pick[]): Generator<SignalBlock> {
  const { recording, timeline } = source;
  const width = picks.length;
  const lanes = lanesOf(source, picks);
  const isSkewed = lanes.some(({ skewSeconds }) => skewSeconds !== 0);
  const reader = recording.read(picks)[Symbol.iterator]();
  let held: Float32Array = new Float32Array(0);
  let heldFrom = 0;
  function* samples(from: number, end: number): Generator<Float32Array> {
    for (let sample = from; sample < end; ) {
      const heldEnd = heldFrom + held.length / width;
      if (sample < heldEnd) {
        yield held.subarray((sample - heldFrom) * width, (Math.min(end, heldEnd) - heldFrom) * width);
        sample = heldEnd;
        continue;
      }
      const next = reader.next();
      if (next.done) return;
      held = next.value;
      heldFrom = heldEnd;
    }
  }
  try {
    let frame = 0;
    for (const stretch of timeline.stretches) {
      if (stretch.firstFrame > frame) yield { missingFrames: stretch.firstFrame - frame };
      const raw = samples(stretch.firstSample, stretch.firstSample + stretch.sampleCount);
      const even = stretch.isEven && !isSkewed ? raw : resample(raw, stretch, lanes, timeline.sampleRate);
      for (const frames of even) yield { frames };
      frame = stretch.firstFrame + stretch.frameCount;
    }
    if (timeline.frameCount > frame) yield { missingFrames: timeline.frameCount - frame };
  } finally {
    reader.return?.();
  }
}

function nextMissing(frames: Float32Array, from: number, width: number, missing: MissingValues): number {
  const { lanes = 0, level = LARGEST_VALUE } = missing.codes ?? {};
  const firstSpare = width - (missing.spareLanes ?? 0);
  for (let at = from; at < frames.length; at++) {
    const size = Math.abs(frames[at]);
    if (size < level) continue;
    if (size < LARGEST_VALUE && !(at % width < lanes && CODES.includes(size))) continue;
    if (at % width < firstSpare) return at;
    frames[at] = Number.NaN;
  }
  return frames.length;
}

/** Turns each frame that lacks a value into a missing frame, and joins gaps that touch. */
function* withValueGaps(blocks: Iterable<SignalBlock>, width: number, missing: MissingValues): Generator<SignalBlock> {
  let missingFrames = 0;
  let frame = 0;
  for (const block of blocks) {
    if (!("frames" in block)) {
      missingFrames += block.missingFrames;
      frame += block.missingFrames;
      continue;
    }
    const { frames } = block;
    for (let from = 0; from < frames.length; ) {
      const end = Math.floor(nextMissing(frames, from, width, missing) / width) * width;
      if (end > from) {
        if (missingFrames > 0) yield { missingFrames };
        missingFrames = 0;
        yield { frames: frames.subarray(from, end) };
      }
      if (end < frames.length) {
        missingFrames++;
        missing.onMissing?.(frame + end / width);
      }
      from = end + width;
    }
    frame += frames.length / width;
  }
  if (missingFrames > 0) yield { missingFrames };
}

export function decimationFactor({ sampleRate }: Timeline): number {
  return Math.ceil(sampleRate / HIGHEST_METER_RATE);
}

export function meterRate(timeline: Timeline): number {
  return timeline.sampleRate / decimationFactor(timeline);
}

/** Frames at `meterRate`, finite but for their spare lanes. */
export function meterBlocks(
  source: Source,
  picks: Pick[],
  missing: MissingValues = {},
  watch?: Watch,
): Iterable<SignalBlock> {
  const blocks = withValueGaps(evenBlocks(source, picks), picks.length, missing);
  const factor = decimationFactor(source.timeline);
  return factor > 1 ? decimate(blocks, picks.length, factor, watch) : blocks;
}
