import fc from "fast-check";
import { expect, test } from "vitest";
import { classifyWindow } from "../../host/studies/classification/classify-window.js";

const POINTS = 128;
const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1000 }).map((n) => min + ((max - min) * n) / 1000);
const classify = (valueAt: (cycles: number) => number) =>
  classifyWindow(
    Float64Array.from({ length: 10 * POINTS }, (_, n) => valueAt(n / POINTS)),
    50 * POINTS,
    50,
  );

/** In cycles: one that the window's end cuts, one that its start cuts, or one inside it. */
const spans = fc.oneof(
  between(1, 9).map((start) => [start, 10]),
  between(1, 9).map((end) => [0, end]),
  fc.tuple(between(1, 5), between(1, 4)).map(([start, cycles]) => [start, start + cycles]),
);
const jumps = fc.record({ span: spans, radians: between(-0.8, 0.8), phase: between(0, 6.28), fifth: between(0, 0.03) });

function withJump(
  { span, radians, phase, fifth }: { span: number[]; radians: number; phase: number; fifth: number },
  level: number,
) {
  return classify((cycles) => {
    const isInside = cycles >= span[0] && cycles < span[1];
    const angle = 2 * Math.PI * cycles + phase + (isInside ? radians : 0);
    return (isInside ? level : 1) * (Math.sin(angle) + fifth * Math.sin(5 * angle));
  });
}

test("a sag or swell with a jump of the angle has its own level and times, and nothing beside it", () => {
  fc.assert(
    fc.property(jumps, fc.oneof(between(0.15, 0.85), between(1.15, 1.7)), (jump, level) => {
      const [start, end] = jump.span.map((cycles) => cycles / 50);
      const [{ name, percent, ...times }, ...others] = withJump(jump, level);
      expect([name, others]).toEqual([level < 1 ? "sag" : "swell", []]);
      expect(percent).toBeCloseTo(100 * level, 0);
      expect(times).toMatchObject({ start: expect.closeTo(start, 3), seconds: expect.closeTo(end - start, 3) });
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a jump of the angle with little change of the level is no component", () => {
  fc.assert(
    fc.property(jumps, between(0.97, 1.03), (jump, level) => void expect(withJump(jump, level)).toEqual([])),
    { seed: 1, numRuns: 60 },
  );
});

test.each([-10, -4, 7])(
  "a frequency that runs at %i Hz/s is not taken for a jump, whose edge would be an impulse",
  (rate) => {
    expect(classify((cycles) => Math.sin(2 * Math.PI * (cycles + (rate * (cycles / 50) ** 2) / 2)))).toEqual([]);
  },
);
