import type { Span } from "../../../store/entries.js";
import { html } from "../../../text/html.js";
import { EXTREMES_COLOR } from "../../../text/styles.js";
import { draw, find } from "../../../viewer/browser/dom.js";
import { lineColor, onThemeChange } from "../../../viewer/browser/theme.js";
import type { PanelMeter, TrendsView } from "../messages.js";
import { HARMONIC_ORDERS } from "./figures.js";
import { get, type Page } from "./page.js";
import { showSpan, spanFields, spanIn } from "./span-fields.js";
import { type ZoomPlot, zoomPlot } from "./zoom-plot.js";

const PRESET_SECONDS = {
  "10 min": 600,
  Hour: 3600,
  Day: 86_400,
  Week: 604_800,
  Month: 2_678_400,
  All: Number.POSITIVE_INFINITY,
};
/** It stays chosen while other pages are visited. */
let chosenOrder = 5;
const FLAGGED_COLOR = "#e9b73a34";
const GAP_COLOR = "#8592a550";
/** A range that follows the meter is drawn again when it has moved by this share of its length, or by 3 s if that is more. */
const REDRAW_SHARE = 0.005;

function drawTrends(
  root: HTMLElement,
  meter: PanelMeter,
  { trends, gaps }: TrendsView,
  range: [number, number],
  onZoom: ZoomPlot["onZoom"],
  leaving: AbortSignal,
): void {
  const unitMillis = meter.hasClock ? 1 : 1000;
  const shading = (spans: Span[], color: string): NonNullable<ZoomPlot["shaded"]> =>
    spans.map(({ startMillis, endMillis }) => ({ from: startMillis / unitMillis, to: endMillis / unitMillis, color }));
  draw(root, [
    trends.map(
      ({ title, unit, resolution }, index) =>
        html`<section class="${index === 0 && "whole"}"><h2>${title} <span>${unit}${unit && ", "}${resolution} values</span></h2><div class="plot" style="min-height:235px"></div></section>`,
    ),
    trends.length === 0 && html`<section class="whole">Nothing is stored for this time.</section>`,
  ]);
  for (const [index, element] of root.querySelectorAll<HTMLElement>(".plot").entries()) {
    const { title, millis, lines, extremes, flagged } = trends[index];
    const spec: ZoomPlot = {
      x: millis.map((at) => at / unitMillis),
      xUnit: meter.hasClock ? "clock" : "s",
      range: [range[0] / unitMillis, range[1] / unitMillis],
      lines: [
        ...Object.entries(extremes ?? {}).map(([name, values]) => ({ name, values, color: EXTREMES_COLOR })),
        ...lines.map(({ name, values }, line) => ({ name: name || title, values, color: lineColor(line) })),
      ],
      shaded: [...shading(flagged, FLAGGED_COLOR), ...shading(gaps, GAP_COLOR)],
      height: 205,
      onZoom: (chosen) => onZoom(chosen && [chosen[0] * unitMillis, chosen[1] * unitMillis]),
    };
    zoomPlot(element, spec, leaving);
  }
}

export const trendsPage: Page = (root, { meter }, leaving) => {
  const key = (color: string, text: string): ReturnType<typeof html> =>
    html`<span><i class="swatch" style="background:${color}"></i>${text}</span>`;
  draw(
    root,
    html`<form class="tools">${Object.entries(PRESET_SECONDS).map(([text, seconds]) => html`<button type="button" value="${seconds}">${text}</button>`)}
${spanFields(meter)}<label>Harmonic <select id="order">${HARMONIC_ORDERS.map((order) => html`<option>${order}</option>`)}</select></label></form><div class="tools note">${key(FLAGGED_COLOR, "Flagged")}${key(GAP_COLOR, "Gap")}<span>Drag across a plot to zoom; double-click to go back.</span></div>
<div class="cards wide"></div>`,
  );
  const form = find<HTMLFormElement>(root, "form");
  const buttons = [...form.querySelectorAll("button")];
  let presetSeconds = meter.link ? PRESET_SECONDS.Hour : PRESET_SECONDS.All;
  let chosen: [number, number] | undefined;
  let shown: { range: [number, number]; leave: AbortController } | undefined;
  let isStale = true;
  const choose: ZoomPlot["onZoom"] = (range) => {
    chosen = range;
    isStale = true;
    dispatchEvent(new Event("zoom"));
  };
  for (const button of buttons) {
    button.onclick = () => {
      presetSeconds = Number(button.value);
      choose(undefined);
    };
  }
  const orderField = find<HTMLSelectElement>(form, "#order");
  orderField.value = `${chosenOrder}`;
  orderField.onchange = (event) => {
    event.stopPropagation();
    chosenOrder = Number(orderField.value);
    choose(chosen);
  };
  form.onsubmit = (event) => event.preventDefault();
  form.onchange = () => {
    const { from, to } = spanIn(form, meter);
    if (from !== undefined && to !== undefined && from < to) choose([from, to]);
  };
  onThemeChange(() => choose(chosen), leaving);
  leaving.addEventListener("abort", () => shown?.leave.abort());

  return async ({ meter: now }) => {
    const endMillis = presetSeconds === PRESET_SECONDS.All ? now.lastMillis : now.nowMillis;
    const range = chosen ?? [Math.max(endMillis - 1000 * presetSeconds, now.firstMillis), endMillis];
    const hasMoved = range[1] - (shown?.range[1] ?? 0) > Math.max(REDRAW_SHARE * (range[1] - range[0]), 3000);
    if (!isStale && (!hasMoved || root.querySelector(".u-over:hover"))) return;
    isStale = false;
    const view = await get<TrendsView>("trends", { meter: now.name, from: range[0], to: range[1], order: chosenOrder });
    shown?.leave.abort();
    shown = { range, leave: new AbortController() };
    showSpan(form, now, range);
    for (const button of buttons) button.ariaPressed = `${!chosen && Number(button.value) === presetSeconds}`;
    drawTrends(find(root, ".cards"), now, view, range, choose, shown.leave.signal);
  };
};
