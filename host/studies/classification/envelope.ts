// The size of the mains waveform over a window: one level, another inside a gate, and a sinusoidal flicker.

import { type Fit, fitColumns, fitWeights } from "../../dsp/least-squares.js";
import { peakOf, type Span } from "../../dsp/peaks.js";
import { copyOf, filled, scratch } from "../../dsp/scratch.js";
import { product, residualOf, runningSums, sumOfSquares } from "../../dsp/vectors.js";
import {
  BLOCKS_PER_CYCLE,
  type Blocks,
  blocksOf,
  type FlickerWave,
  flickerGrid,
  flickerWaveAt,
  gridStepRadians,
  NO_GATE,
  SHORTEST_GATE_CYCLES,
} from "./blocks.js";
import { toneColumns } from "./window.js";

/** A smaller step of the level is no gate, and a smaller swing no flicker. */
export const LEAST_STEP = 0.04;
export const LEAST_FLICKER = 0.02;
/** Over a short gate, a deeper and slow swing could stand in for the step itself. */
const DEEPEST_FLICKER = 0.25;
/** Flicker must explain this share of what the steps leave, or it is only the shape of an uneven sag. */
const FLICKER_EXPLAINS = 0.6;
/** Disturbed stretches at both ends, around a healthy middle, are too short to fit if together under this. */
const SHORTEST_ENDS_CYCLES = 0.9;
/** An envelope with less RMS ripple than this holds neither the least step nor the least flicker. */
const FLAT_RIPPLE = 0.006;
/** A mean over half a cycle keeps more than this share of the energy of the fastest flicker. */
const HALF_CYCLE_KEEPS = 0.5;
/** A part of a model is kept if it explains this many noise variances. */
export const SIGNIFICANT = 30;

export interface Flicker {
  radians: number;
  ofCosine: number;
  ofSine: number;
  /** How much of it acts outside and inside the gate. */
  reach: [number, number];
}

export interface Envelope {
  /** Empty if the level does not step. */
  gate: Span;
  /** Outside and inside the gate. */
  levels: [number, number];
  /** The standard error of the less certain level. */
  levelError: number;
  flicker?: Flicker;
}

/** By how much the level of every run of `count` blocks differs from the level that left `residual`. */
function levelChanges({ weights }: Blocks, residual: Float64Array, count: number): Float64Array {
  const [matches, energies] = [residual, weights].map((values) => runningSums(product(values, weights)));
  const changes = scratch(weights.length + 1 - count);
  for (let start = 0; start < changes.length; start++) {
    changes[start] = (matches[start + count] - matches[start]) / (energies[start + count] - energies[start]);
  }
  return changes;
}

/**
 * Harmonics that the carrier lacks make the blocks ripple, but cancel over half a cycle. They are all that there is
 * if no stretch as long as a gate is off by half a step, and what the half cycles show is too little for flicker.
 */
function ripplesOnlyFast(blocks: Blocks, residual: Float64Array, noise: number): boolean {
  const overGates = levelChanges(blocks, residual, Math.ceil(SHORTEST_GATE_CYCLES * BLOCKS_PER_CYCLE));
  const overHalfCycles = levelChanges(blocks, residual, BLOCKS_PER_CYCLE / 2);
  const slowEnergy = (sumOfSquares(overHalfCycles) / overHalfCycles.length) * sumOfSquares(blocks.weights);
  const unexplained = sumOfSquares(residual) - residual.length * noise ** 2;
  return (
    Math.max(peakOf(overGates), peakOf(overHalfCycles)) < LEAST_STEP / 2 &&
    slowEnergy < HALF_CYCLE_KEEPS * FLICKER_EXPLAINS * unexplained
  );
}

/** The envelope, if it is too flat to hide a step or a flicker. This spares most windows the search. */
export function flatEnvelope(
  samples: Float64Array,
  carrier: Float64Array,
  period: number,
  noise: number,
): Envelope | undefined {
  const blocks = blocksOf(samples, carrier, period, NO_GATE);
  const { weights, target } = blocks;
  const [level] = fitWeights([weights], target);
  const residual = residualOf(target, [weights], [level]);
  const ripple = Math.sqrt(sumOfSquares(residual) / sumOfSquares(weights));
  const isFlat = ripple < FLAT_RIPPLE || ripplesOnlyFast(blocks, residual, noise);
  return isFlat ? { gate: NO_GATE, levels: [level, level], levelError: 0 } : undefined;
}

/** The lowest of `misfit` within about half a `step` of `start`, by parabolas. */
function minimise(start: number, step: number, misfit: (radians: number) => number): number {
  let best = start;
  for (const reach of [step / 2, step / 10]) {
    const [below, here, above] = [best - reach, best, best + reach].map(misfit);
    const curvature = below - 2 * here + above;
    if (curvature > 0) best += reach * Math.min(Math.max((below - above) / (2 * curvature), -1), 1);
  }
  return best;
}

function fitWithGate(
  samples: Float64Array,
  carrier: Float64Array,
  period: number,
  gate: Span,
  noise: number,
): Envelope {
  const blocks = blocksOf(samples, carrier, period, gate);
  const { edges, weights, target } = blocks;
  const weighted = ([outside, inside]: number[]): Float64Array => {
    const column = copyOf(weights);
    for (let block = 0; block < column.length; block++) {
      column[block] *= edges[block] >= gate.start && edges[block] < gate.end ? inside : outside;
    }
    return column;
  };
  const steps = [weighted([1, 0]), weighted([0, 1])];
  const plain = fitColumns(steps, target);
  const hasGate = gate.end > gate.start;
  const levelsOf = ([outside, inside]: number[]): [number, number] => [outside, hasGate ? inside : outside];
  const levelError = noise / Math.sqrt(Math.min(...steps.slice(0, hasGate ? 2 : 1).map(sumOfSquares)));
  let envelope: Envelope = { gate, levels: levelsOf(plain.weights), levelError };
  const grid = flickerGrid(blocks, samples.length, period);
  if (grid.length === 0) return envelope;

  // Flicker may add to the level, scale it, or scale only its change.
  const [outside, inside] = envelope.levels;
  const reaches: [number, number][] = hasGate
    ? [
        [1, 1],
        [outside, inside],
        [0, inside - outside],
      ]
    : [[1, 1]];
  const unexplained = plain.misfit - target.length * noise ** 2;
  let bestMisfit = plain.misfit - Math.max(SIGNIFICANT * noise ** 2, FLICKER_EXPLAINS * unexplained);
  for (const reach of reaches) {
    const reached = weighted(reach);
    const fitOf = ({ cosines, sines }: FlickerWave): Fit =>
      fitColumns([...steps, product(cosines, reached), product(sines, reached)], target);
    const misfits = grid.map((wave) => fitOf(wave).misfit);
    const nearest = grid[misfits.indexOf(Math.min(...misfits))].radians;
    const radians = minimise(
      nearest,
      gridStepRadians(samples.length),
      (each) => fitOf(flickerWaveAt(blocks, each)).misfit,
    );
    const { weights: amounts, misfit } = fitOf(flickerWaveAt(blocks, radians));
    const [, , ofCosine, ofSine] = amounts;
    if (misfit >= bestMisfit || Math.hypot(ofCosine, ofSine) > DEEPEST_FLICKER) continue;
    bestMisfit = misfit;
    envelope = { gate, levels: levelsOf(amounts), levelError, flicker: { radians, ofCosine, ofSine, reach } };
  }
  return envelope;
}

/** The levels and the flicker, with the gate if it is a real step of the level, or if the angle `jumps` there. */
export function fitEnvelope(
  samples: Float64Array,
  carrier: Float64Array,
  period: number,
  gate: Span,
  noise: number,
  jumps = false,
): Envelope {
  const shorterSide = Math.min(gate.end - gate.start, samples.length - (gate.end - gate.start));
  if (shorterSide < SHORTEST_GATE_CYCLES * period) return fitWithGate(samples, carrier, period, NO_GATE, noise);
  const envelope = fitWithGate(samples, carrier, period, gate, noise);
  const step = Math.abs(envelope.levels[1] - envelope.levels[0]);
  const isStep = step >= Math.max(LEAST_STEP, Math.sqrt(2 * SIGNIFICANT) * envelope.levelError);
  const [outside, inside] = envelope.levels.map((level) => Math.abs(level - 1));
  const hasShortEnds =
    gate.start > 0 &&
    gate.end < samples.length &&
    outside > inside &&
    samples.length - (gate.end - gate.start) < SHORTEST_ENDS_CYCLES * period;
  return (isStep || jumps) && !hasShortEnds ? envelope : fitWithGate(samples, carrier, period, NO_GATE, noise);
}

/** A gate at one end of the window could as well be the rest of it. Returns the rest if that is the disturbed part. */
export function flippedGate({ gate, levels: [outside, inside] }: Envelope, length: number): Span | undefined {
  if (Math.abs(inside - 1) >= Math.abs(outside - 1)) return undefined;
  if (gate.start === 0) return { start: gate.end, end: length };
  return gate.end === length ? { start: 0, end: gate.start } : undefined;
}

/** The envelope at every point, as it would be outside the gate and as it would be inside. */
export function envelopeCurves({ levels, flicker }: Envelope, length: number): Float64Array[] {
  return levels.map((level, side) => {
    const curve = filled(length, level);
    if (!flicker) return curve;
    const amounts = [flicker.ofCosine, flicker.ofSine].map((amount) => -amount * flicker.reach[side]);
    return residualOf(curve, toneColumns(flicker.radians, length), amounts);
  });
}

/** `outside`, but `inside` within the gate. */
export function splice([outside, inside]: Float64Array[], { start, end }: Span): Float64Array {
  if (start === end) return outside;
  const spliced = copyOf(outside);
  spliced.set(inside.subarray(start, end), start);
  return spliced;
}
