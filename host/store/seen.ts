// What the meter saw of an incident, which names one whose cause is not known.
import { EVENT_GRAVITY } from "../incidents/summary.js";
import type { IncidentBody } from "./entries.js";

export type Seen = IncidentBody["seen"];

/** Any event is graver than a disturbance. Of equals it takes the first. */
export function gravest(...kinds: Seen[]): Seen {
  const ofEvents: Record<string, number | undefined> = EVENT_GRAVITY;
  const gravityOf = (kind: string): number => ofEvents[kind] ?? -1;
  return kinds.filter((kind) => kind !== undefined).sort((a, b) => gravityOf(b) - gravityOf(a))[0];
}
