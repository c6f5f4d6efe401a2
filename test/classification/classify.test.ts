import { join } from "node:path";
import { expect, test } from "vitest";
import type { Signal } from "../../host/core/signal.js";
import { writeSignal } from "../../host/recordings/write-signal.js";
import { classifySignal } from "../../host/studies/classification/classify-signal.js";
import { classifyWindow } from "../../host/studies/classification/classify-window.js";
import type { Scenario } from "../../sim/generator/scenario.js";
import { scenarioFrames, scenarioSignal } from "../../sim/generator/scenario-signal.js";
import { pqmeter, scratchFolder } from "../support/cli.js";

const ONE_PHASE = { seconds: 0.2, wiring: "single-phase", noiseDb: 50 } as const;
const near = (value: number, within: number) => expect.closeTo(value, -Math.log10(2 * within));

function classify(scenario: Partial<Scenario>) {
  const samples = scenarioFrames({ ...ONE_PHASE, ...scenario }).map((volts) => volts / (230 * Math.SQRT2));
  return classifyWindow(samples, scenario.sampleRate ?? 12_800, scenario.nominalFrequency ?? 50);
}

async function windowsOf(signal: Signal) {
  const windows = [];
  for await (const phases of classifySignal(signal)) windows.push(...phases);
  return windows;
}

test.each([
  { sampleRate: 10_000, hertz: 49.2 },
  { sampleRate: 96_000, nominalFrequency: 60 as const, hertz: 60.7 },
])("the evidence for four components at once is what was put in: %j", (grid) => {
  const components = classify({
    ...grid,
    harmonics: [
      { order: 5, percent: 8 },
      { order: 11, percent: 6 },
    ],
    flicker: { shape: "sinusoidal", percent: 12, hertz: 14 },
    disturbances: [
      { kind: "dip", start: 0.052, seconds: 0.07, percent: 60 },
      { kind: "oscillation", start: 0.14, hertz: 720, percent: 30, decaySeconds: 0.008 },
    ],
  });
  expect(components).toMatchObject([
    { name: "sag", percent: near(60, 1), start: near(0.052, 0.0005), seconds: near(0.07, 0.001) },
    { name: "harmonics", percent: near(10, 0.3), orders: [5, 11] },
    { name: "flicker", percent: near(6, 0.3), hertz: near(14, 0.3) },
    { name: "oscillation", percent: near(30, 2), hertz: near(720, 3), decaySeconds: near(0.008, 0.0005) },
  ]);
});

const EVERYDAY = {
  harmonics: [
    { order: 5, percent: 3 },
    { order: 7, percent: 2 },
  ],
  dcPercent: 2,
  hertz: 50.3,
};
const NOTCHES = { kind: "notches", percent: 25, widthDegrees: 8, perCycle: 6, degrees: 27 } as const;

test.each<[string, Partial<Scenario>, string[]]>([
  ["an everyday grid", EVERYDAY, []],
  ["a step that stays within limits", { disturbances: [{ kind: "level", start: 0.1, percent: 93 }] }, []],
  ["400 S/s", { sampleRate: 400, hertz: 49.9 }, []],
  ["a low level throughout", { phases: [{ percent: 70 }] }, ["sag"]],
  ["silence", { phases: [{ percent: 0 }], noiseDb: undefined }, ["interruption"]],
  [
    "a dip with a phase jump",
    { ...EVERYDAY, disturbances: [{ kind: "dip", start: 0.05, seconds: 0.08, percent: 70, jumpDegrees: -25 }] },
    ["sag"],
  ],
  ["steady notches", { disturbances: [{ ...NOTCHES, start: 0 }] }, ["notch"]],
  ["three cycles of notches", { disturbances: [{ ...NOTCHES, perCycle: 2, start: 0.04, seconds: 0.06 }] }, ["notch"]],
])("%s", (_, scenario, names) => {
  expect(classify(scenario).map(({ name }) => name)).toEqual(names);
});

test("a dip that spills 2 ms into the next window leaves no impulse there, and the last window is whole", async () => {
  const dip = { kind: "dip", start: 0.1, seconds: 0.102, percent: 50 } as const;
  const windows = await windowsOf(
    scenarioSignal({ ...ONE_PHASE, seconds: 0.5, phases: [{ degrees: 70 }], disturbances: [dip] }),
  );
  expect(windows.map(({ start, components }) => [start, components.map(({ name }) => name)])).toEqual([
    [0, ["sag"]],
    [0.2, []],
    [0.3, []],
  ]);
});

test("no window spans a gap", async () => {
  const signal = scenarioSignal(ONE_PHASE);
  const frames = scenarioFrames({ ...ONE_PHASE, seconds: 0.105 });
  async function* blocks() {
    yield* [{ frames }, { missingFrames: 1216 }, { frames }];
  }
  expect(await windowsOf({ ...signal, blocks })).toMatchObject(
    [0, 0.2].map((start) => ({ start, seconds: 0.105, components: [] })),
  );
  await expect(windowsOf(scenarioSignal({ ...ONE_PHASE, seconds: 0.05 }))).rejects.toThrow(/at least 3 cycles/);
});

test("classify joins what lasts into one line, and gives every window as JSON", async () => {
  const path = join(scratchFolder(), "swell.wav");
  const swell = { kind: "swell", start: 0.3, seconds: 0.4, percent: 130 } as const;
  await writeSignal(scenarioSignal({ ...ONE_PHASE, seconds: 1, disturbances: [swell] }), path);
  expect(pqmeter("classify", path).stdout).toMatch(
    /0\.30\d+ +0\.[34]\d+ +va +swell +worst of 3 windows: level 130 %.*\n\n.*2 of 5/,
  );
  const { schema, windows } = JSON.parse(pqmeter("classify", path, "--json").stdout);
  expect(schema).toBe(1);
  expect(windows[2]).toMatchObject({
    phase: "va",
    start: 0.4,
    components: [{ name: "swell", percent: near(130, 0.5) }],
  });
});

test.each([0.4, 0.6, 0.8])("a distorted fault that leaves %f cycles of the window gives no wild figure", (cycles) => {
  const harmonicsAt = (radians: number) =>
    [2, 3, 4, 5, 6, 7, 8, 9, 10, 11].reduce((sum, order) => sum + 0.03 * Math.sin(order * radians + order), 0);
  const samples = Float64Array.from({ length: 820 }, (_, n) => {
    const radians = (2 * Math.PI * n) / 82;
    // The edge rings, which the model of a step does not.
    const ringing = 0.4 * Math.exp(-n / 30) * Math.sin(0.2 * n ** 1.3);
    return n < 82 * cycles ? Math.sin(radians) + ringing : 0.5 * Math.sin(radians + 0.6) + harmonicsAt(radians);
  });
  const components = classifyWindow(samples, 4100, 50);
  expect(components[0]).toMatchObject({ name: "sag", percent: near(50, 2) });
  // The signal never passes 140 % of the nominal peak.
  expect(components.filter(({ percent }) => Math.abs(percent) > 140)).toEqual([]);
});

test("a burst at half the sample rate is no larger than its samples", () => {
  const samples = Float64Array.from({ length: 240 }, (_, n) => {
    const burst = n >= 100 && n < 110 ? (0.05 + 0.005 * (n - 100)) * (-1) ** n : 0;
    return Math.sin((2 * Math.PI * n) / 24) + burst;
  });
  const [oscillation] = classifyWindow(samples, 1200, 50);
  expect(oscillation).toMatchObject({ name: "oscillation", hertz: near(600, 30), percent: near(7.25, 2.5) });
});
