// What `monitor` prints: a log of entries, with the readings either among them or in a block redrawn below them.

import type { LinkHealth } from "../link/live-meter.js";
import { entryDuration, entryFacts, entryFigures, entryName, entrySize } from "../report/entry-wording.js";
import { type AggregateBody, announced, type Entry, isClockBehind, type Readings } from "../store/entries.js";
import { compactJson } from "../store/store-writer.js";
import { warn } from "../text/output.js";
import { formatTable, printable } from "../text/table.js";
import { shownTimeZone } from "../text/time-zone.js";
import { fixed, quantityText, scaled, significant, timeText, unitFor } from "../text/wording.js";
import { fitted, fittedToTerminal, outputWidth } from "../text/wrapping.js";
import type { MeterWatch } from "./meter-watch.js";
import { patientPrinter, stopBlocking } from "./patient-output.js";
import { channelRows, furtherTotals } from "./readings-table.js";
import type { Station } from "./station.js";
import { type WindowReadings, windowReadings } from "./window-readings.js";

const REDRAW_MILLIS = 500;
const LOGGED_FACTS = ["EN 50160 cell", "ITIC", "ΔUmax", "ΔUss", "Direction", "Likely cause"];

/** A line that reached the last column would wrap, and the block could not be erased. */
const blockWidth = (): number => outputWidth() - 1;
const flagsText = (flags: string[]): string[] => (flags.length > 0 ? [`flagged: ${flags.join(", ")}`] : []);

function aggregateText({ kind, value, minimum, maximum }: AggregateBody): string {
  const levels = value.channels.map(({ rms }, index) => {
    const unit = index < value.voltageCount ? "V" : "A";
    const { size } = unitFor([rms], unit);
    const [low, high] = [minimum, maximum].map((extreme) => significant(scaled(extreme?.channels[index].rms, size)));
    return `${quantityText(rms, unit)} (${low} to ${high})`;
  });
  const name = `${value.partial ? "Part of " : ""}${kind === "ten-minutes" ? "10 min" : "2 h"}:`;
  return [name, ...levels, ...totalsText(value)].join("  ");
}

/** Minor incidents, quasi-events, and disturbances that repeat or only mirror an event are stored but not logged. */
function entryText(entry: Entry, meterName: string): string | undefined {
  if (entry.type === "settings") {
    const { wiring, nominalVolts, nominalHertz, sampleRate } = entry.config;
    if (entry.kind === "tuned") return "Settings changed";
    return `Measuring ${meterName}: ${wiring}, ${quantityText(nominalVolts, "V")}, ${nominalHertz} Hz, ${sampleRate} S/s`;
  }
  if (entry.type === "flicker") {
    const severities = entry.severity.map((value) => fixed(value, 2)).join(" ");
    return [`${entry.kind === "pst" ? "Pst" : "Plt"} ${severities}`, ...flagsText(entry.flags)].join("  ");
  }
  if (entry.type === "incident") return entry.minor ? undefined : `INCIDENT: ${entry.summary}`;
  if (entry.type === "event" && entry.provisional)
    return entry.kind === "interruption" ? "The supply is interrupted" : undefined;
  if (entry.type === "aggregate") return aggregateText(entry);
  if (entry.type === "gap" && (entry.kind === "clock-step" || isClockBehind(entry))) return `CLOCK: ${entry.message}`;
  if (entry.type === "gap") return `GAP of ${entryDuration(entry)}: ${entrySize(entry)}`;
  if (entry.type === "disturbance" && (entry.grade !== "event" || entry.inRmsEvent || (entry.repeat ?? 1) > 1))
    return undefined;
  const facts = entryFacts(entry).flatMap(([name, value]) =>
    LOGGED_FACTS.includes(name) ? `; ${name}: ${value}` : [],
  );
  return `${entryName(entry).toUpperCase()} ${entryFigures(entry)}${facts.join("")}`;
}

function totalsText(readings: Readings | WindowReadings): string[] {
  const { hertz, unbalancePercent, activeWatts, reactiveVars, powerFactor, flags } = readings;
  return [
    `${fixed(hertz, 3)} Hz`,
    unbalancePercent !== null && `unbalance ${fixed(unbalancePercent, 2)} %`,
    activeWatts !== null &&
      `${quantityText(activeWatts, "W")} ${quantityText(reactiveVars, "var")} PF ${fixed(powerFactor, 3)}`,
    ...flagsText(flags),
    "blind" in readings && readings.blind && "BLIND to transients",
  ].filter((part) => part !== false);
}

function levelsText(channels: { rms: number | null }[], unit: string): string {
  const levels = channels.map(({ rms }) => rms);
  const { name, size } = unitFor(levels, unit);
  return `${levels.map((level) => significant(scaled(level, size))).join(" ")} ${name}`;
}

function readingsText(readings: WindowReadings): string {
  const { voltages, currents, notched } = readings;
  return [
    voltages.length > 0 && levelsText(voltages, "V"),
    voltages.length > 0 && `THD ${voltages.map(({ thdPercent }) => fixed(thdPercent, 2)).join(" ")} %`,
    currents.length > 0 && levelsText(currents, "A"),
    ...totalsText(readings),
    notched.length > 0 && `notches on ${notched.join(", ")}`,
  ]
    .filter(Boolean)
    .join("  ");
}

export function healthText(health: LinkHealth): string {
  const faults = Object.entries({
    "corrupt frames": health.corruptFrames,
    "lost frames": health.lostFrames,
    "dropped records": health.droppedRecords,
    "overrun samples": health.overrunSamples,
    resets: health.resets,
    reconnects: health.reconnects,
  }).flatMap(([name, count]) => (count > 0 ? `${name} ${count}` : []));
  return `${health.goodFrames} frames, ${faults.join(", ") || "no losses"}`;
}

function statusBlock(watch: MeterWatch): string {
  const { live, state } = watch;
  const status = watch.isMeasuring ? "connected" : live.health.connected ? "NO READINGS" : "NOT CONNECTED";
  const link = `${printable(watch.givenName ?? live.name)}: ${status}, ${healthText(live.health)}`;
  if (!state.window || !watch.isMeasuring) return `\n${link}\n`;
  const readings = windowReadings(watch, state.window);
  const names = [...readings.voltages, ...readings.currents].map(({ name }) => name);
  const further = furtherTotals(state.window).map(([name, value]) => `${name.toLowerCase()} ${value}`);
  const totals = [totalsText(readings), further.slice(0, 3), further.slice(3, 5), further.slice(5)].filter(
    (parts) => parts.length > 0,
  );
  return `\n${timeText(readings.endMillis, true, false)} ${shownTimeZone()}  ${link}\n${totals.map((parts) => `${parts.join("  ")}\n`).join("")}${formatTable(["", ...names], channelRows(state.window, state), blockWidth())}`;
}

export type DisplayForm = "json" | "lines" | "live";

/** Returns the function that ends the display. */
export function showStation(station: Station, form: DisplayForm): () => void {
  const { stdout, stderr } = process;
  for (const stream of [stdout, stderr]) stopBlocking(stream);
  const printLine = patientPrinter(stdout, (message) => station.emit("warning", message));
  let blockLines = 0;
  const erase = (): void => {
    if (blockLines > 0) stdout.write(`\x1b[${blockLines}F\x1b[J`);
    blockLines = 0;
  };
  const redraw = (): void => {
    if (stdout.writableLength > 0) return;
    const lines = fitted(station.watches.map(statusBlock).join(""), blockWidth())
      .split("\n")
      .slice(0, -1)
      .slice(0, (stdout.rows || 24) - 1);
    erase();
    stdout.write(lines.map((line) => `${line.slice(0, (stdout.columns || outputWidth()) - 1)}\n`).join(""));
    blockLines = lines.length;
  };
  const print = (item: Entry | WindowReadings): void => {
    const place = station.placeOf(item.meter);
    if (form === "json")
      return void printLine(
        compactJson({ schema: 1, ...place, ...(item.type === "readings" ? item : announced(item)) }),
      );
    const text = item.type === "readings" ? readingsText(item) : entryText(item, place.name ?? item.meter);
    if (text === undefined) return;
    erase();
    const millis = ["flicker", "readings", "aggregate"].includes(item.type) ? item.endMillis : item.startMillis;
    const line = printable(
      `${timeText(millis)}  ${station.watches.length > 1 ? `${place.name ?? item.meter}  ` : ""}${text}`,
    );
    printLine(fittedToTerminal(line, stdout));
  };
  station.on("entry", print).on("readings", print);
  station.on("warning", (message) => {
    erase();
    warn(message);
  });
  // The link prints its own notices, which must not land inside the block.
  for (const { live } of station.watches) live.prependListener("notice", erase);
  const timer = form === "live" ? setInterval(redraw, REDRAW_MILLIS) : undefined;
  return () => {
    clearInterval(timer);
    erase();
  };
}
