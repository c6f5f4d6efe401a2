// The side of a change by the sign of its energy, ∫ Σ Δv·Δi dt, which goes into the passive side (Parsons, Grady, Powers
// and Soward, 2000).
import { dot, sumOfSquares } from "../../dsp/vectors.js";
import { rounded } from "../../text/wording.js";
import { type Direction, unknown } from "../verdict.js";
import type { Onset } from "./onset.js";
import { CYCLE, changeAt } from "./waveforms.js";

/** Evidence counts when it is this many times the noise before the start, or what speaks against it. */
export const MARGIN = 3;
/** In standard deviations of what noise alone would give: the energy, and the likeness of Δv to Δi or to its slope. */
const NOISE_DEVIATIONS = { energy: 1.5, likeness: 5 };
/** Regulated loads stop being passive within about a cycle, so only the first half counts. */
const JUDGED = { fewestPoints: CYCLE / 8, fewestSamples: 8, mostPoints: CYCLE / 2 };

/** Δv and Δi over some points, phase after phase. */
interface Changes {
  volts: Float64Array;
  amps: Float64Array;
  phases: number;
}

/** With a `lag`, each value less that so many points before it. */
function changesOver({ waveforms }: Onset, first: number, end: number, reference: number, lag: number): Changes {
  const [count, phases] = [end - first, waveforms.amps.length];
  const [volts, amps] = [waveforms.volts, waveforms.amps].map((channels) =>
    Float64Array.from({ length: phases * count }, (_, index) => {
      const [values, point] = [channels[Math.floor(index / count)], first + (index % count)];
      return changeAt(values, point, reference) - (lag > 0 ? changeAt(values, point - lag, reference) : 0) || 0;
    }),
  );
  return { volts, amps, phases };
}

/** The furthest that the energy went each way, in pu × amperes × points. */
function excursionsOf({ volts, amps, phases }: Changes): { intoLoad: number; intoSupply: number } {
  const count = volts.length / phases;
  let [total, intoLoad, intoSupply] = [0, 0, 0];
  for (let point = 0; point < count; point++) {
    for (let at = point; at < volts.length; at += count) total += volts[at] * amps[at];
    [intoLoad, intoSupply] = [Math.max(intoLoad, total), Math.max(intoSupply, -total)];
  }
  return { intoLoad, intoSupply };
}

/** Whether the current answered the voltage, as a resistance or a reactance would, beyond what chance gives. */
function areRelated({ volts, amps }: Changes, resolution: number): boolean {
  const step = Math.ceil(resolution);
  const slope = amps.map((_, at) => amps[at + step] - amps[at - step] || 0);
  const likeness = Math.max(
    ...[amps, slope].map((each) => Math.abs(dot(volts, each)) / Math.sqrt(sumOfSquares(volts) * sumOfSquares(each))),
  );
  return Math.atanh(Math.min(likeness, 1)) * Math.sqrt(volts.length / resolution) > NOISE_DEVIATIONS.likeness;
}

function byEnergyWith(onset: Onset, lastingPoints: number, lag: number): Direction {
  const { waveforms, start, reference } = onset;
  if (reference === undefined) return unknown("no whole cycle before it was captured");
  const fewest = Math.max(JUDGED.fewestPoints, Math.ceil(JUDGED.fewestSamples * waveforms.resolution));
  const end = start + Math.min(Math.max(lastingPoints, fewest), JUDGED.mostPoints);
  const first = reference + CYCLE;
  const during = changesOver(onset, first, end, reference, lag);
  const quiet = changesOver(onset, 2 * first - end, first, reference - CYCLE, lag);
  const { intoLoad, intoSupply } = excursionsOf(during);
  const [larger, smaller] = [Math.max(intoLoad, intoSupply), Math.min(intoLoad, intoSupply)];
  const [volts, amps, quietVolts, quietAmps] = [during.volts, during.amps, quiet.volts, quiet.amps].map(sumOfSquares);
  // A large change of the voltage times mere noise in the current gives energy too, and the other way round.
  const deviation = Math.sqrt(((volts * quietAmps + amps * quietVolts) * waveforms.resolution) / during.volts.length);
  const noise = Math.max(MARGIN * Math.max(...Object.values(excursionsOf(quiet))), NOISE_DEVIATIONS.energy * deviation);
  const bothStandOut = volts > MARGIN * quietVolts && amps > MARGIN * quietAmps;
  const pointSeconds = waveforms.secondsAt(start + 1) - waveforms.secondsAt(start);
  const joules = (value: number): string => `${rounded(value * waveforms.nominalVolts * pointSeconds, 3)} J`;
  if (larger <= noise || !(bothStandOut || areRelated(during, waveforms.resolution))) {
    return unknown(`its energy, ${joules(larger)}, does not stand out from the noise`);
  }
  if (larger <= MARGIN * smaller) {
    return unknown(
      `its energy swung both ways: ${joules(intoLoad)} into the load, ${joules(intoSupply)} into the supply`,
    );
  }
  const [verdict, side] = intoLoad > intoSupply ? (["upstream", "load"] as const) : (["downstream", "supply"] as const);
  const millis = rounded(1000 * (end - start) * pointSeconds, 2);
  return {
    verdict,
    evidence: `${lag > 0 ? "its fast part sent its energy" : `it sent ${joules(larger)}`} into the ${side} in its first ${millis} ms`,
  };
}

export function sideByWholeEnergy(onset: Onset, lastingPoints: number): Direction {
  return byEnergyWith(onset, lastingPoints, 0);
}

export function sideByEnergy(onset: Onset, lastingPoints: number): Direction {
  const whole = sideByWholeEnergy(onset, lastingPoints);
  if (whole.verdict !== "unknown") return whole;
  // A linear side is passive to the slopes of Δv and Δi too, and those are free of a restless load's slow changes.
  const fast = byEnergyWith(onset, lastingPoints, Math.ceil(onset.waveforms.resolution));
  return fast.verdict === "unknown" ? whole : fast;
}
