import { copyFileSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, type TestContext, test } from "vitest";
import { PACKAGE_ROOT } from "../../host/core/package-root.js";
import { answer } from "../../host/monitor/panel/routes.js";
import { openingSentences } from "../../host/report/opening.js";
import { buildReport } from "../../host/report/report.js";
import { storeCsv } from "../../host/report/store-csv.js";
import { Database } from "../../host/store/database.js";
import { ALL_TIME, Store } from "../../host/store/store.js";
import { StoreWriter } from "../../host/store/store-writer.js";
import { harmonicAmps, harmonicPercent } from "../../host/store/trends.js";
import { jsonFile } from "../monitor/running.js";
import { pqmeter, scratchFolder } from "../support/cli.js";
import { requireShared } from "../support/requirements.js";
import { openRecorder, synthesise } from "./synthetic.js";

/** Twelve minutes of one meter with a 4 % fifth harmonic, written by release 0.1.0. */
const FIRST_STORE = process.env.PQMETER_FIRST_STORE ?? resolve(PACKAGE_ROOT, "../shared/released/store.sqlite");

function copyOfFirstStore(context: TestContext) {
  requireShared(context, FIRST_STORE, "needs the store that release 0.1.0 wrote: set PQMETER_FIRST_STORE");
  const path = join(scratchFolder(), "old.sqlite");
  copyFileSync(FIRST_STORE, path);
  return path;
}

test("a store of version 1 is read as it is, with null for what it lacks", async (context) => {
  const path = copyOfFirstStore(context);
  const store = Store.read(path);
  const rows = store.trend("simulated", "3s", ALL_TIME, ["harmonics", "amps_harmonics", "signalling_1"]);
  expect(rows).toHaveLength(240);
  expect(rows[100]).toMatchObject({ amps_harmonics: null, signalling_1: null });
  expect(harmonicPercent(rows[100].harmonics, 0, 5)).toBeCloseTo(4, 2);
  expect(buildReport(store)).toMatchObject({ verdict: "not-enough-data", warnings: [] });
  const { body } = await answer({ store, watches: [] }, new URL("http://panel/api/trends"));
  expect(JSON.parse(`${body}`).trends[0].millis).toHaveLength(240);
  const csv = [...storeCsv(store, { series: "3s", span: ALL_TIME, harmonics: true })].join("").split("\n");
  expect(csv).toHaveLength(242);
  expect(Number(csv[101].split(",")[csv[0].split(",").indexOf("h5_percent_1")])).toBeCloseTo(4, 2);
  store.close();
  expect(readFileSync(path).equals(readFileSync(FIRST_STORE))).toBe(true);
});

test("opened for writing, it keeps every row and gains what a new store has, also for a reader", (context) => {
  const path = copyOfFirstStore(context);
  const reader = new Database(path, "read");
  const rowsOf = (table: string) => reader.all(`SELECT rowid, * FROM ${table} ORDER BY rowid`) as object[];
  const tables = ["store", "meters", "entries", "trends", "waveforms"];
  const before = tables.map(rowsOf);
  StoreWriter.open(path).close();
  expect(tables.map(rowsOf)).toMatchObject(before);
  expect(reader.all("SELECT * FROM pragma_user_version")).toEqual([{ user_version: 2 }]);
  const fresh = new Database("new", "memory");
  for (const { name } of fresh.all<{ name: string }>("SELECT name FROM sqlite_schema WHERE type = 'table'")) {
    expect(reader.columnsOf(name)).toEqual(fresh.columnsOf(name));
  }

  const writer = StoreWriter.open(path);
  synthesise(writer, openRecorder(writer), () => ({}), { seconds: 3, lengths: [3], currents: 3 });
  const [row] = new Store(reader).trend("feeder 7", "3s", ALL_TIME, ["amps_2", "amps_harmonics", "harmonics"]);
  expect(harmonicAmps(row.amps_harmonics, 1, 1)).toBeCloseTo(row.amps_2 ?? 0, 4);
  expect(harmonicPercent(row.harmonics, 0, 7)).toBe(1.2);
  writer.close();
});

test("once it is continued, a report and an export do not pass over what it held", (context) => {
  const path = copyOfFirstStore(context);
  const grid = {
    seconds: 1,
    startTime: "2025-03-01T12:12:00Z",
    disturbances: [{ kind: "dip", start: 0.5, seconds: 0.1, percent: 80 }],
  };
  const scenario = jsonFile(dirname(path), "grid.json", grid);
  const monitor = ["monitor", "--simulate", scenario, "--speed", "max", "--store", path, "--no-panel"];
  expect(pqmeter(...monitor).status).toBe(0);
  expect(pqmeter("export", path, "--series", "incidents").stderr).toMatch(/Release 0.1.0 stored no incidents/);
  const store = Store.read(path);
  const report = buildReport(store);
  expect(report.incidents).toHaveLength(1);
  expect(report.warnings.join()).toContain("noiseMargin from 0 to");
  expect(openingSentences(report, { all: report.incidents })[0]).toMatch(/^The supply was interrupted once/);
  store.close();
});
