// Changes to a record that leave what happened as it was.
import { blocksWithNeutral, neutralList, neutralSettings, splitNeutral } from "../../host/core/neutral.js";
import type { Signal } from "../../host/core/signal.js";
import { joined } from "../../host/dsp/joined.js";
import { openingPeriod } from "../../host/dsp/mains-period.js";
import { SincKernel, windowedSinc } from "../../host/dsp/sinc.js";
import { dot, sumOfSquares } from "../../host/dsp/vectors.js";
import { seededRandom } from "../../sim/generator/random.js";

/** A signal's first unbroken stretch, in memory. */
export interface HeldRecord extends Omit<Signal, "blocks"> {
  /** The voltages, the currents, then the neutral's. */
  channels: Float64Array[];
}

export async function hold(signal: Signal): Promise<HeldRecord> {
  const parts: Float32Array[] = [];
  for await (const block of blocksWithNeutral(signal, await neutralSettings(signal))) {
    if ("frames" in block) parts.push(block.frames);
    else if (parts.length > 0) break;
  }
  const frames = joined(parts);
  const width = signal.voltages.length + signal.currents.length + neutralList(signal.neutral).length;
  const channels = Array.from({ length: width }, (_, channel) =>
    new Float64Array(frames.length / width).map((_, frame) => frames[frame * width + channel]),
  );
  const { blocks, statusChanges, clipsAt, droppedPeaks, ...facts } = signal;
  return { ...facts, channels };
}

export function played({ channels, ...facts }: HeldRecord): Signal {
  const [width, frameCount, neutrals] = [channels.length, channels[0].length, neutralList(facts.neutral).length];
  async function* blocks() {
    const frames = new Float32Array(width * frameCount).map((_, at) => channels[at % width][Math.floor(at / width)]);
    yield splitNeutral({ frames }, width - neutrals, neutrals);
  }
  return { ...facts, frameCount, blocks };
}

function kindsOf({ voltages, currents, neutral }: HeldRecord): ("volts" | "amps")[] {
  const all = <Kind>(kind: Kind, ...names: (string | undefined)[]) => names.filter(Boolean).map(() => kind);
  return [
    ...all("volts" as const, ...voltages),
    ...all("amps" as const, ...currents),
    ...all("volts" as const, neutral?.voltage),
    ...all("amps" as const, neutral?.current),
  ];
}

const mapped = (record: HeldRecord, change: (values: Float64Array, channel: number) => Float64Array): HeldRecord => ({
  ...record,
  channels: record.channels.map(change),
});

/** Phase A becomes B, and so on. */
export function rotated(record: HeldRecord): HeldRecord {
  const phases = record.voltages.length + record.currents.length;
  return mapped(record, (values, at) => (at < phases ? record.channels[at - (at % 3) + ((at + 2) % 3)] : values));
}

export function rescaled(record: HeldRecord, factors: { volts: number; amps: number }): HeldRecord {
  const kinds = kindsOf(record);
  return {
    ...mapped(record, (values, at) => values.map((value) => value * factors[kinds[at]])),
    nominalVoltage: record.nominalVoltage && record.nominalVoltage * Math.abs(factors.volts),
  };
}

/** 50 Hz is played as 60 Hz, and 60 as 50. */
export function atOtherFrequency(record: HeldRecord): HeldRecord {
  const nominalFrequency = record.nominalFrequency === 50 ? 60 : 50;
  return { ...record, nominalFrequency, sampleRate: (record.sampleRate * nominalFrequency) / record.nominalFrequency };
}

/** Noise at so many decibels below each channel's first cycle. */
export function noisy(record: HeldRecord, decibels: number): HeldRecord {
  const random = seededRandom(1);
  const cycle = Math.round(record.sampleRate / record.nominalFrequency);
  return mapped(record, (values) => {
    const deviation = Math.sqrt(sumOfSquares(values.subarray(0, cycle)) / cycle) * 10 ** (-decibels / 20);
    return values.map((value) => value + deviation * random.normal());
  });
}

export function withoutCurrents(record: HeldRecord): HeldRecord {
  const kinds = kindsOf(record);
  const neutral = record.neutral?.voltage ? { voltage: record.neutral.voltage } : undefined;
  return { ...record, currents: [], neutral, channels: record.channels.filter((_, at) => kinds[at] === "volts") };
}

export function from(record: HeldRecord, seconds: number): HeldRecord {
  return mapped(record, (values) => values.slice(Math.round(seconds * record.sampleRate)));
}

const KERNEL = new SincKernel(8);

/** Puts `count` samples in front, which repeat the cycle that starts a kernel's width into the record. */
export function withLead(record: HeldRecord, count: number): HeldRecord {
  const nominalPeriod = record.sampleRate / record.nominalFrequency;
  const leading = record.channels.slice(0, record.voltages.length || record.currents.length);
  const heads = leading.map((values) => Float32Array.from(values.subarray(0, 10 * nominalPeriod)));
  const period = openingPeriod(heads, nominalPeriod) ?? nominalPeriod;
  const margin = KERNEL.halfWidth;
  return mapped(record, (values) =>
    new Float64Array(count + values.length).map((_, at) =>
      at >= count ? values[at - count] : KERNEL.valueAt(values, margin + period + ((at - count - margin) % period)),
    ),
  );
}

/** Filters with taps that centre on each new sample. The record's ends are first carried on, so that they do not ring. */
function filtered(record: HeldRecord, sampleRate: number, reach: number, tapsAt: (centre: number) => Float64Array) {
  const backwards = (each: HeldRecord) => mapped(each, (values) => values.toReversed());
  const padded = withLead(backwards(withLead(backwards(record), reach + 2)), reach);
  const step = record.sampleRate / sampleRate;
  const length = Math.floor(record.channels[0].length / step);
  const channels = record.channels.map(() => new Float64Array(length));
  for (let at = 0; at < length; at++) {
    const first = Math.floor(at * step);
    const taps = tapsAt(reach + at * step - first);
    for (const [channel, values] of padded.channels.entries())
      channels[channel][at] = dot(taps, values.subarray(first, first + taps.length));
  }
  return { ...record, sampleRate, channels };
}

/** As a recorder with fewer samples a cycle would have stored it, behind a short anti-aliasing filter. */
export function resampled(record: HeldRecord, samplesPerCycle: number): HeldRecord {
  const sampleRate = samplesPerCycle * record.nominalFrequency;
  const reach = Math.ceil((3 * record.sampleRate) / sampleRate);
  const cutoff = sampleRate / record.sampleRate / 2;
  return filtered(record, sampleRate, reach, (centre) => windowedSinc(2 * reach + 1, centre, reach + 1, cutoff));
}

/** As a relay's filtered report has it: through a cosine filter of one cycle, here without its half cycle of delay. */
export function relayFiltered(record: HeldRecord, samplesPerCycle: number): HeldRecord {
  const period = record.sampleRate / record.nominalFrequency;
  const reach = Math.ceil(period / 2) + 1;
  return filtered(record, samplesPerCycle * record.nominalFrequency, reach, (centre) =>
    new Float64Array(2 * reach + 1).map((_, tap) => {
      const share = Math.min(Math.max(period / 2 + 0.5 - Math.abs(tap - centre), 0), 1);
      return ((2 * share) / period) * Math.cos((2 * Math.PI * (tap - centre)) / period);
    }),
  );
}
