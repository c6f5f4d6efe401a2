// Shares a waiting window's steps among the calls of its cycle, so that the dearest call is as cheap as it can be.
//
// Loads are counted in steps, each about 14,000 instructions on a Cortex-M7. They are estimates from the profiler: a
// wrong one makes the calls uneven, and changes no result.
import { Grid } from "../grid/grid";
import { larger, smaller } from "../math/elementary";

/** The rest of the meter's load, for each channel: of a cycle's first half, and of its second. */
const FIRST_HALF_STEPS: f32 = 1.03;
const SECOND_HALF_STEPS: f32 = 1.32;
/** The same for a window's release, with the 150/180 cycles that it may close; and with ten minutes and two hours. */
const RELEASE_STEPS: f32 = 0.77;
const CLOSING_RELEASE_STEPS: f32 = 2.4;
/** What a capture adds to a cycle's second half: as it goes on, and as it opens. */
const CAPTURE_STEPS: f32 = 7;
const OPENING_CAPTURE_STEPS: f32 = 14;
/** Up to this load, 24 steps in 64 frames, the other calls spare the last one: a capture may open in it. */
const EASY_STEPS_PER_FRAME: f32 = 0.375;

export class Pacer {
  private readonly grid: Grid;
  private releaseSteps: f32 = 0;
  /** The load of this call so far. */
  private spentSteps: f32 = 0;
  /** What calls too short for a whole step have saved up. */
  private savedSteps: f32 = 0;

  constructor(grid: Grid) {
    this.grid = grid;
  }

  /** A window has ended, and starts to wait. */
  expectRelease(closesTenMinutes: bool): void {
    this.releaseSteps = this.forAllChannels(closesTenMinutes ? CLOSING_RELEASE_STEPS : RELEASE_STEPS);
  }

  countRelease(): void {
    this.spentSteps += this.releaseSteps;
  }

  /** The grid is about to add a half cycle, and this call has taken `steps` to make way for it. */
  countHalfCycle(steps: i32): void {
    this.spentSteps += <f32>steps + this.forAllChannels(this.grid.cycleComplete ? FIRST_HALF_STEPS : SECOND_HALF_STEPS);
  }

  /** A call ends with no steps left to take. */
  skipCall(): void {
    this.spentSteps = 0;
  }

  /**
   * A call of `frames` frames ends, `framesLeft` before the cycle does. Returns how many of `stepsLeft` it should take,
   * if the next calls are as long.
   */
  endCall(stepsLeft: i32, frames: i32, framesLeft: i32, capturing: bool): i32 {
    const inFirstHalf = this.grid.cycleComplete;
    const mayHaveOpened = capturing && inFirstHalf && this.spentSteps > 0;
    const spent = this.spentSteps + (mayHaveOpened ? OPENING_CAPTURE_STEPS : 0);
    this.spentSteps = 0;

    // The last call completes the cycle and releases the window. `calls` and `load` are this one and those between.
    const calls = <f32>((framesLeft + frames - 1) / frames);
    const load = spent + <f32>stepsLeft + (inFirstHalf ? this.forAllChannels(FIRST_HALF_STEPS) : 0);
    const lastLoad = this.forAllChannels(SECOND_HALF_STEPS) + this.releaseSteps + (capturing ? CAPTURE_STEPS : 0);
    const evenLevel = (load + lastLoad) / (calls + 1);
    const sparingLevel = smaller(load / calls, EASY_STEPS_PER_FRAME * <f32>frames);

    this.savedSteps += larger(0, larger(evenLevel, sparingLevel) - spent);
    if (this.savedSteps < 1) return 0;
    const steps = <i32>(this.savedSteps + 0.5);
    this.savedSteps = 0;
    return min(steps, stepsLeft);
  }

  private forAllChannels(steps: f32): f32 {
    return steps * <f32>this.grid.channels.groups;
  }
}
