// What the store's log holds. The same objects go to MQTT, to `monitor --json` and to the panel.

import type { Flag, MeterConfig, ReadingsRecord } from "../core/records.js";
import type { NeutralNames } from "../core/signal.js";
import type { Disturbance } from "../incidents/disturbances/disturbance.js";
import type { CauseVerdict, IncidentCause, IncidentFacts, ListedDisturbance, Stage } from "../incidents/incident.js";
import type { Presumption } from "../incidents/presumption.js";
import type { Direction } from "../incidents/verdict.js";
import type { VoltageEvent } from "../incidents/voltage-event.js";

export interface MeterDescription {
  /** The board's unique id, the name of a simulated meter, or a recording's name. */
  name: string;
  /** What the settings file called it when it last ran. Its rows are kept under `name`, so this may change. */
  givenName?: string;
  /** The board, or the recording's format. */
  source: string;
  /** Channel names, derived channels included. */
  voltages: string[];
  currents: string[];
  /** Only if it is measured. */
  neutral?: NeutralNames;
  /** Without a clock, times count from the first sample. */
  hasClock: boolean;
  config: MeterConfig;
}

/** What people call a meter. */
export function meterLabel({ name, givenName }: Pick<MeterDescription, "name" | "givenName">): string {
  return givenName ?? name;
}

export interface StoredMeter extends MeterDescription {
  firstMillis: number;
  lastMillis: number;
}

export interface Span {
  startMillis: number;
  endMillis: number;
}

/** What an event or an incident gains when a blackout hid its end. */
interface Unseen {
  /** It is taken to have lasted until the later bound. */
  presumed?: Presumption;
  /** It began under an earlier monitor, so a correction of this one's clock leaves its start alone. */
  carriedOver?: true;
}

/** An incident that grows is stored again under a new id, and its earlier entry is removed. */
export interface IncidentBody extends Omit<IncidentFacts, "start" | "stages" | "statusChanges">, Span, Unseen {
  type: "incident";
  kind: IncidentCause;
  /** The same in all of its entries, and the `incident` of its events and disturbances. */
  key: string;
  /** The kind of its gravest event, or else of its strongest disturbance. Absent if only the currents changed. */
  seen?: VoltageEvent["kind"] | Disturbance["kind"];
  stages: (Pick<Stage, "kind"> & Span)[];
  statusChanges: { name: string; atMillis: number; value: 0 | 1 }[];
}

/** The verdicts of an entry's incident. */
export interface Cause {
  direction: Direction;
  event: CauseVerdict;
}

export interface EventBody extends Omit<VoltageEvent, "start" | "cause">, Span, Unseen {
  type: "event";
  /** Of a live meter's event. A later entry with the same key takes this one's place. */
  key?: string;
  /** It is stored ahead of its end and its verdict. */
  provisional?: true;
  cause: Cause;
  /** The `key` of its incident. Stores of version 1 have none. */
  incident?: string;
}

export interface DisturbanceBody extends Omit<Disturbance, "id" | "start" | "occurrence" | "capture" | "event">, Span {
  type: "disturbance";
  /** It is only the change of waveform that a dip, swell or interruption brings. */
  inRmsEvent: boolean;
  /** Of a run of steady notching. */
  notching: ListedDisturbance["notching"];
  cause: Cause;
  /** The `key` of its incident, its occurrence, and which repeat that is, from 1. Stores of version 1 have none. */
  incident?: string;
  occurrence?: number;
  repeat?: number;
}

/** A stretch of time from which something may be missing. */
export interface GapBody extends Span {
  type: "gap";
  /** A cause of loss on the link, or one of `CLOCK_GAPS`. */
  kind: string;
  message: string;
  /** The board kept the events and the ten-minute values of this time, so none of those is missing. */
  kept?: true;
}

/** The gaps whose length only the host's clock vouches for. */
export const CLOCK_GAPS = ["not-running", "clock-step"];
/** The messages of a "not-running" gap. The second may go on to say by how much. */
export const NOT_RUNNING = {
  usual: "monitor was not running",
  clockBehind: "restarted, with the clock behind the last stored value",
};

export function isClockBehind({ message }: Pick<GapBody, "message">): boolean {
  return message.startsWith(NOT_RUNNING.clockBehind);
}

export type Readings = Omit<ReadingsRecord, "type" | "startSample" | "endSample" | "interval" | "statistic">;

export interface AggregateBody extends Span {
  type: "aggregate";
  kind: "ten-minutes" | "two-hours";
  /** Has the further fields of `FullReadings`, unless the first release stored it. */
  value: Readings;
  /** Null if the link lost it. */
  minimum: Readings | null;
  maximum: Readings | null;
}

export interface FlickerBody extends Span {
  type: "flicker";
  kind: "pst" | "plt";
  flags: Flag[];
  severity: (number | null)[];
}

/** A board's number for a run, and when and why the board had last started. */
export interface StoredRun {
  id: number;
  boot?: { cause: string; atMillis: number };
}

/** The settings from this moment on. */
export interface SettingsBody extends Span {
  type: "settings";
  kind: "started" | "tuned";
  config: MeterConfig;
  /** At a live meter's start. */
  run?: StoredRun;
}

export type EntryBody =
  IncidentBody | EventBody | DisturbanceBody | GapBody | AggregateBody | FlickerBody | SettingsBody;

/** `id` rises through a store and is never reused. */
export type Entry<Body extends EntryBody = EntryBody> = Body & { id: number; meter: string };
export type EntryOf<Type extends EntryBody["type"]> = Entry<Extract<EntryBody, { type: Type }>>;
/** What the event list shows. */
export type ListedEntry = EntryOf<"incident" | "event" | "disturbance" | "gap">;

/** Whether release 0.1.0, which knew no incidents, stored it. An event that is under way has none yet, but has a key. */
export function predatesIncidents(entry: EventBody | DisturbanceBody): boolean {
  return entry.incident === undefined && !("key" in entry);
}

/** An entry as it is printed and published. A provisional event has its own type and kind, so as not to count twice. */
export function announced(entry: Entry): { meter: string; id: number; type: string; kind: string } {
  const isStart = entry.type === "event" && entry.provisional;
  return isStart ? { ...entry, type: "event-start", kind: `${entry.kind}-start` } : entry;
}

/** Of ten minutes: the share of its windows whose phases turned A, C, B. */
export interface RotationInterval {
  startMillis: number;
  reversedShare: number;
}

/** The time, then each voltage's one-cycle RMS. */
export type RmsPoint = [millis: number, ...volts: (number | null)[]];
