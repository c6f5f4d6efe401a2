// The WASM loops behind `vectors.ts`, and the memory that they work in.
import { instantiateCore } from "../core/instance.js";

/** assembly/vectors/exports.ts documents these. */
interface KernelExports {
  sumsAddress(): number;
  vectorsAddress(): number;
  dots(length: number, shared: number, a: number, b: number, c: number, d: number): void;
  addScaled(length: number, result: number, base: number, a: number, ofA: number, b: number, ofB: number): void;
  multiply(length: number, result: number, a: number, b: number): void;
  geometricSeries(length: number, reals: number, imaginaries: number, real: number, imaginary: number): void;
}

export interface Workspace {
  kernels: KernelExports;
  buffer: ArrayBufferLike;
  /** All of `buffer`. */
  values: Float64Array;
  /** The results of `dots`. */
  sums: Float64Array;
  /** Vectors from elsewhere are copied here. */
  stage: Float64Array;
  /** The rest of the memory, for scratch arrays. */
  pool: Float64Array;
}

export const VALUE_BYTES = Float64Array.BYTES_PER_ELEMENT;
const STAGE_VALUES = 2 ** 17;

let made: Workspace | undefined;

export function workspace(): Workspace {
  if (made) return made;
  const kernels = instantiateCore<KernelExports>();
  const { buffer } = kernels.memory;
  const free = new Float64Array(buffer, kernels.vectorsAddress());
  made = {
    kernels,
    buffer,
    values: new Float64Array(buffer),
    sums: new Float64Array(buffer, kernels.sumsAddress(), 4),
    stage: free.subarray(0, STAGE_VALUES),
    pool: free.subarray(STAGE_VALUES),
  };
  return made;
}

/**
 * Gives `work` the addresses of `results` and then of `inputs`, for as many points as the first of them has. Scratch
 * arrays are used in place. Any others are copied in and out, in several strips if they are long.
 */
export function overStrips(
  results: Float64Array[],
  inputs: Float64Array[],
  work: (space: Workspace, addresses: number[], count: number, firstPoint: number) => void,
): void {
  const space = workspace();
  const vectors = results.concat(inputs);
  const length = vectors[0]?.length ?? 0;
  const addresses: number[] = [];
  for (const vector of vectors) {
    if (vector.length < length) throw new RangeError(`a vector has ${vector.length} points, and needs ${length}`);
    if (vector.buffer === space.buffer) addresses.push(vector.byteOffset);
  }
  if (addresses.length < vectors.length) overCopies(vectors, results.length, work);
  else if (length > 0) work(space, addresses, length, 0);
}

function overCopies(vectors: Float64Array[], resultCount: number, work: Parameters<typeof overStrips>[2]): void {
  const space = workspace();
  const { stage } = space;
  const { length } = vectors[0];
  const strip = Math.min(Math.floor(stage.length / vectors.length), length);
  const addresses = vectors.map((_, index) => stage.byteOffset + index * strip * VALUE_BYTES);
  for (let first = 0; first < length; first += strip) {
    const count = Math.min(strip, length - first);
    for (let index = resultCount; index < vectors.length; index++) {
      stage.set(vectors[index].subarray(first, first + count), index * strip);
    }
    work(space, addresses, count, first);
    for (let index = 0; index < resultCount; index++) {
      vectors[index].set(stage.subarray(index * strip, index * strip + count), first);
    }
  }
}
