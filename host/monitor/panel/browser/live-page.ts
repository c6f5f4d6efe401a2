import type { FullReadings } from "../../../core/full-readings.js";
import type { ChannelReadings, ReadingsRecord } from "../../../core/records.js";
import type { Line } from "../../../report/views/views.js";
import { type Chart, chart } from "../../../text/chart.js";
import { badge, type Html, html, htmlTable, tiles } from "../../../text/html.js";
import { shownTimeZone } from "../../../text/time-zone.js";
import { fixed, quantityText, timeText } from "../../../text/wording.js";
import { draw, find } from "../../../viewer/browser/dom.js";
import { channelRows, furtherTotals, powerTotals, sequenceRows } from "../../readings-table.js";
import type { EntryList, LiveView, PanelMeter } from "../messages.js";
import { energyChart, entryTable, HARMONIC_ORDERS, phasorFigure } from "./figures.js";
import { get, type Page, send } from "./page.js";

const HEIGHT = 150;
const CARDS = [
  "voltages",
  "phasors",
  "spectrum",
  "rms",
  "hertz",
  "latest",
  "differences",
  "energies",
  "currents",
  "currentSpectrum",
  "interharmonics",
  "totals",
  "powers",
  "orders",
  "demand",
  "link",
  "readings",
] as const;
/** Orders 2 to 25 get the whole width while the rest are negligible. */
const LOWER_ORDERS = 24;
const NEGLIGIBLE_PERCENT = 0.1;
const LISTED_ORDERS = 6;

const largest = (lines: Line[]): number =>
  Math.max(0, ...lines.flatMap(({ values }) => values.map((value) => Math.abs(value ?? 0))));

/** Up to the next of a few round levels, so that an axis keeps still while its values tremble. */
function steady(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value || 1));
  return ([1.5, 2, 3, 4, 5, 6, 8].find((step) => step * decade >= value) ?? 10) * decade;
}

function cycleChart(title: string, unit: string, lines: Line[], least: number, limits?: Chart["limits"]): Html {
  const reach = steady(Math.max(largest(lines), least));
  return chart({
    title,
    x: {
      label: "One cycle",
      min: 0,
      max: 360,
      ticks: [0, 90, 180, 270, 360].map((value) => ({ value, text: `${value}°` })),
    },
    y: { label: unit, min: -reach, max: reach },
    height: HEIGHT,
    limits,
    series: lines.map(({ name, values }) => ({ name, x: values.map((_, point) => (point * 360) / 256), y: values })),
  });
}

function historyChart(
  title: string,
  unit: string,
  { seconds }: LiveView,
  lines: Line[],
  centre: number,
  least: number,
): Html {
  const values = lines.flatMap((line) => line.values.filter((value) => value !== null));
  const below = steady(Math.max(centre - Math.min(...values), least));
  const above = steady(Math.max(Math.max(...values) - centre, least));
  return chart({
    title,
    x: {
      label: "Seconds ago",
      min: -10,
      max: 0,
      ticks: [10, 8, 6, 4, 2, 0].map((ago) => ({ value: -ago, text: `${ago}` })),
    },
    y: { label: unit, min: Math.max(centre - below, 0), max: centre + above },
    height: HEIGHT,
    series: lines.map(({ name, values: y }) => ({ name, x: seconds, y })),
  });
}

/** In percent of the channel's fundamental. */
function sharesOf(levels: Line["values"], { harmonics: [, fundamental] }: ChannelReadings): Line["values"] {
  return levels.map((level) => (level !== null && fundamental ? (100 * level) / fundamental : null));
}

function spectrumChart(title: string, names: string[], channels: ChannelReadings[]): Html {
  const lines = names.map((name, phase) => ({
    name,
    values: sharesOf(channels[phase].harmonics.slice(2), channels[phase]),
  }));
  const upperOrders = lines.map(({ name, values }) => ({ name, values: values.slice(LOWER_ORDERS) }));
  const x = HARMONIC_ORDERS.slice(0, largest(upperOrders) < NEGLIGIBLE_PERCENT ? LOWER_ORDERS : undefined);
  return chart({
    title,
    x: { label: "Order" },
    y: { label: "%", min: 0, max: steady(Math.max(largest(lines), 1)) },
    height: HEIGHT,
    series: lines.map(({ name, values }) => ({ name, x, y: values.slice(0, x.length), style: "bars" })),
  });
}

function interharmonicChart({ voltages }: PanelMeter, { channels }: ReadingsRecord): Html {
  const lines = voltages.map((name, phase) => ({
    name,
    values: sharesOf(channels[phase].interharmonics, channels[phase]),
  }));
  return chart({
    title: "Interharmonics",
    x: { label: "Order" },
    y: { label: "%", min: 0, max: steady(Math.max(largest(lines), NEGLIGIBLE_PERCENT)) },
    height: HEIGHT,
    series: lines.map(({ name, values: y }) => ({ name, x: y.map((_, order) => order + 0.5), y, style: "bars" })),
  });
}

function headline({ voltages, config }: PanelMeter, window: ReadingsRecord): Html {
  const { hertz, channels, unbalancePercent, activeWatts, reactiveVars, powerFactor } = window;
  return tiles([
    { label: "Frequency", value: `${fixed(hertz, 3)} Hz`, note: `nominal ${config.nominalHertz} Hz` },
    ...voltages.map((label, phase) => ({
      label,
      value: quantityText(channels[phase].rms, "V"),
      note: `THD ${fixed(channels[phase].thdPercent, 2)} %`,
    })),
    ...(unbalancePercent === null
      ? []
      : [
          {
            label: "Unbalance",
            value: `${fixed(unbalancePercent, 2)} %`,
            note: (window.reversedRotation ?? 0) > 0.5 ? "rotation A, C, B" : "rotation A, B, C",
          },
        ]),
    ...(activeWatts === null
      ? []
      : [
          {
            label: "Power",
            value: quantityText(activeWatts, "W"),
            note: `${quantityText(reactiveVars, "var")}, PF ${fixed(powerFactor, 3)}`,
          },
        ]),
  ]);
}

function namedTiles(figures: [string, string][]): Html {
  return tiles(figures.map(([label, value]) => ({ label, value })));
}

function powersCard(window: FullReadings): Html | false {
  const [powers, sequences] = [powerTotals(window), sequenceRows(window)];
  const table = sequences.length > 0 && htmlTable(["Sequence", "Positive", "Negative", "Zero"], sequences);
  if (powers.length === 0) return table && html`<h2>Sequences</h2>${table}`;
  return html`<h2>Powers <span>IEEE 1459</span></h2>${namedTiles(powers)}${table}`;
}

/** The orders with the most current, or without currents the most voltage: each line's angle, and their total power. */
function ordersCard({ voltages, currents }: PanelMeter, { channels }: FullReadings): Html | false {
  const [names, shown] = currents.length > 0 ? [currents, channels.slice(voltages.length)] : [voltages, channels];
  const sizeOf = (order: number): number =>
    Math.max(
      ...shown.map(({ harmonics, degreesByOrder }) => (degreesByOrder?.[order] == null ? 0 : (harmonics[order] ?? 0))),
    );
  const least = (sizeOf(1) * NEGLIGIBLE_PERCENT) / 100;
  const rows = [1, ...HARMONIC_ORDERS]
    .filter((order) => sizeOf(order) > least)
    .sort((a, b) => sizeOf(b) - sizeOf(a))
    .slice(0, LISTED_ORDERS)
    .sort((a, b) => a - b)
    .map((order) => {
      const watts = shown.flatMap(({ wattsByOrder }) => wattsByOrder?.[order] ?? []);
      return [
        `${order}`,
        ...shown.map(({ degreesByOrder }) => `${fixed(degreesByOrder?.[order], 0)}°`),
        watts.length > 0 &&
          quantityText(
            watts.reduce((sum, each) => sum + each),
            "W",
          ),
      ];
    });
  const header = ["Order", ...names, voltages.length > 0 && currents.length > 0 ? "Power" : ""];
  return rows.length > 0 && html`<h2>Harmonic angles</h2>${htmlTable(header, rows)}`;
}

function demandCard({ demand }: LiveView): Html | false {
  if (!demand || demand.importedWatts === null) return false;
  const until = (millis: number | null): string =>
    millis === null ? "" : `to ${timeText(Math.round(millis / 60_000) * 60_000).slice(0, 16)}`;
  return html`<h2>Demand <span>${Math.round((demand.endMillis - demand.startMillis) / 60_000)} min, ${shownTimeZone()}</span></h2>${tiles(
    [
      { label: "Last", value: quantityText(demand.importedWatts, "W"), note: until(demand.endMillis) },
      { label: "Peak", value: quantityText(demand.peakWatts, "W"), note: until(demand.peakWattsEndMillis) },
      {
        label: "Peak apparent",
        value: quantityText(demand.peakVoltAmps, "VA"),
        note: until(demand.peakVoltAmpsEndMillis),
      },
    ],
  )}`;
}

function linkCard({ link }: PanelMeter): Html | false {
  if (!link) return false;
  const { health } = link;
  const figures = Object.entries({
    "Good frames": health.goodFrames,
    Corrupt: health.corruptFrames,
    Lost: health.lostFrames,
    "Drift, ppm": fixed(health.driftPpm, 1),
    ...(health.clockSource === "internal" && { Oscillator: "internal, ±1 %" }),
    ...(health.pulse && {
      "Pulse per second": health.pulse.state,
      "Missing pulses": health.pulse.missingPulses,
      "False pulses": health.pulse.falsePulses,
    }),
    "Dropped records": health.droppedRecords,
    "Overrun samples": health.overrunSamples,
    Resets: health.resets,
    Reconnects: health.reconnects,
  });
  return html`<h2>Link <span>${link.port}</span></h2>${tiles(figures.map(([label, value]) => ({ label, value })))}`;
}

function cardsOf(meter: PanelMeter, live: LiveView, latest: EntryList): Record<(typeof CARDS)[number], Html | false> {
  const { nominalVolts, nominalHertz, differencePercent, bandThresholds } = meter.config;
  const { window } = live;
  const hasVoltages = meter.voltages.length > 0;
  const threshold = (nominalVolts * differencePercent) / 100;
  const totals = window ? furtherTotals(window) : [];
  return {
    voltages: hasVoltages && cycleChart("Voltage", "V", live.voltages, 1.5 * nominalVolts),
    phasors: window !== null && phasorFigure(meter, window.channels),
    spectrum: hasVoltages && window !== null && spectrumChart("Harmonics", meter.voltages, window.channels),
    rms: hasVoltages && historyChart("RMS", "V", live, live.rms, nominalVolts, nominalVolts / 50),
    hertz: historyChart("Frequency", "Hz", live, [{ name: "", values: live.hertz }], nominalHertz, 0.08),
    latest: html`<h2>Latest incidents</h2>${latest.incidents.length > 0 ? entryTable(meter, latest.incidents, true) : html`<p class="note">None so far.</p>`}`,
    differences:
      hasVoltages &&
      cycleChart("Difference signal", "V", live.differences, 1.2 * threshold, [{ y: threshold }, { y: -threshold }]),
    energies: hasVoltages && energyChart(meter, live.energies, bandThresholds, HEIGHT),
    currents: meter.currents.length > 0 && cycleChart("Current", "A", live.currents, 0),
    interharmonics: hasVoltages && window !== null && interharmonicChart(meter, window),
    totals: totals.length > 0 && html`<h2>Totals</h2>${namedTiles(totals)}`,
    currentSpectrum:
      meter.currents.length > 0 &&
      window !== null &&
      spectrumChart("Current harmonics", meter.currents, window.channels.slice(meter.voltages.length)),
    powers: window !== null && powersCard(window),
    orders: window !== null && ordersCard(meter, window),
    demand: demandCard(live),
    readings:
      window !== null &&
      html`<h2>Readings and flicker</h2>${htmlTable(["", ...meter.voltages, ...meter.currents], channelRows(window, live))}`,
    link: linkCard(meter),
  };
}

export const livePage: Page = (root, { meter }) => {
  const injections = meter.link?.canInject ? ["dip", "transient", "ramp"] : [];
  draw(
    root,
    html`<div class="tools"><span class="note" id="clock"></span><output></output>
${injections.map((kind) => html`<button type="button" value="${kind}">Inject ${kind}</button>`)}</div>
<section id="headline"></section><div class="cards">${CARDS.map((id) => html`<section id="${id}" hidden></section>`)}</div>`,
  );
  for (const button of root.querySelectorAll("button")) {
    button.onclick = () => send(meter, "inject", button.value, find(root, "output"), `Injected a ${button.value}`);
  }
  let latest = { entryId: -1, list: { incidents: [], hasMore: false } as EntryList };
  return async ({ meter: now, state }) => {
    const live = await get<LiveView>("live", { meter: now.name });
    if (latest.entryId !== state.lastEntryId) {
      latest = {
        entryId: state.lastEntryId,
        list: await get("incidents", { meter: now.name, type: "incident", to: now.nowMillis, limit: 5 }),
      };
    }
    const flags = live.window?.flags ?? [];
    const { wiring, nominalVolts } = now.config;
    draw(
      find(root, "#clock"),
      html`${timeText(now.nowMillis, true, false)} ${shownTimeZone()} · ${wiring}, ${quantityText(nominalVolts, "V")} ${flags.length > 0 && badge("warn", `Flagged: ${flags.join(", ")}`)} ${live.blindWarning !== null && html`${badge("warn", "Transients may be missed")} ${live.blindWarning}`}`,
    );
    draw(find(root, "#headline"), live.window ? headline(now, live.window) : "Waiting for the first readings.");
    root.style.opacity = now.link?.isMeasuring ? "" : "0.5";
    for (const [id, content] of Object.entries(cardsOf(now, live, latest.list))) {
      const card = find(root, `#${id}`);
      card.hidden = content === false;
      draw(card, content);
    }
  };
};
