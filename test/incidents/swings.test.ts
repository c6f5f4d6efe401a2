// Slow oscillations of the voltage, made from formulas.
import { expect, test } from "vitest";
import { polar, scaled, sum, times } from "../../host/dsp/phasors.js";
import { waveSignal } from "../power/waveforms.js";
import { analyzeQuickly } from "./scoring.js";

type PhasorAt = (seconds: number, phase: number) => { real: number; imaginary: number };

/** A 110 kV network at 1,000 S/s, from phase A's phasors in pu. */
async function incidentsOf(seconds: number, volts: PhasorAt, amps?: PhasorAt) {
  const waves = (phasorAt: PhasorAt, rms: number) =>
    [0, 1, 2].map(
      (phase) => (turns: number) =>
        times(phasorAt(turns / 50, phase), polar(Math.SQRT2 * rms, 360 * (turns - phase / 3))).imaginary,
    );
  const shape = { seconds, sampleRate: 1000, nominalVoltage: 63_500 };
  return (await analyzeQuickly(waveSignal(waves(volts, 63_500), amps ? waves(amps, 400) : [], shape))).incidents;
}

const swinging = (hertz: number, depth: number, from: number, until: number) => (seconds: number) =>
  1 - (seconds > from && seconds < until ? depth * Math.sin(2 * Math.PI * hertz * (seconds - from)) : 0);

test.for([
  [0.25, "4.00 s", 8],
  [4, "250 ms", 1],
] as const)("a swing at %f Hz is one incident, with its range and period", async ([hertz, period, seconds]) => {
  const level = swinging(hertz, 0.2, 0.5, 0.5 + seconds);
  const [incident, ...others] = await incidentsOf(seconds + 3, (at) => polar(level(at), 0));
  expect(others).toEqual([]);
  expect(incident).toMatchObject({ cause: "unknown", direction: "unknown", repeats: 1, openEnd: false });
  expect(incident.summary).toMatch(/^The voltage swung between 80 and 120 % /);
  expect(incident.summary).toContain(`a period of ${period}`);
  expect(Math.abs(incident.seconds - seconds)).toBeLessThan(0.2 / hertz);
});

test.for([
  [1, 0.5],
  [5, 0.45],
])(
  "two sources that slip at %f Hz, seen %f of the way between them, are one swing and no fault",
  async ([slip, place]) => {
    const far = (seconds: number) => polar(1, -20 - 360 * slip * Math.max(seconds - 0.5, 0));
    const incidents = await incidentsOf(
      3,
      (at) => sum([polar(1 - place, 0), scaled(far(at), place)]),
      (at) => times(sum([polar(1, 0), scaled(far(at), -1)]), polar(3, -85)),
    );
    expect(incidents).toMatchObject([
      {
        cause: "unknown",
        stages: [{ kind: "other" }],
        openEnd: true,
        summary: expect.stringContaining("swung between"),
      },
    ]);
  },
);

test("a fault keeps its name beside the swing that it sets off", async () => {
  const level = swinging(1, 0.15, 0.6, 4.6);
  const incidents = await incidentsOf(6, (at, phase) =>
    polar(at > 0.5 && at < 0.6 && phase === 0 ? 0.3 : level(at), 0),
  );
  expect(incidents[0]).toMatchObject({ cause: "fault", fault: { type: "AG" } });
  expect(incidents.slice(1).map(({ summary }) => summary)).toEqual([expect.stringContaining("between 85 and 115 %")]);
});

test("steps that repeat are no swing", async () => {
  const incidents = await incidentsOf(4, (at) => polar(at % 1 > 0.5 && at % 1 < 0.8 ? 1.15 : 1, 0));
  expect(incidents).toMatchObject([{ repeats: 4, summary: expect.stringContaining("rose to 115 %") }]);
});

test("distortion on a swing's rise is no capacitor bank", async () => {
  const level = swinging(0.5, 0.08, 0.5, 6.5);
  const fifth = (at: number, phase: number) => polar(at > 3.5 && at < 3.6 ? 0.1 : 0, 4 * 360 * (50 * at - phase / 3));
  const incidents = await incidentsOf(7, (at, phase) => sum([polar(level(at), 0), fifth(at, phase)]));
  expect(incidents).toMatchObject([{ cause: "unknown", start: expect.closeTo(0.5, 0) }]);
});
