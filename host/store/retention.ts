import { TELLING_REPEATS } from "../incidents/incident.js";
import type { Database, SqlValue } from "./database.js";
import { CLOCK_GAPS, type Span } from "./entries.js";
import { SERIES_SECONDS } from "./trends.js";

export interface Retention {
  /** Days for which 3-second values are kept. */
  threeSecondDays: number;
  /** Days for which everything else is kept. */
  days: number;
  /** The most incidents, events, disturbances and gaps, of each, that are kept for one meter. */
  entries: number;
  /** The space for one meter's captures and RMS traces. */
  waveformMegabytes: number;
}

export const DEFAULT_RETENTION: Readonly<Retention> = {
  threeSecondDays: 31,
  days: 400,
  entries: 25_000,
  waveformMegabytes: 150,
};

const DAY_MILLIS = 86_400_000;
/** One pass takes no more rows from a series, so that it never holds up measuring for long. */
const MOST_ROWS = 2000;
const IS_CLOCK_GAP = `kind IN ('${CLOCK_GAPS.join("', '")}')`;
/** A gap that ends further ahead than this was left by a jump that is over. */
const CLOCK_LEAD_MILLIS = 60_000;

/** How much went before its time, for want of room. */
export interface Crowding {
  entries: number;
  waveforms: number;
}

/** When `days` of age begin. Time that only the clock vouches for adds no age, so a jump makes nothing old. */
function cutoffMillis(nowMillis: number, days: number, latestFirst: Span[]): number {
  let [reached, leftMillis] = [nowMillis, days * DAY_MILLIS];
  for (const { startMillis, endMillis } of latestFirst) {
    if (reached - endMillis >= leftMillis) break;
    leftMillis -= Math.max(reached - endMillis, 0);
    reached = Math.min(reached, startMillis);
  }
  return reached - leftMillis;
}

/** Deletes the entries that a query selects, and notes those that a report would have shown. Returns how many went. */
function deleteEntries(database: Database, meter: number, selectIds: string, ...values: SqlValue[]): number {
  const deleted = database.all<{ type: string; start_ms: number; isShown: number }>(
    `DELETE FROM entries WHERE id IN (${selectIds}) RETURNING type, start_ms, type IN ('event', 'gap')
     OR (type = 'incident' AND NOT body ->> 'minor')
     OR (type = 'disturbance' AND body ->> 'grade' = 'event' AND NOT body ->> 'inRmsEvent') AS isShown`,
    ...[meter, ...values],
  );
  for (const { type, start_ms } of deleted.filter(({ isShown }) => isShown)) {
    database.run(
      `INSERT INTO deletions VALUES (?1, ?2, ?3, ?4, ?4, 1) ON CONFLICT DO UPDATE
       SET start_ms = min(start_ms, ?4), end_ms = max(end_ms, ?4), count = count + 1`,
      ...[meter, type, Math.floor(start_ms / DAY_MILLIS), start_ms],
    );
  }
  return deleted.length;
}

/** Deletes the oldest of what one meter has beyond the retention. Later rows reuse the space. */
export function pruneMeter(database: Database, meter: number, reachedMillis: number, retention: Retention): Crowding {
  // A value stamped by a clock that once ran far ahead must not make everything after it look old.
  const nowMillis = Math.min(reachedMillis, Date.now());
  const unvouched = database.all<Span>(
    `SELECT start_ms AS startMillis, end_ms AS endMillis FROM entries
     WHERE meter = ? AND type = 'gap' AND ${IS_CLOCK_GAP} AND end_ms <= ? ORDER BY end_ms DESC`,
    ...[meter, nowMillis + CLOCK_LEAD_MILLIS],
  );
  const cutoff = (days: number): number => cutoffMillis(nowMillis, days, unvouched);
  database.run("UPDATE meters SET first_ms = ?1 WHERE id = ?2 AND first_ms < ?1", cutoff(retention.days), meter);
  const deleteOlder = (table: string, column: string, value: string, days: number): void => {
    const old = `SELECT rowid FROM ${table} WHERE meter = ? AND ${column} = ? AND start_ms < ? LIMIT ${MOST_ROWS}`;
    if (table === "entries") deleteEntries(database, meter, old, value, cutoff(days));
    else database.run(`DELETE FROM ${table} WHERE rowid IN (${old})`, meter, value, cutoff(days));
  };
  for (const series of Object.keys(SERIES_SECONDS)) {
    deleteOlder("trends", "series", series, series === "3s" ? retention.threeSecondDays : retention.days);
  }
  for (const kind of ["capture", "minor-capture", "rms"]) deleteOlder("waveforms", "kind", kind, retention.days);
  for (const type of ["incident", "event", "disturbance", "gap", "aggregate", "flicker"]) {
    deleteOlder("entries", "type", type, retention.days);
  }

  // Minor incidents and the later repeats of an incident go first, so that a restless load cannot evict a fault.
  const isMinor = `coalesce(body ->> 'minor', 0) OR coalesce(body ->> 'repeat', 1) > ${TELLING_REPEATS}`;
  const ofType = "FROM entries WHERE meter = ?1 AND type = ?2";
  const surplus = `SELECT id ${ofType} ORDER BY ${isMinor}, ${IS_CLOCK_GAP} DESC, start_ms DESC LIMIT -1 OFFSET ?3`;
  const entries = ["incident", "event", "disturbance", "gap"]
    .filter(
      (type) =>
        database.all<{ count: number }>(`SELECT count(*) AS count ${ofType}`, meter, type)[0].count > retention.entries,
    )
    .map((type) => deleteEntries(database, meter, surplus, type, retention.entries))
    .reduce((sum, changes) => sum + changes, 0);
  const sized =
    "SELECT id, sum(length(data)) OVER (ORDER BY kind = 'minor-capture', id DESC) AS bytes FROM waveforms WHERE meter = ?";
  const { changes: waveforms } = database.run(
    `DELETE FROM waveforms WHERE id IN (SELECT id FROM (${sized}) WHERE bytes > ?)`,
    meter,
    retention.waveformMegabytes * 1e6,
  );
  return { entries, waveforms };
}
