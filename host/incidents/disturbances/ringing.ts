// Whether a transient rings, and at which one or two frequencies.
import { type FittedTone, fitTones, type ToneFit } from "../../dsp/damped-tones.js";
import { peakPoint, type Span, widthAt } from "../../dsp/peaks.js";
import { spectralPeak } from "../../dsp/spectral-peak.js";
import { sumOfSquares } from "../../dsp/vectors.js";
import type { Excerpt } from "./excerpt.js";

/** Slower swings than this cannot be told from a change of the fundamental. */
const LOWEST_ORDER = 1.8;
/** Per input sample. Above this lie the ripple and the images that resampling adds to an abrupt start. */
const HIGHEST_SECOND_RADIANS = 0.85 * Math.PI;
/** The points that are fitted: three for each unknown of a tone, and at most four cycles of the grid, to bound the time. */
const FEWEST_POINTS = 12;
const MOST_POINTS = 1024;
/** A half sine is 1.5 times as wide as it is at half its height. */
const HALF_PERIOD_WIDTHS = 1.5;
/** The swing back is sought within this many half periods, and a faint one must pass this many noise deviations. */
const BACKSWING = { halfPeriods: 1.5, deviations: 3 };
/** The fit takes in the tail down to this share of the peak, or to this many noise deviations. */
const TAIL = { share: 0.02, deviations: 3.5 };
/** The fit starts at this share of the peak, after the onset, which the meter's filters have rounded. */
const FIT_START_SHARE = 0.5;
/** Fits start from tones that fall by this many time constants over the burst: one tone, and a pair at most. */
const FIRST_DECAYS = { single: 2, pair: 3 };
/** Two tones are apart if they drift by this many radians over the burst, and this many in each time constant. */
const APART_RADIANS = { overBurst: 1.5, overDecay: 0.5 };
/** A tone with over this many times the signal's energy only cancels its partner. */
const CANCELLING_ENERGY = 2;
/** A burst ends after this many half periods below `QUIET_SHARE` of its peak, which bridges the nulls of a beat. */
const QUIET_HALF_PERIODS = 8;
const QUIET_SHARE = 0.1;
/** No tone starts at more than this many times what was seen of it. */
const LARGEST_GROWTH = 4;
/** A band-limited spike undershoots by up to 22 %, so a narrow swing must come back further than that. */
const CLEAR = { backswing: 0.3, explained: 0.5 };
/** A wide, heavily damped swing counts if the model fits it closely. */
const FAINT = { backswing: 0.06, explained: 0.97, widthSamples: 2.5 };
/** A real network rings in many modes at once. A brief burst of such swings counts even if the model fits loosely. */
const IRREGULAR = { swings: 3, swing: 0.4, explained: 0.2 };
/** A second tone must carry this share of the first's energy, and cut what is unexplained to this share. */
const SECOND = { energy: 0.05, residual: 0.4, worthTrying: 0.005 };

export interface Ringing {
  /** Their time counts from the start of the burst. */
  tones: FittedTone[];
  burst: Span;
  /** The share of the energy that the tones account for. */
  explained: number;
}

export function ringingAt({ tones, burst }: Ringing, position: number): number {
  const age = position - burst.start;
  return tones.reduce(
    (sum, { amplitude, decay, radians, lag }) =>
      sum + amplitude * Math.exp(-decay * age) * Math.cos(radians * age - lag),
    0,
  );
}

function burstAround(values: Float64Array, peak: number, span: Span, floor: number, quietPoints: number): Span {
  const reach = (direction: 1 | -1): number => {
    let last = peak;
    for (let n = peak; n >= span.start && n < span.end && Math.abs(n - last) <= quietPoints; n += direction) {
      if (Math.abs(values[n]) > floor) last = n;
    }
    return last;
  };
  return { start: reach(-1), end: reach(1) + 1 };
}

/** The largest swing the other way within `reach` points, as a share of the peak. */
function backswingOf(values: Float64Array, peak: number, reach: number): number {
  const near = values.subarray(Math.max(peak - reach, 0), peak + reach + 1);
  return near.reduce((largest, value) => Math.max(largest, -value / values[peak]), 0);
}

/** How often the values pass `level`, each time with the other sign. */
function countSwings(values: Float64Array, level: number): number {
  const signs = values.filter((value) => Math.abs(value) >= level).map(Math.sign);
  return signs.filter((sign, index) => sign !== signs[index - 1]).length;
}

function lowestRadiansOf({ pointsPerCycle }: Excerpt): number {
  return LOWEST_ORDER * ((2 * Math.PI) / pointsPerCycle);
}

function withSecondTone(signal: Float64Array, single: ToneFit, excerpt: Excerpt): ToneFit {
  const [lowestRadians, { resolution }] = [lowestRadiansOf(excerpt), excerpt];
  const [first] = single.tones;
  const decay = Math.min(first.decay, FIRST_DECAYS.pair / signal.length);
  const { radians } = spectralPeak(single.residual, lowestRadians);
  const pair = fitTones(signal, [
    { radians: first.radians, decay },
    { radians, decay },
  ]);
  const [strong, weak] = pair.tones;
  // Two poles at one frequency, or that cancel each other, only mimic an envelope that is not exponential.
  const apart =
    Math.abs(strong.radians - weak.radians) >
    Math.max(APART_RADIANS.overBurst / signal.length, APART_RADIANS.overDecay * Math.abs(weak.decay));
  const real = apart && weak.radians >= lowestRadians && strong.energy < CANCELLING_ENERGY * sumOfSquares(signal);
  const matters = weak.energy >= SECOND.energy * strong.energy && weak.radians * resolution < HIGHEST_SECOND_RADIANS;
  if (!real || strong.radians < lowestRadians || pair.residualEnergy > SECOND.residual * single.residualEnergy) {
    return single;
  }
  return matters ? pair : { ...pair, tones: [strong] };
}

/** The tones of the strongest burst in `span`; undefined if it does not ring. */
export function findRinging(excerpt: Excerpt, transient: Float64Array, span: Span): Ringing | undefined {
  const peak = peakPoint(transient, span);
  const width = widthAt(transient, peak, 0.5);
  const halfPeriod = HALF_PERIOD_WIDTHS * width + excerpt.resolution;
  const backswing = backswingOf(transient, peak, Math.ceil(BACKSWING.halfPeriods * halfPeriod));
  const standsOut = backswing * Math.abs(transient[peak]) > BACKSWING.deviations * excerpt.noiseVolts;
  const faint = backswing >= FAINT.backswing && width >= FAINT.widthSamples * excerpt.resolution && standsOut;
  if (backswing < CLEAR.backswing && !faint) return undefined;

  const height = Math.abs(transient[peak]);
  const quietPoints = QUIET_HALF_PERIODS * halfPeriod;
  const burst = burstAround(transient, peak, span, QUIET_SHARE * height, quietPoints);
  // The faint tail is what tells two close tones from one.
  const tailFloor = Math.min(Math.max(TAIL.share * height, TAIL.deviations * excerpt.noiseVolts), QUIET_SHARE * height);
  const tailSpan = { start: span.start, end: Math.min(burst.end + 2 * (burst.end - burst.start), transient.length) };
  const { end } = burstAround(transient, peak, tailSpan, tailFloor, quietPoints);
  let start = burst.start;
  while (Math.abs(transient[start]) < FIT_START_SHARE * height) start++;
  const length = Math.max(end - start, FEWEST_POINTS, Math.ceil(2 * halfPeriod));
  const signal = transient.subarray(start, start + Math.min(length, MOST_POINTS));
  if (signal.length < FEWEST_POINTS) return undefined;

  const energy = sumOfSquares(signal);
  const lowestRadians = lowestRadiansOf(excerpt);
  let fit = fitTones(signal, [
    { radians: spectralPeak(signal, lowestRadians).radians, decay: FIRST_DECAYS.single / signal.length },
  ]);
  const unexplained = fit.residualEnergy - signal.length * excerpt.noiseVolts ** 2;
  if (backswing >= CLEAR.backswing && unexplained > SECOND.worthTrying * energy && signal.length >= 2 * FEWEST_POINTS) {
    fit = withSecondTone(signal, fit, excerpt);
  }
  const explained = 1 - fit.residualEnergy / energy;
  const [{ radians, decay }] = fit.tones;
  const swingsBack = Math.exp((-Math.PI * decay) / radians) >= FAINT.backswing;
  const isBrief = burst.end - burst.start < excerpt.pointsPerCycle / 2;
  const swings = countSwings(transient.subarray(burst.start, burst.end), IRREGULAR.swing * height);
  const isIrregular = isBrief && swings >= IRREGULAR.swings && backswing >= CLEAR.backswing;
  const needed = (isIrregular ? IRREGULAR : backswing >= CLEAR.backswing ? CLEAR : FAINT).explained;
  if (explained < needed || radians < lowestRadians || !swingsBack) return undefined;
  // Traced back to the burst's start, the tones grow. If they grow too much, the burst began with something else.
  const growth = Math.max(...fit.tones.map((tone) => Math.exp(tone.decay * (start - burst.start))));
  if (growth > LARGEST_GROWTH) burst.start = start;
  const lead = start - burst.start;
  const tones = fit.tones.map((tone) => ({
    ...tone,
    amplitude: tone.amplitude * Math.exp(tone.decay * lead),
    lag: tone.lag + tone.radians * lead,
  }));
  // At half the grid's rate a tone of any size can fit, as its samples may all fall near its zeros.
  if (tones.some(({ amplitude }) => amplitude > LARGEST_GROWTH * height)) return undefined;
  return { burst, tones, explained: explained + (signal.length * excerpt.noiseVolts ** 2) / energy };
}
