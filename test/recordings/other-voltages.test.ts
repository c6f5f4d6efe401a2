// Dips and swells on the voltages that are not measured, anywhere in a recording.
import { expect, test } from "vitest";
import { openSignal } from "../../host/recordings/open-signal.js";
import { seededRandom } from "../../sim/generator/random.js";
import { evenTimes, save, sine, table, type Wave } from "./fixtures.js";

type Level = (seconds: number) => number;

const steady: Level = () => 1;
const during =
  (from: number, to: number, level: number): Level =>
  (t) =>
    t >= from && t < to ? level : 1;

/** 30 s of two buses, a phase of each, off the nominal frequency and at no whole count of samples a cycle. */
function buses(first: Level, second: Level) {
  const random = seededRandom(1);
  const wave =
    (level: Level): Wave =>
    (t) =>
      level(t) * sine(230, 0, 49.8)(t) + random.uniform(-0.5, 0.5);
  return table("time,bus1 va,bus2 va", evenTimes(13_500, 450), [wave(first), wave(second)]);
}

const warningsOf = async (text: string, voltages?: string[]) =>
  (await openSignal(save({ "a.csv": text }), { voltages })).warnings;

test.for<[string, Level, Level, number, number]>([
  ["a late dip", steady, during(25, 25.1, 0.6), 40, 25],
  ["a dip of a cycle and a half", steady, during(17.08, 17.11, 0.8), 20, 17.09],
  ["a swell", steady, during(12, 12.2, 1.25), 20, 12],
  ["a dip at the very end", steady, during(29.9, 30, 0.5), 50, 29.9],
  ["a dip after one of the measured bus", during(2, 2.1, 0.5), during(20, 20.1, 0.7), 30, 20],
  ["the deeper of two", steady, (t) => during(11, 11.1, 0.8)(t) * during(21, 21.1, 0.3)(t), 70, 21],
  ["a bus that is energised late", steady, during(0, 15, 0), 100, 15],
])("%s is told of", async ([, first, second, percent, seconds]) => {
  const [warning, ...rest] = await warningsOf(buses(first, second));
  const [, by, at] = /are steady: bus2 va \(by (\d+) % at ([\d.]+) s\)/.exec(warning) ?? [];
  expect(Math.abs(Number(by) - percent)).toBeLessThanOrEqual(2);
  expect(Math.abs(Number(at) - seconds)).toBeLessThan(0.025);
  expect(rest).toEqual([]);
});

test.for<[string, Level, Level]>([
  ["a dip on both", during(25, 25.1, 0.85), during(25, 25.1, 0.2)],
  ["a lasting step on both", during(12, 30, 0.89), during(12, 30, 0.5)],
  ["a slow drift", steady, (t) => 1 - t / 250],
  ["a dead bus", steady, () => 0],
])("%s is not", async ([, first, second]) => {
  expect(await warningsOf(buses(first, second))).toEqual([]);
});

test("a bad cell of another bus ends the search, which is said, and --voltages needs none", async () => {
  const text = buses(steady, steady).replace(/^(28\.0+,[^,]+),.*/m, "$1,x");
  expect(await warningsOf(text)).toEqual([expect.stringMatching(/searched for dips only up to .*line 12602/)]);
  expect(await warningsOf(text, ["bus1 va"])).toEqual([]);
});
