// An incident that one monitor began to store and the next one sees the rest of stays one incident.
import { durationText } from "../text/wording.js";
import type { Cause, IncidentBody } from "./entries.js";
import { gravest } from "./seen.js";
import type { Store } from "./store.js";

/** An incident under way is written once a minute, so its stored end can lag by this much. */
const LOOK_BACK_MILLIS = 70_000;
/** An event starts a cycle or two after the change of waveform, and two monitors' clocks differ a little. */
const SLACK_MILLIS = 100;

/** Finds which of the incidents at the end of a meter's earlier data, if any, holds a moment. */
export function earlierIncidents(
  store: Store,
  meter: string,
  lastMillis: number,
): (millis: number) => IncidentBody | undefined {
  const span = { startMillis: lastMillis - LOOK_BACK_MILLIS, endMillis: lastMillis };
  const bodies = store.entries(meter, { types: ["incident"], span }).map(({ id, meter: _, ...body }) => body);
  return (millis) =>
    bodies.findLast(
      ({ startMillis, endMillis }) => millis >= startMillis - SLACK_MILLIS && millis <= endMillis + SLACK_MILLIS,
    );
}

/** The earlier monitor had the waveforms of the start, so its verdict stands. The later one knows the end. */
export function continued(earlier: IncidentBody, later: IncidentBody): IncidentBody {
  const endMillis = Math.max(earlier.endMillis, later.endMillis);
  const seconds = (endMillis - earlier.startMillis) / 1000;
  const hasEnded = earlier.openEnd && !later.openEnd;
  return {
    ...earlier,
    ...{ endMillis, seconds, openEnd: later.openEnd, repeats: earlier.repeats + later.repeats - 1 },
    ...{ minor: earlier.minor && later.minor, seen: gravest(earlier.seen, later.seen), carriedOver: true },
    summary: hasEnded
      ? `${earlier.summary} The next monitor saw it end after ${durationText(seconds)}.`
      : earlier.summary,
  };
}

/** For the events that join it. Its evidence begins with that of its cause and its direction. */
export function verdictsOf({ cause, direction, evidence }: IncidentBody): Cause {
  const [ofCause, ofDirection = ofCause] = evidence;
  return { direction: { verdict: direction, evidence: ofDirection }, event: { verdict: cause, evidence: ofCause } };
}
