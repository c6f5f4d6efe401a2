// IEC 61000-4-30, 4.5.3 to 4.5.5: 150/180 cycles, ten minutes and two hours. A window belongs to the ten minutes in
// which it began. At a tick a new 150/180-cycle interval starts, while the one under way runs to its end.
import { enterStage } from "intrinsics/profile";
import { Clock, MISSING_SECONDS, SLOTS_PER_TEN_MINUTES, SLOTS_PER_TWO_HOURS } from "../clock/clock";
import { Grid } from "../grid/grid";
import { ShortAggregation } from "../records/config";
import { ProfileStage } from "../records/profile";
import { Interval, ReadingsRecord } from "../records/readings";
import { Flag } from "../records/record";
import { allocateAnglesRecord, HarmonicPhasors } from "../windows/harmonic-phasors";
import { allocateReadings, sendReadings } from "../windows/readings-record";
import { Aggregate } from "./aggregate";
import { Demand } from "./demand";
import { ScalarLayout } from "./scalar-layout";
import { SlidingAggregate, WINDOWS_PER_THREE_SECONDS } from "./sliding-aggregate";

const PERIODS_PER_TWO_HOURS: i32 = SLOTS_PER_TWO_HOURS / SLOTS_PER_TEN_MINUTES;

export class Aggregator {
  readonly demand: Demand | null;
  /** The harmonic lines of the window that is added next, which the caller fills. */
  readonly windowLines: HarmonicPhasors | null;

  private readonly grid: Grid;
  private readonly clock: Clock;
  private readonly layout: ScalarLayout;
  private readonly record: ReadingsRecord;
  private readonly sliding: SlidingAggregate | null;
  private threeSeconds: Aggregate;
  /** The 150/180-cycle interval that began before the last tick, while it lasts. */
  private overlapping: Aggregate;
  private readonly tenMinutes: Aggregate;
  private readonly twoHours: Aggregate;
  /** The ten-minute period that is being gathered. */
  private period: i32 = 0;
  private gapBefore: i32 = 0;
  /** Of its windows, in multiples of the limit. */
  private slipSquares: f32 = 0;
  /** The last window, until `catchUp` adds it to the ten minutes. */
  private lateWindow: ReadingsRecord | null = null;

  constructor(grid: Grid, clock: Clock) {
    const channels = grid.channels;
    const layout = new ScalarLayout(channels);
    const slides = grid.config.shortAggregation !== ShortAggregation.Consecutive;
    const angles = grid.config.added.harmonicAngles ? allocateAnglesRecord(grid) : null;
    this.demand = channels.currents > 0 && grid.config.added.demandMinutes > 0 ? new Demand(grid, clock) : null;
    this.windowLines = angles !== null ? new HarmonicPhasors(grid, angles) : null;
    this.grid = grid;
    this.clock = clock;
    this.layout = layout;
    this.record = allocateReadings(channels);
    this.sliding = slides ? new SlidingAggregate(grid, layout) : null;
    this.threeSeconds = new Aggregate(Interval.ThreeSeconds, grid, layout);
    this.overlapping = new Aggregate(Interval.ThreeSeconds, grid, layout);
    this.tenMinutes = new Aggregate(
      Interval.TenMinutes,
      grid,
      layout,
      angles !== null ? new HarmonicPhasors(grid, angles) : null,
    );
    this.twoHours = new Aggregate(Interval.TwoHours, grid, layout);
  }

  reset(): void {
    this.layout.reset();
    this.threeSeconds.reset();
    this.overlapping.reset();
    this.tenMinutes.reset();
    this.twoHours.reset();
    this.gapBefore = 0;
    this.slipSquares = 0;
  }

  /** Measuring starts, or resumes after a gap. */
  resume(): void {
    const demand = this.demand;
    if (demand !== null) demand.followClock();
  }

  /**
   * `slip` is how far the window was out of step with the mains, in multiples of the limit. The window and its lines
   * must stay as they are until `catchUp`.
   */
  add(window: ReadingsRecord, period: i32, slip: f32): void {
    enterStage(ProfileStage.Aggregation);
    if (period !== this.period) this.startPeriod(period);
    if (this.gapBefore && window.startSample > this.clock.startOf(period * SLOTS_PER_TEN_MINUTES)) {
      this.tenMinutes.flags |= Flag.Gap;
    }
    this.gapBefore = 0;
    this.slipSquares += slip * slip;
    this.lateWindow = window;

    const sliding = this.sliding;
    const slid = sliding !== null && sliding.add(window, this.record);
    if (this.grid.config.shortAggregation === ShortAggregation.Sliding) {
      if (slid) sendReadings(this.record, this.grid.channels);
    } else {
      const extremes = slid ? this.record : sliding === null ? window : null;
      if (this.overlapping.count > 0) this.addToThreeSeconds(this.overlapping, window, extremes);
      this.addToThreeSeconds(this.threeSeconds, window, extremes);
      if (this.overlapping.count === WINDOWS_PER_THREE_SECONDS) this.overlapping.send(this.record, false, null);
      if (this.threeSeconds.count === WINDOWS_PER_THREE_SECONDS) this.threeSeconds.send(this.record, false, null);
    }
    enterStage(ProfileStage.Windows);
  }

  /** Whether adding a window of this period would send the ten minutes before it. */
  closesTenMinutes(period: i32): bool {
    return period !== this.period && this.tenMinutes.count > 0;
  }

  /** Does the part of `add` that sends nothing, and so can wait for a call with less to do. */
  catchUp(): void {
    const window = this.lateWindow;
    if (window === null) return;
    enterStage(ProfileStage.Aggregation);
    this.lateWindow = null;
    this.tenMinutes.add(window);
    this.tenMinutes.addLines(this.windowLines);
    this.tenMinutes.widenTo(window);
    enterStage(ProfileStage.Windows);
  }

  /** Samples were lost after the last window. */
  markGap(): void {
    const demand = this.demand;
    if (demand !== null) demand.markGap();
    this.gapBefore = 1;
    this.tenMinutes.flags |= Flag.Gap;
    this.threeSeconds.flags |= Flag.Gap;
    this.overlapping.flags |= Flag.Gap;
    this.cutThreeSecondsShort();
  }

  /** The input has ended: sends what there is, marked as partial if it is. */
  finish(): void {
    const demand = this.demand;
    if (demand !== null) demand.send();
    this.cutThreeSecondsShort();
    this.sendTenMinutes();
    this.sendTwoHours();
  }

  private addToThreeSeconds(aggregate: Aggregate, window: ReadingsRecord, extremes: ReadingsRecord | null): void {
    aggregate.add(window);
    if (extremes !== null) aggregate.widenTo(extremes);
  }

  private cutThreeSecondsShort(): void {
    const sliding = this.sliding;
    if (sliding !== null) sliding.reset();
    if (this.overlapping.count > 0) this.overlapping.send(this.record, true, null);
    if (this.threeSeconds.count > 0) this.threeSeconds.send(this.record, true, null);
    this.overlapping.reset();
    this.threeSeconds.reset();
  }

  private startPeriod(period: i32): void {
    this.sendTenMinutes();
    if (period / PERIODS_PER_TWO_HOURS !== this.period / PERIODS_PER_TWO_HOURS) this.sendTwoHours();
    this.period = period;
    if (this.overlapping.count > 0) this.overlapping.send(this.record, true, null);
    const fresh = this.overlapping;
    this.overlapping = this.threeSeconds;
    this.threeSeconds = fresh;
  }

  private sendTenMinutes(): void {
    // Leakage adds up as the RMS of the windows' slips, so one small jump of the angle does not spoil ten minutes.
    if (this.slipSquares <= <f32>this.tenMinutes.count) this.tenMinutes.flags &= ~Flag.Unsynchronised;
    this.slipSquares = 0;
    this.sendOnClock(this.tenMinutes, this.period * SLOTS_PER_TEN_MINUTES, SLOTS_PER_TEN_MINUTES, this.twoHours);
  }

  private sendTwoHours(): void {
    this.sendOnClock(
      this.twoHours,
      (this.period / PERIODS_PER_TWO_HOURS) * SLOTS_PER_TWO_HOURS,
      SLOTS_PER_TWO_HOURS,
      null,
    );
  }

  /** A whole interval is stamped with its ticks, a partial one with what it covers. */
  private sendOnClock(aggregate: Aggregate, firstSlot: i32, slots: i32, longer: Aggregate | null): void {
    if (aggregate.count === 0) {
      aggregate.flags = 0;
      return;
    }
    const start = this.clock.startOf(firstSlot);
    const end = this.clock.startOf(firstSlot + slots);
    const whole = end - start - aggregate.coveredSamples <= <i64>(<i32>(MISSING_SECONDS * this.grid.config.sampleRate));
    if (whole) {
      aggregate.startSample = start;
      aggregate.endSample = end;
    }
    aggregate.send(this.record, !whole, longer);
  }
}
