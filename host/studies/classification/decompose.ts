// Splits a window into envelope × (fundamental + harmonics) + notches + oscillation + residual. The parts are fitted
// in turn, each to what the others leave, until the residual stops shrinking.

import { fitWeights } from "../../dsp/least-squares.js";
import { peakOf } from "../../dsp/peaks.js";
import { withScratch } from "../../dsp/scratch.js";
import { dots, residualOf, sumOf, sumOfSquares } from "../../dsp/vectors.js";
import { NO_GATE } from "./blocks.js";
import { type Burst, burstColumns, FEWEST_POINTS_FOR_BURSTS, findBurst, LEAST_OSCILLATION } from "./bursts.js";
import type { Envelope } from "./envelope.js";
import { type Estimate, sineEstimate } from "./estimate.js";
import { findEnvelope } from "./find-envelope.js";
import { findJump } from "./jump.js";
import { fitLinearParts, type LinearParts } from "./linear-parts.js";
import { findNotches, type Notches, notchColumn } from "./notches.js";
import { HIGHEST_ORDER, mainsRadians, noiseOf, type SteadyHarmonic, steadyHarmonics, toneColumns } from "./window.js";

const MOST_PASSES = 6;
/** The passes end when one leaves more than this share of the residual's energy. */
const SETTLED_SHARE = 0.98;
/** A residual that peaks under this can hide no oscillation. */
const EXPLAINED_PEAK = LEAST_OSCILLATION / 3;
/** The noise's variance is known to about 10 %. A residual with this nearly its energy holds nothing for another pass. */
const NOISE_DOUBT = 0.2;
/** A jump of the angle must leave under this share of the misfit. Fitted to a swinging frequency, it leaves a quarter. */
const JUMP_LEAVES = 0.15;
/** The orders are sought again if the corrected frequency turns the highest by this over the window. Less costs it 1 %. */
const LEAST_TURN_RADIANS = 0.3;

export interface Decomposition extends Pick<LinearParts, "radians" | "harmonics" | "gatedHarmonics" | "residual"> {
  noise: number;
  envelope: Envelope;
  notches?: Notches;
  burst?: Burst;
}

interface Pass extends LinearParts {
  estimate: Estimate;
  envelope: Envelope;
  residualEnergy: number;
}

function passOf(
  samples: Float64Array,
  estimate: Estimate,
  noise: number,
  steady: SteadyHarmonic[],
  notches?: Notches,
): Pass {
  const envelope = withScratch(() => findEnvelope(samples, estimate, noise));
  const parts = fitLinearParts(samples, estimate, { envelope, orders: steady.map(({ order }) => order), notches });
  return { ...parts, estimate, envelope, residualEnergy: sumOfSquares(parts.residual) };
}

function isOnlyNoise({ residual, residualEnergy }: Pass, noise: number): boolean {
  return Math.abs(residualEnergy / (residual.length * noise ** 2) - 1) < NOISE_DOUBT;
}

/** From a fundamental of one angle, or from one whose angle jumps if that fits far better. */
function firstPass(samples: Float64Array, radians: number, noise: number, steady: SteadyHarmonic[]): Pass {
  const { length } = samples;
  const fundamental = toneColumns(radians, length);
  const whole = sineEstimate(radians, fundamental, NO_GATE, [dots(samples, fundamental)]);
  const plain = passOf(samples, { ...whole, leftOut: steady }, noise, steady);
  if (isOnlyNoise(plain, noise) || peakOf(plain.residual) < EXPLAINED_PEAK) return plain;
  const jump = withScratch(() => findJump(samples, radians, noise));
  if (!jump) return plain;
  const jumped = passOf(samples, sineEstimate(radians, fundamental, jump.gate, jump.sides), noise, steady);
  const misfitOf = ({ residualEnergy }: Pass): number => residualEnergy - length * noise ** 2;
  return misfitOf(jumped) < JUMP_LEAVES * misfitOf(plain) ? jumped : plain;
}

/** `samples` are in units of the nominal peak, and at least three cycles long. */
export function decompose(samples: Float64Array, nominalRadians: number, shallowestNotch: number): Decomposition {
  const { length } = samples;
  const firstRadians = mainsRadians(samples, nominalRadians);
  // This filter has a zero at the mains frequency, and the gain that follows for white noise.
  const middle = 2 * Math.cos(firstRadians);
  const gain = Math.hypot(1, middle, 1);
  let noise = noiseOf(length - 2, (n) => (samples[n] - middle * samples[n + 1] + samples[n + 2]) / gain);
  let steady = steadyHarmonics(samples, firstRadians, noise);
  let pass = firstPass(samples, firstRadians, noise, steady);
  const notches = findNotches(samples, pass.radians, noise, shallowestNotch);
  if (notches || HIGHEST_ORDER * Math.abs(pass.radians - firstRadians) * length > LEAST_TURN_RADIANS) {
    const smooth = notches
      ? residualOf(samples, [notchColumn(notches, pass.radians, length)], [notches.depth])
      : samples;
    steady = steadyHarmonics(smooth, pass.radians, noise);
  }
  for (let count = 1, lastEnergy = Number.POSITIVE_INFINITY; ; count++) {
    const { estimate, envelope, radians, harmonics, gatedHarmonics, residual } = pass;
    const period = (2 * Math.PI) / radians;
    if (count > 1) noise = noiseOf(length, (n) => residual[n]);
    const unsteady = estimate.burst ? residualOf(residual, [pass.burstPart()], [-1]) : residual;
    const isExplained = peakOf(unsteady) < EXPLAINED_PEAK;
    const seeksBurst = !isExplained && period >= FEWEST_POINTS_FOR_BURSTS && !(count === 1 && notches);
    const burst = seeksBurst ? findBurst(unsteady, period, noise, count > 2 ? estimate.burst : undefined) : undefined;
    const energy = pass.residualEnergy + length * noise ** 2;
    const settled = energy > SETTLED_SHARE * lastEnergy && (burst === undefined) === (estimate.burst === undefined);
    const isPlain = envelope.gate === NO_GATE && !envelope.flicker && !notches && !burst && !estimate.burst;
    if (settled || (isPlain && (isExplained || isOnlyNoise(pass, noise))) || count === MOST_PASSES)
      return { radians, noise, envelope, harmonics, gatedHarmonics, notches, burst, residual };
    lastEnergy = energy;
    const columns = burst ? burstColumns(burst, length) : [];
    const next = { ...pass.steadyEstimate(), burst, burstPart: sumOf(columns, fitWeights(columns, unsteady), length) };
    pass = passOf(samples, next, noise, steady, notches);
  }
}
