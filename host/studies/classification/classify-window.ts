// Names the components of a window. Each is a fitted quantity against a stated threshold; nothing is trained.
import { InputError } from "../../core/input-error.js";
import { LEAST_MEASURABLE_DECAY } from "../../dsp/damped-tones.js";
import { isInward, isNotchTrain } from "../../dsp/notch.js";
import { findPulses, peakOf, type Span } from "../../dsp/peaks.js";
import { copyOf, withScratch } from "../../dsp/scratch.js";
import { runningSums } from "../../dsp/vectors.js";
import { durationText, percent } from "../../text/wording.js";
import { NO_GATE, SHORTEST_GATE_CYCLES } from "./blocks.js";
import { FEWEST_POINTS_FOR_BURSTS, LEAST_IMPULSE, LEAST_OSCILLATION, strongestPulse } from "./bursts.js";
import type { Component } from "./component.js";
import { type Decomposition, decompose } from "./decompose.js";
import { LEAST_FLICKER, LEAST_STEP, SIGNIFICANT } from "./envelope.js";
import { type Limits, limitsOf } from "./limits.js";
import type { HarmonicSize } from "./linear-parts.js";
import type { NotchFigures } from "./notches.js";
import { averagedDown } from "./window.js";

export const FEWEST_CYCLES = 3;
/** Faster input is averaged down to at most this, unless that would move a sample by `LEAST_FAST_CONTENT`. */
const MOST_POINTS_PER_CYCLE = 512;
const LEAST_FAST_CONTENT = LEAST_IMPULSE / 2;
/**
 * A step that ends within its error of a limit counts as passing it. The error is `errors` standard errors plus that
 * of the model, which flicker makes larger, and at most `most`.
 */
const LEVEL_DOUBT = { errors: 3, steady: 0.0005, flickering: 0.01, most: 0.02 };
/** IEEE 519's limit for 1 to 69 kV. */
const LEAST_THD = 0.05;
/** Orders are listed from this share of the THD. */
const LISTED_SHARE = 0.25;
/** Notch edges that fall between samples leave spikes of up to this many depths, which are no impulses. */
const NOTCH_SPIKE_DEPTHS = 2.5;
/** A pulse's own tail lasts for this many of its widths. */
const TAIL_WIDTHS = 3;
/** A pulse is alone if its neighbours have under this share of its energy, or of what is significant. */
const RIVAL = { ofPulse: 0.4, ofSignificant: 0.6 };
/** An impulse is not sought this many cycles either side of an edge, where the model itself may be off. */
const EDGE_CYCLES = 0.06;
/** Repeated pulses count from this size, if they are above `BUSY_SHARE` of it for at most this share of the time. */
const LEAST_TRAIN = 0.1;
const TRAIN_DUTY = 0.2;
const BUSY_SHARE = 0.3;

/** What the rules read. */
interface FittedWindow extends Omit<Decomposition, "notches"> {
  samples: Float64Array;
  sampleRate: number;
  limits: Limits;
  notches?: NotchFigures;
}

type Rule = (window: FittedWindow) => Component[];

export interface WindowOptions {
  /** The default is the meter's. */
  limits?: Limits;
  /** Steady notches that the core measured in this window, their width in samples. They win over the fitted ones. */
  notches?: NotchFigures;
}

function limit(share: number): string {
  return `${Number((100 * share).toFixed(2))} %`;
}

function timing({ start, end }: Span, sampleRate: number): { start: number; seconds: number } {
  return { start: start / sampleRate, seconds: (end - start) / sampleRate };
}

const levelRule: Rule = ({
  envelope: { gate, levels, levelError, flicker },
  radians,
  residual,
  sampleRate,
  limits,
}) => {
  const error = LEVEL_DOUBT.errors * levelError + (flicker ? LEVEL_DOUBT.flickering : LEVEL_DOUBT.steady);
  const margin = gate === NO_GATE ? 0 : Math.min(error, LEVEL_DOUBT.most);
  // A stub at one end of the window does not stretch the outside over the gate.
  const [before, after] = [gate.start, residual.length - gate.end];
  const isStub = Math.min(before, after) < (SHORTEST_GATE_CYCLES * 2 * Math.PI) / radians;
  const outside = {
    start: isStub && before <= after ? gate.end : 0,
    end: isStub && before > after ? gate.start : residual.length,
  };
  const found = new Map<string, Component>();
  for (const [side, span] of [outside, gate].entries()) {
    const level = Math.abs(levels[side]);
    if (span === NO_GATE || (level > limits.sag + margin && level < limits.swell - margin)) continue;
    const name = level < limits.interruption ? "interruption" : level < 1 ? "sag" : "swell";
    const times = timing(span, sampleRate);
    const doubt = level > limits.sag && level < limits.swell ? ", to within the error" : "";
    const evidence = `level ${percent(level, 3)} for ${durationText(times.seconds)} (limit ${limit(limits[name])}${doubt})`;
    const earlier = found.get(name);
    if (!earlier || Math.abs(100 * level - 100) > Math.abs(earlier.percent - 100)) {
      found.set(name, { name, percent: 100 * level, ...times, evidence });
    }
  }
  return [...found.values()];
};

function distortion(harmonics: HarmonicSize[], scale: number, gated: boolean): Component[] {
  const thd = Math.hypot(...harmonics.map(({ size }) => size)) / scale;
  if (thd < LEAST_THD) return [];
  const strongest = harmonics
    .filter(({ size }) => size / scale >= LISTED_SHARE * thd)
    .sort((one, other) => other.size - one.size);
  const listed = strongest.map(({ order, size }) => `order ${order} ${percent(size / scale, 3)}`).join(", ");
  const whole = gated ? `only during the change of level, ${percent(thd, 3)} of it` : `THD ${percent(thd, 3)}`;
  const evidence = `${whole} (limit ${limit(LEAST_THD)}): ${listed}`;
  return [{ name: "harmonics", percent: 100 * thd, orders: strongest.map(({ order }) => order), gated, evidence }];
}

const harmonicsRule: Rule = ({ harmonics, gatedHarmonics, envelope: { gate, levels }, noise, residual }) => {
  const gatePoints = gate.end - gate.start;
  const energyOf = (list: HarmonicSize[], points: number): number =>
    list.reduce((sum, { size }) => sum + (size ** 2 * points) / 2, 0);
  const isSteady = energyOf(harmonics, (residual.length - gatePoints) * levels[0] ** 2) >= SIGNIFICANT * noise ** 2;
  const steady = isSteady ? distortion(harmonics, 1, false) : [];
  // The gated part is measured against the steady one, whose own error shrinks with the points outside the gate.
  const points = 1 / (1 / gatePoints + (levels[1] / levels[0]) ** 2 / (residual.length - gatePoints));
  if (steady.length > 0 || !(energyOf(gatedHarmonics, points) >= SIGNIFICANT * noise ** 2)) return steady;
  // Steady harmonics that only turn, as they do when the angle jumps, change by at most twice their size.
  if (isSteady && energyOf(gatedHarmonics, 1) <= energyOf(harmonics, (2 * levels[1]) ** 2)) return [];
  const step = Math.abs(levels[1] - levels[0]);
  return step < LEAST_STEP ? [] : distortion(gatedHarmonics, step, true);
};

const flickerRule: Rule = ({ envelope: { flicker }, sampleRate }) => {
  const depth = flicker ? Math.hypot(flicker.ofCosine, flicker.ofSine) : 0;
  if (!flicker || depth < LEAST_FLICKER) return [];
  const hertz = (flicker.radians * sampleRate) / (2 * Math.PI);
  const evidence = `the level swings by ±${percent(depth, 3)} at ${hertz.toFixed(1)} Hz (limit ±${limit(LEAST_FLICKER)})`;
  return [{ name: "flicker", percent: 100 * depth, hertz, evidence }];
};

const oscillationRule: Rule = ({ burst, notches, sampleRate }) => {
  // The edges of notches fall between samples, and leave a ripple of their own.
  if (!burst || burst.amplitude < (notches?.depth ?? 0)) return [];
  const { radians, decay, amplitude, span } = burst;
  const hertz = (radians * sampleRate) / (2 * Math.PI);
  const decaySeconds = decay * (span.end - span.start) > LEAST_MEASURABLE_DECAY ? 1 / (decay * sampleRate) : null;
  // It lasts until it is cut off or has fallen to a tenth.
  const end = decay > 0 ? Math.min(span.end, span.start + Math.LN10 / decay) : span.end;
  const times = timing({ start: span.start, end }, sampleRate);
  const evidence = `${hertz.toFixed(0)} Hz of ${percent(amplitude, 3)} for ${durationText(times.seconds)} (limit ${limit(LEAST_OSCILLATION)})`;
  return [{ name: "oscillation", percent: 100 * amplitude, hertz, decaySeconds, ...times, evidence }];
};

const impulseRule: Rule = (window) => {
  const { residual, radians, noise, envelope, burst, notches, sampleRate, samples, limits } = window;
  const { gate } = envelope;
  const period = (2 * Math.PI) / radians;
  if (period < FEWEST_POINTS_FOR_BURSTS || peakOf(residual) < LEAST_IMPULSE) return [];
  const reach = Math.ceil(EDGE_CYCLES * period);
  const edges = gate === NO_GATE ? [] : [gate.start, gate.end].map((edge) => ({ start: edge, end: edge }));
  const avoided = [...edges, ...(burst ? [burst.span] : [])].map(({ start, end }) => ({
    start: start - reach,
    end: end + reach,
  }));
  const { span, peak, energy } = strongestPulse(residual, period, avoided);
  const least = Math.max(LEAST_IMPULSE, NOTCH_SPIKE_DEPTHS * (notches?.depth ?? 0));
  if (Math.abs(peak) < least || energy < SIGNIFICANT * noise ** 2) return [];
  // A misfit of the model also leaves pulses, many and of like size. So a train counts only if large and sparse.
  const near = { start: Math.max(span.start - Math.round(period), 0), end: span.end + Math.round(period) };
  const width = span.end - span.start;
  const own = {
    start: span.start - width - reach - near.start,
    end: span.end + TAIL_WIDTHS * width + reach - near.start,
  };
  const rival = strongestPulse(residual.subarray(near.start, near.end), period, [own]);
  const isAlone = rival.energy <= Math.max(RIVAL.ofPulse * energy, RIVAL.ofSignificant * SIGNIFICANT * noise ** 2);
  if (!isAlone) {
    const nearby = residual.subarray(near.start, near.end);
    const busyPoints = nearby.filter((value) => Math.abs(value) > BUSY_SHARE * Math.abs(peak)).length;
    if (Math.abs(peak) < LEAST_TRAIN || busyPoints > TRAIN_DUTY * nearby.length) return [];
    const peaks = findPulses(nearby, { start: 0, end: nearby.length }, 1).map((point) => near.start + point);
    const inward = peaks.filter((point) => isInward(residual[point], samples[point] - residual[point], 1));
    if (isNotchTrain(inward.length, peaks.length)) {
      if (Math.abs(peak) < limits.notch) return [];
      const perCycle = Math.max(Math.round((period * (peaks.length - 1)) / (peaks[peaks.length - 1] - peaks[0])), 1);
      return [notchComponent(window, { depth: Math.abs(peak), perCycle, widthPoints: width }, "in some cycles, ")];
    }
  }
  const times = timing(span, sampleRate);
  const evidence = `${isAlone ? "a lone pulse" : "pulses"} of ${percent(Math.abs(peak), 3)} for ${durationText(times.seconds)} (limit ${limit(LEAST_IMPULSE)})`;
  return [{ name: "impulse", percent: 100 * peak, ...times, evidence }];
};

function notchComponent(
  { radians, limits }: FittedWindow,
  { depth, perCycle, widthPoints }: NotchFigures,
  when = "",
): Component {
  const widthDegrees = (widthPoints * radians * 180) / Math.PI;
  const evidence = `${when}${perCycle} a cycle, ${widthDegrees.toFixed(1)}° wide and ${percent(depth, 3)} deep (limit ${limit(limits.notch)})`;
  return { name: "notch", percent: 100 * depth, perCycle, widthDegrees, evidence };
}

const notchRule: Rule = (window) => (window.notches ? [notchComponent(window, window.notches)] : []);

const RULES = [levelRule, harmonicsRule, flickerRule, oscillationRule, impulseRule, notchRule];

/** Whether a sample stands out from the mean of those within `reach` of it. */
function hasFastContent(samples: ArrayLike<number>, reach: number): boolean {
  const sums = runningSums(copyOf(samples));
  for (let n = reach; n + reach < samples.length; n++) {
    const mean = (sums[n + reach + 1] - sums[n - reach]) / (2 * reach + 1);
    if (Math.abs(samples[n] - mean) > LEAST_FAST_CONTENT) return true;
  }
  return false;
}

/** Every component of about ten cycles of one voltage, given in units of its nominal peak. None for a pure sine. */
export function classifyWindow(
  samples: ArrayLike<number>,
  sampleRate: number,
  nominalHertz: number,
  { limits = limitsOf(), notches: measured }: WindowOptions = {},
): Component[] {
  if (samples.length < (FEWEST_CYCLES * sampleRate) / nominalHertz) {
    throw new InputError(`classification needs at least ${FEWEST_CYCLES} cycles`);
  }
  const mostFactor = Math.ceil(sampleRate / nominalHertz / MOST_POINTS_PER_CYCLE);
  const factor = mostFactor > 1 && hasFastContent(samples, mostFactor) ? 1 : mostFactor;
  const pointRate = sampleRate / factor;
  return withScratch(() => {
    const points = averagedDown(samples, factor);
    const parts = decompose(points, (2 * Math.PI * nominalHertz) / pointRate, limits.notch);
    const notches = measured ? { ...measured, widthPoints: measured.widthPoints / factor } : parts.notches;
    const window = { ...parts, notches, samples: points, sampleRate: pointRate, limits };
    return RULES.flatMap((rule) => rule(window));
  });
}
