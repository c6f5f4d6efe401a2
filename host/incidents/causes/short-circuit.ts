// A fault that draws fault current, here or elsewhere, and so lowers the line voltages.
import { trimmed } from "../../core/units.js";
import { collectiveSize, type PhasePhasors, sequencesOf, sizeOf } from "../../dsp/phasors.js";
import { percent, quantityText, rounded } from "../../text/wording.js";
import type { Fault } from "../incident.js";
import { faultDistanceKm } from "./distance.js";
import { type FaultedPhases, faultedPhases } from "./fault-type.js";
import type { Context, Finding, StageMark } from "./finding.js";
import { type Onset, phasorsDuring } from "./onset.js";
import { sideOf } from "./side.js";
import { type FaultSample, stagesFrom } from "./stages.js";
import type { Step } from "./step.js";
import { CYCLE, largestSize, type Waveforms } from "./waveforms.js";

export const DIP_LEVEL = 0.9;
/** No motor that can start, and no inrush, takes the voltage lower. */
export const DEEPEST_START = 0.65;
/** Half a cycle of fault current has 0.9 of its energy at the mains frequency and DC, and a quarter has about this. */
export const LEAST_MAINS_SHARE = 0.5;
/** A step has at least this share of its size at once. Less is a swing or a changing load. */
export const LEAST_SUDDENNESS = 0.5;
/** Protection clears a fault within this time, and no load is switched on for so short a time. */
const CLEARING_SECONDS = 1;
/** The slowest backup protection acts within this. A shallow, balanced dip that lasts longer may be an overload. */
const BACKUP_SECONDS = 5;
/** The least current, over the load's, and the highest level for a brief surge that is no dip to count as a fault. */
const SURGE = {
  // No load is connected to one or two phases of a transmission line.
  unbalancedTransmission: { ampsRatio: 0.2, level: 0.9995 },
  network: { ampsRatio: 0.8, level: 0.9995 },
  // Welders, pumps and compressors draw brief surges too.
  lowVoltage: { ampsRatio: 8, level: 0.97 },
  currentsAlone: { ampsRatio: 4, level: 1 },
};
/** No load on one or two phases of a network is so large that it does this, however long it lasts. */
const LASTING = { ampsRatio: 4, level: 0.98 };
/** On a network, a brief fall to this level with two abrupt edges is a distant fault. */
const DISTANT_FAULT_LEVEL = 0.95;
/** Fault current passes the meter if it is this many times the load's. */
const OVERCURRENT = 1.5;
/** With every current below this share of the load's, a load was dropped, and nothing was added. */
const DROPPED_SHARE = 0.9;
/** No breaker opens sooner, so a shorter fault went out by itself or blew a fuse. */
const FASTEST_BREAKER_CYCLES = 1.25;
/** The negative sequence over the positive, in a current that feeds an unbalanced fault. */
const FAULT_UNBALANCE = 0.4;

function sampleOf({ before, basis }: Onset, { frame, during, isInCurrents }: Step): FaultSample {
  const isOvercurrent = largestSize(during.amps) > OVERCURRENT * largestSize(before.amps);
  return { frame, isInCurrents, isOvercurrent: isOvercurrent && (basis !== "symmetry" || hasFaultUnbalance(during)) };
}

function hasFaultUnbalance({ amps }: PhasePhasors): boolean {
  if (amps.length < 3) return false;
  const { positive, negative } = sequencesOf(amps);
  return sizeOf(negative) > FAULT_UNBALANCE * sizeOf(positive) && largestSize(amps) > collectiveSize(amps) / 1.5;
}

function leastSurge({ volts, isLowVoltage, isTransmission }: Waveforms, isBalanced: boolean): typeof SURGE.network {
  if (volts.length === 0) return SURGE.currentsAlone;
  if (isLowVoltage) return SURGE.lowVoltage;
  return isTransmission && !isBalanced ? SURGE.unbalancedTransmission : SURGE.network;
}

/** Why the step is a fault, or undefined if something else could have made it. */
function reasonFor(onset: Onset, step: Step, marks: StageMark[]): string | undefined {
  const { waveforms, basis } = onset;
  const { level, ampsRatio, isBalanced, isInCurrents, abruptEnd } = step;
  const depth = `the voltage fell to ${percent(level)}`;
  if (basis === "symmetry") {
    // A blown fuse or a wrong connection lowers a voltage for good too, but draws no current.
    const feedsIt = level < DIP_LEVEL && sampleOf(onset, step).isOvercurrent;
    return feedsIt ? `${depth} of nominal, with the largest current in the lowest phase` : undefined;
  }
  const [{ start }, next] = marks;
  const tripsAt = next?.kind === "dead" || next?.kind === "pole-open" ? next.start : undefined;
  const end = tripsAt ?? abruptEnd;
  const ending = end === undefined ? "" : tripsAt === undefined ? ", and came back at once" : ", and a breaker opened";
  if (
    level < DIP_LEVEL &&
    (level < DEEPEST_START || !isBalanced || (end ?? Number.POSITIVE_INFINITY) - start <= BACKUP_SECONDS)
  )
    return `${depth}${ending}`;
  const isHeavy = isInCurrents && !isBalanced && ampsRatio >= LASTING.ampsRatio && level <= LASTING.level;
  if (isHeavy && !waveforms.isLowVoltage)
    return `${depth}, with ${rounded(ampsRatio, 2)} times the load's current in one or two phases`;
  if (end === undefined || end - start > CLEARING_SECONDS) return undefined;
  const onlyDropped = largestSize(step.during.amps) < DROPPED_SHARE * largestSize(onset.before.amps);
  const surge = leastSurge(waveforms, isBalanced);
  const leastRatio = Math.max(surge.ampsRatio, basis === "before" ? 0 : SURGE.currentsAlone.ampsRatio);
  // A one-cycle phasor holds only part of a pulse that is shorter.
  const cycles = Math.min(Math.max((end - start) * onset.hertz - 0.5, 0.5), 1);
  if (isInCurrents && ampsRatio / cycles >= leastRatio && level <= surge.level && !onlyDropped) {
    return `the current jumped by ${rounded(ampsRatio, 2)} times the load's, and stopped at once`;
  }
  return !waveforms.isLowVoltage && level < DISTANT_FAULT_LEVEL ? `${depth}${ending}` : undefined;
}

export function faultHeadline({ type, phases }: FaultedPhases, phaseCount: number): string {
  if (type === "ABC") return "A three-phase fault";
  if (type === null)
    return phaseCount < 3 || phases.length === 0 ? "A fault" : `A fault, seen mainly on phase ${"ABC"[phases[0]]},`;
  if (phases.length === 1) return `A fault from phase ${type[0]} to ground`;
  return `A fault between phases ${type[0]} and ${type[1]}${type.endsWith("G") ? " and ground" : ""}`;
}

function courseOf(marks: StageMark[], clearingCycles: number | null): Fault["course"] {
  const kinds = marks.map(({ kind }) => kind);
  if (kinds.at(-1) === "fault") return "sustained";
  if (kinds.includes("dead") || kinds.includes("pole-open")) return "cleared";
  if (kinds.lastIndexOf("fault") > 0) return "restriking";
  return clearingCycles !== null && clearingCycles < FASTEST_BREAKER_CYCLES ? "self-clearing" : "cleared";
}

/** Cycles a quarter apart that lie wholly inside the fault, clear of its first swing and of the first pole to open. */
function cyclesInside(onset: Onset, step: Step, endSeconds = Number.POSITIVE_INFINITY): PhasePhasors[] {
  const { waveforms } = onset;
  const lastSeconds = Math.min(endSeconds - 1 / onset.hertz, step.frame.seconds + CLEARING_SECONDS);
  const frames = waveforms.framesFrom(step.frame.point + CYCLE / 4).filter(({ seconds }) => seconds <= lastSeconds);
  return [step.during, ...frames.flatMap(({ point }) => phasorsDuring(onset, point) ?? [])];
}

/** Undefined unless the step is a fault. `certainty` is the caller's own reason to know that it is. */
export function findShortCircuit(onset: Onset, step: Step, context: Context, certainty?: string): Finding | undefined {
  const { waveforms, basis } = onset;
  if (!certainty && step.mainsShare < LEAST_MAINS_SHARE) return undefined;
  const sample = sampleOf(onset, step);
  const marks = stagesFrom(onset, "fault", sample);
  const isTripped = marks[1]?.kind === "dead" || marks[1]?.kind === "pole-open";
  if (!certainty && step.suddenness < LEAST_SUDDENNESS && !isTripped && !sample.isOvercurrent) return undefined;
  const reason = certainty ?? reasonFor(onset, step, marks);
  if (!reason) return undefined;
  // At a relay's rate, ringing can pass for a brief change of the fundamental, though not for a heavy current.
  const isBrief = marks[1]?.kind === "end" && (marks[1].start - marks[0].start) * onset.hertz < FASTEST_BREAKER_CYCLES;
  if (waveforms.blurPoints > 0 && isBrief && step.ampsRatio < LASTING.ampsRatio) return undefined;

  const faulted = faultedPhases(onset, step.during);
  const direction = sideOf(onset, { during: step.during, trusts: "phasors first", lastingPoints: CYCLE });
  const inside = cyclesInside(onset, step, marks[1]?.start);
  const clearingSeconds = marks[1] && (basis === "before" || certainty) ? marks[1].start - marks[0].start : null;
  const carriesIt = sample.isOvercurrent || direction.verdict === "downstream";
  const amps = carriesIt ? Math.max(...inside.map((cycle) => largestSize(cycle.amps))) : null;
  const notes = amps === null ? [] : [`${quantityText(amps, "A", 3)} flowed in the worst phase`];

  // The second cycle is read if the fault lasts: by then a capacitive voltage transformer has settled.
  const settled = inside[Math.min(2, inside.length - 1)];
  const { line } = context;
  const canLocate = direction.verdict === "downstream" && faulted.type !== null && settled.amps.length === 3;
  const isMeasurable =
    canLocate && settled.volts.length === 3 && (waveforms.hasZeroSequence || faulted.phases.length > 1);
  const distanceKm = line && isMeasurable ? faultDistanceKm(onset, settled, faulted.phases, line) : null;
  if (line && distanceKm === null) {
    notes.push(
      isMeasurable
        ? "no distance is given, as the fault seems to lie beyond the line, or the recording is in secondary values"
        : "no distance is given: that takes a downstream fault of a known type, with three voltages and currents",
    );
  }
  return {
    cause: "fault",
    headline: faultHeadline(faulted, Math.max(waveforms.volts.length, waveforms.amps.length)),
    reason:
      faulted.phases.length > 0
        ? `${reason}; the change was on ${faulted.phases.map((phase) => "ABC"[phase]).join(", ")}${faulted.type?.endsWith("G") ? " to ground" : ""}`
        : reason,
    direction,
    marks,
    phases: faulted.phases,
    isOvercurrent: sample.isOvercurrent,
    residualPu: waveforms.volts.length > 0 ? Math.min(...step.frame.volts.map(sizeOf)) : undefined,
    fault: {
      type: faulted.type,
      course: courseOf(marks, clearingSeconds && clearingSeconds * onset.hertz),
      amps: amps && trimmed(amps),
      clearingSeconds,
      distanceKm: distanceKm && Number(distanceKm.toPrecision(4)),
    },
    notes,
  };
}
