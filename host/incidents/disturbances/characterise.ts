// Says what one disturbance was, from the difference between its waveform and the reference cycle.
import { carriesWaveShape } from "../../core/low-rates.js";
import { type DisturbanceRecord, type MeterConfig, POINTS_PER_CYCLE } from "../../core/records.js";
import { LEAST_MEASURABLE_DECAY } from "../../dsp/damped-tones.js";
import { crossing, findPulses, peakOf, peakPoint, type Span, widthAt } from "../../dsp/peaks.js";
import { sumOfSquares } from "../../dsp/vectors.js";
import type { Capture } from "../captures/capture.js";
import { channelOf, layOut, referenceAt } from "../captures/capture-views.js";
import type { Shape, Tone } from "./disturbance.js";
import { cutExcerpt, cutSampleExcerpt, type Excerpt } from "./excerpt.js";
import {
  type FundamentalChange,
  fitFundamentalChange,
  fundamentalOf,
  RADIANS_PER_POINT,
  type Sinusoid,
  valueAt,
} from "./fundamental.js";
import { areNotches } from "./pulses.js";
import { findRinging, type Ringing } from "./ringing.js";
import { fittedPeaks, sampledPeak } from "./sampled-peak.js";

export type CharacterSettings = Pick<MeterConfig, "sampleRate" | "nominalVolts" | "differencePercent">;

/** A transient is over once it stays below this share of its peak. */
const END_SHARE = 0.1;
/** A transient may pause for this long and go on, and its flank may reach this far beyond the detected span. */
const PAUSE_CYCLES = 0.25;
/** Gaussian noise passes this many standard deviations at one point in 16,000. */
const NOISE_DEVIATIONS = 4;
/** With no waveform, a difference is an RMS variation if the lowest band has this share of it for this long. */
const RECORD_ALONE = { lowShare: 0.7, seconds: 0.006 };
/**
 * A flank is sought within `samples` of the detected edge. In shares of its height: interpolation ripples by less than
 * `ripple` ahead of it, a ringing's first swing is over `firstSwing`, and its foot lies at `foot`.
 */
const FLANK = { samples: 8, ripple: 0.25, firstSwing: 0.4, foot: 0.05 };
/**
 * Any smooth pulse resembles a piece of a sinusoid. So a change of under one cycle must last `cycles`, and a change
 * of size alone must explain `scalingShare` of it, or one of size and angle `share`.
 */
const SHORT_CHANGE = { cycles: 0.35, scalingShare: 0.9, share: 0.98 };
/** A longer change must explain `share`. If it is small, what it leaves must also peak under `restRatio` times it. */
const LONG_CHANGE = { share: 0.5, restRatio: 1.5 };
/** Heavy notching moves the fundamental too, but not by this share of the nominal peak for this many cycles. */
const BEYOND_NOTCHING = { share: 0.2, cycles: 3 };
/** A change is one of level, not of angle, if the level moves by this share of it, or of the nominal peak. */
const LEVEL_CHANGE = { ofChange: 0.5, ofNominal: 0.08 };
/** A change has risen once it reaches this share of its largest value. */
const RISEN_SHARE = 0.8;
/**
 * Ringing at the start of a dip outlasts the ripple at an edge (`samples`), is faster than an uneven level (`order`),
 * and falls by `decaysPerCycle` time constants or more in a cycle, unlike a harmonic.
 */
const DIP_RINGING = { samples: 12, order: 3.5, decaysPerCycle: 1 };
/** To show a lasting step, the excerpt must go on for this long: half a cycle of transient, and one to measure. */
const STEP_CYCLES = 1.5;
/** From this share of the nominal peak, a change of the fundamental outranks any transient that comes with it. */
const DOMINANT_CHANGE = 0.1;
/** A lasting change smaller than this share of the nominal peak is within what synchronisation alone can leave. */
const SMALLEST_STEP = 0.025;
/** A tone that goes on undamped for this many cycles is distortion, not a transient. */
const SUSTAINED_CYCLES = 5;
const UNDAMPED_SECONDS = 1;
/** Pulses that stay above `BUSY_SHARE` of their height for this share of their time are not separate events. */
const PULSE_DUTY = 0.4;
const BUSY_SHARE = 0.25;
/** At half its height. A wider hump is a drifting offset. */
const WIDEST_PULSE_CYCLES = 0.5;
/** The resampler spreads a step over this many input samples. */
const EDGE_SAMPLES = 3;
/** A jump is there from the first cycle, to within this. A change of frequency turns the angle bit by bit. */
const JUMP_TOLERANCE = { degrees: 2, share: 0.3 };
const DEGREES_PER_RADIAN = 180 / Math.PI;

/** Without a waveform, only a difference that lies in the lowest bands for half a cycle can be named. */
function fromRecordAlone(record: DisturbanceRecord, { sampleRate }: CharacterSettings): Shape {
  const { startSample, endSample, energies, peakVolts } = record;
  const seconds = Math.max(endSample - startSample, 1) / sampleRate;
  const lowShare = (energies.at(-1) ?? 0) / energies.reduce((sum, energy) => sum + energy, 0);
  return {
    kind: lowShare > RECORD_ALONE.lowShare && seconds > RECORD_ALONE.seconds ? "rms-variation" : "other",
    start: startSample / sampleRate,
    seconds,
    peakVolts,
    transientPeakVolts: null,
    pointOnWaveDegrees: null,
    hertz: null,
    tones: [],
    riseSeconds: null,
    halfValueSeconds: null,
    pulses: null,
    levelChangePercent: null,
    phaseJumpDegrees: null,
    energy: null,
  };
}

/** Follows an edge of the detected span outwards (−1 back, +1 on) to the foot of its flank. */
function footOf({ difference, detected, noiseVolts, resolution, pointsPerCycle }: Excerpt, direction: 1 | -1): number {
  const edge = direction < 0 ? detected.start : detected.end - 1;
  // The fast detector times an edge only to a point of the grid.
  const reach = Math.ceil(FLANK.samples * resolution + pointsPerCycle / POINTS_PER_CYCLE - 1);
  const near = { start: Math.max(edge - reach, 0), end: Math.min(edge + reach, difference.length) };
  const height = peakOf(difference, near);
  let point = edge;
  // Interpolation rings ahead of a steep edge, and that can cross the detector's threshold.
  for (let n = edge; n >= near.start && n < near.end; n -= direction) {
    point = n;
    if (Math.abs(difference[n]) >= FLANK.ripple * height) break;
  }
  // A small ringing's first swing can stay under that threshold, yet be taller than any such ripple.
  const swing = Math.max(FLANK.firstSwing * height, NOISE_DEVIATIONS * noiseVolts);
  for (let n = point; direction < 0 && n >= near.start; n--) if (Math.abs(difference[n]) >= swing) point = n;
  const floor = Math.max(noiseVolts, FLANK.foot * height);
  const sign = Math.sign(difference[point]);
  const limit = point + direction * Math.round(PAUSE_CYCLES * pointsPerCycle);
  while (point !== limit && sign * difference[point + direction] > floor) point += direction;
  return point;
}

function isFundamentalChange(change: FundamentalChange, span: Span, nominalPeak: number): boolean {
  const cycles = (span.end - span.start) / POINTS_PER_CYCLE;
  if (cycles < 1) {
    const fitsClosely = change.scalingShare > SHORT_CHANGE.scalingShare || change.share > SHORT_CHANGE.share;
    return cycles >= SHORT_CHANGE.cycles && fitsClosely;
  }
  const largeCycles = change.voltsByCycle.filter((volts) => volts >= BEYOND_NOTCHING.share * nominalPeak).length;
  if (largeCycles >= BEYOND_NOTCHING.cycles) return true;
  const isDominant = change.changeVolts >= DOMINANT_CHANGE * nominalPeak;
  const leavesLittle = peakOf(change.rest, span) < LONG_CHANGE.restRatio * change.changeVolts;
  return change.share > LONG_CHANGE.share && (isDominant || leavesLittle);
}

function wrapDegrees(radians: number): number {
  return (((radians * DEGREES_PER_RADIAN) % 360) + 360) % 360;
}

function tonesOf(ringing: Ringing | undefined, pointsPerSecond: number): Tone[] {
  const points = ringing ? ringing.burst.end - ringing.burst.start : 0;
  return (ringing?.tones ?? []).map(({ radians, decay, amplitude }) => ({
    hertz: (radians * pointsPerSecond) / (2 * Math.PI),
    decaySeconds: decay * points > LEAST_MEASURABLE_DECAY ? 1 / (decay * pointsPerSecond) : null,
    amplitudeVolts: amplitude,
  }));
}

/** What the steps below share. */
interface Study {
  excerpt: Excerpt;
  /** The reference's fundamental. */
  mains: Sinusoid;
  nominalPeak: number;
  thresholdVolts: number;
  pointsPerSecond: number;
}

type Findings = Partial<Shape> & { span: Span };

/** Null if the angle drifted, or if there is too little voltage to have one. */
function jumpDegrees({ mains, nominalPeak }: Study, change: FundamentalChange): number | null {
  const [first] = change.fundamentals;
  const furthest = change.fundamentals[change.voltsByCycle.indexOf(change.changeVolts)];
  if (Math.min(first.peak, furthest.peak, mains.peak) <= DOMINANT_CHANGE * nominalPeak) return null;
  const lead = (ahead: Sinusoid, behind: Sinusoid): number =>
    wrapDegrees(ahead.radians - behind.radians + Math.PI) - 180;
  const degrees = lead(furthest, mains);
  const tolerance = Math.max(JUMP_TOLERANCE.degrees, JUMP_TOLERANCE.share * Math.abs(degrees));
  return Math.abs(lead(furthest, first)) <= tolerance ? degrees : null;
}

function studyFundamentalChange(study: Study, change: FundamentalChange, span: Span): Findings {
  const { excerpt, mains, nominalPeak } = study;
  const { fundamentals, changeVolts, voltsByCycle, rest } = change;
  const levelVolts = fundamentals
    .map(({ peak }) => peak - mains.peak)
    .reduce((largest, volts) => (Math.abs(volts) > Math.abs(largest) ? volts : largest));
  // The points on the two edges belong to neither level.
  const edge = Math.ceil(EDGE_SAMPLES * excerpt.resolution);
  rest.fill(0, span.start, span.start + edge).fill(0, span.end - edge, span.end);
  const opening = { start: span.start, end: Math.min(span.start + POINTS_PER_CYCLE, span.end) };
  const ringing = peakOf(rest, opening) > study.thresholdVolts ? findRinging(excerpt, rest, opening) : undefined;
  const rings =
    ringing &&
    ringing.burst.end - ringing.burst.start > DIP_RINGING.samples * excerpt.resolution &&
    ringing.tones.every(
      ({ radians, decay }) =>
        radians > DIP_RINGING.order * RADIANS_PER_POINT && decay * POINTS_PER_CYCLE > DIP_RINGING.decaysPerCycle,
    );
  const isLevel =
    Math.abs(levelVolts) >= Math.min(LEVEL_CHANGE.ofChange * changeVolts, LEVEL_CHANGE.ofNominal * nominalPeak);
  return {
    span,
    kind: isLevel ? "rms-variation" : "other",
    transientPeakVolts: peakOf(rest, span),
    tones: rings ? tonesOf(ringing, study.pointsPerSecond) : [],
    riseSeconds:
      (voltsByCycle.findIndex((volts) => volts >= RISEN_SHARE * changeVolts) * POINTS_PER_CYCLE) /
      study.pointsPerSecond,
    levelChangePercent: (100 * levelVolts) / nominalPeak,
    phaseJumpDegrees: jumpDegrees(study, change),
  };
}

/** The difference from `start` on, less any lasting step of the fundamental, such as a capacitor bank leaves. */
function isolateTransient({ excerpt, nominalPeak }: Study, start: number, openEnd: boolean): Float64Array {
  const { difference, detected } = excerpt;
  const end = openEnd ? detected.end : difference.length;
  const seen = difference.subarray(0, end);
  if (end - start < STEP_CYCLES * POINTS_PER_CYCLE) return seen;
  const step = fundamentalOf(difference, { start: end - POINTS_PER_CYCLE, end });
  if (step.peak < SMALLEST_STEP * nominalPeak) return seen;
  return seen.map((volts, point) => (point < start ? volts : volts - valueAt(step, point)));
}

function studyTransient(study: Study, transient: Float64Array, start: number): Findings {
  const { excerpt, pointsPerSecond } = study;
  const peak = peakPoint(transient, { start, end: Math.max(excerpt.detected.end, start + 1) });
  const height = Math.abs(transient[peak]);
  const noiseFloor = Math.min(NOISE_DEVIATIONS * excerpt.noiseVolts, study.thresholdVolts, height / 2);
  const floor = Math.max(END_SHARE * height, noiseFloor);
  const pausePoints = PAUSE_CYCLES * excerpt.pointsPerCycle;
  let last = peak;
  for (let n = peak; n < transient.length && n <= Math.max(last + pausePoints, excerpt.detected.end); n++) {
    if (Math.abs(transient[n]) > floor) last = n;
  }
  const span = { start, end: last + 1 };
  const common = { span, transientPeakVolts: sampledPeak(excerpt, transient, span) };

  const pulses = findPulses(transient, span, excerpt.resolution);
  const busyPoints = transient
    .subarray(start, span.end)
    .filter((volts) => Math.abs(volts) > BUSY_SHARE * height).length;
  const arePulses = pulses.length <= 2 || busyPoints < PULSE_DUTY * (span.end - start);
  const notches = arePulses && areNotches(excerpt, transient, pulses, study.mains);
  const ringing = findRinging(excerpt, transient, span);
  if (ringing) {
    const tones = tonesOf(ringing, pointsPerSecond);
    const lasting = ringing.burst.end - ringing.burst.start > SUSTAINED_CYCLES * excerpt.pointsPerCycle;
    if (lasting && (tones[0].decaySeconds ?? UNDAMPED_SECONDS) >= UNDAMPED_SECONDS)
      return { ...common, kind: "other", tones };

    return {
      ...common,
      ...fittedPeaks(excerpt, transient, span, ringing),
      kind: "oscillatory",
      hertz: tones[0].hertz,
      tones,
    };
  }
  if (notches) return { ...common, kind: "notch", pulses: pulses.length };
  if (!arePulses || widthAt(transient, peak, 0.5) > WIDEST_PULSE_CYCLES * excerpt.pointsPerCycle)
    return { ...common, kind: "other" };

  const [low, high] = [0.1, 0.9].map((share) => crossing(transient, peak, share, -1));
  // The start is where the line through those two points meets zero.
  const origin = low - (high - low) / 8;
  return {
    ...common,
    kind: "impulsive",
    pulses: pulses.length,
    riseSeconds: (high - low) / pointsPerSecond,
    halfValueSeconds: (crossing(transient, peak, 0.5, 1) - origin) / pointsPerSecond,
  };
}

function studyOf(excerpt: Excerpt, referenceCycle: Float64Array, settings: CharacterSettings): Study {
  const { sampleRate, nominalVolts, differencePercent } = settings;
  return {
    excerpt,
    mains: fundamentalOf(referenceCycle, { start: 0, end: Math.min(POINTS_PER_CYCLE, referenceCycle.length) }),
    nominalPeak: Math.SQRT2 * nominalVolts,
    thresholdVolts: (differencePercent / 100) * nominalVolts,
    pointsPerSecond: sampleRate / excerpt.samplesPerPoint,
  };
}

function shapeOf(
  record: DisturbanceRecord,
  study: Study,
  { span, ...findings }: Findings,
  settings: CharacterSettings,
): Shape {
  const { sampleRate, nominalVolts } = settings;
  const { excerpt, mains } = study;
  const { start, end } = span;
  const hasAngle = mains.peak > DOMINANT_CHANGE * study.nominalPeak;
  const squares = sumOfSquares(excerpt.difference.subarray(start, end));
  return {
    ...fromRecordAlone(record, settings),
    start: Math.max(excerpt.sampleAt(start), 0) / sampleRate,
    seconds: (excerpt.sampleAt(end) - excerpt.sampleAt(start)) / sampleRate,
    peakVolts: sampledPeak(excerpt, excerpt.waveform, span),
    pointOnWaveDegrees: hasAngle ? wrapDegrees(excerpt.gridPointAt(start) * RADIANS_PER_POINT + mains.radians) : null,
    energy: (squares * (POINTS_PER_CYCLE / excerpt.pointsPerCycle)) / nominalVolts ** 2,
    ...findings,
  };
}

function nextStartOf(record: DisturbanceRecord, others: readonly DisturbanceRecord[]): number {
  const later = others.filter(
    ({ channel, startSample }) => channel === record.channel && startSample > record.startSample,
  );
  return Math.min(...later.map(({ startSample }) => startSample));
}

/** `others` are the disturbances of the same capture: this one is read up to the next of the same voltage. */
export function characterise(
  record: DisturbanceRecord,
  capture: Capture | null,
  settings: CharacterSettings,
  others: readonly DisturbanceRecord[] = [],
): Shape {
  const excerpt = capture && cutExcerpt(capture, record, nextStartOf(record, others));
  if (!excerpt) return fromRecordAlone(record, settings);
  const study = studyOf(excerpt, excerpt.reference, settings);
  const start = Math.min(footOf(excerpt, -1), excerpt.detected.end - 1);
  const whole = { start, end: Math.max(record.openEnd ? excerpt.detected.end - 1 : footOf(excerpt, 1), start) + 1 };
  const change = fitFundamentalChange(excerpt, whole);
  const isChange = isFundamentalChange(change, whole, study.nominalPeak);
  if (capture && !carriesWaveShape(capture.sampleRate, capture.nominalHertz)) {
    const findings: Findings = isChange ? studyFundamentalChange(study, change, whole) : { span: whole, kind: "other" };
    const unseen = { tones: [], transientPeakVolts: null, pointOnWaveDegrees: null };
    return shapeOf(record, study, { ...findings, ...unseen }, settings);
  }
  const findings = isChange
    ? studyFundamentalChange(study, change, whole)
    : studyTransient(study, isolateTransient(study, start, record.openEnd), start);
  return shapeOf(record, study, findings, settings);
}

/**
 * A transient from the input's own samples; undefined if the capture has none. With `isAboveGrid`, only the part of it
 * that the capture's points lack.
 */
export function characteriseSamples(
  record: DisturbanceRecord,
  capture: Capture | null,
  settings: CharacterSettings,
  others: readonly DisturbanceRecord[],
  isAboveGrid: boolean,
): Shape | undefined {
  const excerpt = capture && cutSampleExcerpt(capture, record, nextStartOf(record, others), isAboveGrid);
  const channel = capture && channelOf(capture, record.channel);
  if (!excerpt || !channel) return undefined;
  const cycle = Math.floor(excerpt.gridPointAt(excerpt.detected.start + 0.5) / POINTS_PER_CYCLE);
  const referenceCycle = layOut(capture, () => referenceAt(channel, cycle), 0, 1).filter(Number.isFinite);
  const study = studyOf(excerpt, new Float64Array(referenceCycle), settings);
  const start = Math.min(footOf(excerpt, -1), excerpt.detected.end - 1);
  return shapeOf(record, study, studyTransient(study, excerpt.difference, start), settings);
}
