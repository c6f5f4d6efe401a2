// Oscillations and impulses in what the steady model leaves unexplained.

import { type FittedTone, fitTones } from "../../dsp/damped-tones.js";
import { fitWeights } from "../../dsp/least-squares.js";
import { peakPoint, type Span } from "../../dsp/peaks.js";
import { copyOf, filled } from "../../dsp/scratch.js";
import { spectralPeak } from "../../dsp/spectral-peak.js";
import { type Pole, poleColumns, product, runningSums, sumOf, sumOfSquares } from "../../dsp/vectors.js";
import { SIGNIFICANT } from "./envelope.js";
import { sharpenGate } from "./gate.js";

/** In units of the nominal peak. */
export const LEAST_OSCILLATION = 0.05;
export const LEAST_IMPULSE = 0.04;
/** Per cycle. */
export const FEWEST_POINTS_FOR_BURSTS = 16;
/** A slower tone cannot be told from a low harmonic or a change of level. */
const LOWEST_ORDER = 3.5;
const WIDEST_PULSE_CYCLES = 0.15;
/** Half a period on, a ringing tone keeps at least this share of its size. */
const LEAST_BACKSWING = 0.2;
/** Each width of pulse that is tried is this many times the last. */
const WIDTH_STEP = 1.4;
/** A first tone is sought in stretches of these lengths, for slow and for fast decays, and of at least these points. */
const STRETCH_CYCLES = [0.8, 0.2];
const FEWEST_STRETCH_POINTS = 8;
/** Followed backwards a tone grows, so it is followed for at most this many time constants. */
const MOST_LEAD_DECAYS = 4;
const MOST_REFITS = 5;
/** A burst has more points than its tone has unknowns, and lasts for about a period. */
const SHORTEST_BURST = { points: 6, periods: 0.9 };
/** A searched tone explains more noise than a given one, so it must be this many times as significant. */
const SEARCH_PENALTY = 1.35;
/** It must also explain this many times what one pulse does, plus this many noise variances. */
const OVER_PULSE = { ratio: 1.4, variances: 8 };

export interface Burst extends FittedTone {
  span: Span;
}

export interface Pulse {
  span: Span;
  /** Signed. */
  peak: number;
  /** What a rectangle of this span explains. */
  energy: number;
}

/** The rectangle that explains most, leaving out those that touch `avoided`. */
export function strongestPulse(residual: Float64Array, period: number, avoided: Span[] = []): Pulse {
  const cleared = copyOf(residual);
  for (const { start, end } of avoided) cleared.fill(0, Math.max(start, 0), end);
  const sums = runningSums(cleared);
  let [span, energy] = [{ start: 0, end: 1 }, 0];
  for (let width = 1; width <= Math.max(WIDEST_PULSE_CYCLES * period, 1); width = Math.ceil(width * WIDTH_STEP)) {
    for (let start = 0; start + width <= cleared.length; start++) {
      const explained = (sums[start + width] - sums[start]) ** 2 / width;
      if (explained > energy) [span, energy] = [{ start, end: start + width }, explained];
    }
  }
  return { span, peak: cleared[peakPoint(cleared, span)], energy };
}

/** The strongest tone in any short stretch. */
function strongestStretch(residual: Float64Array, period: number): { span: Span; pole: Pole; energy: number } {
  let best = { span: { start: 0, end: 0 }, pole: { radians: 0, decay: 0 }, energy: 0 };
  const squares = runningSums(product(residual, residual));
  for (const share of STRETCH_CYCLES) {
    const length = Math.max(Math.round(share * period), FEWEST_STRETCH_POINTS);
    for (let start = 0; start + length <= residual.length; start += length >> 1) {
      if (squares[start + length] - squares[start] <= best.energy) continue;
      const stretch = residual.subarray(start, start + length);
      const { radians, energy } = spectralPeak(stretch, (LOWEST_ORDER * 2 * Math.PI) / period);
      if (energy > best.energy)
        best = { span: { start, end: start + length }, pole: { radians, decay: 1 / period }, energy };
    }
  }
  return best;
}

/** Fits the tone inside the span, then moves the span's ends to where that tone stops matching. */
function refit(residual: Float64Array, pole: Pole, span: Span, reach: number): Burst {
  const inside = residual.subarray(span.start, span.end);
  const fit = fitTones(inside, [pole]);
  const [tone] = fit.tones;
  const lead = Math.min(span.start, reach, Math.ceil(MOST_LEAD_DECAYS / Math.abs(tone.decay)));
  const length = Math.min(residual.length - span.start, inside.length + reach) + lead;
  const columns = poleColumns(tone, length);
  const weights = fitWeights(
    columns.map((column) => column.subarray(lead, lead + inside.length)),
    inside,
  );
  const silence = filled(length, 0);
  const model = sumOf(columns, weights, length);
  const first = span.start - lead;
  const around = residual.subarray(first, first + length);
  const { start, end } = sharpenGate(around, [silence, model], { start: lead, end: lead + inside.length }, reach);
  return {
    ...tone,
    amplitude: tone.amplitude * Math.exp(tone.decay * (lead - start)),
    energy: sumOfSquares(model.subarray(start, end)),
    span: { start: first + start, end: first + end },
  };
}

/** The strongest damped tone, if it is significant, rings, and explains clearly more than a single pulse does. */
export function findBurst(residual: Float64Array, period: number, noise: number, earlier?: Burst): Burst | undefined {
  let { span, pole, energy } = earlier ? { ...earlier, pole: earlier as Pole } : strongestStretch(residual, period);
  if (energy < (SIGNIFICANT / 2) * noise ** 2) return undefined;
  let burst = refit(residual, pole, span, Math.round(period));
  for (
    let round = 0;
    round < MOST_REFITS && (burst.span.start !== span.start || burst.span.end !== span.end);
    round++
  ) {
    span = burst.span;
    if (span.end - span.start < SHORTEST_BURST.points) return undefined;
    burst = refit(residual, burst, span, Math.round(2 * period));
  }
  const periods = ((burst.span.end - burst.span.start) * burst.radians) / (2 * Math.PI);
  const rings =
    periods >= SHORTEST_BURST.periods && Math.exp((-Math.PI * burst.decay) / burst.radians) >= LEAST_BACKSWING;
  const pulseEnergy = strongestPulse(residual.subarray(burst.span.start, burst.span.end), period).energy;
  const standsOut =
    burst.energy >=
    Math.max(
      SEARCH_PENALTY * SIGNIFICANT * noise ** 2,
      OVER_PULSE.ratio * pulseEnergy + OVER_PULSE.variances * noise ** 2,
    );
  const fastEnough = (burst.radians * period) / (2 * Math.PI) >= LOWEST_ORDER;
  return rings && standsOut && fastEnough && burst.amplitude >= LEAST_OSCILLATION ? burst : undefined;
}

/** The burst's cosine and sine over the whole window, and both times the age, which let a fit adjust its pole. */
export function burstColumns({ span, ...pole }: Burst, length: number): Float64Array[] {
  const columns = poleColumns(pole, span.end - span.start);
  return [...columns, ...columns.map((column) => column.map((value, age) => (value * age) / column.length))].map(
    (column) => {
      const placed = filled(length, 0);
      placed.set(column, span.start);
      return placed;
    },
  );
}
