import fc from "fast-check";
import { expect, test } from "vitest";
import { nearestRank, valueAtRank } from "../../host/dsp/statistics.js";
import { worstVerdict } from "../../host/report/assessment.js";
import { isMeasured, millisAdded, periodsOf } from "../../host/report/periods.js";
import { flagBits, LINK_LOSS_BIT, PARTIAL_BIT } from "../../host/store/trends.js";
import { DAY, resultOf, spanOf, WEEK } from "./made-up-campaign.js";

const BAND = { min: 90, max: 110, sharePercent: 95, series: "10min", period: "week" };
const withOutside = (outside: number, count: number) =>
  Array.from({ length: count }, (_, index) => (index >= outside ? 100 : index % 2 ? 89 : 111));

test.for([
  [95, 1008, 50],
  [95, 1000, 50],
  [99, 1008, 10],
  [99.9, 1000, 1],
  [99.5, 60_480, 302],
  [100, 1008, 0],
])("%d percent of %d values allows %d outside, on both sides together", ([sharePercent, count, allowed]) => {
  const verdictWith = (outside: number) => resultOf({ ...BAND, sharePercent }, withOutside(outside, count)).verdict;
  expect([verdictWith(allowed), verdictWith(allowed + 1)]).toEqual(["pass", "fail"]);
});

test("short of data, a clause fails only if the rest of the period could not save it", () => {
  const verdictWith = (outside: number, count: number, period = "week") =>
    resultOf({ ...BAND, period }, withOutside(outside, count), { isMeasured: false }).verdict;
  const [open, fail] = ["not-enough-data", "fail"];
  expect([verdictWith(50, 60), verdictWith(51, 60)]).toEqual([open, fail]);
  expect([verdictWith(7, 9, "day"), verdictWith(8, 9, "day")]).toEqual([open, fail]);
  expect([verdictWith(2628, 3000, "year"), verdictWith(2629, 3000, "year")]).toEqual([open, fail]);
  expect([verdictWith(100, 2000), verdictWith(101, 2000)]).toEqual([open, fail]);
});

test("half of a period must have usable values", () => {
  const verdictWith = (usable: number) => {
    const values = withOutside(0, 1008);
    const isLeftOut = values.map((_, index) => index >= usable);
    return resultOf(BAND, values, { isLeftOut, millis: values.map(() => 600_000) }).verdict;
  };
  expect([verdictWith(504), verdictWith(503)]).toEqual(["pass", "not-enough-data"]);
});

test("the figures of a period", () => {
  const values = [111, 112, 100, 89, 50, Number.NaN, 88, 113, 101, 102, 103, 104, 105];
  const isLeftOut = values.map((value) => value === 50 || value === 105);
  expect(resultOf({ ...BAND, sharePercent: 80 }, values, { phase: "b", isLeftOut })).toEqual({
    ...{ phase: "b", verdict: "fail", count: 10, outside: 5, longestRun: 3, flagged: 2, flaggedOutside: 1 },
    ...{ withinPercent: 50, min: 88, max: 113, lowPercentile: 100, highPercentile: 111 },
  });
  expect(resultOf({ ...BAND, min: undefined }, [3])).toMatchObject({ lowPercentile: null, highPercentile: 3 });
  expect(resultOf(BAND, [])).toMatchObject({ verdict: "not-enough-data", longestRun: 0, min: null, max: null });
});

test("a whole fails if any part does, and passes only if every part does", () => {
  const parts = [[], ["pass"], ["pass", "not-enough-data"], ["not-enough-data", "fail", "pass"]];
  expect(parts.map(worstVerdict)).toEqual(["not-enough-data", "pass", "not-enough-data", "fail"]);
});

test.for([
  [100, "0-100"],
  [DAY, "0-86400"],
  [DAY + 600, "0-87000"],
  [DAY + 601, "0-86400 601-87001"],
  [2 * DAY - 1, "0-86400 86399-172799"],
  [2 * DAY + 5, "0-86400 86400-172805"],
])("%d seconds make the days %s", ([seconds, days]) => {
  const periods = periodsOf(spanOf(7, 7 + seconds), "day");
  expect(periods.map((day) => `${day.startMillis / 1000 - 7}-${day.endMillis / 1000 - 7}`).join(" ")).toBe(days);
});

const row = (from: number, to: number, flags = 0) => ({ start_ms: 1000 * from, end_ms: 1000 * to, flags });

test("time that two rows cover counts once", () => {
  expect(millisAdded([row(0, 10), row(2, 4), row(5, 15), row(20, 21)])).toEqual([10_000, 0, 5000, 1000]);
});

test("a period is measured if it is whole to within ten minutes, and 90 % of it has whole values", () => {
  const measured = (seconds: number, ...rows) => isMeasured(spanOf(9, 9 + seconds), "week", rows);
  expect([measured(WEEK - 600, row(0, WEEK)), measured(WEEK - 600.001, row(0, WEEK))]).toEqual([true, false]);
  expect([measured(WEEK, row(0, 544_320)), measured(WEEK, row(0, 544_319.999))]).toEqual([true, false]);
  const flags = [flagBits(["dip", "interruption"]), LINK_LOSS_BIT, flagBits(["gap"]), PARTIAL_BIT];
  expect(flags.map((each) => measured(WEEK, row(0, WEEK, each)))).toEqual([true, true, false, false]);
});

test("selection agrees with sorting, and ranks with their definition", () => {
  const property = fc.property(
    fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 60 }),
    fc.nat(),
    (values, pick) => {
      const rank = pick % values.length;
      expect(valueAtRank(Float32Array.from(values), rank)).toBe(values.toSorted((a, b) => a - b)[rank]);
    },
  );
  fc.assert(property, { seed: 2, numRuns: 500 });
  expect([nearestRank(100, 95), nearestRank(1008, 95), nearestRank(1, 99), nearestRank(7, 100)]).toEqual([
    94, 957, 0, 6,
  ]);
});
