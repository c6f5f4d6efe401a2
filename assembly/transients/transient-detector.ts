import { greaterSize, Lane, magnitude, minus, splat } from "intrinsics/lanes";
import { CurrentRms } from "../events/current-rms";
import { FastDetector } from "../fast-input/fast-detector";
import { Grid } from "../grid/grid";
import { larger } from "../math/elementary";
import { Objects, Trace } from "../memory/arrays";
import { HAS_FAST_INPUT } from "../meter/features";
import { Stage } from "../meter/stage";
import { NEUTRAL_VOLTAGE } from "../records/neutral";
import { ProfileStage } from "../records/profile";
import { allocateRecord, beginRecord, Flag, POINTS_PER_CYCLE, sendRecord, wordsOf } from "../records/record";
import {
  BANDS,
  CYCLE_ENERGY_RECORD,
  CycleEnergyRecord,
  RAISED_THRESHOLD_RECORD,
  RaisedThresholdRecord,
} from "../records/transients";
import { CaptureWriter } from "./capture-writer";
import { CurrentDetector } from "./current-detector";
import { CycleDifference } from "./cycle-difference";
import { NeutralDetector } from "./neutral-detector";
import { PhaseDetector } from "./phase-detector";

const EVENT_FLAGS: i32 = Flag.Dip | Flag.Swell | Flag.Interruption;
/** A threshold that noise has raised by less than this factor hides next to nothing more. */
const NOTABLE_RAISE: f32 = 1.2;

function changeAt(cycle: Trace, before: Trace, point: i32): Lane {
  return magnitude(minus(cycle.lane(point), before.lane(point)));
}

function largestChange(cycle: Trace, before: Trace, result: Trace): void {
  let largest = splat(0);
  for (let i = 0; i < POINTS_PER_CYCLE; i += 4) {
    const x = cycle.from(i);
    const y = before.from(i);
    const early = greaterSize(changeAt(x, y, 0), changeAt(x, y, 1));
    largest = greaterSize(largest, greaterSize(early, greaterSize(changeAt(x, y, 2), changeAt(x, y, 3))));
  }
  result.setLane(0, largest);
}

/**
 * Runs a detector on every voltage and one on the currents. Captures all channels around whatever any of them finds,
 * and around the start and the end of every dip, swell and interruption.
 */
export class TransientDetector extends Stage {
  /** Watches above the grid's band, and shares the captures. Null unless the input is faster than the grid. */
  fast: FastDetector | null = null;

  private readonly grid: Grid;
  private readonly phases: Objects<PhaseDetector> = Objects.allocate<PhaseDetector>(3);
  private readonly currents: CurrentDetector;
  private readonly neutral: NeutralDetector | null;
  private readonly changes: Objects<Trace>;
  private readonly difference: CycleDifference;
  private readonly writer: CaptureWriter;
  private readonly energyRecord: CycleEnergyRecord = allocateRecord<CycleEnergyRecord>(BANDS);
  private readonly raisedRecord: RaisedThresholdRecord = allocateRecord<RaisedThresholdRecord>();
  private captureId: i32 = 0;
  /** 1 while the cycles of a capture are being sent; the setting is read as it opens. */
  private sending: i32 = 0;
  /** The cycles in the open capture, 0 if there is none, and how many of the last were clean. */
  private capturedCycles: i32 = 0;
  private cleanCycles: i32 = 0;
  private cyclesSinceSnapshot: i32 = 0;
  /** The `EVENT_FLAGS` of the last half cycle, and those that have changed in this cycle. */
  private eventFlags: i32 = 0;
  private eventEdges: i32 = 0;

  constructor(grid: Grid, currentRms: CurrentRms) {
    super(ProfileStage.Transients);
    const difference = new CycleDifference();
    this.grid = grid;
    this.difference = difference;
    this.currents = new CurrentDetector(grid, currentRms);
    this.neutral = grid.channels.voltages > 0 && grid.channels.has(NEUTRAL_VOLTAGE) ? new NeutralDetector(grid) : null;
    this.changes = grid.channels.allocateVoltageTraces(1);
    this.writer = new CaptureWriter(grid);
    const frozen = grid.channels.allocateVoltageTraces(POINTS_PER_CYCLE);
    for (let phase = 0; phase < grid.channels.voltages; phase++) {
      this.phases[phase] = new PhaseDetector(grid, phase, difference, frozen[phase]);
    }
  }

  reset(): void {
    for (let phase = 0; phase < this.voltages; phase++) this.phases[phase].reset();
    this.currents.reset();
    const fast = this.fast;
    if (HAS_FAST_INPUT && fast !== null) fast.reset();
    this.eventFlags = 0;
    this.eventEdges = 0;
  }

  pushHalfCycle(): void {
    const grid = this.grid;
    if (grid.config.added.eventCaptures) this.eventEdges |= (grid.flags & EVENT_FLAGS) ^ this.eventFlags;
    this.eventFlags = grid.flags & EVENT_FLAGS;
    if (!grid.cycleComplete) return;
    this.currents.pushCycle();
    const neutral = this.neutral;
    const neutralChanged = neutral !== null && neutral.pushCycle();
    const changed = this.eventEdges !== 0 || this.currents.changedCycles > 0 || neutralChanged;
    const fast = this.fast;
    let fastMask = 0;
    if (HAS_FAST_INPUT && fast !== null) fastMask = fast.pushCycle();
    let disturbed = fastMask !== 0;
    this.eventEdges = 0;
    for (let phase = 0; phase < this.voltages; phase++) {
      if (grid.channels.startsGroup(phase))
        largestChange(grid.cycle(phase, 0), grid.cycle(phase, 1), this.changes[phase]);
      this.phases[phase].pushCycle(this.changes[phase][0], (fastMask & (1 << phase)) !== 0);
      disturbed = disturbed || this.phases[phase].disturbed;
    }
    if (this.capturedCycles === 0 && (disturbed || changed)) this.openCapture();
    if (neutral !== null && neutralChanged) neutral.send(this.captureId);
    if (disturbed || changed || this.capturedCycles > 0) this.capture(disturbed, changed);
    if (this.currents.changedCycles >= grid.config.maximumCycles) this.currents.cutOff();
    if (HAS_FAST_INPUT && fast !== null) fast.cutOff(grid.config.maximumCycles);
    if (this.voltages === 0) return;

    this.reportRaisedThreshold();
    const snapshot = grid.config.snapshotCycles > 0 && ++this.cyclesSinceSnapshot >= grid.config.snapshotCycles;
    if (snapshot || grid.config.cycleEnergyRecords) this.sendEnergies();
    if (snapshot) this.sendSnapshot();
    for (let phase = 0; phase < this.voltages; phase++) {
      if (this.phases[phase].overdue) this.phases[phase].cutOff();
    }
  }

  finish(): void {
    this.reacquire();
    this.currents.cutOff();
    if (this.capturedCycles > 0) this.closeCapture();
  }

  reacquire(): void {
    for (let phase = 0; phase < this.voltages; phase++) this.phases[phase].cutOff();
    const fast = this.fast;
    if (HAS_FAST_INPUT && fast !== null) fast.cutOff(0);
  }

  /** The voltages that have no reference, as a mask. */
  get blindMask(): i32 {
    let mask = 0;
    for (let phase = 0; phase < this.voltages; phase++) mask |= (<i32>this.phases[phase].acquiring) << phase;
    return mask;
  }

  get capturing(): bool {
    return this.capturedCycles > 0;
  }

  private get voltages(): i32 {
    return this.grid.channels.voltages;
  }

  private reportRaisedThreshold(): void {
    let percent: f32 = 0;
    for (let phase = 0; phase < this.voltages; phase++) percent = larger(percent, 100 * this.phases[phase].threshold);
    if (percent < NOTABLE_RAISE * this.grid.config.differencePercent) return;
    const record = this.raisedRecord;
    beginRecord(record, RAISED_THRESHOLD_RECORD, wordsOf<RaisedThresholdRecord>());
    record.sample = this.grid.reachedSample;
    record.percent = percent;
    sendRecord(record);
  }

  /** `disturbed` is the voltage detectors' verdict; `changed` tells of a current change or an event's edge. */
  private capture(disturbed: bool, changed: bool): void {
    const config = this.grid.config;
    const fast = this.fast;
    this.currents.record.captureId = this.captureId;
    for (let phase = 0; phase < this.voltages; phase++) {
      const detector = this.phases[phase];
      let startedFast = false;
      if (HAS_FAST_INPUT && fast !== null) startedFast = fast.claim(phase, this.captureId);
      if (!detector.started && !startedFast) continue;
      detector.record.captureId = this.captureId;
      if (this.sending) this.writer.sendReference(this.captureId, this.capturedCycles, phase, detector.reference);
    }
    if (this.sending) this.sendCycle(this.capturedCycles, 0);
    this.capturedCycles++;
    // A voltage without a reference is still changing, as in a ring-down or an arc.
    const unsettled = changed || (config.added.eventCaptures !== 0 && this.blindMask !== 0);
    // Those signs all look back one cycle, so the last cycle that shows one is the first clean one.
    this.cleanCycles = disturbed ? 0 : unsettled ? 1 : this.cleanCycles + 1;

    // Disturbances that keep coming share a capture until it is twice as long as one of them may be. It then ends
    // with the next clean cycle, or by force one maximum duration later.
    const fullCycles = config.cyclesBefore + 2 * config.maximumCycles + config.cyclesAfter;
    const complete = (!unsettled && this.cleanCycles >= config.cyclesAfter) || this.capturedCycles >= fullCycles;
    if (complete && !disturbed && !changed) this.closeCapture();
    else if (this.capturedCycles > fullCycles + config.maximumCycles) this.finish();
  }

  private openCapture(): void {
    this.captureId = this.captureId < i32.MAX_VALUE ? this.captureId + 1 : 1;
    this.sending = this.grid.config.captures;
    this.capturedCycles = min(this.grid.config.cyclesBefore, this.grid.liveHalfCycles / 2 - 1);
    for (let index = 0; index < this.capturedCycles && this.sending; index++) {
      this.sendCycle(index, this.capturedCycles - index);
    }
  }

  private sendCycle(cycleIndex: i32, cyclesBack: i32): void {
    const fast = this.fast;
    this.writer.sendWaveforms(this.captureId, cycleIndex, cyclesBack);
    if (HAS_FAST_INPUT && fast !== null) fast.writer.sendCycle(this.captureId, cycleIndex, cyclesBack);
  }

  private closeCapture(): void {
    if (this.sending) this.writer.sendEnd(this.captureId, this.capturedCycles);
    this.capturedCycles = 0;
  }

  private sendEnergies(): void {
    const grid = this.grid;
    const record = this.energyRecord;
    for (let phase = 0; phase < this.voltages; phase++) {
      const detector = this.phases[phase];
      this.difference.take(grid.cycle(phase, 0), detector.reference, 0, POINTS_PER_CYCLE, grid.validCyclePoints);
      this.difference.measureEnergies();
      beginRecord(record, CYCLE_ENERGY_RECORD, wordsOf<CycleEnergyRecord>() + BANDS);
      record.startSample = grid.sampleInCycle(0, 0);
      record.channel = phase;
      record.disturbed = <i32>!detector.tracking;
      record.energies.copyFrom(this.difference.energies, BANDS);
      sendRecord(record);
    }
  }

  private sendSnapshot(): void {
    this.cyclesSinceSnapshot = 0;
    for (let phase = 0; phase < this.voltages; phase++)
      this.writer.sendReference(0, 0, phase, this.phases[phase].reference);
    this.writer.sendWaveforms(0, 0, 0);
    this.writer.sendEnd(0, 1);
  }
}
