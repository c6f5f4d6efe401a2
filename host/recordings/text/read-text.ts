// CSV and its kin.
import { InputError } from "../../core/input-error.js";
import { describeChannel } from "../channels/labels.js";
import type { ByteFile } from "../files/byte-file.js";
import type { ReadingOptions } from "../options.js";
import { withOverRangeClipped } from "../over-range.js";
import { MAX_CHANNELS, type Recording } from "../recording.js";
import { oneSteppedRun } from "../stepped-runs.js";
import { splitCells } from "./cells.js";
import { type Description, describeText, NO_HEADING, PRINTED_NAMES, RUN_TITLE } from "./instruments.js";
import { TextFile } from "./lines.js";
import { Table } from "./table.js";
import { findTimeColumn, isIndexColumn, isTimeColumn, readTiming } from "./time-column.js";

/** The second is tried if the table does not start within the first. */
const HEAD_BYTES = [2 ** 15, 2 ** 20];
const ENOUGH_ROWS = 50;

export function describeHead(text: TextFile, inferences: string[]): Description {
  for (const size of HEAD_BYTES) {
    const guesses: string[] = [];
    const { lines, isWhole } = text.head(size, guesses);
    const description = describeText(text.path, lines);
    const isFinal = isWhole || size === HEAD_BYTES.at(-1);
    if (description && (isFinal || description.layout.rows.length >= ENOUGH_ROWS)) {
      inferences.push(...guesses, ...(description.inference ? [description.inference] : []));
      return description;
    }
    if (isFinal) break;
  }
  throw new InputError(
    `${text.path}: found no rows of numbers; a recording is COMTRADE, WAV, PQDIF, a relay's or simulator's file, or a table with a row for each sample`,
  );
}

function findChannelColumns(description: Description, timeColumn: number | undefined): number[] {
  const { kinds } = description.layout;
  const isChannel = (column: number): boolean => {
    const heading = description.headings?.[column];
    if (column === timeColumn || isTimeColumn(description, column)) return false;
    if (kinds[column] === "number") return !isIndexColumn(description, column);
    // A column that is named as a phase is one, however its first rows look. What is wrong with them is told later.
    return (
      heading !== undefined &&
      describeChannel(heading).phase !== undefined &&
      describeChannel(heading).quantity !== "unknown"
    );
  };
  return (description.channelColumns ?? [...kinds.keys()].filter(isChannel)).filter((column) => column < kinds.length);
}

/** ngspice prints the vectors that do not fit its page as further tables, whose rows would pass for more of the first. */
function checkOneTable(path: string, { headings = [] }: Description, { headingLines }: Table): void {
  const names = headings.map(({ name }) => name).join(" ");
  if (headingLines.some((line) => PRINTED_NAMES.test(line) && !names.startsWith(splitCells(line, " ").join(" "))))
    throw new InputError(`${path}: ngspice printed its vectors as several tables; save them with write or wrdata`);
}

export function readText(file: ByteFile, options: ReadingOptions): Recording {
  const { path } = file;
  const text = new TextFile(file, options.encoding);
  const inferences: string[] = [];
  const warnings: string[] = [];
  const description = describeHead(text, inferences);
  const { layout, settings, hasHeadings = false } = description;
  if (layout.kinds.length > MAX_CHANNELS) {
    throw new InputError(
      `${path}: it has ${layout.kinds.length} columns; put each channel in a column, and at most ${MAX_CHANNELS}`,
    );
  }
  const timeColumn = findTimeColumn(description);
  const channelColumns = findChannelColumns(description, timeColumn);
  if (channelColumns.length === 0) throw new InputError(`${path}: it has no column of samples beside the time`);
  const width = Math.max(...channelColumns, timeColumn ?? 0, layout.kinds.lastIndexOf("number")) + 1;
  const { separator, headerLines } = layout;
  const table = new Table(text, {
    separator,
    firstLine: 1,
    headerLines,
    styles: layout.styles.slice(0, width),
    isRagged: false,
    hasHeadings,
  });
  // The runs of a stepped simulation are told apart by their times, whatever rate is given for them.
  const isStepped = description.runTitle !== undefined;
  const timed = isStepped ? { ...options, rate: undefined } : options;
  const timing = readTiming(path, table, description, { timeColumn, channelColumns }, timed, {
    inferences,
    warnings,
  });
  if (table.rowCount === 0) throw new InputError(`${path}: it has no whole row of samples`);
  checkOneTable(path, description, table);
  const own = layout.kinds.map((_, column) => description.headings?.[column] ?? NO_HEADING);
  const headings = settings?.appliedTo(own, channelColumns) ?? own;
  const marked: Recording = {
    name: path,
    format: description.format,
    channels: channelColumns.map((column, index) => {
      const { name, unit, label } = headings[column];
      return { name: name || `ch${index + 1}`, unit, ...(label && { label }) };
    }),
    ...timing,
    lineHertz: null,
    inferences,
    warnings: [...warnings, ...table.warnings],
  };
  const recording = table.mayBeOverRange ? withOverRangeClipped(marked) : marked;
  if (!description.isSimulated) return recording;
  const titles = [description.runTitle, ...table.headingLines.map((line) => RUN_TITLE.exec(line)?.[1])];
  return oneSteppedRun(recording, titles, options.observation);
}
