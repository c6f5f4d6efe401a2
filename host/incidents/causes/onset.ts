// The start of a change, and the undisturbed phasors that its superimposed ones (during less before) are taken from.
import {
  changesOf,
  collectiveSize,
  complexPower,
  degreesOf,
  minus,
  type PhasePhasors,
  type Phasor,
  polar,
  scaled,
  sequencesOf,
  sizeOf,
  sum,
  times,
} from "../../dsp/phasors.js";
import { changeStart, halfHeight, peakCycleDifference } from "./edges.js";
import { CYCLE, cycleMean, type Frame, harmonicAt, voltageSizes, type Waveforms } from "./waveforms.js";

/** The reference cycle ends this far before the start, which may have been found a little late. */
const LEAD_POINTS = CYCLE / 8;
/** The meter's interpolation rings this far ahead of a steep edge, and a detector may notice that. */
const RINGING_SAMPLES = 9;
/** The slope of a decaying DC offset is taken from the means of two cycles this far apart. */
const SLOPE_POINTS = CYCLE / 8;
/** In pu: a cycle within this of nominal on every phase and line can stand in for the one before. */
const HEALTHY_TOLERANCE = 0.1;
/** In pu: below this a voltage's angle says nothing of the mains frequency. */
export const DEAD_PU = 0.2;

/** The fundamental that a ramp of one unit a point adds to the cycle from point 0. */
const RAMP = harmonicAt(
  Float32Array.from({ length: CYCLE }, (_, point) => point),
  0,
);

export interface Onset {
  waveforms: Waveforms;
  start: number;
  before: PhasePhasors;
  /** Where `before` comes from: the cycle before, the last cycle, or the symmetry of a healthy network. */
  basis: "before" | "after" | "symmetry";
  /** The first point of the cycle before, if that is the basis. */
  reference?: number;
  /** How far the phasors moved in a cycle before the start, as collective sizes. 0 if that was not seen. */
  noise: { volts: number; amps: number };
  /** The mains frequency before the start. */
  hertz: number;
}

/** The sum over the phases of how far `later` has turned from `earlier`, weighted by their power. */
export function turnDegrees(later: Phasor[], earlier: Phasor[]): number {
  return degreesOf(sum(later.map((phasor, phase) => complexPower(phasor, earlier[phase]))));
}

export function turned({ volts, amps }: PhasePhasors, degrees: number): PhasePhasors {
  const turn = (phasor: Phasor): Phasor => times(phasor, polar(1, degrees));
  return { volts: volts.map(turn), amps: amps.map(turn) };
}

/** The start of the change that was noticed at `seconds`, at most `lateCycles` after it began. */
export function findStart(waveforms: Waveforms, seconds: number, lateCycles: number): number {
  const noticed = waveforms.pointAt(seconds);
  const early = Math.ceil(RINGING_SAMPLES * waveforms.resolution);
  const [first, end] = [noticed - Math.round(lateCycles * CYCLE), noticed + Math.max(CYCLE / 4, early)];
  const starts = [waveforms.volts, waveforms.amps].flatMap((channels) => {
    const foot = changeStart(channels, first, end);
    // What differs from the cycle before as soon as there is one may have begun at any time in that cycle.
    if (foot === undefined || (foot > noticed && !waveforms.has(foot - CYCLE - Math.ceil(waveforms.resolution))))
      return [];
    return waveforms.blurPoints > 0 ? halfHeight(channels, foot, 1) : foot;
  });
  return starts.length > 0 ? Math.min(...starts) : noticed;
}

function gridHertz(waveforms: Waveforms, first: number, end: number): number {
  return (end - first) / CYCLE / (waveforms.secondsAt(end) - waveforms.secondsAt(first));
}

function fromCycleBefore(waveforms: Waveforms, start: number, before: Frame): Onset {
  const earlier = [CYCLE, CYCLE / 2].map((back) => waveforms.frameAt(before.point - back)).find(Boolean);
  const onset: Onset = {
    waveforms,
    start,
    before,
    basis: "before",
    reference: before.point,
    noise: { volts: 0, amps: 0 },
    hertz: gridHertz(waveforms, before.point, before.point + CYCLE),
  };
  if (!earlier) return onset;
  const degrees = collectiveSize(before.volts) > DEAD_PU ? turnDegrees(before.volts, earlier.volts) : 0;
  const aligned = turned(earlier, degrees);
  const moved = (set: "volts" | "amps"): number => collectiveSize(changesOf(before[set], aligned[set]));
  const hertz = ((before.point - earlier.point) / CYCLE + degrees / 360) / (before.seconds - earlier.seconds);
  return { ...onset, hertz, noise: { volts: moved("volts"), amps: moved("amps") } };
}

/** Nominal balanced voltages at the angle of those in `frame`, and only the positive sequence of its currents. */
export function symmetricBasis(waveforms: Waveforms, start: number, frame: Frame): Onset {
  const positivePart = (phases: Phasor[]): Phasor[] => {
    if (phases.length < 3) return phases;
    const reference = frame.volts.length === 3 ? frame.volts : phases;
    const fromPhase = (set: Phasor[], phase: number): Phasor[] => [0, 1, 2].map((step) => set[(phase + step) % 3]);
    return phases.map((_, phase) => sequencesOf(fromPhase(phases, phase), fromPhase(reference, phase)).positive);
  };
  const volts = positivePart(frame.volts).map((phasor) => polar(1, degreesOf(phasor)));
  const hertz = gridHertz(waveforms, frame.point, frame.point + CYCLE);
  const before = { volts, amps: positivePart(frame.amps) };
  return { waveforms, start, before, basis: "symmetry", noise: { volts: 0, amps: 0 }, hertz };
}

/** Undefined unless a whole cycle was captured within a cycle or two of `start`. */
export function onsetAt(waveforms: Waveforms, start: number): Onset | undefined {
  const leads = [waveforms.blurPoints + LEAD_POINTS, waveforms.blurPoints, LEAD_POINTS, 0];
  const before = leads.map((lead) => waveforms.frameAt(start - lead - CYCLE)).find(Boolean);
  if (before) return fromCycleBefore(waveforms, start, before);
  const frames = waveforms.framesFrom(start);
  const [first, last] = [frames[0], frames[frames.length - 1]];
  if (!first || first.seconds - waveforms.secondsAt(start) > 2 / waveforms.nominalHertz) return undefined;
  const symmetric = symmetricBasis(waveforms, start, first);
  const isHealthy = last !== first && voltageSizes(last.volts).every((size) => Math.abs(size - 1) < HEALTHY_TOLERANCE);
  return isHealthy ? { ...symmetric, before: last, basis: "after" } : symmetric;
}

/**
 * The phasors of the cycle from `first` on, ready to be compared with `before`: turned back to the frequency before the
 * start, as the grid follows a phase jump, and with the currents' decaying DC offset taken out.
 */
export function phasorsDuring(onset: Onset, first: number): PhasePhasors | undefined {
  const { waveforms, reference, hertz } = onset;
  const frame = waveforms.frameAt(first);
  if (!frame) return undefined;
  const hasRoom = first - SLOPE_POINTS >= onset.start && waveforms.has(first - SLOPE_POINTS);
  const ramp = times(RAMP, polar(1, (-360 * first) / CYCLE));
  const amps = frame.amps.map((phasor, phase) => {
    const values = waveforms.amps[phase];
    const slope = hasRoom ? (cycleMean(values, first) - cycleMean(values, first - SLOPE_POINTS)) / SLOPE_POINTS : 0;
    return minus(phasor, scaled(ramp, slope));
  });
  if (reference === undefined) return { volts: frame.volts, amps };
  const elapsedSeconds = frame.seconds - waveforms.secondsAt(reference + CYCLE / 2);
  return turned({ volts: frame.volts, amps }, 360 * ((first - reference) / CYCLE - hertz * elapsedSeconds));
}

/** Each phase and line voltage over its size before. */
export function levelsOf({ before }: Onset, { volts }: PhasePhasors): number[] {
  const sizesBefore = voltageSizes(before.volts);
  return voltageSizes(volts).map((size, index) => size / sizesBefore[index]);
}

/** 1 if there are no voltages. */
export function lowestLevel(onset: Onset, phasors: PhasePhasors): number {
  return phasors.volts.length === 0 ? 1 : Math.min(...levelsOf(onset, phasors));
}

/** The positive sequence, or the mean of fewer than three phases. 1 if there are no voltages. */
export function supplyLevel({ volts }: PhasePhasors): number {
  if (volts.length === 0) return 1;
  return volts.length === 3 ? sizeOf(sequencesOf(volts).positive) : collectiveSize(volts) / Math.sqrt(volts.length);
}

/** How many times larger the first two cycles' change is than the changes before, in the voltages or the currents. */
export function prominenceOf({ waveforms, start, reference }: Onset): number {
  if (reference === undefined) return Number.POSITIVE_INFINITY;
  const ratios = [waveforms.volts, waveforms.amps].map(
    (channels) =>
      peakCycleDifference(channels, start, start + 2 * CYCLE) /
      peakCycleDifference(channels, reference - CYCLE, reference + CYCLE),
  );
  return Math.max(...ratios.map((ratio) => ratio || 0));
}
