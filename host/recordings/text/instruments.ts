// The layouts of oscilloscopes and LabVIEW, where they differ from an ordinary table with a header.
import { InputError } from "../../core/input-error.js";
import { quoted } from "../../text/wording.js";
import { parseNumber, type Separator, splitCells } from "./cells.js";
import { millisOf, parseClockTime } from "./dates.js";
import { HeaderSettings } from "./header-settings.js";
import { findHeadings, type Heading, isIndexName, isTimeName, secondsPerUnit } from "./headings.js";
import { findLayout, type Layout } from "./layout.js";

export interface Description {
  format: string;
  layout: Layout;
  /** One for each column; undefined if the table has no header. */
  headings: Heading[] | undefined;
  /** The columns that hold channels, where the format fixes them. */
  channelColumns?: number[];
  /** For each of those columns, what turns its numbers into its unit. */
  factors?: number[];
  /** Of the lines above the table. */
  settings?: HeaderSettings;
  /** The sample rate that the header states. A time column overrules it. */
  rate?: number;
  startMillis?: number;
  /** Headings recur among the rows. */
  hasHeadings?: boolean;
  /** Its columns are named as SPICE names them, or it says that it holds the runs of a stepped simulation. */
  isSimulated?: boolean;
  /** Of the first of those runs. */
  runTitle?: string;
  /** What had to be inferred of the format. */
  inference?: string;
}

/** LTspice writes such a line above each run of a stepped simulation. */
export const RUN_TITLE = /^Step Information:\s*(.*?)\s*(?:\((?:Run|Step): .*)?$/m;
/** No capture starts further than a year from its trigger. */
const LONGEST_OFFSET_MILLIS = 366 * 86_400_000;
const SPICE_NAME = /^-?(v|i[a-z]?)\(.+\)$/i;
const INSTEK_COUNTS_PER_DIVISION = 25;
/** Its own three, and any that a user has put above them. */
const HANTEK_HEADER_LINES = 20;
/** A screen shows about this many divisions. */
const MOST_DIVISIONS = 10;
/** ngspice's command print writes this above each page, with blanks where the rows have tabs. */
export const PRINTED_NAMES = /^Index +time +\S/;
export const NO_HEADING: Heading = { name: "", unit: "" };

function reciprocal(text: string | undefined): number | undefined {
  const step = parseNumber(text ?? "");
  return step !== undefined && step > 0 ? 1 / step : undefined;
}

function startMillisOf(text: string | undefined): number | undefined {
  const time = parseClockTime(text ?? "");
  return time?.date && !time.date.isAmbiguous ? millisOf(time, time.date) : undefined;
}

function isLabview(firstLine: string): boolean {
  return firstLine.includes("LabVIEW Measurement");
}

function describeLabview(path: string, lines: string[]): Description | undefined {
  const separator = lines.some((line) => /^Separator,Comma/.test(line)) ? "," : "\t";
  const namesAt = lines.findIndex((line) => line.startsWith("X_Value"));
  const segmentEnd = lines.findIndex(
    (line, index) => index > namesAt && /^[a-z*]/i.test(line) && !/^(nan|inf)/i.test(line),
  );
  const layout = findLayout(lines.slice(0, segmentEnd < 0 ? undefined : segmentEnd), { start: namesAt + 1, separator });
  if (namesAt < 0 || !layout) return undefined;
  const header = lines.slice(0, namesAt).map((line) => splitCells(line, separator));
  const entry = (key: string): string[] => header.findLast((cells) => cells[0] === key) ?? [];
  const names = splitCells(lines[namesAt], separator);
  const channelColumns = [...names.keys()].filter((column) => !["X_Value", "Comment", ""].includes(names[column]));
  const steps = new Set(entry("Delta_X").slice(1).filter(Boolean).map(reciprocal));
  if (steps.size > 1) throw new InputError(`${path}: its channels have different sample rates (Delta_X)`);
  return {
    format: "LabVIEW",
    layout,
    headings: names.map((name, column) => ({
      name,
      unit: name === "X_Value" ? "s" : (entry("Y_Unit_Label")[column] ?? ""),
    })),
    channelColumns,
    rate: [...steps][0],
    startMillis: startMillisOf(`${entry("Date")[1]} ${entry("Time")[1]}`),
    hasHeadings: true,
  };
}

/** Settings fill the first three columns, beside the time and the samples. Further channels repeat the six. */
function describeTektronix(lines: string[]): Description | undefined {
  const separator = separatorOf(lines[0]);
  const first = splitCells(lines[0], separator);
  const hasSamples = (block: number): boolean =>
    first[block] === "Record Length" && [3, 4].some((column) => parseNumber(first[block + column] ?? "") !== undefined);
  const layout = hasSamples(0) ? findLayout(lines, { start: 0, separator }) : undefined;
  if (!layout) return undefined;
  const blocks = [...first.keys()].filter(hasSamples);
  const headings = layout.kinds.map(() => NO_HEADING);
  headings[3] = { name: "time", unit: "s" };
  for (const block of blocks) {
    const setting = (key: string): string => layout.rows.find((row) => row[block] === key)?.[block + 1] ?? "";
    headings[block + 4] = { name: setting("Source"), unit: setting("Vertical Units") };
  }
  return { format: "Tektronix CSV", layout, headings, channelColumns: blocks.map((block) => block + 4) };
}

/** The separator of a header whose lines start with a key. */
const separatorOf = (line: string): Separator => (line.includes("\t") ? "\t" : line.includes(";") ? ";" : ",");
const numberColumns = ({ kinds }: Layout): number[] => [...kinds.keys()].filter((column) => kinds[column] === "number");

/** Each setting has a row, with a value for each channel. The first column of the samples is their time, or empty. */
function describeYokogawa(path: string, lines: string[]): Description | undefined {
  const namesAt = lines.findIndex((line) => /^"?Trace[ _]?Name\s*"?\s*[,;\t]/i.test(line));
  if (namesAt < 0) return undefined;
  const separator = separatorOf(lines[namesAt]);
  const start = lines.findIndex((line, index) => index > namesAt && /\d/.test(line) && !/^[\s"]*[a-z]/i.test(line));
  const layout = start < 0 ? undefined : findLayout(lines, { start, separator });
  if (!layout) return undefined;
  const settings = new HeaderSettings(lines.slice(0, start), separator);
  const steps = new Set(settings.values(/^HResolution$/i));
  if (steps.size > 1) throw new InputError(`${path}: its channels have different sample rates (HResolution)`);
  const [step] = steps;
  const [[unit = "s"], [date], [time], [offset = "0"]] = [/^HUnit$/i, /^Date$/i, /^Time$/i, /^HOffset$/i].map((key) =>
    settings.values(key),
  );
  const unitSeconds = secondsPerUnit(unit);
  if (!unitSeconds) throw new InputError(`${path}: its horizontal unit is ${quoted(unit)}, so it is no waveform`);
  const rate = reciprocal(step);
  // The date and time are the trigger's.
  const triggerMillis = /^\d{4}/.test(date) ? startMillisOf(`${date} ${time}`) : undefined;
  const offsetMillis = 1000 * unitSeconds * (parseNumber(offset) ?? 0);
  return {
    format: "Yokogawa CSV",
    layout,
    headings: layout.kinds.map((_, column) => (column === 0 ? { name: "time", unit } : NO_HEADING)),
    channelColumns: settings.values(/^Trace[ _]?Name$/i).map((_, index) => index + 1),
    settings,
    rate: rate && rate / unitSeconds,
    startMillis:
      triggerMillis && Math.abs(offsetMillis) < LONGEST_OFFSET_MILLIS ? triggerMillis + offsetMillis : undefined,
  };
}

/** Each channel has two columns: its time and value in the detailed mode, or its converter's counts and nothing. */
function describeInstek(path: string, lines: string[]): Description | undefined {
  const start = lines.findIndex((line) => /^[\s"]*Waveform\sData[\s"]*([,;\t]|$)/i.test(line)) + 1;
  const lengthLine = lines.slice(0, start).find((line) => /^[\s"]*Memory\sLength/i.test(line));
  if (lengthLine === undefined) return undefined;
  const separator = separatorOf(lengthLine);
  const layout = findLayout(lines, { start, separator });
  if (!layout) return undefined;
  const settings = new HeaderSettings(lines.slice(0, start), separator);
  const columns = numberColumns(layout);
  const isDetailed = columns.length === 2 * settings.values(/^Memory Length$/i).length;
  const scales = settings.values(/^Vertical Scale$/i).map((cell) => parseNumber(cell) ?? 0);
  if (!isDetailed && !columns.every((_, index) => scales[index] > 0))
    throw new InputError(`${path}: it holds a converter's counts, but no Vertical Scale for each channel`);
  return {
    format: "GW Instek CSV",
    layout,
    headings: layout.kinds.map((_, column) =>
      isDetailed && column % 2 === 0 ? { name: "time", unit: "s" } : NO_HEADING,
    ),
    channelColumns: isDetailed ? columns.filter((column) => column % 2 === 1) : columns,
    factors: isDetailed ? undefined : scales.map((scale) => scale / INSTEK_COUNTS_PER_DIVISION),
    settings,
    rate: reciprocal(settings.values(/^Sampling Period$/i)[0]),
  };
}

/** One channel, in millivolts or in volts by model. Only the scale, in microvolts a division, tells which. */
function describeHantek(lines: string[]): Description | undefined {
  const [, microvolts] = /#voltbase=(\d+)/i.exec(lines.slice(0, HANTEK_HEADER_LINES).join()) ?? [];
  const layout = microvolts ? findLayout(lines) : undefined;
  if (!layout) return undefined;
  const peak = Math.max(...layout.rows.map((row) => Math.abs(parseNumber(row[1] ?? "", layout.styles[1]) ?? 0)));
  const unit = peak > 0 && peak <= MOST_DIVISIONS * 1e-6 * Number(microvolts) ? "V" : "mV";
  return {
    format: "Hantek CSV",
    layout,
    headings: [
      { name: "time", unit: "s" },
      { name: "", unit },
    ],
    inference: `The values are taken to be in ${unit}, to fit the screen's scale; --scale can change that.`,
  };
}

function describeNgspicePrint(lines: string[]): Description | undefined {
  const namesAt = lines.findIndex((line) => PRINTED_NAMES.test(line));
  const layout = namesAt < 0 ? undefined : findLayout(lines);
  if (!layout) return undefined;
  const headings = splitCells(lines[namesAt], " ").map((name) => ({ name, unit: "" }));
  return { format: "ngspice text", layout, headings, hasHeadings: true, isSimulated: true };
}

/** Such as "# Sample rate: 12.8 kHz", "Sample Interval,2e-6" and Owon's "Time interval :,20uS,20uS". */
function statedRate(header: string): number | undefined {
  const value = String.raw`[\s:=,;"]+(\d+(?:\.\d+)?(?:e[-+]?\d+)?) ?`;
  const ends = String.raw`[\s,;"]*$`;
  const [, rate, prefix] =
    new RegExp(
      String.raw`\b(?:sampl\w+[ _](?:rate|frequency)|fs)${value}(?:([kMG]?)(?:Hz|Sa?/s|SPS))?${ends}`,
      "im",
    ).exec(header) ?? [];
  if (rate) return Number(rate) * 1000 ** ("KMG".indexOf(prefix?.toUpperCase() || "?") + 1) || undefined;
  const key = String.raw`\b(?:sampl\w+[ _](?:interval|period)|time\sinterval|[tx]Inc)`;
  const forEachChannel = String.raw`(?:[\s,;"]+\1 ?\2)*`;
  const [, step, unit] = new RegExp(`${key}${value}([munµ]?s)?${forEachChannel}${ends}`, "im").exec(header) ?? [];
  return Number(step) > 0 ? 1 / (Number(step) * (secondsPerUnit(unit ?? "s") ?? 1)) : undefined;
}

/** One column with decimal commas looks like two columns of whole numbers. */
function isOneColumnWithCommas(lines: string[], { separator, kinds, rows, headerLines }: Layout): boolean {
  if (separator !== "," || kinds.length !== 2 || !rows.every((row) => /^-?\d+(,\d+(e[-+]?\d+)?)?$/i.test(row.join())))
    return false;
  const above = lines.slice(0, headerLines).findLast((line) => line.trim() !== "");
  return above === undefined ? rows.some((row) => /^0\d/.test(row[1] ?? "")) : !above.includes(",");
}

function describeTable(path: string, lines: string[]): Description | undefined {
  let layout = findLayout(lines);
  if (layout && isOneColumnWithCommas(lines, layout)) layout = findLayout(lines, { separator: ";" });
  if (!layout) return undefined;
  const header = lines.slice(0, layout.headerLines).join("\n");
  const headings = findHeadings(path, lines, layout);
  // Rigol may count its rows, and puts the time step under a heading of its own.
  const increment = headings?.findIndex(({ name }) => /^increment$/i.test(name)) ?? -1;
  if (headings && increment > 0 && layout.kinds[increment] !== "number") {
    const isCounted = isTimeName(headings[0].name) || isIndexName(headings[0].name);
    const channelColumns = numberColumns(layout).filter((column) => column > 0 || !isCounted);
    return {
      format: "Rigol CSV",
      layout,
      headings: isCounted ? headings.with(0, NO_HEADING) : headings,
      channelColumns,
      rate: reciprocal(headings[increment].unit),
    };
  }
  const startMillis = startMillisOf(/^#Date Time: ([-\d]+ [\d:]+(\.\d+)?)/m.exec(header)?.[1]);
  const runTitle = RUN_TITLE.exec(header)?.[1];
  const isStepped = runTitle !== undefined;
  const isSimulated = isStepped || headings?.some(({ name }) => SPICE_NAME.test(name));
  return {
    format: "CSV",
    layout,
    headings,
    settings: new HeaderSettings(lines.slice(0, layout.headerLines), layout.separator),
    rate: statedRate(header),
    startMillis,
    hasHeadings: isStepped,
    isSimulated,
    runTitle,
  };
}

/** Undefined if the lines hold no table of numbers. */
export function describeText(path: string, lines: string[]): Description | undefined {
  if (lines.length === 0) return undefined;
  if (isLabview(lines[0])) return describeLabview(path, lines);
  return (
    describeTektronix(lines) ??
    describeYokogawa(path, lines) ??
    describeInstek(path, lines) ??
    describeHantek(lines) ??
    describeNgspicePrint(lines) ??
    describeTable(path, lines)
  );
}
