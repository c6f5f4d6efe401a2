// The strongest tone in a series, to the nearest bin of a padded Fourier transform.
import { filled, withScratch } from "./scratch.js";

const FEWEST_BINS = 64;

/** Cosines and sines in turn. Those of the angles πk/span, for k below span, start at index 2·span. */
let twiddles = new Float64Array(0);

function twiddlesFor(size: number): Float64Array {
  if (twiddles.length >= 2 * size) return twiddles;
  twiddles = new Float64Array(2 * size);
  for (let span = 1; span < size; span *= 2) {
    for (let k = 0; k < span; k++)
      twiddles.set([Math.cos((Math.PI * k) / span), Math.sin((Math.PI * k) / span)], 2 * (span + k));
  }
  return twiddles;
}

/** An in-place radix-2 transform of complex points, each a real and an imaginary value. It leaves its bins in bit-reversed order. */
function transform(values: Float64Array, table: Float64Array): void {
  for (let span = values.length >> 1; span >= 2; span >>= 1) {
    for (let start = 0; start < values.length; start += 2 * span) {
      for (let k = 0; k < span; k += 2) {
        const low = start + k;
        const high = low + span;
        const realGap = values[low] - values[high];
        const imaginaryGap = values[low + 1] - values[high + 1];
        values[low] += values[high];
        values[low + 1] += values[high + 1];
        const cosine = table[span + k];
        const sine = table[span + k + 1];
        values[high] = realGap * cosine + imaginaryGap * sine;
        values[high + 1] = imaginaryGap * cosine - realGap * sine;
      }
    }
  }
}

/** Of a number below `count`, which is a power of two. */
function nextBitReversed(value: number, count: number): number {
  let rest = value;
  let bit = count >> 1;
  for (; rest & bit; bit >>= 1) rest ^= bit;
  return rest | bit;
}

/** The highest spectral peak at `low` radians per point or more, and the energy that a steady tone there explains. */
export function spectralPeak(signal: Float64Array, low: number): { radians: number; energy: number } {
  const size = 1 << Math.ceil(Math.log2(Math.max(2 * signal.length, FEWEST_BINS)));
  const half = size >> 1;
  const table = twiddlesFor(size);
  return withScratch(() => {
    // The even points stand as real parts and the odd as imaginary ones, which halves the work.
    const values = filled(size, 0);
    values.set(signal);
    transform(values, table);
    let radians = low;
    let bestPower = -1;
    for (let bin = 0, at = 0, before = 0; bin < half; bin++, before = at, at = nextBitReversed(at, half)) {
      if ((2 * Math.PI * bin) / size < low) continue;
      // Bin half − k has the complement of the bits of bin k − 1.
      const mirror = bin === 0 ? 0 : half - 1 - before;
      const evenReal = values[2 * at] + values[2 * mirror];
      const evenImaginary = values[2 * at + 1] - values[2 * mirror + 1];
      const oddReal = values[2 * at + 1] + values[2 * mirror + 1];
      const oddImaginary = values[2 * mirror] - values[2 * at];
      const cosine = table[size + 2 * bin];
      const sine = table[size + 2 * bin + 1];
      const real = (evenReal + oddReal * cosine + oddImaginary * sine) / 2;
      const imaginary = (evenImaginary + oddImaginary * cosine - oddReal * sine) / 2;
      const power = real * real + imaginary * imaginary;
      if (!(power > bestPower)) continue;
      radians = (2 * Math.PI * bin) / size;
      bestPower = power;
    }
    return { radians, energy: (2 * bestPower) / signal.length };
  });
}
