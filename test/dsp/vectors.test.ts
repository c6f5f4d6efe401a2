import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitColumns } from "../../host/dsp/least-squares.js";
import { copyOf, withScratch } from "../../host/dsp/scratch.js";
import { median } from "../../host/dsp/statistics.js";
import { dot, dots, gramTriangle, poleColumns, product, residualOf, sumOf } from "../../host/dsp/vectors.js";

/** Small whole numbers, whose sums are exact in any order. */
const wholeNumbers = (length: number, seed: number) =>
  Float64Array.from({ length }, (_, n) => ((n * n + seed * (n + 3)) % 19) - 9);
const plainDot = (first: Float64Array, second: Float64Array) =>
  first.reduce((sum, value, n) => sum + value * second[n], 0);
const largestGap = (values: Float64Array, expected: (n: number) => number) =>
  values.reduce((largest, value, n) => Math.max(largest, Math.abs(value - expected(n))), 0);

// The longest is more than the kernels' memory takes from outside at once.
describe.for([0, 1, 2, 7, 256, 70_001])("%i points", (length) => {
  describe.for([
    ["ordinary arrays", (work: () => void) => work()],
    ["scratch arrays", withScratch],
  ] as const)("in %s", ([, within]) => {
    const vectorsOf = (count: number) => Array.from({ length: count }, (_, seed) => copyOf(wholeNumbers(length, seed)));

    test.for([0, 1, 4, 7])("dot products with %i others are those of a plain loop", (count) =>
      within(() => {
        const [shared, ...others] = vectorsOf(count + 1);
        expect(dots(shared, others)).toEqual(others.map((other) => plainDot(shared, other)));
        expect(gramTriangle(others)).toEqual(
          others.map((row, index) => others.slice(0, index + 1).map((column) => plainDot(row, column))),
        );
      }),
    );

    test.for([0, 1, 2, 5])("so are sums of %i weighted columns, and products", (count) =>
      within(() => {
        const [target, other, ...columns] = vectorsOf(count + 2);
        const weights = columns.map((_, index) => 2 * index - 3);
        const sumAt = (n: number) => columns.reduce((sum, column, index) => sum + weights[index] * column[n], 0);
        const results = [sumOf(columns, weights, length), residualOf(target, columns, weights), product(target, other)];
        expect(results.map((result) => result.length)).toEqual([length, length, length]);
        expect(largestGap(results[0], sumAt)).toBe(0);
        expect(largestGap(results[1], (n) => target[n] - sumAt(n))).toBe(0);
        expect(largestGap(results[2], (n) => target[n] * other[n])).toBe(0);
        expect(target).toEqual(wholeNumbers(length, 0));
      }),
    );

    test("a pole's columns are its damped cosine and sine", () =>
      within(() => {
        const [cosines, sines] = poleColumns({ radians: 0.3, decay: 1e-5 }, length, 1);
        expect([cosines.length, sines.length]).toEqual([length, length]);
        expect(largestGap(cosines, (n) => Math.exp(-1e-5 * n) * Math.cos(1 + 0.3 * n))).toBeLessThan(1e-10);
        expect(largestGap(sines, (n) => Math.exp(-1e-5 * n) * Math.sin(1 + 0.3 * n))).toBeLessThan(1e-10);
      }));
  });
});

test("a vector that is too short is refused, and not read beyond its end", () => {
  withScratch(() => expect(() => dot(copyOf([1, 2, 3]), copyOf([1, 2]))).toThrow("has 2 points, and needs 3"));
});

test("a straight line through (0, 1), (1, 3) and (2, 2) is 1.5 + 0.5x, and leaves 1.5", () => {
  const { weights, misfit } = fitColumns(
    [Float64Array.of(1, 1, 1), Float64Array.of(0, 1, 2)],
    Float64Array.of(1, 3, 2),
  );
  expect([...weights, misfit]).toEqual([1.5, 0.5, 1.5].map((value) => expect.closeTo(value, 12)));
});

test("the median is the middle of the sorted values, with NaN last", () => {
  const value = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double());
  fc.assert(
    fc.property(fc.array(value, { maxLength: 40 }), (values) => {
      const middle = Float64Array.from(values).sort()[values.length >> 1] ?? Number.NaN;
      // Adding zero makes the two zeros alike.
      expect(median(values) + 0).toBe(middle + 0);
    }),
    { seed: 1, numRuns: 500 },
  );
});
