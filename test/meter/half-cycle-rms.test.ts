// Urms(1/2) while the grid is out of step with the mains. Over any whole cycle, a periodic wave has its own RMS.
import { describe, expect, test } from "vitest";
import { measureWave, ONE_PHASE, volts, WAVE_RATE, type Wave } from "../../sim/conformance/waves.js";
import { sine } from "../../sim/generator/sine.js";

const CLASS_A_PERCENT = 0.2;

function percentsOf(wave: Wave, from: number, to: number, settings: object = ONE_PHASE): number[] {
  const rate = settings.sampleRate ?? WAVE_RATE;
  const percents = measureWave(wave, to + 0.1, { halfCycleRecords: true, ...settings }, "half-cycle")
    .filter(({ sample }) => sample > from * rate && sample < to * rate)
    .flatMap(({ rms }) => rms.filter((value) => value !== null).map((value) => value / 2.3));
  expect(percents.length).toBeGreaterThan(70 * (to - from));
  return percents;
}

const worstError = (percents: number[], expected: number) =>
  Math.max(...percents.map((percent) => Math.abs(percent - expected)));

describe("after a transfer to a generator", () => {
  test.each([
    [50, 43],
    [50, 49],
    [50, 50.3],
    [50, 53],
    [50, 57],
    [60, 52],
    [60, 61],
  ])("from %d to %d Hz, three distorted phases read their RMS", (nominalHertz, hertz) => {
    const distorted = (turns: number) => volts(100, turns) + volts(4, 5 * turns + 0.1) + volts(3, 7 * turns + 0.3);
    for (const back of [0.9, 0.904, 0.913]) {
      const wave: Wave = (time, phase) =>
        time >= 0.6 && time < back ? 0 : distorted((time < back ? nominalHertz : hertz) * time - phase / 3);
      const percents = percentsOf(wave, back + 0.045, back + 0.5, { nominalHertz });
      expect(worstError(percents, Math.hypot(100, 4, 3))).toBeLessThan(CLASS_A_PERCENT);
    }
  });

  test("a tone beyond the grid's band still counts", () => {
    // Its size follows the fundamental's, so that it adds no zero crossings.
    const ripple = (time: number) => 1 + 0.2 * sine(9000 * time);
    const wave: Wave = (time) =>
      time >= 0.6 && time < 0.9 ? 0 : volts(100, (time < 0.9 ? 50 : 53) * time) * ripple(time);
    const percents = percentsOf(wave, 0.945, 1.3, { ...ONE_PHASE, sampleRate: 51_200 });
    expect(worstError(percents, Math.hypot(100, 20))).toBeLessThan(CLASS_A_PERCENT);
  });

  test.each([
    [10, 46],
    [20, 48],
    [20, 52],
  ])("a supply that has sunk to %d percent is seen to lose step as it goes to %d Hz", (percent, hertz) => {
    // Over the grid's cycle its RMS would be off by half the change of frequency, which is 0.4 % of nominal.
    for (const step of [1, 1.005]) {
      const wave: Wave = (time) => volts(percent, 50 * time + (hertz - 50) * Math.max(0, time - step));
      expect(worstError(percentsOf(wave, step + 0.035, step + 0.3), percent)).toBeLessThan(CLASS_A_PERCENT);
    }
  });

  test("a dip just after a step of frequency has its level", () => {
    const turns = (time: number) => 50 * time - 6 * Math.max(0, time - 1.5);
    const dipped: Wave = (time) => volts(time >= 1.52 && time < 1.6 ? 60 : 100, turns(time));
    const [dip] = measureWave(dipped, 2, ONE_PHASE, "event");
    expect(Math.abs(dip.volts / 2.3 - 60)).toBeLessThan(CLASS_A_PERCENT);
  });
});

test.each([0, 3, 90, 177, 181, 270, 357])("a window starts at its own zero crossing, %d° into the input", (degrees) => {
  // Half a cycle at 40 %, between two crossings, is half of two windows.
  const turns = (time: number) => 50 * time - degrees / 360;
  const wave: Wave = (time) => volts(Math.floor(2 * turns(time)) === 60 ? 40 : 100, turns(time));
  const low = percentsOf(wave, 0.5, 0.8).filter((percent) => percent < 100 - CLASS_A_PERCENT);
  expect(low).toEqual(Array(2).fill(expect.closeTo(Math.sqrt((100 ** 2 + 40 ** 2) / 2), 1)));
});

test.each([-1, 1])("a crossing that drifts, in direction %d, is followed all the way round", (sign) => {
  // One phase of three turns slowly against the others, and every twentieth half cycle of it is at 40 %.
  const turns = (time: number, phase: number) => 50 * time - phase / 3 + (phase === 1 ? 0.05 * sign * time : 0);
  const wave: Wave = (time, phase) =>
    volts(phase === 1 && Math.floor(2 * turns(time, 1)) % 20 === 0 ? 40 : 100, turns(time, phase));
  const percents = percentsOf(wave, 1, 16, { sampleRate: 6400 }).filter((percent) => percent < 99);
  expect(percents.length).toBeGreaterThan(140);
  expect(worstError(percents, Math.sqrt((100 ** 2 + 40 ** 2) / 2))).toBeLessThan(CLASS_A_PERCENT);
});

test("a window's edge is the crossing itself", () => {
  // A spike 4° after a crossing belongs to the same two windows as the half cycle that it starts.
  const spike = (turns: number) => 200 * Math.exp(-(((turns - 30 - 4 / 360) * 150) ** 2));
  const wave: Wave = (time) => volts(Math.floor(100 * time) === 60 ? 40 : 100, 50 * time) + spike(50 * time);
  expect(percentsOf(wave, 0.5, 0.8).filter((percent) => Math.abs(percent - 100) > 0.1)).toHaveLength(2);
});

describe("a window is timed at the zero crossing that ends it", () => {
  // The level is 93 % for ten cycles, between two crossings. A window that is half in them reads 96.6 %: under the 5 %
  // that start a rapid change, and over the 2.5 % that end one. So the change starts with the first window that is
  // wholly in them, and ends with the last that is half in them.
  const levelAt = (turns: number, first: number) => (turns >= first && turns < first + 10 ? 93 : 100);
  /** One point of the grid, and the rounding to a sample. */
  const TOLERANCE_SAMPLES = 1.6;

  test.each([
    [50, 0, 0],
    [50, 1, 20],
    [47, 2, 100],
    [53, 0, 170],
  ])("at %d Hz, on phase %d, %d° into the input", (hertz, changed, degrees) => {
    const lagTurns = (phase: number) => degrees / 360 + phase / 3;
    const wave: Wave = (time, phase) => {
      const turns = hertz * time - lagTurns(phase);
      return volts(phase === changed ? levelAt(turns, 75) : 100, turns);
    };
    const sampleAt = (turns: number) => (WAVE_RATE * (turns + lagTurns(changed))) / hertz;
    const [change] = measureWave(wave, 3, {}, "event");
    expect(Math.abs(change.startSample - sampleAt(76))).toBeLessThan(TOLERANCE_SAMPLES);
    expect(Math.abs(change.endSample - sampleAt(85.5))).toBeLessThan(TOLERANCE_SAMPLES);
  });

  test.each([0, 0.1, 0.25, 0.4])("also before the grid has followed a step of frequency, %d of a cycle late", (lag) => {
    // From 50 to 47 Hz at 1.5 s, two cycles before the level changes.
    const turnsAt = (time: number) => 50 * time - 3 * Math.max(0, time - 1.5) - lag;
    const wave: Wave = (time) => volts(levelAt(turnsAt(time), 77), turnsAt(time));
    const [change] = measureWave(wave, 2, ONE_PHASE, "event");
    expect(Math.abs(change.startSample - WAVE_RATE * (1.5 + (78 + lag - 75) / 47))).toBeLessThan(TOLERANCE_SAMPLES);
  });
});
