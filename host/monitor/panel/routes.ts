// What each path answers. Only /metrics is a public interface; /api belongs to the panel's own script.

import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate as letMetersRun } from "node:timers/promises";
import { CONFIG_FIELDS, HIGHEST_ORDER, type MeterConfig } from "../../core/records.js";
import { writeSignal } from "../../recordings/write-signal.js";
import { entrySignal } from "../../report/views/entry-view.js";
import { DEFAULT_TREND_ORDER, PANEL_TREND_NAMES, trendView } from "../../report/views/trend-view.js";
import type { TrendView } from "../../report/views/views.js";
import type { ListedEntry, Span } from "../../store/entries.js";
import { ALL_TIME, type Store } from "../../store/store.js";
import { shownTimeZone } from "../../text/time-zone.js";
import type { MeterWatch } from "../meter-watch.js";
import { latestDemand } from "../window-readings.js";
import { HttpError } from "./access.js";
import { EXPORT_PATH, exportReply } from "./export-route.js";
import { liveView } from "./live-view.js";
import type { EntryList, PanelState, TrendsView } from "./messages.js";
import { entryAt, entryDetails, recordReply, shelfState, withRecord } from "./record-routes.js";
import { REPORT_PATH, reportFor } from "./report-route.js";
import { json, numberIn, type PanelSource, type Reply } from "./requests.js";

/** These bound the time for which one request can keep the meters waiting. */
const MOST_TREND_ROWS = 5000;
const MOST_ENTRIES = 2000;
const EVIDENCE_TYPES = ["event", "disturbance", "gap"] as const;
const THRESHOLDS: (keyof MeterConfig)[] = [
  ...(["dipPercent", "swellPercent", "interruptionPercent", "hysteresisPercent", "rapidChangePercent"] as const),
  ...(["differencePercent", "minimumPoints", "maximumCycles", "cyclesAfter", "bandThresholds"] as const),
];

function spanIn(query: URLSearchParams): Span {
  return {
    startMillis: numberIn(query, "from", ALL_TIME.startMillis),
    endMillis: numberIn(query, "to", ALL_TIME.endMillis),
  };
}

/** A board that has moved is known on its old port too. */
function findWatch(watches: MeterWatch[], name: string | null): MeterWatch | undefined {
  const named = watches.filter(({ description }) => description?.name === name);
  return named.find(({ live }) => live.health.connected) ?? named[0];
}

function watchNamed({ watches }: PanelSource, name: string | null): MeterWatch {
  const watch = findWatch(watches, name);
  if (!watch) throw new HttpError(404, "That meter is not being monitored here.");
  return watch;
}

async function panelState(given: PanelSource, query: URLSearchParams): Promise<PanelState> {
  const records = given.shelf ? await shelfState(given.shelf, query) : null;
  const { store, watches } = records?.progress === null ? await withRecord(given, query) : given;
  const meters = store.meters().map((meter) => {
    const watch = findWatch(watches, meter.name);
    if (!watch) return { ...meter, nowMillis: meter.lastMillis, link: null };
    const { name: port, health, inject } = watch.live;
    const lastMillis = Math.max(meter.lastMillis, watch.nowMillis);
    return {
      ...meter,
      ...watch.description,
      lastMillis,
      nowMillis: watch.nowMillis || lastMillis,
      link: { port, health, isMeasuring: watch.isMeasuring, canInject: inject !== undefined },
    };
  });
  const tunable = THRESHOLDS.map((name) => ({
    name,
    doc: CONFIG_FIELDS.find((each) => each.name === name)?.doc ?? "",
  }));
  return { meters, lastEntryId: store.lastEntryId, tunable, timeZone: shownTimeZone(), records };
}

function entryList(store: Store, query: URLSearchParams): EntryList {
  const limit = Math.min(Math.max(Math.round(numberIn(query, "limit", 100)), 1), MOST_ENTRIES);
  // Incidents stand for their evidence. Gaps, and what a store of version 1 holds, belong to none.
  const isOverview = query.get("type") === "incident";
  const found = store.entries(store.meter(query.get("meter") ?? undefined).name, {
    types: isOverview
      ? ["incident", ...EVIDENCE_TYPES]
      : EVIDENCE_TYPES.filter((type) => [type, null, ""].includes(query.get("type"))),
    incident: isOverview ? "" : (query.get("incident") ?? undefined),
    span: spanIn(query),
    kind: query.get("kind") || undefined,
    phase: query.get("phase") || undefined,
    significant: query.get("all") !== "true",
    latest: limit + 1,
  });
  return { incidents: found.slice(0, limit), hasMore: found.length > limit };
}

async function trendsView(store: Store, query: URLSearchParams): Promise<TrendsView> {
  const meter = store.meter(query.get("meter") ?? undefined);
  const span = spanIn(query);
  const order = numberIn(query, "order", DEFAULT_TREND_ORDER);
  if (!Number.isInteger(order) || order < 2 || order > HIGHEST_ORDER) {
    throw new HttpError(400, `order must be a whole number from 2 to ${HIGHEST_ORDER}.`);
  }
  const trends: TrendView[] = [];
  for (const name of PANEL_TREND_NAMES) {
    const view = trendView(store, meter, name, span, MOST_TREND_ROWS, order);
    if (view) trends.push(view);
    await letMetersRun();
  }
  const gaps = store.entries(meter.name, { types: ["gap"], span, latest: MOST_ENTRIES });
  return { trends, gaps: gaps.map(({ startMillis, endMillis }) => ({ startMillis, endMillis })) };
}

async function download(store: Store, entry: ListedEntry, extension: string): Promise<Reply> {
  const signal = entrySignal(store, entry);
  if (!signal) throw new HttpError(404, "No waveform is stored for this.");
  const fileName = `pqmeter-${entry.kind}-${entry.id}.${extension}`;
  const folder = await mkdtemp(join(tmpdir(), "pqmeter-"));
  try {
    await writeSignal(signal, join(folder, fileName));
    return { type: "application/octet-stream", body: await readFile(join(folder, fileName)), fileName };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function answer(given: PanelSource, url: URL): Promise<Reply> {
  const { pathname, searchParams: query } = url;
  if (pathname === "/api/state") return json(await panelState(given, query));
  if (pathname === "/api/records" && given.shelf) return json(given.shelf.list());
  const source = await withRecord(given, query);
  const { store, metrics } = source;
  if (pathname === "/metrics" && metrics)
    return { type: "text/plain; version=0.0.4; charset=utf-8", body: await metrics() };
  if (pathname === REPORT_PATH)
    return { type: "text/html; charset=utf-8", body: await reportFor(store, query, source.report) };
  if (pathname === EXPORT_PATH) return exportReply(store, query, spanIn(query));
  if (pathname === "/api/incidents") return json(entryList(store, query));
  if (pathname === "/api/trends") return json(await trendsView(store, query));
  if (pathname === "/api/live") {
    const watch = watchNamed(source, query.get("meter"));
    return json(watch.description && liveView(watch.state, watch.description, latestDemand(watch)));
  }
  const [, address, extension] = /^\/api\/incidents\/([^.]+)(?:\.(cff|cfg|dat|csv))?$/.exec(pathname) ?? [];
  if (extension) return download(store, entryAt(store, address, query), extension);
  const reply = address ? json(entryDetails(source, address, query)) : await recordReply(source, url);
  if (!reply) throw new HttpError(404, "There is nothing here.");
  return reply;
}

export async function command(
  source: PanelSource,
  { pathname, searchParams: query }: URL,
  body: unknown,
): Promise<Reply> {
  const { live } = watchNamed(source, query.get("meter"));
  if (pathname === "/api/reacquire") await live.reacquire();
  else if (pathname === "/api/tune") {
    const isObject = typeof body === "object" && body !== null && !Array.isArray(body);
    if (!isObject || Object.keys(body).some((name) => !THRESHOLDS.includes(name as keyof MeterConfig))) {
      throw new HttpError(400, `Send an object with some of ${THRESHOLDS.join(", ")}.`);
    }
    await live.tune(body);
  } else if (pathname === "/api/inject" && live.inject) {
    if (body !== "dip" && body !== "transient" && body !== "ramp")
      throw new HttpError(400, "Send dip, transient or ramp.");
    live.inject(body);
  } else throw new HttpError(404, "This meter cannot do that.");
  return json({});
}
