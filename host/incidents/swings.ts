// A swing is a slow rise and fall of all the voltages together, with no step in it: generators that oscillate against
// each other, or a regulator that hunts. Each crest and trough may be an event, but the swing is one incident.
import { mean } from "../dsp/statistics.js";

/** In pu: the voltage has turned when it has come back this far. It is the usual size of a rapid voltage change. */
const TURN_PU = 0.03;
/** Half the period of the slowest swings, those between the areas of a large grid, at 0.1 Hz. */
const LONGEST_LEG_SECONDS = 5;
/** After a large rise or fall it must come back by this share, so that switching during a swing is no turn. */
const TURN_SHARE = 0.25;
/** From one RMS value to the next, a step makes half of its change. A swing of up to 8 Hz makes less than this share. */
const STEEPEST_SHARE = 0.25;
/** Every phase makes this share of the mean change. A swinging neutral raises one phase as it lowers another. */
const TOGETHER_SHARE = 0.5;
/** A detector may notice a swing this long before the voltage has moved by `TURN_PU`. */
const LEAD_SECONDS = 0.5;
/** Occurrences are told within seconds, so few swings need to be remembered. */
const MOST_KEPT = 16;

/** It grows for as long as the swing lasts. */
export interface Swing {
  start: number;
  /** Of its last whole rise or fall. */
  end: number;
  /** Its crests and troughs. */
  turns: number;
  /** From one crest or trough to the next of its kind. Undefined before the third turn. */
  periodSeconds?: { least: number; most: number };
  /** In pu, on any phase. */
  lowest: number;
  highest: number;
}

interface Reading {
  seconds: number;
  /** In pu. */
  phases: number[];
  level: number;
}

/** A rise or a fall, as far as it has gone. */
interface Leg {
  from: Reading;
  to: Reading;
  /** Its largest change from one value to the next. */
  steepest: number;
  /** The size of the swing's leg before it. A step that is small beside that does not end the swing. */
  earlierSize: number;
}

function isGradual({ from, to, steepest, earlierSize }: Leg): boolean {
  const change = to.level - from.level;
  return (
    steepest < STEEPEST_SHARE * Math.max(Math.abs(change), earlierSize) &&
    to.phases.every((level, phase) => (level - from.phases[phase]) / change > TOGETHER_SHARE)
  );
}

/** Cuts the RMS voltage into legs, from one turn to the next, and joins those that are gradual. */
export class Swings {
  #swings: Swing[] = [];
  /** The one that the present leg would add to, and when it last turned. */
  #open: Swing | undefined;
  #turnSeconds: number[] = [];
  #leg: Leg | undefined;
  /** The largest such change since the leg last went further. */
  #steepestSince = 0;
  #lastLevel: number | undefined;
  /** When the last leg that was not gradual ended. */
  #stepSeconds = 0;

  /** Takes each half cycle's RMS voltages, in pu. */
  push(seconds: number, phases: number[]): void {
    if (phases.length === 0) return;
    const now = { seconds, phases, level: mean(phases) };
    const change = Math.abs(now.level - (this.#lastLevel ?? now.level));
    this.#lastLevel = now.level;
    if (this.#leg && seconds > (this.#open?.end ?? this.#leg.from.seconds) + LONGEST_LEG_SECONDS) this.finish();
    this.#leg ??= { from: now, to: now, steepest: 0, earlierSize: 0 };
    const { from, to, steepest } = this.#leg;
    this.#steepestSince = Math.max(this.#steepestSince, change);
    const size = Math.abs(to.level - from.level);
    if ((now.level - to.level) * (to.level - from.level) > 0) {
      this.#leg = { ...this.#leg, to: now, steepest: Math.max(steepest, this.#steepestSince) };
    } else if (Math.abs(now.level - to.level) >= Math.max(TURN_PU, TURN_SHARE * size)) {
      this.#turn();
      this.#leg = { from: to, to: now, steepest: this.#steepestSince, earlierSize: this.#open ? size : 0 };
      const start = Math.max(this.#stepSeconds, seconds - LEAD_SECONDS);
      this.#open ??= { start, end: start, turns: 0, lowest: now.level, highest: now.level };
    } else return;
    this.#steepestSince = 0;
  }

  /** Ends the present leg, and its swing. */
  finish(): void {
    this.#endLeg();
    this.#open = this.#leg = undefined;
    this.#steepestSince = 0;
  }

  /** The swing that was under way at that time, as far as is known. One rise or fall alone is none. */
  at(seconds: number): Swing | undefined {
    const [open, leg] = [this.#open, this.#leg];
    if (open?.turns && leg && isGradual(leg) && seconds >= open.start && seconds <= leg.to.seconds) return open;
    return this.#swings.findLast(({ start, end }) => seconds >= start && seconds <= end);
  }

  /** Adds the leg to the open swing, or ends that. */
  #endLeg(): void {
    const [swing, leg] = [this.#open, this.#leg];
    if (!swing || !leg) return;
    if (!isGradual(leg)) {
      this.#open = undefined;
      this.#stepSeconds = leg.to.seconds;
      return;
    }
    if (swing.turns === 1) this.#swings = [...this.#swings.slice(1 - MOST_KEPT), swing];
    swing.end = leg.to.seconds;
    swing.lowest = Math.min(swing.lowest, ...leg.from.phases, ...leg.to.phases);
    swing.highest = Math.max(swing.highest, ...leg.from.phases, ...leg.to.phases);
  }

  #turn(): void {
    this.#endLeg();
    const swing = this.#open;
    if (!swing) return;
    const [lastAlike, last] = this.#turnSeconds;
    this.#turnSeconds = [last, swing.end];
    if (++swing.turns < 3) return;
    const period = swing.end - lastAlike;
    const { least = period, most = period } = swing.periodSeconds ?? {};
    swing.periodSeconds = { least: Math.min(least, period), most: Math.max(most, period) };
  }
}
