// One incident, event or disturbance: its facts, and its waveforms in the viewer.
import { entryDuration, entryFacts, entryName, entryPhases, entrySize } from "../../../report/entry-wording.js";
import { incidentAccount } from "../../../report/incident-section.js";
import type { ListedEntry } from "../../../store/entries.js";
import { type Content, type Html, html, tiles } from "../../../text/html.js";
import { shownTimeZone } from "../../../text/time-zone.js";
import { timeText } from "../../../text/wording.js";
import { draw } from "../../../viewer/browser/dom.js";
import { showViewer } from "../../../viewer/browser/viewer.js";
import type { EntryDetails, EntryList, PanelMeter } from "../messages.js";
import { addressOf, energyChart, entryTable, followRowClicks } from "./figures.js";
import { addressFor, get, type Page } from "./page.js";
import { servedRecord } from "./record-pages.js";

const DOWNLOADS = { cff: "COMTRADE", cfg: ".cfg", dat: ".dat", csv: "CSV" };
/** The waveforms and the RMS trace are stored up to this long after an event is. */
const SETTLING_MILLIS = 4000;

function downloads({ entry, hasCaptures, record }: EntryDetails): Content {
  const link = (address: string, text: string): Html => html`<a class="button" href="${address}" download>${text}</a>`;
  const { meter } = entry;
  const links = [
    ...Object.entries(hasCaptures ? DOWNLOADS : {}).map(([extension, text]) =>
      link(addressFor(`api/incidents/${addressOf(entry)}.${extension}`, { meter }), text),
    ),
    ...(record?.isExportable ? [link(addressFor("api/record.html", { meter, entry: addressOf(entry) }), "Page")] : []),
  ];
  return links.length > 0 && ["Download", links];
}

function headOf({ hasClock }: PanelMeter, details: EntryDetails): Html {
  const { entry, record } = details;
  const facts = [
    [hasClock ? `Start, ${shownTimeZone()}` : "Start", timeText(entry.startMillis, hasClock)],
    ["Duration", entryDuration(entry)],
    ...(entry.type === "incident" ? [] : [["Size", entrySize(entry)]]),
    ...entryFacts(entry),
  ];
  const hasWaveform = record?.groups.some(({ isDerived }) => !isDerived);
  return html`<div class="tools"><h1>${entryName(entry)}${entryPhases(entry) && ` on ${entryPhases(entry)}`}</h1>${downloads(details)}</div>
<section class="facts">${entry.type === "incident" && incidentAccount(entry, hasClock)}
${tiles(facts.map(([label, value]) => ({ label, value })))}${!hasWaveform && html`<p class="note">No waveform is stored for this.</p>`}</section>`;
}

async function membersOf(entry: ListedEntry): Promise<ListedEntry[]> {
  if (entry.type !== "incident") return [];
  const query = { meter: entry.meter, incident: entry.key, from: entry.startMillis - SETTLING_MILLIS, all: "true" };
  return (await get<EntryList>("incidents", query)).incidents.toReversed();
}

export function entryPage(id: string): Page {
  return (root, _, leaving) => {
    draw(root, html`<div></div><div></div><div></div>`);
    const [head, plots, foot] = root.querySelectorAll("div");
    followRowClicks(foot);
    const canGrow = id.includes("-");
    let isSettled = false;
    let shownEntryId = -1;
    let viewer: { key: string; channelCount: number; leave: AbortController } | undefined;
    leaving.addEventListener("abort", () => viewer?.leave.abort());
    return async ({ state, meter: chosen }) => {
      if (isSettled) return;
      if (canGrow && state.lastEntryId === shownEntryId) return;
      const details = await get<EntryDetails>(`incidents/${encodeURIComponent(id)}`, {
        meter: chosen.name,
        brief: "true",
      });
      const { entry, record, energies, config } = details;
      const members = await membersOf(entry);
      const meter = state.meters.find(({ name }) => name === entry.meter) ?? state.meters[0];
      const isStored = Math.abs(meter.nowMillis - entry.endMillis) > SETTLING_MILLIS;
      isSettled = !meter.link?.health.connected || (!canGrow && isStored);
      if (isStored) shownEntryId = state.lastEntryId;
      draw(head, headOf(meter, details));
      draw(foot, [
        members.length > 0 &&
          html`<section><h2>Its events and disturbances</h2>${entryTable(meter, members)}</section>`,
        energies.length > 0 &&
          html`<div class="cards"><section class="whole">${energyChart(meter, energies, config.bandThresholds, 150)}</section></div>`,
      ]);
      // The user's zoom and cursors stay until there is more to draw, and while they are in use.
      const key = JSON.stringify(
        record && [record.range, record.channels.length, record.incidents.map(({ stages }) => stages)],
      );
      if (!record || key === viewer?.key || leaving.aborted) return;
      if (record.channels.length === viewer?.channelCount && plots.contains(document.activeElement)) return;
      viewer?.leave.abort();
      viewer = { key, channelCount: record.channels.length, leave: new AbortController() };
      showViewer(plots, servedRecord(record, { meter: chosen.name, entry: id }), viewer.leave.signal);
    };
  };
}
