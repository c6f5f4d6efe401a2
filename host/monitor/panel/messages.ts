// What the server and the panel's own script exchange. Types only.
import type { FullReadings } from "../../core/full-readings.js";
import type { MeterConfig } from "../../core/records.js";
import type { LinkHealth } from "../../link/live-meter.js";
import type { EntryView, Line, TrendView } from "../../report/views/views.js";
import type { ListedEntry, Span, StoredMeter } from "../../store/entries.js";
import type { ServedDescription } from "../../viewer/description.js";
import type { LatestValues } from "../readings-table.js";
import type { Demand } from "../window-readings.js";

export interface PanelMeter extends StoredMeter {
  /** A monitored meter's present, which is before `lastMillis` once the clock has been set back. */
  nowMillis: number;
  /** Null unless it is being monitored here. */
  link: { port: string; health: LinkHealth; isMeasuring: boolean; canInject: boolean } | null;
}

export interface PanelState {
  meters: PanelMeter[];
  /** Changes whenever the store has something new to list. */
  lastEntryId: number;
  /** The settings that the panel offers to change. */
  tunable: { name: keyof MeterConfig; doc: string }[];
  /** Of the times shown and typed. */
  timeZone: string;
  /** Null unless recordings are viewed. */
  records: {
    count: number;
    /** Of the one asked for, from 1. Null for the list. */
    number: number | null;
    /** 0 to 1 while it is being opened. */
    progress: number | null;
  } | null;
}

export interface EntryDetails extends Pick<EntryView, "entry" | "config" | "energies"> {
  /** There are waveforms to download. */
  hasCaptures: boolean;
  /** Null if there is nothing to draw. */
  record: ServedDescription | null;
}

export interface LiveView extends LatestValues {
  window: FullReadings | null;
  demand: Demand | null;
  /** Says so while the transient detector is blind. */
  blindWarning: string | null;
  /** One cycle each. */
  voltages: Line[];
  currents: Line[];
  differences: Line[];
  energies: Line[];
  /** Seconds before now, for `rms` and `hertz`. */
  seconds: number[];
  rms: Line[];
  hertz: Line["values"];
}

export interface EntryList {
  incidents: ListedEntry[];
  /** Older ones match too. */
  hasMore: boolean;
}

export interface TrendsView {
  trends: TrendView[];
  gaps: Span[];
}
