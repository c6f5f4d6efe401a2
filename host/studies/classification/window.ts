// A first look at a window: its noise, its mains frequency and the harmonics that last through it.
import { isFollowed } from "../../core/frequency-range.js";
import { HIGHEST_TONE_SHARE } from "../../dsp/damped-tones.js";
import { mainsPeriod } from "../../dsp/mains-period.js";
import { copyOf, scratch, withScratch } from "../../dsp/scratch.js";
import { MEDIAN_DEVIATIONS, median } from "../../dsp/statistics.js";
import { dots, poleColumns, residualOf } from "../../dsp/vectors.js";

/** In units of the nominal peak. A cleaner signal is judged as if it had this much noise. */
const LEAST_NOISE = 0.002;
/** Enough to know the noise to about 5 %. */
const NOISE_POINTS = 500;
/** A fundamental below this has no angle worth following. */
export const LEAST_LEVEL = 0.05;
export const HIGHEST_ORDER = 25;
/** The mains period is sought in this many points a cycle or more. No order that is fitted then folds onto the first. */
const PERIOD_POINTS_PER_CYCLE = 32;
/** An order is fitted from this size, and from this many times its own standard error. */
const LEAST_HARMONIC = 0.004;
const HARMONIC_ERRORS = 5;

/** The standard deviation of the noise in `valueAt`, unmoved by a disturbance in under half of it. */
export function noiseOf(length: number, valueAt: (point: number) => number): number {
  const step = Math.ceil(length / NOISE_POINTS);
  const magnitudes = scratch(Math.ceil(length / step));
  for (let index = 0; index < magnitudes.length; index++) magnitudes[index] = Math.abs(valueAt(index * step));
  return Math.max(median(magnitudes) / MEDIAN_DEVIATIONS, LEAST_NOISE);
}

/** The cosine and the sine of a steady tone. */
export function toneColumns(radians: number, length: number): Float64Array[] {
  return poleColumns({ radians, decay: 0 }, length);
}

/** Each whole cycle, to the nearest point. `radians` is the mains angle per point. */
export function cyclesOf(samples: Float64Array, radians: number): Float64Array[] {
  const period = (2 * Math.PI) / radians;
  const length = Math.round(period);
  const cycles: Float64Array[] = [];
  for (let cycle = 0; Math.round(cycle * period) + length <= samples.length; cycle++) {
    cycles.push(samples.subarray(Math.round(cycle * period), Math.round(cycle * period) + length));
  }
  return cycles;
}

/** Cycles folded about their middles. A cosine sees only the even part and a sine the odd, at half the work. */
interface FoldedCycles {
  /** Of a whole cycle. */
  length: number;
  middles: number[];
  even: Float64Array[];
  odd: Float64Array[];
}

function foldedCycles(samples: Float64Array, radians: number): FoldedCycles {
  const cycles = cyclesOf(samples, radians);
  const { length } = cycles[0];
  const fold = (cycle: Float64Array, sign: number): Float64Array => {
    const half = scratch(Math.ceil(length / 2));
    for (let n = 0; n < half.length; n++) half[n] = cycle[n] + sign * cycle[length - 1 - n];
    // A point at the very middle has been added to itself.
    if (length % 2 === 1) half[half.length - 1] /= 2;
    return half;
  };
  return {
    length,
    middles: cycles.map(
      (cycle) => (cycle.byteOffset - samples.byteOffset) / samples.BYTES_PER_ELEMENT + (length - 1) / 2,
    ),
    even: cycles.map((cycle) => fold(cycle, 1)),
    odd: cycles.map((cycle) => fold(cycle, -1)),
  };
}

/** The medians of one tone's cosine and sine amplitudes in the cycles. */
function steadyAmplitudes({ length, middles, even, odd }: FoldedCycles, radians: number): [number, number] {
  const [cosines, sines] = poleColumns({ radians, decay: 0 }, even[0].length, (-radians * (length - 1)) / 2);
  const reals = dots(cosines, even);
  const imaginaries = dots(sines, odd);
  // From each cycle's middle to the start of the window.
  for (let cycle = 0; cycle < middles.length; cycle++) {
    const real = reals[cycle];
    const cosine = Math.cos(radians * middles[cycle]);
    const sine = Math.sin(radians * middles[cycle]);
    reals[cycle] = real * cosine - imaginaries[cycle] * sine;
    imaginaries[cycle] = imaginaries[cycle] * cosine + real * sine;
  }
  return [(2 * median(reals)) / length, (2 * median(imaginaries)) / length];
}

/** The mean of each `factor` samples. */
export function averagedDown(samples: ArrayLike<number>, factor: number): Float64Array {
  if (factor === 1) return copyOf(samples);
  const points = scratch(Math.floor(samples.length / factor));
  for (let point = 0, n = 0; point < points.length; point++) {
    let sum = 0;
    for (const end = n + factor; n < end; n++) sum += samples[n];
    points[point] = sum / factor;
  }
  return points;
}

/** The mains angle per point: the nominal one, unless a frequency in the meter's range is found. */
export function mainsRadians(samples: Float64Array, nominalRadians: number): number {
  const nominalPeriod = (2 * Math.PI) / nominalRadians;
  const factor = Math.max(Math.floor(nominalPeriod / PERIOD_POINTS_PER_CYCLE), 1);
  const period = mainsPeriod([averagedDown(samples, factor)], nominalPeriod / factor, LEAST_LEVEL / Math.SQRT2);
  const radians = period ? (2 * Math.PI) / (period * factor) : nominalRadians;
  return isFollowed(radians / nominalRadians, 1) ? radians : nominalRadians;
}

function isBelowNyquist(order: number, radians: number): boolean {
  return order * radians < HIGHEST_TONE_SHARE * Math.PI;
}

export interface SteadyHarmonic {
  order: number;
  /** Of its `toneColumns`. */
  amplitudes: [number, number];
}

/** Orders 3 and 5, and every other that is present in most cycles. */
export function steadyHarmonics(samples: Float64Array, radians: number, noise: number): SteadyHarmonic[] {
  const floor = Math.max(LEAST_HARMONIC, HARMONIC_ERRORS * noise * Math.sqrt(2 / samples.length));
  return withScratch(() => {
    const found: SteadyHarmonic[] = [];
    const cycles = foldedCycles(samples, radians);
    for (let order = 2; order <= HIGHEST_ORDER && isBelowNyquist(order, radians); order++) {
      const amplitudes = steadyAmplitudes(cycles, order * radians);
      if (order === 3 || order === 5 || Math.hypot(amplitudes[0], amplitudes[1]) > floor)
        found.push({ order, amplitudes });
    }
    return found;
  });
}

export function withoutHarmonics(samples: Float64Array, radians: number, harmonics: SteadyHarmonic[]): Float64Array {
  const columns = harmonics.flatMap(({ order }) => toneColumns(order * radians, samples.length));
  return residualOf(
    samples,
    columns,
    harmonics.flatMap(({ amplitudes }) => amplitudes),
  );
}
