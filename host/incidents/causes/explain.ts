// The one set of cause rules, in the order in which they are tried. docs/incidents.md describes them.
import { changesOf, collectiveSize, type PhasePhasors, sizeOf } from "../../dsp/phasors.js";
import { percent } from "../../text/wording.js";
import { unknown } from "../verdict.js";
import { findEarthFault, hasStandingNeutral } from "./earth-fault.js";
import type { Context, Finding } from "./finding.js";
import { DEAD_PU, findStart, type Onset, onsetAt, phasorsDuring, prominenceOf, supplyLevel } from "./onset.js";
import { DEEPEST_START, DIP_LEVEL, findShortCircuit, LEAST_MAINS_SHARE } from "./short-circuit.js";
import { sideOf } from "./side.js";
import { stagesFrom } from "./stages.js";
import { type Step, stepOf } from "./step.js";
import { findEnergising, findSupplyLoss, hasOpenPole, SWITCHED_ON } from "./supply.js";
import { findInrush, type Named, nameSwitching } from "./switching.js";
import { CYCLE, largestSize, type Waveforms } from "./waveforms.js";

/** In pu: a voltage below this before the onset was already in a dip. */
const HEALTHY_BEFORE = 0.8;
/** A change must be this many times those from cycle to cycle before it. */
const LEAST_PROMINENCE = 3;
/** Beyond this change of the current, over the load's, a fault is read as a short circuit whatever the neutral does. */
const EARTH_FAULT_AMPS_RATIO = 2;
/** Later changes of an occurrence that are examined for a fault, and how far apart they must be. */
const LATER_ONSETS = { most: 6, apartPoints: 1.25 * CYCLE };

/** When a detector noticed a change, and by how many cycles it can be late. */
export interface Notice {
  seconds: number;
  lateCycles: number;
}

export function unexplained(reason: string, start: number): Finding {
  return { cause: "unknown", reason, direction: unknown(reason), marks: [{ kind: "other", start }] };
}

/** Whether a change of the currents is still there a cycle later. At a relay's rate, ringing can mimic one that is not. */
function holds(onset: Onset, during: PhasePhasors): boolean {
  const next = phasorsDuring(onset, onset.start + 2 * CYCLE) ?? during;
  const [change, drift] = [onset.before, next].map(({ amps }) => collectiveSize(changesOf(during.amps, amps)));
  return drift < change / 2;
}

function explainSwitching(onset: Onset, step: Step, context: Context, inrush: Named | undefined): Finding {
  const isAtMains = step.mainsShare >= LEAST_MAINS_SHARE;
  const isCoarse = !onset.waveforms.showsTransients;
  const lasting = isCoarse && step.abruptEnd === undefined ? phasorsDuring(onset, onset.start + CYCLE) : undefined;
  const during = lasting ?? (isAtMains ? step.during : undefined);
  const direction = sideOf(onset, {
    during: during && (onset.waveforms.blurPoints === 0 || holds(onset, during)) ? during : undefined,
    lastingPoints: isAtMains ? CYCLE : context.lastingPoints,
    trusts: isCoarse ? "phasors only" : "both",
  });
  const fitting = inrush?.isDrawn && direction.verdict === "upstream" ? undefined : inrush;
  const {
    stage = "other",
    isDrawn,
    ...named
  } = fitting ?? nameSwitching(onset, step, context, direction.verdict === "downstream");
  // An appliance that is switched off again leaves no dead line.
  const [first, ...later] = stagesFrom(onset, "live");
  const isLoad = named.cause === "load-change" || (onset.waveforms.isLowVoltage && step.isInCurrents);
  const residualPu = step.level < DIP_LEVEL ? Math.min(...step.frame.volts.map(sizeOf)) : undefined;
  return { ...named, direction, residualPu, marks: [{ kind: stage, start: first.start }, ...(isLoad ? [] : later)] };
}

/** Without a cycle before the onset, its first quarter of a cycle tells. */
function wasDead({ waveforms: { volts }, start, before, basis }: Onset): boolean {
  if (volts.length === 0) return false;
  if (basis === "before") return largestSize(before.volts) < DEAD_PU;
  return volts.every(
    (values) => Math.hypot(...values.subarray(start, start + CYCLE / 4)) < DEAD_PU * Math.sqrt(CYCLE / 4),
  );
}

/** Whether the circuit, or one pole of it, was open at the onset. `first` is the first cycle after it. */
function openStageOf(onset: Onset, first: PhasePhasors): "dead" | "pole-open" | undefined {
  if (wasDead(onset)) return "dead";
  return !onset.waveforms.isLowVoltage && hasOpenPole(onset.basis === "before" ? onset.before : first)
    ? "pole-open"
    : undefined;
}

function explainOnset(onset: Onset, context: Context): Finding {
  const { waveforms, before, basis } = onset;
  const start = waveforms.secondsAt(onset.start);
  const step = stepOf(onset, context.history);
  const withSide = (reason: string): Finding => ({
    ...unexplained(reason, start),
    direction: sideOf(onset, {
      lastingPoints: context.lastingPoints,
      trusts: waveforms.showsTransients ? "both" : "phasors only",
    }),
  });
  if (!step) return withSide("no whole cycle after it was captured");
  const open = openStageOf(onset, step.frame);
  if (open) {
    const dead: Finding = {
      ...unexplained(`there was no voltage${open === "dead" ? "" : " or current in a phase"} to begin with`, start),
      marks: basis === "after" ? stagesFrom(onset, open) : [{ kind: open, start }],
    };
    return (basis === "before" ? findEnergising(onset, context) : undefined) ?? dead;
  }
  const isHealthy = supplyLevel(before) >= HEALTHY_BEFORE;
  const prominence = prominenceOf(onset);
  const isClear = isHealthy && prominence >= LEAST_PROMINENCE;
  const loss = isClear ? findSupplyLoss(onset, step, context) : undefined;
  if (loss) return loss;
  // An arcing earth fault leaves no quiet cycle to stand out from, and is ruled in or out before anything else.
  const drawsCurrent = step.ampsRatio > EARTH_FAULT_AMPS_RATIO && step.mainsShare >= LEAST_MAINS_SHARE;
  const inrush = isClear ? findInrush(onset, step) : undefined;
  // While an earth fault stands, each strike lowers a phase voltage a little, and is no short circuit.
  const isStrike = hasStandingNeutral(before) && !drawsCurrent && step.level >= DEEPEST_START;
  const shortCircuit = isClear && !inrush && !isStrike ? findShortCircuit(onset, step, context) : undefined;
  const fault = drawsCurrent && shortCircuit ? shortCircuit : (findEarthFault(onset) ?? shortCircuit);
  if (fault) return fault;
  if (basis !== "before") return { ...unexplained("no whole cycle before it was captured", start), hasNoOnset: true };
  if (!isHealthy) return unexplained(`the voltage was already down to ${percent(supplyLevel(before))}`, start);
  if (!isClear) {
    const reason = `it is only ${prominence.toFixed(1)} times the changes from cycle to cycle before it: a restless load, or a change over several cycles`;
    return { ...unexplained(reason, start), isRestless: true };
  }
  return explainSwitching(onset, step, context, inrush);
}

/** A fault outranks whatever came before it, a short circuit an earth fault, and the supply's return a dead start. */
function outranks(later: Finding, first: Finding): boolean {
  // Each strike of an earth fault lowers a phase voltage too.
  if (first.isEarthFault) return later.isOvercurrent === true;
  if (first.cause === "fault") return first.fault?.amps === null && Boolean(later.fault?.amps);
  const beganDead = first.cause === "unknown" && !first.headline && ["dead", "pole-open"].includes(first.marks[0].kind);
  return later.cause === "fault" || (beganDead && later.headline !== undefined);
}

/** A circuit that began dead did not stay so if a voltage came, even where no rule can say how. */
function withReturn(finding: Finding, opening: Onset): Finding {
  const { headline, marks } = finding;
  if (headline || marks.length > 1 || marks[0].kind !== "dead") return finding;
  const hasCome = opening.waveforms.framesFrom(opening.start).some(({ volts }) => largestSize(volts) >= HEALTHY_BEFORE);
  if (!hasCome) return finding;
  const stages = stagesFrom(opening, "dead");
  return { ...finding, headline: stages.at(-1)?.kind === "dead" ? undefined : SWITCHED_ON, marks: stages };
}

/** `notices` are in order of time, and not empty. The first onset names the occurrence unless a later one outranks it. */
export function explain(waveforms: Waveforms, notices: readonly Notice[], context: Context): Finding {
  const starts: number[] = [];
  for (const { seconds, lateCycles } of notices) {
    if (starts.length > LATER_ONSETS.most) break;
    const start = findStart(waveforms, seconds, lateCycles);
    const last = starts.at(-1);
    const isFirstWithCycleBefore = last !== undefined && !waveforms.has(last - CYCLE) && waveforms.has(start - CYCLE);
    if (last === undefined || isFirstWithCycleBefore || start >= last + LATER_ONSETS.apartPoints) starts.push(start);
  }
  const opening = onsetAt(waveforms, starts[0]);
  const first = opening
    ? explainOnset(opening, context)
    : { ...unexplained("no waveform of its start was captured", notices[0].seconds), hasNoOnset: true };
  for (const start of first.fault?.amps ? [] : starts.slice(1)) {
    const onset = onsetAt(waveforms, start);
    // A line that rings down after it was opened is no longer the network, so only its next energising counts.
    const stage = first.marks.findLast((mark) => mark.start <= waveforms.secondsAt(start))?.kind;
    const counts =
      onset?.basis === "before" &&
      ((stage !== "dead" && stage !== "pole-open") || openStageOf(onset, onset.before) !== undefined);
    const later = counts ? explainOnset(onset, { ...context, ringing: null }) : undefined;
    if (!later || !outranks(later, first)) continue;
    const earlierMarks = first.marks.filter(
      (mark, index) => index === 0 || mark.start < waveforms.secondsAt(start - CYCLE),
    );
    return { ...later, marks: [...earlierMarks, ...later.marks] };
  }
  return opening ? withReturn(first, opening) : first;
}
