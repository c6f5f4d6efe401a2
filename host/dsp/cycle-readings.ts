// What one cycle of a trace holds: its RMS, DC and harmonics. These serve a viewer's cursor, on any channel of any
// record; the standard's measurements are the core's.
import { HIGHEST_ORDER } from "../core/records.js";
import { solveNormal } from "./cholesky.js";
import { mainsPeriod } from "./mains-period.js";
import { type Phasor, sizeOf } from "./phasors.js";
import { type Run, SampleTimes } from "./sample-times.js";
import { Trace } from "./trace.js";

/** With fewer, a cycle is no waveform. */
const FEWEST_SAMPLES_PER_CYCLE = 4;
/** The frequency is that of this many cycles on each side. */
const FREQUENCY_REACH_CYCLES = 5;
/** Samples whose steps differ by less than this share count as even. */
const EVEN_SHARE = 0.01;
const RMS_POINTS_PER_CYCLE = 8;

export interface CycleReadings {
  rms: number;
  dc: number;
  /** Its angle is 0 for a cosine that peaks at the cycle's end. */
  fundamental: Phasor;
  /** RMS by order, as far as the sample rate carries; index 0 is the size of the DC. */
  harmonics: number[];
}

interface CycleSample {
  value: number;
  /** Of the fundamental, from the cycle's end. */
  radians: number;
  /** The share of the cycle that it stands for. */
  weight: number;
}

/** The samples in the cycle that ends on sample `last`. Undefined if the cycle is not whole. */
function samplesOf({ times, values, skewSeconds }: Trace, last: number, hertz: number): CycleSample[] | undefined {
  const endSeconds = times.secondsAt(last);
  const samples: CycleSample[] = [];
  for (let index = last, left = 1; left > 1e-6; index--) {
    if (index < 0 || Number.isNaN(values[index]) || (index < last && times.followsGap(index + 1))) return undefined;
    const seconds = times.secondsAt(index);
    const isFirst = index === 0 || times.followsGap(index);
    const share = hertz * (isFirst ? times.stepAt(index) : seconds - times.secondsAt(index - 1));
    if (share > 1 / FEWEST_SAMPLES_PER_CYCLE + 1e-6) return undefined;
    const radians = 2 * Math.PI * hertz * (seconds + skewSeconds - endSeconds);
    samples.push({ value: values[index], radians, weight: Math.min(share, left) });
    left -= share;
  }
  return samples;
}

/** The weighted sums of `amount` times cos(kθ) and sin(kθ), for k from 0 to `highest`. */
function fourierSums(samples: CycleSample[], highest: number, amount: (sample: CycleSample) => number): Float64Array[] {
  const [cosines, sines] = [new Float64Array(highest + 1), new Float64Array(highest + 1)];
  for (const sample of samples) {
    const [stepCos, stepSin] = [Math.cos(sample.radians), Math.sin(sample.radians)];
    for (let order = 0, cos = sample.weight * amount(sample), sin = 0; order <= highest; order++) {
      cosines[order] += cos;
      sines[order] += sin;
      const turned = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = turned;
    }
  }
  return [cosines, sines];
}

/**
 * Fits DC and the harmonics to the cycle that ends on sample `last`, by least squares. With a whole number of even
 * samples in the cycle this is the full-cycle Fourier filter of a relay. With any other it stays free of leakage.
 */
export function cycleReadings(trace: Trace, last: number, hertz: number): CycleReadings | null {
  const samples = samplesOf(trace, last, hertz);
  if (!samples) return null;
  const samplesPerCycle = 1 / samples.reduce((widest, { weight }) => Math.max(widest, weight), 0);
  const orders = Math.min(HIGHEST_ORDER, Math.floor((samplesPerCycle - 1) / 2 + 1e-6));
  const [cosines, sines] = fourierSums(samples, 2 * orders, () => 1);
  const projections = fourierSums(samples, orders, ({ value }) => value);
  // The unknowns are the DC, then each order's cosine and sine. Products of two of them are sums of two single ones.
  const terms = Array.from({ length: 2 * orders + 1 }, (_, index) => ({
    order: Math.ceil(index / 2),
    isSine: index > 0 && index % 2 === 0,
  }));
  const matrix = terms.map((row, index) =>
    terms.slice(0, index + 1).map((column) => {
      const [above, below] = [row.order + column.order, row.order - column.order];
      if (row.isSine === column.isSine) return (cosines[below] + (row.isSine ? -1 : 1) * cosines[above]) / 2;
      return (sines[above] + (row.isSine ? 1 : -1) * sines[below]) / 2;
    }),
  );
  const right = terms.map(({ order, isSine }) => projections[Number(isSine)][order]);
  const fitted = solveNormal(matrix, right);
  const phasors = Array.from({ length: orders }, (_, index) => ({
    real: fitted[2 * index + 1] / Math.SQRT2,
    imaginary: -fitted[2 * index + 2] / Math.SQRT2,
  }));
  const harmonics = [Math.abs(fitted[0]), ...phasors.map(sizeOf)];
  const meanSquare = samples.reduce((sum, { value, weight }) => sum + weight * value * value, 0);
  const unexplained = Math.max(meanSquare - fitted.reduce((sum, size, index) => sum + size * right[index], 0), 0);
  return { rms: Math.hypot(...harmonics, Math.sqrt(unexplained)), dc: fitted[0], fundamental: phasors[0], harmonics };
}

/**
 * The frequency common to traces with the same times, around a sample. Undefined where they are uneven or broken, or
 * their fundamentals together stay under `leastRms`.
 */
export function hertzAround(traces: Trace[], index: number, guessHertz: number, leastRms: number): number | undefined {
  const { times } = traces[0];
  const step = times.stepAt(index);
  if (step * guessHertz > 1 / FEWEST_SAMPLES_PER_CYCLE) return undefined;
  const reach = Math.ceil(FREQUENCY_REACH_CYCLES / (guessHertz * step));
  const continues = (at: number): boolean =>
    Math.abs(times.stepAt(at) / step - 1) < EVEN_SHARE && traces.every(({ values }) => !Number.isNaN(values[at]));
  let [first, last] = [index, index];
  while (first > Math.max(index - reach, 0) && !times.followsGap(first) && continues(first - 1)) first--;
  while (last < Math.min(index + reach, times.count - 1) && !times.followsGap(last + 1) && continues(last + 1)) last++;
  const rate = (last - first) / (times.secondsAt(last) - times.secondsAt(first));
  const excerpts = traces.map(({ values }) => Float32Array.from(values.subarray(first, last + 1)));
  const period = last > first ? mainsPeriod(excerpts, rate / guessHertz, leastRms) : undefined;
  return period && rate / period;
}

/** The mean square between two places, in samples. Sample n lasts from place n − 1 to place n. */
function meanSquareBetween(values: Trace["values"], from: number, to: number): number {
  const [first, last] = [Math.floor(from) + 1, Math.ceil(to)];
  let sum = 0;
  for (let index = first; index <= last; index++) sum += values[index] * values[index];
  sum -= (from - first + 1) * values[first] ** 2 + (last - to) * values[last] ** 2;
  return Math.max(sum, 0) / (to - from);
}

/** The RMS of the cycle that ends at each time, for a picture. Undefined if the trace has no whole cycle. */
export function slidingRms({ times, values, skewSeconds }: Trace, hertz: number): Trace | undefined {
  const stepSeconds = 1 / (hertz * RMS_POINTS_PER_CYCLE);
  const runs: Run[] = [];
  const levels: number[] = [];
  for (const [first, last] of times.stretches(1 / (hertz * FEWEST_SAMPLES_PER_CYCLE))) {
    const start = times.secondsAt(first);
    const partCount = Math.floor((times.secondsAt(last) - start) / stepSeconds);
    const count = partCount - RMS_POINTS_PER_CYCLE + 1;
    if (count < 1) continue;
    runs.push({ count, startSeconds: start + 1 / hertz, stepSeconds, afterBreak: true });
    const latest = new Float64Array(RMS_POINTS_PER_CYCLE);
    for (let part = 1, from = first; part <= partCount; part++) {
      const seconds = start + part * stepSeconds;
      const after = Math.min(times.indexFrom(seconds), last);
      const [before, next] = [times.secondsAt(after - 1), times.secondsAt(after)];
      const to = Math.min(after - (next - seconds) / (next - before), last);
      latest[part % RMS_POINTS_PER_CYCLE] = meanSquareBetween(values, from, to);
      from = to;
      if (part >= RMS_POINTS_PER_CYCLE) levels.push(Math.sqrt(latest.reduce((a, b) => a + b) / RMS_POINTS_PER_CYCLE));
    }
  }
  return runs.length > 0 ? new Trace(new SampleTimes(runs), Float32Array.from(levels), skewSeconds) : undefined;
}
