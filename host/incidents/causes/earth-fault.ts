// An earth fault in an isolated or coil-earthed network. It draws little current, and moves the neutral while the line
// voltages stay as they were.
import {
  complexPower,
  degreesOf,
  lineToLine,
  minus,
  type PhasePhasors,
  type Phasor,
  polar,
  sequencesOf,
  sizeOf,
} from "../../dsp/phasors.js";
import { mean, median } from "../../dsp/statistics.js";
import { percent, plural, significant } from "../../text/wording.js";
import type { Fault } from "../incident.js";
import { sideOfEarthFault } from "./earth-fault-side.js";
import { changeStart } from "./edges.js";
import { groundFaultOn } from "./fault-type.js";
import type { Finding, StageMark } from "./finding.js";
import { type Onset, onsetAt, supplyLevel } from "./onset.js";
import { stagesFrom } from "./stages.js";
import { CYCLE, changeAt, cycleMean, type Frame, largestSize, peakBetween, type Waveforms } from "./waveforms.js";
import { meanOfPhases, withZeroSequence, type ZeroSequence, zeroSequenceOf } from "./zero-sequence.js";

/** In pu: the least movement of the neutral. Single-phase loads move it less. */
const LEAST_SHIFT = 0.06;
/** A shift below `certainShift` must also be `margin` times the neutral's wandering in the cycle before. */
const WANDER = { margin: 5, certainShift: 0.15 };
/** In pu: the least displacement if the start was not seen. Unequal sensors and capacitances give up to 0.2. */
const LEAST_STANDING_SHIFT = 0.25;
/** The line voltages may change by this share of the shift, as they seem to with unequal sensors. Solid earthing gives more. */
const LINE_SHARE = 0.35;
/** A common-mode surge is over within this, while a displaced neutral lingers. */
const LINGER_POINTS = CYCLE / 4;
const SEARCHED_CYCLES = 25;
/** The fault's resistance makes the neutral lag the faulted phase by 0 to 90°; a coil can turn that the other way. */
const TYPICAL_LAG_DEGREES = 20;
/** Between the cosines of two phases' angles from that lag. With less, the neutral is within 10° of midway. */
const LEAST_LAG_LEAD = 0.3;
/** With more lag than this, the lowest phase need not be the faulted one. */
const SQUARELY_DEGREES = 35;
/** A strike is a kink within `points`, and `margin` times the usual. It has `leastPu`, or a share of a current. */
const STRIKE = {
  points: 8,
  leastPu: 0.02,
  loadShare: 0.3,
  residualShare: 0.5,
  margin: 8,
  apartPoints: CYCLE / 3,
  stepPoints: CYCLE / 8,
  /** An arc strikes within 50° of its phase's crest, where that phase leads the next by this much. */
  leadPu: 0.4,
};
/** The fault burns while the neutral keeps this share of its shift. Afterwards the shift dies away. */
const BURNING_SHARE = 0.85;
/** It went out about when the shift last had this share of its largest. */
const UNDECAYED_SHARE = 0.96;
/** No relay acts sooner on an earth fault. */
const FASTEST_PROTECTION_SECONDS = 0.1;

interface Shift {
  frame: Frame;
  /** The change of the zero sequence's fundamental, and of its DC: an isolated neutral keeps its charge. */
  phasor: Phasor;
  offset: number;
  size: number;
}

/** The points at which a channel departs sharply from DC and any sinusoid of the mains frequency. */
function kinksOf(values: Float32Array, first: number, least: number, resolution: number): number[] {
  const reach = Math.max(STRIKE.points, Math.ceil(resolution));
  const gain = 2 * Math.cos((2 * Math.PI * reach) / CYCLE);
  const bend = (point: number): number => values[point - reach] + values[point + reach] - gain * values[point];
  const sizes = values.map((_, point) => Math.abs(bend(point) - bend(point - reach)));
  const threshold = Math.max(least, STRIKE.margin * median(sizes.filter((size) => size >= 0)));
  return [...sizes.keys()].filter((point) => point >= first && sizes[point] > threshold);
}

/** What the neutral's own channels read while the fault lasted. */
function measuredNotes(waveforms: Waveforms, { source }: ZeroSequence, first: number, end: number): string[] {
  const { neutralAmps, neutralVolts, nominalVolts } = waveforms;
  const amps = neutralAmps && peakBetween([neutralAmps], first, end);
  const volts = source !== "phases" && neutralVolts && nominalVolts * peakBetween([neutralVolts], first, end);
  return [
    ...(volts ? [`the measured neutral voltage peaked at ${significant(volts, 3)} V`] : []),
    ...(amps ? [`the measured residual current peaked at ${significant(amps, 3)} A`] : []),
  ];
}

function strikesOf({ waveforms, start, before }: Onset, neutral: Float32Array, end: number): number[] {
  const { amps, neutralAmps, resolution } = waveforms;
  const first = start - STRIKE.apartPoints;
  const inAmps =
    amps.length === 3
      ? kinksOf(meanOfPhases(amps), first, (STRIKE.loadShare * largestSize(before.amps)) / 3, resolution)
      : [];
  // A residual current has no load in it, and a scale of its own, so a strike is judged against its peak.
  const inResidual = neutralAmps
    ? kinksOf(neutralAmps, first, STRIKE.residualShare * peakBetween([neutralAmps], first, end), resolution)
    : [];
  return [...kinksOf(neutral, first, STRIKE.leastPu, resolution), ...inAmps, ...inResidual]
    .sort((a, b) => a - b)
    .filter((point, index, all) => point < end && (index === 0 || point - all[index - 1] > STRIKE.apartPoints));
}

/** The shift in each frame, for as long as the line voltages stay as they are in `base`. */
function shiftsFrom(frames: Frame[], neutral: Float32Array, base: Frame, isStanding: boolean): Shift[] {
  const [baseLines, baseZero] = [lineToLine(base.volts).map(sizeOf), sequencesOf(base.volts).zero];
  const baseOffset = cycleMean(neutral, base.point);
  const shifts: Shift[] = [];
  let largest = LEAST_SHIFT;
  for (const frame of frames) {
    const { zero } = sequencesOf(frame.volts);
    const [phasor, offset] = [isStanding ? zero : minus(zero, baseZero), cycleMean(neutral, frame.point) - baseOffset];
    const size = Math.hypot(sizeOf(phasor), offset);
    const lineChange = Math.max(...lineToLine(frame.volts).map((line, at) => Math.abs(sizeOf(line) - baseLines[at])));
    largest = Math.max(largest, size);
    if (lineChange > LINE_SHARE * largest) break;
    shifts.push({ frame, phasor, offset, size });
  }
  return shifts;
}

export function hasStandingNeutral({ volts }: PhasePhasors): boolean {
  if (volts.length < 3) return false;
  const { positive, zero } = sequencesOf(volts);
  return sizeOf(zero) >= LEAST_STANDING_SHIFT * sizeOf(positive);
}

function isDisplaced(frame: Frame): boolean {
  const { negative, zero } = sequencesOf(frame.volts);
  return hasStandingNeutral(frame) && sizeOf(negative) < LINE_SHARE * sizeOf(zero);
}

/** For a fault whose start was not seen. Undefined unless the neutral stands squarely against one phase. */
function standingPhase(shifts: Shift[]): number | undefined {
  const sizeIn = ({ frame }: Shift): number => sizeOf(sequencesOf(frame.volts).zero);
  const { volts } = shifts.reduce((most, shift) => (sizeIn(shift) > sizeIn(most) ? shift : most)).frame;
  const { zero } = sequencesOf(volts);
  const phase = volts.findIndex(
    (each) => 180 - Math.abs(degreesOf(complexPower(minus(each, zero), zero))) < SQUARELY_DEGREES,
  );
  return phase < 0 ? undefined : phase;
}

function clearlyBest(fits: number[], lead: number): number | undefined {
  const [best, second] = fits.toSorted((a, b) => b - a);
  return best - second >= lead ? fits.indexOf(best) : undefined;
}

/** The phase whose voltage the neutral stepped against. Undefined if two phases fit about as well. */
function struckPhase({ waveforms, start }: Onset, reference: number, steps: number[]): number | undefined {
  // Filters round a step off, but leave its half height in place.
  const peak = Math.max(...steps.map(Math.abs));
  const index = steps.findIndex((step) => Math.abs(step) >= peak / 2);
  const fits = waveforms.volts.map(
    (values) => -Math.sign(steps[index]) * (values[start + index] - changeAt(values, start + index, reference)),
  );
  return clearlyBest(fits, STRIKE.leadPu);
}

/** The neutral moves against the voltage of the faulted phase. */
function faultedPhase(onset: Onset, reference: number, shifts: Shift[], neutral: Float32Array): number | undefined {
  const { waveforms, start } = onset;
  const first = shifts.find(({ size }) => size >= LEAST_SHIFT) ?? shifts[0];
  const { frame, phasor, offset } = first;
  const later = shifts.find((shift) => shift.frame.point >= frame.point + CYCLE / 2) ?? first;
  const burnsOn =
    Math.abs(offset) < sizeOf(phasor) && sizeOf(minus(later.phasor, phasor)) < (1 - BURNING_SHARE) * sizeOf(phasor);
  const length = STRIKE.stepPoints + Math.round(waveforms.resolution);
  const steps = Array.from({ length }, (_, index) => changeAt(neutral, start + index, reference));
  // A shift that grows slowly, or stays, is read from its phasor. An arc is read from the step that it struck with.
  if (!burnsOn && waveforms.blurPoints > 0) return undefined;
  if (!burnsOn && Math.abs(mean(steps)) >= LEAST_SHIFT / 2) return struckPhase(onset, reference, steps);
  const { zero } = sequencesOf(frame.volts);
  const fits = frame.volts.map(
    (volts) => -polar(1, degreesOf(complexPower(minus(volts, zero), phasor)) - TYPICAL_LAG_DEGREES).real,
  );
  return clearlyBest(fits, LEAST_LAG_LEAD);
}

/** What was noticed first may have been noise, or a faint discharge. Then the onset is where the neutral leapt. */
function onsetOfShift(onset: Onset, neutral: Float32Array): Onset {
  const { waveforms, start, reference } = onset;
  if (reference === undefined) return onset;
  const leapAt = (point: number): number =>
    Math.abs(changeAt(neutral, point, reference) - changeAt(neutral, point - STRIKE.stepPoints, reference));
  const moved = neutral.findIndex((_, point) => point >= start && leapAt(point) >= Math.SQRT2 * LEAST_SHIFT);
  if (moved < start + STRIKE.stepPoints || moved > start + SEARCHED_CYCLES * CYCLE) return onset;
  const foot = changeStart([neutral], moved - CYCLE / 2, moved + STRIKE.stepPoints) ?? start;
  const isLeap = foot > start + STRIKE.stepPoints && moved - foot < STRIKE.stepPoints;
  return (isLeap && onsetAt(waveforms, foot)) || onset;
}

/** Undefined unless the neutral moved and the line voltages did not. */
export function findEarthFault(noticed: Onset): Finding | undefined {
  const zero = zeroSequenceOf(noticed.waveforms);
  if (!zero) return undefined;
  const onset = onsetOfShift(noticed, zero.values);
  const { waveforms, start, reference } = onset;
  const first = reference === undefined ? waveforms.framesFrom(start)[0] : waveforms.frameAt(reference);
  if (!first || supplyLevel(first) < 0.5) return undefined;
  const base = withZeroSequence(first, zero);
  const frames = waveforms.framesFrom(start + LINGER_POINTS).map((frame) => withZeroSequence(frame, zero));
  const neutral = zero.values;
  const isUnscaled = zero.source === "unscaled";
  const isStanding = isDisplaced(base) && reference === undefined;
  const shifts = shiftsFrom(frames, neutral, base, isStanding);
  const opening = shifts.filter(({ frame }) => frame.point < start + SEARCHED_CYCLES * CYCLE);
  const largest = Math.max(...opening.map(({ size }) => size));
  const earlier = waveforms.frameAt(base.point - CYCLE);
  const wander = earlier
    ? sizeOf(minus(sequencesOf(base.volts).zero, sequencesOf(withZeroSequence(earlier, zero).volts).zero))
    : 0;
  if (!(largest >= Math.min(Math.max(LEAST_SHIFT, WANDER.margin * wander), WANDER.certainShift))) return undefined;

  const trip = stagesFrom(onset, "live").slice(1);
  const last = shifts[shifts.length - 1];
  const strikes = strikesOf(onset, neutral, last.frame.point + CYCLE / 2);
  // A DC offset is left when the arc has gone out, so only the fundamental shows that it burns.
  const strongest = Math.max(...shifts.map(({ phasor }) => sizeOf(phasor)));
  const burning = shifts.findLast(({ phasor }) => sizeOf(phasor) >= BURNING_SHARE * Math.max(strongest, largest));
  const lastsToEnd = burning === last;
  const undecayed = shifts.findLast(({ phasor }) => sizeOf(phasor) >= UNDECAYED_SHARE * strongest);
  const outPoint = Math.max((burning && undecayed?.frame.point) ?? start, strikes.at(-1) ?? start, start + CYCLE / 8);
  const [startSeconds, outSeconds] = [waveforms.secondsAt(start), waveforms.secondsAt(outPoint)];
  const isTripped = trip.length > 0 && (lastsToEnd || strikes.length > 1);
  const marks: StageMark[] = [{ kind: "fault", start: startSeconds }];
  if (!lastsToEnd && !isTripped) marks.push({ kind: "recovery", start: outSeconds });
  marks.push(...trip);

  // The end of a strike or of a lasting fault can be a kink too.
  const lastsOn = (strikes.at(-1) ?? start) - (strikes[0] ?? start) > CYCLE;
  const restrikes = lastsOn && strikes.length > (burning && !lastsToEnd && outPoint > start + 4 * CYCLE ? 2 : 1);
  let course: Fault["course"] = outSeconds - startSeconds < FASTEST_PROTECTION_SECONDS ? "self-clearing" : "cleared";
  if (restrikes) course = "restriking";
  else if (isTripped) course = "cleared";
  else if (lastsToEnd) course = "sustained";
  const isOnsetSeen = reference !== undefined && !isDisplaced(base);
  const against = !isOnsetSeen ? standingPhase(shifts) : faultedPhase(onset, reference, shifts, neutral);
  // Reversed, the neutral would stand against another phase.
  const phase = isUnscaled ? undefined : against;
  const faulted = phase === undefined ? { phases: [], type: null } : groundFaultOn(phase);
  // The neutral swings on after the arc has gone out, which hides the moment.
  const isTimed = marks[1] && isOnsetSeen && (isTripped || (course === "cleared" && waveforms.blurPoints === 0));
  return {
    cause: "fault",
    headline: `An earth fault${phase === undefined ? "" : ` on phase ${"ABC"[phase]}`}`,
    reason: `the neutral ${isStanding ? "stood displaced" : "moved"} by ${isUnscaled ? "at least " : ""}${percent(largest)} of the phase voltage while the line voltages held, as in an isolated or coil-earthed network`,
    direction: sideOfEarthFault(onset),
    marks,
    phases: faulted.phases,
    isEarthFault: true,
    residualPu:
      trip.length > 0 && !isUnscaled ? Math.min(...shifts.flatMap(({ frame }) => frame.volts.map(sizeOf))) : undefined,
    fault: {
      type: faulted.type,
      course,
      amps: null,
      clearingSeconds: isTimed ? marks[1].start - startSeconds : null,
      distanceKm: null,
    },
    notes: [
      ...(restrikes ? [`it struck ${plural(strikes.length, "time")}`] : []),
      ...measuredNotes(waveforms, zero, start - STRIKE.stepPoints, last.frame.point + CYCLE),
    ],
  };
}
