import { LANES, Lane, loadLane, minus, plus, plusProduct, splat, storeLane, times } from "intrinsics/lanes";
import { Floats, Objects, Trace } from "../memory/arrays";
import { FREQUENCY_RANGE, POINTS_PER_CYCLE } from "../records/record";
import { FRACTION_BITS, Grid, ONE_SAMPLE, POINTS_PER_HALF_CYCLE } from "./grid";
import { InterpolationKernel, ROW_BITS, TAP_RUN } from "./interpolation-kernel";

const FRACTION_MASK: i32 = (1 << FRACTION_BITS) - 1;
const BETWEEN_ROWS_BITS: i32 = FRACTION_BITS - ROW_BITS;

const LAST_TAP: i32 = TAP_RUN - 1;

function laneAt(values: Floats, index: i32): Lane {
  return loadLane(changetype<usize>(values.from(index)));
}

function blend(below: Floats, above: Floats, share: Lane, index: i32): Lane {
  const low = laneAt(below, index);
  return plus(low, times(minus(laneAt(above, index), low), share));
}

/** A kernel of more than sixteen taps adds each further run's share to the first's. */
function putPoint(target: Trace, sum: Lane, adds: bool): void {
  target.setLane(0, adds ? plus(target.lane(0), sum) : sum);
}

/** Collects input samples and turns them into half cycles of the grid, each at one frequency. */
export class Resampler {
  readonly kernel: InterpolationKernel;
  /** The most frames that one half cycle can need. */
  readonly capacity: i32;
  /** The frames at hand, in pu. The intake appends to them. */
  readonly samples: Objects<Trace>;
  filled: i32 = 0;

  private readonly grid: Grid;
  private readonly weights: Floats = Floats.allocate(TAP_RUN);
  /** The number of `samples[0]`. */
  private firstSample: i64 = 0;
  /** Q27: how far the next point lies past `samples[taps / 2 - 1]`, and the distance between points. */
  private fraction: i32 = 0;
  private step: i32 = 0;

  constructor(grid: Grid) {
    const config = grid.config;
    const kernel = new InterpolationKernel(config);
    const capacity = <i32>(config.sampleRate / (2 * config.nominalHertz * (1 - FREQUENCY_RANGE))) + kernel.taps + 2;
    this.grid = grid;
    this.kernel = kernel;
    this.capacity = capacity;
    this.samples = grid.channels.allocateTraces(capacity);
  }

  reset(): void {
    this.kernel.reset();
    this.grid.channels.clearTraces(this.samples, this.capacity);
    this.restart(0);
  }

  /** Drops the frames at hand; the next one is number `sample`. */
  restart(sample: i64): void {
    this.firstSample = sample;
    this.filled = 0;
    this.fraction = 0;
  }

  /** Restarts so far before `sample` that a half cycle begins exactly on it. Returns the number of frames back. */
  restartBefore(sample: i64, halfCycles: i32): i32 {
    const distance = <i64>this.step * <i64>(halfCycles * POINTS_PER_HALF_CYCLE);
    const frames = <i32>((distance + FRACTION_MASK) >> FRACTION_BITS) + this.kernel.taps / 2 - 1;
    this.restart(sample - frames);
    this.fraction = <i32>-distance & FRACTION_MASK;
    return frames;
  }

  /** The number of the next input frame. */
  get nextSample(): i64 {
    return this.firstSample + this.filled;
  }

  /** Frames still missing for the next half cycle; 0 or less when it can be made. */
  get framesWanted(): i32 {
    return this.framesBefore(POINTS_PER_HALF_CYCLE - 1) + this.kernel.taps - this.filled;
  }

  /** The same for the half cycle that next completes a cycle, if the frequency stays as it is. */
  get framesWantedForCycle(): i32 {
    const points = this.grid.cycleComplete ? POINTS_PER_CYCLE : POINTS_PER_HALF_CYCLE;
    return this.framesBefore(points - 1) + this.kernel.taps - this.filled;
  }

  setHertz(hertz: f32): void {
    this.step = <i32>((this.grid.config.sampleRate / (hertz * <f32>POINTS_PER_CYCLE)) * ONE_SAMPLE + 0.5);
  }

  /** Adds a half cycle to the grid. `dropUsedFrames` must follow. */
  produceHalfCycle(): void {
    const grid = this.grid;
    grid.advance(this.firstSample + (this.kernel.taps / 2 - 1), this.fraction, this.step);
    for (let firstTap = 0; firstTap < this.kernel.taps; firstTap += TAP_RUN) this.applyTaps(firstTap);
  }

  /** Lets go of the frames that no later half cycle needs. */
  dropUsedFrames(): void {
    const used = this.framesBefore(POINTS_PER_HALF_CYCLE);
    this.fraction = (this.fraction + this.step * POINTS_PER_HALF_CYCLE) & FRACTION_MASK;
    this.firstSample += used;
    this.filled -= used;
    for (let channel = 0; channel < this.grid.channels.end; channel++) {
      if (!this.grid.channels.startsGroup(channel)) continue;
      this.samples[channel].copyFrom(this.samples[channel].from(used), this.filled);
    }
  }

  private framesBefore(point: i32): i32 {
    return <i32>((<i64>this.fraction + <i64>this.step * <i64>point) >> FRACTION_BITS);
  }

  /** The hot kernel: sixteen taps' share of every point. */
  private applyTaps(firstTap: i32): void {
    const channels = this.grid.channels;
    const taps = this.kernel.taps;
    const rows = this.kernel.rows.from(firstTap);
    const weights = this.weights;
    const groups = channels.groups;
    const sourceSpacing = Trace.spacing(this.capacity);
    const targetSpacing = Trace.spacing(this.grid.keptCycles * POINTS_PER_CYCLE);
    const step = this.step;
    let fraction = this.fraction;
    let firstSource = this.samples[channels.firstLeading].from(firstTap);
    let firstTarget = this.grid.halfCycle(channels.firstLeading, 0);
    for (let point = 0; point < POINTS_PER_HALF_CYCLE; point++) {
      const below = rows.from((fraction >> BETWEEN_ROWS_BITS) * taps);
      const above = below.from(taps);
      const share = splat(<f32>(fraction & ((1 << BETWEEN_ROWS_BITS) - 1)) * (<f32>1 / <f32>(1 << BETWEEN_ROWS_BITS)));
      for (let tap = 0; tap < TAP_RUN; tap += 4 * LANES) {
        this.blendFour(below.from(tap), above.from(tap), share, weights.from(tap));
      }
      let source = firstSource;
      let target = firstTarget;
      let left = groups;
      for (; left >= 3; left -= 3) {
        this.weighThree(source, sourceSpacing, weights, target, targetSpacing, firstTap > 0);
        source = source.from(3 * sourceSpacing);
        target = target.from(3 * targetSpacing);
      }
      for (; left > 0; left--) {
        putPoint(target, this.weigh(source, weights), firstTap > 0);
        source = source.from(sourceSpacing);
        target = target.from(targetSpacing);
      }
      fraction += step;
      firstSource = firstSource.from(fraction >> FRACTION_BITS);
      firstTarget = firstTarget.from(1);
      fraction &= FRACTION_MASK;
    }
  }

  /** `weigh` for three groups in turn, so that a board's pipeline never waits for a sum. */
  @inline
  private weighThree(x: Trace, spacing: i32, weights: Floats, target: Trace, targetSpacing: i32, adds: bool): void {
    const y = x.from(spacing);
    const z = y.from(spacing);
    let a = times(x.lane(0), splat(weights[0]));
    let b = times(y.lane(0), splat(weights[0]));
    let c = times(z.lane(0), splat(weights[0]));
    for (let turn = 1; turn < TAP_RUN; turn++) {
      const tap = turn & 1 ? LAST_TAP - (turn >> 1) : turn >> 1;
      const weight = splat(weights[tap]);
      a = plusProduct(a, x.lane(tap), weight);
      b = plusProduct(b, y.lane(tap), weight);
      c = plusProduct(c, z.lane(tap), weight);
    }
    putPoint(target, a, adds);
    putPoint(target.from(targetSpacing), b, adds);
    putPoint(target.from(2 * targetSpacing), c, adds);
  }

  /** Four lanes of the weights `share` of the way from one row to the next. No load waits for a store. */
  @inline
  private blendFour(below: Floats, above: Floats, share: Lane, weights: Floats): void {
    const a = blend(below, above, share, 0);
    const b = blend(below, above, share, LANES);
    const c = blend(below, above, share, 2 * LANES);
    const d = blend(below, above, share, 3 * LANES);
    storeLane(changetype<usize>(weights), a);
    storeLane(changetype<usize>(weights.from(LANES)), b);
    storeLane(changetype<usize>(weights.from(2 * LANES)), c);
    storeLane(changetype<usize>(weights.from(3 * LANES)), d);
  }

  @inline
  private weigh(x: Trace, weights: Floats): Lane {
    let sum = plus(times(x.lane(0), splat(weights[0])), times(x.lane(LAST_TAP), splat(weights[LAST_TAP])));
    sum = this.addTaps(this.addTaps(this.addTaps(sum, x, weights, 1), x, weights, 2), x, weights, 3);
    return this.addTaps(
      this.addTaps(this.addTaps(this.addTaps(sum, x, weights, 4), x, weights, 5), x, weights, 6),
      x,
      weights,
      7,
    );
  }

  /** Adds a tap and its mirror image. Taps are summed from the outside in, as the small terms first round least. */
  @inline
  private addTaps(sum: Lane, x: Trace, weights: Floats, tap: i32): Lane {
    const early = plus(sum, times(x.lane(tap), splat(weights[tap])));
    return plus(early, times(x.lane(LAST_TAP - tap), splat(weights[LAST_TAP - tap])));
  }
}
