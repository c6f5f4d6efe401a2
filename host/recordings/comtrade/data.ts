// The samples of a COMTRADE record, ASCII or binary.
import { InputError } from "../../core/input-error.js";
import { type ByteFile, viewOf } from "../files/byte-file.js";
import { framesPerBlock, type Pick } from "../recording.js";
import { TextFile } from "../text/lines.js";
import { numberKey, PLAIN_STYLE, Table } from "../text/table.js";
import type { Analog, Config } from "./config.js";
import { DATA_TYPES, recordBytes, STAMP_AND_NUMBER_BYTES } from "./data-types.js";

const BLANK_STAMP = 0xffff_ffff;
const DOS_END_OF_FILE = 0x1a;
/** The codes of 1999 and of 1991. Either is a value where the channel's declared range goes beyond it. */
const ASCII_MISSING = [DATA_TYPES.ascii.missing, 999_999];
/**
 * Some writers scale each channel so that its crest is the code. Where the declared range ends there, the code is a
 * value if the sample before it is `near` it. It may repeat if that sample is as close as on a `flat` crest.
 */
const CREST_SHARE = { near: 0.8, flat: 0.999 };
const STAMPS_PER_BLOCK = 8192;

export interface Data {
  /** Every sample's timestamp, NaN if blank. They must be read through before anything else is used. */
  stamps(): Iterable<Float64Array>;
  count(): number;
  warnings: string[];
  read(picks: Pick[]): Iterable<Float32Array>;
}

/** Turns one channel's stored numbers into values, block after block. */
function asciiScaler(
  { factor, offset, largest = 0 }: Analog,
  gain: number,
): (frames: Float32Array, slot: number, width: number) => void {
  const [short, long] = ASCII_MISSING.map((code) => (largest > code ? Number.NaN : code));
  let before = Number.NaN;
  return (frames, slot, width) => {
    let last = before;
    for (let at = slot; at < frames.length; at += width) {
      let stored = frames[at];
      if (stored !== short && stored !== long) last = stored;
      else {
        if (!(stored === largest && last >= CREST_SHARE.near * stored)) stored = Number.NaN;
        if (!(last >= CREST_SHARE.flat * stored)) last = Number.NaN;
      }
      frames[at] = (stored * factor + offset) * gain;
    }
    before = last;
  };
}

export function asciiData(file: ByteFile, firstLine: number, { analogs, statuses }: Config): Data {
  const table = new Table(new TextFile(file), {
    separator: ",",
    firstLine,
    headerLines: 0,
    // A cell after the last analogue value shows that the value is whole.
    styles: Array(2 + analogs.length + Math.min(statuses.length, 1)).fill(PLAIN_STYLE),
    isRagged: true,
    hasHeadings: false,
  });
  return {
    stamps: () => table.keys(numberKey(1, PLAIN_STYLE, true)),
    count: () => table.rowCount,
    warnings: table.warnings,
    *read(picks) {
      const scalers = picks.map(({ channel, gain }) => analogs[channel] && asciiScaler(analogs[channel], gain));
      for (const frames of table.values(
        picks.map(({ channel }) => 2 + channel),
        picks.map(() => 1),
      )) {
        for (const [slot, scale] of scalers.entries()) scale?.(frames, slot, picks.length);
        yield frames;
      }
    },
  };
}

/** Whether the first records' sample numbers count up, if records are `size` bytes long. */
function countsUp(head: Buffer, size: number): boolean {
  const steps = Math.min(Math.floor((head.length - 4) / size), 3);
  for (let record = 0; record < steps; record++) {
    if (head.readUInt32LE((record + 1) * size) - head.readUInt32LE(record * size) !== 1) return false;
  }
  return steps > 0;
}

/** Data laid out otherwise than declared would read as noise, so refuse it. */
function checkLayout(file: ByteFile, size: number, declared: number): void {
  const head = file.bytes(0, 2 ** 16);
  if (file.size < 2 * size || countsUp(head, size) || file.size === declared * size) return;
  if (/^[-+\d\s,.eE]+$/.test(head.toString("latin1", 0, 256))) {
    throw new InputError(`${file.path}: the data are text, but the configuration says that they are binary`);
  }
  let actual = STAMP_AND_NUMBER_BYTES;
  while (actual < head.length / 3 && !countsUp(head, actual)) actual++;
  if (actual < head.length / 3) {
    throw new InputError(
      `${file.path}: its records are ${actual} bytes long, but the configuration's channels make ${size}`,
    );
  }
  if (head.readUInt32LE(0) !== head.readUInt32LE(size)) {
    throw new InputError(
      `${file.path}: its sample numbers and size do not fit the configuration's records of ${size} bytes`,
    );
  }
}

/** Records beyond the declared count are samples only while their numbers go on; padding is not. */
function recordCount(file: ByteFile, size: number, declared: number): number {
  const held = Math.floor(file.size / size);
  const numberOf = (record: number): number => file.bytes(record * size, 4).readUInt32LE(0);
  const isPadding = (record: number): boolean =>
    file.bytes((record + 1) * size - 2, 2).every((byte) => byte === DOS_END_OF_FILE) &&
    numberOf(record) === 0x1a1a_1a1a;
  const isSample = (record: number): boolean =>
    !isPadding(record) &&
    (record < declared || declared === 0 || numberOf(record) - numberOf(declared - 1) === record - declared + 1);
  if (held === 0 || isSample(held - 1)) return held;
  let [samples, beyond] = [0, held - 1];
  while (samples < beyond) {
    const middle = Math.floor((samples + beyond) / 2);
    if (isSample(middle)) samples = middle + 1;
    else beyond = middle;
  }
  return samples;
}

function decodeChannel(
  bytes: Buffer,
  size: number,
  config: Config,
  { channel, gain }: Pick,
  frames: Float32Array,
  step: number,
): void {
  const { analogs, dataType } = config;
  const { bytes: valueBytes, missing, largest } = DATA_TYPES[dataType];
  const view = viewOf(bytes);
  const end = bytes.length;
  let at = STAMP_AND_NUMBER_BYTES + Math.min(channel, analogs.length) * valueBytes;
  if (channel >= analogs.length) {
    const bit = channel - analogs.length;
    for (let to = 0; at < end; at += size, to += step) frames[to] = (bytes[at + (bit >> 3)] >> (bit & 7)) & 1;
    return;
  }
  const factor = analogs[channel].factor * gain;
  const offset = analogs[channel].offset * gain;
  const isFloat = dataType === "float32";
  for (let to = 0; at < end; at += size, to += step) {
    const stored =
      valueBytes === 2 ? view.getInt16(at, true) : isFloat ? view.getFloat32(at, true) : view.getInt32(at, true);
    frames[to] = stored === missing || (isFloat && stored === largest) ? Number.NaN : stored * factor + offset;
  }
}

function decodeStamps(bytes: Buffer, size: number, stamps: Float64Array): Float64Array {
  const view = viewOf(bytes);
  const count = bytes.length / size;
  for (let record = 0; record < count; record++) {
    const stamp = view.getUint32(record * size + 4, true);
    stamps[record] = stamp === BLANK_STAMP ? Number.NaN : stamp;
  }
  return stamps.subarray(0, count);
}

export function binaryData(file: ByteFile, config: Config): Data {
  const size = recordBytes(config.dataType, config.analogs.length, config.statuses.length);
  const declared = config.segments.at(-1)?.lastSample ?? 0;
  checkLayout(file, size, declared);
  const count = recordCount(file, size, declared);
  const records = file.part(0, count * size);
  return {
    *stamps() {
      const stamps = new Float64Array(Math.min(STAMPS_PER_BLOCK, Math.ceil(2 ** 24 / size)));
      for (const bytes of records.chunks(stamps.length * size)) yield decodeStamps(bytes, size, stamps);
    },
    count: () => count,
    warnings: [],
    *read(picks) {
      for (const bytes of records.chunks(Math.min(framesPerBlock(picks.length), Math.ceil(2 ** 20 / size)) * size)) {
        const frames = new Float32Array((bytes.length / size) * picks.length);
        for (const [slot, pick] of picks.entries())
          decodeChannel(bytes, size, config, pick, frames.subarray(slot), picks.length);
        yield frames;
      }
    },
  };
}
