// The inner loops of the host's curve fits, on vectors of f64 at given addresses. No part of the meter or of a board.
// Each loop takes two points a step, and then the odd point if there is one.

const POINT_BYTES: usize = 8;
const PAIR_BYTES: usize = 16;

const SUMS = memory.data(32, 16);

/** Where `dots` leaves its four sums. */
export function sumsAddress(): usize {
  return SUMS;
}

/** From here on, the memory is the caller's. */
export function vectorsAddress(): usize {
  return (__heap_base + PAIR_BYTES - 1) & ~(PAIR_BYTES - 1);
}

function pairedBytes(length: i32): usize {
  return <usize>(length >> 1) * PAIR_BYTES;
}

function plusProduct(sum: v128, first: v128, second: v128): v128 {
  return f64x2.add(sum, f64x2.mul(first, second));
}

function finishSum(slot: usize, halves: v128, first: usize, second: usize, length: i32): void {
  let sum = f64x2.extract_lane(halves, 0) + f64x2.extract_lane(halves, 1);
  if (length & 1) sum += load<f64>(first + pairedBytes(length)) * load<f64>(second + pairedBytes(length));
  store<f64>(SUMS + slot * POINT_BYTES, sum);
}

/** Σ shared·a, and likewise for b, c and d. Four sums side by side do not wait for one another's additions. */
export function dots(length: i32, shared: usize, a: usize, b: usize, c: usize, d: usize): void {
  let ofA = f64x2.splat(0);
  let ofB = ofA;
  let ofC = ofA;
  let ofD = ofA;
  for (let at: usize = 0, end = pairedBytes(length); at < end; at += PAIR_BYTES) {
    const values = v128.load(shared + at);
    ofA = plusProduct(ofA, values, v128.load(a + at));
    ofB = plusProduct(ofB, values, v128.load(b + at));
    ofC = plusProduct(ofC, values, v128.load(c + at));
    ofD = plusProduct(ofD, values, v128.load(d + at));
  }
  finishSum(0, ofA, shared, a, length);
  finishSum(1, ofB, shared, b, length);
  finishSum(2, ofC, shared, c, length);
  finishSum(3, ofD, shared, d, length);
}

/** result = base + ofA·a + ofB·b */
export function addScaled(length: i32, result: usize, base: usize, a: usize, ofA: f64, b: usize, ofB: f64): void {
  const end = pairedBytes(length);
  const ofAs = f64x2.splat(ofA);
  const ofBs = f64x2.splat(ofB);
  for (let at: usize = 0; at < end; at += PAIR_BYTES) {
    const withA = plusProduct(v128.load(base + at), ofAs, v128.load(a + at));
    v128.store(result + at, plusProduct(withA, ofBs, v128.load(b + at)));
  }
  if (length & 1) store<f64>(result + end, load<f64>(base + end) + ofA * load<f64>(a + end) + ofB * load<f64>(b + end));
}

/** result = a·b */
export function multiply(length: i32, result: usize, a: usize, b: usize): void {
  const end = pairedBytes(length);
  for (let at: usize = 0; at < end; at += PAIR_BYTES) {
    v128.store(result + at, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  }
  if (length & 1) store<f64>(result + end, load<f64>(a + end) * load<f64>(b + end));
}

/**
 * Extends a complex point to the series point·ratioⁿ. Each round turns all the points so far by the ratio to the power
 * of their count, so that no point waits for the one before it.
 */
export function geometricSeries(length: i32, reals: usize, imaginaries: usize, real: f64, imaginary: f64): void {
  for (let done = 1; done < length; done *= 2) {
    const count = min(done, length - done);
    const ahead = <usize>done * POINT_BYTES;
    const end = pairedBytes(count);
    const byReal = f64x2.splat(real);
    const byImaginary = f64x2.splat(imaginary);
    for (let at: usize = 0; at < end; at += PAIR_BYTES) {
      const x = v128.load(reals + at);
      const y = v128.load(imaginaries + at);
      v128.store(reals + ahead + at, f64x2.sub(f64x2.mul(x, byReal), f64x2.mul(y, byImaginary)));
      v128.store(imaginaries + ahead + at, plusProduct(f64x2.mul(y, byReal), x, byImaginary));
    }
    if (count & 1) {
      const x = load<f64>(reals + end);
      const y = load<f64>(imaginaries + end);
      store<f64>(reals + ahead + end, x * real - y * imaginary);
      store<f64>(imaginaries + ahead + end, y * real + x * imaginary);
    }
    const squared = real * real - imaginary * imaginary;
    imaginary *= 2 * real;
    real = squared;
  }
}
