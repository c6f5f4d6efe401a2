// Finds changes of the currents' waveforms. With d the RMS of a cycle less the cycle before, a phase has changed if
//   d > currentChangePercent × the largest phase's RMS in the cycle before, and
//   d > RESTLESS_MARGIN × the usual d of this load.
// So a step shows for one cycle after each of its edges, and no reference cycle has to be kept.
import { LANES, minus, plus, splat, times } from "intrinsics/lanes";
import { CurrentRms } from "../events/current-rms";
import { Grid, POINTS_PER_HALF_CYCLE } from "../grid/grid";
import { larger, smaller } from "../math/elementary";
import { Floats, Trace } from "../memory/arrays";
import { allocateRecord, beginRecord, FIRST_CURRENT, POINTS_PER_CYCLE, sendRecord, wordsOf } from "../records/record";
import { CURRENT_CHANGE_RECORD, CurrentChangeRecord } from "../records/transients";
import { Restlessness } from "./restlessness";

const RESTLESS_MARGIN: f32 = 3;
/** An idle input may flip its last bit now and then. A current that starts lasts for more input samples than this. */
const STRAY_SAMPLES: f32 = 3.5;
/** At 4 to 8 samples a cycle, a whole sine has hardly more. There, a change far above the noise need only outlast one. */
const FEWEST_STRAY_SAMPLES: f32 = 1.2;
const FAR_ABOVE_NOISE: f32 = 8;
/** A changed sine stays below the threshold for less than this around its zero crossings. */
const ZERO_CROSSING_POINTS: i32 = 32;

/** Over `count` points, rounded down to a multiple of four. */
function sumSquaredDifferences(cycle: Trace, before: Trace, count: i32, result: Trace): void {
  let sum = splat(0);
  for (let i = 0; i + 4 <= count; i += 4) {
    const x = cycle.from(i);
    const y = before.from(i);
    const a = minus(x.lane(0), y.lane(0));
    const b = minus(x.lane(1), y.lane(1));
    const c = minus(x.lane(2), y.lane(2));
    const d = minus(x.lane(3), y.lane(3));
    sum = plus(sum, plus(plus(times(a, a), times(b, b)), plus(times(c, c), times(d, d))));
  }
  result.setLane(0, sum);
}

/**
 * Estimates d from one cycle: the standard deviation of the sum of its halves. Odd harmonics and DC cancel in it, and
 * noise adds up as it does between two cycles.
 */
function asymmetryOf(cycle: Trace): f32 {
  let sum: f32 = 0;
  let squares: f32 = 0;
  const first = cycle[0] + cycle[POINTS_PER_HALF_CYCLE];
  for (let i = 0; i < POINTS_PER_HALF_CYCLE; i++) {
    const value = cycle[i] + cycle[i + POINTS_PER_HALF_CYCLE] - first;
    sum += value;
    squares += value * value;
  }
  const count = <f32>POINTS_PER_HALF_CYCLE;
  return sqrt<f32>(larger(squares - (sum * sum) / count, 0) / count);
}

export class CurrentDetector {
  /** Cycles of the change so far; 0 while there is none. */
  changedCycles: i32 = 0;
  readonly record: CurrentChangeRecord = allocateRecord<CurrentChangeRecord>();

  private readonly grid: Grid;
  private readonly rms: CurrentRms;
  private readonly restlessness: Restlessness = new Restlessness();
  private readonly groupSums: Trace = Trace.allocate(1);
  /** Each phase's d. */
  private readonly differences: Floats = Floats.allocate(3);
  /** The largest phase's RMS in the cycle before the newest, and in the one before that. */
  private loadBefore: f32 = 0;
  private loadEarlier: f32 = 0;

  constructor(grid: Grid, rms: CurrentRms) {
    this.grid = grid;
    this.rms = rms;
  }

  reset(): void {
    this.restlessness.reset();
  }

  pushCycle(): void {
    if (this.grid.liveHalfCycles > 2) this.compare();
    else this.takeFirstCycle();
  }

  /** Reports a change that is under way as cut off, and takes its differences as usual. */
  cutOff(): void {
    if (this.changedCycles === 0) return;
    this.record.openEnd = 1;
    this.send();
    this.restlessness.accept(this.largestOf(this.differences));
  }

  /** It is not judged, since in a recording the cycle before it is made up. */
  private takeFirstCycle(): void {
    this.loadBefore = this.load;
    this.loadEarlier = this.loadBefore;
    for (let phase = 0; phase < this.currents; phase++) this.restlessness.seed(asymmetryOf(this.cycle(phase, 0)));
  }

  private compare(): void {
    const difference = this.measureDifferences();
    const share = this.grid.config.added.currentChangePercent / 100;
    const noise = RESTLESS_MARGIN * this.restlessness.level;
    const threshold = larger(share * this.loadBefore, noise);
    const idle = smaller(this.loadBefore, this.loadEarlier) <= noise;
    let changed = false;
    for (let phase = 0; phase < this.currents && share > 0; phase++) {
      if (this.differences[phase] <= threshold || (idle && this.isStray(phase))) continue;
      this.extend(phase, threshold, this.changedCycles === 0 && !changed);
      changed = true;
    }
    if (changed) {
      this.changedCycles++;
      this.restlessness.pushChanged(difference);
    } else if (this.changedCycles > 0) {
      this.send();
      this.restlessness.settleAt(this.load);
    } else {
      this.restlessness.pushQuiet(difference);
    }
    this.loadEarlier = this.loadBefore;
    this.loadBefore = this.load;
  }

  private get currents(): i32 {
    return this.grid.channels.currents;
  }

  private get load(): f32 {
    return this.largestOf(this.rms.values);
  }

  private largestOf(values: Floats): f32 {
    let largest: f32 = 0;
    for (let phase = 0; phase < this.currents; phase++) largest = larger(largest, values[phase]);
    return largest;
  }

  private cycle(phase: i32, back: i32): Trace {
    return this.grid.cycle(FIRST_CURRENT + phase, back);
  }

  /** Returns the largest. */
  private measureDifferences(): f32 {
    for (let phase = 0; phase < this.currents; phase++) {
      if (this.grid.channels.startsGroup(FIRST_CURRENT + phase))
        sumSquaredDifferences(this.cycle(phase, 0), this.cycle(phase, 1), this.grid.validCyclePoints, this.groupSums);
      this.differences[phase] = sqrt<f32>(this.groupSums.beside(phase % LANES)[0] / <f32>POINTS_PER_CYCLE);
    }
    return this.largestOf(this.differences);
  }

  /** Whether the difference has no more energy than a few input samples at its peak would have. */
  private isStray(phase: i32): bool {
    const cycle = this.cycle(phase, 0);
    const before = this.cycle(phase, 1);
    let peak: f32 = 0;
    for (let i = 0; i < POINTS_PER_CYCLE; i++) peak = larger(peak, abs<f32>(cycle[i] - before[i]));
    const share = this.differences[phase] / peak;
    const samples = <f32>POINTS_PER_CYCLE * this.grid.samplesPerPoint(0);
    const isClear = this.differences[phase] > FAR_ABOVE_NOISE * larger(this.restlessness.level, this.loadEarlier);
    // Half a cycle of a sine has the energy of a quarter of the cycle's samples.
    const least = isClear ? larger(samples / 4, FEWEST_STRAY_SAMPLES) : STRAY_SAMPLES;
    return share * share * samples < smaller(least, STRAY_SAMPLES);
  }

  /** Adds a phase's newest cycle to the record. Some point is above the threshold, since their RMS is. */
  private extend(phase: i32, threshold: f32, starts: bool): void {
    const grid = this.grid;
    const record = this.record;
    const cycle = this.cycle(phase, 0);
    const before = this.cycle(phase, 1);
    const amps = grid.unitOf(FIRST_CURRENT);
    if (starts) {
      beginRecord(record, CURRENT_CHANGE_RECORD, wordsOf<CurrentChangeRecord>());
      record.startSample = i64.MAX_VALUE;
      // The cycle just before may already hold the first points of the change.
      record.beforeAmps = this.loadEarlier * amps;
    }
    if (this.changedCycles === 0) record.startSample = min(record.startSample, this.onsetOf(phase, threshold));
    let end = grid.validCyclePoints;
    while (end > 1 && abs<f32>(cycle[end - 1] - before[end - 1]) <= threshold) end--;
    record.endSample = max(record.endSample, grid.withinInput(grid.sampleInCycle(0, end)));
    record.phaseMask |= 1 << phase;
    record.peakAmps = larger(record.peakAmps, cycle.peak(grid.validCyclePoints) * amps);
  }

  /** The first point above the threshold, followed back into the cycle before if the change began there. */
  private onsetOf(phase: i32, threshold: f32): i64 {
    const cycle = this.cycle(phase, 0);
    const before = this.cycle(phase, 1);
    const earlier = this.cycle(phase, 2);
    let onset = 0;
    while (onset < POINTS_PER_CYCLE - 1 && abs<f32>(cycle[onset] - before[onset]) <= threshold) onset++;
    onset += POINTS_PER_CYCLE;
    for (let i = POINTS_PER_CYCLE - 1; i >= max(onset - ZERO_CROSSING_POINTS, 0); i--) {
      if (abs<f32>(before[i] - earlier[i]) > threshold) onset = i;
    }
    return this.grid.withinInput(this.grid.sampleInCycle(<i32>(onset < POINTS_PER_CYCLE), onset % POINTS_PER_CYCLE));
  }

  private send(): void {
    sendRecord(this.record);
    this.changedCycles = 0;
  }
}
