// What the viewer asks of a record: a whole recording, or the waveforms around one entry of a store.
import { setTimeout as sleep } from "node:timers/promises";
import { trimmed } from "../../core/units.js";
import type { Envelope } from "../../dsp/trace.js";
import { entryView } from "../../report/views/entry-view.js";
import type { ListedEntry } from "../../store/entries.js";
import type { Store } from "../../store/store.js";
import type { Range, ServedDescription } from "../../viewer/description.js";
import { entryRecord } from "../../viewer/entry-record.js";
import { exportedPage, MOST_EXPORTED_BYTES } from "../../viewer/exported-page.js";
import type { RecordShelf } from "../../viewer/record-shelf.js";
import type { ViewedRecord } from "../../viewer/viewed-record.js";
import { HttpError } from "./access.js";
import type { EntryDetails, PanelState } from "./messages.js";
import { json, numberIn, type PanelSource, type Reply } from "./requests.js";

/** More than the widest screen has. */
const MOST_COLUMNS = 8192;
/** A record that opens within this time is shown without a word about its progress. */
const OPENING_PATIENCE_MILLIS = 500;

/** Of each store, the entry last looked at. A zoom then need not unpack its captures again. */
const latestEntries = new WeakMap<Store, { address: string; record: ViewedRecord | undefined }>();

function served({ description, byteCount }: ViewedRecord): ServedDescription {
  return { ...description, isExportable: byteCount <= MOST_EXPORTED_BYTES };
}

/** A lone recording needs no number. */
function recordNumber(shelf: RecordShelf, query: URLSearchParams): number | undefined {
  return query.has("record") || shelf.count === 1 ? numberIn(query, "record", 1) : undefined;
}

export async function shelfState(shelf: RecordShelf, query: URLSearchParams): Promise<PanelState["records"]> {
  const number = recordNumber(shelf, query) ?? null;
  const opening = number === null ? undefined : shelf.open(number);
  if (opening && !opening.opened) await Promise.race([opening.done, sleep(OPENING_PATIENCE_MILLIS)]);
  return { count: shelf.count, number, progress: opening && !opening.opened ? opening.progress : null };
}

/** With the store and the samples of the recording that the request names. */
export async function withRecord(source: PanelSource, query: URLSearchParams): Promise<PanelSource> {
  const number = source.shelf && recordNumber(source.shelf, query);
  if (!source.shelf || number === undefined) return source;
  const { store, record, signal } = await source.shelf.open(number).done;
  const warnings = [...record.description.warnings, ...(signal?.guesses ?? [])];
  return { ...source, store, record, report: { ...source.report, signal, warnings } };
}

/** An incident or a live event is asked for by its key, as its id changes while it grows. */
export function entryAt(store: Store, address: string, query: URLSearchParams): ListedEntry {
  const [, id, incident, event] =
    /^(?:(\d{1,15})|(-?\d{1,16}-\d{1,15}|presumed--?\d{1,16})|event-([\w-]+))$/.exec(address) ?? [];
  const meter = (): string => store.meter(query.get("meter") ?? undefined).name;
  const entry = incident
    ? store.incident(meter(), incident)
    : event
      ? store.event(meter(), event)
      : id && store.entry(Number(id));
  if (entry && ["incident", "event", "disturbance", "gap"].includes(entry.type)) return entry as ListedEntry;
  throw new HttpError(404, "There is nothing here.");
}

/** Reads it afresh, as its waveforms may have arrived since. The viewer leaves them out with `brief`. */
export function entryDetails(
  { store, record: whole }: PanelSource,
  address: string,
  query: URLSearchParams,
): EntryDetails {
  const view = entryView(store, entryAt(store, address, query));
  const record = entryRecord(store, view, whole);
  latestEntries.set(store, { address: `${query.get("meter")} ${address}`, record });
  const { entry, config, energies, millis } = view;
  const details = { entry, config, energies, hasCaptures: millis.length > 0, record: record ? served(record) : null };
  return query.get("brief") === "true" ? details : { ...view, ...details };
}

function recordIn(source: PanelSource, query: URLSearchParams): ViewedRecord {
  const address = query.get("entry");
  if (address !== null && latestEntries.get(source.store)?.address !== `${query.get("meter")} ${address}`) {
    entryDetails(source, address, query);
  }
  const record = address === null ? source.record : latestEntries.get(source.store)?.record;
  if (!record) throw new HttpError(404, "There are no samples here.");
  return record;
}

function channelsIn(query: URLSearchParams, { traces }: ViewedRecord): number[] {
  const channels = (query.get("channels") ?? "").split(" ").filter(Boolean).map(Number);
  if (channels.length <= traces.length && channels.every((channel) => traces[channel])) return channels;
  throw new HttpError(400, `channels must be numbers from 0 to ${traces.length - 1}.`);
}

function envelopes(record: ViewedRecord, query: URLSearchParams): Envelope[] {
  const range: Range = [numberIn(query, "from", 0), numberIn(query, "to", 0)];
  const columns = Math.min(Math.round(numberIn(query, "columns", 0)), MOST_COLUMNS);
  if (range[1] <= range[0] || columns < 1) throw new HttpError(400, "Give from, a later to, and columns.");
  const request = { channels: channelsIn(query, record), range, columns, isRms: query.get("rms") === "true" };
  const brief = (values: Envelope["lows"]): Envelope["lows"] => values.map((value) => value && trimmed(value));
  return record
    .envelopes(request)
    .map(({ seconds, lows, highs }) => ({ seconds, lows: brief(lows), highs: highs && brief(highs) }));
}

/** Undefined for a path that is not the viewer's. */
export async function recordReply(
  source: PanelSource,
  { pathname, searchParams: query }: URL,
): Promise<Reply | undefined> {
  if (pathname === "/api/record") return json(served(recordIn(source, query)));
  if (pathname === "/api/record/envelopes") return json(envelopes(recordIn(source, query), query));
  if (pathname === "/api/record/readings") {
    const record = recordIn(source, query);
    return json(record.readings(numberIn(query, "at", 0), channelsIn(query, record)));
  }
  if (pathname !== "/api/record.html") return undefined;
  const record = recordIn(source, query);
  const parts: Buffer[] = [];
  for await (const part of exportedPage(record)) parts.push(Buffer.from(part));
  const fileName = `${record.description.name.replace(/[^\w.-]+/g, "-")}.html`;
  return { type: "application/octet-stream", body: Buffer.concat(parts), fileName };
}
