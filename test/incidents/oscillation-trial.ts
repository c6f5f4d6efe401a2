import { seededRandom } from "../../sim/generator/random.js";
import type { Oscillation, Scenario } from "../../sim/generator/scenario.js";
import { scenarioFrames } from "../../sim/generator/scenario-signal.js";
import { measure } from "./collect.js";

export const LIMITS = { hertzPercent: 3, transientPeakPercent: 10, peakPercent: 10, startMillis: 0.5 };
const RATES = [6400, 7680, 10_000, 12_800, 15_360, 16_000, 20_000, 25_600, 50_000, 100_000];
export const SLOW_RINGINGS = { lowHertz: 300, highHertz: 5000, betweenSamples: false };
/** At a few samples to a period, they can all miss a crest. So these are held to the crests of their formula. */
export const FAST_RINGINGS = { lowHertz: 5000, highHertz: 40_000, betweenSamples: true };

function crestsOf(
  ringing: Required<Pick<Oscillation, "start" | "percent" | "decaySeconds" | "degrees">> & { hertz: number },
  seconds: number,
  healthy: Float32Array,
  sampleRate: number,
) {
  const { start, percent, hertz, degrees, decaySeconds } = ringing;
  const peaks = { transient: 0, whole: 0 };
  for (let age = 0; age < seconds; age += 1 / (32 * hertz)) {
    const angle = 2 * Math.PI * (hertz * age + degrees / 360);
    const volts = 2.3 * Math.SQRT2 * percent * Math.sin(angle) * Math.exp(-age / decaySeconds);
    peaks.transient = Math.max(peaks.transient, Math.abs(volts));
    peaks.whole = Math.max(peaks.whole, Math.abs(volts + healthy[Math.round((start + age) * sampleRate)]));
  }
  return peaks;
}

/**
 * Measures one random ringing: in the given range and at most 0.4 of the rate, 0.2 to 1.4 pu, with a time constant of
 * one period or more, anywhere in the cycle, on a grid up to 1 Hz off nominal with 5 % THD and noise at 50 dB.
 */
export async function oscillationTrial(seed: number, { lowHertz, highHertz, betweenSamples } = SLOW_RINGINGS) {
  const random = seededRandom(seed);
  const logUniform = (low: number, high: number) => low * (high / low) ** random.uniform();
  const hertz = logUniform(lowHertz, highHertz);
  const ringing = {
    kind: "oscillation",
    start: random.uniform(0.2, 0.22),
    hertz,
    percent: (100 * logUniform(0.2, 1.4)) / Math.SQRT2,
    decaySeconds: logUniform(Math.max(1 / hertz, 0.0005), 0.02),
    degrees: random.uniform(0, 360),
  } satisfies Oscillation;
  const nominalFrequency = random.pick([50, 60] as const);
  const sampleRate = random.pick(RATES.filter((rate) => hertz <= 0.4 * rate));
  const grid: Scenario = {
    seconds: 0.4,
    wiring: "single-phase",
    sampleRate,
    nominalFrequency,
    hertz: nominalFrequency + random.uniform(-1, 1),
    harmonics: [
      { order: 3, percent: 3 },
      { order: 5, percent: 4 },
    ],
    noiseDb: 50,
    seed,
  };
  const { disturbances } = await measure([ringing], grid);
  const [found] = disturbances;
  if (disturbances.length !== 1 || found.hertz === null) return { ringing, sampleRate, disturbances };

  const [disturbed, healthy] = [[ringing], []].map((list) => scenarioFrames({ ...grid, disturbances: list }));
  const peakOf = (values: Float32Array) => values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
  const lasting = disturbed.subarray(
    Math.ceil(ringing.start * sampleRate),
    Math.round((found.start + found.seconds) * sampleRate),
  );
  const sampled = { transient: peakOf(disturbed.map((volts, n) => volts - healthy[n])), whole: peakOf(lasting) };
  // Whatever the fast detector saw is read from its fit, and so between the samples too.
  const peaks = betweenSamples || found.fastEnergies ? crestsOf(ringing, found.seconds, healthy, sampleRate) : sampled;
  const percentOff = (value: number | null, truth: number) => Math.abs((100 * (value ?? 0)) / truth - 100);
  const errors: typeof LIMITS = {
    hertzPercent: percentOff(found.hertz, hertz),
    transientPeakPercent: percentOff(found.transientPeakVolts, peaks.transient),
    peakPercent: percentOff(found.peakVolts, peaks.whole),
    startMillis: 1000 * Math.abs(found.start - ringing.start),
  };
  return { ringing, sampleRate, disturbances, errors };
}
