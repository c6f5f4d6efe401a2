// A step of the fundamental's angle. The search for a step of the level cannot see one, and takes its edge for a sag.
import type { Span } from "../../dsp/peaks.js";
import { product, runningSums } from "../../dsp/vectors.js";
import { blockEdges, NO_GATE, shortestGateBlocks } from "./blocks.js";
import { SIGNIFICANT } from "./envelope.js";
import { LEAST_LEVEL, toneColumns } from "./window.js";

/** About 3°. A smaller jump leaves too little at its edge to pass for a component. */
export const LEAST_JUMP_RADIANS = 0.05;
/** A level under this has too uncertain an angle. */
export const LEAST_OWN_ANGLE = 3 * LEAST_LEVEL;

export interface Jump {
  /** To the nearest block. */
  gate: Span;
  /** The fundamental's cosine and sine amplitudes, outside the gate and inside. */
  sides: number[][];
}

/** Σ cos², Σ sin², Σ cos·sin, Σ sample·cos and Σ sample·sin over some points. */
type Sums = Float64Array;

function amplitudesOf(sums: Sums): number[] {
  const determinant = sums[0] * sums[1] - sums[2] * sums[2];
  return [(sums[3] * sums[1] - sums[4] * sums[2]) / determinant, (sums[4] * sums[0] - sums[3] * sums[2]) / determinant];
}

function explainedBy(sums: Sums): number {
  const both = sums[3] * sums[3] * sums[1] + sums[4] * sums[4] * sums[0] - 2 * sums[3] * sums[4] * sums[2];
  return both / (sums[0] * sums[1] - sums[2] * sums[2]);
}

/** The gate with which two phasors explain most, and the sums outside it and inside. */
function bestSplit(running: Float64Array[], edges: number[], shortest: number): { gate: Span; sums: Sums[] } {
  const count = edges.length - 1;
  const outside = new Float64Array(running.length);
  const inside = new Float64Array(running.length);
  const splitAt = (start: number, end: number): void => {
    for (let sum = 0; sum < running.length; sum++) {
      inside[sum] = running[sum][end] - running[sum][start];
      outside[sum] = running[sum][edges[count]] - inside[sum];
    }
  };
  let gate = NO_GATE;
  let most = 0;
  for (let start = 0; start < count; start++) {
    for (let end = start + shortest; end <= Math.min(start + count - shortest, count); end++) {
      splitAt(edges[start], edges[end]);
      const explained = explainedBy(outside) + explainedBy(inside);
      if (!(explained > most)) continue;
      gate = { start: edges[start], end: edges[end] };
      most = explained;
    }
  }
  splitAt(gate.start, gate.end);
  return { gate, sums: [outside, inside] };
}

export function findJump(samples: Float64Array, radians: number, noise: number): Jump | undefined {
  const period = (2 * Math.PI) / radians;
  const [cosines, sines] = toneColumns(radians, samples.length);
  const pairs = [
    [cosines, cosines],
    [sines, sines],
    [cosines, sines],
    [samples, cosines],
    [samples, sines],
  ];
  const running = pairs.map(([first, second]) => runningSums(product(first, second)));
  const edges = blockEdges(samples.length, period, NO_GATE);
  const { gate, sums } = bestSplit(running, edges, shortestGateBlocks(edges, period));
  const sides = sums.map(amplitudesOf);
  const [[a, b], [c, d]] = sides;
  const turn = Math.abs(Math.atan2(a * d - b * c, a * c + b * d));
  const levels = sides.map((side) => Math.hypot(...side));
  const turnVariance = sums.reduce((sum, side) => sum + noise ** 2 / explainedBy(side), 0);
  const isJump = turn > LEAST_JUMP_RADIANS && turn ** 2 > SIGNIFICANT * turnVariance;
  return isJump && Math.min(...levels) > LEAST_OWN_ANGLE ? { gate, sides } : undefined;
}
