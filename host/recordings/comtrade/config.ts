// The configuration of IEEE C37.111 (1991, 1999 and 2013). Lines are known by their shape rather than counted off,
// since writers leave out, add and blank them.
import { InputError } from "../../core/input-error.js";
import { quoted } from "../../text/wording.js";
import { parseUnit } from "../channels/labels.js";
import { COMTRADE_DATA_TYPES, type ComtradeDataType, type ReadingOptions } from "../options.js";
import { type Channel, MAX_CHANNELS } from "../recording.js";
import { parseNumber, trimmed } from "../text/cells.js";
import { millisOf, parseClockTime } from "../text/dates.js";

const ANALOG_FIELDS = 13;
/** No network has more, so a higher primary voltage is in volts. */
const LARGEST_KILOVOLTS = 1200;

export interface Analog extends Channel {
  /** The value is `factor` times what is stored, plus `offset`. */
  factor: number;
  offset: number;
  /** The largest stored value, if it is declared. */
  largest: number | undefined;
}

export interface Config {
  revision: number;
  analogs: Analog[];
  statuses: Channel[];
  lineHertz: number | null;
  /** A rate of zero leaves the timing to the timestamps. */
  segments: { rate: number; lastSample: number }[];
  /** The file declares no rates, whatever its one rate line says. */
  prefersStamps: boolean;
  startMillis: number | null;
  isUnzoned: boolean;
  dataType: ComtradeDataType;
  secondsPerStamp: number;
  warnings: string[];
}

interface Line {
  number: number;
  /** Without the empty ones at the end. */
  fields: string[];
}

class LineError extends Error {
  constructor(
    readonly line: Line | undefined,
    cause: string,
  ) {
    super(cause);
  }
}

/** A blank field is undefined; any other must be a number. */
function numberAt(line: Line, index: number, meaning: string): number | undefined {
  const text = line.fields[index] ?? "";
  const value = parseNumber(text);
  if (text === "" || Number.isFinite(value)) return value;
  throw new LineError(line, `${meaning} is ${quoted(text)}, which is not a number`);
}

function parseCounts(line: Line | undefined, linesLeft: number): [number, number] {
  const count = (letter: string): number | undefined => {
    const field = line?.fields.slice(1).find((each) => each.toUpperCase().endsWith(letter));
    return parseNumber(field?.slice(0, -1).trim() ?? "");
  };
  const [analogs, statuses] = [
    count("A") ?? parseNumber(line?.fields[1] ?? ""),
    count("D") ?? parseNumber(line?.fields[2] ?? ""),
  ];
  const counts: [number, number] = [analogs ?? 0, statuses ?? 0];
  if ((analogs ?? statuses) === undefined || !counts.every((each) => Number.isInteger(each) && each >= 0)) {
    throw new LineError(line, "expected the channel counts of a COMTRADE configuration, such as 8,6A,2D");
  }
  if (counts[0] + counts[1] > Math.min(linesLeft, MAX_CHANNELS)) {
    const limit = linesLeft < MAX_CHANNELS ? `only ${linesLeft} lines follow` : `at most ${MAX_CHANNELS} can be read`;
    throw new LineError(line, `it declares ${counts[0] + counts[1]} channels, but ${limit}`);
  }
  return counts;
}

/** Commas in a channel's name push the later fields along. */
function rejoinName(line: Line): Line {
  const excess = line.fields.findLastIndex((field) => /^[ps]$/i.test(field)) + 1 - ANALOG_FIELDS;
  if (excess <= 0) return line;
  if (parseNumber(line.fields[4 + excess]) !== undefined) {
    throw new LineError(
      line,
      `the channel has ${excess} fields too many; decimal commas cannot be told from separators`,
    );
  }
  return { ...line, fields: line.fields.toSpliced(1, excess + 1, line.fields.slice(1, excess + 2).join(" ")) };
}

/**
 * A unit such as V/kV gives the smaller for the transformer's secondary side and the larger for its primary, and the
 * ratio is then written in those too: 220 to 100 for 220 kV to 100 V.
 */
function withUnitOfSide(analog: Analog): Analog {
  const { unit, transformer } = analog;
  const isPair = parseUnit(unit).assumed && parseUnit(unit).quantity === "voltage";
  if (!transformer || transformer.primary === transformer.secondary || !isPair) return analog;
  const [small, large] = unit.split("/").sort((a, b) => parseUnit(a).factor - parseUnit(b).factor);
  const step = parseUnit(large).factor / parseUnit(small).factor;
  const isInOneUnit = transformer.primary > LARGEST_KILOVOLTS;
  return {
    ...analog,
    unit: (transformer.side === "primary" ? large : small).trim(),
    transformer: { ...transformer, primary: transformer.primary * (isInOneUnit ? 1 : step) },
  };
}

function parseAnalog(raw: Line, index: number): Analog {
  const line = rejoinName(raw);
  if (line.fields.length < 6)
    throw new LineError(line, `analogue channel ${index + 1} has no scale factor, or the count of channels is wrong`);
  const [, name, phase, circuit, unit] = line.fields;
  const factor = numberAt(line, 5, "the scale factor") ?? 1;
  const [skew, low, high, primary = 0, secondary = 0] = line.fields.slice(7, 12).map((field) => parseNumber(field));
  const side = line.fields[12]?.toUpperCase();
  const hasTransformer = primary > 0 && secondary > 0 && (side === "P" || side === "S");
  return {
    name: name.replace(/\s+/g, " ") || `ch${index + 1}`,
    unit,
    phase,
    circuit,
    skewSeconds: (skew ?? 0) * 1e-6,
    fullScale: low === undefined || high === undefined ? undefined : Math.abs((factor * (high - low)) / 2),
    transformer: hasTransformer ? { primary, secondary, side: side === "P" ? "primary" : "secondary" } : undefined,
    factor,
    offset: numberAt(line, 6, "the offset") ?? 0,
    largest: high,
  };
}

/** Older Siemens relays call every channel "Current" or "Voltage", and put its own name, such as uL1, in the phase field. */
function withDistinctNames(analogs: Analog[]): Analog[] {
  const phasesByName = new Map<string, Set<string | undefined>>();
  for (const { name, phase } of analogs) phasesByName.set(name, (phasesByName.get(name) ?? new Set()).add(phase));
  return analogs.map((analog) => {
    const isShared = (phasesByName.get(analog.name)?.size ?? 0) > 1;
    if (!isShared || !analog.phase) return analog;
    // Left in the field, uN would be phase U to neutral.
    return { ...analog, name: `${analog.name} ${analog.phase}`, ...(/^[ui]./i.test(analog.phase) && { phase: "" }) };
  });
}

function parseSegments(lines: Line[]): Config["segments"] {
  return lines.map((line) => {
    const [rate, lastSample] = [numberAt(line, 0, "the sample rate") ?? 0, numberAt(line, 1, "the last sample") ?? 0];
    if (rate < 0 || lastSample < 0) throw new LineError(line, "a sample rate or count is negative");
    return { rate, lastSample: Math.round(lastSample) };
  });
}

/** The 2013 time code, such as -5h30: how far the file's clock is ahead of UTC. */
function zoneMillis(line: Line | undefined): number | undefined {
  const [, sign, hours, minutes] = /^([-+]?)(\d\d?)(?:h(\d\d))?$/i.exec(line?.fields[0] ?? "") ?? [];
  return hours ? (sign === "-" ? -60_000 : 60_000) * (60 * Number(hours) + Number(minutes ?? 0)) : undefined;
}

function parseLines(lines: Line[], { dateOrder }: ReadingOptions): Config {
  // The first line may be blank, as a station need have no name.
  const countsAt = lines.length > 0 && lines[0].number > 1 && /^\d+A$/i.test(lines[0].fields[1] ?? "") ? 0 : 1;
  const revision = (countsAt === 1 && parseNumber(lines[0]?.fields.slice(2).at(-1) ?? "")) || 1991;
  const [analogCount, statusCount] = parseCounts(lines[countsAt], lines.length - countsAt - 1);
  const channelLines = lines.slice(countsAt + 1, countsAt + 1 + analogCount + statusCount);
  const analogs = withDistinctNames(channelLines.slice(0, analogCount).map(parseAnalog).map(withUnitOfSide));
  const rest = lines.slice(countsAt + 1 + channelLines.length);
  if (rest[0]?.fields.length !== 1) {
    throw new LineError(
      rest[0],
      `expected the mains frequency after ${channelLines.length} channels; their count may be wrong`,
    );
  }
  const typeAt = rest.findIndex(({ fields }) => /^[a-z]/i.test(fields[0]) && fields.length === 1);
  const dataType = COMTRADE_DATA_TYPES.find((type) => type === rest[typeAt]?.fields[0].toLowerCase());
  if (!dataType) throw new LineError(rest[typeAt], "expected the data type: ASCII, BINARY, BINARY32 or FLOAT32");

  const timing = rest.slice(0, typeAt);
  const dates = timing.filter(({ fields }) => /[/:]/.test(fields.join()));
  const numbers = timing.filter((line) => !dates.includes(line));
  const singles = numbers
    .filter(({ fields }) => fields.length === 1)
    .map((line) => numberAt(line, 0, "the frequency or count of rates"));
  const startText = dates[0]?.fields.join(" ") ?? "";
  const start = parseClockTime(startText, dateOrder ?? (revision < 1997 ? "mdy" : "dmy"));
  const [multiplier, zone] = rest.slice(typeAt + 1);
  return {
    revision,
    analogs,
    statuses: channelLines
      .slice(analogCount)
      .map(({ fields }, index) => ({ name: fields[1] || `status${index + 1}`, unit: "", isStatus: true })),
    lineHertz: (singles.length > 1 && singles[0]) || null,
    segments: parseSegments(numbers.filter(({ fields }) => fields.length > 1)),
    prefersStamps: singles.at(-1) === 0,
    // The first instant of 1970 is what a writer without a clock gives.
    startMillis: (start?.date && millisOf(start, start.date) - (zoneMillis(zone) ?? 0)) || null,
    // pqmeter writes UTC, even in the revision that cannot say so.
    isUnzoned: zoneMillis(zone) === undefined && !start?.isZoned && lines[0].fields[1] !== "pqmeter",
    dataType,
    // Dates with nanoseconds make the timestamps nanoseconds too.
    secondsPerStamp:
      (parseNumber(multiplier?.fields[0] ?? "") || 1) * (/\.\d{7,}$/.test(startText) && revision >= 2013 ? 1e-9 : 1e-6),
    warnings:
      start?.date || startText === "" ? [] : [`The start time ${quoted(startText)} is not a valid date and time.`],
  };
}

/** `firstLine` is the number that the first of `texts` has in its file. */
export function parseConfig(path: string, texts: string[], firstLine: number, options: ReadingOptions): Config {
  const lines = texts
    .map((text, index): Line => {
      const fields = text.split(",").map((field) => trimmed(field).replace(/^"(.*)"$/, "$1"));
      return { number: firstLine + index, fields: fields.slice(0, fields.findLastIndex((field) => field !== "") + 1) };
    })
    .filter(({ fields }) => fields.length > 0);
  try {
    return parseLines(lines, options);
  } catch (error) {
    if (!(error instanceof LineError)) throw error;
    throw new InputError(
      error.line
        ? `${path}, line ${error.line.number}: ${error.message}`
        : `${path}: the file ends early; ${error.message}`,
    );
  }
}
