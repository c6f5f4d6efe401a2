// The store, settings files and firmware project that the first release wrote.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { filesIn } from "../../boards/toolchain/compile.js";
import { copyFiles } from "../../boards/toolchain/copy-files.js";
import { Meter } from "../../host/core/meter.js";
import { PACKAGE_ROOT } from "../../host/core/package-root.js";
import { readSettingsFile } from "../../host/core/settings-file.js";
import { Database } from "../../host/store/database.js";
import { background } from "../monitor/background.js";
import { jsonFile } from "../monitor/running.js";
import { scratchFolder } from "../support/cli.js";
import { fixture, folderOfFixtures, jsonFixture, lost, releasedFiles, releasedSource } from "./release.js";
import { fieldsOf, jsonOf, routesOf, runIn } from "./surface.mjs";

const REPORT = "report store.sqlite --limits contract.json";

test("every setting keeps its name and value", () => {
  const { meter } = readSettingsFile(join(folderOfFixtures(), "every-setting.json"));
  const released = jsonFixture("every-setting.json").meter;
  expect(Object.keys(released).length).toBe(46);
  expect(new Meter(meter).config).toMatchObject(released);
});

test("report finds in the store what the release found, and leaves its bytes alone", () => {
  const folder = folderOfFixtures();
  const { summary, events, transients, verdict } = jsonFixture("report.json");
  expect(summary).toMatchObject({ dips: 1, swells: 1, transients: 1 });
  expect(jsonOf(folder, PACKAGE_ROOT, REPORT)).toMatchObject({ summary, events, transients, verdict });
  expect(readFileSync(join(folder, "store.sqlite")).equals(fixture("store.sqlite"))).toBe(true);
});

test("view serves its events, trends and captures as the release did", async () => {
  const view = background(["view", join(folderOfFixtures(), "store.sqlite"), "--listen", "127.0.0.1:0"]);
  const today = await routesOf((await view.printed(/http:\S+(?=\s)/))[0]);
  const released = jsonFixture("routes.json");
  expect(lost(fieldsOf(released.json), fieldsOf(today.json))).toEqual([]);
  expect(today.json["incidents?kind=dip"]).toMatchObject(released.json["incidents?kind=dip"]);
  const { trends } = released.json.trends;
  expect(trends.map(({ name }) => today.json.trends.trends.find((each) => each.name === name))).toMatchObject(trends);
  expect(today.csv).toBe(released.csv);
});

test("monitor carries on in the store, with the settings and the scenario, and keeps every row", () => {
  const folder = folderOfFixtures();
  const rows = () => {
    const database = new Database(join(folder, "store.sqlite"), "read");
    const tables = ["entries", "trends", "waveforms"];
    const all = tables.map((table) => database.all(`SELECT * FROM ${table}`) as object[]);
    database.close();
    return all;
  };
  const before = rows();
  const nextMinute = { ...jsonFixture("scenario.json"), startTime: "2026-02-03T12:01:00Z", seconds: 6 };
  jsonFile(folder, "later.json", nextMinute);
  runIn(
    folder,
    PACKAGE_ROOT,
    "monitor --simulate later.json --config settings.json --store store.sqlite --speed max --no-panel",
  );
  for (const [index, table] of rows().entries()) {
    expect(table).toEqual(expect.arrayContaining(before[index].map((row) => expect.objectContaining(row))));
  }
  const dips = jsonOf(folder, PACKAGE_ROOT, REPORT).events.filter(({ kind }) => kind === "dip");
  expect(dips).toMatchObject(Array(2).fill({ phases: ["R"], volts: expect.closeTo(0.45 * 230, -0.5) }));
});

test("today's F28335 project replaces the one that the release wrote", (context) => {
  const sources = ["boards/firmware", "boards/f28335"];
  const folder = scratchFolder();
  writeFileSync(join(folder, "pqmeter_core.c"), "");
  for (const path of sources.flatMap((source) => releasedFiles(context, source))) {
    writeFileSync(join(folder, basename(path)), releasedSource(context, path));
  }
  expect(readFileSync(join(folder, "start.asm"), "utf8")).toContain("boot ROM");
  const originals = sources.flatMap((source) => filesIn(join(PACKAGE_ROOT, source), ""));
  const copies = copyFiles(originals, folder);
  expect(copies.map((path) => readFileSync(path, "utf8"))).toEqual(originals.map((path) => readFileSync(path, "utf8")));
});
