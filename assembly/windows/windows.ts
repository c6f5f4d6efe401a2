// IEC 61000-4-30, 4.5.2: gapless 10/12-cycle windows. At each ten-minute tick a new window starts, while the one
// under way runs to its end.
//
// A window that has ended waits one cycle for its flags, and is worked on meanwhile, a step at a time. The steps send
// nothing and read nothing that changes in that cycle, so no record depends on when they are taken.
import { enterStage } from "intrinsics/profile";
import { Aggregator } from "../aggregation/aggregator";
import { Clock, SLOTS_PER_TEN_MINUTES } from "../clock/clock";
import { Grid, windowCyclesOf } from "../grid/grid";
import { Resampler } from "../grid/resampler";
import { Circle } from "../math/circle";
import { Floats } from "../memory/arrays";
import { ProfileStage } from "../records/profile";
import { ReadingsRecord } from "../records/readings";
import { Flag } from "../records/record";
import { CycleSums } from "./cycle-sums";
import { Energies } from "./energy";
import { HalfCycleSums } from "./half-cycle-sums";
import { Pacer } from "./pacer";
import { allocateReadings, sendReadings } from "./readings-record";
import { WindowReadings } from "./window-readings";

/** A recording's last cycle counts if the run-out made up no more than 3 % of it. */
export const WHOLE_CYCLE_POINTS: i32 = 248;
/** A window with one of these is not judged for its length: a jump in level also disturbs the measured angle. */
const EVENT_FLAGS: i32 = Flag.Dip | Flag.Swell | Flag.Interruption;
/** So large that one window with the frequency out of range flags its ten minutes. */
const OUT_OF_RANGE_SLIP: f32 = 100;
/** After the spectrum's steps, one for the readings and one for the harmonic lines. */
const CLOSING_STEPS: i32 = 2;

export class Windows {
  private readonly grid: Grid;
  private readonly clock: Clock;
  private readonly resampler: Resampler;
  private readonly aggregator: Aggregator;
  private readonly sums: CycleSums;
  private readonly readings: WindowReadings;
  private readonly record: ReadingsRecord;
  private readonly energies: Energies;
  private readonly pacer: Pacer;
  /** The window under way, and the ten-minute period in which it began. */
  private cycles: i32 = 0;
  private period: i32 = 0;
  /** The same for a window that began before the last tick; 0 cycles if there is none. */
  private overlappingCycles: i32 = 0;
  private overlappingPeriod: i32 = 0;
  /** A dip shows in the RMS up to a cycle late, so a finished window waits one cycle for its flags. */
  private waiting: i32 = 0;
  private waitingPeriod: i32 = 0;
  private measuredAny: i32 = 0;
  /** Of the waiting window. */
  private stepsLeft: i32 = 0;

  constructor(
    grid: Grid,
    clock: Clock,
    halves: HalfCycleSums,
    resampler: Resampler,
    circle: Circle,
    aggregator: Aggregator,
  ) {
    const sums = new CycleSums(grid, halves);
    this.grid = grid;
    this.clock = clock;
    this.resampler = resampler;
    this.aggregator = aggregator;
    this.sums = sums;
    this.readings = new WindowReadings(grid, sums, resampler.kernel, circle);
    this.energies = new Energies(grid, sums, aggregator.demand);
    this.pacer = new Pacer(grid);
    this.record = allocateReadings(grid.channels);
  }

  reset(): void {
    this.aggregator.resume();
    this.cycles = 0;
    this.period = this.clock.slot / SLOTS_PER_TEN_MINUTES;
    this.overlappingCycles = 0;
    this.measuredAny = 0;
  }

  /** The grid is about to add a half cycle. The one that completes a cycle overwrites what the steps read. */
  expectHalfCycle(): void {
    const steps = this.grid.cycleComplete ? 0 : this.stepsLeft;
    this.pacer.countHalfCycle(steps);
    this.takeSteps(steps);
    this.aggregator.catchUp();
  }

  /** At the end of a call of `frames` frames, at least one. `capturing` tells that a disturbance is being captured. */
  takeDueSteps(frames: i32, capturing: bool): void {
    if (this.stepsLeft === 0) this.pacer.skipCall();
    else this.takeSteps(this.pacer.endCall(this.stepsLeft, frames, this.resampler.framesWantedForCycle, capturing));
  }

  takeAllSteps(): void {
    this.takeSteps(this.stepsLeft);
  }

  /** The grid has a new whole cycle, and the clock stands at the cycle's end. */
  pushCycle(flags: i32, pinst: Floats): void {
    this.release(flags);
    this.sums.pushCycle(flags, pinst);
    this.energies.addCycle();
    if (this.grid.validCyclePoints < WHOLE_CYCLE_POINTS) return;

    const windowCycles = windowCyclesOf(this.grid.config);
    if (this.overlappingCycles > 0 && ++this.overlappingCycles === windowCycles) {
      this.measure(windowCycles, 0, this.overlappingPeriod);
      this.overlappingCycles = 0;
    }
    if (++this.cycles === windowCycles) {
      this.measure(windowCycles, 0, this.period);
      this.cycles = 0;
    }
    const period = this.clock.slot / SLOTS_PER_TEN_MINUTES;
    if (period === this.period) return;
    this.overlappingCycles = this.cycles;
    this.overlappingPeriod = this.period;
    this.cycles = 0;
    this.period = period;
  }

  /** A stretch of input too short for a window gets a partial one, of the whole cycles that it has. */
  finish(): void {
    if (!this.measuredAny && this.cycles > 0) {
      this.measure(this.cycles, this.grid.validCyclePoints < WHOLE_CYCLE_POINTS ? 1 : 0, this.period);
    }
    this.takeAllSteps();
    this.energies.catchUp();
    this.release(this.grid.flags);
    this.aggregator.catchUp();
  }

  private measure(cycles: i32, back: i32, period: i32): void {
    this.aggregator.catchUp();
    this.stepsLeft = this.readings.begin(this.record, cycles, back) + CLOSING_STEPS;
    this.pacer.expectRelease(this.aggregator.closesTenMinutes(period));
    this.waiting = 1;
    this.waitingPeriod = period;
    this.measuredAny = 1;
  }

  private takeSteps(count: i32): void {
    for (let i = 0; i < count; i++) this.takeStep();
  }

  private takeStep(): void {
    const lines = this.aggregator.windowLines;
    const left = this.stepsLeft--;
    enterStage(left > CLOSING_STEPS ? ProfileStage.Spectrum : ProfileStage.Windows);
    if (left > CLOSING_STEPS) {
      this.readings.spectrum.step();
    } else if (left === CLOSING_STEPS) {
      this.readings.complete(this.record);
      this.energies.addWindow(this.record);
    } else if (lines !== null) {
      this.readings.measureLines(lines);
    }
  }

  private release(laterFlags: i32): void {
    if (!this.waiting) return;
    this.waiting = 0;
    this.pacer.countRelease();
    this.record.flags |= laterFlags;
    const slip = this.slipOfWindow();
    if (slip > 1) this.record.flags |= Flag.Unsynchronised;
    const lines = this.aggregator.windowLines;
    if (lines !== null) lines.send(this.record);
    sendReadings(this.record, this.grid.channels);
    if (!this.record.partial) this.aggregator.add(this.record, this.waitingPeriod, slip);
  }

  /** In multiples of the limit. */
  private slipOfWindow(): f32 {
    if (this.record.flags & Flag.Unsynchronised) return OUT_OF_RANGE_SLIP;
    return this.record.flags & EVENT_FLAGS ? 0 : this.grid.slip.over(this.record.cycles);
  }
}
