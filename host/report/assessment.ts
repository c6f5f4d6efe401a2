// Judges one phase of one clause over one period, by the counting techniques of IEC 61000-4-30's annex on contracts.
import { trimmed } from "../core/units.js";
import { nearestRank, valueAtRank } from "../dsp/statistics.js";
import type { Span } from "../store/entries.js";
import { SERIES_SECONDS } from "../store/trends.js";
import type { SeriesClause } from "./limits.js";
import { LEAST_UNFLAGGED } from "./periods.js";

export type Verdict = "pass" | "fail" | "not-enough-data";

export interface PhaseResult {
  /** Null for a quantity of the whole system. */
  phase: string | null;
  verdict: Verdict;
  /** The values that were judged, how many of them were outside the limit, and the most of those in a row. */
  count: number;
  outside: number;
  longestRun: number;
  /** The values that were left out for their flags, and how many of those were outside the limit. */
  flagged: number;
  flaggedOutside: number;
  withinPercent: number | null;
  min: number | null;
  max: number | null;
  /** The clause's share of the values is at or above the low one, and at or below the high one. */
  lowPercentile: number | null;
  highPercentile: number | null;
}

export interface PeriodResult extends Span {
  verdict: Verdict;
  phases: PhaseResult[];
}

/** One period of one phase, interval by interval. */
export interface PhaseValues {
  phase: string | null;
  /** NaN where there is none. */
  values: Float32Array;
  isLeftOut: boolean[];
  millis: number[];
  /** Enough of the period was measured, flagged or not. */
  isMeasured: boolean;
  /** The length of the whole period. */
  periodMillis: number;
}

/** Keeps the rounding of a share such as 99.9 % from costing the last value that it allows. */
const ROUNDING_SLACK = 1e-6;

export function worstVerdict(verdicts: Verdict[]): Verdict {
  if (verdicts.includes("fail")) return "fail";
  return verdicts.length > 0 && verdicts.every((verdict) => verdict === "pass") ? "pass" : "not-enough-data";
}

export function verdictOf(fails: boolean, isEnough: boolean): Verdict {
  return fails ? "fail" : isEnough ? "pass" : "not-enough-data";
}

export function breaksShare(sharePercent: number, outside: number, count: number): boolean {
  return 100 * outside > (100 - sharePercent) * count + ROUNDING_SLACK;
}

export function assessPhase(clause: SeriesClause, input: PhaseValues): PhaseResult {
  const { phase, values, isLeftOut, millis } = input;
  // The values have 32 bits, so one that equals its limit must meet a limit rounded in the same way.
  const low = Math.fround(clause.min ?? Number.NEGATIVE_INFINITY);
  const high = Math.fround(clause.max ?? Number.POSITIVE_INFINITY);
  const judged = new Float32Array(values.length);
  let [count, outside, run, longestRun, flagged, flaggedOutside, judgedMillis] = [0, 0, 0, 0, 0, 0, 0];
  let [min, max] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (Number.isNaN(value)) continue;
    const isOutside = value < low || value > high;
    if (isLeftOut[index]) {
      flagged++;
      if (isOutside) flaggedOutside++;
      continue;
    }
    judgedMillis += millis[index];
    judged[count++] = value;
    min = Math.min(min, value);
    max = Math.max(max, value);
    if (isOutside) outside++;
    run = isOutside ? run + 1 : 0;
    longestRun = Math.max(longestRun, run);
  }

  const length = input.periodMillis;
  const isEnough = input.isMeasured && judgedMillis >= LEAST_UNFLAGGED * length;
  // Short of data, a clause fails only if it would fail even were every missing value good.
  const judgedOf = isEnough ? count : Math.max(count, length / 1000 / SERIES_SECONDS[clause.series]);
  const fails = breaksShare(clause.sharePercent, outside, judgedOf);
  const rank = nearestRank(count, clause.sharePercent);
  const ifAny = (figure: () => number): number | null => (count > 0 ? trimmed(figure()) : null);
  const atRank = (at: number): number | null => ifAny(() => valueAtRank(judged.subarray(0, count), at));
  return {
    phase,
    verdict: verdictOf(fails, isEnough),
    ...{ count, outside, longestRun, flagged, flaggedOutside },
    withinPercent: ifAny(() => (100 * (count - outside)) / count),
    min: ifAny(() => min),
    max: ifAny(() => max),
    lowPercentile: clause.min === undefined ? null : atRank(count - 1 - rank),
    highPercentile: atRank(rank),
  };
}
