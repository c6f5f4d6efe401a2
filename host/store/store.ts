import { inflateSync } from "node:zlib";
import { InputError } from "../core/input-error.js";
import type { Capture } from "../incidents/captures/capture.js";
import { Database } from "./database.js";
import type { Entry, EntryBody, EntryOf, EventBody, RmsPoint, RotationInterval, Span, StoredMeter } from "./entries.js";
import { type SeriesName, SPECTRUM_COLUMNS, type SpectrumColumn, type TrendColumn, type TrendRow } from "./trends.js";

export interface StoredCapture extends Span {
  capture: Capture;
}

export interface EntryFilter<Type extends EntryBody["type"]> {
  types: readonly Type[];
  /** Entries that overlap it. */
  span?: Span;
  kind?: string;
  /** The name of a voltage. */
  phase?: string;
  /** Leaves out minor incidents, quasi-events, and disturbances that only mirror an RMS event. */
  significant?: boolean;
  /** The `key` of the incident that they belong to; "" for those that belong to none. */
  incident?: string;
  /** Takes the latest, newest first. Without it, all come in the order of time. */
  latest?: number;
}

/** Entries of one type that retention deleted, from the start of the first to that of the last. */
export interface Deletion extends Span {
  type: string;
  count: number;
}

export const ALL_TIME: Span = { startMillis: -8.64e15, endMillis: 8.64e15 };
/** The name is the first value bound. A bare `?` would be numbered after any `?N` that stands before it. */
export const METER_ID = "(SELECT id FROM meters WHERE name = ?1)";
const ENTRIES = "SELECT entries.id, name, body FROM entries JOIN meters ON meters.id = meter";
/** Bounds the search for waveforms that overlap a moment: the longest capture and RMS trace are shorter. */
const LONGEST_WAVEFORM_MILLIS = 120_000;
/** An event under way is brought up to date about twice in this time. */
const OPEN_EVENT_LAG_MILLIS = 1500;

/** Reads a store. Any number of readers may work beside its one writer. */
export class Store {
  constructor(protected readonly database: Database) {}

  static read(path: string): Store {
    return new Store(new Database(path, "read"));
  }

  /** Where another process can read it. Undefined for a store in memory, or a scratch one. */
  get filePath(): string | undefined {
    return ["read", "write"].includes(this.database.access) ? this.database.path : undefined;
  }

  /** Random, and made when the store was. */
  get id(): string {
    return this.database.all<{ id: string }>("SELECT id FROM store")[0].id;
  }

  get lastEntryId(): number {
    return this.database.all<{ id: number }>("SELECT coalesce(max(id), 0) AS id FROM entries")[0].id;
  }

  meters(): StoredMeter[] {
    return this.database
      .all<{ description: string; first_ms: number; last_ms: number }>("SELECT * FROM meters ORDER BY id")
      .map((row) => ({ ...JSON.parse(row.description), firstMillis: row.first_ms, lastMillis: row.last_ms }));
  }

  /** The meter with this id, or else those with this given name, which a replaced board shares. Without one, all. */
  metersNamed(name?: string): StoredMeter[] {
    const meters = this.meters();
    const withId = meters.filter((meter) => name === undefined || meter.name === name);
    const matching = withId.length > 0 ? withId : meters.filter(({ givenName }) => givenName === name);
    if (matching.length === 0) throw this.#choiceOf(meters);
    return matching;
  }

  /** The name may be left out where there is only one. */
  meter(name?: string): StoredMeter {
    const matching = this.metersNamed(name);
    if (matching.length > 1) throw this.#choiceOf(matching);
    return matching[0];
  }

  entry(id: number): Entry | undefined {
    return this.#entries("WHERE entries.id = ?", id)[0];
  }

  /** The latest entry of a live meter's event. */
  event(meter: string, key: string): Entry | undefined {
    return this.#entries("WHERE name = ? AND type = 'event' AND body ->> 'key' = ?", meter, key)[0];
  }

  /** The latest entry of the incident with this `key`. */
  incident(meter: string, key: string): Entry | undefined {
    return this.#entries("WHERE name = ? AND type = 'incident' AND body ->> 'key' = ?", meter, key)[0];
  }

  /** The live events that wait for their end or verdict, or were cut off where the data end. */
  unfinishedEvents(meter: string, lastMillis: number): EventBody[] {
    return this.database
      .all<{ body: string }>(
        `SELECT body FROM entries WHERE meter = ${METER_ID} AND type = 'event' AND body ->> 'key' IS NOT NULL AND
         (body ->> 'provisional' OR (abs(end_ms - ?) <= ? AND body ->> 'openEnd' AND body ->> 'presumed' IS NULL))
         ORDER BY id`,
        ...[meter, lastMillis, OPEN_EVENT_LAG_MILLIS],
      )
      .map(({ body }) => JSON.parse(body));
  }

  /** The entry with which the meter's latest run began. */
  lastStart(meter: string): EntryOf<"settings"> | undefined {
    const latest = "WHERE name = ? AND type = 'settings' AND kind = 'started' ORDER BY entries.id DESC LIMIT 1";
    return this.#entries(latest, meter)[0] as EntryOf<"settings"> | undefined;
  }

  /** The end of the last aggregate that lies in a gap although it was stored before it, on another setting of the clock. */
  filledUntil({ meter, id, startMillis, endMillis }: EntryOf<"gap">): number | null {
    return this.database.all<{ millis: number | null }>(
      `SELECT max(end_ms) AS millis FROM entries
       WHERE meter = ${METER_ID} AND type = 'aggregate' AND start_ms >= ?2 AND start_ms < ?3 AND +id < ?4`,
      ...[meter, startMillis, endMillis, id],
    )[0].millis;
  }

  /** In the order in which they were stored. */
  entriesAfter(id: number, limit: number): Entry[] {
    return this.#entries("WHERE entries.id > ? ORDER BY entries.id LIMIT ?", id, limit);
  }

  entries<Type extends EntryBody["type"]>(meter: string, filter: EntryFilter<Type>): EntryOf<Type>[] {
    const { types, span = ALL_TIME, kind = null, phase = null, significant = false, incident = null, latest } = filter;
    const conditions = `WHERE name = ?1 AND type = ?2 AND start_ms <= ?3 AND end_ms >= ?4
      AND (?5 IS NULL OR kind = ?5)
      AND (?6 IS NULL OR body ->> 'phase' = ?6 OR ?6 IN (SELECT value FROM json_each(body, '$.phases')))
      AND (NOT ?7 OR type <> 'disturbance' OR (body ->> 'grade' = 'event' AND NOT body ->> 'inRmsEvent'))
      AND (NOT ?7 OR type <> 'incident' OR NOT body ->> 'minor')
      AND (?9 IS NULL OR coalesce(body ->> 'incident', '') = ?9)
      ORDER BY start_ms DESC LIMIT ?8`;
    const rest = [span.endMillis, span.startMillis, kind, phase, Number(significant), latest ?? -1, incident];
    const found = types
      .flatMap((type) => this.#entries(conditions, meter, type, ...rest) as EntryOf<Type>[])
      .sort((a, b) => a.startMillis - b.startMillis || a.id - b.id);
    return latest === undefined ? found : found.slice(-latest).reverse();
  }

  /** Those that start in the span, in the order of time, about `size` at a time. The store is free between pages. */
  *entryPages<Type extends EntryBody["type"]>(
    meter: string,
    type: Type,
    span: Span,
    size: number,
  ): Generator<EntryOf<Type>[]> {
    const ofType = `meter = ${METER_ID} AND type = ?2 AND start_ms < ?4`;
    for (let from = span.startMillis; from < span.endMillis; ) {
      const [next] = this.database.all<{ start_ms: number }>(
        `SELECT start_ms FROM entries WHERE ${ofType} AND start_ms > ?3 ORDER BY start_ms LIMIT 1 OFFSET ?5`,
        ...[meter, type, from, span.endMillis, size],
      );
      const to = next?.start_ms ?? span.endMillis;
      const page = `WHERE ${ofType} AND start_ms >= ?3 ORDER BY start_ms, entries.id`;
      yield this.#entries(page, meter, type, from, to) as EntryOf<Type>[];
      from = to;
    }
  }

  /** They are counted by the UTC day, so a span that cuts a day's deletions gets all of that day's. */
  deletions(meter: string, span: Span): Deletion[] {
    if (this.database.columnsOf("deletions").size === 0) return [];
    return this.database.all<Deletion>(
      `SELECT type, sum(count) AS count, min(start_ms) AS startMillis, max(end_ms) AS endMillis FROM deletions
       WHERE meter = ${METER_ID} AND start_ms <= ? AND end_ms >= ? GROUP BY type`,
      ...[meter, span.endMillis, span.startMillis],
    );
  }

  /** The intervals that start in the span, in the order of time. A column that an older store lacks is null. */
  trend(meter: string, series: SeriesName, span: Span, columns: readonly (TrendColumn | SpectrumColumn)[]): TrendRow[] {
    const stored = this.database.columnsOf("trends");
    const selected = columns.map((column) => (stored.has(column) ? column : `NULL AS ${column}`));
    const rows = this.database.all<TrendRow>(
      `SELECT start_ms, end_ms, flags, ${selected.join(", ")} FROM trends
       WHERE meter = ${METER_ID} AND series = ? AND start_ms >= ? AND start_ms < ? ORDER BY start_ms`,
      ...[meter, series, span.startMillis, span.endMillis],
    );
    for (const column of SPECTRUM_COLUMNS.filter((each) => columns.includes(each))) {
      for (const row of rows) row[column] &&= new Uint8Array(row[column]);
    }
    return rows;
  }

  /** Those that start in the span, but for the ones in which a dip or an interruption could have upset the order. */
  rotations(meter: string, span: Span): RotationInterval[] {
    return this.database.all<RotationInterval>(
      `SELECT start_ms AS startMillis, body ->> '$.value.reversedRotation' AS reversedShare FROM entries
       WHERE meter = ${METER_ID} AND type = 'aggregate' AND kind = 'ten-minutes' AND start_ms >= ? AND start_ms < ?
       AND reversedShare IS NOT NULL AND NOT EXISTS
       (SELECT 1 FROM json_each(body, '$.value.flags') WHERE value IN ('dip', 'interruption')) ORDER BY start_ms`,
      ...[meter, span.startMillis, span.endMillis],
    );
  }

  /** Counts no further than `limit`. */
  countTrend(meter: string, series: SeriesName, span: Span, limit: number): { count: number; firstMillis: number } {
    return this.database.all<{ count: number; firstMillis: number }>(
      `SELECT count(*) AS count, min(start_ms) AS firstMillis FROM (SELECT start_ms FROM trends
       WHERE meter = ${METER_ID} AND series = ? AND start_ms >= ? AND start_ms < ? ORDER BY start_ms LIMIT ?)`,
      ...[meter, series, span.startMillis, span.endMillis, limit],
    )[0];
  }

  /** The first `limit` of those that overlap the span. */
  captures(meter: string, span: Span, limit: number): StoredCapture[] {
    return ["capture", "minor-capture"]
      .flatMap((kind) => this.#waveforms<StoredCapture>(meter, kind, span, limit))
      .sort((a, b) => a.startMillis - b.startMillis)
      .slice(0, limit);
  }

  /** One-cycle RMS values, which are kept only around events and disturbances. */
  rmsTrace(meter: string, span: Span): RmsPoint[] {
    return this.#waveforms<RmsPoint[]>(meter, "rms", span, 100)
      .flat()
      .filter(([millis]) => millis >= span.startMillis && millis <= span.endMillis)
      .sort(([a], [b]) => a - b);
  }

  close(): void {
    this.database.close();
  }

  #choiceOf(meters: StoredMeter[]): InputError {
    if (meters.length === 0) return new InputError(`${this.database.path}: nothing has been stored here yet`);
    const names = meters.map(({ name, givenName }) => (givenName ? `${name} (${givenName})` : name));
    return new InputError(`${this.database.path}: choose one of its meters: ${names.join(", ")}`);
  }

  #entries(conditions: string, ...values: (string | number | null)[]): Entry[] {
    return this.database
      .all<{ id: number; name: string; body: string }>(`${ENTRIES} ${conditions}`, ...values)
      .map(({ id, name, body }) => ({ id, meter: name, ...JSON.parse(body) }));
  }

  #waveforms<Content>(meter: string, kind: string, span: Span, limit: number): Content[] {
    return this.database
      .all<{ data: ArrayBuffer }>(
        `SELECT data FROM waveforms WHERE meter = ${METER_ID} AND kind = ? AND start_ms BETWEEN ? AND ? AND end_ms >= ?
         ORDER BY start_ms LIMIT ?`,
        ...[meter, kind, span.startMillis - LONGEST_WAVEFORM_MILLIS, span.endMillis, span.startMillis, limit],
      )
      .map(({ data }) => JSON.parse(inflateSync(data).toString()));
  }
}
