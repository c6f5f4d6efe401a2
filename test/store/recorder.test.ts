// Which records become which rows, and when an incident is written again.
import { expect, test } from "vitest";
import { completeConfig } from "../../host/core/config.js";
import { Meter } from "../../host/core/meter.js";
import { entryName } from "../../host/report/entry-wording.js";
import { channelNames } from "../../host/store/channel-names.js";
import { IncidentRecorder } from "../../host/store/incident-recorder.js";
import { packLevels } from "../../host/store/packed-levels.js";
import { Recorder } from "../../host/store/recorder.js";
import { RmsTraces } from "../../host/store/rms-traces.js";
import { ALL_TIME } from "../../host/store/store.js";
import { StoreWriter } from "../../host/store/store-writer.js";
import { harmonicPercent, readingsSpectra, SERIES_SECONDS } from "../../host/store/trends.js";
import { scenarioFrames, scenarioSettings } from "../../sim/generator/scenario-signal.js";
import { eventRecord } from "./synthetic.js";

const near = (millis: number) => expect.closeTo(millis, 3);

/** A sample lasts a millisecond. */
function recorderWith(settings = {}, keep = undefined) {
  const store = StoreWriter.inMemory();
  const config = completeConfig({ sampleRate: 1000, ...settings });
  const meter = { name: "m", voltages: ["va", "vb"], currents: [], config };
  const recorder = new Recorder(store, meter, 0, { millisOf: (sample) => sample, keep });
  const committed = () => {
    store.commit();
    return store;
  };
  const rows = (series, ...columns) => committed().trend("m", series, ALL_TIME, ["hertz", ...columns]);
  return { recorder, committed, rows, entries: (...types) => committed().entries("m", { types }) };
}

const readings = (interval: string, startSample: number, endSample: number, facts = {}) => ({
  ...{ type: "readings", statistic: "value", interval, startSample, endSample },
  ...{ flags: [], voltageCount: 0, channels: [], hertz: 50, ...facts },
});
const halfCycle = (sample: number) => ({
  type: "half-cycle",
  sample,
  rms: [230.12345678, null, 7],
  cycleHertz: 49,
  flags: [],
});

test("windows and half cycles are kept only when asked for", () => {
  const kept = (keep) => {
    const { recorder, rows } = recorderWith({}, keep);
    for (const record of [halfCycle(4), halfCycle(14), readings("window", 0, 200)]) recorder.push(record);
    return [rows("window").length, rows("half-cycle", "volts_1", "volts_2", "volts_3")];
  };
  const values = { flags: 0, hertz: 49, volts_1: 230.123, volts_2: null, volts_3: null };
  expect(kept({ windows: true })).toEqual([1, []]);
  expect(kept({ halfCycles: true })).toEqual([
    0,
    [
      { start_ms: 0, end_ms: 4, ...values },
      { start_ms: 4, end_ms: 14, ...values },
    ],
  ]);
});

test("of sliding 3-second values, only those that do not overlap are kept", () => {
  const starts = (shortAggregation: string, interval = "three-seconds", series = "3s") => {
    const { recorder, rows } = recorderWith({ shortAggregation });
    for (const start of [0, 2800, 3000, 3200]) recorder.push(readings(interval, start, start + 3000));
    return rows(series).map(({ start_ms }) => start_ms);
  };
  expect(starts("sliding")).toEqual([0, 3000]);
  expect(starts("consecutive")).toHaveLength(4);
  expect(starts("sliding", "ten-minutes", "10min")).toHaveLength(4);
});

test("an aggregate takes only its own extremes, and the long ones are logged", () => {
  const { recorder, rows, entries } = recorderWith();
  const extreme = (statistic: string, hertz: number, interval: string, end: number) =>
    readings(interval, 0, end, { statistic, hertz });
  for (const record of [
    ...[
      extreme("minimum", 41, "three-seconds", 9),
      extreme("maximum", 51, "ten-minutes", 8),
      readings("ten-minutes", 0, 9),
    ],
    ...[extreme("minimum", 42, "two-hours", 9), extreme("maximum", 52, "two-hours", 9), readings("two-hours", 0, 9)],
    readings("three-seconds", 0, 9),
  ])
    recorder.push(record);
  expect(rows("10min", "hertz_min", "hertz_max")).toMatchObject([{ hertz_min: null, hertz_max: null }]);
  expect(entries("aggregate")).toMatchObject([
    { kind: "ten-minutes", minimum: null, maximum: null },
    { kind: "two-hours", value: { hertz: 50 }, minimum: { hertz: 42 }, maximum: { hertz: 52 } },
  ]);
});

test("flags have the documented bits, and a loss marks the intervals that hold it, even two hours later", () => {
  const { recorder, rows } = recorderWith();
  for (const start of [10, 7_100_000])
    recorder.addGap({ kind: "lost-frame", startMillis: start, endMillis: start + 10 });
  for (const start of [0, 10, 20, 21])
    recorder.push({ type: "frequency", startSample: start, endSample: start + 10, flags: [] });
  recorder.push(readings("ten-minutes", 30, 40, { partial: true, flags: ["dip", "interruption"] }));
  expect(rows("10s").map(({ flags }) => flags)).toEqual([0, 65_536, 65_536, 0]);
  expect(rows("10min")[0].flags).toBe(131_072 + 4 + 1);
});

test("Pst and Plt go to their own series, and tuning is logged", () => {
  const { recorder, rows, entries } = recorderWith();
  const flicker = { type: "flicker", startSample: 0, endSample: 9, flags: [] };
  recorder.push({ ...flicker, interval: "ten-minutes", severity: [1, 2, 3] });
  recorder.push({ ...flicker, interval: "two-hours", severity: [4, 5, 6] });
  recorder.tune(completeConfig({ sampleRate: 1000, dipPercent: 85 }), 5);
  expect(rows("pst", "flicker_1", "flicker_3")).toMatchObject([{ flicker_1: 1, flicker_3: null }]);
  expect(entries("flicker")).toMatchObject([{ kind: "pst" }, { kind: "plt", severity: [4, 5] }]);
  expect(entries("settings")).toMatchObject([{ kind: "started" }, { kind: "tuned", config: { dipPercent: 85 } }]);
});

test("a harmonic too large for its 16 bits is held at the top, and one that was not measured is NaN", () => {
  const channels = [
    [0, 100, 500, null],
    [0, 0, 1],
  ].map((harmonics) => ({ harmonics, interharmonics: [0] }));
  const { harmonics, interharmonics } = readingsSpectra(readings("two-hours", 0, 9, { voltageCount: 2, channels }));
  const read = [
    [0, 2],
    [0, 3],
    [1, 2],
    [2, 2],
  ].map(([phase, order]) => harmonicPercent(harmonics, phase, order));
  expect(read).toEqual([65_534 / 500, Number.NaN, Number.NaN, Number.NaN]);
  expect(interharmonics).not.toBeNull();
});

test("the series have their lengths, and a spectrum the bytes that the docs give", () => {
  expect(SERIES_SECONDS).toEqual({
    "half-cycle": 0.01,
    window: 0.2,
    "3s": 3,
    "10s": 10,
    "10min": 600,
    "2h": 7200,
    pst: 600,
    plt: 7200,
    demand: 900,
  });
  const [one, four] = [
    [0, 0, 0x80, 0x3f],
    [0, 0, 0x80, 0x40],
  ];
  expect([...packLevels([{ fundamental: 1, lines: [4, 1, null] }], 1)]).toEqual([1, 3, ...one, ...four, 254, 127, 255]);
});

test("an event is stored with the RMS values around it, timed to 10 µs, and a capture with its span", () => {
  const { recorder, committed, entries } = recorderWith();
  for (const sample of [600, 1010.126, 1500]) recorder.push(halfCycle(sample));
  recorder.push(eventRecord(0, 0.1, 50, { startSample: 1000, endSample: 1100 }));
  recorder.finish();
  recorder.incidents.onCapture({ sampleRate: 1000, cycles: [{ startSample: 2000, samplesPerPoint: 2 }] }, false);
  expect(entries("event")).toMatchObject([{ startMillis: 1000, endMillis: near(1100) }]);
  expect(committed().rmsTrace("m", ALL_TIME)).toEqual([[1010.13, 230.123, null]]);
  expect(committed().captures("m", ALL_TIME, 9)).toMatchObject([
    { startMillis: 2000, endMillis: near(2000 + 2 * 255) },
  ]);
});

test("two currents on three wires are A and C, and on four wires A and B", () => {
  const currents = (wiring: string, currentInputs: number) =>
    channelNames({ wiring, voltageInputs: 3, currentInputs }, [], ["x"]).currents;
  expect([currents("three-wire", 2).at(-1), currents("four-wire", 2), currents("three-wire", 3)]).toEqual([
    "ic",
    ["x", "ib"],
    ["x", "ib", "ic"],
  ]);
});

function incidentRecorder(more = {}) {
  const store = StoreWriter.inMemory();
  store.describe({ name: "m" }, 0);
  const spans = [];
  const options = {
    meter: "m",
    runKey: "r",
    millisAt: (seconds) => 1000 * seconds,
    onSpan: (span) => spans.push(span),
  };
  const recorder = new IncidentRecorder(store, { ...options, ...more });
  const usual = {
    start: 5,
    seconds: 1,
    cause: "unknown",
    direction: "unknown",
    stages: [],
    statusChanges: [],
    repeats: 2,
    openEnd: true,
  };
  /** Returns whether the incident was written. */
  const update = (facts = {}, more = {}) => {
    const incident = { ...usual, ...facts };
    const { cause, direction } = incident;
    recorder.onIncident({ id: 1, incident, attribution: { cause, direction }, isClosed: false, ...more });
    return store.commit().some(({ type }) => type === "incident");
  };
  return { update, spans, entries: (type) => store.entries("m", { types: [type] }) };
}

test("an incident is written again for news, at its end, and once a minute while it only goes on", () => {
  const { update, entries } = incidentRecorder();
  const ended = { seconds: 62, cause: "fault", openEnd: false };
  expect([update(), update({ seconds: 60.9 }), update({ seconds: 61 })]).toEqual([true, false, true]);
  expect([update({ seconds: 61, cause: "fault" }), update(ended)]).toEqual([true, true]);
  expect([update({ ...ended, seconds: 63 }), update({ ...ended, seconds: 63 }, { isClosed: true })]).toEqual([
    false,
    true,
  ]);
  expect(entries("incident")).toMatchObject([{ key: "r-1", kind: "fault", startMillis: 5000, endMillis: 68_000 }]);
  const other = incidentRecorder();
  expect([other.update(), other.update({}, { isClosed: true })]).toEqual([true, false]);
});

test("an earlier monitor's incident lasts to the furthest end of its parts, in whatever order they are told", () => {
  const earlier = { type: "incident", kind: "fault", key: "old", startMillis: 5000, endMillis: 9000, openEnd: true };
  const { update, entries } = incidentRecorder({ earlierIncidentAt: () => earlier });
  update({ seconds: 23 });
  update({ seconds: 22, openEnd: false });
  update({ start: 8, seconds: 0.2, openEnd: false }, { id: 2 });
  expect(entries("incident")).toMatchObject([{ key: "old", seconds: 22, openEnd: false }]);
});

test("its members know whether they only mirror an RMS event, and follow its verdicts", () => {
  const { update, entries, spans } = incidentRecorder();
  const member = (kind: string, facts = {}) => ({
    kind,
    start: 6,
    seconds: 1,
    event: null,
    notching: null,
    energies: [],
    ...facts,
  });
  const tell = (hasRmsEvent: boolean, ...disturbances) =>
    update({}, { news: { start: 6, end: 8, hasRmsEvent, events: [], disturbances } });
  tell(false, member("other"), member("rms-variation", { event: 0 }));
  tell(true, member("other"), member("impulse", { notching: {} }));
  expect(entries("disturbance").map(({ inRmsEvent }) => inRmsEvent)).toEqual([false, true, true, false]);
  expect(spans).toEqual([{ startMillis: 6000, endMillis: 8000 }]);
  for (const facts of [{ direction: "upstream" }, { direction: "upstream", cause: "fault" }]) {
    update(facts);
    const cause = { direction: "upstream", event: facts.cause ?? "unknown" };
    expect(entries("disturbance")[0]).toMatchObject({ incident: "r-1", repeat: 2, cause });
  }
});

test("RMS values reach back 70 s, and a long run of them is written in pieces of 10 s", () => {
  const pieces = [];
  const traces = new RmsTraces((points) => pieces.push([points[0][0], points.at(-1)[0]]));
  for (let millis = 0; millis <= 125_300; millis += 100) {
    traces.add([millis, 230]);
    if (millis === 80_100) traces.want({ startMillis: 0, endMillis: 80_000 });
    if (millis === 100_000) traces.want({ startMillis: 100_000, endMillis: 125_000 });
  }
  expect(pieces).toEqual([
    [10_200, 80_200],
    [80_300, 80_300],
    [99_700, 109_700],
    [109_800, 119_700],
    [119_800, 125_300],
  ]);
});

test.for([
  ["Swell", { kind: "swell", start: 1, seconds: 0.2, percent: 116, phases: ["B"] }],
  ["Swell", { kind: "swell", start: 1, percent: 113, phases: ["A"] }],
  [
    "Impulsive transient",
    { kind: "impulse", start: 1.005, percent: 80, riseSeconds: 5e-5, decaySeconds: 3e-4, phases: ["A"] },
  ],
] as const)("an incident of unknown cause is named %s after %j, also while it lasts", ([name, disturbance]) => {
  const [store, scenario] = [StoreWriter.inMemory(), { seconds: 5, disturbances: [disturbance] }];
  const config = completeConfig(scenarioSettings(scenario));
  const meter = { name: "m", ...channelNames(config, [], []), config };
  const recorder = new Recorder(store, meter, 0, { millisOf: (sample) => sample / 12.8, run: { id: 1 } });
  new Meter(config, { onRecord: (record) => recorder.push(record) }).push(scenarioFrames(scenario));
  store.commit();
  expect(store.entries("m", { types: ["incident"] }).map((each) => [each.cause, entryName(each)])).toEqual([
    ["unknown", name],
  ]);
});
