import { expect, test } from "vitest";
import { analyze } from "../../host/analysis/analyze.js";
import { mainsPeriod, openingPeriod } from "../../host/dsp/mains-period.js";
import { openSignal } from "../../host/recordings/open-signal.js";
import { writeSignal } from "../../host/recordings/write-signal.js";
import { classifySignal } from "../../host/studies/classification/classify-signal.js";
import { analyzePower } from "../../host/studies/power/analyze-power.js";
import { balanced, waveSignal } from "../power/waveforms.js";
import { scratchFolder } from "../support/cli.js";

const RATE = 4096;
const NOMINAL_PERIOD = RATE / 50;

/** `phases` channels with DC and a fifth harmonic. `change` gives the level and the added radians after some cycles. */
function record(hertz: number, cycles: number, phases: number, change = (_cycles: number) => [1, 0]) {
  return Array.from({ length: phases }, (_, phase) =>
    Float64Array.from({ length: Math.round((cycles * RATE) / hertz) }, (_, n) => {
      const [level, jump] = change((n * hertz) / RATE);
      const radians = 1 + 2 * Math.PI * ((n * hertz) / RATE - phase / 3);
      return 0.05 + level * Math.sin(radians + jump) + 0.05 * Math.sin(5 * radians);
    }),
  );
}

const errorOf = (period: number | undefined, hertz: number) => Math.abs(RATE / (period ?? Number.NaN) - hertz);
const GRIDS = [39, 44.4, 50.03, 61].flatMap((hertz) => [1, 3].map((phases) => [hertz, phases]));

test.each(GRIDS)("%f Hz on %i phases is found to 1 mHz through a dip with a phase jump", (hertz, phases) => {
  const channels = record(hertz, 12, phases, (cycles) => (cycles > 3.2 && cycles < 7.9 ? [0.4, -0.5] : [1, 0]));
  expect(errorOf(mainsPeriod(channels, NOMINAL_PERIOD), hertz)).toBeLessThan(0.001);
});

test.each(GRIDS)("%f Hz on %i phases is found to 10 mHz in short records of faults", (hertz, phases) => {
  const faults: [number, (cycles: number) => number[]][] = [
    [4, (cycles) => (cycles < 2.2 ? [1, 0] : [0.3, 0.6])],
    [4, (cycles) => (cycles < 0.8 ? [0.3, 0.6] : [1, 0])],
    // The line rings down at 85 % of the frequency for most of the record.
    [16, (cycles) => (cycles < 2.5 ? [1, 0] : [Math.exp((2.5 - cycles) / 8), 0.3 * Math.PI * (2.5 - cycles)])],
  ];
  for (const [cycles, change] of faults) {
    expect(errorOf(openingPeriod(record(hertz, cycles, phases, change), NOMINAL_PERIOD), hertz)).toBeLessThan(0.01);
  }
});

test("silence, a voltage under the floor and a single cycle have no period", () => {
  expect(openingPeriod([new Float64Array(800)], NOMINAL_PERIOD)).toBeUndefined();
  expect(mainsPeriod(record(50, 10, 1), NOMINAL_PERIOD, 0.8)).toBeUndefined();
  expect(mainsPeriod(record(50, 1, 1), NOMINAL_PERIOD)).toBeUndefined();
});

test.each([0.3, 0.55, 0.8, 1.05])(
  "a supply that lives for only %f cycles gives no period, and no false one",
  (live) => {
    const dying = record(50, 10, 1, (cycles) => [cycles < live ? 1 : 0, 0]);
    const returning = record(50, 10, 1, (cycles) => [cycles > 10 - live ? 1 : 0, 0]);
    expect([dying, returning].map((channels) => mainsPeriod(channels, NOMINAL_PERIOD, 0.05))).toEqual([
      undefined,
      undefined,
    ]);
  },
);

test.each<[number, 50 | 60]>([
  [39, 50],
  [41, 50],
  [60.9, 50],
  [46.9, 60],
  [73.1, 60],
])(
  "a clean balanced load at %f Hz of %i reads alike in analyze, power and classify",
  async (hertz, nominalFrequency) => {
    const path = `${scratchFolder()}/load.csv`;
    const shape = { hertz, nominalFrequency, seconds: 0.6, sampleRate: 6400 };
    await writeSignal(waveSignal(balanced(230, 0), balanced(10, 0), shape), path);
    // Where the nearer nominal frequency is the right one, the reader must accept the file unaided.
    const signal = await openSignal([path], Math.abs(hertz - 55) > 10 ? {} : { nominalFrequency });
    expect(signal.warnings).toEqual([]);

    const { events, disturbances } = await analyze(signal);
    expect([events, disturbances]).toEqual([[], []]);

    const { summary } = await analyzePower(signal);
    expect(summary.hertz).toBeCloseTo(hertz, 3);
    expect(summary.activeWatts).toBeCloseTo(3 * 230 * 10, 0);
    expect(summary).toMatchObject({ load: [{ verdict: "balanced-resistive" }], warnings: [] });
    expect(summary.distortion.evidence).toContain("0.0 % of the voltage and 0.0 % of the current");

    const components = [];
    for await (const windows of classifySignal(signal)) components.push(...windows.map((each) => each.components));
    expect(components).toEqual(Array(9).fill([]));
  },
);
