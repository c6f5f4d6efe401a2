import fc from "fast-check";
import { expect, test } from "vitest";
import { spectralPeak } from "../../host/dsp/spectral-peak.js";

/** What a tone explains, by the Fourier sum itself. */
function energyAt(signal: Float64Array, radians: number) {
  const sumWith = (wave: (angle: number) => number) =>
    signal.reduce((sum, value, n) => sum + value * wave(radians * n), 0);
  return (2 * (sumWith(Math.cos) ** 2 + sumWith(Math.sin) ** 2)) / signal.length;
}

test("the peak is the highest of the Fourier sums on a grid of at least twice the resolution", () => {
  const signals = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 150, size: "max" });
  fc.assert(
    fc.property(signals, fc.constantFrom(0, 0.3, 2), (values, low) => {
      const signal = Float64Array.from(values);
      const size = [64, 128, 256, 512].find((each) => each >= 2 * signal.length) ?? 0;
      const grid = Array.from({ length: size / 2 }, (_, bin) => (2 * Math.PI * bin) / size).filter(
        (each) => each >= low,
      );
      const { radians, energy } = spectralPeak(signal, low);
      expect(grid).toContain(radians);
      expect(energy).toBeCloseTo(energyAt(signal, radians), 8);
      expect(energy).toBeCloseTo(Math.max(...grid.map((each) => energyAt(signal, each))), 8);
    }),
    { seed: 1, numRuns: 60 },
  );
});
