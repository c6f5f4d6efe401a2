// The supply goes or comes: a breaker opens with no fault, or closes onto a dead circuit.
import { type PhasePhasors, type Phasor, sizeOf, totalPower } from "../../dsp/phasors.js";
import { durationText, percent } from "../../text/wording.js";
import { type Direction, unknown } from "../verdict.js";
import type { Context, Finding } from "./finding.js";
import { hasInrushCurrent } from "./inrush.js";
import { DEAD_PU, levelsOf, type Onset, symmetricBasis } from "./onset.js";
import { findShortCircuit } from "./short-circuit.js";
import { withProbeDoubts } from "./side.js";
import { loadedPhases, OPEN_SHARE, stagesFrom } from "./stages.js";
import { type Step, stepOf } from "./step.js";
import { CYCLE, cycleMean, type Frame, largestSize, peakBetween, voltageSizes, type Waveforms } from "./waveforms.js";

/** The poles of a breaker have all opened this long after the first. */
const POLE_SCATTER_POINTS = CYCLE / 2;
/** A current that rose by more than this before it stopped was a fault's. */
const HIGHEST_PEAK_RATIO = 1.5;
/** A load's current falls with its voltage. One that falls to this share of that was cut off. */
const CUT_SHARE = 0.4;
/** Levels: below the first the voltage has collapsed, and below the second not even an arc's voltage is left. */
const COLLAPSE = { level: 0.05, nothing: 0.01 };
/** No breaker recloses sooner. */
const SHORTEST_DEAD_SECONDS = 0.25;
/** A fault's voltage steps to a level. One that keeps less than this from cycle to cycle, on all phases, is running down. */
const RUN_DOWN = { keptShare: 0.96, spread: 0.25 };
/** On a transmission line, no load makes one phase's current this many times the next. */
const ONE_PHASE_HIGH = 1.4;
/** The other phases induce up to this much in an open one. */
const OPEN_POLE_PU = 0.35;
const ARRIVAL_CYCLES = 2;
const HEALTHY_LEVEL = 0.9;
/** Closing onto a fault leaves a phase below `pu`, with `ampsRatio` times the current of the dead line's noise in it. */
const ONTO_FAULT = { pu: 0.7, ampsRatio: 10 };
/** What is steady keeps this share over its first cycles. */
const KEPT_SHARE = 0.8;

export const SWITCHED_ON = "The supply was switched on";

/** A breaker that cuts off the source is on the side that the power came from. */
function powerSide(onset: Onset, flow: PhasePhasors, end: "source" | "load"): Direction {
  if (flow.amps.length === 0 || flow.volts.length < flow.amps.length) return unknown("it takes currents to tell");
  const power = totalPower(flow);
  if (!(Math.abs(power.real) > 0.1 * sizeOf(power)))
    return unknown("too little power flowed to tell where it came from");
  const verdict = power.real > 0 === (end === "source") ? "upstream" : "downstream";
  const evidence = `the power flowed ${power.real > 0 ? "downstream" : "upstream"}, and the meter was on the ${end === "source" ? "load's" : "source's"} side of the switch`;
  return withProbeDoubts(onset, { verdict, evidence });
}

function isOnePhaseHigh(amps: Phasor[]): boolean {
  const [largest, second] = amps.map(sizeOf).sort((a, b) => b - a);
  return amps.length === 3 && largest > ONE_PHASE_HIGH * second;
}

/** Whether a phase has neither voltage nor current while another carries load. */
export function hasOpenPole({ volts, amps }: PhasePhasors): boolean {
  const isOpen = (phasor: Phasor, phase: number): boolean =>
    sizeOf(phasor) < OPEN_SHARE * largestSize(amps) && sizeOf(volts[phase]) < OPEN_POLE_PU;
  return volts.length === 3 && amps.length === 3 && amps.some(isOpen);
}

function isRunningDown(onset: Onset, opened: Frame, next: Frame): boolean {
  const [first, second] = [opened, next].map((frame) => levelsOf(onset, frame));
  const decays = second.every((level, index) => level < RUN_DOWN.keptShare * first[index]);
  const reachesDead = onset.waveforms.framesFrom(next.point).some(({ volts }) => largestSize(volts) < DEAD_PU);
  return decays && reachesDead && Math.max(...first) - Math.min(...first) < RUN_DOWN.spread;
}

/** Every voltage fell to almost nothing at once, as it does for a close fault and for an open breaker alike. */
function explainCollapse(onset: Onset, step: Step, opened: Frame, context: Context, base: Finding): Finding {
  const { waveforms, before } = onset;
  const level = Math.max(...levelsOf(onset, opened));
  const depth = `the voltage fell to ${percent(level)} on every phase`;
  const seconds = (step.abruptEnd ?? Number.POSITIVE_INFINITY) - base.marks[0].start;
  if (seconds >= SHORTEST_DEAD_SECONDS) return { ...base, reason: `${depth}, with no fault before it` };
  // A short circuit lets the load's inductance carry its current on as DC. A breaker stops it at a zero.
  const carriedAmps = Math.max(0, ...waveforms.amps.map((values) => Math.abs(cycleMean(values, opened.point))));
  const isShorted = level >= COLLAPSE.nothing || carriedAmps > OPEN_SHARE * largestSize(before.amps);
  const certainty = `${depth} for ${durationText(seconds)}, too short a time for a breaker to reclose`;
  return (
    (isShorted ? findShortCircuit(onset, step, context, certainty) : undefined) ?? {
      ...base,
      cause: "unknown",
      reason: `${depth}: a close fault, or a transfer between supplies`,
    }
  );
}

/** A fault through a high resistance, such as a tree's, can grow too slowly to be noticed before it is tripped. */
function findGrownFault({ waveforms, before, reference }: Onset, opened: Frame, context: Context): Finding | undefined {
  const last = waveforms.frameAt(reference ?? -1);
  const wasTripped = opened.amps.some((phasor, phase) => sizeOf(phasor) < OPEN_SHARE * sizeOf(before.amps[phase]));
  if (!last || !wasTripped || !waveforms.isTransmission || !isOnePhaseHigh(before.amps)) return undefined;
  const grown = symmetricBasis(waveforms, waveforms.framesFrom(0)[0].point, last);
  const step = stepOf(grown, []);
  const certainty = "one phase carried far more current than the others when the breaker opened";
  const found = step && findShortCircuit(grown, step, context, certainty);
  return found?.fault && { ...found, fault: { ...found.fault, clearingSeconds: null } };
}

/** Undefined unless the current or the voltage went with no fault before it. */
export function findSupplyLoss(onset: Onset, step: Step, context: Context): Finding | undefined {
  const { waveforms, start, before, reference } = onset;
  const opened = waveforms.frameAt(start + POLE_SCATTER_POINTS + waveforms.blurPoints);
  if (reference === undefined || !opened) return undefined;
  const next = waveforms.frameAt(opened.point + CYCLE) ?? opened;
  const loaded = loadedPhases(onset);
  const peakBefore = peakBetween(waveforms.amps, reference, reference + CYCLE);
  if (loaded.length > 0 && peakBetween(waveforms.amps, start, opened.point + CYCLE) > HIGHEST_PEAK_RATIO * peakBefore) {
    return undefined;
  }
  const grown = findGrownFault(onset, next, context);
  if (grown) return grown;
  const levels = levelsOf(onset, opened);
  const isCutIn = (frame: Frame, phase: number): boolean =>
    sizeOf(frame.amps[phase]) / sizeOf(before.amps[phase]) < Math.min(OPEN_SHARE, CUT_SHARE * (levels[phase] ?? 1));
  const cut = loaded.filter((phase) => isCutIn(opened, phase) && isCutIn(next, phase));
  // A pole may be a cycle behind the others.
  const isAllCut = cut.length > 0 && loaded.every((phase) => isCutIn(next, phase));
  const staysLive = levelsOf(onset, next).every((level) => level > HEALTHY_LEVEL);
  const finding = (headline: string, reason: string, opening: "dead" | "pole-open" = "dead"): Finding => ({
    cause: "de-energisation",
    headline,
    reason,
    direction: powerSide(onset, before, staysLive ? "load" : "source"),
    marks: stagesFrom(onset, opening),
  });
  const lost = "The supply was switched off";

  if (levels.length > 0 && Math.max(...levels) < COLLAPSE.level) {
    const collapse = explainCollapse(onset, step, opened, context, finding(lost, ""));
    return collapse.cause === "unknown" ? { ...collapse, headline: "The supply was lost" } : collapse;
  }
  // At low voltage, a current that stops while the voltage stays is only an appliance.
  if (staysLive && (waveforms.isLowVoltage || levels.length === 0)) return undefined;
  if (isAllCut)
    return finding(
      staysLive ? "A circuit was switched off" : lost,
      "the load current stopped, with no fault before it",
    );
  if (levels.length > 0 && isRunningDown(onset, opened, next)) {
    if (loaded.length === 0) return finding(lost, "the voltage ran down, with no fault before it");
    const reason =
      "current went on flowing while the voltage ran down, so a distant breaker opened, perhaps for a fault that is out of sight";
    return { ...finding("The supply was lost", reason), cause: "unknown" };
  }
  if (cut.length === 0 || loaded.length < 3) return undefined;
  const names = cut.map((phase) => "ABC"[phase]).join(" and ");
  return finding(`Phase ${names} was opened`, `the current in ${names} stopped, with no fault before it`, "pole-open");
}

/** A dead line's noise can be taken for the onset, so it is moved on to where the voltage comes, if that is soon. */
function voltageArrival({ waveforms, start, before }: Onset): number {
  const open = waveforms.volts.filter((_, phase) => sizeOf(before.volts[phase]) < OPEN_POLE_PU);
  for (let point = start + CYCLE / 4; point < start + ARRIVAL_CYCLES * CYCLE; point++) {
    const hasCome = open.some((values) => Math.abs(values[point] - values[point - CYCLE]) > ONTO_FAULT.pu);
    if (hasCome) return point < start + POLE_SCATTER_POINTS ? start : point;
  }
  return start;
}

/** The current fell while the voltages held, as inrush does. A fault's current falls only when a breaker opens. */
function diesAway(closed: Frame, settled: Frame): boolean {
  const voltsHeld = largestSize(settled.volts) > KEPT_SHARE * largestSize(closed.volts);
  const [first, later] = [closed, settled].map(({ amps }) => largestSize(amps));
  return voltsHeld && later < KEPT_SHARE * first && later > OPEN_SHARE * first;
}

/** Why transformers may have been energised unseen, if they may. */
function inrushDoubt({ amps, blurPoints }: Waveforms, closed: Frame, settled: Frame): string | undefined {
  if (amps.length === 0) return "it takes currents to tell a line from a transformer";
  return blurPoints > 0 && diesAway(closed, settled)
    ? "its falling current may be inrush, which this sample rate cannot show"
    : undefined;
}

/** For an onset with no voltage before it, on one phase or all. Undefined unless the voltage came, or a fault's current did. */
export function findEnergising(onset: Onset, context: Context): Finding | undefined {
  const { waveforms, before } = onset;
  const start = voltageArrival(onset);
  const closed = waveforms.frameAt(start + POLE_SCATTER_POINTS + waveforms.blurPoints);
  if (!closed) return undefined;
  const settled = waveforms.frameAt(closed.point + 2 * CYCLE) ?? closed;
  const sizes = closed.volts.map(sizeOf);
  const lowest = sizes.indexOf(Math.min(...sizes));
  const hasInrush = hasInrushCurrent(waveforms, start);
  const amps = closed.amps[lowest] ? sizeOf(closed.amps[lowest]) : 0;
  const idleAmps = largestSize(before.amps.filter((_, phase) => sizeOf(before.volts[phase]) < OPEN_POLE_PU));
  const feedsLowest = amps > Math.max(ONTO_FAULT.ampsRatio * idleAmps, largestSize(closed.amps) / 2);
  const staysLow = sizeOf((waveforms.frameAt(start + CYCLE) ?? closed).volts[lowest]) < ONTO_FAULT.pu;
  if (sizes[lowest] < ONTO_FAULT.pu && staysLow && feedsLowest && !hasInrush && !diesAway(closed, settled)) {
    const healthy = { ...symmetricBasis(waveforms, start, closed), basis: "after" as const };
    const ontoFault = { ...healthy, before: { volts: healthy.before.volts, amps: before.amps } };
    const step = stepOf(ontoFault, context.history);
    const certainty = `the circuit was closed, and the voltage reached only ${percent(sizes[lowest])} in the phase with the current`;
    const found = step && findShortCircuit(ontoFault, step, context, certainty);
    // A voltage that then comes up with no less current was only late: the start was taken from noise.
    const isLate = waveforms
      .framesFrom(start)
      .some((frame) => frame.volts.every((each) => sizeOf(each) > ONTO_FAULT.pu) && largestSize(frame.amps) >= amps);
    if (found && !isLate) return found;
  }
  // The last three are the line voltages, which a displaced neutral leaves alone.
  if (Math.min(...voltageSizes(settled.volts).slice(-3)) < ONTO_FAULT.pu) return undefined;
  const doubt = inrushDoubt(waveforms, closed, settled);
  return {
    cause: hasInrush ? "transformer-energising" : doubt ? "unknown" : "line-energising",
    headline: SWITCHED_ON,
    reason: `the voltage came from nothing${hasInrush ? ", with pulses of inrush current" : doubt ? `, but ${doubt}` : ""}`,
    direction: powerSide(onset, waveforms.framesFrom(start).at(-1) ?? settled, "source"),
    marks: [{ kind: hasInrush ? "inrush" : "reclose", start: waveforms.secondsAt(start) }],
  };
}
