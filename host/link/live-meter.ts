import type { EventEmitter } from "node:events";
import type { MeterConfig, MeterRecord } from "../core/records.js";
import type { ClockSource, PulseHealth } from "./sampling.js";

/** When and why a board last started. */
export interface Boot {
  cause: "power" | "watchdog" | "other";
  /** UTC. Null if the board's firmware cannot tell. */
  millis: number | null;
}

/** One unbroken run of a meter's sample counter. A reset or a new configuration starts another. */
export interface Run {
  /** The same for every run of one meter: its unique id, or the name of a simulated one. */
  meterId: string;
  /** The board's own number for the run. A host that takes up a run again finds it unchanged. */
  id: number;
  board: string;
  config: MeterConfig;
  /** Absent for a meter that is not a board. */
  boot?: Boot;
}

/** Totals since the link was opened. */
export interface LinkHealth {
  connected: boolean;
  goodFrames: number;
  corruptFrames: number;
  lostFrames: number;
  /** Records that the board had no room to queue. */
  droppedRecords: number;
  /** Samples that the board was too slow to read. */
  overrunSamples: number;
  resets: number;
  reconnects: number;
  /** How fast the board's crystal runs against its pulse per second, or else the host's clock; null until known. */
  driftPpm: number | null;
  /** Absent if the board's firmware cannot tell. */
  clockSource?: ClockSource;
  /** Absent until the board has seen an edge on its input for a pulse per second. */
  pulse?: PulseHealth;
}

/** A stretch of time from which something may be missing. */
export interface Loss {
  cause:
    | "corrupt-frame"
    | "lost-frame"
    | "dropped-record"
    | "overrun"
    | "reset"
    | "unplugged"
    | "host-stalled"
    | "journal-full";
  startMillis: number;
  endMillis: number;
  message: string;
  /** The board kept the events and the ten-minute values of this time, so none of those is missing. */
  kept?: true;
}

/** A run was taken up on its way, and records from before that moment follow. */
export interface Resumption {
  sample: number;
  /** No event or ten-minute value is missing since the cursor that the store gave. */
  kept: boolean;
}

/** How far a store has come through the numbered records of a run. It is stored with their rows. */
export interface JournalCursor {
  run: number;
  /** All before this one are stored, except the `unstored`. */
  next: number;
  unstored: number[];
  /** The board's counts of dropped records that have been accounted for. */
  dropped: number[];
  /** The board had no room for the host's extra settings, and trying again would end the run. */
  extrasRefused?: boolean;
}

/** The store's side of a board's journal. */
export interface Journal {
  /** Call it before `start`, or the journal is left to another host. */
  follow(cursorOf: (meterId: string) => JournalCursor | undefined): void;
  /** Where a store stands that has all records so far but the `unstored`. Undefined while there is no journal. */
  cursor(unstored: number[]): JournalCursor | undefined;
  /** Call it after every commit, with the cursor that is then durable. */
  acknowledge(cursor: JournalCursor): void;
}

export interface LiveMeterEvents {
  /** Comes before the run's first record, and again when its configuration is tuned. */
  run: [run: Run];
  /** `number` is its place in a journal that is followed. */
  record: [record: MeterRecord, bytes: Uint8Array, number?: number];
  resumed: [resumption: Resumption];
  loss: [loss: Loss];
  /** Something for the person at the terminal, such as that the port has gone. */
  notice: [message: string];
  /** A simulated or emulated meter reached the end of its input, or `close` was called. */
  end: [];
  /** The meter cannot go on. */
  error: [error: Error];
}

/** A meter that is measuring now: a board on a serial port, an emulated one, or the virtual one. */
export interface LiveMeter extends EventEmitter<LiveMeterEvents> {
  /** The port's path, or "simulated". */
  readonly name: string;
  readonly health: Readonly<LinkHealth>;
  /** The sum of the steps of the host's clock that `utcMillis` has followed. */
  readonly clockSteppedMillis?: number;
  /** When the host started, by its present clock. Only a step of that clock or a new start moves it. */
  readonly hostBootMillis?: number;
  readonly journal?: Journal;
  /** Connects and starts the events, so attach listeners first. */
  start(): Promise<void>;
  /** UTC time of a sample of the current run. */
  utcMillis(sample: number): number;
  /** Changes thresholds while measuring. Rejects with an `InputError` that names a refused setting. */
  tune(changes: Partial<MeterConfig>): Promise<void>;
  reacquire(): Promise<void>;
  /** Only a simulated grid has it. */
  inject?(disturbance: "dip" | "transient" | "ramp"): void;
  close(): Promise<void>;
}
