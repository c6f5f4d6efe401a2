// The second half of a pass: every part whose size is linear, in one least-squares fit.
import { fitWeights } from "../../dsp/least-squares.js";
import type { Span } from "../../dsp/peaks.js";
import { filled } from "../../dsp/scratch.js";
import { product, residualOf, sumOf } from "../../dsp/vectors.js";
import { NO_GATE } from "./blocks.js";
import { burstColumns } from "./bursts.js";
import { type Envelope, envelopeCurves, splice } from "./envelope.js";
import { carriersFor, type Estimate, jumpsBetween, unitTone } from "./estimate.js";
import { LEAST_OWN_ANGLE } from "./jump.js";
import { type Notches, notchColumn } from "./notches.js";
import { LEAST_LEVEL, toneColumns } from "./window.js";

/** The orders that are also sought inside the gate alone. If the angle jumps, every order is. */
const GATED_ORDERS = [3, 5];
/**
 * Odd orders are told apart over half a cycle, and all orders over a whole one. On a shorter side of the gate they could
 * grow without bound and cancel one another.
 */
const RESOLVING_CYCLES = { odd: 0.48, all: 0.96 };

export interface HarmonicSize {
  order: number;
  size: number;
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

function sizesOf(orders: number[], weights: number[]): HarmonicSize[] {
  return orders.map((order, index) => ({ order, size: Math.hypot(weights[2 * index], weights[2 * index + 1]) }));
}

/** In place, times the points from the middle of the window. */
function timesAge(values: Float64Array): Float64Array {
  for (let n = 0; n < values.length; n++) values[n] *= n - values.length / 2;
  return values;
}

/** Those of `orders` that may differ inside the gate. */
function gatedOrdersOf(orders: number[], gate: Span, carriers: Float64Array[], period: number): number[] {
  const { length } = carriers[0];
  const shorterSideCycles = Math.min(gate.end - gate.start, Math.max(gate.start, length - gate.end)) / period;
  if (shorterSideCycles < RESOLVING_CYCLES.odd) return [];
  // A jump of the angle turns every harmonic with it.
  const jumps = jumpsBetween(carriers);
  const isResolved = (order: number): boolean => order % 2 === 1 || shorterSideCycles >= RESOLVING_CYCLES.all;
  return orders.filter((order) => (jumps ? isResolved(order) : GATED_ORDERS.includes(order)));
}

export interface LinearParts {
  /** The mains angle per point. */
  radians: number;
  /** Sizes relative to the fundamental. */
  harmonics: HarmonicSize[];
  /** What is added to those inside the gate, in units of the nominal peak. */
  gatedHarmonics: HarmonicSize[];
  residual: Float64Array;
  burstPart(): Float64Array;
  /** For another pass, which most windows do not need. */
  steadyEstimate(): Omit<Estimate, "burst" | "burstPart">;
}

/** The linear parts, for a given envelope and burst. Also corrects the mains frequency. */
export function fitLinearParts(
  samples: Float64Array,
  estimate: Estimate,
  { envelope, orders, notches }: { envelope: Envelope; orders: number[]; notches?: Notches },
): LinearParts {
  const { length } = samples;
  const { radians, burst } = estimate;
  const { gate, levels } = envelope;
  const carriers = carriersFor(gate, estimate);
  const [zeros, ones] = [filled(length, 0), filled(length, 1)];
  const size = splice(envelopeCurves(envelope, length), gate);
  const swing = (): Float64Array =>
    residualOf(size, [splice([ones, zeros], gate), splice([zeros, ones], gate)], levels);
  const fundamental = toneColumns(radians, length);
  const [ofCosine, ofSine] = fitWeights(fundamental, product(size, splice(carriers, gate)));
  const quadrature = unitTone(fundamental, [ofSine, -ofCosine]);
  const harmonics = orders.flatMap((order) => toneColumns(order * radians, length));
  const gatedOrders = gatedOrdersOf(orders, gate, carriers, (2 * Math.PI) / radians);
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
      gate,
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
