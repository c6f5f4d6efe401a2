// A change at the mains frequency: how large it is, how it began and how it ended.
import { changesOf, collectiveSize, type PhasePhasors, type Phasor, sequencesOf, sizeOf } from "../../dsp/phasors.js";
import type { RmsLevels } from "../rms-history.js";
import { levelsOf, lowestLevel, type Onset, phasorsDuring, turnDegrees, turned } from "./onset.js";
import { CYCLE, changeAt, cycleMean, type Frame, largestSize } from "./waveforms.js";

/** A step reaches its size within this many cycles, and is read there. */
const OPENING_CYCLES = 2;
/** A cycle with this share of the opening's largest change lies wholly inside the step. */
const INSIDE_SHARE = 0.9;
/** The step is read this long after its start if it lasts, when all its phases have joined and ringing has faded. */
const SETTLING_POINTS = CYCLE / 2;
/** The currents lead the reading when they changed by this many times the share that the voltages did. */
const CURRENTS_LEAD = 3;
/** The negative or zero sequence over the positive, in the change of a three-phase load or fault. */
const BALANCED_SHARE = 0.3;
/**
 * A breaker ends a change within `cycles`, from a level that was flat to `flatShare` and still `leastShare` of the
 * largest, to `leftShare` of that. A motor's current falls ever faster, and inrush dies away.
 */
const ABRUPT = { cycles: 1.25, flatShare: 0.88, leastShare: 0.4, leftShare: 0.25 };
/** A change that has lost this share of itself, and not abruptly, is recovering. */
const RECOVERED_SHARE = 0.25;
/** RMS values are compared from this long after the start, when the DC offset has gone. */
const SETTLED_SECONDS = 0.1;

export interface Step {
  /** The cycle in which it is read, as measured and as made ready for comparison with the cycle before. */
  frame: Frame;
  during: PhasePhasors;
  /** The lowest phase or line voltage over its size before. */
  level: number;
  /** The largest change of a current, over the largest current before. */
  ampsRatio: number;
  /** It is read from the currents, since they changed far more than the voltages. */
  isInCurrents: boolean;
  isBalanced: boolean;
  /** The share of the change's energy that is at the mains frequency or is DC. A ringing or a pulse has little. */
  mainsShare: number;
  /** The share of its largest size that it had in its first cycles. */
  suddenness: number;
  /** When it ended abruptly, if it did. */
  abruptEnd?: number;
  /** The share of it that had gone when it was last seen. */
  recoveredShare: number;
  isRecovering: boolean;
}

/** The change of the currents, with the voltages' own turn taken out. It holds however long after the start. */
export function addedCurrents({ before }: Onset, phasors: PhasePhasors): Phasor[] {
  return changesOf(turned(phasors, -turnDegrees(phasors.volts, before.volts)).amps, before.amps);
}

function isBalanced(changes: Phasor[], reference: Phasor[]): boolean {
  if (changes.length < 3)
    return changes.every((change) => sizeOf(change) > (1 - BALANCED_SHARE) * largestSize(changes));
  const { positive, negative, zero } = sequencesOf(changes, reference);
  return Math.max(sizeOf(negative), sizeOf(zero)) < BALANCED_SHARE * sizeOf(positive);
}

function mainsShareOf(channels: Float32Array[], changes: Phasor[], first: number, reference?: number): number {
  if (reference === undefined) return 1;
  let [energy, offsets] = [0, 0];
  for (const values of channels) {
    for (let point = first; point < first + CYCLE; point++) energy += changeAt(values, point, reference) ** 2 / CYCLE;
    offsets += (cycleMean(values, first) - cycleMean(values, reference)) ** 2;
  }
  return (collectiveSize(changes) ** 2 + offsets) / energy;
}

function abruptEndOf(frames: Frame[], sizes: number[], peak: number): number | undefined {
  const span = Math.round(4 * ABRUPT.cycles);
  const index = sizes.findIndex(
    (size, at) =>
      size >= ABRUPT.leastShare * peak &&
      size >= ABRUPT.flatShare * sizes[Math.max(at - span, 0)] &&
      frames[at + span]?.point - frames[at].point === ABRUPT.cycles * CYCLE &&
      sizes[at + span] <= ABRUPT.leftShare * size,
  );
  return index < 0 ? undefined : frames[index + Math.ceil(span / 2)].seconds;
}

/** The share of the change of an RMS value that went between soon after the start and the end of the history. */
function rmsRecovery(
  history: readonly RmsLevels[],
  startSeconds: number,
  rmsOf: (levels: RmsLevels) => number,
): number {
  const before = history.findLast(({ seconds }) => seconds < startSeconds);
  const early = history.find(({ seconds }) => seconds > startSeconds + SETTLED_SECONDS);
  if (!before || !early) return 0;
  return (rmsOf(early) - rmsOf(history[history.length - 1])) / (rmsOf(early) - rmsOf(before)) || 0;
}

/** Undefined unless a whole cycle follows the onset. */
export function stepOf(onset: Onset, history: readonly RmsLevels[]): Step | undefined {
  const { waveforms, start, before, reference } = onset;
  const frames = waveforms.framesFrom(start - CYCLE / 4);
  const opening = frames.filter(
    ({ point }) => point <= Math.max(start, frames[0].point) + (OPENING_CYCLES - 1) * CYCLE,
  );
  if (!frames.some(({ point }) => point >= start)) return undefined;
  const loadAmps = largestSize(before.amps);
  const voltsChange = (frame: Frame): number =>
    Math.max(0, ...levelsOf(onset, frame).map((level) => Math.abs(level - 1)));
  const ampsChange = (frame: Frame): number => largestSize(addedCurrents(onset, frame));
  const isInCurrents =
    Math.max(...opening.map(ampsChange)) > CURRENTS_LEAD * loadAmps * Math.max(...opening.map(voltsChange));
  // A current that grew has ended when it is back to the load's size or below, as it is after a trip.
  const grew = opening.some(({ amps }) => largestSize(amps) > 2 * loadAmps);
  const ampsSize = (frame: Frame): number =>
    grew ? Math.max(largestSize(frame.amps) - loadAmps, 0) : ampsChange(frame);
  const sizes = frames.map(isInCurrents ? ampsSize : voltsChange);
  const peak = Math.max(...sizes.slice(0, opening.length));

  // A trip may follow within the opening, and is a larger change of the voltage than the fault was.
  const settled = opening.findLastIndex(({ point }) => point <= start + SETTLING_POINTS + waveforms.blurPoints / 2);
  const early = sizes.slice(0, Math.max(settled, 0) + 1);
  const frame = opening[early.findLastIndex((size) => size >= INSIDE_SHARE * Math.max(...early))] ?? opening[0];
  const during = phasorsDuring(onset, frame.point) ?? frame;
  const [channels, changes] = isInCurrents
    ? [waveforms.amps, changesOf(frame.amps, before.amps)]
    : [waveforms.volts, changesOf(frame.volts, before.volts)];
  const rmsOf = ({ volts, amps }: RmsLevels): number => (isInCurrents ? Math.hypot(...amps) : Math.hypot(...volts));
  const recoveredShare = Math.max(
    1 - sizes[sizes.length - 1] / sizes[frames.indexOf(frame)],
    rmsRecovery(history, waveforms.secondsAt(start), rmsOf),
  );
  const abruptEnd = abruptEndOf(frames, sizes, peak);
  return {
    frame,
    during,
    level: lowestLevel(onset, frame),
    ampsRatio: largestSize(changesOf(during.amps, before.amps)) / loadAmps || 0,
    isInCurrents,
    isBalanced: isBalanced(
      isInCurrents ? changesOf(during.amps, before.amps) : changesOf(during.volts, before.volts),
      before.volts.length === 3 ? before.volts : before.amps,
    ),
    mainsShare: mainsShareOf(channels, changes, frame.point, reference),
    suddenness: peak / Math.max(...sizes.filter((_, index) => frames[index].point < start + 10 * CYCLE), peak),
    abruptEnd,
    recoveredShare,
    isRecovering: abruptEnd === undefined && recoveredShare >= RECOVERED_SHARE,
  };
}
