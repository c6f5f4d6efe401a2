// Arrays for intermediate results. A fit makes hundreds, and to allocate and collect them costs more than its sums.
import { VALUE_BYTES, workspace } from "./vector-kernels.js";

/** A cache line. Each array takes an odd number of them, or like points of many arrays would evict one another. */
const LINE_VALUES = 8;

/** While `withScratch` runs, how much of the pool is taken. */
let takenValues: number | undefined;

/** Runs `work` with its scratch arrays cut from one reused pool. None of them may outlive it. */
export function withScratch<Result>(work: () => Result): Result {
  const takenBefore = takenValues;
  takenValues ??= 0;
  try {
    return work();
  } finally {
    takenValues = takenBefore;
  }
}

/** An array whose values must all be written. Outside `withScratch`, or when the pool is used up, an ordinary one. */
export function scratch(length: number): Float64Array {
  if (takenValues === undefined) return new Float64Array(length);
  const { buffer, pool } = workspace();
  if (takenValues + length > pool.length) return new Float64Array(length);
  const values = new Float64Array(buffer, pool.byteOffset + takenValues * VALUE_BYTES, length);
  takenValues += LINE_VALUES * (Math.ceil(length / LINE_VALUES) | 1);
  return values;
}

export function filled(length: number, value: number): Float64Array {
  return scratch(length).fill(value);
}

export function copyOf(values: ArrayLike<number>): Float64Array {
  const copy = scratch(values.length);
  copy.set(values);
  return copy;
}
