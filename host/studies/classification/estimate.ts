import type { Span } from "../../dsp/peaks.js";
import { filled } from "../../dsp/scratch.js";
import { residualOf, sumOf, sumOfSquares } from "../../dsp/vectors.js";
import { NO_GATE } from "./blocks.js";
import type { Burst } from "./bursts.js";
import { LEAST_JUMP_RADIANS } from "./jump.js";
import type { SteadyHarmonic } from "./window.js";

/** What one pass of the fit hands to the next. */
export interface Estimate {
  radians: number;
  gate: Span;
  /** The waveform at a size of 1, outside the gate and inside. */
  carriers: Float64Array[];
  /** Harmonics that the carriers lack, which would make a steady level ripple. */
  leftOut?: SteadyHarmonic[];
  /** The parts that the envelope does not scale: the notches and the offset, then those inside the gate alone. */
  steadyPart: Float64Array;
  gatedPart: Float64Array;
  burstPart: Float64Array;
  burst?: Burst;
}

export function unitTone(columns: Float64Array[], [ofCosine, ofSine]: number[]): Float64Array {
  const radians = Math.atan2(ofSine, ofCosine);
  return sumOf(columns, [Math.cos(radians), Math.sin(radians)], columns[0].length);
}

/** Pure sines with these amplitudes of the `fundamental` columns, outside the gate and inside, and nothing else. */
export function sineEstimate(radians: number, fundamental: Float64Array[], gate: Span, sides: number[][]): Estimate {
  const [outside, inside = outside] = sides.map((side) => unitTone(fundamental, side));
  const nothing = filled(outside.length, 0);
  return { radians, gate, carriers: [outside, inside], steadyPart: nothing, gatedPart: nothing, burstPart: nothing };
}

const OUTSIDE = 0;
export const INSIDE = 1;

/** For the outside of `gate` and its inside, the side of `earlier` that it was. A flipped gate trades them. */
export function earlierSides(gate: Span, earlier: Span, length: number): number[] {
  const shared = Math.max(Math.min(gate.end, earlier.end) - Math.max(gate.start, earlier.start), 0);
  const changed = gate.end - gate.start + (earlier.end - earlier.start) - 2 * shared;
  return earlier !== NO_GATE && changed > length / 2 ? [INSIDE, OUTSIDE] : [OUTSIDE, INSIDE];
}

/** The estimate's carriers, outside `gate` and inside it. */
export function carriersFor(gate: Span, { carriers, gate: earlier }: Estimate): Float64Array[] {
  return earlierSides(gate, earlier, carriers[0].length).map((side) => carriers[side]);
}

export function jumpsBetween([outside, inside]: Float64Array[]): boolean {
  return (
    outside !== inside &&
    sumOfSquares(residualOf(outside, [inside], [1])) > (LEAST_JUMP_RADIANS ** 2 * outside.length) / 2
  );
}
