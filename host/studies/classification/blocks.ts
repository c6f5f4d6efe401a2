// A window cut into short blocks, in which its envelope is fitted at a small share of the cost of every point.
import type { Span } from "../../dsp/peaks.js";
import { scratch } from "../../dsp/scratch.js";

export const BLOCKS_PER_CYCLE = 8;
/** A shorter step cannot be told from a pulse. */
export const SHORTEST_GATE_CYCLES = 0.35;
/** Flicker is sought from this many periods per window up to this share of the mains frequency. */
const FLICKER_RANGE = { fewestPeriods: 1.2, highestShare: 0.56, stepPeriods: 0.25 };

export const NO_GATE: Span = { start: 0, end: 0 };

/** Short stretches of the window. `target` is the size of the carrier in each, times its `weights`. */
export interface Blocks {
  edges: number[];
  /** Where the carrier's energy is centred. */
  centres: Float64Array;
  weights: Float64Array;
  target: Float64Array;
}

/** Evenly spaced, and at the ends of the gate. */
export function blockEdges(length: number, period: number, gate: Span): number[] {
  const count = Math.min(Math.round((length / period) * BLOCKS_PER_CYCLE), length);
  const edges: number[] = [];
  for (let index = 0; index <= count; index++) edges.push(Math.round((index * length) / count));
  if (gate === NO_GATE) return edges;
  return [...new Set([...edges, gate.start, gate.end])].sort((first, second) => first - second);
}

/** How many of these even blocks the shortest gate takes. */
export function shortestGateBlocks(edges: number[], period: number): number {
  return Math.ceil((SHORTEST_GATE_CYCLES * period) / edges[1]);
}

export function blocksOf(samples: Float64Array, carrier: Float64Array, period: number, gate: Span): Blocks {
  const edges = blockEdges(samples.length, period, gate);
  const centres = scratch(edges.length - 1);
  const weights = scratch(edges.length - 1);
  const target = scratch(edges.length - 1);
  for (let block = 0; block < weights.length; block++) {
    let energy = 1e-12;
    let moment = 0;
    let match = 0;
    for (let n = edges[block], end = edges[block + 1]; n < end; n++) {
      const value = carrier[n];
      energy += value * value;
      moment += n * value * value;
      match += samples[n] * value;
    }
    centres[block] = moment / energy;
    weights[block] = Math.sqrt(energy);
    target[block] = match / weights[block];
  }
  return { edges, centres, weights, target };
}

/** A flicker of `radians` per point, at the centre of each block. */
export interface FlickerWave {
  radians: number;
  cosines: Float64Array;
  sines: Float64Array;
}

export function flickerWaveAt({ centres }: Blocks, radians: number): FlickerWave {
  const cosines = scratch(centres.length);
  const sines = scratch(centres.length);
  for (let block = 0; block < centres.length; block++) {
    cosines[block] = Math.cos(radians * centres[block]);
    sines[block] = Math.sin(radians * centres[block]);
  }
  return { radians, cosines, sines };
}

/** The wave at the sum of two frequencies. */
function joinedWaves(first: FlickerWave, second: FlickerWave): FlickerWave {
  const cosines = scratch(first.cosines.length);
  const sines = scratch(first.cosines.length);
  for (let block = 0; block < cosines.length; block++) {
    cosines[block] = first.cosines[block] * second.cosines[block] - first.sines[block] * second.sines[block];
    sines[block] = first.sines[block] * second.cosines[block] + first.cosines[block] * second.sines[block];
  }
  return { radians: first.radians + second.radians, cosines, sines };
}

/** Between neighbours of `flickerGrid`. */
export function gridStepRadians(length: number): number {
  return (2 * Math.PI * FLICKER_RANGE.stepPeriods) / length;
}

/** The waves with which a search for flicker starts. */
export function flickerGrid(blocks: Blocks, length: number, period: number): FlickerWave[] {
  const { fewestPeriods, highestShare, stepPeriods } = FLICKER_RANGE;
  const step = flickerWaveAt(blocks, gridStepRadians(length));
  const grid: FlickerWave[] = [];
  for (let periods = fewestPeriods; periods <= (highestShare * length) / period; periods += stepPeriods) {
    const last = grid.at(-1);
    grid.push(last ? joinedWaves(last, step) : flickerWaveAt(blocks, (2 * Math.PI * periods) / length));
  }
  return grid;
}
