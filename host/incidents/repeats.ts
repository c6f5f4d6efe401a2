// Whether one occurrence is a repeat of another.
import { totalEnergy } from "./disturbances/disturbance.js";
import type { Occurrence } from "./occurrence.js";
import { leadingDisturbance, leadingEvent } from "./summary.js";
import type { Swing } from "./swings.js";

/** A repeat comes within this long of the last. */
export const REPEAT_GAP_SECONDS = 60;
/** A longer occurrence is told before it is over, and stays an incident of its own. */
const LONGEST_REPEAT_SECONDS = 1;
/** After an earth fault the neutral swings for this long, and seems to move against each phase in turn. */
const NEUTRAL_SETTLING_SECONDS = 1;
/** The largest ratios between like occurrences. A transient's size depends on the point on the wave. */
const LIKE = { eventDepth: 1.25, transientSize: 2.5, hertz: 1.25, seconds: 2, amps: 1.5 };
/** Lengths are known to about a cycle. */
const LENGTH_SLACK_SECONDS = 0.04;

function areNear(first: number, second: number, ratio: number): boolean {
  return first <= ratio * second && second <= ratio * first;
}

/** An arc that protection has not tripped for, and that may strike again with any size. */
export function canRestrike({ finding }: Occurrence): boolean {
  const isUntripped = finding.marks.every(({ kind }) => kind !== "dead" && kind !== "pole-open");
  return (finding.isEarthFault === true || finding.fault?.course === "self-clearing") && isUntripped;
}

/** Whether it is the swing's own doing, and no fault or transient that merely came during it. */
export function isPartOf(swing: Swing, occurrence: Occurrence): boolean {
  const { cause, headline } = occurrence.finding;
  // These are named from a change of level. That is the swing's, once the voltage has turned again and again.
  if (["motor-start", "load-change", "capacitor-switching"].includes(cause)) return swing.periodSeconds !== undefined;
  if (headline) return false;
  const kind = leadingDisturbance(occurrence)?.kind ?? "other";
  return occurrence.hasRmsEvent || kind === "rms-variation" || kind === "other";
}

function looksAlike(first: Occurrence, later: Occurrence): boolean {
  const [event, laterEvent] = [first, later].map(leadingEvent);
  const lengthOf = (each: Occurrence): number =>
    (leadingEvent(each)?.seconds ?? each.lastSeconds - each.start) + LENGTH_SLACK_SECONDS;
  if (!areNear(lengthOf(first), lengthOf(later), LIKE.seconds)) return false;
  if (event || laterEvent) {
    if (!event || !laterEvent || event.kind !== laterEvent.kind || `${event.phases}` !== `${laterEvent.phases}`)
      return false;
    return areNear(Math.abs(event.percent - 100), Math.abs(laterEvent.percent - 100), LIKE.eventDepth);
  }
  const [one, other] = [first, later].map(leadingDisturbance);
  if (!one || !other) return one === other && areNear(first.stepAmps, later.stepAmps, LIKE.amps);
  const sharesPhase = later.disturbances.some(({ phase }) => phase === one.phase);
  if (!sharesPhase || one.grade !== other.grade) return false;
  // A blunt change of shape is named now as one kind and now as another, but its energy stays.
  const isSameKind = one.kind === other.kind || (one.hertz === null && other.hertz === null);
  const [energy, laterEnergy] = [one, other].map(totalEnergy);
  return (
    isSameKind &&
    areNear(one.hertz ?? 1, other.hertz ?? 1, LIKE.hertz) &&
    areNear(energy, laterEnergy, LIKE.transientSize ** 2)
  );
}

/** `isOver` says that nothing more can join the later one, and `gapSeconds` how long it came after the last repeat. */
export function isRepeat(first: Occurrence, later: Occurrence, isOver: boolean, gapSeconds: number): boolean {
  if (gapSeconds > REPEAT_GAP_SECONDS) return false;
  const [one, other] = [first.finding, later.finding];
  const agree = (a: string, b: string): boolean => a === b || a === "unknown" || b === "unknown";
  if (one.isSteady || other.isSteady) return one.isSteady === other.isSteady;
  if (canRestrike(first) && canRestrike(later)) {
    return one.fault?.type === other.fault?.type || gapSeconds < NEUTRAL_SETTLING_SECONDS;
  }
  if (!isOver || later.lastSeconds - later.start > LONGEST_REPEAT_SECONDS) return false;
  if (one.isRestless && other.isRestless && !first.hasRmsEvent && !later.hasRmsEvent) return true;
  if (one.fault?.type !== other.fault?.type || !agree(one.cause, other.cause)) return false;
  const stagesOf = ({ marks }: typeof one): string =>
    marks
      .slice(1)
      .map(({ kind }) => kind)
      .join();
  return (
    agree(one.direction.verdict, other.direction.verdict) &&
    stagesOf(one) === stagesOf(other) &&
    looksAlike(first, later)
  );
}
