// IEC 61000-4-15, block 5: Pst from the distribution of Pinst, in bounded memory.
import { Floats, Ints } from "../memory/arrays";

/** A class is a float's exponent and the first six bits of its mantissa: 64 to the octave, from 2^-10 to 2^16. */
const CLASS_SHIFT: i32 = 17;
const FIRST_CLASS: i32 = (127 - 10) << (23 - CLASS_SHIFT);
const CLASSES: i32 = 26 * 64;
/** Counts are 16 bits, two to a word: enough for one value a cycle for ten minutes. */
const MOST_VALUES: i32 = 0xffff;

/** The percentages of time exceeded, rising, and each one's weight in Pst²: the smoothed terms are written out. */
const LEVELS: i32 = 15;
const PERCENTS: usize = memory.data<f32>([0.1, 0.7, 1, 1.5, 2.2, 3, 4, 6, 8, 10, 13, 17, 30, 50, 80]);
const P1: f32 = 0.0525 / 3;
const P3: f32 = 0.0657 / 3;
const P10: f32 = 0.28 / 5;
const P50: f32 = 0.08 / 3;
const WEIGHTS: usize = memory.data<f32>([0.0314, P1, P1, P1, P3, P3, P3, P10, P10, P10, P10, P10, P50, P50, P50]);

/** The lowest class holds everything below it as well, and counts as zero. */
function lowerEdge(index: i32): f32 {
  return reinterpret<f32>((FIRST_CLASS + index) << CLASS_SHIFT);
}

function bothCounts(word: i32): i32 {
  return (word >>> 16) + (word & 0xffff);
}

export class FlickerClassifier {
  private readonly counts: Ints = Ints.allocate(CLASSES / 2);
  private total: i32 = 0;

  reset(): void {
    this.counts.fill(0, CLASSES / 2);
    this.total = 0;
  }

  add(pinst: f32): void {
    if (this.total === MOST_VALUES) return;
    const index = max(0, min((reinterpret<i32>(pinst) >> CLASS_SHIFT) - FIRST_CLASS, CLASSES - 1));
    this.counts[index >> 1] += 1 << (16 * (index & 1));
    this.total++;
  }

  /** Goes down the classes a word at a time, as all of them are read within one call of the meter. */
  pst(): f32 {
    const counts = this.counts;
    let sum: f32 = 0;
    let word = CLASSES / 2 - 1;
    let above = 0;
    for (let level = 0; level < LEVELS && this.total > 0; level++) {
      // The level is that of the value which has this place, counted from the highest.
      const place: f32 = <f32>this.total * Floats.at(PERCENTS)[level] * 0.01;
      const wholePlace = <i32>place + <i32>(<f32>(<i32>place) < place);
      for (; above + bothCounts(counts[word]) < wholePlace; word--) above += bothCounts(counts[word]);
      const upperCount = counts[word] >>> 16;
      const isUpper = above + upperCount >= wholePlace;
      const index = 2 * word + <i32>isUpper;
      if (index === 0) break;
      const share = isUpper
        ? (place - <f32>above) / <f32>upperCount
        : (place - <f32>(above + upperCount)) / <f32>(counts[word] & 0xffff);
      sum += Floats.at(WEIGHTS)[level] * (lowerEdge(index + 1) - share * (lowerEdge(index + 1) - lowerEdge(index)));
    }
    return sqrt<f32>(sum);
  }
}
