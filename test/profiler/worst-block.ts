// The meter's dearest block on the emulated Cortex-M7, when the blocks fall as badly as they can against a window.
import { Meter } from "../../host/core/meter.js";
import type { MeterConfig, MeterRecord } from "../../host/core/records.js";
import { runOnCortexM7 } from "../../sim/emulators/cortex-m7.js";
import { MeterScript } from "../../sim/emulators/meter-script.js";
import type { Scenario } from "../../sim/generator/scenario.js";
import { scenarioFrames } from "../../sim/generator/scenario-signal.js";
import { BLOCK_FRAMES, costOf } from "../../sim/profiler/cost.js";
import { frameValuesOf, meterWorkload } from "../../sim/profiler/meter-cost.js";

/** The clock reads `millisOfDay` at `sample`. */
export interface ClockSetting {
  sample: number;
  millisOfDay: number;
}

type Interval = Extract<MeterRecord, { type: "readings" }>["interval"];

/** How many frames the meter has taken when it first sends readings of this interval. */
function framesUntil(interval: Interval, config: MeterConfig, frames: Float32Array, clock: ClockSetting): number {
  const values = frameValuesOf(config);
  let isSent = false;
  const meter = new Meter(config, {
    onRecord: (record) => {
      isSent ||= record.type === "readings" && record.interval === interval;
    },
  });
  meter.setClock(clock.sample, clock.millisOfDay);
  for (let taken = 1; taken * values <= frames.length; taken++) {
    meter.push(frames.subarray((taken - 1) * values, taken * values));
    if (isSent) return taken;
  }
  throw new Error(`the signal closes no interval of ${interval}`);
}

/** The window that closes the first `interval` is released by a block's last frame, so its cycle has the fewest blocks. */
export async function worstBlockInstructions(
  settings: Partial<MeterConfig>,
  scenario: Scenario,
  interval: Interval = "three-seconds",
  clock: ClockSetting = { sample: 0, millisOfDay: 0 },
): Promise<number> {
  const { program, config } = await meterWorkload(settings, { ...scenario, seconds: 0.01, disturbances: [] });
  const frames = scenarioFrames(scenario);
  const values = frameValuesOf(config);
  const firstBlockValues = values * (framesUntil(interval, config, frames, clock) % BLOCK_FRAMES);
  const script = new MeterScript()
    .configure(config)
    .call("setClock", BigInt64Array.of(BigInt(clock.sample)), Int32Array.of(clock.millisOfDay, 0))
    .push(frames.subarray(0, firstBlockValues), values)
    .push(frames.subarray(firstBlockValues), values, BLOCK_FRAMES);
  const { blocks } = await runOnCortexM7(program, script.bytes);
  const totals = blocks.map((stages) => stages.reduce((sum, each) => sum + each));
  return costOf("meter", totals).worstBlockInstructions;
}
