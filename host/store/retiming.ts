// Moves what was stored under a wrong clock to its right time.
import { deflateSync, inflateSync } from "node:zlib";
import { durationText } from "../text/wording.js";
import { rebounded } from "./blackouts.js";
import type { Database } from "./database.js";
import { CLOCK_GAPS, type GapBody, NOT_RUNNING, type RmsPoint } from "./entries.js";
import { REACHED_MILLIS } from "./schema.js";
import { METER_ID } from "./store.js";

const TABLES = ["entries", "trends", "waveforms"] as const;
/** The fields that hold a moment, at any depth of an entry. */
const TIME_FIELDS = ["startMillis", "endMillis", "atMillis", "backByMillis"];
/** The plus keeps SQLite from reading all of the meter's index, as the range of row ids is far smaller. */
const BETWEEN_MARKS = `+meter = ${METER_ID} AND rowid > ?2 AND rowid <= ?3`;

/** A place in the order of storing: each table's last row, and the meter's range of time, if it had one. */
export interface StoreMark extends Record<(typeof TABLES)[number], number> {
  firstMillis: number | null;
  lastMillis: number | null;
  reachedMillis: number | null;
}

/** What was stored from `mark` until the next stretch's is `millis` too early. */
export interface WrongStretch {
  mark: StoreMark;
  millis: number;
}

export function readMark(database: Database, meter: string): StoreMark {
  const lastRows = TABLES.map((table) => `(SELECT coalesce(max(rowid), 0) FROM ${table}) AS ${table}`);
  return database.all<StoreMark>(
    `SELECT ${lastRows.join(", ")}, max(first_ms) AS firstMillis, max(last_ms) AS lastMillis,
     max(${REACHED_MILLIS}) AS reachedMillis FROM meters WHERE name = ?`,
    meter,
  )[0];
}

/** The gap from the end of a meter's latest run to a monitor's start. */
export function notRunningGap(lastMillis: number, startMillis: number): Omit<GapBody, "type"> {
  const behind = `${NOT_RUNNING.clockBehind} by ${durationText((lastMillis - startMillis) / 1000)}`;
  return {
    kind: "not-running",
    startMillis: Math.min(lastMillis, startMillis),
    endMillis: startMillis,
    message: startMillis < lastMillis ? behind : NOT_RUNNING.usual,
  };
}

function moveEntries(database: Database, meter: string, { mark, millis }: WrongStretch, lastId: number): void {
  const select = `SELECT id, body FROM entries WHERE ${BETWEEN_MARKS}`;
  for (const { id, body } of database.all<{ id: number; body: string }>(select, meter, mark.entries, lastId)) {
    const stored = JSON.parse(body);
    if (stored.carriedOver && !stored.presumed) continue;
    const moved = stored.carriedOver
      ? rebounded(stored, stored.presumed.backByMillis + millis)
      : JSON.parse(body, (name, value) => (TIME_FIELDS.includes(name) ? value + millis : value));
    if (moved.type === "gap" && CLOCK_GAPS.includes(moved.kind)) {
      // Such a gap starts on the clock before. A step that is put right leaves no time out.
      const isStart = moved.kind === "not-running" && mark.reachedMillis !== null;
      Object.assign(
        moved,
        isStart ? notRunningGap(mark.reachedMillis ?? 0, moved.endMillis) : { startMillis: moved.endMillis },
      );
    }
    database.run(
      "UPDATE entries SET start_ms = ?, end_ms = ?, body = ? WHERE id = ?",
      ...[moved.startMillis, moved.endMillis, JSON.stringify(moved), id],
    );
  }
}

function moveWaveforms(database: Database, meter: string, { mark, millis }: WrongStretch, lastId: number): void {
  const select = `SELECT id, kind FROM waveforms WHERE ${BETWEEN_MARKS}`;
  for (const { id, kind } of database.all<{ id: number; kind: string }>(select, meter, mark.waveforms, lastId)) {
    const [{ data }] = database.all<{ data: ArrayBuffer }>("SELECT data FROM waveforms WHERE id = ?", id);
    const content = JSON.parse(inflateSync(data).toString());
    const moved =
      kind === "rms"
        ? content.map(([at, ...volts]: RmsPoint) => [at + millis, ...volts])
        : { ...content, startMillis: content.startMillis + millis, endMillis: content.endMillis + millis };
    database.run(
      "UPDATE waveforms SET start_ms = start_ms + ?1, end_ms = end_ms + ?1, data = ?2 WHERE id = ?3",
      ...[millis, deflateSync(JSON.stringify(moved), { level: 1 }), id],
    );
  }
}

/** The stretches are in the order of storing, and the last reaches to the present. */
export function retime(database: Database, meter: string, stretches: WrongStretch[]): void {
  const present = readMark(database, meter);
  for (const [index, stretch] of stretches.entries()) {
    const next = stretches[index + 1]?.mark ?? present;
    moveEntries(database, meter, stretch, next.entries);
    moveWaveforms(database, meter, stretch, next.waveforms);
    database.run(
      `UPDATE trends SET start_ms = start_ms + ?4, end_ms = end_ms + ?4 WHERE ${BETWEEN_MARKS}`,
      ...[meter, stretch.mark.trends, next.trends, stretch.millis],
    );
  }
  const [{ mark }] = stretches;
  database.run(
    `UPDATE meters SET (first_ms, last_ms) = (SELECT coalesce(min(start_ms), first_ms), coalesce(max(end_ms), last_ms) FROM (
       SELECT start_ms, end_ms FROM entries WHERE +meter = ${METER_ID} AND rowid > ?2
       UNION ALL SELECT start_ms, end_ms FROM trends WHERE +meter = ${METER_ID} AND rowid > ?3
       UNION ALL SELECT ?4, ?5)) WHERE name = ?1`,
    ...[meter, mark.entries, mark.trends, mark.firstMillis, mark.lastMillis],
  );
}
