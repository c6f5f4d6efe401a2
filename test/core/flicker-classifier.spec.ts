import { FlickerClassifier } from "../../assembly/flicker/classifier";
import { expectWithin, freshArena } from "./support";

/** Pst² when Pinst is 100 for this percentage of the time, and otherwise 0, over 100. */
function weightUpTo(percent: f64): f64 {
  freshArena();
  const classifier = new FlickerClassifier();
  classifier.reset();
  // Its class runs from 100 to 101, and a percentile that has only just entered it reads the lower edge.
  for (let i = 0; i < 30000; i++) classifier.add(i < 300 * percent ? 100.5 : 0);
  return Math.pow(classifier.pst(), 2) / 100;
}

describe("Pst", () => {
  it("takes each percentile of IEC 61000-4-15 with its own weight", () => {
    const percents: f64[] = [0.1, 0.7, 1, 1.5, 2.2, 3, 4, 6, 8, 10, 13, 17, 30, 50, 80];
    // biome-ignore format: one line for each term of the formula
    const weights: f64[] = [
      0.0314,
      0.0525 / 3, 0.0525 / 3, 0.0525 / 3,
      0.0657 / 3, 0.0657 / 3, 0.0657 / 3,
      0.28 / 5, 0.28 / 5, 0.28 / 5, 0.28 / 5, 0.28 / 5,
      0.08 / 3, 0.08 / 3, 0.08 / 3,
    ];
    for (let i = 0; i < percents.length; i++) {
      const gained = weightUpTo(percents[i] + 0.004) - weightUpTo(percents[i] - 0.004);
      expectWithin(gained / weights[i], 1, 0.002, `P${percents[i]}`);
    }
  });

  it("is 0 without values", () => {
    freshArena();
    const classifier = new FlickerClassifier();
    classifier.reset();
    expect(classifier.pst()).toBe(0);
  });
});
