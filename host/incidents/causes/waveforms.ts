// The captured cycles of one occurrence, end to end, as phase quantities. Places in them are counted in points.
import { FIRST_CURRENT, NEUTRAL_CURRENT, NEUTRAL_VOLTAGE, POINTS_PER_CYCLE } from "../../core/records.js";
import { lineToLine, type PhasePhasors, type Phasor, sizeOf } from "../../dsp/phasors.js";
import type { Capture, CaptureCycle } from "../captures/capture.js";
import { channelOf } from "../captures/capture-views.js";

export const CYCLE = POINTS_PER_CYCLE;
export const FRAMES_PER_CYCLE = 4;
const FRAME_STEP = CYCLE / FRAMES_PER_CYCLE;
const SINES = Float64Array.from({ length: CYCLE }, (_, point) => Math.sin((2 * Math.PI * point) / CYCLE));
/** Phase voltages of supplies that feed appliances. Voltage transformers give less, and networks carry more. */
const LOW_VOLTAGE = { leastVolts: 90, mostVolts: 700 };
/** The phase voltage from which a network feeds only transformers and other lines. */
const TRANSMISSION_VOLTS = 30_000;
/** Relays store reports of up to 8 samples a cycle through a filter of one cycle. One that follows the mains has a few more. */
const MOST_FILTERED_SAMPLES = 9;
/** With fewer samples a cycle, a switching transient falls between them. */
const FEWEST_TRANSIENT_SAMPLES = 32;

/** The fundamentals of the cycle that starts at `point`. */
export interface Frame extends PhasePhasors {
  point: number;
  /** Of the middle of the cycle. */
  seconds: number;
}

/** The RMS phasor of one order over the cycle from `first` on. Angles refer to point 0, so cycles compare. */
export function harmonicAt(values: Float32Array, first: number, order = 1): Phasor {
  let [real, imaginary] = [0, 0];
  for (let point = first; point < first + CYCLE; point++) {
    real += values[point] * SINES[(order * point + CYCLE / 4) % CYCLE];
    imaginary -= values[point] * SINES[(order * point) % CYCLE];
  }
  return { real: (real * Math.SQRT2) / CYCLE, imaginary: (imaginary * Math.SQRT2) / CYCLE };
}

export function cycleMean(values: Float32Array, first: number): number {
  let total = 0;
  for (let point = first; point < first + CYCLE; point++) total += values[point];
  return total / CYCLE;
}

/** The value at `point` less that at the same place in the cycle that starts at `reference`. */
export function changeAt(values: Float32Array, point: number, reference: number): number {
  return values[point] - values[reference + ((((point - reference) % CYCLE) + CYCLE) % CYCLE)];
}

/** The sizes of the phase voltages, then those of the line voltages if there are three. */
export function voltageSizes(volts: Phasor[]): number[] {
  return [...volts, ...(volts.length === 3 ? lineToLine(volts) : [])].map(sizeOf);
}

export function largestSize(phasors: Phasor[]): number {
  return Math.max(0, ...phasors.map(sizeOf));
}

interface Slot extends CaptureCycle {
  /** Undefined for the empty cycle that stands for the time between two captures. */
  source?: { capture: Capture; cycle: number };
}

function slotsOf(captures: readonly Capture[], fromSample: number): Slot[] {
  const slots: Slot[] = [];
  for (const capture of captures) {
    for (const [cycle, times] of capture.cycles.entries()) {
      const last = slots.at(-1);
      const cyclesOn = last ? (times.startSample - last.startSample) / (CYCLE * last.samplesPerPoint) : 1;
      if (cyclesOn < 0.5 || times.startSample + CYCLE * times.samplesPerPoint < fromSample) continue;
      if (last && cyclesOn > 1.5) {
        const { startSample, samplesPerPoint } = last;
        slots.push({ startSample: startSample + CYCLE * samplesPerPoint, samplesPerPoint, validPoints: 0 });
      }
      slots.push({ ...times, source: { capture, cycle } });
    }
  }
  return slots;
}

export class Waveforms {
  /** In pu, to neutral; for three wires, to the virtual one. NaN where nothing was captured. */
  readonly volts: Float32Array[];
  /** Of the first phases, perhaps of none. */
  readonly amps: Float32Array[];
  /** As measured, if they were: in pu of the phase voltage, and in amperes. Their scale and polarity are not known. */
  readonly neutralVolts: Float32Array | undefined;
  readonly neutralAmps: Float32Array | undefined;
  /** To neutral. */
  readonly nominalVolts: number;
  readonly nominalHertz: number;
  /** Three voltages to neutral were measured, so a zero sequence can show. */
  readonly hasZeroSequence: boolean;
  readonly isLowVoltage: boolean;
  readonly isTransmission: boolean;
  /** Points per input sample, and at least 1. */
  readonly resolution: number;
  readonly showsTransients: boolean;
  /** How far a filter may have spread each change, either way. Where it did, only the fundamental is left. */
  readonly blurPoints: number;
  readonly #slots: Slot[];
  readonly #sampleRate: number;
  readonly #end: number;
  #frames: Frame[] | undefined;

  /** `captures` are in order of time and not empty. Only what lies between the two times is kept. */
  constructor(captures: readonly Capture[], fromSeconds: number, untilSeconds: number) {
    const [{ sampleRate, nominalVolts, nominalHertz, wiring }] = captures;
    this.#sampleRate = sampleRate;
    this.#slots = slotsOf(captures, fromSeconds * sampleRate);
    this.#end = Math.min(this.pointAt(untilSeconds), this.#slots.length * CYCLE);
    const channels = [...new Set(captures.flatMap((capture) => capture.channels.map(({ channel }) => channel)))].sort();
    const measured = channels.filter((each) => each < FIRST_CURRENT).map((each) => this.#layOut(each, nominalVolts));
    const amps = channels
      .filter((each) => each >= FIRST_CURRENT && each < NEUTRAL_VOLTAGE)
      .map((each) => this.#layOut(each, 1));
    const areLines = wiring === "three-wire" && measured.length === 3;
    this.volts = areLines
      ? measured.map((line, phase) => line.map((value, n) => (value - measured[(phase + 2) % 3][n]) / Math.sqrt(3)))
      : measured;
    this.amps = areLines && amps.length < 3 ? [] : amps;
    this.nominalVolts = areLines ? nominalVolts / Math.sqrt(3) : nominalVolts;
    this.neutralVolts = channels.includes(NEUTRAL_VOLTAGE)
      ? this.#layOut(NEUTRAL_VOLTAGE, this.nominalVolts)
      : undefined;
    this.neutralAmps = channels.includes(NEUTRAL_CURRENT) ? this.#layOut(NEUTRAL_CURRENT, 1) : undefined;
    this.nominalHertz = nominalHertz;
    this.hasZeroSequence = wiring === "four-wire" && measured.length === 3;
    this.isLowVoltage = this.nominalVolts >= LOW_VOLTAGE.leastVolts && this.nominalVolts <= LOW_VOLTAGE.mostVolts;
    this.isTransmission = this.nominalVolts >= TRANSMISSION_VOLTS;
    this.resolution = Math.max((CYCLE * nominalHertz) / sampleRate, 1);
    this.showsTransients = sampleRate >= FEWEST_TRANSIENT_SAMPLES * nominalHertz;
    this.blurPoints = sampleRate <= MOST_FILTERED_SAMPLES * nominalHertz ? CYCLE / 2 : 0;
  }

  secondsAt(point: number): number {
    const index = Math.min(Math.max(Math.floor(point / CYCLE), 0), this.#slots.length - 1);
    const { startSample, samplesPerPoint } = this.#slots[index];
    return (startSample + (point - index * CYCLE) * samplesPerPoint) / this.#sampleRate;
  }

  /** A time between two captures gives a point that holds nothing. */
  pointAt(seconds: number): number {
    const sample = seconds * this.#sampleRate;
    const index = this.#slots.findLastIndex(({ startSample }) => startSample <= sample);
    if (index < 0) return 0;
    const { startSample, samplesPerPoint } = this.#slots[index];
    return index * CYCLE + Math.min(Math.floor((sample - startSample) / samplesPerPoint), CYCLE);
  }

  /** Whether every channel was captured at `count` points from `first` on. */
  has(first: number, count = CYCLE): boolean {
    const end = first + count;
    if (first < 0 || end > this.#end) return false;
    const channels = [...this.volts, ...this.amps];
    // A cycle is lost whole or cut short, so its last wanted point speaks for it.
    for (let next = (Math.floor(first / CYCLE) + 1) * CYCLE; next < end + CYCLE; next += CYCLE) {
      if (channels.some((values) => Number.isNaN(values[Math.min(next, end) - 1]))) return false;
    }
    return true;
  }

  frameAt(point: number): Frame | undefined {
    if (!this.has(point)) return undefined;
    const [volts, amps] = [this.volts, this.amps].map((set) => set.map((values) => harmonicAt(values, point)));
    return { point, seconds: this.secondsAt(point + CYCLE / 2), volts, amps };
  }

  /** Every whole cycle that starts at `first` or later, a quarter of a cycle apart. */
  framesFrom(first: number): Frame[] {
    this.#frames ??= Array.from({ length: this.#end / FRAME_STEP }, (_, index) => index * FRAME_STEP).flatMap(
      (point) => this.frameAt(point) ?? [],
    );
    return this.#frames.filter(({ point }) => point >= first);
  }

  #layOut(channel: number, unit: number): Float32Array {
    const values = new Float32Array(this.#slots.length * CYCLE).fill(Number.NaN);
    for (const [index, { source, validPoints }] of this.#slots.entries()) {
      const points = source && channelOf(source.capture, channel)?.waveform[source.cycle];
      if (!points) continue;
      for (let n = 0; n < validPoints; n++)
        values[index * CYCLE + n] = (points.counts[n] * points.unitsPerCount) / unit;
    }
    return values.fill(Number.NaN, this.#end);
  }
}

/** The largest magnitude on any of the channels. Missing points count as 0. */
export function peakBetween(channels: Float32Array[], first: number, end: number): number {
  const larger = (peak: number, value: number): number => Math.max(peak, Math.abs(value) || 0);
  return Math.max(...channels.map((values) => values.subarray(Math.max(first, 0), end).reduce(larger, 0)));
}
