// Finds the moment of an abrupt change, which a one-cycle phasor smears over a cycle.
import { minus, sizeOf } from "../../dsp/phasors.js";
import { CYCLE, harmonicAt } from "./waveforms.js";

/** A change counts from this share of its peak, and is followed to its foot from there. */
const EDGE_SHARE = 0.2;
const FOOT_SHARE = 0.03;
/** It must also be this many times the differences that came before it. */
const NOISE_MARGIN = 2;
/** A filter of one cycle, and then a phasor's own, spread a change over this many points. */
const SPREAD_POINTS = 2 * CYCLE;
const SPREAD_STEP = CYCLE / 32;
/** A channel times a change if it has this share of the largest channel's. */
const TIMING_SHARE = 0.5;

/** The largest difference of any channel between a point and the point `lag` away; 0 where either is missing. */
function differenceAt(channels: Float32Array[], point: number, lag: number): number {
  return channels.reduce((most, values) => Math.max(most, Math.abs(values[point] - values[point + lag]) || 0), 0);
}

/** The largest difference from the cycle before, over the points from `first` up to `end`. */
export function peakCycleDifference(channels: Float32Array[], first: number, end: number): number {
  let peak = 0;
  for (let point = first; point < end; point++) peak = Math.max(peak, differenceAt(channels, point, -CYCLE));
  return peak;
}

/** Walks from the settled side at `from` towards `to`, comparing each point with the settled cycle next to it. */
function edgeBetween(channels: Float32Array[], from: number, to: number): number | undefined {
  const step = Math.sign(to - from);
  const at = (index: number): number => differenceAt(channels, from + step * index, -step * CYCLE);
  const sizes = Array.from({ length: Math.abs(to - from) }, (_, index) => at(index));
  const noise = Math.max(...Array.from({ length: CYCLE / 2 }, (_, index) => at(-1 - index)));
  const peak = Math.max(...sizes);
  let index = sizes.findIndex((size) => size > Math.max(EDGE_SHARE * peak, NOISE_MARGIN * noise));
  if (index < 0) return undefined;
  while (index > 0 && sizes[index - 1] < sizes[index] && sizes[index - 1] > FOOT_SHARE * peak) index--;
  return from + step * index;
}

/** Where the channels first depart from the cycle before, between two points. */
export function changeStart(channels: Float32Array[], first: number, end: number): number | undefined {
  return edgeBetween(channels, first, end);
}

/** Where the channels last differ from the cycle after, between two points. */
export function changeEnd(channels: Float32Array[], first: number, end: number): number | undefined {
  return edgeBetween(channels, end, first);
}

/**
 * A filter moves the foot of a change outwards, but leaves its half height where the change was. This finds that, going
 * from the `foot` into the change: forwards (1) from its start, or backwards (-1) from its end. The first channel decides.
 */
export function halfHeight(channels: Float32Array[], foot: number, way: 1 | -1): number {
  const middleAt = (index: number): number => foot + way * (index * SPREAD_STEP - CYCLE / 2);
  const rises = channels.map((values) => {
    const phasors = Array.from({ length: SPREAD_POINTS / SPREAD_STEP + 1 }, (_, index) =>
      harmonicAt(values, middleAt(index) - CYCLE / 2),
    );
    const settled = phasors.find(({ real }) => !Number.isNaN(real)) ?? phasors[0];
    return phasors.map((phasor) => sizeOf(minus(phasor, settled)) || 0);
  });
  const largest = Math.max(...rises.flat());
  const indices = rises.flatMap((sizes) => {
    const peak = Math.max(...sizes);
    return peak > TIMING_SHARE * largest ? sizes.findIndex((size) => size >= peak / 2) : [];
  });
  return indices.length > 0 ? middleAt(Math.min(...indices)) : foot;
}
