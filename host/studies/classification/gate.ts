// Where the level of a window steps in and out.
import type { Span } from "../../dsp/peaks.js";
import { filled, scratch } from "../../dsp/scratch.js";
import { dots, product, residualOf, runningSums, sumOfSquares } from "../../dsp/vectors.js";
import { blocksOf, flickerGrid, NO_GATE, shortestGateBlocks } from "./blocks.js";

function orthonormal(columns: Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const column of columns) {
    const rest = residualOf(column, basis, dots(column, basis));
    const norm = Math.sqrt(sumOfSquares(rest));
    for (let n = 0; n < rest.length; n++) rest[n] /= norm;
    basis.push(rest);
  }
  return basis;
}

/** Running sums over the blocks, from which follows what a step over any run of them would explain. */
interface StepSums {
  energies: Float64Array;
  /** With what the other columns leave. */
  matches: Float64Array;
  /** With each of those columns, which are orthonormal. */
  mean: Float64Array;
  cosine: Float64Array;
  sine: Float64Array;
}

/** The run of blocks whose step explains most, if that is over `least`. It and the rest are `shortest` or longer. */
function bestStep(sums: StepSums, shortest: number, least: number): (Span & { explained: number }) | undefined {
  const { energies, matches, mean, cosine, sine } = sums;
  const count = energies.length - 1;
  const best = { start: 0, end: 0, explained: least };
  for (let start = 0; start < count; start++) {
    const lastEnd = Math.min(start + count - shortest, count);
    for (let end = start + shortest; end <= lastEnd; end++) {
      const match = matches[end] - matches[start];
      const withMean = mean[end] - mean[start];
      const withCosine = cosine[end] - cosine[start];
      const withSine = sine[end] - sine[start];
      const own =
        energies[end] - energies[start] - (withMean * withMean + withCosine * withCosine + withSine * withSine);
      if (!(match * match > best.explained * own && own > 0)) continue;
      best.start = start;
      best.end = end;
      best.explained = (match * match) / own;
    }
  }
  return best.end > best.start ? best : undefined;
}

/** The gate, to the nearest block, that explains most when any flicker is allowed for. */
export function searchGate(samples: Float64Array, carrier: Float64Array, period: number): Span {
  const blocks = blocksOf(samples, carrier, period, NO_GATE);
  const { edges, weights, target } = blocks;
  const energies = runningSums(product(weights, weights));
  const none = filled(edges.length, 0);
  const shortest = shortestGateBlocks(edges, period);
  let best = NO_GATE;
  let bestMisfit = Number.POSITIVE_INFINITY;
  for (const wave of [undefined, ...flickerGrid(blocks, samples.length, period)]) {
    const basis = orthonormal(
      wave ? [weights, product(wave.cosines, weights), product(wave.sines, weights)] : [weights],
    );
    const residual = residualOf(target, basis, dots(target, basis));
    const misfit = sumOfSquares(residual);
    const matches = runningSums(product(residual, weights));
    const [mean, cosine = none, sine = none] = basis.map((unit) => runningSums(product(unit, weights)));
    const step = bestStep({ energies, matches, mean, cosine, sine }, shortest, misfit - bestMisfit);
    if (!step) continue;
    best = { start: edges[step.start], end: edges[step.end] };
    bestMisfit = misfit - step.explained;
  }
  return best;
}

/** Moves each edge, by up to `reach` points, to where the samples change from one model to the other. */
export function sharpenGate(samples: Float64Array, [outside, inside]: Float64Array[], gate: Span, reach: number): Span {
  const advantage = scratch(samples.length);
  for (let n = 0; n < samples.length; n++)
    advantage[n] = (samples[n] - outside[n]) ** 2 - (samples[n] - inside[n]) ** 2;
  const sums = runningSums(advantage);
  const bestNear = (edge: number, low: number, high: number, sign: number): number => {
    let best = edge;
    for (let n = Math.max(edge - reach, low); n <= Math.min(edge + reach, high); n++) {
      if (sign * sums[n] > sign * sums[best]) best = n;
    }
    return best;
  };
  const start = bestNear(gate.start, 0, gate.end - 1, -1);
  return { start, end: bestNear(gate.end, start + 1, samples.length, 1) };
}
