/** The value that `share` of the sorted values lie below. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  return sorted[Math.round(share * (sorted.length - 1))];
}

/** The value that sorting would put at `rank`, by Hoare's selection. Reorders `values`. */
export function valueAtRank(values: number[] | Float32Array, rank: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (left > rank) high = right;
  }
  return values[rank];
}

/** The rank, from 0, of the smallest value that at least `percent` of `count` values do not exceed. */
export function nearestRank(count: number, percent: number): number {
  return Math.max(Math.ceil((percent * count) / 100 - 1e-9) - 1, 0);
}

/** The upper of the two middle values where the count is even; NaN of none. NaN counts as larger than any number. */
export function median(values: ArrayLike<number>): number {
  const numbers: number[] = [];
  for (let index = 0; index < values.length; index++) if (!Number.isNaN(values[index])) numbers.push(values[index]);
  const rank = values.length >> 1;
  return rank < numbers.length ? valueAtRank(numbers, rank) : Number.NaN;
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The change of `values` over each `lag` of them. */
export function differences(values: Float64Array, lag = 1): Float64Array {
  const result = new Float64Array(Math.max(values.length - lag, 0));
  for (let index = 0; index < result.length; index++) result[index] = values[index + lag] - values[index];
  return result;
}

/** The median magnitude of Gaussian noise, in standard deviations. */
export const MEDIAN_DEVIATIONS = 0.6745;
