// The meter's dearest block of 64 frames on the emulated Cortex-M7, in thousands of instructions, by frequency and by
// the interval that closes. Argument: how many of the grids to run.
import { completeConfig } from "../../host/core/config.js";
import { Meter } from "../../host/core/meter.js";
import type { MeterConfig } from "../../host/core/records.js";
import { formatTable } from "../../host/text/table.js";
import { fixed } from "../../host/text/wording.js";
import type { Scenario } from "../../sim/generator/scenario.js";
import { scenarioFrames, scenarioSettings } from "../../sim/generator/scenario-signal.js";
import { FAULTED_GRID, STEADY_GRID } from "../../sim/profiler/meter-cost.js";
import { gridFor } from "../../sim/profiler/profile.js";
import { worstBlockInstructions } from "../profiler/worst-block.js";

const NEUTRAL = { neutralVoltage: true, neutralCurrent: true };
const GRIDS: [hertz: number, settings: Partial<MeterConfig>][] = [
  [42.5, {}],
  [49.9, {}],
  [50.5, {}],
  [57.5, {}],
  [51, { nominalHertz: 60 }],
  [60, { nominalHertz: 60 }],
  [66, { nominalHertz: 60 }],
  [69, { nominalHertz: 60 }],
  [49.9, NEUTRAL],
  [50.5, NEUTRAL],
  [60, { nominalHertz: 60, ...NEUTRAL }],
];
const TEN_MINUTES_MILLIS = 600_000;
const TWO_HOURS_MILLIS = 7_200_000;

/** Where the second window starts. */
function windowStart(settings: Partial<MeterConfig>, scenario: Scenario): number {
  const starts: number[] = [];
  const meter = new Meter(
    { ...scenarioSettings(scenario), ...settings },
    { onRecord: (record) => void (record.type === "readings" && starts.push(record.startSample)) },
  );
  meter.push(scenarioFrames(scenario));
  return starts[1];
}

const rows: string[][] = [];
for (const [hertz, settings] of GRIDS.slice(0, Number(process.argv[2] ?? GRIDS.length))) {
  const grid = gridFor(settings, STEADY_GRID);
  const seconds = (grid.seconds * (settings.nominalHertz ?? 50)) / hertz;
  const brief = { ...grid, hertz, seconds: seconds / 3 };
  const start = windowStart(settings, brief);
  // A tick one cycle into a window makes two windows end in successive cycles, and the second closes the intervals.
  const cycleLater = start + Math.round(completeConfig(settings).sampleRate / hertz);
  const atTick = (sample: number, millisOfDay: number) =>
    worstBlockInstructions(settings, brief, "ten-minutes", { sample, millisOfDay });
  const worst = [
    await worstBlockInstructions(settings, { ...grid, hertz, seconds }),
    await atTick(start, TEN_MINUTES_MILLIS),
    await atTick(start, TWO_HOURS_MILLIS),
    await atTick(cycleLater, TWO_HOURS_MILLIS),
    await worstBlockInstructions(settings, { ...gridFor(settings, FAULTED_GRID), hertz, seconds }),
  ];
  rows.push([
    `${hertz}`,
    `${settings.nominalHertz ?? 50}`,
    settings.neutralVoltage ? "yes" : "no",
    ...worst.map((each) => fixed(each / 1000, 0)),
  ]);
}
const heads = ["Hz", "nominal", "neutral", "150/180 cycles", "ten minutes", "two hours", "with overlap", "faults"];
process.stdout.write(`${formatTable(heads, rows)}\n`);
