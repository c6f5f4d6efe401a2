import { SPECTRUM_COLUMNS, TREND_COLUMNS } from "./trends.js";

export const DEFAULT_STORE_PATH = "pqmeter.sqlite";
/** "PQMS", in the file's header. */
export const APPLICATION_ID = 0x50514d53;
/** Version 1 lacks `deletions`, `journals`, the alerts and some columns of `meters` and `trends`. It is read as it is, and gains them when it is opened for writing. */
export const SCHEMA_VERSION = 2;

/** Of a row of `meters`: where its latest run ended. That is before `last_ms` once the clock has been set back. */
export const REACHED_MILLIS = "min(last_ms, coalesce(reached_ms, last_ms))";

const TREND_COLUMN_TYPES = [
  ...TREND_COLUMNS.map((name) => [name, "REAL"]),
  ...SPECTRUM_COLUMNS.map((name) => [name, "BLOB"]),
];

const DELETIONS = `CREATE TABLE deletions (
  meter INTEGER NOT NULL REFERENCES meters, type TEXT NOT NULL, day INTEGER NOT NULL,
  start_ms REAL NOT NULL, end_ms REAL NOT NULL, count INTEGER NOT NULL, PRIMARY KEY (meter, type, day)
) STRICT, WITHOUT ROWID;`;

const JOURNALS = "CREATE TABLE journals (meter TEXT PRIMARY KEY, place TEXT NOT NULL) STRICT, WITHOUT ROWID;";

const ALERTS = `CREATE TABLE alerts (
  id INTEGER PRIMARY KEY AUTOINCREMENT, subject TEXT NOT NULL, kind TEXT NOT NULL, body TEXT
) STRICT;
CREATE INDEX alerts_by_subject ON alerts (subject);
CREATE TABLE alerts_judged (entry INTEGER NOT NULL) STRICT;`;

/** docs/monitoring.md describes the tables. Times are UTC in milliseconds. */
export const SCHEMA = `
CREATE TABLE store (id TEXT NOT NULL, published_entry INTEGER NOT NULL) STRICT;
INSERT INTO store VALUES (lower(hex(randomblob(8))), 0);

CREATE TABLE meters (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, description TEXT NOT NULL,
  first_ms REAL NOT NULL, last_ms REAL NOT NULL, reached_ms REAL
) STRICT;

CREATE TABLE entries (
  id INTEGER PRIMARY KEY AUTOINCREMENT, meter INTEGER NOT NULL REFERENCES meters,
  type TEXT NOT NULL, kind TEXT NOT NULL, start_ms REAL NOT NULL, end_ms REAL NOT NULL, body TEXT NOT NULL
) STRICT;
CREATE INDEX entries_by_time ON entries (meter, type, start_ms, end_ms);

CREATE TABLE trends (
  meter INTEGER NOT NULL REFERENCES meters, series TEXT NOT NULL,
  start_ms REAL NOT NULL, end_ms REAL NOT NULL, flags INTEGER NOT NULL,
  ${TREND_COLUMN_TYPES.map((column) => column.join(" ")).join(", ")}
) STRICT;
CREATE INDEX trends_by_time ON trends (meter, series, start_ms);

CREATE TABLE waveforms (
  id INTEGER PRIMARY KEY, meter INTEGER NOT NULL REFERENCES meters,
  kind TEXT NOT NULL, start_ms REAL NOT NULL, end_ms REAL NOT NULL, data BLOB NOT NULL
) STRICT;
CREATE INDEX waveforms_by_time ON waveforms (meter, kind, start_ms);

${DELETIONS}

${JOURNALS}

${ALERTS}

PRAGMA application_id = ${APPLICATION_ID};
PRAGMA user_version = ${SCHEMA_VERSION};`;

/** What brings an older store up to date; empty if it is. SQLite adds a column without rewriting any row. */
export function upgradeSql(version: number, columnsOf: (table: string) => ReadonlySet<string>): string {
  const trendColumns = columnsOf("trends");
  const missing = TREND_COLUMN_TYPES.filter(([name]) => !trendColumns.has(name));
  return [
    ...missing.map((column) => `ALTER TABLE trends ADD COLUMN ${column.join(" ")};`),
    ...(columnsOf("meters").has("reached_ms") ? [] : ["ALTER TABLE meters ADD COLUMN reached_ms REAL;"]),
    ...(columnsOf("deletions").size === 0 ? [DELETIONS] : []),
    ...(columnsOf("journals").size === 0 ? [JOURNALS] : []),
    ...(columnsOf("alerts").size === 0 ? [ALERTS] : []),
    ...(version < SCHEMA_VERSION ? [`PRAGMA user_version = ${SCHEMA_VERSION};`] : []),
  ].join("\n");
}
