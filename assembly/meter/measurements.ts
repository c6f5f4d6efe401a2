import { enterStage } from "intrinsics/profile";
import { Aggregator } from "../aggregation/aggregator";
import { createClassicDetectorStage, keptCyclesForClassicDetector } from "../classic-detectors/create";
import { Clock } from "../clock/clock";
import { TenSecondFrequency } from "../clock/ten-second-frequency";
import { CurrentRms } from "../events/current-rms";
import { HalfCycleRms } from "../events/half-cycle-rms";
import { VoltageEvents } from "../events/voltage-events";
import { FastDetector } from "../fast-input/fast-detector";
import { HighBands } from "../fast-input/high-bands";
import { InputHistory, measuresHighBands, seeksFastTransients } from "../fast-input/input-history";
import { Flickermeter } from "../flicker/flickermeter";
import { CycleMeter } from "../grid/cycle-meter";
import { Grid, POINTS_PER_HALF_CYCLE, windowCyclesOf } from "../grid/grid";
import { Phasors } from "../grid/phasors";
import { Resampler } from "../grid/resampler";
import { Circle } from "../math/circle";
import { Floats, Objects } from "../memory/arrays";
import { createPowerStage, keptCyclesForPower } from "../power/create";
import { MeterConfig } from "../records/config";
import { ProfileStage } from "../records/profile";
import { ABSENT } from "../records/record";
import { createSegmentStage, keptCyclesForSegment } from "../segments/create";
import { TransientDetector } from "../transients/transient-detector";
import { HalfCycleSums } from "../windows/half-cycle-sums";
import { Windows } from "../windows/windows";
import {
  HAS_CLASSIC_DETECTORS,
  HAS_FAST_INPUT,
  HAS_FLICKER,
  HAS_SEGMENTS,
  HAS_WAVELET_POWER,
  HAS_WINDOWS,
} from "./features";
import { Stage } from "./stage";

const MOST_STAGES: i32 = HAS_FAST_INPUT ? 6 : 5;
/** The half-cycle RMS, the flickermeter and the transient detector each reach back into a third cycle. */
const LEAST_KEPT_CYCLES: i32 = 3;

export function keptCyclesFor(config: MeterConfig): i32 {
  let cycles = LEAST_KEPT_CYCLES;
  if (config.transients) cycles = max(cycles, config.cyclesBefore + 1);
  if (config.windows) cycles = max(cycles, windowCyclesOf(config));
  return max(
    max(cycles, keptCyclesForClassicDetector(config)),
    max(keptCyclesForSegment(config), keptCyclesForPower(config)),
  );
}

/** Everything that is measured on the grid, in the order in which it runs. */
export class Measurements {
  readonly clock: Clock;
  readonly rms: HalfCycleRms;
  readonly currentRms: CurrentRms;
  /** Null unless a stage reads the input's own samples. The meter fills it. */
  history: InputHistory | null = null;

  private readonly grid: Grid;
  private readonly sums: HalfCycleSums;
  private readonly frequency: TenSecondFrequency;
  private readonly stages: Objects<Stage> = Objects.allocate<Stage>(MOST_STAGES);
  private stageCount: i32 = 0;
  private events: VoltageEvents | null = null;
  private transients: TransientDetector | null = null;
  // These three follow the clock, and so outlast a gap.
  private flicker: Flickermeter | null = null;
  private aggregator: Aggregator | null = null;
  windows: Windows | null = null;
  private readonly pinst: Floats = Floats.allocate(3);
  private firstHalfFlags: i32 = 0;
  private afterGap: i32 = 0;

  constructor(grid: Grid, phasors: Phasors, resampler: Resampler, circle: Circle) {
    const config = grid.config;
    const clock = new Clock(config);
    const sums = new HalfCycleSums(grid, resampler);
    this.sums = sums;
    this.grid = grid;
    this.clock = clock;
    this.rms = new HalfCycleRms(grid, phasors, sums);
    this.currentRms = new CurrentRms(grid, sums);
    this.frequency = new TenSecondFrequency(grid, clock);
    if (grid.channels.voltages > 0) {
      this.events = new VoltageEvents(grid, phasors, this.rms);
      if (HAS_FLICKER && config.flicker) this.flicker = new Flickermeter(grid, clock, this.rms);
    }
    if (config.transients) this.transients = new TransientDetector(grid, this.currentRms);
    if (HAS_WINDOWS && config.windows) {
      const aggregator = new Aggregator(grid, clock);
      this.aggregator = aggregator;
      this.windows = new Windows(grid, clock, sums, resampler, circle, aggregator);
    }
    // Events come first: they flag the half cycle for the rest.
    this.addStage(this.events);
    this.addStage(this.transients);
    if (HAS_FAST_INPUT) this.addFastInput(circle);
    if (HAS_CLASSIC_DETECTORS) this.addStage(createClassicDetectorStage(grid));
    if (HAS_SEGMENTS) this.addStage(createSegmentStage(grid));
    if (HAS_WAVELET_POWER) this.addStage(createPowerStage(grid));
  }

  reset(): void {
    const events = this.events;
    const flicker = this.flicker;
    const aggregator = this.aggregator;
    this.clock.reset();
    this.frequency.reset();
    this.pinst.fill(ABSENT, 3);
    if (events !== null) events.reference.reset();
    if (HAS_FLICKER && flicker !== null) flicker.reset();
    if (HAS_WINDOWS && aggregator !== null) aggregator.reset();
  }

  /** The grid has a new half cycle, measured or not, and the resampler still holds its samples. */
  sumInput(): void {
    if (!this.grid.config.windows && !this.sums.inputIsWider) return;
    enterStage(this.grid.config.windows ? ProfileStage.Windows : ProfileStage.Events);
    this.sums.push();
  }

  /** The grid has a new half cycle, but is not yet synchronised. */
  pushStartUp(cycle: CycleMeter): void {
    if (this.afterGap) return;
    this.frequency.pushStartUp(cycle);
    if (this.grid.cycleComplete) this.advanceClock();
  }

  /** The grid is synchronised, and its next half cycle is the first to measure. */
  resume(): void {
    const flicker = this.flicker;
    const windows = this.windows;
    this.advanceClock();
    if (this.afterGap) this.frequency.markGap();
    this.rms.reset();
    this.currentRms.reset();
    for (let i = 0; i < this.stageCount; i++) this.stages[i].reset();
    if (HAS_FLICKER && flicker !== null) flicker.resume(this.afterGap !== 0);
    if (HAS_WINDOWS && windows !== null) windows.reset();
    this.afterGap = 0;
  }

  pushHalfCycle(cycle: CycleMeter): void {
    const grid = this.grid;
    const flicker = this.flicker;
    const windows = this.windows;
    enterStage(ProfileStage.Events);
    this.rms.pushHalfCycle();
    this.currentRms.pushHalfCycle();
    for (let i = 0; i < this.stageCount; i++) {
      enterStage(this.stages[i].profileStage);
      this.stages[i].pushHalfCycle();
    }
    enterStage(ProfileStage.Synchronisation);
    this.frequency.pushHalfCycle(cycle);
    if (grid.cycleComplete) this.advanceClock();
    else this.firstHalfFlags = grid.flags | grid.currentFlags | grid.neutralFlags;

    if (HAS_FLICKER && flicker !== null) {
      enterStage(ProfileStage.Flicker);
      flicker.pushHalfCycle();
      if (grid.cycleComplete) flicker.pushCycle(this.pinst);
    }
    if (HAS_WINDOWS && windows !== null && grid.cycleComplete) {
      enterStage(ProfileStage.Windows);
      windows.pushCycle(this.firstHalfFlags | grid.flags | grid.currentFlags | grid.neutralFlags, this.pinst);
    }
  }

  /** The run of unbroken input that `resume` began has ended. */
  suspend(): void {
    const windows = this.windows;
    for (let i = 0; i < this.stageCount; i++) this.stages[i].finish();
    if (HAS_WINDOWS && windows !== null) windows.finish();
  }

  markGap(): void {
    const aggregator = this.aggregator;
    this.afterGap = 1;
    this.frequency.markGap();
    if (HAS_WINDOWS && aggregator !== null) aggregator.markGap();
  }

  finish(): void {
    const flicker = this.flicker;
    const aggregator = this.aggregator;
    this.frequency.finish();
    if (HAS_FLICKER && flicker !== null) flicker.finish();
    if (HAS_WINDOWS && aggregator !== null) aggregator.finish();
  }

  reacquire(): void {
    const transients = this.transients;
    if (transients !== null) transients.reacquire();
  }

  get blindMask(): i32 {
    const transients = this.transients;
    return transients !== null ? transients.blindMask : 0;
  }

  get capturing(): bool {
    const transients = this.transients;
    return transients !== null && transients.capturing;
  }

  private addFastInput(circle: Circle): void {
    const grid = this.grid;
    const transients = this.transients;
    if (!seeksFastTransients(grid.config) && !measuresHighBands(grid.config)) return;
    const history = new InputHistory(grid);
    this.history = history;
    if (transients !== null && seeksFastTransients(grid.config)) transients.fast = new FastDetector(grid, history);
    if (measuresHighBands(grid.config)) this.addStage(new HighBands(grid, history, circle));
  }

  private addStage(stage: Stage | null): void {
    if (stage !== null) this.stages[this.stageCount++] = stage;
  }

  /** Intervals start at the cycle boundary nearest to their tick, so the clock runs half a cycle ahead. */
  private advanceClock(): void {
    this.clock.advanceTo(this.grid.sampleAt(0, 2 * POINTS_PER_HALF_CYCLE));
    this.frequency.followClock();
  }
}
