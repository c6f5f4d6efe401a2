// The side of an earth fault in an isolated or coil-earthed network. To the zero sequence, a healthy feeder is only its
// capacitance, so the charge that flows into it follows the neutral's voltage. On the faulted feeder the charge of all
// the others flows the opposite way. Unlike a transient's energy, this holds through filters and small delays.
import { mean } from "../../dsp/statistics.js";
import { dot, sumOfSquares } from "../../dsp/vectors.js";
import { type Direction, unknown } from "../verdict.js";
import type { Onset } from "./onset.js";
import { withProbeDoubts } from "./side.js";
import { MARGIN, sideByWholeEnergy } from "./swing-energy.js";
import { CYCLE, changeAt } from "./waveforms.js";
import { meanOfPhases } from "./zero-sequence.js";

/** Charge and voltage are compared over spans this long, which smooths out the ringing of the lines. */
const SPAN_POINTS = CYCLE / 8;
/** Later, a coil's current outweighs the capacitance's. */
const ENERGY_POINTS = CYCLE / 4;
/** Their correlation is 1 for a pure capacitance. */
const LEAST_CORRELATION = 0.7;

function sideByCharge({ waveforms, start, reference }: Onset): Direction | undefined {
  const { volts, amps, hasZeroSequence, resolution } = waveforms;
  if (reference === undefined || !hasZeroSequence || amps.length < 3) return undefined;
  const [neutral, residual] = [volts, amps].map(meanOfPhases);
  const length = SPAN_POINTS + 2 * Math.ceil(resolution);
  const spansFrom = (first: number, read: (point: number) => number): Float64Array =>
    Float64Array.from({ length }, (_, index) => read(first + index) || 0);
  const chargeFrom = (point: number, cycle: number): number =>
    mean(Array.from({ length: SPAN_POINTS }, (_, index) => changeAt(residual, point + index, cycle)));
  const first = start - SPAN_POINTS / 2 - Math.ceil(resolution);
  const charges = spansFrom(first, (point) => chargeFrom(point, reference));
  const quiet = spansFrom(first - CYCLE / 2, (point) => chargeFrom(point, reference - CYCLE));
  const rises = spansFrom(
    first,
    (point) => changeAt(neutral, point + SPAN_POINTS, reference) - changeAt(neutral, point, reference),
  );
  const correlation = dot(charges, rises) / Math.sqrt(sumOfSquares(charges) * sumOfSquares(rises));
  if (!(Math.abs(correlation) >= LEAST_CORRELATION) || sumOfSquares(charges) < MARGIN ** 2 * sumOfSquares(quiet))
    return undefined;
  const verdict = correlation > 0 ? "upstream" : "downstream";
  const side = correlation > 0 ? "downstream" : "upstream";
  return { verdict, evidence: `its residual current charged the capacitance of the ${side} side` };
}

export function sideOfEarthFault(onset: Onset): Direction {
  const { amps, blurPoints, showsTransients } = onset.waveforms;
  if (amps.length === 0) return unknown("it takes currents to tell");
  const tooFast = unknown("its first transient was too fast for the sample rate");
  if (blurPoints > 0) return tooFast;
  const [charge, energy] = [sideByCharge(onset), sideByWholeEnergy(onset, ENERGY_POINTS)];
  if (charge && energy.verdict !== "unknown" && energy.verdict !== charge.verdict)
    return unknown(`${energy.evidence}, but ${charge.evidence}`);
  return withProbeDoubts(onset, charge ?? (showsTransients || energy.verdict === "unknown" ? energy : tooFast));
}
