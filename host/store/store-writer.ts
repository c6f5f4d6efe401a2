import { deflateSync } from "node:zlib";
import { AlertLog } from "./alert-log.js";
import { Database } from "./database.js";
import type { Cause, Entry, EntryBody, EventBody, IncidentBody, MeterDescription, RmsPoint, Span } from "./entries.js";
import { type Crowding, pruneMeter, type Retention } from "./retention.js";
import { readMark, retime, type StoreMark, type WrongStretch } from "./retiming.js";
import { REACHED_MILLIS } from "./schema.js";
import { METER_ID, Store, type StoredCapture } from "./store.js";
import { type SeriesName, SPECTRUM_COLUMNS, TREND_COLUMNS, type TrendRow } from "./trends.js";

const VALUE_COLUMNS = [...TREND_COLUMNS, ...SPECTRUM_COLUMNS];
const INSERT_TREND = `INSERT INTO trends (meter, series, start_ms, end_ms, flags, ${VALUE_COLUMNS.join(", ")})
  VALUES (${METER_ID}, ?, ?, ?, ?, ${VALUE_COLUMNS.map(() => "?").join(", ")})`;

/** The entries of one incident, by meter, start, end and key. The times, with room to have moved, only narrow the search. */
function inIncident(ofType: string, keyField: string): string {
  return `meter = ${METER_ID} AND ${ofType} AND start_ms BETWEEN ?2 - 60000 AND ?3 + 60000 AND body ->> '${keyField}' = ?4`;
}

/** The event with a key, by meter and key. It is recent, so the plus signs make SQLite search from the newest entry. */
const EVENT_ID = `(SELECT id FROM entries WHERE +meter = ${METER_ID} AND +type = 'event' AND body ->> 'key' = ?2
  ORDER BY id DESC LIMIT 1)`;

/** Seven digits are what the core's f32 holds. Times keep their microseconds. */
export function compactJson(content: unknown): string {
  return JSON.stringify(content, (name, value) => {
    if (typeof value !== "number" || Number.isInteger(value)) return value;
    return Number(name.endsWith("Millis") ? value.toFixed(3) : value.toPrecision(7));
  });
}

/** The one writer of a store. What it is given waits in memory until `commit`, so a reader sees only what is durable. */
export class StoreWriter extends Store {
  readonly alerts: AlertLog = new AlertLog(this.database);
  #waiting: (() => Entry | Entry[] | undefined)[] = [];
  readonly #lastMillis = new Map<string, number>();
  readonly #reachedMillis = new Map<string, number>();

  /** Creates the file if need be. Refuses a store that already has a writer. */
  static open(path: string): StoreWriter {
    return new StoreWriter(new Database(path, "write"));
  }

  static inMemory(): StoreWriter {
    return new StoreWriter(new Database("the store in memory", "memory"));
  }

  /** A working store, which keeps out of memory what is needed only for one report. */
  static scratch(path: string): StoreWriter {
    return new StoreWriter(new Database(path, "scratch"));
  }

  /** The last entry that the MQTT broker has acknowledged, with all before it. */
  get publishedEntryId(): number {
    return this.database.all<{ id: number }>("SELECT published_entry AS id FROM store")[0].id;
  }

  markPublished(entryId: number): void {
    this.#later("UPDATE store SET published_entry = ?", entryId);
  }

  /** How far the stored rows reach in the journal of this meter's board, as JSON. */
  journalPlace(meter: string): string | undefined {
    return this.database.all<{ place: string }>("SELECT place FROM journals WHERE meter = ?", meter)[0]?.place;
  }

  putJournalPlace(meter: string, place: string): void {
    this.#later("INSERT OR REPLACE INTO journals VALUES (?, ?)", meter, place);
  }

  /** Must come before anything else of this meter. */
  describe(meter: MeterDescription, atMillis: number): void {
    this.#later(
      `INSERT INTO meters (name, description, first_ms, last_ms) VALUES (?1, ?2, ?3, ?3)
       ON CONFLICT (name) DO UPDATE SET description = ?2, first_ms = min(first_ms, ?3)`,
      ...[meter.name, JSON.stringify(meter), atMillis],
    );
  }

  /** Notes that the meter was measuring until then. */
  extend(meter: string, millis: number): void {
    this.#lastMillis.set(meter, Math.max(millis, this.#lastMillis.get(meter) ?? millis));
  }

  /** Where the meter's latest run ended, on the clock of its time. Undefined for a meter that the store lacks. */
  reachedMillis(meter: string): number | undefined {
    const select = `SELECT ${REACHED_MILLIS} AS millis FROM meters WHERE name = ?`;
    return this.database.all<{ millis: number }>(select, meter)[0]?.millis;
  }

  /** A live meter's present time. It is written with the meter's next rows, and costs no commit of its own. */
  noteReached(meter: string, millis: number): void {
    this.#reachedMillis.set(meter, millis);
  }

  addEntry(meter: string, body: EntryBody): void {
    const text = compactJson(body);
    this.extend(meter, body.endMillis);
    // After the clock has stepped back, an entry can lie before all that the meter has.
    this.#later("UPDATE meters SET first_ms = ?1 WHERE name = ?2 AND first_ms > ?1", body.endMillis, meter);
    this.#waiting.push(() => {
      const { lastInsertRowid } = this.database.run(
        `INSERT INTO entries VALUES (NULL, ${METER_ID}, ?, ?, ?, ?, ?)`,
        ...[meter, body.type, body.kind, body.startMillis, body.endMillis, text],
      );
      return { id: Number(lastInsertRowid), meter, ...JSON.parse(text) };
    });
  }

  /** Adds an incident, in place of any earlier entry of it. */
  putIncident(meter: string, body: IncidentBody): void {
    this.#later(
      `DELETE FROM entries WHERE ${inIncident("type = 'incident'", "key")}`,
      meter,
      body.startMillis,
      body.endMillis,
      body.key,
    );
    this.addEntry(meter, body);
  }

  /** Adds an event, in place of any earlier entry with its key. */
  putEvent(meter: string, body: EventBody): void {
    this.#later(`DELETE FROM entries WHERE id = ${EVENT_ID}`, meter, body.key ?? null);
    this.addEntry(meter, body);
  }

  /** Brings the entry with this key up to date. It keeps its id, and is not printed or published again. */
  updateEvent(meter: string, body: EventBody): void {
    this.extend(meter, body.endMillis);
    this.#later(
      `UPDATE entries SET start_ms = ?3, end_ms = ?4, body = ?5 WHERE id = ${EVENT_ID}`,
      ...[meter, body.key ?? null, body.startMillis, body.endMillis, compactJson(body)],
    );
  }

  /** Does `work` during the commit, where it can read all that was given before it. What it gives is written there too. */
  inTurn(work: () => void): void {
    this.#waiting.push(() => {
      const outer = this.#waiting;
      this.#waiting = [];
      try {
        work();
        this.#queueLastMillis();
        return this.#waiting.flatMap((write) => write() ?? []);
      } finally {
        this.#waiting = outer;
      }
    });
  }

  /** Gives the events and disturbances that are already stored the new verdicts of their incident. */
  reattribute(meter: string, { key, startMillis, endMillis }: IncidentBody, cause: Cause): void {
    const members = inIncident("type IN ('event', 'disturbance')", "incident");
    this.#later(
      `UPDATE entries SET body = json_set(body, '$.cause', json(?5)) WHERE ${members}`,
      meter,
      startMillis,
      endMillis,
      key,
      JSON.stringify(cause),
    );
  }

  addTrend(meter: string, series: SeriesName, row: TrendRow): void {
    const values = VALUE_COLUMNS.map((column) => row[column] ?? null);
    this.extend(meter, row.end_ms);
    this.#later(INSERT_TREND, meter, series, row.start_ms, row.end_ms, row.flags, ...values);
  }

  /** A minor one is the first to go when room runs out. */
  addCapture(meter: string, capture: StoredCapture, isMinor = false): void {
    this.#addWaveform(meter, isMinor ? "minor-capture" : "capture", capture, capture);
  }

  addRmsTrace(meter: string, points: RmsPoint[]): void {
    this.#addWaveform(meter, "rms", { startMillis: points[0][0], endMillis: points[points.length - 1][0] }, points);
  }

  /** The present place in the order of storing. It is filled in by the commit, in time for any later `retime`. */
  mark(meter: string): StoreMark {
    const mark = readMark(this.database, meter);
    this.#queueLastMillis();
    this.#waiting.push(() => void Object.assign(mark, readMark(this.database, meter)));
    return mark;
  }

  retime(meter: string, stretches: WrongStretch[]): void {
    this.#queueLastMillis();
    this.#waiting.push(() => void retime(this.database, meter, stretches));
  }

  /** Makes everything given so far durable, and returns the new entries. After a failure, all of it is still waiting. */
  commit(): Entry[] {
    this.#queueLastMillis();
    if (this.#waiting.length === 0) return [];
    const entries = this.database.transaction(() => this.#waiting.flatMap((write) => write() ?? []));
    this.#waiting = [];
    return entries;
  }

  prune(retention: Retention): Crowding {
    const meters = this.database.all<{ id: number; millis: number }>(
      `SELECT id, ${REACHED_MILLIS} AS millis FROM meters`,
    );
    return this.database
      .transaction(() => meters.map(({ id, millis }) => pruneMeter(this.database, id, millis, retention)))
      .reduce((sum, each) => ({ entries: sum.entries + each.entries, waveforms: sum.waveforms + each.waveforms }), {
        entries: 0,
        waveforms: 0,
      });
  }

  #queueLastMillis(): void {
    for (const [meter, millis] of this.#lastMillis) {
      this.#later(
        "UPDATE meters SET last_ms = max(last_ms, ?), reached_ms = coalesce(?, reached_ms) WHERE name = ?",
        ...[millis, this.#reachedMillis.get(meter) ?? null, meter],
      );
    }
    this.#lastMillis.clear();
  }

  #addWaveform(meter: string, kind: string, { startMillis, endMillis }: Span, content: unknown): void {
    const data = deflateSync(JSON.stringify(content), { level: 1 });
    this.#later(
      `INSERT INTO waveforms VALUES (NULL, ${METER_ID}, ?, ?, ?, ?)`,
      meter,
      kind,
      startMillis,
      endMillis,
      data,
    );
  }

  #later(...statement: Parameters<Database["run"]>): void {
    this.#waiting.push(() => void this.database.run(...statement));
  }
}
