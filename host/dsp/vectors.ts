// Arithmetic on whole series of points. Results are scratch arrays.
import { filled, scratch } from "./scratch.js";
import { overStrips, VALUE_BYTES, type Workspace } from "./vector-kernels.js";

/** Adds to `sums` the dot product of the vector at `shared` with the first `sums.length` at `addresses`. */
function addDots(space: Workspace, count: number, shared: number, addresses: number[], sums: number[]): void {
  const last = sums.length - 1;
  for (let first = 0; first <= last; first += 4) {
    const b = addresses[Math.min(first + 1, last)];
    const c = addresses[Math.min(first + 2, last)];
    const d = addresses[Math.min(first + 3, last)];
    space.kernels.dots(count, shared, addresses[first], b, c, d);
    for (let index = first; index <= Math.min(first + 3, last); index++) sums[index] += space.sums[index - first];
  }
}

function zeros(count: number): number[] {
  const values: number[] = [];
  while (values.length < count) values.push(0);
  return values;
}

/** `dot` of `shared` with each of `others`. */
export function dots(shared: Float64Array, others: Float64Array[]): number[] {
  const sums = zeros(others.length);
  overStrips([], [shared].concat(others), (space, addresses, count) =>
    addDots(space, count, addresses[0], addresses.slice(1), sums),
  );
  return sums;
}

export function dot(first: Float64Array, second: Float64Array): number {
  return dots(first, [second])[0];
}

export function sumOfSquares(values: Float64Array): number {
  return dot(values, values);
}

/** The `dot` of each vector with itself and with every one before it: the lower triangle of Gram's matrix. */
export function gramTriangle(vectors: Float64Array[]): number[][] {
  const rows: number[][] = [];
  while (rows.length < vectors.length) rows.push(zeros(rows.length + 1));
  overStrips([], vectors, (space, addresses, count) => {
    for (let row = 0; row < rows.length; row++) addDots(space, count, addresses[row], addresses, rows[row]);
  });
  return rows;
}

/** `base` plus `sign` times the weighted columns. */
function combined(base: Float64Array, sign: number, columns: Float64Array[], weights: number[]): Float64Array {
  const result = scratch(base.length);
  if (columns.length === 0) result.set(base);
  else {
    overStrips([result], [base].concat(columns), ({ kernels }, addresses, count) => {
      for (let index = 0; index < columns.length; index += 2) {
        // A last column with no partner is paired with itself, at no weight.
        const partner = Math.min(index + 1, columns.length - 1);
        const ofPartner = partner > index ? sign * weights[partner] : 0;
        const sum = addresses[index === 0 ? 1 : 0];
        const weight = sign * weights[index];
        kernels.addScaled(count, addresses[0], sum, addresses[2 + index], weight, addresses[2 + partner], ofPartner);
      }
    });
  }
  return result;
}

/** `target` less the weighted columns. */
export function residualOf(target: Float64Array, columns: Float64Array[], weights: number[]): Float64Array {
  return combined(target, -1, columns, weights);
}

/** The sum of the weighted columns, of which there may be none. */
export function sumOf(columns: Float64Array[], weights: number[], length: number): Float64Array {
  return combined(filled(length, 0), 1, columns, weights);
}

export function product(first: Float64Array, second: Float64Array): Float64Array {
  const result = scratch(first.length);
  overStrips([result], [first, second], ({ kernels }, addresses, count) =>
    kernels.multiply(count, addresses[0], addresses[1], addresses[2]),
  );
  return result;
}

/** sums[n] is the sum of the first n values. */
export function runningSums(values: Float64Array): Float64Array {
  const sums = scratch(values.length + 1);
  sums[0] = 0;
  for (let n = 0, sum = 0; n < values.length; n++) {
    sum += values[n];
    sums[n + 1] = sum;
  }
  return sums;
}

/** e^(−decay·n) × a sinusoid of `radians` per point. */
export interface Pole {
  radians: number;
  decay: number;
}

/** The cosine and the sine of a pole. */
export function poleColumns({ radians, decay }: Pole, length: number, firstRadians = 0): Float64Array[] {
  const columns = [scratch(length), scratch(length)];
  overStrips(columns, [], ({ kernels, values }, addresses, count, firstPoint) => {
    const size = Math.exp(-decay * firstPoint);
    values[addresses[0] / VALUE_BYTES] = size * Math.cos(firstRadians + radians * firstPoint);
    values[addresses[1] / VALUE_BYTES] = size * Math.sin(firstRadians + radians * firstPoint);
    const ratio = Math.exp(-decay);
    kernels.geometricSeries(count, addresses[0], addresses[1], ratio * Math.cos(radians), ratio * Math.sin(radians));
  });
  return columns;
}
