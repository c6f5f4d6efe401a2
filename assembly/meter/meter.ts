import { enterStage } from "intrinsics/profile";
import { createEstimator } from "../frequency/create";
import { FrequencyEstimator } from "../frequency/estimator";
import { Channels } from "../grid/channels";
import { CycleMeter, MEASURED_HALF_CYCLES } from "../grid/cycle-meter";
import { Grid, NEUTRAL_FLAGS, POINTS_PER_HALF_CYCLE } from "../grid/grid";
import { Phasors } from "../grid/phasors";
import { Resampler } from "../grid/resampler";
import { Synchroniser } from "../grid/synchroniser";
import { Circle } from "../math/circle";
import { Floats } from "../memory/arrays";
import { MeterConfig } from "../records/config";
import { HALF_CYCLE_RECORD, HalfCycleRecord } from "../records/events";
import { Method } from "../records/methods";
import { ProfileStage } from "../records/profile";
import { ABSENT, allocateRecord, beginRecord, Flag, sendRecord, wordsOf } from "../records/record";
import { HAS_FAST_INPUT, HAS_WINDOWS } from "./features";
import { Intake } from "./intake";
import { keptCyclesFor, Measurements } from "./measurements";

/** What the grid holds before measuring starts: enough for the stages and for the phasors' history. */
const LEAD_IN_HALF_CYCLES: i32 = 6;
/** Unprimed, measuring starts after this many half cycles in lock, or without lock after the longest wait. */
const LOCKED_HALF_CYCLES: i32 = 4;
const LONGEST_WAIT_HALF_CYCLES: i32 = 30;

enum State {
  /** No frame has come since configuration or a gap. */
  Fresh = 0,
  Synchronising = 1,
  /** Taking the frames that precede a recording. */
  LeadingIn = 2,
  Measuring = 3,
  /** The run-out is complete, or the input has ended: frames are ignored. */
  Stopped = 4,
}

/** Carries input frames through the intake and the resampler to the grid, and the grid to the measurements. */
export class Meter {
  private readonly config: MeterConfig;
  private readonly circle: Circle;
  private readonly grid: Grid;
  private readonly resampler: Resampler;
  private readonly intake: Intake;
  private readonly phasors: Phasors;
  private readonly cycle: CycleMeter;
  private readonly synchroniser: Synchroniser;
  private readonly estimator: FrequencyEstimator | null;
  private readonly estimates: Floats;
  private readonly measurements: Measurements;
  private readonly record: HalfCycleRecord = allocateRecord<HalfCycleRecord>();
  private state: State = State.Fresh;
  private waitedHalfCycles: i32 = 0;
  /** A clipped sample also reaches the next half cycle, through the resampler's taps. */
  private clippedBefore: i32 = 0;

  constructor(config: MeterConfig) {
    const channels = new Channels(config);
    const circle = new Circle();
    const grid = new Grid(config, channels, keptCyclesFor(config));
    const resampler = new Resampler(grid);
    const phasors = new Phasors(grid, circle);
    const phases = channels.leadingCount === 3 ? 3 : 1;
    this.config = config;
    this.circle = circle;
    this.grid = grid;
    this.resampler = resampler;
    this.intake = new Intake(config, channels, resampler);
    this.phasors = phasors;
    this.cycle = new CycleMeter(grid, phasors);
    this.synchroniser = new Synchroniser(grid);
    this.estimator =
      config.method === Method.None
        ? null
        : createEstimator(config.method, config.sampleRate, config.nominalHertz, phases);
    this.estimates = Floats.allocate(resampler.capacity);
    this.measurements = new Measurements(grid, phasors, resampler, circle);
  }

  reset(): void {
    this.circle.reset();
    this.resampler.reset();
    this.measurements.reset();
    this.restart(0, this.config.nominalHertz);
  }

  push(frames: Floats, count: i32): void {
    const resampler = this.resampler;
    const inputs = this.intake.inputs;
    const windows = this.measurements.windows;
    if (this.state === State.Fresh && count > 0) this.state = State.Synchronising;
    let done = 0;
    while (this.state !== State.Stopped && (done < count || resampler.framesWanted <= 0)) {
      const wanted = min(count - done, resampler.framesWanted);
      if (wanted > 0) {
        const taken = this.take(frames.from(done * inputs), wanted);
        done += taken;
        if (taken < wanted) done += this.skipMissing(frames.from(done * inputs), count - done);
      } else {
        if (HAS_WINDOWS && windows !== null) windows.expectHalfCycle();
        this.advance();
      }
    }
    if (HAS_WINDOWS && windows !== null && count > 0) windows.takeDueSteps(count, this.measurements.capturing);
    enterStage(ProfileStage.Idle);
  }

  prime(hertz: f32): i32 {
    if (this.state !== State.Fresh) return 0;
    const start = this.resampler.nextSample;
    this.synchroniser.reset(isFinite(hertz) ? hertz : this.config.nominalHertz, true);
    this.resampler.setHertz(this.synchroniser.hertz);
    this.grid.firstSample = start;
    this.state = State.LeadingIn;
    return this.resampler.restartBefore(start, LEAD_IN_HALF_CYCLES);
  }

  runOut(): i32 {
    if (this.grid.endSample !== i64.MAX_VALUE || (this.state !== State.Measuring && this.state !== State.LeadingIn))
      return 0;
    this.grid.endSample = this.nextSample;
    return 2 * this.resampler.capacity;
  }

  skip(frames: i32): void {
    if (frames <= 0) return;
    const resumption = this.nextSample + <i64>frames;
    this.stop();
    this.measurements.markGap();
    this.restart(resumption, this.synchroniser.hertz);
  }

  finish(): void {
    this.grid.endSample = this.nextSample;
    this.stop();
    this.measurements.finish();
  }

  setClock(sample: i64, millisOfDay: i32, driftPpb: i32): void {
    const clock = this.measurements.clock;
    if (this.state !== State.Measuring) clock.advanceTo(this.nextSample);
    clock.set(sample, millisOfDay, driftPpb);
  }

  /** Finishes the work that was put off, before the settings that it reads change. */
  catchUp(): void {
    const windows = this.measurements.windows;
    if (HAS_WINDOWS && windows !== null) windows.takeAllSteps();
    enterStage(ProfileStage.Idle);
  }

  reacquire(): void {
    if (this.state === State.Measuring) this.measurements.reacquire();
  }

  /** The number of the next frame of real input. */
  private get nextSample(): i64 {
    return this.grid.withinInput(this.resampler.nextSample);
  }

  private restart(sample: i64, hertz: f32): void {
    const estimator = this.estimator;
    if (estimator !== null) estimator.reset();
    this.grid.reset();
    this.grid.firstSample = sample;
    this.phasors.reset();
    this.synchroniser.reset(hertz, false);
    this.resampler.restart(sample);
    this.resampler.setHertz(this.synchroniser.hertz);
    this.intake.reset();
    this.clippedBefore = 0;
    this.waitedHalfCycles = 0;
    this.state = State.Fresh;
  }

  private stop(): void {
    if (this.state === State.Measuring) this.measurements.suspend();
    this.state = State.Stopped;
  }

  /** Treats the leading frames that lack a value as lost. Returns their number. */
  private skipMissing(frames: Floats, count: i32): i32 {
    const missing = this.intake.countMissing(frames, count);
    this.skip(missing);
    if (missing < count) this.state = State.Synchronising;
    return missing;
  }

  /** Returns how many frames it took: those before the first that lacks a value. */
  private take(frames: Floats, wanted: i32): i32 {
    const first = this.resampler.filled;
    enterStage(ProfileStage.Intake);
    const count = this.intake.append(frames, wanted);
    if (count === 0) return 0;
    const history = this.measurements.history;
    if (HAS_FAST_INPUT && history !== null)
      history.append(this.resampler.samples, first, count, this.resampler.nextSample - count);
    const estimator = this.estimator;
    if (estimator === null) return count;
    enterStage(ProfileStage.Frequency);
    const samples = this.resampler.samples;
    const a = this.grid.channels.firstLeading;
    const step = this.grid.channels.leadingCount === 3 ? 1 : 0;
    estimator.process(
      samples[a].from(first),
      samples[a + step].from(first),
      samples[a + 2 * step].from(first),
      count,
      this.estimates,
    );
    return count;
  }

  private advance(): void {
    const grid = this.grid;
    enterStage(ProfileStage.Resampling);
    this.resampler.produceHalfCycle();
    this.measurements.sumInput();
    enterStage(ProfileStage.Resampling);
    this.resampler.dropUsedFrames();
    enterStage(ProfileStage.Synchronisation);
    this.phasors.pushHalfCycle();
    if (this.state !== State.Measuring) this.waitedHalfCycles++;
    if (this.state !== State.LeadingIn && this.waitedHalfCycles >= MEASURED_HALF_CYCLES) {
      this.cycle.measure();
      this.synchroniser.push(this.cycle);
      this.resampler.setHertz(this.synchroniser.hertz);
    }
    const clipped = this.intake.clipped | this.clippedBefore;
    grid.currentFlags = clipped & Flag.CurrentClipped;
    grid.neutralFlags = clipped & NEUTRAL_FLAGS;
    grid.flags = (clipped & Flag.Clipped) | (this.synchroniser.outOfRange ? Flag.Unsynchronised : 0);
    this.clippedBefore = this.intake.clipped;
    this.intake.clipped = 0;

    if (this.state === State.Synchronising) this.measurements.pushStartUp(this.cycle);
    if (this.state === State.Measuring) this.measure();
    else if (grid.cycleComplete && this.ready) this.startMeasuring();
  }

  private get ready(): bool {
    if (this.waitedHalfCycles < LEAD_IN_HALF_CYCLES) return false;
    if (this.state === State.LeadingIn || this.waitedHalfCycles >= LONGEST_WAIT_HALF_CYCLES) return true;
    return this.synchroniser.lockedHalfCycles >= LOCKED_HALF_CYCLES;
  }

  private startMeasuring(): void {
    this.grid.firstSample = this.grid.sampleAt(0, POINTS_PER_HALF_CYCLE);
    this.state = State.Measuring;
    this.measurements.resume();
  }

  private measure(): void {
    const grid = this.grid;
    grid.liveHalfCycles = min(grid.liveHalfCycles + 1, 1 << 30);
    this.measurements.pushHalfCycle(this.cycle);
    if (this.config.halfCycleRecords && grid.validPoints > 0) this.sendHalfCycle();
    if (grid.cycleComplete && grid.sampleAt(0, POINTS_PER_HALF_CYCLE) >= grid.endSample) this.stop();
  }

  private sendHalfCycle(): void {
    const grid = this.grid;
    const record = this.record;
    const estimator = this.estimator;
    enterStage(ProfileStage.Events);
    beginRecord(record, HALF_CYCLE_RECORD, wordsOf<HalfCycleRecord>());
    record.sample = grid.reachedSample;
    for (let phase = 0; phase < 3; phase++) {
      const exists = phase < grid.channels.leadingCount;
      record.rms[phase] = exists
        ? this.measurements.rms.values[phase] * grid.unitOf(grid.channels.firstLeading)
        : ABSENT;
    }
    const realCycles = grid.liveHalfCycles >= MEASURED_HALF_CYCLES && grid.validPoints > POINTS_PER_HALF_CYCLE - 8;
    record.cycleHertz = realCycles && this.synchroniser.accepted ? this.cycle.hertz : ABSENT;
    record.hertz = estimator !== null && estimator.valid ? estimator.hertz : ABSENT;
    record.hertzPerSecond = estimator !== null && estimator.valid ? estimator.hertzPerSecond : ABSENT;
    record.flags = grid.flags;
    record.blindMask = this.measurements.blindMask;
    sendRecord(record);
    const hasBoth = grid.channels.voltages > 0 && grid.channels.currents > 0;
    if (hasBoth && this.config.added.currentHalfCycleRecords) this.measurements.currentRms.send(record.sample);
  }
}
