// A jump of the angle makes its window too short by that angle. The limit is 0.025 % of ten cycles, which is 0.9°.
import { expect, test } from "vitest";
import { measure, ONE_LOADED_PHASE, RADIANS } from "./waves.js";

const LIMIT_DEGREES = 0.00025 * 10 * 360;
const TEN_MINUTES_MILLIS = 600_000;
/** The clock ticks here, and windows then start every 0.2 s. */
const TICK_SECONDS = 5;

type Jump = [seconds: number, degrees: number];

function run(seconds: number, jumps: Jump[], hertz = 50) {
  const frameAt = (time: number) => {
    const degrees = jumps.reduce((sum, [at, jump]) => sum + (time < at ? 0 : jump), 360 * hertz * time);
    return [230 * Math.SQRT2 * Math.sin(degrees * RADIANS), 0];
  };
  const { records } = measure({ ...ONE_LOADED_PHASE, sampleRate: 1600 }, seconds, frameAt, (meter, second) => {
    if (second === 0) meter.setClock(0, TEN_MINUTES_MILLIS - 1000 * TICK_SECONDS);
  });
  return (interval: string) => records.readings(interval).map(({ flags }) => flags.includes("unsynchronised"));
}

test.each([
  [0.7, false],
  [1.15, true],
])("a jump of %d times the limit flags a window: %s", (multiple, flagged) => {
  for (const sign of [-1, 1]) {
    expect(run(6, [[5.5, sign * multiple * LIMIT_DEGREES]])("window").includes(true)).toBe(flagged);
  }
});

test.each([
  [1, 0.9, false],
  [1, 1.1, true],
  [4, 0.9, false],
  [4, 1.1, true],
])("%d jumps in 200 windows, with an RMS of %d times the limit, flag their ten minutes: %s", (count, rms, flagged) => {
  const degrees = rms * LIMIT_DEGREES * Math.sqrt(200 / count);
  const jumps = Array.from({ length: count }, (_, index): Jump => [8.1 + 8 * index, index % 2 ? -degrees : degrees]);
  // A far larger jump before the tick belongs to the ten minutes before.
  const flagsOf = run(TICK_SECONDS + 40.1, [[2.1, 30], ...jumps]);
  expect(flagsOf("ten-minutes")).toEqual([true, flagged]);
});

test.each([
  [0.79, false],
  [0.77, true],
])("at %d of the nominal frequency, where the grid ends at 0.78, every interval is flagged: %s", (share, flagged) => {
  const flagsOf = run(9.5, [], 50 * share);
  for (const interval of ["window", "three-seconds", "ten-minutes"]) expect(flagsOf(interval).at(-1)).toBe(flagged);
});
