// The names and units of a table's columns, from the lines above it.
import { InputError } from "../../core/input-error.js";
import { parseUnit } from "../channels/labels.js";
import { isComment, parseNumber, splitCells } from "./cells.js";
import type { Layout } from "./layout.js";

export interface Heading {
  name: string;
  unit: string;
  label?: string;
}

export const LONGEST_HEADING = 200;
const OTHER_UNIT = /^(%|°.?|deg|rad|k?hz|[km]?(w|var?))$/i;
const TIME_UNITS: [RegExp, number][] = [
  [/^(s|sec|secs|seconds?|sekunden?|с|сек|秒)$/i, 1],
  [/^(ms|msec|millis|milliseconds?|мс)$/i, 1e-3],
  [/^([uµμ]s|usec|micros|microseconds?|мкс)$/i, 1e-6],
  [/^(ns|nsec|nanos|nanoseconds?)$/i, 1e-9],
];

export function secondsPerUnit(unit: string): number | undefined {
  return TIME_UNITS.find(([pattern]) => pattern.test(unit))?.[1];
}

export function isTimeName(name: string): boolean {
  return (
    /^(t|ts|x|x_value|x-axis|x\(.*\))$|^t[_ ]|time|epoch|elapsed|zeit|temps|tiempo|^tempo|время|时间/i.test(name) ||
    secondsPerUnit(name) !== undefined
  );
}

export function isIndexName(name: string): boolean {
  return /^(|#|n|k|no\.?|nr\.?|id|idx|index|row|seq|sequence|samples?|sample[ _]?(no\.?|number|index)|unnamed: 0)$/i.test(
    name,
  );
}

const isUnit = (text: string): boolean => parseUnit(text).quantity !== "other" || secondsPerUnit(text) !== undefined;
const unbracketed = (text: string): string => text.replace(/^[([](.*)[)\]]$/, "$1").trim();

/** V(a), -V(a), V(b)-V(a) and "Voltage (A)" name a phase, and so do v_s and "Voltage (S)". */
function canMeasure(text: string, unit: string): boolean {
  const name = text.replace(/^(?:-|.*\)[-+*/])(?=[vi]$)/i, "");
  if (secondsPerUnit(unit) !== undefined) return !/^([uvi]|volt.*|curr.*)$/i.test(name);
  if (/^[uvix]$|volt/i.test(name))
    return /^i$/i.test(name) ? /^[km]?A$/.test(unit) : parseUnit(unit).quantity === "voltage";
  return isUnit(unit) || OTHER_UNIT.test(unit);
}

/** Such as "Va (kV)", "Va [kV]", "Va / kV", "Va in kV", "va_kV" and "CH1V". */
function splitUnit(cell: string): Heading {
  const text = cell
    .replace(/\s+/g, " ")
    .replace(/^'(?=[=+\-@])/, "")
    .slice(0, LONGEST_HEADING);
  const [, name, unit] =
    /^(.*\S) ?[([] ?([^()[\]]*?) ?[)\]]$/.exec(text) ??
    /^(.+?)(?: ?\/ ?| in |, ?|_| (?=[a-zµμ]+$))([km]?V|[km]A|[mnuµμ]?s|sec|seconds)$/.exec(text) ??
    /^(.+?)(?: in |(?<=^CH\d))([VA])$/.exec(text) ??
    [];
  return name !== undefined && canMeasure(name, unit) ? { name, unit } : { name: text, unit: "" };
}

function isUnitRow(cells: string[], columns: number[]): boolean {
  const isUnitCell = (cell = ""): boolean =>
    isUnit(cell) || OTHER_UNIT.test(cell) || /^[([].*[)\]]$|^sequence$/i.test(cell);
  const others = columns.filter((column) => !isUnitCell(cells[column]));
  return others.length <= (columns.length > 2 ? 1 : 0) && others.every((column) => column === columns[0]);
}

/** A heading in quotes may run over several lines. */
function joinQuotedLines(lines: string[]): string[] {
  const joined: string[] = [];
  const isOpen = (line: string): boolean => line.split('"').length % 2 === 0;
  for (let index = 0; index < lines.length; index++) {
    const close = isOpen(lines[index]) ? lines.slice(index + 1, index + 16).findIndex(isOpen) + 1 : 0;
    joined.push(lines.slice(index, index + close + 1).join(" "));
    index += close;
  }
  return joined;
}

/** Undefined for a table without names. */
export function findHeadings(
  path: string,
  lines: string[],
  { headerLines, separator, kinds }: Layout,
): Heading[] | undefined {
  const columns = kinds.flatMap((kind, column) => (kind === "number" || kind === "clock" ? [column] : []));
  const above = joinQuotedLines(lines.slice(Math.max(headerLines - 200, 0), headerLines))
    .map((line) => {
      const text = line.replace(/^\s*(#|\/\/|%)\s*(?=[^,;\s])/, "");
      // With blanks for separators, a unit in brackets belongs to the name before it.
      const cells = splitCells(separator === " " ? text.replace(/(?<=[^\s)\]]) (?=[([])/g, "") : text, separator);
      return { isComment: isComment(line), cells, width: cells.findLastIndex((cell) => cell !== "") + 1 };
    })
    .filter(({ cells }) => cells.some((cell) => /[^-=_*\s]/.test(cell)));
  const fitting = above.filter(({ cells, width }) => {
    // Keysight numbers its channels: x-axis,1,2.
    const isNumbered = /^(x-axis|time)$/i.test(cells[0]) && cells.slice(1).every((cell) => /^\d?$/.test(cell));
    const isName = (cell = ""): boolean => cell !== "" && (isNumbered || parseNumber(cell) === undefined);
    const named = columns.filter((column) => isName(cells[column]));
    return (
      named.length >= Math.max(columns.length - 1, 1) &&
      width > columns[columns.length - 1] &&
      (separator !== " " || width <= kinds.length)
    );
  });
  // A remark between the names and the table must not be taken for the names.
  const plain = fitting.filter((row) => !row.isComment);
  const rows = (plain.length > 0 && !(plain.length === 1 && isUnitRow(plain[0].cells, columns)) ? plain : fitting).map(
    (row) => row.cells,
  );
  const nearest = above.at(-1);
  const firstName = splitUnit(nearest?.cells[0] ?? "").name;
  const isHeader =
    nearest && !nearest.isComment && nearest.width > 1 && isTimeName(firstName) && !/\d:\d/.test(nearest.cells.join());
  if (isHeader && rows.length === 0) {
    const hint = separator === "," ? "; decimal commas need quotes or another separator" : "";
    throw new InputError(
      `${path}, line ${headerLines + 1}: the row has ${kinds.length} cells, but the header names ${nearest.width} columns${hint}`,
    );
  }
  const last = rows.at(-1);
  if (!last) return undefined;
  if (rows.length < 2 || !isUnitRow(last, columns)) return last.map(splitUnit);
  return rows[rows.length - 2].map((cell, column) => {
    const heading = splitUnit(cell);
    return { name: heading.name, unit: unbracketed(last[column] ?? "") || heading.unit };
  });
}
