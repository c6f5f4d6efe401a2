// The part of a disturbance that is a change of the fundamental.
import { POINTS_PER_CYCLE } from "../../core/records.js";
import { fitWeights } from "../../dsp/least-squares.js";
import type { Span } from "../../dsp/peaks.js";
import { poleColumns, residualOf, sumOfSquares } from "../../dsp/vectors.js";
import type { Excerpt } from "./excerpt.js";

export const RADIANS_PER_POINT = (2 * Math.PI) / POINTS_PER_CYCLE;
/** The reference is nearly a sum of the sine and cosine columns. This keeps the fit from growing without bound. */
const DAMPING = 1e-6;
const [COSINES, SINES] = poleColumns({ radians: RADIANS_PER_POINT, decay: 0 }, 3 * POINTS_PER_CYCLE);

/** peak × sin(point × RADIANS_PER_POINT + radians). */
export interface Sinusoid {
  peak: number;
  radians: number;
}

export function valueAt({ peak, radians }: Sinusoid, point: number): number {
  return peak * Math.sin(point * RADIANS_PER_POINT + radians);
}

/** For a span of at most two cycles. */
function mainsColumns({ start, end }: Span): Float64Array[] {
  const offset = start % POINTS_PER_CYCLE;
  return [SINES, COSINES].map((table) => table.subarray(offset, offset + end - start));
}

export function fundamentalOf(values: Float64Array, span: Span): Sinusoid {
  const [ofSine, ofCosine] = fitWeights(mainsColumns(span), values.subarray(span.start, span.end));
  return { peak: Math.hypot(ofSine, ofCosine), radians: Math.atan2(ofCosine, ofSine) };
}

export interface FundamentalChange {
  /** The difference less that change, inside the span; zero outside. */
  rest: Float64Array;
  /** The share of the difference's energy that the change explains. */
  share: number;
  /** The share that a change of size alone explains. */
  scalingShare: number;
  /** The waveform's fundamental in each cycle. */
  fundamentals: Sinusoid[];
  /** The largest peak of the difference's fundamental. */
  changeVolts: number;
  /** That peak in each cycle. */
  voltsByCycle: number[];
}

/** Fits the change cycle by cycle. The reference is one of the columns, so that harmonics may scale with the rest. */
export function fitFundamentalChange({ waveform, reference, difference }: Excerpt, span: Span): FundamentalChange {
  const length = span.end - span.start;
  const pieces = Math.max(Math.round(length / POINTS_PER_CYCLE), 1);
  const voltsByCycle: number[] = [];
  const rest = new Float64Array(difference.length);
  const fundamentals: Sinusoid[] = [];
  let unscaledEnergy = 0;
  for (let index = 0; index < pieces; index++) {
    const [start, end] = [index, index + 1].map((edge) => span.start + Math.round((edge * length) / pieces));
    const target = difference.subarray(start, end);
    const scaled = [reference.subarray(start, end)];
    const columns = [...mainsColumns({ start, end }), ...scaled];
    rest.set(residualOf(target, columns, fitWeights(columns, target, DAMPING)), start);
    unscaledEnergy += sumOfSquares(residualOf(target, scaled, fitWeights(scaled, target)));
    voltsByCycle.push(fundamentalOf(difference, { start, end }).peak);
    fundamentals.push(fundamentalOf(waveform, { start, end }));
  }
  const energy = sumOfSquares(difference.subarray(span.start, span.end));
  return {
    rest,
    share: 1 - sumOfSquares(rest) / energy,
    scalingShare: 1 - unscaledEnergy / energy,
    fundamentals,
    changeVolts: Math.max(...voltsByCycle),
    voltsByCycle,
  };
}
