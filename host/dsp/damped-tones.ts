// Fits sums of damped sinusoids from a first guess, by Levenberg-Marquardt. Time is in points.

import { fitWeights } from "./least-squares.js";
import { peakOf } from "./peaks.js";
import { scratch } from "./scratch.js";
import { type Pole, poleColumns, residualOf, sumOf, sumOfSquares } from "./vectors.js";

/** A tone that falls by fewer time constants than this while it is seen has no decay that can be stated. */
export const LEAST_MEASURABLE_DECAY = 0.1;
/** Of half the sample rate. Nearer to it, a tone's sine and cosine cannot be told apart. */
export const HIGHEST_TONE_SHARE = 0.95;

export interface FittedTone extends Pole {
  /** Of the envelope at point 0. */
  amplitude: number;
  /** The sinusoid is cos(radians·n − lag). */
  lag: number;
  energy: number;
}

export interface ToneFit {
  /** The strongest first. */
  tones: FittedTone[];
  residual: Float64Array;
  residualEnergy: number;
}

const MOST_STEPS = 30;
/** A step that removes less than this share of the misfit ends the fit. */
const SETTLED_GAIN = 1e-4;
/** Marquardt's damping: where it starts, where the fit gives up, and its factors after a good and a bad step. */
const DAMPING = { first: 1e-3, most: 1e3, afterGain: 0.2, afterLoss: 10 };
/** The envelope may grow by no more than e to this power over the whole signal. */
const MOST_GROWTH = 3;
/** Per point. A tone that falls faster is a single point. */
const FASTEST_DECAY = 5;

interface Trial {
  poles: Pole[];
  columns: Float64Array[];
  weights: number[];
  residual: Float64Array;
  residualEnergy: number;
}

function tryPoles(signal: Float64Array, poles: Pole[]): Trial {
  const columns = poles.flatMap((pole) => poleColumns(pole, signal.length));
  const weights = fitWeights(columns, signal);
  const residual = residualOf(signal, columns, weights);
  return { poles, columns, weights, residual, residualEnergy: sumOfSquares(residual) };
}

/** The model's derivatives by each pole's frequency and decay. */
function slopes({ poles, columns, weights }: Trial): Float64Array[] {
  return poles.flatMap((_, index) => {
    const [cosines, sines] = columns.slice(2 * index);
    const [ofCosine, ofSine] = weights.slice(2 * index);
    const [byRadians, byDecay] = [scratch(sines.length), scratch(sines.length)];
    for (let n = 0; n < sines.length; n++) {
      byRadians[n] = n * (ofSine * cosines[n] - ofCosine * sines[n]);
      byDecay[n] = -n * (ofCosine * cosines[n] + ofSine * sines[n]);
    }
    return [byRadians, byDecay];
  });
}

/** The best fit near the guessed poles. */
export function fitTones(signal: Float64Array, guesses: Pole[]): ToneFit {
  let best = tryPoles(signal, guesses);
  for (let step = 0, damping = DAMPING.first; step < MOST_STEPS && damping < DAMPING.most; step++) {
    const moves = fitWeights([...best.columns, ...slopes(best)], best.residual, damping).slice(best.columns.length);
    const poles = best.poles.map(({ radians, decay }, index) => ({
      radians: Math.acos(Math.cos(radians + moves[2 * index])),
      decay: Math.min(Math.max(decay + moves[2 * index + 1], -MOST_GROWTH / signal.length), FASTEST_DECAY),
    }));
    const trial = tryPoles(signal, poles);
    const gain = 1 - trial.residualEnergy / best.residualEnergy;
    if (gain > 0) best = trial;
    if (!(Math.abs(gain) > SETTLED_GAIN)) break;
    damping *= gain > 0 ? DAMPING.afterGain : DAMPING.afterLoss;
  }
  const tones = best.poles.map((pole, index) => {
    const weights = best.weights.slice(2 * index, 2 * index + 2);
    const alone = sumOf(best.columns.slice(2 * index, 2 * index + 2), weights, signal.length);
    // Where the samples all but miss the sine, its weight can be anything.
    const largestSeen = pole.radians > HIGHEST_TONE_SHARE * Math.PI ? peakOf(alone) : Number.POSITIVE_INFINITY;
    return {
      ...pole,
      amplitude: Math.min(Math.hypot(...weights), largestSeen),
      lag: Math.atan2(weights[1], weights[0]),
      energy: sumOfSquares(alone),
    };
  });
  tones.sort((first, second) => second.energy - first.energy);
  return { tones, residual: best.residual, residualEnergy: best.residualEnergy };
}
