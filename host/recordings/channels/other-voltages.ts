// Reads the whole recording for dips and swells that only the voltages which are not measured show.
import { setImmediate } from "node:timers/promises";
import { InputError } from "../../core/input-error.js";
import { listed, rounded } from "../../text/wording.js";
import { meterBlocks, meterRate, type Source, withoutSkew } from "../timing/even-blocks.js";
import type { Choice } from "./choose.js";
import type { Inspector } from "./inspector.js";
import { channelsOf, type Member } from "./phase-sets.js";

/**
 * The smaller of a cycle's RMS and its reference, over the larger. Other voltages must change by more than the measured
 * ones, so that one event near the threshold is not said to be theirs alone.
 */
const CHANGED_BELOW = { measured: 0.9, other: 0.88 };
/** That of the sliding reference of IEC 61000-4-30, which a slow drift does not leave behind. */
const REFERENCE_SECONDS = 60;
/** Changes this close together are of one event. */
const SAME_EVENT_SECONDS = 1;
/** Of a channel's usual level; or of the measured voltages', if it was dead when the channels were chosen. */
const DEAD_SHARE = 0.05;

interface Change {
  seconds: number;
  /** The lowest ratio of RMS and reference. */
  ratio: number;
}

/** The RMS of each channel's last cycle, every half cycle. It is NaN if a value is missing. */
class CycleLevels {
  readonly levels: Float64Array;
  /** Frames so far, gaps included. */
  frame = 0;
  readonly #halfFrames: number;
  readonly #sums: Float64Array;
  readonly #sumsBefore: Float64Array;
  #framesLeft = 0;

  constructor(width: number, periodFrames: number) {
    [this.levels, this.#sums, this.#sumsBefore] = [0, 1, 2].map(() => new Float64Array(width));
    this.#halfFrames = periodFrames / 2;
    this.skip(0);
  }

  skip(frameCount: number): void {
    this.frame += frameCount;
    this.#framesLeft = this.#halfFrames;
    this.#sums.fill(0);
    this.#sumsBefore.fill(Number.NaN);
  }

  /** A frame in which a half cycle ends counts in part for it, and in part for the next. */
  push(frames: Float32Array, onHalfCycle: () => void): void {
    const sums = this.#sums;
    const width = sums.length;
    for (let at = 0; at < frames.length; at += width) {
      for (let lane = 0; lane < width; lane++) sums[lane] += frames[at + lane] * frames[at + lane];
      this.frame++;
      if (--this.#framesLeft > 0) continue;
      for (let lane = 0; lane < width; lane++) {
        const carried = -this.#framesLeft * frames[at + lane] ** 2;
        const sum = sums[lane] - carried;
        this.levels[lane] = Math.sqrt((sum + this.#sumsBefore[lane]) / (2 * this.#halfFrames));
        this.#sumsBefore[lane] = sum;
        sums[lane] = carried;
      }
      this.#framesLeft += this.#halfFrames;
      onHalfCycle();
    }
  }
}

/** Follows one set of voltages, whose levels start at `firstLane`. A level below its `floors` is noise. */
class WatchedSet {
  /** Of the events that the measured voltages do not share. */
  deepest: Change | undefined;
  #event: (Change & { lastSeconds: number; isShared: boolean }) | undefined;
  readonly #references: number[];

  constructor(
    readonly members: Member[],
    private readonly firstLane: number,
    private readonly floors: number[],
  ) {
    this.#references = floors.map(() => Number.NaN);
  }

  /** The lowest ratio of a level and its reference, which then moves by `step` of the way to the level. */
  follow(levels: Float64Array, step: number): number {
    let ratio = 1;
    for (let phase = 0; phase < this.floors.length; phase++) {
      const level = levels[this.firstLane + phase];
      if (Number.isNaN(level)) continue;
      const reference = Number.isNaN(this.#references[phase]) ? level : this.#references[phase];
      const larger = Math.max(level, reference);
      if (larger > this.floors[phase]) ratio = Math.min(ratio, Math.min(level, reference) / larger);
      this.#references[phase] = reference + step * (level - reference);
    }
    return ratio;
  }

  /** `measuredSeconds` is when the measured voltages were last away from their references. */
  judge(ratio: number, seconds: number, measuredSeconds: number): void {
    if (this.#event && seconds > this.#event.lastSeconds + SAME_EVENT_SECONDS) this.endEvent();
    if (ratio < CHANGED_BELOW.other) {
      this.#event ??= { seconds, ratio, lastSeconds: seconds, isShared: false };
      this.#event.ratio = Math.min(this.#event.ratio, ratio);
      this.#event.lastSeconds = seconds;
    }
    if (this.#event && Math.abs(measuredSeconds - this.#event.seconds) <= SAME_EVENT_SECONDS)
      this.#event.isShared = true;
  }

  endEvent(): void {
    const event = this.#event;
    if (event && !event.isShared && event.ratio < (this.deepest?.ratio ?? 1)) this.deepest = event;
    this.#event = undefined;
  }
}

/** The measured set first. One that is dead throughout a short recording needs no watching. */
function watchedSets({ voltages, otherVoltages, survey }: Choice, inspector: Inspector): WatchedSet[] {
  const { live, isWhole } = inspector.waveforms;
  const others = otherVoltages.filter((set) => !isWhole || channelsOf(set).some((channel) => live.has(channel)));
  const floorOf = ({ channel }: Member): number =>
    DEAD_SHARE * (live.get(channel)?.rms ?? (isWhole ? Number.POSITIVE_INFINITY : survey.rms));
  let lanes = 0;
  return [voltages, ...others.map(({ members }) => members)].map((members) => {
    lanes += members.length;
    return new WatchedSet(members, lanes - members.length, members.map(floorOf));
  });
}

/** A file with one set of voltages is not read for this. */
export async function otherVoltageWarnings(source: Source, choice: Choice, inspector: Inspector): Promise<string[]> {
  const hertz = choice.survey.tone?.hertz;
  if (choice.voltages.length === 0 || choice.otherVoltages.length === 0 || hertz === undefined) return [];
  const [measured, ...others] = watchedSets(choice, inspector);
  if (others.length === 0) return [];
  const picks = inspector.picks([measured, ...others].flatMap(({ members }) => members));
  const rate = meterRate(source.timeline);
  const cycles = new CycleLevels(picks.length, rate / hertz);
  const step = 1 / (2 * hertz * REFERENCE_SECONDS);
  let measuredSeconds = Number.NEGATIVE_INFINITY;
  const onHalfCycle = (): void => {
    // The middle of the cycle.
    const seconds = cycles.frame / rate - 1 / (2 * hertz);
    if (measured.follow(cycles.levels, step) < CHANGED_BELOW.measured) measuredSeconds = seconds;
    for (const set of others) set.judge(set.follow(cycles.levels, step), seconds, measuredSeconds);
  };
  const warnings: string[] = [];
  try {
    for (const block of meterBlocks(withoutSkew(source), picks, { spareLanes: picks.length })) {
      if ("frames" in block) cycles.push(block.frames, onHalfCycle);
      else cycles.skip(block.missingFrames);
      await setImmediate();
    }
  } catch (error) {
    // A bad cell is refused if its channel is measured, and must not stop the others from being so.
    if (!(error instanceof InputError)) throw error;
    warnings.push(
      `Other voltages are searched for dips only up to ${rounded(cycles.frame / rate)} s: ${error.message}.`,
    );
  }
  const changes = others.flatMap((set) => {
    set.endEvent();
    if (!set.deepest) return [];
    const { ratio, seconds } = set.deepest;
    const names = inspector.names(set.members).join(", ");
    return [`${names} (by ${rounded(100 * (1 - ratio), 2)} % at ${Number(seconds.toFixed(2))} s)`];
  });
  if (changes.length > 0) {
    warnings.push(
      `Other voltages change while the measured ones are steady: ${listed(changes, "; ")}. --voltages can take those.`,
    );
  }
  return warnings;
}
