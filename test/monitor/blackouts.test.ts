// Outages that also stop the board or the host. The records are the real core's; the link is scripted.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Meter } from "../../host/core/meter.js";
import type { Boot } from "../../host/link/live-meter.js";
import { MeterWatch } from "../../host/monitor/meter-watch.js";
import { entryDetails } from "../../host/monitor/panel/record-routes.js";
import { openingSentences } from "../../host/report/opening.js";
import { buildReport } from "../../host/report/report.js";
import { StoreWriter } from "../../host/store/store-writer.js";
import type { Scenario } from "../../sim/generator/scenario.js";
import { scenarioFrames, scenarioSettings } from "../../sim/generator/scenario-signal.js";
import { Records } from "../meter/support.js";
import { START_MILLIS } from "../store/synthetic.js";
import { pqmeter, scratchFolder } from "../support/cli.js";
import { background } from "./background.js";
import { jsonFile, until } from "./running.js";
import { ScriptedMeter } from "./scripted-meter.js";

const RATE = 6400;
const HOUR = 3600;
const LEAN = { windows: false, flicker: false, method: "none" } as const;
const outage = (start: number, seconds?: number) => ({ kind: "level", start, seconds, percent: 0 }) as const;

/** A board's records, each with the second at which it was sent. */
function played(seconds: number, disturbances: Scenario["disturbances"] = []) {
  const scenario = { seconds, sampleRate: RATE, disturbances };
  const [records, settings, frames] = [
    new Records(),
    { ...scenarioSettings(scenario), ...LEAN },
    scenarioFrames(scenario),
  ];
  new Meter(settings, records).push(frames);
  let at = 0;
  const timed = records.all.map((record) => {
    if (record.type === "half-cycle") at = record.sample / RATE;
    return { at, record };
  });
  return { settings, timed };
}
type Board = ReturnType<typeof played>;
const HEALTHY = played(2);

/** One life of a monitor. Seconds count from START_MILLIS on its clock. */
function monitorOn(store: StoreWriter) {
  const live = new ScriptedMeter("port", () => {});
  Object.assign(live, { utcMillis: (sample: number) => live.zeroMillis + (1000 * sample) / RATE });
  const watch = new MeterWatch(live, store, { voltageNames: [], currentNames: [] }, () => {});
  const monitor = {
    attach(board: Board, id: number, zeroSeconds: number, cause: Boot["cause"] = "power") {
      live.zeroMillis = START_MILLIS + 1000 * zeroSeconds;
      live.run("m", board.settings, { id, boot: { cause, millis: live.zeroMillis } });
      return monitor;
    },
    hear({ timed }: Board, from = 0, to = Number.POSITIVE_INFINITY) {
      for (const { at, record } of timed) if (at >= from && at < to) live.emit("record", record, new Uint8Array());
      store.commit();
      return monitor;
    },
    stepClock(seconds: number) {
      live.zeroMillis += 1000 * seconds;
      Object.assign(live, { clockSteppedMillis: 1000 * seconds });
      watch.tick();
      return monitor;
    },
    seesReset() {
      live.health.resets++;
      return monitor;
    },
    stop() {
      watch.endRun();
      store.commit();
    },
  };
  return monitor;
}

function interruptionsOf(store: StoreWriter) {
  const report = buildReport(store);
  return { ...report, interruptions: report.events.filter(({ kind }) => kind === "interruption") };
}

describe("an outage of an hour that stops the board", () => {
  const dying = played(9.2, [outage(1)]);

  test.each([
    [0, "power-loss"],
    [0.035, "collapse"],
    [0.1, "collapse"],
    [8, "collapse"],
  ])("after %d s is one presumed interruption, whose bounds hold the truth", (holdUp, reason) => {
    for (const host of ["killed", "stopped", "alive"]) {
      const store = StoreWriter.inMemory();
      const first = monitorOn(store).attach(dying, 1, 0);
      first.hear(dying, 0, 1 + holdUp);
      if (host === "stopped") first.stop();
      const second = host === "alive" ? first.seesReset() : monitorOn(store);
      second
        .attach(HEALTHY, 2, 1 + HOUR)
        .hear(HEALTHY)
        .stop();
      const { interruptions, summary, incidents, warnings } = interruptionsOf(store);
      expect(summary, host).toMatchObject({ dips: 0, longInterruptions: 1, presumedInterruptions: 1 });
      const [{ presumed, incident }] = interruptions;
      expect(presumed.reason, host).toBe(reason);
      expect(presumed.leastSeconds).toBeLessThanOrEqual(holdUp);
      expect(presumed.leastSeconds).toBeGreaterThanOrEqual(holdUp - (host === "killed" ? 0.7 : 0.05));
      // The start is known to a cycle or two, or else to the last value that was stored.
      expect(presumed.mostSeconds).toBeGreaterThan(HOUR - 0.04);
      expect(presumed.mostSeconds).toBeLessThan(HOUR + 1.01);
      expect(incidents, host).toMatchObject([{ key: incident, summary: expect.stringMatching(/presumed.* 60.0 min/) }]);
      expect(warnings.join()).toMatch(/1 interruption is presumed/);
      const { entry } = entryDetails({ store }, incident, new URLSearchParams());
      expect(entry).toMatchObject({ key: incident, seen: "interruption" });
      const opening = openingSentences(buildReport(store), { all: [] });
      expect(opening[0]).toMatch(/^The supply was interrupted once \(presumed\), for .* 60.0 min/);
    }
  });

  test("keeps its length when the host wakes at the time it went off, and its clock is then set", () => {
    for (const [holdUp, wakeSeconds] of [
      [8, 20],
      [0, -500],
    ]) {
      const store = StoreWriter.inMemory();
      const before = played(4 + holdUp, [outage(3.5)]);
      monitorOn(store)
        .attach(before, 1, 0)
        .hear(before, 0, 3.5 + holdUp)
        .stop();
      const woken = monitorOn(store).attach(HEALTHY, 2, wakeSeconds).hear(HEALTHY, 0, 1);
      if (wakeSeconds < 0) expect(interruptionsOf(store).incidents[0].summary).toMatch(/for an unknown time/);
      woken
        .stepClock(3.5 + HOUR - wakeSeconds)
        .hear(HEALTHY, 1)
        .stop();
      const { interruptions, incidents } = interruptionsOf(store);
      expect(interruptions).toHaveLength(1);
      expect(Math.abs(interruptions[0].startMillis - START_MILLIS - 3500)).toBeLessThan(40);
      expect(Math.abs(interruptions[0].presumed.mostSeconds - HOUR)).toBeLessThan(0.04);
      expect(incidents).toMatchObject([{ summary: expect.stringMatching(/presumed.* 60.0 min/) }]);
    }
  });

  test("is found each time, although the store has data from a clock that was a day ahead", () => {
    const store = StoreWriter.inMemory();
    const dipping = played(2, [{ kind: "level", start: 1, percent: 20, phases: ["A"] }]);
    monitorOn(store)
      .attach(dipping, 1, 24 * HOUR, "other")
      .hear(dipping)
      .stop();
    monitorOn(store).attach(dying, 2, 0, "other").hear(dying, 0, 9).stop();
    for (const hours of [1, 2, 3])
      monitorOn(store)
        .attach(HEALTHY, 2 + hours, hours * HOUR)
        .hear(HEALTHY)
        .stop();
    const { interruptions, events } = interruptionsOf(store);
    expect(interruptions.map(({ presumed, seconds }) => `${presumed?.reason} ${Math.round(seconds)}`)).toEqual([
      `collapse ${HOUR - 1}`,
      `power-loss ${HOUR - 2}`,
      `power-loss ${HOUR - 2}`,
    ]);
    expect(events.at(-1)).toMatchObject({ kind: "dip", interrupted: false });
  });

  test("counts once if the meter wakes before the supply does", () => {
    const [store, waking] = [StoreWriter.inMemory(), played(6, [outage(0, 3)])];
    monitorOn(store).attach(dying, 1, 0).hear(dying, 0, 9).stop();
    monitorOn(store).attach(waking, 2, 100).hear(waking).stop();
    const { interruptions } = interruptionsOf(store);
    expect(interruptions).toHaveLength(1);
    expect(Math.abs(interruptions[0].presumed.mostSeconds - 102)).toBeLessThan(0.04);
    expect(interruptions[0].presumed.leastSeconds).toBeGreaterThan(9);
  });
});

describe("an outage from 1 to 6 s that stops only the host", () => {
  const board = played(20, [outage(1, 5)]);

  test.each([4, 5.5])("is measured whole if the monitor is back at %d s, on any clock", (backSeconds) => {
    const store = StoreWriter.inMemory();
    monitorOn(store).attach(board, 1, 0).hear(board, 0, 3);
    expect(interruptionsOf(store).interruptions).toMatchObject([{ openEnd: true, provisional: true }]);
    monitorOn(store).attach(board, 1, 70).hear(board, backSeconds).stop();
    const { interruptions, events } = interruptionsOf(store);
    expect(events.map(({ openEnd, provisional, presumed }) => openEnd || provisional || presumed)).toEqual([
      undefined,
      undefined,
    ]);
    expect(Math.abs(interruptions[0].seconds - 5)).toBeLessThan(0.02);
  });

  test("is presumed if its record never comes", () => {
    const store = StoreWriter.inMemory();
    monitorOn(store).attach(board, 1, 0).hear(board, 0, 3);
    monitorOn(store).attach(board, 1, 0).hear(board, 8).stop();
    const { interruptions, summary } = interruptionsOf(store);
    expect(summary).toMatchObject({ shortInterruptions: 1, presumedInterruptions: 1, dips: 0 });
    expect(interruptions[0].presumed.leastSeconds).toBeGreaterThan(1.3);
    expect(Math.abs(interruptions[0].presumed.mostSeconds - 7)).toBeLessThan(0.04);
  });
});

test("nothing is presumed from a watchdog, a restart of the monitor, new settings or a dip on one phase", () => {
  const store = StoreWriter.inMemory();
  const dipping = played(2, [{ kind: "level", start: 1, percent: 20, phases: ["A"] }]);
  monitorOn(store).attach(dipping, 1, 0).hear(dipping, 0, 1.2);
  monitorOn(store).attach(HEALTHY, 2, 10, "watchdog").hear(HEALTHY).stop();
  const long = played(12);
  const sameBoot = StoreWriter.inMemory();
  monitorOn(sameBoot).attach(long, 1, 0).hear(long, 0, 3).stop();
  monitorOn(sameBoot).attach(long, 1, 0).hear(long, 6, 8).stop();
  monitorOn(sameBoot).attach(long, 2, 0).hear(long, 10).stop();
  expect(buildReport(sameBoot).events).toEqual([]);
  const { events } = buildReport(store);
  expect(events).toMatchObject([{ kind: "dip", openEnd: true, interrupted: false }]);
  expect(events[0].provisional).toBeUndefined();
});

test.each(["SIGTERM", "SIGKILL"] as const)("the command keeps an outage through %s 8 s into it", async (signal) => {
  const folder = scratchFolder();
  const [path, page] = ["site.sqlite", "report.html"].map((name) => join(folder, name));
  const grid = { seconds: 1e6, sampleRate: RATE, wiring: "single-phase", startTime: "2026-03-01T00:00:00Z" };
  const dying = jsonFile(folder, "dying.json", { ...grid, disturbances: [outage(1)] });
  const common = ["--store", path, "--no-panel", "--json"];
  const monitor = background(["monitor", "--simulate", dying, "--speed", "20", "--every", "1", ...common]);
  const isLate = ({ type, endMillis }) => type === "readings" && endMillis > Date.parse(grid.startTime) + 10_000;
  await until(() => monitor.items().some(isLate));
  await monitor.stop(signal);
  expect(monitor.items().filter(({ type }) => type === "event-start")).toMatchObject([
    { kind: "dip-start" },
    { kind: "interruption-start" },
  ]);
  const interruptions = () => {
    const { events, summary } = JSON.parse(pqmeter("report", path, "--json", "--out", page).stdout);
    expect(summary.shortInterruptions + summary.longInterruptions).toBe(1);
    return events.filter(({ kind }) => kind === "interruption");
  };
  expect(interruptions()[0].seconds).toBeGreaterThan(8);

  const back = jsonFile(folder, "back.json", { ...grid, seconds: 1, startTime: "2026-03-01T01:00:01Z" });
  expect(pqmeter("monitor", "--simulate", back, "--speed", "max", ...common).status).toBe(0);
  expect(Math.abs(interruptions()[0].presumed.mostSeconds - HOUR)).toBeLessThan(0.04);
});
