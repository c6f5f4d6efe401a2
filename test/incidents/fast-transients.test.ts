import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { analyze } from "../../host/analysis/analyze.js";
import { analyzeToFolder } from "../../host/analysis/output/output-folder.js";
import { analyzeToStore } from "../../host/analysis/recording-store.js";
import { captureSignal, finestViews } from "../../host/incidents/captures/capture-views.js";
import { openSignal } from "../../host/recordings/open-signal.js";
import { entryView } from "../../host/report/views/entry-view.js";
import { classifySignal } from "../../host/studies/classification/classify-signal.js";
import type { Impulse, Oscillation, Scenario, ScenarioDisturbance } from "../../sim/generator/scenario.js";
import { scenarioFrames } from "../../sim/generator/scenario-signal.js";
import { relativeError, sum } from "../meter/support.js";
import { save, sine, wav } from "../recordings/fixtures.js";
import { scratchFolder } from "../support/cli.js";
import { labelledRecords } from "../support/requirements.js";
import { collect, gridWith, measure, recordsOf } from "./collect.js";
import { FAST_RINGINGS, LIMITS, oscillationTrial } from "./oscillation-trial.js";

const NOMINAL_PEAK = 230 * Math.SQRT2;
const FAST = { seconds: 0.3, sampleRate: 100_000 } satisfies Partial<Scenario>;
const percentOf = (volts: number) => (100 * volts) / NOMINAL_PEAK;
const highest = (values: Iterable<number | null>) =>
  [...values].reduce((peak: number, value) => Math.max(peak, Math.abs(value ?? 0)), 0);

/** At the crest of the mains, unless told otherwise. */
function ringing(hertz: number, volts = 300, start = 0.105): Oscillation {
  return { kind: "oscillation", start, hertz, percent: percentOf(volts), decaySeconds: 0.001 };
}

/** 400 V on the crest makes 725 V. */
const SURGE: Impulse = {
  kind: "impulse",
  start: 0.105,
  percent: percentOf(400),
  riseSeconds: 4e-6,
  decaySeconds: 5e-5,
};

async function componentsOf(disturbance: ScenarioDisturbance) {
  const found = [];
  for await (const [window] of classifySignal(gridWith([disturbance], { ...FAST, seconds: 0.2 })))
    found.push(...window.components);
  return found;
}

describe("at 100 kS/s", () => {
  test.for([
    [8000, 0],
    [20_000, 1],
    [40_000, 2],
  ])("300 V of ringing at %d Hz is measured, and lies in octave %d above d1", async ([hertz, band]) => {
    const { disturbances, incidents } = await measure([ringing(hertz)], FAST);
    expect([disturbances.length, incidents.length]).toEqual([1, 1]);
    const [found] = disturbances;
    expect(found).toMatchObject({ kind: "oscillatory", grade: "event", category: "medium-frequency-oscillatory" });
    expect(relativeError(found.hertz, hertz)).toBeLessThan(0.03);
    expect(relativeError(found.transientPeakVolts, 300)).toBeLessThan(0.1);
    expect(relativeError(found.peakVolts, 300 + NOMINAL_PEAK)).toBeLessThan(0.1);
    expect(found.start).toBeCloseTo(0.105, 4);
    // The integral of (A·sin·exp(-t/τ))² is A²·τ/4, and a point of the grid lasts 1/12800 s.
    const energy = (300 / 230) ** 2 * (0.001 / 4) * 12_800;
    const bands = found.fastEnergies ?? [];
    expect(bands.indexOf(Math.max(...bands))).toBe(band);
    expect(relativeError(found.energy, energy)).toBeLessThan(0.05);
    if (band > 0) expect(relativeError(sum(bands), energy)).toBeLessThan(0.05);
  });

  test("a surge to 725 V keeps its peak and its width", async () => {
    const { disturbances } = await measure([SURGE], FAST);
    expect(disturbances).toMatchObject([{ kind: "impulsive", category: "microsecond-impulsive", pulses: 1 }]);
    expect(relativeError(disturbances[0].peakVolts, 725)).toBeLessThan(0.01);
    // (1 - exp(-t/4 µs))·exp(-t/50 µs) peaks at 0.752, and is back at half of that after 48.9 µs.
    expect(relativeError(disturbances[0].halfValueSeconds, 48.9e-6)).toBeLessThan(0.1);
  });

  test("classify gives the frequency of 20 kHz, and the height of the surge", async () => {
    const [oscillation, ...others] = await componentsOf(ringing(20_000));
    expect([oscillation.name, others]).toEqual(["oscillation", []]);
    expect(relativeError("hertz" in oscillation ? oscillation.hertz : null, 20_000)).toBeLessThan(0.03);
    expect(relativeError(oscillation.percent, percentOf(300))).toBeLessThan(0.1);
    const [impulse] = await componentsOf(SURGE);
    expect(impulse.name).toBe("impulse");
    expect(relativeError(impulse.percent, SURGE.percent)).toBeLessThan(0.1);
  });

  test("a dip's edges are no transients of their own, and ringing within it is listed", async () => {
    const dip = { kind: "dip", start: 0.105, seconds: 0.08, percent: 50 } as const;
    expect((await measure([dip], FAST)).disturbances).toMatchObject([{ kind: "rms-variation", tones: [] }]);
    const { disturbances } = await measure([dip, ringing(20_000, 300, 0.145)], FAST);
    expect(disturbances).toMatchObject([{ kind: "rms-variation" }]);
    expect(relativeError(disturbances[0].tones[0].hertz, 20_000)).toBeLessThan(0.03);
    expect(relativeError(disturbances[0].transientPeakVolts, 300)).toBeLessThan(0.1);
  });

  test("each phase has its own, and a clean cycle parts two", async () => {
    const bursts = [
      { ...ringing(30_000), phases: ["B" as const] },
      { ...ringing(15_000, 100, 0.135), phases: ["B" as const] },
      { ...ringing(22_000, 60, 0.136), phases: ["C" as const] },
    ];
    const { disturbances } = await measure(bursts, { ...FAST, wiring: "four-wire", hertz: 49.6 });
    const found = disturbances.map(({ channel, hertz }) => [channel, Math.round((hertz ?? 0) / 1000)]);
    expect(found.join(" ")).toBe("1,30 1,15 2,22");
  });

  const notches = { kind: "notches", start: 0, percent: 30, widthDegrees: 4, perCycle: 6, degrees: 35 } as const;
  test.for<[string, Partial<Scenario>]>([
    ["switching ripple", { interharmonics: [16_130, 47_000].map((hertz) => ({ hertz, percent: 15 })) }],
    ["noise", { noiseDb: 25 }],
    ["notching", { disturbances: [notches] }],
  ])("steady %s is no fast transient", async ([, more]) => {
    const { records } = await recordsOf(gridWith([], { ...FAST, seconds: 0.51, hertz: 50.3, ...more }));
    expect(records.filter(({ type }) => type === "fast-disturbance")).toEqual([]);
  });

  test("a transient is found above steady ripple, and ripple that sets in is reported once", async () => {
    const ripple = { ...FAST, interharmonics: [{ hertz: 16_130, percent: 4 }] };
    const { disturbances } = await measure([ringing(30_000)], ripple);
    expect(disturbances.map(({ hertz }) => Math.round((hertz ?? 0) / 1000))).toEqual([30]);
    const lasting = { ...ringing(30_000, 50), decaySeconds: undefined };
    expect((await measure([lasting], { ...FAST, seconds: 0.7 })).disturbances).toMatchObject([{ openEnd: true }]);
  });

  test("the simulated 123-bus feeder has no more disturbances than on the grid alone", async (context) => {
    const signal = await openSignal([join(labelledRecords(context, "field"), "feeder-123-bus/f1_1b274run.cfg")]);
    const [fast, slow] = [await recordsOf(signal), await recordsOf(signal, { fastTransients: false })];
    expect(collect(fast).disturbances.length).toBe(collect(slow).disturbances.length);
  });
});

test("random ringing up to 0.4 of any fast rate is within the aims", async () => {
  for (let seed = 1; seed <= 12; seed++) {
    const { errors, ...trial } = await oscillationTrial(seed, FAST_RINGINGS);
    for (const [name, limit] of Object.entries(LIMITS))
      expect(errors?.[name as keyof typeof LIMITS], `${name} of ${JSON.stringify(trial)}`).toBeLessThan(limit);
  }
});

test.for([2_000_149, 2_000_187, 2_000_352])(
  "the trace of a ringing on the grid is no notch or later impulse: seed %d",
  async (seed) => {
    expect((await oscillationTrial(seed, FAST_RINGINGS)).disturbances).toMatchObject([{ kind: "oscillatory" }]);
  },
);

test.for([16_000, 20_000, 25_600])(
  "at %d S/s an abrupt edge adds no tone, and a faster ringing does",
  async (sampleRate) => {
    const kilohertzOf = async (...planted: ScenarioDisturbance[]) => {
      const { disturbances } = await measure(planted, { seconds: 0.24, sampleRate });
      return disturbances.map(({ tones }) => tones.map(({ hertz }) => Math.round(hertz / 1000)));
    };
    const fromItsCrest = { ...ringing(2000), degrees: 90 };
    expect(await kilohertzOf({ kind: "dip", start: 0.105, seconds: 0.06, percent: 10 })).toEqual([[]]);
    expect(await kilohertzOf(fromItsCrest)).toEqual([[2]]);
    expect(await kilohertzOf(fromItsCrest, ringing(7000, 100))).toEqual([[2, 7]]);
  },
);

test("at 256 samples per cycle the meter sends nothing more", async () => {
  const signal = gridWith([ringing(3000)], { seconds: 0.3 });
  const [on, off] = [{}, { fastTransients: false, highBands: false }].map((each) => ({ windows: true, ...each }));
  expect((await recordsOf(signal, on)).records).toEqual((await recordsOf(signal, off)).records);
});

describe("the capture of a fast transient", () => {
  const scenario = { ...FAST, hertz: 50.4, load: { amps: 10 } };

  test("holds the input's samples beside the same cycles as without them", async () => {
    const signal = gridWith([{ ...SURGE, start: 0.1042 }], scenario);
    const [capture] = JSON.parse(JSON.stringify(collect(await recordsOf(signal)).captures));
    const [plain] = collect(await recordsOf(signal, { fastTransients: false })).captures;
    expect({ ...capture, samples: undefined }).toEqual(plain);
    const input = scenarioFrames({
      ...scenario,
      wiring: "single-phase",
      noiseDb: 50,
      disturbances: [{ ...SURGE, start: 0.1042 }],
    });
    const views = finestViews(capture);
    for (const [place, channel] of [0, 3].entries()) {
      const errors = views
        .waveform(channel)
        .map((value, n) => value - input[2 * (capture.samples.startSample + n) + place]);
      expect(highest(errors)).toBeLessThan(725 / 32_767);
    }
    expect(relativeError(highest(views.difference(0).filter(Number.isFinite)), 400)).toBeLessThan(0.02);
    expect(captureSignal(capture).sampleRate).toBe(100_000);
    expect(captureSignal(plain).sampleRate).toBeCloseTo(256 * 50.4, 0);
  });

  test("holds the neutral's samples too", async () => {
    const signal = gridWith([ringing(30_000)], { ...scenario, neutral: {} });
    const [capture] = collect(await recordsOf(signal, { neutralVoltage: true, neutralCurrent: true })).captures;
    expect(capture.samples?.channels.map(({ channel }) => channel)).toEqual([0, 3, 6, 7]);
    // On one phase the neutral carries the whole load.
    expect(relativeError(highest(finestViews(capture).waveform(7)), 10 * Math.SQRT2)).toBeLessThan(0.05);
  });

  test("falls back on its cycles if a record of samples is lost", async () => {
    const { config, records } = await recordsOf(gridWith([ringing(30_000)], FAST));
    const lost = records.filter(({ type }) => type === "capture-samples")[5];
    const { captures, disturbances } = collect({ config, records: records.filter((each) => each !== lost) });
    expect([captures[0].complete, captures[0].samples]).toEqual([true, undefined]);
    expect(relativeError(disturbances[0].peakVolts, 625)).toBeLessThan(0.1);
  });

  test("is shown and written at the input's rate", async () => {
    const signal = gridWith([SURGE], FAST);
    const { store } = await analyzeToStore(signal, {});
    const [entry] = store.entries(store.meters()[0].name, { types: ["disturbance"] });
    expect(relativeError(highest(entryView(store, entry).voltages[0].values), 725)).toBeLessThan(0.01);
    const folder = scratchFolder();
    await analyzeToFolder(signal, { folder });
    const written = await openSignal([join(folder, "captures/capture-0001.cfg")]);
    expect(relativeError((await analyze(written)).disturbances[0].peakVolts, 725)).toBeLessThan(0.01);
    expect(readFileSync(join(folder, "disturbances.csv"), "utf8")).toContain("f1,f2,f3");
  });
});

describe("a file of 1 MS/s", () => {
  async function analysed(transient: (age: number) => number) {
    const wave = (seconds: number) => sine(230)(seconds) + (seconds >= 0.065 ? transient(seconds - 0.065) : 0);
    const file = wav([wave], { rate: 1e6, count: 120_000, bits: 32, isFloat: true });
    return analyze(await openSignal(save({ "a.wav": file })));
  }

  test("keeps ringing at 40 kHz, with no warning", async () => {
    const { disturbances, warnings } = await analysed(
      (age) => 100 * Math.sin(2 * Math.PI * 40e3 * age) * (Math.exp(-age / 1e-3) - Math.exp(-age / 1e-5)),
    );
    expect(relativeError(disturbances[0].hertz, 40e3)).toBeLessThan(0.03);
    expect(relativeError(disturbances[0].transientPeakVolts, 100)).toBeLessThan(0.1);
    expect(warnings).toEqual([]);
  });

  test("warns of a spike of 5 µs, and gives its true peak", async () => {
    const { disturbances, warnings } = await analysed((age) => (age < 5e-6 ? 400 : 0));
    expect(warnings).toEqual([
      expect.stringMatching(/above 40(\.0)? kHz is dropped.*true peak with it is 725\.3 V on .* at 0\.06500/),
    ]);
    expect(relativeError(disturbances[0].peakVolts, 725.3)).toBeLessThan(0.001);
  });

  test("warns of ringing at 200 kHz that leaves no disturbance", async () => {
    const { warnings } = await analysed((age) => 50 * Math.sin(2 * Math.PI * 200e3 * age) * Math.exp(-age / 1e-3));
    // Five samples to a period reach sin 72° of 50 V.
    expect(warnings).toEqual([expect.stringMatching(/true peak with it is 372\.8 V/)]);
  });
});
