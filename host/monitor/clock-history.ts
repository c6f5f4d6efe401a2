// Decides, at each step of the host's clock, which of a meter's stored values were timed wrongly.
import type { GapBody } from "../store/entries.js";
import type { StoreMark, WrongStretch } from "../store/retiming.js";
import type { StoreWriter } from "../store/store-writer.js";
import { durationText } from "../text/wording.js";

const DAY_MILLIS = 86_400_000;
/** A host sets its clock soon after it starts. A clock that has stood for longer is not overruled by a step. */
const SETTLING_MILLIS = DAY_MILLIS;
/** A host without a real-time clock is behind by the time that it was off. A larger step is more likely a fault. */
const LONGEST_OFF_MILLIS = 90 * DAY_MILLIS;
/** A clock that reads earlier than this was never set. */
export const EARLIEST_SET_MILLIS = Date.UTC(2025, 0);
/** A step undoes another if it leaves no more than this share of it. */
const UNDONE_SHARE = 0.01;

/** What was stored on one setting of the clock. A setting is the sum of the steps since the monitor's start. */
interface Epoch {
  mark: StoreMark;
  setting: number;
  /** The settings that it was re-timed from. */
  formerSettings: number[];
}

function steppedText(stepMillis: number): string {
  return `the host's clock stepped ${durationText(Math.abs(stepMillis) / 1000)} ${stepMillis > 0 ? "forward" : "back"}`;
}

/** The record of a step between two monitors. Nothing tells which of them had the right time. */
export function stepBetweenRuns(stepMillis: number, beforeMillis: number): Omit<GapBody, "type"> {
  const endMillis = beforeMillis + stepMillis;
  const message = `${steppedText(stepMillis)} while the monitor was not running, and earlier values keep their times`;
  return { kind: "clock-step", startMillis: Math.min(beforeMillis, endMillis), endMillis, message };
}

export class ClockHistory {
  readonly #epochs: Epoch[];
  #setting = 0;

  /** Make it before anything is stored. `lastMillis` is where the meter's latest run ended. */
  constructor(
    private readonly store: StoreWriter,
    readonly meter: string,
    private readonly startMillis: number,
    private readonly lastMillis = Number.NEGATIVE_INFINITY,
  ) {
    this.#epochs = [{ mark: store.mark(meter), setting: 0, formerSettings: [] }];
  }

  /** The clock read `beforeMillis`, and stepped. Re-times what the step shows to be wrong, and returns its record. */
  step(stepMillis: number, beforeMillis: number): { startMillis: number; endMillis: number; message: string } {
    const ageMillis = beforeMillis - this.#setting - this.startMillis;
    this.#setting += stepMillis;
    const first = this.#undoneFrom(stepMillis) ?? (this.#correctsStart(ageMillis) ? 0 : this.#epochs.length);
    const wrong = this.#epochs.splice(first);
    const stretches: WrongStretch[] = wrong.map(({ mark, setting }) => ({ mark, millis: this.#setting - setting }));
    if (wrong.length > 0) this.store.retime(this.meter, stretches);
    this.#epochs.push({
      mark: wrong[0]?.mark ?? this.store.mark(this.meter),
      setting: this.#setting,
      formerSettings: wrong.flatMap(({ setting, formerSettings }) => [setting, ...formerSettings]),
    });
    const endMillis = beforeMillis + stepMillis;
    const since = first === 0 ? "the monitor's start" : "an earlier step";
    const outcome = wrong.length > 0 ? `the values since ${since} were re-timed` : "earlier values keep their times";
    return {
      startMillis: wrong.length > 0 ? endMillis : Math.min(beforeMillis, endMillis),
      endMillis,
      message: `${steppedText(stepMillis)}, and ${outcome}`,
    };
  }

  /** If the clock is back on an earlier setting: the first epoch that is off it. */
  #undoneFrom(stepMillis: number): number | undefined {
    const isBack = (setting: number): boolean =>
      Math.abs(setting - this.#setting) <= UNDONE_SHARE * Math.abs(stepMillis);
    for (const [index, { setting, formerSettings }] of this.#epochs.entries()) {
      if (isBack(setting)) return index + 1;
      if (formerSettings.some(isBack)) return index;
    }
    return undefined;
  }

  /** Whether the clock is likelier to have been wrong at the monitor's start than to be wrong now. */
  #correctsStart(ageMillis: number): boolean {
    const earliestMillis = Math.max(this.lastMillis, EARLIEST_SET_MILLIS);
    if (this.startMillis + this.#setting < earliestMillis) return false;
    if (this.startMillis + this.#epochs[0].setting < earliestMillis) return true;
    return ageMillis < SETTLING_MILLIS && this.#setting - this.#epochs[0].setting < LONGEST_OFF_MILLIS;
  }
}
