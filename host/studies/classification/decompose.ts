// Splits a window into envelope × (fundamental + harmonics) + notches + oscillation + residual. The parts are fitted
// in turn, each to what the others leave, until the residual stops shrinking.

import { fitWeights } from "../../dsp/least-squares.js";
import { peakOf, type Span } from "../../dsp/peaks.js";
import { filled, withScratch } from "../../dsp/scratch.js";
import { dot, product, residualOf, sumOf, sumOfSquares } from "../../dsp/vectors.js";
import { NO_GATE } from "./blocks.js";
import { type Burst, burstColumns, FEWEST_POINTS_FOR_BURSTS, findBurst, LEAST_OSCILLATION } from "./bursts.js";
import { type Envelope, envelopeCurves, fitEnvelope, flatEnvelope, flippedGate, splice } from "./envelope.js";
import { searchGate, sharpenGate } from "./gate.js";
import { findNotches, type Notches, notchColumn } from "./notches.js";
import {
  HIGHEST_ORDER,
  LEAST_LEVEL,
  mainsRadians,
  noiseOf,
  type SteadyHarmonic,
  steadyHarmonics,
  toneColumns,
  withoutHarmonics,
} from "./window.js";

const MOST_PASSES = 6;
/** The passes end when one leaves more than this share of the residual's energy. */
const SETTLED_SHARE = 0.98;
/** A residual that peaks under this can hide no oscillation. */
const EXPLAINED_PEAK = LEAST_OSCILLATION / 3;
/** The noise's variance is known to about 10 %. A residual with this nearly its energy holds nothing for another pass. */
const NOISE_DOUBT = 0.2;
/** An edge of the gate is first found to a block, and then sought this far either way. */
const EDGE_REACH_CYCLES = 1 / 3;
/** A level under this has too uncertain an angle, and takes that of the other side of the gate. */
const LEAST_OWN_ANGLE = 3 * LEAST_LEVEL;
/** The orders that are also sought inside the gate alone. */
const GATED_ORDERS = [3, 5];
/** From a jump of about 3°, every order is sought there. */
const LEAST_JUMP_RADIANS = 0.05;
/** The orders are sought again if the corrected frequency turns the highest by this over the window. Less costs it 1 %. */
const LEAST_TURN_RADIANS = 0.3;

export interface Decomposition {
  /** The mains angle per point. */
  radians: number;
  noise: number;
  envelope: Envelope;
  /** Sizes relative to the fundamental. */
  harmonics: { order: number; size: number }[];
  /** What is added to those inside the gate, in units of the nominal peak. */
  gatedHarmonics: { order: number; size: number }[];
  notches?: Notches;
  burst?: Burst;
  residual: Float64Array;
}

/** What one pass hands to the next. */
interface Estimate {
  radians: number;
  /** The waveform at a size of 1, outside the gate and inside. */
  carriers: Float64Array[];
  /** The parts that the envelope does not scale: the notches and the offset, then those inside the gate alone. */
  steadyPart: Float64Array;
  gatedPart: Float64Array;
  burstPart: Float64Array;
  burst?: Burst;
}

/** Fits several groups of columns at once. */
function fitGroups<Name extends string>(
  samples: Float64Array,
  groups: Record<Name, Float64Array[]>,
): { weights: Record<Name, number[]>; residual: Float64Array } {
  const entries: [string, Float64Array[]][] = Object.entries(groups);
  const columns = entries.flatMap(([, group]) => group);
  const all = fitWeights(columns, samples);
  const residual = residualOf(samples, columns, all);
  const weights = Object.fromEntries(entries.map(([name, group]) => [name, all.splice(0, group.length)]));
  return { weights: weights as Record<Name, number[]>, residual };
}

function sizesOf(orders: number[], weights: number[]): Decomposition["harmonics"] {
  return orders.map((order, index) => ({ order, size: Math.hypot(weights[2 * index], weights[2 * index + 1]) }));
}

function unitTone(columns: Float64Array[], [ofCosine, ofSine]: number[]): Float64Array {
  const radians = Math.atan2(ofSine, ofCosine);
  return sumOf(columns, [Math.cos(radians), Math.sin(radians)], columns[0].length);
}

/** In place, times the points from the middle of the window. */
function timesAge(values: Float64Array): Float64Array {
  for (let n = 0; n < values.length; n++) values[n] *= n - values.length / 2;
  return values;
}

function findEnvelope(samples: Float64Array, estimate: Estimate, noise: number, earlierGate: Span): Envelope {
  const { radians, carriers, steadyPart, gatedPart, burstPart } = estimate;
  const period = (2 * Math.PI) / radians;
  const mains = residualOf(samples, [steadyPart, burstPart], [1, 1]);
  const scaled =
    earlierGate === NO_GATE
      ? mains
      : residualOf(mains, [splice([filled(samples.length, 0), gatedPart], earlierGate)], [1]);
  const carrier = splice(carriers, earlierGate);
  const flat = flatEnvelope(scaled, carrier, period, noise);
  if (flat) return flat;
  const found = fitEnvelope(scaled, carrier, period, searchGate(scaled, carrier, period), noise);
  const flipped = flippedGate(found, samples.length);
  const rough = flipped ? fitEnvelope(scaled, carrier, period, flipped, noise) : found;
  if (rough.gate === NO_GATE) return rough;
  const [outside, inside] = envelopeCurves(rough, samples.length).map((curve, side) => product(curve, carriers[side]));
  const gate = sharpenGate(
    mains,
    [outside, residualOf(inside, [gatedPart], [-1])],
    rough.gate,
    Math.round(EDGE_REACH_CYCLES * period),
  );
  return fitEnvelope(scaled, splice(carriers, gate), period, gate, noise);
}

/** The first carrier is a pure sine, so strong harmonics would make a steady level ripple. */
function firstEnvelope(samples: Float64Array, estimate: Estimate, noise: number, steady: SteadyHarmonic[]): Envelope {
  const { radians, carriers } = estimate;
  const flatIn = (values: Float64Array): Envelope | undefined =>
    flatEnvelope(values, carriers[0], (2 * Math.PI) / radians, noise);
  return (
    flatIn(samples) ??
    flatIn(withoutHarmonics(samples, radians, steady)) ??
    findEnvelope(samples, estimate, noise, NO_GATE)
  );
}

interface LinearParts extends Pick<Decomposition, "radians" | "harmonics" | "gatedHarmonics" | "residual"> {
  burstPart(): Float64Array;
  /** For another pass, which most windows do not need. */
  steadyEstimate(): Omit<Estimate, "burst" | "burstPart">;
}

/** The linear parts, for a given envelope and burst. Also corrects the mains frequency. */
function fitLinearParts(
  samples: Float64Array,
  { radians, carriers, burst }: Estimate,
  { envelope, orders, notches }: { envelope: Envelope; orders: number[]; notches?: Notches },
): LinearParts {
  const { length } = samples;
  const { gate, levels } = envelope;
  const [zeros, ones] = [filled(length, 0), filled(length, 1)];
  const size = splice(envelopeCurves(envelope, length), gate);
  const swing = (): Float64Array =>
    residualOf(size, [splice([ones, zeros], gate), splice([zeros, ones], gate)], levels);
  const fundamental = toneColumns(radians, length);
  const [ofCosine, ofSine] = fitWeights(fundamental, product(size, splice(carriers, gate)));
  const quadrature = unitTone(fundamental, [ofSine, -ofCosine]);
  const harmonics = orders.flatMap((order) => toneColumns(order * radians, length));
  // A jump of the angle turns every harmonic with it.
  const jumps =
    gate !== NO_GATE &&
    sumOfSquares(residualOf(carriers[0], [carriers[1]], [1])) > (LEAST_JUMP_RADIANS ** 2 * length) / 2;
  const gatedOrders = gate === NO_GATE ? [] : orders.filter((order) => jumps || GATED_ORDERS.includes(order));
  const gated = gatedOrders.flatMap((order) => toneColumns(order * radians, length));
  const inGate = (column: Float64Array): Float64Array => splice([zeros, column], gate);
  const groups = {
    outside: fundamental.map((column) => splice([column, zeros], gate)),
    inside: gate === NO_GATE ? [] : fundamental.map(inGate),
    flicker: envelope.flicker ? [product(swing(), unitTone(fundamental, [ofCosine, ofSine]))] : [],
    drift: [timesAge(product(size, quadrature))],
    steady: notches ? [ones, notchColumn(notches, radians, length)] : [ones],
    harmonics: harmonics.map((column) => product(column, size)),
    gated: gated.map(inGate),
    burst: burst ? burstColumns(burst, length) : [],
  };
  const { weights, residual } = fitGroups(samples, groups);

  const isLive = Math.max(...levels) > LEAST_LEVEL;
  const drift = isLive ? Math.min(Math.max(weights.drift[0], -1 / length), 1 / length) : 0;
  const steadyEstimate: LinearParts["steadyEstimate"] = () => {
    // The corrected fundamental keeps its angle at the middle of the window.
    const corrected = toneColumns(radians + drift, length);
    const distortion = sumOf(isLive ? harmonics : [], weights.harmonics, length);
    const sides = [weights.outside, gate === NO_GATE ? weights.outside : weights.inside];
    const stronger = sides[levels[1] > levels[0] ? 1 : 0];
    const carrierOf = (side: number[]): Float64Array => {
      const [cosine, sine] = Math.hypot(...side) > LEAST_OWN_ANGLE ? side : stronger;
      const angle = Math.atan2(sine, cosine) + (drift * length) / 2;
      return residualOf(unitTone(corrected, [Math.cos(angle), Math.sin(angle)]), [distortion], [-1]);
    };
    const outerCarrier = carrierOf(sides[0]);
    return {
      radians: radians + drift,
      carriers: [outerCarrier, gate === NO_GATE ? outerCarrier : carrierOf(sides[1])],
      steadyPart: sumOf(groups.steady, weights.steady, length),
      gatedPart: sumOf(gated, weights.gated, length),
    };
  };
  return {
    radians: radians + drift,
    steadyEstimate,
    burstPart: () => sumOf(groups.burst, weights.burst, length),
    harmonics: isLive ? sizesOf(orders, weights.harmonics) : [],
    gatedHarmonics: sizesOf(gatedOrders, weights.gated),
    residual,
  };
}

function firstEstimate(samples: Float64Array, nominalRadians: number): Estimate {
  const radians = mainsRadians(samples, nominalRadians);
  const fundamental = toneColumns(radians, samples.length);
  const carrier = unitTone(
    fundamental,
    fundamental.map((column) => dot(column, samples)),
  );
  const nothing = filled(samples.length, 0);
  return { radians, carriers: [carrier, carrier], steadyPart: nothing, gatedPart: nothing, burstPart: nothing };
}

/** `samples` are in units of the nominal peak, and at least three cycles long. */
export function decompose(samples: Float64Array, nominalRadians: number, shallowestNotch: number): Decomposition {
  const { length } = samples;
  let estimate = firstEstimate(samples, nominalRadians);
  // This filter has a zero at the mains frequency, and the gain that follows for white noise.
  const middle = 2 * Math.cos(estimate.radians);
  const gain = Math.hypot(1, middle, 1);
  let noise = noiseOf(length - 2, (n) => (samples[n] - middle * samples[n + 1] + samples[n + 2]) / gain);
  let steady = steadyHarmonics(samples, estimate.radians, noise);
  let notches: Notches | undefined;
  let envelope: Envelope | undefined;
  for (let pass = 1, lastEnergy = Number.POSITIVE_INFINITY; ; pass++) {
    envelope = withScratch(() =>
      envelope
        ? findEnvelope(samples, estimate, noise, envelope.gate)
        : firstEnvelope(samples, estimate, noise, steady),
    );
    const orders = steady.map(({ order }) => order);
    const fitted = fitLinearParts(samples, estimate, { envelope, orders, notches });
    const { radians, harmonics, gatedHarmonics, residual } = fitted;
    const period = (2 * Math.PI) / radians;
    if (pass === 1) {
      notches = findNotches(samples, radians, noise, shallowestNotch);
      const smooth = notches ? residualOf(samples, [notchColumn(notches, radians, length)], [notches.depth]) : samples;
      const turn = HIGHEST_ORDER * Math.abs(radians - estimate.radians) * length;
      if (notches || turn > LEAST_TURN_RADIANS) steady = steadyHarmonics(smooth, radians, noise);
    } else noise = noiseOf(length, (n) => residual[n]);
    const unsteady = estimate.burst ? residualOf(residual, [fitted.burstPart()], [-1]) : residual;
    const isExplained = peakOf(unsteady) < EXPLAINED_PEAK;
    const seeksBurst = !isExplained && period >= FEWEST_POINTS_FOR_BURSTS && !(pass === 1 && notches);
    const burst = seeksBurst ? findBurst(unsteady, period, noise, pass > 2 ? estimate.burst : undefined) : undefined;
    const residualEnergy = sumOfSquares(residual);
    const energy = residualEnergy + length * noise ** 2;
    const settled = energy > SETTLED_SHARE * lastEnergy && (burst === undefined) === (estimate.burst === undefined);
    const isPlain = envelope.gate === NO_GATE && !envelope.flicker && !notches && !burst && !estimate.burst;
    const isNoise = Math.abs(residualEnergy / (length * noise ** 2) - 1) < NOISE_DOUBT;
    if (settled || (isPlain && (isExplained || isNoise)) || pass === MOST_PASSES)
      return { radians, noise, envelope, harmonics, gatedHarmonics, notches, burst, residual };
    lastEnergy = energy;
    const columns = burst ? burstColumns(burst, length) : [];
    estimate = { ...fitted.steadyEstimate(), burst, burstPart: sumOf(columns, fitWeights(columns, unsteady), length) };
  }
}
