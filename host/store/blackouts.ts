// Completes the events that were under way when a meter fell silent, and presumes the interruption that silenced it.
import { UNJUDGED } from "../incidents/disturbances/disturbance-log.js";
import { bounded, type Presumption, presumptionSentence } from "../incidents/presumption.js";
import type { EventBody, IncidentBody, MeterDescription, SettingsBody, StoredRun } from "./entries.js";
import type { StoreWriter } from "./store-writer.js";

/** A board may die before the RMS values reach the interruption's threshold: in a young, deep dip of every voltage. */
const COLLAPSE = { belowPercent: 40, withinSeconds: 0.5 };
/** An incident starts at the change of waveform, a little before its event, and is stored with a lagging end. */
const INCIDENT_REACH_MILLIS = 1000;

/** A time without records. */
export interface Silence {
  /** The events that have had no end since. */
  unfinished: EventBody[];
  startMillis: number;
  /** By then the supply was back. */
  backByMillis: number;
  lostPower: boolean;
  /** It began under an earlier monitor. */
  carriedOver?: true;
}

/** Whether the board has been without power since the store last heard of it, at `lastMillis`. */
export function hasLostPower(run: StoredRun, nowMillis: number, before: SettingsBody, lastMillis: number): boolean {
  if (run.boot?.cause !== "power" || run.id === before.run?.id) return false;
  if (run.boot.atMillis > lastMillis) return true;
  // The host's clock may have stood still, but a board that has run for less time than it had has started again.
  const earlierBoot = before.run?.boot?.atMillis ?? before.startMillis;
  return nowMillis - run.boot.atMillis < lastMillis - earlierBoot;
}

/** The same event or incident, now known to have been over by `backByMillis`. */
export function rebounded<Body extends EventBody | IncidentBody>(body: Body, backByMillis: number): Body {
  const before = body.presumed as Presumption;
  const presumed = bounded(before, body.endMillis - 1000 * before.mostSeconds, backByMillis);
  const endMillis = body.endMillis + 1000 * (presumed.mostSeconds - before.mostSeconds);
  const wording = body.type === "incident" && {
    summary: body.summary.replace(presumptionSentence(before), presumptionSentence(presumed)),
  };
  return { ...body, presumed, endMillis, seconds: (endMillis - body.startMillis) / 1000, ...wording };
}

function isCollapse({ kind, interrupted, phases, percent, seconds }: EventBody, meter: MeterDescription): boolean {
  const isTotal = phases.length === meter.voltages.length && percent < COLLAPSE.belowPercent;
  return kind === "dip" && !interrupted && isTotal && seconds <= COLLAPSE.withinSeconds;
}

function unmeasuredInterruption({ voltages, config }: MeterDescription, startMillis: number): EventBody {
  return {
    type: "event",
    kind: "interruption",
    ...{ startMillis, endMillis: startMillis, seconds: 0, phases: voltages },
    ...{ volts: 0, percent: 0, referenceVolts: config.nominalVolts },
    ...{ openStart: false, openEnd: true, interrupted: false },
    ...{ phaseJumpDegrees: null, secondsBelow: null, maximumChangePercent: null, steadyChangePercent: null },
    ...{ category: null, en50160Cell: null, itic: null, semiF47: null },
    cause: { direction: UNJUDGED.direction, event: UNJUDGED.cause },
    key: `presumed-${Math.round(startMillis)}`,
  };
}

function presumedInterruption(meter: MeterDescription, silence: Silence): EventBody | undefined {
  const open = silence.unfinished.filter(({ openEnd }) => openEnd);
  const measured = open.find(({ kind }) => kind === "interruption");
  const collapse = open.find((event) => isCollapse(event, meter));
  if (!measured && !collapse && !silence.lostPower) return undefined;
  const event = measured ?? unmeasuredInterruption(meter, collapse?.endMillis ?? silence.startMillis);
  const reason = measured || collapse ? "collapse" : "power-loss";
  const presumed = bounded({ reason, leastSeconds: event.seconds }, event.startMillis, silence.backByMillis);
  const seconds = presumed.mostSeconds;
  return { ...event, seconds, endMillis: event.startMillis + 1000 * seconds, category: null, presumed };
}

/** The incident that was going on as the data ended, or else a new one, told to the end of the interruption. */
function presumedIncident(store: StoreWriter, meter: string, event: EventBody, firstMillis: number): IncidentBody {
  const presumed = event.presumed as Presumption;
  const span = { startMillis: firstMillis - INCIDENT_REACH_MILLIS, endMillis: event.startMillis };
  const stored = store.entries(meter, { types: ["incident"], span }).findLast((each) => each.openEnd && !each.presumed);
  const { id, meter: _, ...earlier } = stored ?? {};
  const startMillis = stored?.startMillis ?? firstMillis;
  return {
    ...{ type: "incident", kind: "unknown", key: `presumed-${Math.round(startMillis)}`, repeats: 1 },
    ...{ cause: "unknown", direction: "unknown", stages: [], fault: null, statusChanges: [], openStart: false },
    ...earlier,
    ...{ startMillis, endMillis: event.endMillis, seconds: (event.endMillis - startMillis) / 1000 },
    summary: [stored?.summary ?? [], presumptionSentence(presumed)].flat().join(" "),
    evidence: [
      ...(stored?.evidence ?? []),
      presumed.reason === "collapse"
        ? "every voltage was down in the last values before the gap"
        : "the board gave a loss of power as the cause of its start, as it also does after being unplugged",
    ],
    ...{ seen: "interruption", phases: event.phases, openEnd: true, minor: false, presumed },
  };
}

/** Reads the store, so call it through `inTurn`. */
export function closeSilence(store: StoreWriter, meter: MeterDescription, silence: Silence): void {
  const { carriedOver } = silence;
  const interruption = presumedInterruption(meter, silence);
  const holder = interruption && silence.unfinished.find(({ kind, openEnd }) => kind === "dip" && openEnd);
  const put = (event: EventBody, changes: Partial<EventBody> = {}): void =>
    store.putEvent(meter.name, { ...event, ...changes, provisional: undefined, carriedOver });
  if (interruption) {
    const incident = presumedIncident(store, meter.name, interruption, (holder ?? interruption).startMillis);
    store.putIncident(meter.name, { ...incident, carriedOver });
    if (holder) put(holder, { interrupted: true, incident: incident.key });
    put(interruption, { incident: incident.key });
  }
  for (const event of silence.unfinished) {
    if (event.provisional && event !== holder && event.key !== interruption?.key) put(event);
  }
}
