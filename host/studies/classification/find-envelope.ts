// The first half of a pass: the envelope of what the estimate's other parts leave.
import type { Span } from "../../dsp/peaks.js";
import { filled } from "../../dsp/scratch.js";
import { product, residualOf } from "../../dsp/vectors.js";
import { NO_GATE } from "./blocks.js";
import { type Envelope, envelopeCurves, fitEnvelope, flatEnvelope, flippedGate, splice } from "./envelope.js";
import { carriersFor, type Estimate, earlierSides, INSIDE, jumpsBetween } from "./estimate.js";
import { searchGate, sharpenGate } from "./gate.js";
import { withoutHarmonics } from "./window.js";

/** An edge of the gate is first found to a block, and then sought this far either way. */
const EDGE_REACH_CYCLES = 1 / 3;

export function findEnvelope(samples: Float64Array, estimate: Estimate, noise: number): Envelope {
  const { radians, gate: earlierGate, carriers, steadyPart, gatedPart, burstPart, leftOut } = estimate;
  const period = (2 * Math.PI) / radians;
  const mains = residualOf(samples, [steadyPart, burstPart], [1, 1]);
  const scaled =
    earlierGate === NO_GATE
      ? mains
      : residualOf(mains, [splice([filled(samples.length, 0), gatedPart], earlierGate)], [1]);
  const carrier = splice(carriers, earlierGate);
  // A jump of the angle shows where the gate is, however little the level changes.
  const jumps = jumpsBetween(carriers);
  const flatIn = (values: Float64Array): Envelope | undefined => flatEnvelope(values, carrier, period, noise);
  const flat = jumps ? undefined : (flatIn(scaled) ?? (leftOut && flatIn(withoutHarmonics(scaled, radians, leftOut))));
  if (flat) return flat;
  const fitWith = (gate: Span): Envelope => fitEnvelope(scaled, carrier, period, gate, noise, jumps);
  const found = fitWith(jumps ? earlierGate : searchGate(scaled, carrier, period));
  const flipped = flippedGate(found, samples.length);
  const rough = flipped ? fitWith(flipped) : found;
  if (rough.gate === NO_GATE) return rough;
  const sides = earlierSides(rough.gate, earlierGate, samples.length);
  const models = envelopeCurves(rough, samples.length).map((curve, side) => {
    const model = product(curve, carriers[sides[side]]);
    return sides[side] === INSIDE ? residualOf(model, [gatedPart], [-1]) : model;
  });
  const gate = sharpenGate(mains, models, rough.gate, Math.round(EDGE_REACH_CYCLES * period));
  return fitEnvelope(scaled, splice(carriersFor(gate, estimate), gate), period, gate, noise, jumps);
}
