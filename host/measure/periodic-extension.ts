// Makes up the frames just before and after a stretch of recording, by repeating one of its cycles.
import { type Excerpt, framesAt, MARGIN_FRAMES } from "./excerpt.js";

/** A first cycle that departs from two agreeing later ones by this share of the peak holds a transient. */
const TRANSIENT_SHARE = 0.05;
/** If its RMS also differs by this share, the level has changed, and the first cycle is the one to repeat. */
const STEADY_LEVEL_SHARE = 0.05;
/** A period this near to a whole number of frames is out by under 2°. */
const WHOLE_PERIOD_SHARE = 0.005;

/** `count` frames from frame `first` on, which may lie outside the excerpt, read from the cycle at `cycleStart`. */
function repeatCycle(excerpt: Excerpt, cycleStart: number, first: number, count: number): Float32Array {
  const { period } = excerpt;
  return framesAt(
    excerpt,
    count,
    (frame) => cycleStart + ((((first + frame - cycleStart) % period) + period) % period),
  );
}

/** Whether the first cycle has the level of the next two, which agree, but not their shape. */
function firstCycleHoldsTransient(excerpt: Excerpt, judgedChannels: number): boolean {
  const { frames, channels, period } = excerpt;
  if (frames.length / channels < 3 * period + 2 * MARGIN_FRAMES) return false;
  const count = Math.floor(period);
  const [second, third] = [1, 2].map((cycle) => repeatCycle(excerpt, MARGIN_FRAMES + cycle * period, 0, count));
  let peak = 0;
  let firstDistance = 0;
  let laterDistance = 0;
  let firstSquares = 0;
  let laterSquares = 0;
  for (let i = 0; i < count * channels; i++) {
    if (i % channels >= judgedChannels) continue;
    peak = Math.max(peak, Math.abs(third[i]));
    firstDistance = Math.max(firstDistance, Math.abs(frames[i] - third[i]));
    laterDistance = Math.max(laterDistance, Math.abs(second[i] - third[i]));
    firstSquares += frames[i] ** 2;
    laterSquares += third[i] ** 2;
  }
  const sameLevel = Math.abs(Math.sqrt(firstSquares / laterSquares) - 1) < STEADY_LEVEL_SHARE;
  return sameLevel && laterDistance < TRANSIENT_SHARE * peak && firstDistance > TRANSIENT_SHARE * peak;
}

function marginOf({ frames, channels, period }: Excerpt): number {
  // At a relay's few samples a cycle, the margin would reach into the fault. Whole samples a cycle repeat without one.
  if (period <= MARGIN_FRAMES + 1 && Math.abs(period / Math.round(period) - 1) < WHOLE_PERIOD_SHARE) return 0;
  return Math.max(0, Math.min(MARGIN_FRAMES, (frames.length / channels - period) / 2));
}

/** The frames before `head`: its first cycle over again, or its third if the first is disturbed. */
export function leadIn(head: Excerpt, judgedChannels: number, count: number): Float32Array {
  const cycleStart = marginOf(head) + (firstCycleHoldsTransient(head, judgedChannels) ? 2 * head.period : 0);
  return repeatCycle(head, cycleStart, -count, count);
}

/** The frames after `tail`: its last cycle over again. */
export function runOut(tail: Excerpt, count: number): Float32Array {
  const length = tail.frames.length / tail.channels;
  return repeatCycle(tail, length - marginOf(tail) - tail.period, length, count);
}
