// The rows of a text table, read in two passes: first their times, which also finds the rows, then their values.
import { InputError } from "../../core/input-error.js";
import { plural, quoted } from "../../text/wording.js";
import { framesPerBlock } from "../recording.js";
import {
  isComment,
  isMissing,
  missingValue,
  type NumberStyle,
  parseNumber,
  type Separator,
  splitCells,
} from "./cells.js";
import { LEGACY_INFINITIES } from "./encoding.js";
import { LONGEST_HEADING } from "./headings.js";
import { NEWLINE, RETURN, type TextFile } from "./lines.js";
import { Scanner } from "./scanner.js";

const KEYS_PER_BLOCK = 8192;
const MAX_PASSED_LINES = 4_000_000;
/** Every over-range mark holds one of these, and no ordinary number does. They are quick to search for. */
const OVER_RANGE_BYTES = [
  ...["f", "F", "o", "O", "∞", "E+37", "e+37", "E37"].map((text) => Buffer.from(text)),
  ...LEGACY_INFINITIES.map(({ bytes }) => Buffer.from(bytes, "latin1")),
];
const MOST_HEADINGS = 10_000;
const RULE = /^-{8,}\s*$/;
export const PLAIN_STYLE: NumberStyle = { decimalMark: ".", isGrouped: false };

export interface Shape {
  separator: Separator;
  /** The number that messages give the first line. */
  firstLine: number;
  headerLines: number;
  /** One for each column that a row must have. */
  styles: NumberStyle[];
  /** COMTRADE: a row may have more cells, and those that it lacks are missing values. */
  isRagged: boolean;
  /** LabVIEW: a line that starts with a letter is a heading, even if numbers follow. */
  hasHeadings: boolean;
}

/** The column that tells a row of samples from any other line, and how to read it. */
export interface Key {
  column: number;
  mayBeBlank: boolean;
  /** Reads the cell at the cursor into the scanner's value, if that is easy. */
  scan(scanner: Scanner): boolean;
  parse(cell: string): number | undefined;
}

export function numberKey(column: number, style: NumberStyle, mayBeBlank: boolean): Key {
  const mark = style.decimalMark.charCodeAt(0);
  return { column, mayBeBlank, scan: (scanner) => scanner.readNumber(mark), parse: (cell) => parseNumber(cell, style) };
}

function emptyLineBytes(bytes: Buffer, at: number): number {
  return bytes[at] === NEWLINE ? 1 : bytes[at] === RETURN && bytes[at + 1] === NEWLINE ? 2 : 0;
}

/** A place in the file, and in the block being filled. */
interface Cursor {
  line: number;
  filled: number;
}

export class Table {
  /** The rows that `keys` has given so far. */
  rowCount = 0;
  readonly warnings: string[] = [];
  /** `keys` has passed bytes that could belong to an over-range mark. */
  mayBeOverRange = false;
  /** The first of the headings that recur among the rows, without those that repeat the one before. */
  readonly headingLines: string[] = [];
  readonly #text: TextFile;
  readonly #shape: Shape;
  /** The numbers of the lines after the header that are neither empty nor samples. */
  #passedLines: number[] = [];
  /** A line that is wrong if samples follow it, and a footer if none do. */
  #suspect: { line: number; cell: string } | undefined;
  /** Lines of words after the header, such as a repeated one. */
  #wordLines = { count: 0, first: 0 };

  constructor(text: TextFile, shape: Shape) {
    this.#text = text;
    this.#shape = shape;
  }

  /** The key of each row, NaN if blank. A block is valid until the next one is asked for. */
  *keys(key: Key): Generator<Float64Array> {
    const scanner = new Scanner(this.#shape.separator);
    const block = new Float64Array(KEYS_PER_BLOCK);
    const cursor: Cursor = { line: this.#shape.firstLine - 1, filled: 0 };
    this.rowCount = 0;
    this.#passedLines = [];
    this.#suspect = undefined;
    this.#wordLines.count = 0;
    this.warnings.length = 0;
    this.headingLines.length = 0;
    for (const isUnterminated of this.#chunks(scanner, cursor)) {
      this.mayBeOverRange ||= OVER_RANGE_BYTES.some((mark) => scanner.bytes.includes(mark, scanner.at));
      while (scanner.at < scanner.bytes.length) {
        this.#fillKeys(scanner, key, block, cursor, isUnterminated);
        if (cursor.filled < block.length) continue;
        this.rowCount += cursor.filled;
        cursor.filled = 0;
        yield block;
      }
    }
    this.rowCount += cursor.filled;
    this.#noteLeftOut();
    yield block.subarray(0, cursor.filled);
  }

  /** Interleaved frames of `columns`, each times its gain. Only rows that `keys` has passed are known to be samples. */
  *values(columns: number[], gains: number[]): Generator<Float32Array> {
    const { styles, separator, isRagged } = this.#shape;
    const scanner = new Scanner(separator);
    const cellCount = isRagged ? Math.max(...columns) + 1 : styles.length;
    // The decimal mark of each column to read; zero for one to skip.
    const marks = new Uint8Array(cellCount);
    for (const column of columns) marks[column] = (styles[column] ?? PLAIN_STYLE).decimalMark.charCodeAt(0);
    const plan = {
      marks,
      cells: new Float64Array(cellCount),
      columns: Int32Array.from(columns),
      gains: Float64Array.from(gains),
      passed: 0,
    };
    const cursor: Cursor = { line: this.#shape.firstLine - 1, filled: 0 };
    let left = this.rowCount;
    const nextBlock = (): Float32Array =>
      new Float32Array(Math.min(left, framesPerBlock(columns.length)) * columns.length);
    let block = nextBlock();
    for (const _ of this.#chunks(scanner, cursor)) {
      while (scanner.at < scanner.bytes.length) {
        this.#fillValues(scanner, plan, block, cursor);
        if (cursor.filled < block.length) continue;
        left -= block.length / columns.length;
        yield block;
        if (left === 0) return;
        block = nextBlock();
        cursor.filled = 0;
      }
    }
    throw new InputError(`${this.#text.path}: the file changed while it was being read`);
  }

  /** Points the scanner at each chunk after the header. Yields whether it is a last line without an end. */
  *#chunks(scanner: Scanner, cursor: Cursor): Generator<boolean> {
    const lastHeaderLine = cursor.line + this.#shape.headerLines;
    for (const { bytes, isUnterminated } of this.#text.chunks()) {
      scanner.bytes = bytes;
      scanner.at = 0;
      for (; cursor.line < lastHeaderLine && scanner.at < bytes.length; cursor.line++) {
        scanner.at = bytes.indexOf(NEWLINE, scanner.at) + 1;
      }
      yield isUnterminated;
    }
  }

  #fillKeys(scanner: Scanner, key: Key, block: Float64Array, cursor: Cursor, isUnterminated: boolean): void {
    const { bytes, value } = scanner;
    const { hasHeadings } = this.#shape;
    while (scanner.at < bytes.length && cursor.filled < block.length) {
      const start = scanner.at;
      cursor.line++;
      scanner.at += emptyLineBytes(bytes, start);
      if (scanner.at > start) continue;
      // Of the printable bytes, only digits, signs and marks lie from 0x2b to 0x39.
      let isEasy = !isUnterminated && (bytes[start] <= 0x39 ? bytes[start] !== 0x23 : !hasHeadings);
      for (let column = 0; isEasy && column < key.column; column++) isEasy = scanner.skipCell() && !scanner.isAtEnd;
      isEasy &&= key.scan(scanner);
      const end = bytes.indexOf(NEWLINE, scanner.at);
      scanner.at = end + 1;
      const found = isEasy
        ? value[0]
        : this.#parseKey(this.#text.decode(bytes.subarray(start, end)), key, cursor.line, isUnterminated);
      if (found === undefined) {
        if (this.#passedLines.push(cursor.line) > MAX_PASSED_LINES)
          throw this.#fault(cursor.line, "too many lines hold no samples");
        continue;
      }
      if (this.#suspect) throw this.#badCell(this.#suspect.line, key.column, this.#suspect.cell);
      block[cursor.filled++] = found;
    }
  }

  /** Undefined for a line that holds no sample. */
  #parseKey(text: string, key: Key, line: number, isUnterminated: boolean): number | undefined {
    const { separator, styles, hasHeadings } = this.#shape;
    const cells = splitCells(text, separator);
    const isHeading = hasHeadings && /^[a-z*]/i.test(text);
    if (isHeading) this.#noteHeading(text.slice(0, LONGEST_HEADING));
    if (isHeading || (hasHeadings && RULE.test(text)) || isComment(text) || cells.every((cell) => cell === ""))
      return undefined;
    const cell = cells[key.column] ?? "";
    const found = key.parse(cell);
    const hasNumbers = cells.some((each) => parseNumber(each) !== undefined);
    const lastCell = cells[styles.length - 1];
    if (
      isUnterminated &&
      (found !== undefined || hasNumbers) &&
      (lastCell === undefined || /^[-+]$|\de[-+]?$/i.test(lastCell))
    ) {
      this.warnings.push(`The last row, line ${line}, is cut short and is left out.`);
      return undefined;
    }
    if (found !== undefined) return found;
    if (key.mayBeBlank && isMissing(cell) && (hasNumbers || cell !== "")) return Number.NaN;
    // Without times, a row passed over would silently shift all that follows. Repeated headings are safe.
    if (hasNumbers || (key.mayBeBlank && styles.length === 1)) this.#suspect ??= { line, cell };
    else if (!this.#suspect && this.#wordLines.count++ === 0) this.#wordLines.first = line;
    return undefined;
  }

  #noteHeading(heading: string): void {
    const { headingLines } = this;
    if (headingLines.length < MOST_HEADINGS && heading !== headingLines.at(-1)) headingLines.push(heading);
  }

  #noteLeftOut(): void {
    const { count, first } = this.#wordLines;
    if (count > 0) this.warnings.push(`Left out for holding no numbers: ${plural(count, "line")}, from line ${first}.`);
    if (this.#suspect) this.warnings.push(`Lines from ${this.#suspect.line} on are not samples, and are left out.`);
  }

  #fillValues(
    scanner: Scanner,
    plan: { marks: Uint8Array; cells: Float64Array; columns: Int32Array; gains: Float64Array; passed: number },
    block: Float32Array,
    cursor: Cursor,
  ): void {
    const { bytes, value } = scanner;
    const { marks, cells, columns, gains } = plan;
    const { isRagged } = this.#shape;
    const passedLines = this.#passedLines;
    let { line, filled } = cursor;
    while (scanner.at < bytes.length && filled < block.length) {
      const start = scanner.at;
      line++;
      scanner.at += emptyLineBytes(bytes, start);
      if (scanner.at > start) continue;
      if (plan.passed < passedLines.length && passedLines[plan.passed] === line) {
        plan.passed++;
        scanner.at = bytes.indexOf(NEWLINE, start) + 1;
        continue;
      }
      let column = 0;
      scanner.isAtEnd = false;
      for (; column < marks.length && !scanner.isAtEnd; column++) {
        if (!(marks[column] === 0 ? scanner.skipCell() : scanner.readNumber(marks[column]))) break;
        cells[column] = value[0];
      }
      const isEasy = column === marks.length && (scanner.isAtEnd || isRagged || scanner.skipEmptyCells());
      const end = bytes[scanner.at] === NEWLINE ? scanner.at : bytes.indexOf(NEWLINE, scanner.at);
      scanner.at = end + 1;
      if (!isEasy) this.#parseRow(this.#text.decode(bytes.subarray(start, end)), line, columns, cells);
      for (let slot = 0; slot < columns.length; slot++) block[filled++] = cells[columns[slot]] * gains[slot];
    }
    cursor.line = line;
    cursor.filled = filled;
  }

  #parseRow(text: string, line: number, columns: Int32Array, values: Float64Array): void {
    const { separator, styles, isRagged } = this.#shape;
    const cells = splitCells(text, separator);
    const hasExtra = cells.slice(styles.length).some((cell) => parseNumber(cell) !== undefined);
    if (!isRagged && (cells.length < styles.length || hasExtra)) {
      throw this.#fault(
        line,
        `the row has ${plural(cells.length, "cell")}, but the table has ${styles.length} columns`,
      );
    }
    for (const column of columns) {
      const cell = cells[column] ?? "";
      const value = isMissing(cell) ? missingValue(cell) : parseNumber(cell, styles[column] ?? PLAIN_STYLE);
      if (value === undefined) throw this.#badCell(line, column, cell);
      values[column] = value;
    }
  }

  #badCell(line: number, column: number, cell: string): InputError {
    const cause =
      parseNumber(cell) === undefined
        ? "is not a number or time like those above it"
        : "could have three decimals or be in thousands; write the column with one kind of mark";
    return this.#fault(line, `${cell === "" ? "the empty cell" : quoted(cell)} in column ${column + 1} ${cause}`);
  }

  #fault(line: number, cause: string): InputError {
    return new InputError(`${this.#text.path}, line ${line}: ${cause}`);
  }
}
