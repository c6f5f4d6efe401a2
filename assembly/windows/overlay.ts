// A window's cycles laid on top of one another, which is the first step of its DFT: see spectrum.ts.
import { Lane, plus, plusProduct, splat } from "intrinsics/lanes";
import { Grid, POINTS_PER_HALF_CYCLE } from "../grid/grid";
import { cosTurns, sinTurns } from "../math/elementary";
import { Floats, Objects, Trace } from "../memory/arrays";
import { POINTS_PER_CYCLE } from "../records/record";
import { storeComplex, storeTurned } from "./fft";

const MOST_CYCLES: i32 = 12;
/** Turning factors are computed afresh this often, and by rotation in between. */
const ROTATION_POINTS: i32 = 16;
/** The kernels take a Cortex-M7's cache line at a time: the cycles all share one set, and no line stays for long. */
const RUN_POINTS: i32 = 8;

export class Overlay {
  /** The result: 256 complex values, or 512 real ones. */
  readonly points: Trace = Trace.allocate(2 * POINTS_PER_CYCLE);
  /** Cosine and sine, alternating, for each point of a cycle. */
  readonly pointTurns: Floats = Floats.allocate(2 * POINTS_PER_CYCLE);

  private readonly grid: Grid;
  /** A copy of the window's first half cycle, which the grid's next one overwrites. */
  private readonly firstHalves: Objects<Trace>;
  /** The same half of each cycle of one channel, oldest first. */
  private readonly halves: Objects<Trace> = Objects.allocate<Trace>(MOST_CYCLES);
  private readonly cycleTurns: Floats = Floats.allocate(MOST_CYCLES);
  private cycles: i32 = 0;
  private cyclesBack: i32 = 0;

  constructor(grid: Grid) {
    this.grid = grid;
    this.firstHalves = grid.channels.allocateTraces(POINTS_PER_HALF_CYCLE);
  }

  /** Takes the `cycles` cycles that end `cyclesBack` cycles ago. They last until the grid completes another cycle. */
  begin(cycles: i32, cyclesBack: i32): void {
    const channels = this.grid.channels;
    this.cycles = cycles;
    this.cyclesBack = cyclesBack;
    for (let channel = 0; channel < channels.end; channel++) {
      if (!channels.startsGroup(channel)) continue;
      this.firstHalves[channel].copyFrom(this.grid.cycle(channel, cyclesBack + cycles - 1), POINTS_PER_HALF_CYCLE);
    }
  }

  /** Makes each cycle lag the last by `offset` / `period` of a turn, spread evenly over its points. */
  setTurns(offset: i32, period: i32): void {
    for (let cycle = 1; cycle < period / 2; cycle++) {
      const turns = <f32>((offset * cycle) % period) / <f32>period;
      this.cycleTurns[2 * cycle] = cosTurns(turns);
      this.cycleTurns[2 * cycle + 1] = -sinTurns(turns);
    }
    const step = <f32>offset / <f32>(period * POINTS_PER_CYCLE);
    const stepCosine = cosTurns(step);
    const stepSine = sinTurns(step);
    const table = this.pointTurns;
    for (let first = 0; first < POINTS_PER_CYCLE; first += ROTATION_POINTS) {
      let cosine = cosTurns(step * <f32>first);
      let sine = sinTurns(step * <f32>first);
      for (let point = first; point < first + ROTATION_POINTS; point++) {
        table[2 * point] = cosine;
        table[2 * point + 1] = sine;
        const nextCosine = cosine * stepCosine - sine * stepSine;
        sine = sine * stepCosine + cosine * stepSine;
        cosine = nextCosine;
      }
    }
  }

  /** Real values: the sum of the even cycles, and then that of the odd ones. */
  layInPairs(channel: i32): void {
    for (let first = 0; first < POINTS_PER_CYCLE; first += POINTS_PER_HALF_CYCLE) {
      this.findHalves(channel, first);
      for (let odd = 0; odd < 2; odd++) this.sumEveryOther(odd, this.points.from(odd * POINTS_PER_CYCLE + first));
    }
  }

  /** Complex values: the sum of an even number of cycles, turned as `setTurns` set for this `offset`. */
  layTurned(channel: i32, offset: i32): void {
    for (let first = 0; first < POINTS_PER_CYCLE; first += POINTS_PER_HALF_CYCLE) {
      this.findHalves(channel, first);
      this.sumTurned(offset & 1 ? -1 : 1, this.pointTurns.from(2 * first), this.points.from(2 * first));
    }
  }

  /** The second halves are found from the first, which must come just before. */
  private findHalves(channel: i32, firstPoint: i32): void {
    const halves = this.halves;
    const cycles = this.cycles;
    const oldest = this.cyclesBack + cycles - 1;
    if (firstPoint === 0) {
      halves[0] = this.firstHalves[channel];
      for (let cycle = 1; cycle < cycles; cycle++) halves[cycle] = this.grid.cycle(channel, oldest - cycle);
    } else {
      halves[0] = this.grid.cycle(channel, oldest);
      for (let cycle = 0; cycle < cycles; cycle++) halves[cycle] = halves[cycle].from(firstPoint);
    }
  }

  private sumEveryOther(firstCycle: i32, sums: Trace): void {
    const cycles = this.cycles;
    const halves = this.halves;
    for (let point = 0; point < POINTS_PER_HALF_CYCLE; point += RUN_POINTS) {
      let s0 = splat(0);
      let s1 = splat(0);
      let s2 = splat(0);
      let s3 = splat(0);
      let s4 = splat(0);
      let s5 = splat(0);
      let s6 = splat(0);
      let s7 = splat(0);
      for (let cycle = firstCycle; cycle < cycles; cycle += 2) {
        const x = halves[cycle].from(point);
        s0 = plus(s0, x.lane(0));
        s1 = plus(s1, x.lane(1));
        s2 = plus(s2, x.lane(2));
        s3 = plus(s3, x.lane(3));
        s4 = plus(s4, x.lane(4));
        s5 = plus(s5, x.lane(5));
        s6 = plus(s6, x.lane(6));
        s7 = plus(s7, x.lane(7));
      }
      const out = sums.from(point);
      storeComplex(out, s0, s1);
      storeComplex(out.from(2), s2, s3);
      storeComplex(out.from(4), s4, s5);
      storeComplex(out.from(6), s6, s7);
    }
  }

  /** The hot kernel. A cycle half a window later has the same factor but for its sign, so the two are folded first. */
  private sumTurned(lateSign: f32, pointTurns: Floats, sums: Trace): void {
    const pairs = this.cycles / 2;
    const halves = this.halves;
    const cycleTurns = this.cycleTurns;
    const sign = splat(lateSign);
    for (let point = 0; point < POINTS_PER_HALF_CYCLE; point += RUN_POINTS) {
      let early = halves[0].from(point);
      let late = halves[pairs].from(point);
      let re0 = this.fold(early, late, sign, 0);
      let re1 = this.fold(early, late, sign, 1);
      let re2 = this.fold(early, late, sign, 2);
      let re3 = this.fold(early, late, sign, 3);
      let re4 = this.fold(early, late, sign, 4);
      let re5 = this.fold(early, late, sign, 5);
      let re6 = this.fold(early, late, sign, 6);
      let re7 = this.fold(early, late, sign, 7);
      let im0 = splat(0);
      let im1 = splat(0);
      let im2 = splat(0);
      let im3 = splat(0);
      let im4 = splat(0);
      let im5 = splat(0);
      let im6 = splat(0);
      let im7 = splat(0);
      for (let cycle = 1; cycle < pairs; cycle++) {
        early = halves[cycle].from(point);
        late = halves[pairs + cycle].from(point);
        const cosine = splat(cycleTurns[2 * cycle]);
        const sine = splat(cycleTurns[2 * cycle + 1]);
        const x0 = this.fold(early, late, sign, 0);
        const x1 = this.fold(early, late, sign, 1);
        const x2 = this.fold(early, late, sign, 2);
        const x3 = this.fold(early, late, sign, 3);
        const x4 = this.fold(early, late, sign, 4);
        const x5 = this.fold(early, late, sign, 5);
        const x6 = this.fold(early, late, sign, 6);
        const x7 = this.fold(early, late, sign, 7);
        re0 = plusProduct(re0, x0, cosine);
        im0 = plusProduct(im0, x0, sine);
        re1 = plusProduct(re1, x1, cosine);
        im1 = plusProduct(im1, x1, sine);
        re2 = plusProduct(re2, x2, cosine);
        im2 = plusProduct(im2, x2, sine);
        re3 = plusProduct(re3, x3, cosine);
        im3 = plusProduct(im3, x3, sine);
        re4 = plusProduct(re4, x4, cosine);
        im4 = plusProduct(im4, x4, sine);
        re5 = plusProduct(re5, x5, cosine);
        im5 = plusProduct(im5, x5, sine);
        re6 = plusProduct(re6, x6, cosine);
        im6 = plusProduct(im6, x6, sine);
        re7 = plusProduct(re7, x7, cosine);
        im7 = plusProduct(im7, x7, sine);
      }
      const out = sums.from(2 * point);
      const turns = pointTurns.from(2 * point);
      this.storePoint(out, turns, 0, re0, im0);
      this.storePoint(out, turns, 1, re1, im1);
      this.storePoint(out, turns, 2, re2, im2);
      this.storePoint(out, turns, 3, re3, im3);
      this.storePoint(out, turns, 4, re4, im4);
      this.storePoint(out, turns, 5, re5, im5);
      this.storePoint(out, turns, 6, re6, im6);
      this.storePoint(out, turns, 7, re7, im7);
    }
  }

  @inline
  private fold(early: Trace, late: Trace, sign: Lane, point: i32): Lane {
    return plusProduct(early.lane(point), late.lane(point), sign);
  }

  @inline
  private storePoint(out: Trace, turns: Floats, point: i32, real: Lane, imaginary: Lane): void {
    storeTurned(out.from(2 * point), real, imaginary, splat(turns[2 * point]), splat(turns[2 * point + 1]));
  }
}
