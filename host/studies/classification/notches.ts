// Fits steady notching as evenly spaced steps towards zero, whose edges tell them from harmonics. The fit takes the
// notches out of the window, and names them where noise or a low rate hides them from the core.

import { peakOf } from "../../dsp/peaks.js";
import { filled, scratch } from "../../dsp/scratch.js";
import { dot, dots, residualOf, runningSums, sumOf, sumOfSquares } from "../../dsp/vectors.js";
import { SIGNIFICANT } from "./envelope.js";
import { cyclesOf, toneColumns } from "./window.js";

/** Those of converters with 1 to 12 pulses. */
const COUNTS_PER_CYCLE = [1, 2, 3, 4, 6, 12];
/** A notch is at most this wide, and fills at most this share of the time to the next. */
const WIDEST_CYCLES = 0.07;
const WIDEST_DUTY = 0.4;
/** Orders up to this are taken out first, so that harmonics cannot pass for notches. */
const SMOOTH_ORDERS = 13;
/** With fewer, too little lies above the smooth orders to show an edge. */
const FEWEST_POINTS_PER_CYCLE = 60;
const PATTERNS_TRIED = 4;
/** Deep notches move the zero crossings of the fundamental by about this much. */
const DELAY_CYCLES = [-0.012, -0.006, 0.006, 0.012];
const MOST_STEPS = 12;
/** Without its smooth orders, a notch still peaks at over this share of its depth. */
const SHARP_SHARE = 0.25;
/** A first match is refined only from this share of the shallowest depth, and of the energy of the edges. */
const PROMISING = { depth: 0.5, energy: 0.1 };
/** Steady notches have at least this share of their depth in this share of the cycles. */
const STEADY = { depth: 1 / 3, cycles: 0.7 };
/** The best of many placings explains more noise than one would, so the noise counts this many times. */
const SEARCH_PENALTY = 1.3;
/** Notches must explain this share of the edges that stand above the noise. */
const EXPLAINED_EDGES = 0.25;

export interface NotchFigures {
  /** In units of the nominal peak. */
  depth: number;
  perCycle: number;
  widthPoints: number;
}

export interface Notches extends NotchFigures {
  /** One cycle of them, with a depth of 1. */
  pattern: Float64Array;
}

interface Placing {
  perCycle: number;
  first: number;
  width: number;
}

/** The best placing for each count and width, the most promising first. */
function placings(inward: Float64Array): Placing[] {
  const points = inward.length;
  const twice = scratch(2 * points);
  twice.set(inward);
  twice.set(inward, points);
  const sums = runningSums(twice);
  const found: (Placing & { score: number })[] = [];
  for (const perCycle of COUNTS_PER_CYCLE) {
    const offsets = Array.from({ length: perCycle }, (_, index) => Math.round((index * points) / perCycle));
    for (let width = 1; width <= Math.min(WIDEST_CYCLES, WIDEST_DUTY / perCycle) * points; width++) {
      let first = 0;
      let best = 0;
      for (let start = 0; start < points / perCycle; start++) {
        let sum = 0;
        for (const offset of offsets) sum += sums[start + offset + width] - sums[start + offset];
        if (!(sum > best)) continue;
        first = start;
        best = sum;
      }
      // Taking out the smooth orders leaves about this share of a rectangle's energy.
      const kept = Math.max(
        1 - (2 * SMOOTH_ORDERS * width) / points,
        1 / ((Math.PI ** 2 * SMOOTH_ORDERS * width) / points + 1),
      );
      found.push({ perCycle, first, width, score: best ** 2 / (perCycle * width * kept) });
    }
  }
  return found.sort((one, other) => other.score - one.score).slice(0, PATTERNS_TRIED);
}

/** The tones of orders 1 to `SMOOTH_ORDERS` over one cycle, then a constant. All are orthogonal, and of one energy. */
function smoothColumns(points: number): Float64Array[] {
  const columns: Float64Array[] = [];
  for (let order = 1; order <= SMOOTH_ORDERS; order++)
    columns.push(...toneColumns((2 * Math.PI * order) / points, points));
  return [...columns, filled(points, Math.SQRT1_2)];
}

/** `values` less their share in each of some smooth columns. */
function without(columns: Float64Array[], values: Float64Array): Float64Array {
  const shares = dots(values, columns).map((match) => match / (values.length / 2));
  return residualOf(values, columns, shares);
}

interface Match extends Notches {
  placing: Placing;
  /** Points by which the notches' direction turns later than the fundamental, whose angle they themselves move. */
  delay: number;
  /** The pattern less its smooth orders. */
  edges: Float64Array;
  energy: number;
}

/** The pattern that best matches `sharp`: the most promising placings first, then small steps from the best. */
function bestMatch(sharp: Float64Array, fundamental: Float64Array, smooth: Float64Array[], shallowest: number): Match {
  const points = sharp.length;
  const towardsZero = (point: number, delay: number): number =>
    -Math.sign(fundamental[(point - delay + points) % points]);
  const matchOf = (placing: Placing, delay: number): Match => {
    const { perCycle, first, width } = placing;
    const pattern = filled(points, 0);
    for (let index = 0; index < perCycle; index++) {
      const start = first + points + Math.round((index * points) / perCycle);
      for (let n = start; n < start + width; n++) pattern[n % points] = towardsZero(n, delay);
    }
    const edges = without(smooth, pattern);
    const depth = Math.max(dot(edges, sharp) / sumOfSquares(edges), 0) || 0;
    return {
      depth,
      perCycle,
      widthPoints: width,
      pattern,
      placing,
      delay,
      edges,
      energy: depth * dot(edges, sharp),
    };
  };
  const bestOf = (matches: Match[]): Match => matches.reduce((one, other) => (other.energy > one.energy ? other : one));
  const search = (delay: number): Match =>
    bestOf(placings(sharp.map((value, n) => value * towardsZero(n, delay))).map((placing) => matchOf(placing, delay)));

  let best = search(0);
  if (best.depth < PROMISING.depth * shallowest || best.energy < PROMISING.energy * sumOfSquares(sharp)) return best;
  best = bestOf([best, ...DELAY_CYCLES.map((share) => search(Math.round(share * points)))]);
  for (let step = 0, last: Match | undefined; step < MOST_STEPS && best !== last; step++) {
    last = best;
    const { placing, delay } = best;
    const moves = [-1, 1].flatMap((by) => [
      matchOf(placing, delay + by),
      matchOf({ ...placing, width: placing.width + by }, delay),
      matchOf({ ...placing, first: placing.first - by, width: placing.width + by }, delay),
    ]);
    best = bestOf([best, ...moves]);
  }
  return best;
}

export function findNotches(
  samples: Float64Array,
  radians: number,
  noise: number,
  shallowest: number,
): Notches | undefined {
  const cycles = cyclesOf(samples, radians);
  const points = cycles[0].length;
  if (points < FEWEST_POINTS_PER_CYCLE) return undefined;
  const mean = sumOf(cycles, new Array(cycles.length).fill(1 / cycles.length), points);
  const smooth = smoothColumns(points);
  const sharp = without(smooth, mean);
  if (peakOf(sharp) < SHARP_SHARE * shallowest) return undefined;

  const fundamental = residualOf(mean, [without(smooth.slice(0, 2), mean)], [1]);
  const { edges, energy, depth, perCycle, widthPoints, pattern } = bestMatch(sharp, fundamental, smooth, shallowest);
  const depths = cycles.map((cycle) => dot(cycle, edges) / sumOfSquares(edges));
  const inMostCycles = depths.filter((each) => each > STEADY.depth * depth).length >= STEADY.cycles * depths.length;
  const sharpNoise = (points * noise ** 2) / cycles.length;
  const significant = energy * cycles.length >= SEARCH_PENALTY * SIGNIFICANT * noise ** 2;
  const explainsEdges = energy >= EXPLAINED_EDGES * (sumOfSquares(sharp) - SEARCH_PENALTY * sharpNoise);
  return depth >= shallowest && inMostCycles && significant && explainsEdges
    ? { depth, perCycle, widthPoints, pattern }
    : undefined;
}

/** The notches over a whole window, with a depth of 1. */
export function notchColumn({ pattern }: Notches, radians: number, length: number): Float64Array {
  const period = (2 * Math.PI) / radians;
  const column = filled(length, 0);
  for (let cycle = 0; Math.round(cycle * period) < length; cycle++) {
    const start = Math.round(cycle * period);
    column.set(pattern.subarray(0, length - start), start);
  }
  return column;
}
