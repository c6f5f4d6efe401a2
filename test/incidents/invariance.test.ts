// One story, whatever the sample rate, the record's start or the channels. Signals are from formulas and seeded circuits.
import { expect, test } from "vitest";
import { randomEarthFaultCase } from "../../sim/circuit/random-earth-fault-cases.js";
import { randomLineCase } from "../../sim/circuit/random-line-cases.js";
import { type Wave, waveSignal } from "../power/waveforms.js";
import { compareStories, storyOf, TRANSFORMS } from "./invariance.js";
import { from, hold, relayFiltered, resampled, withoutCurrents } from "./transforms.js";

const VOLTS = 6000;
const sine = (turns: number, phase = 0) => Math.SQRT2 * Math.sin(2 * Math.PI * (turns - phase / 3));
type Phased = (turns: number, phase: number) => number;

/** A 50 Hz feeder, from its voltages in pu and its currents in amperes. */
function feeder(volts: Phased, amps: Phased, seconds = 0.4) {
  const waves = (wave: Phased, unit: number) =>
    [0, 1, 2].map(
      (phase): Wave =>
        (turns) =>
          unit * wave(turns, phase),
    );
  return hold(waveSignal(waves(volts, VOLTS), waves(amps, 1), { seconds, sampleRate: 4000, nominalVoltage: VOLTS }));
}

const load: Phased = (turns, phase) => 100 * sine(turns - 0.05, phase);

async function lineRecord(seed: number, changes: Parameters<typeof randomLineCase>[1] = {}) {
  const { signal, truth } = randomLineCase(seed, changes);
  return { record: await hold(signal), truth };
}

test("a line fault keeps its name, type and side under every transform", async () => {
  const { record, truth } = await lineRecord(0, { sampleRate: 1000 });
  const before = await storyOf(record);
  expect(before).toMatchObject([{ direction: "downstream", fault: { type: truth.fault?.type } }]);
  for (const [name, transform] of Object.entries(TRANSFORMS)) {
    const changed = transform(record, truth.start);
    if (!changed) continue;
    const side = name === "no-currents" ? "lost" : "same";
    const outcomes = compareStories(before, await storyOf(changed), name === "rotated");
    expect(outcomes, name).toEqual({ cause: "same", side, type: "same" });
  }
});

test.for([4, 8])("a relay's filtered report at %i samples a cycle is timed to a quarter cycle", async (samples) => {
  for (const seed of [0, 6, 9]) {
    const { record, truth } = await lineRecord(seed, { sampleRate: 1600 });
    // With two and a half cycles before the fault.
    const report = from(relayFiltered(record, samples), truth.start - 2.5 / record.nominalFrequency);
    const [{ fault }, ...others] = await storyOf(report);
    expect(others).toEqual([]);
    expect(Math.abs((fault?.clearingSeconds ?? 0) - (truth.fault?.clearingSeconds ?? 1))).toBeLessThan(0.005);
  }
});

test.for([7, 16, 10_285, 10_348])("opening %i is one de-energisation, filtered or not", async (seed) => {
  const { record } = await lineRecord(seed);
  for (const each of [record, relayFiltered(record, 4)])
    expect(await storyOf(each)).toMatchObject([{ cause: "de-energisation", stages: [{ kind: "dead" }] }]);
});

test.for([4, 8])("at %i samples a cycle, a current that comes back is a reclosure", async (samples) => {
  const record = await feeder(sine, (turns, phase) => (turns > 5 && turns < 25 ? 0 : load(turns, phase)), 0.7);
  const [{ stages }] = await storyOf(relayFiltered(record, samples));
  expect(stages).toMatchObject([
    { kind: "dead", start: expect.closeTo(0.1, 2) },
    { kind: "reclose", start: expect.closeTo(0.5, 2) },
  ]);
});

test("the ringing that ends a distant fault is no capacitor bank", async () => {
  expect(await storyOf((await lineRecord(10_094)).record)).toMatchObject([{ cause: "fault" }]);
});

/** Phase B strikes at these times, near its crests. The neutral then swings at the mains frequency, and dies away. */
function neutralOf(strikes: number[], decayCycles: number) {
  return (turns: number) => {
    const since = turns - (strikes.findLast((strike) => strike <= turns) ?? Number.POSITIVE_INFINITY);
    const before = strikes.findLast((strike) => strike < turns - since - 1e-6);
    const left = before === undefined ? 0 : Math.exp(-(turns - since - before) / decayCycles);
    const size = left + (1 - left) * Math.min(since / 0.02, 1);
    return since < 0 ? 0 : -sine(turns, 1) * size * Math.exp(-since / decayCycles);
  };
}

/** The meter is on a healthy feeder (1), whose capacitance follows the neutral, or on the faulted one (-1). */
function earthFault(neutral: (turns: number) => number, sign: number, lateTurns = 0) {
  const charging = (turns: number) => 100 * (neutral(turns + 0.01) - neutral(turns - 0.01));
  return feeder(
    (turns, phase) => sine(turns, phase) + neutral(turns),
    (turns, phase) => load(turns, phase) + sign * charging(turns - lateTurns),
  );
}

test.for([
  [1, "upstream"],
  [-1, "downstream"],
] as const)("an earth fault's side and phase hold with filters and skewed probes (%i)", async ([sign, side]) => {
  for (const lateTurns of [-0.01, 0.01]) {
    const record = await earthFault(neutralOf([4.55], 2), sign, lateTurns);
    expect(await storyOf(record)).toMatchObject([{ direction: side, fault: { type: "BG" } }]);
    for (const samples of [16, 8]) {
      const [{ direction, fault }] = await storyOf(resampled(record, samples));
      expect([side, "unknown"]).toContain(direction);
      expect(["BG", null]).toContain(fault?.type);
    }
  }
});

test("a record that begins inside an earth fault has its phase and no side, at any rate", async () => {
  const strikes = [-2.45, 1.05, 4.55, 8.05, 11.55, 15.05, 18.55];
  const record = await earthFault(neutralOf(strikes, 10), -1);
  for (const each of [record, resampled(record, 8), relayFiltered(record, 4)])
    expect(await storyOf(each)).toMatchObject([{ direction: "unknown", fault: { type: "BG", amps: null } }]);
});

test("a strike of a standing earth fault is no short circuit", async () => {
  const neutral = (turns: number) => -(turns < 8.55 ? 0.5 : 0.6) * sine(turns, 1);
  // Unequal sensors hide that the line voltages hold.
  const record = await feeder((turns, phase) => [1, 1.6, 0.6][phase] * (sine(turns, phase) + neutral(turns)), load);
  for (const { summary } of await storyOf(record)) expect(summary).not.toMatch(/^A (three-phase )?fault/);
});

test("an earth fault starts when the neutral leaps, not with a faint discharge before", async () => {
  const strike = neutralOf([4.55], 0.5);
  const faint: Phased = (turns, phase) => (turns > 4 && turns < 4.5 ? 0.15 * sine(6 * turns, phase) : 0);
  const record = await feeder((turns, phase) => sine(turns, phase) + strike(turns) + faint(turns, phase), load);
  expect(await storyOf(record)).toMatchObject([{ start: expect.closeTo(0.091, 2), fault: { type: "BG" } }]);
});

test.for([10_095, 10_131])("a neutral midway between two phases names neither (%i)", async (seed) => {
  const [{ cause, fault }] = await storyOf(await hold(randomEarthFaultCase(seed).signal));
  expect([cause, fault?.type]).toEqual(["fault", null]);
});

test("a supply that runs down for cycles is off throughout", async () => {
  const left = (turns: number) => Math.exp(-Math.max(turns - 4, 0) / 3);
  const record = await feeder(
    (turns, phase) => left(turns) * sine(turns, phase),
    (turns, phase) => left(turns) * load(turns, phase),
  );
  expect(await storyOf(record)).toMatchObject([
    { stages: [{ kind: "dead" }], summary: expect.stringMatching(/^The supply was lost/) },
  ]);
});

test("without currents, a fault that spreads to all phases is not cleared until its voltage goes", async () => {
  const level = (turns: number, phase: number) => (turns < 4 ? 1 : turns > 10 ? 0 : turns > 6 || phase > 0 ? 0.45 : 1);
  const record = await feeder((turns, phase) => level(turns, phase) * sine(turns, phase), load);
  const [{ fault }] = await storyOf(withoutCurrents(record));
  expect(fault?.clearingSeconds).toBeCloseTo(0.12, 2);
});

test("inrush that the record cannot show leaves the energising unnamed", async () => {
  const pulses: Phased = (turns, phase) =>
    900 * Math.exp((4 - turns) / 4) * Math.max(sine(turns - 0.25, phase) - 0.4, 0);
  const record = await feeder(
    (turns, phase) => (turns < 4 ? 0 : sine(turns, phase)),
    (turns, phase) => (turns < 4 ? 0 : pulses(turns, phase)),
  );
  expect(await storyOf(record)).toMatchObject([{ cause: "transformer-energising" }]);
  for (const each of [withoutCurrents(record), relayFiltered(record, 4)])
    expect(await storyOf(each)).toMatchObject([{ cause: "unknown", summary: "The supply was switched on." }]);
});

test("a voltage that was low from the start is not said to have fallen", async () => {
  const [{ summary }] = await storyOf(await feeder((turns, phase) => 0.8 * sine(turns, phase), load));
  expect(summary).toMatch(
    /^The voltage on va, vb and vc was already low when measuring began, .* 400 ms, reaching 80 %/,
  );
});

test.for([
  ["all phases", [0, 1, 2], null],
  ["one phase", [0], { course: "cleared", clearingSeconds: expect.closeTo(12, 1) }],
] as const)("a long dip on %s that ends in an interruption is one incident", async ([, phases, fault]) => {
  const level = (seconds: number, phase: number) =>
    seconds < 0.5 || seconds > 14.5 ? 1 : seconds > 12.5 ? 0 : phases.some((each) => each === phase) ? 0.85 : 1;
  const waves = [0, 1, 2].map(
    (phase): Wave =>
      (turns) =>
        230 * level(turns / 50, phase) * sine(turns, phase),
  );
  const incidents = await storyOf(await hold(waveSignal(waves, [], { seconds: 15, sampleRate: 1000 })));
  expect(incidents).toMatchObject([{ fault, summary: expect.stringMatching(/85 %.* stayed off for 2\.0\d s/) }]);
  expect(incidents[0].stages[1]).toMatchObject({ kind: "dead", start: expect.closeTo(12.5, 1) });
});
