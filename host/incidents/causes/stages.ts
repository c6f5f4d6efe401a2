// Cuts what follows an onset into stages, from the currents where there are any.

import { collectiveSize, sizeOf } from "../../dsp/phasors.js";
import { changeEnd, changeStart, halfHeight } from "./edges.js";
import type { StageMark } from "./finding.js";
import { hasInrushCurrent } from "./inrush.js";
import { DEAD_PU, lowestLevel, type Onset } from "./onset.js";
import { addedCurrents } from "./step.js";
import { CYCLE, FRAMES_PER_CYCLE, type Frame, largestSize } from "./waveforms.js";

/** A pole is open while its current is below this share of the load's. */
export const OPEN_SHARE = 0.1;
/** Fault current leaves a tail in the current transformers, of up to this share of itself. */
const TAIL_SHARE = 0.01;
/** A load current counts if it is this many times its own change from cycle to cycle. */
const STEADY_LOAD = 5;
/** A fault goes on while this share of its overcurrent, or of its depth, is left. */
const FAULT_SHARE = { amps: 0.3, depth: 0.5 };
/** With no load current to go by, a phase below this voltage that carries no fault current is open. */
const OPEN_PU = 0.5;
/** A dead line keeps less than this share of the voltage that the fault left. */
const DEAD_SHARE = 0.5;
/** Once a breaker has opened, the voltage falls below this share of the fault's within a cycle. */
const RUN_DOWN_SHARE = 0.8;
/** A fault's voltage changes by less than this share in a cycle. */
const HELD_WITHIN = 0.03;
/** A state that is shorter than a phasor's window is only the passage between two others. */
const SHORTEST_FRAMES = 6;
/** After a fault, a voltage that stays this far down or a current this far up for two cycles is recovering. */
const RECOVERY = { level: 0.95, overLoad: 1.3, cycles: 2 };

type State = "fault" | "pole-open" | "dead" | "live";

/** A cycle inside the fault, and whether the fault's current passes the meter. */
export interface FaultSample {
  frame: Frame;
  isOvercurrent: boolean;
  /** It shows in the currents far more than in the voltages, if only as a turn of their angles. */
  isInCurrents: boolean;
}

interface Run {
  state: State;
  frames: Frame[];
}

/** The phases that carried a steady load before the onset. */
export function loadedPhases({ before, noise }: Onset): number[] {
  const least = Math.max(STEADY_LOAD * noise.amps, OPEN_SHARE * largestSize(before.amps));
  return [...before.amps.keys()].filter((phase) => sizeOf(before.amps[phase]) > least);
}

function stateReader(onset: Onset, fault: FaultSample | undefined): (frame: Frame) => State {
  const loadAmps = largestSize(onset.before.amps);
  const faultAmps = fault ? largestSize(fault.frame.amps) : 0;
  const phaseCount = Math.max(onset.before.volts.length, onset.before.amps.length);
  const loaded = loadedPhases(onset).filter((phase) => sizeOf(onset.before.amps[phase]) > 0.5 * TAIL_SHARE * faultAmps);
  const isOff = (frame: Frame, phase: number): boolean => {
    const load = sizeOf(onset.before.amps[phase]);
    return sizeOf(frame.amps[phase]) < Math.max(OPEN_SHARE * load, Math.min(TAIL_SHARE * faultAmps, load / 2));
  };
  // An upstream fault can itself take the current from a phase.
  const telling = loaded.filter((phase) => !fault || fault.isOvercurrent || !isOff(fault.frame, phase));
  const faultDepth = fault ? 1 - lowestLevel(onset, fault.frame) : 0;
  const deadPu =
    fault && !fault.isOvercurrent ? Math.min(DEAD_PU, DEAD_SHARE * largestSize(fault.frame.volts)) : DEAD_PU;
  const addedAmps = (frame: Frame): number => largestSize(addedCurrents(onset, frame));
  return (frame) => {
    if (fault?.isOvercurrent && largestSize(frame.amps) > loadAmps + FAULT_SHARE.amps * (faultAmps - loadAmps)) {
      return "fault";
    }
    if (frame.volts.length > 0 && largestSize(frame.volts) < deadPu) return "dead";
    const off = telling.filter((phase) => isOff(frame, phase)).length;
    if (off > 0) return off === telling.length && loaded.every((phase) => isOff(frame, phase)) ? "dead" : "pole-open";
    if (fault?.isOvercurrent) {
      const low = frame.volts.filter((phasor) => sizeOf(phasor) < OPEN_PU).length;
      return loaded.length > 0 || low === 0 ? "live" : low === phaseCount ? "dead" : "pole-open";
    }
    if (fault?.isInCurrents) return addedAmps(frame) > FAULT_SHARE.depth * addedAmps(fault.frame) ? "fault" : "live";
    return fault && 1 - lowestLevel(onset, frame) > FAULT_SHARE.depth * faultDepth ? "fault" : "live";
  };
}

/** Runs of one state, the first of them `opening`. Brief ones are dropped, unless the waveforms end in them. */
function runsOf(frames: Frame[], stateOf: (frame: Frame) => State, opening: State): Run[] {
  const raw: Run[] = [];
  for (const frame of frames) {
    const state = stateOf(frame);
    if (raw.at(-1)?.state !== state) raw.push({ state, frames: [] });
    raw[raw.length - 1].frames.push(frame);
  }
  const runs: Run[] = [{ state: opening, frames: [] }];
  // A circuit that was opened may take many cycles to run down, and was not closed again meanwhile.
  const opened = opening === "dead" ? raw.findIndex(({ state }) => state === "dead") : 0;
  for (const run of opened < 0 ? [] : raw.slice(opened)) {
    const last = runs[runs.length - 1];
    if (run.state === last.state) last.frames.push(...run.frames);
    else if (run.frames.length >= SHORTEST_FRAMES || (run === raw.at(-1) && run.state !== "pole-open")) runs.push(run);
  }
  return runs;
}

/** The last level at which the largest voltage held for a cycle. A fault that spreads to more phases steps down to it. */
function lastHeldVolts(frames: Frame[], first: Frame): number {
  const sizes = frames.map(({ volts }) => largestSize(volts));
  const holds = (size: number, at: number): boolean => Math.abs(sizes[at + FRAMES_PER_CYCLE] / size - 1) < HELD_WITHIN;
  return Math.min(sizes.findLast(holds) ?? Number.POSITIVE_INFINITY, largestSize(first.volts));
}

/** The point at which one run gives way to the next. */
function boundary(onset: Onset, earlier: Run, later: Run, fault: FaultSample | undefined): number {
  const { volts, amps, blurPoints } = onset.waveforms;
  const timed = (channels: Float32Array[], first: number, end: number, way: 1 | -1): number | undefined => {
    const foot = (way > 0 ? changeStart : changeEnd)(channels, first, end);
    return foot !== undefined && blurPoints > 0 ? halfHeight(channels, foot, way) : foot;
  };
  const entered = later.frames[0].point;
  let left = earlier.frames.at(-1)?.point ?? onset.start - CYCLE / 2;
  const isOpening = later.state === "dead" || later.state === "pole-open";
  const byAmps = fault?.isOvercurrent || fault?.isInCurrents || (isOpening && loadedPhases(onset).length > 0);
  if (earlier.state === "fault" && fault && isOpening && !byAmps) {
    // The voltage may take many cycles to run down, so go back to where it began to.
    const level = RUN_DOWN_SHARE * lastHeldVolts(earlier.frames, fault.frame);
    left = earlier.frames.findLast((frame) => largestSize(frame.volts) >= level)?.point ?? left;
    return timed(volts, Math.max(left - CYCLE / 2, onset.start + CYCLE), left + CYCLE, 1) ?? left + CYCLE / 2;
  }
  const [first, end] = [Math.max(left - CYCLE / 4, onset.start), entered + CYCLE];
  const found =
    earlier.state === "fault" || isOpening
      ? timed(byAmps ? amps : volts, first, end + blurPoints, -1)
      : (timed(amps, first - blurPoints, end, 1) ?? timed(volts, first - blurPoints, end, 1));
  return found ?? entered + CYCLE / 2;
}

/** Where the frames are back to normal for good, if that takes long enough to be a stage of its own. */
function recoveredAt(onset: Onset, frames: Frame[], from: number): number | undefined {
  const load = collectiveSize(onset.before.amps);
  const isRecovering = (frame: Frame): boolean =>
    lowestLevel(onset, frame) < RECOVERY.level ||
    collectiveSize(frame.amps) > RECOVERY.overLoad * load + onset.noise.amps;
  const last = frames.findLast(isRecovering);
  return last && last.point > from + RECOVERY.cycles * CYCLE ? last.point + CYCLE / 2 : undefined;
}

/** The stages from the onset on. `opening` is the first, and `fault` a cycle inside it if it is a short circuit. */
export function stagesFrom(onset: Onset, opening: State, fault?: FaultSample): StageMark[] {
  const { waveforms, start } = onset;
  const runs = runsOf(waveforms.framesFrom(fault?.frame.point ?? start), stateReader(onset, fault), opening);
  const marks: StageMark[] = [];
  const mark = (kind: StageMark["kind"], point: number): number =>
    marks.push({ kind, start: waveforms.secondsAt(point) });
  mark(opening === "live" ? "other" : opening, start);
  for (const [index, run] of runs.entries()) {
    if (index === 0) continue;
    const earlier = runs[index - 1];
    const point = boundary(onset, earlier, run, fault);
    const wasOpen = earlier.state === "dead" || earlier.state === "pole-open";
    if (wasOpen && (run.state === "live" || run.state === "fault")) {
      mark("reclose", point);
      // Without fault current, a low voltage may only mean that the far end is still open.
      const tripsAgain = runs[index + 1] !== undefined && runs[index + 1].state !== "live";
      if (!tripsAgain && hasInrushCurrent(waveforms, point)) mark("inrush", point + CYCLE / 2);
      else if (run.state === "fault" && (fault?.isOvercurrent || tripsAgain)) mark("fault", point);
    } else if (run.state !== "live") mark(run.state, point);
    else if (marks.at(-1)?.kind === "fault") {
      const recovered = recoveredAt(onset, run.frames, point);
      if (recovered !== undefined) mark("recovery", point);
      mark("end", recovered ?? point);
    }
  }
  return marks;
}
