// Ordinary switching: transformers, motors, capacitor banks, lines and loads. Downstream it is read from the current that
// it added, and upstream from the voltages alone.
import { collectiveSize, degreesOf, totalPower } from "../../dsp/phasors.js";
import { mean } from "../../dsp/statistics.js";
import { percent, quantityText } from "../../text/wording.js";
import type { Context, Finding } from "./finding.js";
import { INRUSH_SECOND_HARMONIC, secondHarmonicShare } from "./inrush.js";
import { levelsOf, type Onset } from "./onset.js";
import { DEEPEST_START, LEAST_MAINS_SHARE, LEAST_SUDDENNESS } from "./short-circuit.js";
import { addedCurrents, type Step } from "./step.js";
import { CYCLE, changeAt, type Frame, largestSize } from "./waveforms.js";

export type Named = Pick<Finding, "cause" | "headline" | "reason"> & {
  stage?: "inrush";
  /** It was read from a current, so it must be downstream. */
  isDrawn?: boolean;
};

/** Levels, over that before: an upstream transformer or motor must lower the voltage at least this far to be named. */
const LOWERED = { byInrush: 0.995, byMotor: 0.97 };
/** Even the narrow pulses of a lightly saturated core have this share of their energy at the mains frequency and DC. */
const INRUSH_MAINS_SHARE = 0.4;
/** Switching transients have died down this many cycles after the onset. */
const SETTLED_CYCLES = 3;
/** An added current counts from this share of the load, and this many times the load's own changes. */
const LEAST_ADDED = { loadShare: 0.15, margin: 4 };
/** How far the added current lags the voltage, in degrees. */
const LAG = {
  lockedRotor: { least: 45, most: 88 },
  capacitorOn: { least: -115, most: -65 },
  capacitorOff: { least: 84, most: 100 },
  loadOn: { least: -45, most: 60 },
  loadOff: { least: 120, most: 225 },
};
/** A starting motor's current falls by at least this share within a second or so. A steady load's does not. */
const LEAST_MOTOR_FALL = 0.02;
/** Energising a bank rings below `mostHertz`, and raises the voltage by a lasting step. */
const CAPACITOR = { leastHertz: 150, mostHertz: 1000, leastStep: 0.003, mostStep: 0.08 };
const RESONANCE_POINTS = 2 * CYCLE;
/**
 * Above `mostHertz`, any small load's switching looks the same. Beside a bank that is already on, a cable rings at the
 * bank's frequency, but its small charge moves the voltage by less than `faintShare` of the peak.
 */
const LINE = { leastHertz: 600, mostHertz: 4000, faintShare: 0.3 };
/** Of a feeder's load. */
const LARGEST_ONE_PHASE_LOAD = 0.5;
/** One phase against earth puts a third of its energy into the zero sequence. Three poles that close put little. */
const EARTH_SHARE = 0.25;
/** A circuit was idle if its current was below this share of what then came. */
const IDLE_SHARE = 0.05;

function lagsBy(degrees: number, { least, most }: { least: number; most: number }): boolean {
  return [degrees, degrees + 360].some((each) => each >= least && each <= most);
}

/** Whether the first half cycle's change of a network's voltages was that of one phase against earth. */
function isAgainstEarth({ waveforms, start, reference }: Onset): boolean {
  if (!waveforms.hasZeroSequence || waveforms.isLowVoltage || reference === undefined) return false;
  let [common, total] = [0, 0];
  for (let point = start; point < start + CYCLE / 2; point++) {
    const changes = waveforms.volts.map((values) => changeAt(values, point, reference) || 0);
    common += 3 * mean(changes) ** 2;
    total += Math.hypot(...changes) ** 2;
  }
  return common > EARTH_SHARE * total;
}

export function findInrush(onset: Onset, step: Step): Named | undefined {
  const { waveforms, start, reference, before, noise } = onset;
  if (step.level <= DEEPEST_START || step.abruptEnd !== undefined || reference === undefined) return undefined;
  if (waveforms.blurPoints > 0) return undefined;
  const leastAmps = Math.max(LEAST_ADDED.loadShare * largestSize(before.amps), LEAST_ADDED.margin * noise.amps);
  const drawsIt =
    step.isInCurrents && step.ampsRatio * largestSize(before.amps) > leastAmps && step.mainsShare >= INRUSH_MAINS_SHARE;
  const shareIn = (set: "amps" | "volts"): number => secondHarmonicShare(waveforms, set, start, reference);
  const set = drawsIt && shareIn("amps") > INRUSH_SECOND_HARMONIC.amps ? "amps" : "volts";
  if (set === "volts" && 1 - step.level <= Math.max(1 - LOWERED.byInrush, noise.volts)) return undefined;
  if (set === "volts" && isAgainstEarth(onset)) return undefined;
  const share = shareIn(set);
  if (!(share > INRUSH_SECOND_HARMONIC[set])) return undefined;
  return {
    cause: "transformer-energising",
    headline: "A transformer was energised",
    reason: `the change of the ${set === "amps" ? "current" : "voltage"} has a second harmonic of ${percent(share)}`,
    stage: "inrush",
    isDrawn: set === "amps",
  };
}

function motorStart(reason: string): Named {
  return { cause: "motor-start", headline: "A motor started", reason, stage: "inrush" };
}

function byAddedCurrent(onset: Onset, step: Step, settled: Frame): Named | undefined {
  const { waveforms, before, noise } = onset;
  const load = collectiveSize(before.amps);
  const describe = (frame: Frame): { lag: number; counts: boolean; text: string } => {
    const amps = addedCurrents(onset, frame);
    const lag = degreesOf(totalPower({ volts: before.volts, amps }));
    const counts = collectiveSize(amps) > Math.max(LEAST_ADDED.loadShare * load, LEAST_ADDED.margin * noise.amps);
    const angle = `${lag < 0 ? "leading" : "lagging"} by ${Math.abs(lag).toFixed(0)}°`;
    return { lag, counts, text: `it added ${quantityText(largestSize(amps), "A", 3)}, ${angle}` };
  };
  const [early, later] = [waveforms.frameAt(onset.start + CYCLE) ?? step.frame, settled].map(describe);
  if (waveforms.isTransmission && load < IDLE_SHARE * collectiveSize(settled.amps) + 3 * noise.amps && later.counts) {
    return {
      cause: "line-energising",
      headline: "A line was energised",
      reason: `no current flowed before, and ${later.text}`,
    };
  }
  const isFalling = step.abruptEnd === undefined && step.recoveredShare >= LEAST_MOTOR_FALL;
  const isThreePhase = step.isBalanced || waveforms.isLowVoltage;
  if (early.counts && lagsBy(early.lag, LAG.lockedRotor) && isFalling && isThreePhase) {
    return motorStart(`${early.text}, which then fell gradually`);
  }
  if (!later.counts || step.isRecovering) return undefined;
  if (lagsBy(later.lag, LAG.capacitorOn)) {
    return { cause: "capacitor-switching", headline: "A capacitor bank was switched on", reason: later.text };
  }
  if (
    lagsBy(later.lag, LAG.capacitorOff) &&
    step.abruptEnd === undefined &&
    totalPower(before).imaginary < totalPower(settled).imaginary / 2
  ) {
    return { cause: "capacitor-switching", headline: "A capacitor bank was switched off", reason: later.text };
  }
  // On a network, a brief or one-sided step may as well be a distant fault through a high resistance.
  const isLopsided = !step.isBalanced && (waveforms.isTransmission || step.ampsRatio > LARGEST_ONE_PHASE_LOAD);
  const mayBeFault = !waveforms.isLowVoltage && (isLopsided || step.abruptEnd !== undefined);
  if (mayBeFault) return undefined;
  if (!lagsBy(later.lag, LAG.loadOn) && !lagsBy(later.lag, LAG.loadOff)) return undefined;
  const change = `from ${quantityText(largestSize(before.amps), "A", 3)} to ${quantityText(largestSize(settled.amps), "A", 3)}`;
  const headline = `A load was switched ${lagsBy(later.lag, LAG.loadOn) ? "on" : "off"}`;
  return { cause: "load-change", headline, reason: `the current went ${change}, mostly in active power` };
}

function byRinging(onset: Onset, step: Step, settled: Frame, { ringing, lastingPoints }: Context): Named {
  const change = mean(levelsOf(onset, settled)) - 1;
  if (change > CAPACITOR.mostStep) {
    return { cause: "unknown", reason: `the voltage rose to ${percent(1 + change)}, which no rule explains` };
  }
  // Beside another bank it rings in several modes, or excites a harmonic for good, and no damped tone fits.
  const resonates = ringing === null && step.mainsShare < LEAST_MAINS_SHARE && lastingPoints > RESONANCE_POINTS;
  if (resonates && change >= CAPACITOR.leastStep && !isAgainstEarth(onset)) {
    const reason = `the waveform was distorted for cycles, and the voltage stayed ${percent(change)} higher`;
    return { cause: "capacitor-switching", headline: "A capacitor bank was switched on", reason };
  }
  if (ringing === null || ringing.hertz < CAPACITOR.leastHertz) {
    return { cause: "unknown", reason: "it is neither a dip nor an oscillation, and no lasting current explains it" };
  }
  const isLevel = Math.abs(change) < CAPACITOR.leastStep;
  const after = isLevel
    ? "returned to its level"
    : `stayed ${percent(Math.abs(change))} ${change < 0 ? "lower" : "higher"}`;
  const { hertz, amplitudeVolts } = ringing;
  const reason = `it rang at ${hertz.toFixed(0)} Hz, and the voltage then ${after}`;
  if (isAgainstEarth(onset))
    return { cause: "unknown", reason: `${reason}; it was against earth, as a distant fault is` };
  const fitsBank = hertz <= CAPACITOR.mostHertz;
  if (fitsBank && change >= CAPACITOR.leastStep) {
    return { cause: "capacitor-switching", headline: "A capacitor bank was switched on", reason };
  }
  const isFaint = amplitudeVolts < LINE.faintShare * Math.SQRT2 * onset.waveforms.nominalVolts;
  const isLine = isLevel && hertz >= LINE.leastHertz && hertz <= LINE.mostHertz && (isFaint || !fitsBank);
  return isLine
    ? { cause: "line-energising", headline: "A line or cable was energised", reason }
    : { cause: "unknown", reason };
}

/** For a step that is no fault and no inrush. Its cause is "unknown" where nothing fits. */
export function nameSwitching(onset: Onset, step: Step, context: Context, isDownstream: boolean): Named {
  const { waveforms, start } = onset;
  const frames = waveforms.framesFrom(start).filter(({ point }) => point <= start + SETTLED_CYCLES * CYCLE);
  const settled = frames.at(-1) ?? step.frame;
  const depth = `the voltage fell to ${percent(step.level)}`;
  const isOnlyRinging = context.ringing !== null && step.level >= LOWERED.byMotor;
  if (step.suddenness < LEAST_SUDDENNESS && step.mainsShare >= LEAST_MAINS_SHARE && !isOnlyRinging) {
    return {
      cause: "unknown",
      reason: "it grew over several cycles: an evolving fault, a power swing or a changing load",
    };
  }
  const named = isDownstream ? byAddedCurrent(onset, step, settled) : undefined;
  if (named) {
    // A cable's charging current leads too, but it is too small to raise the voltage.
    const rung = named.cause === "capacitor-switching" ? byRinging(onset, step, settled, context) : undefined;
    return rung?.cause === "line-energising" ? rung : named;
  }
  if (step.level >= LOWERED.byMotor || step.mainsShare < LEAST_MAINS_SHARE)
    return byRinging(onset, step, settled, context);
  if (!step.isBalanced || step.abruptEnd !== undefined) {
    return { cause: "unknown", reason: `${depth}, too little to tell a fault from a load` };
  }
  return step.isRecovering
    ? motorStart(`${depth} on every phase, and recovered gradually`)
    : {
        cause: "unknown",
        reason: `${depth} on every phase, and was not seen to recover: a motor, a load or a distant fault`,
      };
}
