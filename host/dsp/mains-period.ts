// The length of a mains cycle in a stretch of samples. The fundamental's phasor is taken every half cycle at a trial
// period. It turns from one to the next if that period is wrong, and the period is corrected until it stands still.

import { collectiveSize, complexPower, type Phasor, sizeOf, sum } from "./phasors.js";
import { mean, median } from "./statistics.js";

/** With fewer cycles than this, two phasors overlap too much to show a turn. */
const FEWEST_CYCLES = 1.4;
/** A phasor under this share of the stretch's largest is of a dead line, and has no angle worth following. */
const DEAD_SHARE = 0.05;
/** A phasor that changes in shape or size by more than this share spans an edge of a dip, so its angle is false. */
const EDGE_CHANGE = 0.25;
/** In half a cycle, a healthy voltage changes by less than this share, and its turn by less than this in radians. */
const STEADY_CHANGE = 0.01;
/** A drift further than this many median deviations from the median is a jump of the angle. */
const JUMP_DEVIATIONS = 8;
/** The first steady cycles are sought, and measured, within this many. */
const OPENING_CYCLES = 6;
/** A result further than this share from the first guess is some other tone. */
export const SEARCH_RANGE = 0.45;
const MOST_ROUNDS = 12;
/** The search ends at a correction under this share. What it leaves is far smaller again. */
const SETTLED_SHARE = 1e-5;

type Samples = Float32Array | Float64Array;

/** From the phasors of all channels at one place to those at the next. */
interface Step {
  /** Where it starts, in samples. */
  start: number;
  /** The common turn, as the share by which the frequency is above the trial one. */
  drift: number;
  /** What the turn leaves unexplained, as a share of the phasors. */
  change: number;
  /** The smaller of the two sets' RMS values. */
  size: number;
}

/** RMS phasors under a trapezoid, one period wide at half its height, which is blind to DC and to every harmonic. */
function phasorsAt(channels: Samples[], start: number, period: number, ramp: number): Phasor[] {
  const end = start + period + ramp;
  const first = Math.ceil(start);
  const radians = (2 * Math.PI) / period;
  const stepCos = Math.cos(radians);
  const stepSin = Math.sin(radians);
  return channels.map((samples) => {
    let cos = (Math.SQRT2 / period) * Math.cos(radians * first);
    let sin = (Math.SQRT2 / period) * Math.sin(radians * first);
    let real = 0;
    let imaginary = 0;
    for (let n = first; n < end; n++) {
      const fromEdge = Math.min(n - start, end - n);
      const weighted = fromEdge < ramp ? (samples[n] * fromEdge) / ramp : samples[n];
      real += weighted * cos;
      imaginary -= weighted * sin;
      const turned = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = turned;
    }
    return { real, imaginary };
  });
}

/** Steps of about half a cycle through the first `length` samples. */
function stepsOf(channels: Samples[], length: number, period: number): Step[] {
  const ramp = Math.max(Math.min(period / 2, (length - period) / 3), 1);
  const room = length - 1 - period - ramp;
  const count = Math.max(Math.round((2 * room) / period), 1);
  const hop = room / count;
  const places = Array.from({ length: count + 1 }, (_, index) => phasorsAt(channels, index * hop, period, ramp));
  return places.slice(1).map((later, index) => {
    const turn = sum(later.map((phasor, channel) => complexPower(phasor, places[index][channel])));
    const sizes = [places[index], later].map(collectiveSize);
    const power = (sizes[0] ** 2 + sizes[1] ** 2) / 2;
    return {
      start: index * hop,
      drift: (Math.atan2(turn.imaginary, turn.real) * period) / (2 * Math.PI * hop),
      change: Math.sqrt(2 * Math.max(1 - sizeOf(turn) / power, 0)),
      size: Math.min(...sizes),
    };
  });
}

function isEven({ change }: Step): boolean {
  return change < EDGE_CHANGE;
}

/** The mean, less any jumps of the angle. NaN of no steps. */
function driftOf(steps: Step[]): number {
  const drifts = steps.map(({ drift }) => drift);
  const middle = median(drifts);
  const limit = JUMP_DEVIATIONS * median(drifts.map((drift) => Math.abs(drift - middle)));
  return mean(drifts.filter((drift) => Math.abs(drift - middle) <= limit));
}

/** Corrects `guess` by the drift of the steps that `choose` keeps. Also says where the first of those starts. */
function settle(
  channels: Samples[],
  guess: number,
  mostCycles: number,
  choose: (steps: Step[]) => Step[],
): { period: number; start: number } | undefined {
  let period = guess;
  for (let round = 1; ; round++) {
    const length = Math.min(channels[0].length, mostCycles * period);
    if (length < Math.max(FEWEST_CYCLES * period, period + 3)) return undefined;
    const steps = choose(stepsOf(channels, length, period));
    const drift = driftOf(steps);
    period /= 1 + drift;
    if (!(Math.abs(guess / period - 1) <= SEARCH_RANGE)) return undefined;
    if (Math.abs(drift) >= SETTLED_SHARE && round < MOST_ROUNDS) continue;
    return steps.every(isEven) ? { period, start: steps[0].start } : undefined;
  }
}

/**
 * The typical period of channels of one length, in samples, whatever dips and jumps lie in under half of them.
 * Undefined if they are too short, hold only the edges of a dead stretch, or together stay under `leastRms`.
 */
export function mainsPeriod(channels: Samples[], guess: number, leastRms = 0): number | undefined {
  return settle(channels, guess, Number.POSITIVE_INFINITY, (steps) => {
    const floor = Math.max(leastRms, DEAD_SHARE * Math.max(...steps.map(({ size }) => size)));
    const live = steps.filter(({ size }) => size > floor);
    const even = live.filter(isEven);
    // Far from the true period, every step may be uneven.
    return even.length > 0 ? even : live;
  })?.period;
}

function firstSteadyRun(steps: Step[]): Step[] {
  const first = steps.findIndex(({ change }) => change < STEADY_CHANGE);
  if (first < 0) return [];
  const breaksRun = ({ change, drift }: Step): boolean =>
    !(change < STEADY_CHANGE && Math.PI * Math.abs(drift - steps[first].drift) < STEADY_CHANGE);
  const end = steps.findIndex((step, index) => index > first && breaksRun(step));
  // The step before the break may already hold the start of the disturbance.
  return steps.slice(first, end < 0 ? undefined : Math.max(end - 1, first + 1));
}

/**
 * The period of the first steady cycles alone, which a fault or a ring-down in all the rest cannot pull aside. Failing
 * any, the typical period.
 */
export function openingPeriod(channels: Samples[], guess: number): number | undefined {
  // Cycles look steady only near their true period, so the search starts from the typical one and from the guess.
  const typical = mainsPeriod(channels, guess);
  const fromTypical = typical === undefined ? undefined : settle(channels, typical, OPENING_CYCLES, firstSteadyRun);
  if (fromTypical?.start === 0) return fromTypical.period;
  const fromGuess = settle(channels, guess, OPENING_CYCLES, firstSteadyRun);
  const isEarlier = fromGuess && (!fromTypical || fromGuess.start < fromTypical.start);
  return (isEarlier ? fromGuess : fromTypical)?.period ?? typical;
}
