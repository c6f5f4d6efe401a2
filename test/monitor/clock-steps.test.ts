import { EventEmitter } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { completeConfig } from "../../host/core/config.js";
import { MeterWatch } from "../../host/monitor/meter-watch.js";
import { answer } from "../../host/monitor/panel/routes.js";
import { buildReport } from "../../host/report/report.js";
import { DEFAULT_RETENTION } from "../../host/store/retention.js";
import { ALL_TIME } from "../../host/store/store.js";
import { StoreWriter } from "../../host/store/store-writer.js";
import { CLOCK_STEP_BIT } from "../../host/store/trends.js";
import { DAY, eventRecord, START_MILLIS, synthesise } from "../store/synthetic.js";

const [HOUR, YEAR, RATE] = [3600, 365 * DAY, 12_800];
const secondsOf = (millis: number) => Math.round((millis - START_MILLIS) / 1000);

/** A monitor that starts when the host's clock reads `startSeconds`. Other times count from that start. */
function monitorAt(store: StoreWriter, startSeconds: number) {
  const live = Object.assign(new EventEmitter(), {
    health: { resets: 0 },
    clockSteppedMillis: 0,
    utcMillis: (sample) => START_MILLIS + 1000 * (startSeconds + sample / RATE) + live.clockSteppedMillis,
  });
  const watch = new MeterWatch(live, store, { voltageNames: [], currentNames: [] }, () => {});
  live.emit("run", { meterId: "m", id: startSeconds, board: "test", config: completeConfig({}) });
  onTestFinished(() => void vi.restoreAllMocks());
  function commit() {
    vi.spyOn(Date, "now").mockReturnValue(watch.nowMillis);
    store.commit();
    store.prune(DEFAULT_RETENTION);
  }
  const monitor = {
    watch,
    /** A dip, the frequency of the ten seconds before it, and four more seconds, by when it is stored. */
    dip(seconds: number) {
      const [startSample, endSample] = [Math.max(seconds - 10, 0) * RATE, seconds * RATE];
      live.emit("record", { type: "frequency", startSample, endSample, hertz: 50, flags: [] });
      live.emit("record", { type: "half-cycle", sample: endSample, rms: [115, 230, 230], flags: [] });
      live.emit("record", eventRecord(seconds, 0.1, 50));
      live.emit("record", { type: "half-cycle", sample: (seconds + 4) * RATE, rms: [230, 230, 230], flags: [] });
      commit();
      return monitor;
    },
    /** The ten-minute values of its first hours. */
    hours(count: number) {
      const push = (record) => void live.emit("record", record);
      push({ type: "half-cycle", sample: 128, rms: [230, 230, 230], flags: [] });
      synthesise(store, { push }, () => ({}), { seconds: count * HOUR, lengths: [600] });
      commit();
      return monitor;
    },
    step(seconds: number) {
      live.clockSteppedMillis += 1000 * seconds;
      return monitor;
    },
    stop() {
      watch.endRun();
      commit();
    },
  };
  return monitor;
}

/** Holds one dip, at 1 s. */
function usedStore() {
  const store = StoreWriter.inMemory();
  monitorAt(store, 0).dip(1).stop();
  return store;
}

const dipsIn = (store) => buildReport(store).events.map(({ startMillis }) => secondsOf(startMillis));
const gapsIn = (store) =>
  buildReport(store).gaps.map((gap) => `${gap.kind} ${secondsOf(gap.startMillis)} ${secondsOf(gap.endMillis)}`);

test.for([2 * YEAR, -2 * YEAR, HOUR, -HOUR])("a clock that is %i s off for a minute leaves every time right", (off) => {
  const store = usedStore();
  monitorAt(store, 100).dip(1).step(off).dip(30).dip(60).step(-off).dip(90).stop();
  expect(dipsIn(store)).toEqual([1, 101, 130, 160, 190]);
  expect(gapsIn(store)).toEqual(["not-running 5 100", "clock-step 105 105", "clock-step 164 164"]);
  expect(store.trend("m", "10s", ALL_TIME, ["hertz"]).map(({ end_ms }) => secondsOf(end_ms))).toEqual(dipsIn(store));
  expect(store.rmsTrace("m", ALL_TIME).map(([millis]) => secondsOf(millis))).toEqual(dipsIn(store));
  const { startMillis, endMillis, warnings } = buildReport(store);
  expect([startMillis, endMillis].map(secondsOf)).toEqual([0, 194]);
  expect(warnings).toContainEqual(expect.stringMatching(/clock stepped .* forward/));
});

test.for([15, -600, -56 * YEAR, 2 * YEAR])(
  "a host that wakes at %i s shows an hour's outage once it is set",
  (wrong) => {
    const store = usedStore();
    monitorAt(store, wrong)
      .dip(1)
      .dip(20)
      .step(HOUR + 5 - wrong)
      .dip(30)
      .stop();
    expect(dipsIn(store)).toEqual([1, HOUR + 6, HOUR + 25, HOUR + 35]);
    expect(gapsIn(store)).toEqual([`not-running 5 ${HOUR + 5}`, `clock-step ${HOUR + 29} ${HOUR + 29}`]);
    expect(buildReport(store).warnings[0]).toContain("1 gap, 60.0 min");
    expect(store.trend("m", "10s", ALL_TIME, ["hertz"]).at(-1)?.flags).toBe(CLOCK_STEP_BIT);
  },
);

test("after a step back behind the store's data, every dip stays in the report", () => {
  const store = usedStore();
  monitorAt(store, 100).dip(1).step(-HOUR).dip(30).stop();
  expect(dipsIn(store)).toEqual([130 - HOUR, 1, 101]);
});

test("a clock that has stood for days is not overruled", () => {
  const store = StoreWriter.inMemory();
  monitorAt(store, 0)
    .dip(1)
    .dip(2 * DAY)
    .step(HOUR)
    .dip(3 * DAY)
    .stop();
  expect(dipsIn(store)).toEqual([1, 2 * DAY, 3 * DAY + HOUR]);
});

test("a jump that is never undone ages nothing, at the start or later, and measured time still does", () => {
  const store = usedStore();
  const monitor = monitorAt(store, 2 * YEAR)
    .dip(1)
    .step(2 * YEAR)
    .dip(30);
  const dips = () => store.entries("m", { types: ["event"] }).map(({ startMillis }) => secondsOf(startMillis));
  expect(dips()).toEqual([1, 2 * YEAR + 1, 4 * YEAR + 30]);
  monitor.dip(400 * DAY + 10);
  expect(dips()).toEqual([4 * YEAR + 30, 4 * YEAR + 400 * DAY + 10]);
});

test("the gap that a start in the future left does not cover what was measured afterwards", () => {
  const store = usedStore();
  monitorAt(store, YEAR).dip(1).stop();
  monitorAt(store, 65).dip(1).dip(100).stop();
  expect(buildReport(store, { span: { endMillis: START_MILLIS + 169_000 } }).warnings).toEqual([
    expect.stringContaining("1 gap, 60.0 s in all"),
    expect.stringContaining("clock behind the last stored value"),
  ]);
});

test("after the clock was set back between two runs, the gaps that follow have their lengths", () => {
  const store = StoreWriter.inMemory();
  monitorAt(store, DAY).dip(1).stop();
  monitorAt(store, 0).dip(1).stop();
  monitorAt(store, 100).dip(1).stop();
  // This one wakes at the time it went off.
  monitorAt(store, 110).dip(1).step(HOUR).dip(20).stop();
  expect(dipsIn(store)).toEqual([1, 101, HOUR + 111, HOUR + 130, DAY + 1]);
  expect(gapsIn(store).slice(0, 3)).toEqual(["not-running 0 0", "not-running 5 100", `not-running 105 ${HOUR + 110}`]);
});

test("a report on any part of a time that was stored twice says so", () => {
  const store = StoreWriter.inMemory();
  monitorAt(store, 0).hours(3).stop();
  monitorAt(store, HOUR).hours(4).stop();
  const warningsFrom = (hours: number) =>
    buildReport(store, { span: { startMillis: START_MILLIS + 1000 * hours * HOUR } }).warnings;
  expect(warningsFrom(2.5)).toEqual([expect.stringMatching(/^30.0 min of the report were stored twice/)]);
  expect(warningsFrom(3)).toEqual([]);
});

test("a run on a clock that was years behind is not deleted by the next, nor does its gap cover the run before", () => {
  const store = StoreWriter.inMemory();
  monitorAt(store, 0).hours(1).stop();
  monitorAt(store, -5 * YEAR)
    .dip(1)
    .stop();
  // A monitor prunes before it stores anything.
  vi.spyOn(Date, "now").mockReturnValue(START_MILLIS + 2000 * HOUR);
  store.prune(DEFAULT_RETENTION);
  monitorAt(store, 2 * HOUR)
    .hours(1)
    .stop();
  expect(store.entries("m", { types: ["event"] })).toHaveLength(1);
  expect(buildReport(store, { span: { startMillis: START_MILLIS } }).warnings).toEqual([
    expect.stringContaining("1 gap, 60.0 min in all"),
  ]);
});

test("the panel follows the meter's present, and not the later times that the store has", async () => {
  const store = usedStore();
  const { watch } = monitorAt(store, -HOUR).dip(1);
  const { body } = await answer({ store, watches: [watch] }, new URL("http://panel/api/state"));
  const [{ nowMillis, lastMillis }] = JSON.parse(`${body}`).meters;
  expect([nowMillis, lastMillis].map(secondsOf)).toEqual([5 - HOUR, 5]);
});
