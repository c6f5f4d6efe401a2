import { expect, test } from "vitest";
import { copyOf, filled, withScratch } from "../../host/dsp/scratch.js";

test("arrays of one piece of work never overlap, even when it nests or outgrows the pool", () => {
  withScratch(() => {
    const first = filled(1000, -1);
    withScratch(() => filled(1000, -2));
    const rest = Array.from({ length: 30 }, (_, index) => filled(100_000, index));
    expect([first, ...rest].map((values) => [...new Set(values)])).toEqual([[-1], ...rest.map((_, index) => [index])]);
  });
});

test("an array made after the work has failed is safe from the next", () => {
  expect(() => withScratch(() => JSON.parse(""))).toThrow();
  const kept = copyOf([1, 2, 3]);
  withScratch(() => filled(3, 9));
  expect([...kept]).toEqual([1, 2, 3]);
});
