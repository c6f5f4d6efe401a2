// Instruction counts are exact, so the budgets are held here.
import { execFile, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { DEFAULT_MEMORY_BYTES } from "../../boards/blob/build-blob.js";
import { METHODS } from "../../boards/blob/features.js";
import { boardSetting } from "../../boards/stm32f746/port-settings.js";
import { cachedFiles } from "../../boards/toolchain/cache.js";
import { buildRunner, EMULATION_TOOLS, runOnCortexM7 } from "../../sim/emulators/cortex-m7.js";
import { HOW_TO_GET_UNICORN, pythonWithUnicorn, startEmulatedBoard } from "../../sim/emulators/emulated-board.js";
import { gridFor, type Profile } from "../../sim/profiler/profile.js";
import { requireCortexM7, WITH_BUILD } from "../blob/support.js";
import { gridCounts } from "../boards/support.js";
import { CLI, pqmeter } from "../support/cli.js";
import { requireThat } from "../support/requirements.js";
import { requireCycleModel } from "./support.js";
import { worstBlockInstructions } from "./worst-block.js";

let profile: Profile & { desktop: { samplesPerSecond: number } };

function measured() {
  if (!profile) {
    const { stdout, stderr } = pqmeter("profile", "--json");
    expect(stderr).toBe("");
    profile = JSON.parse(stdout);
  }
  return profile;
}

const costOf = (name: string) =>
  measured().stages.find((stage) => stage.name === name)?.instructionsPerSample ?? Number.NaN;

describe("on the emulated Cortex-M7", WITH_BUILD, () => {
  test("a loop of known length is counted to within the marks' few instructions", async (context) => {
    requireCortexM7(context);
    const folder = await cachedFiles("loop", {
      "loop.c": `#include "platform.h"
int run_script(void) {
  platform_begin_block();
  pqmeter_on_stage(3);
  __asm__ volatile("movw r0, #50000\\n 1: nop\\n subs r0, #1\\n bne 1b" ::: "r0", "cc");
  platform_end_block();
  return 0;
}\n`,
    });
    const { blocks } = await runOnCortexM7(await buildRunner([join(folder, "loop.c")], []), new Uint8Array());
    expect(blocks[0][3]).toBeGreaterThanOrEqual(150_000);
    expect(blocks[0][3]).toBeLessThan(150_020);
  });

  test.for([
    ["mv-tp", 85],
    ["3epll-2", 160],
    ["dwt-energy", 32],
    ["decimator", 300],
    ["resampling", 420],
    ["spectrum", 325],
    ["meter", 1350],
  ] as const)("%s takes at most %i instructions a sample", ([name, budget], context) => {
    requireCortexM7(context);
    expect(costOf(name)).toBeLessThanOrEqual(budget);
  });

  test("the meter's worst block takes at most 400,000 instructions, on a steady grid and during faults", (context) => {
    requireCortexM7(context);
    for (const costs of [measured().stages, measured().faults]) {
      expect(costs.find(({ name }) => name === "meter")?.worstBlockInstructions).toBeLessThanOrEqual(400_000);
    }
  });

  test.for([
    [60, { nominalHertz: 60 }],
    [49.9, { neutralVoltage: true, neutralCurrent: true }],
  ] as const)("so it does at %d Hz with %j, however the blocks fall", async ([hertz, settings], context) => {
    requireCortexM7(context);
    expect(await worstBlockInstructions(settings, { ...gridFor(settings), hertz })).toBeLessThanOrEqual(400_000);
  });

  test("so it does as ten minutes and two hours close, in a cycle that spans only four blocks", async (context) => {
    requireCortexM7(context);
    const grid = { ...gridFor({}), hertz: 50.5, seconds: 1.2 };
    const tick = { sample: 0.7 * 12_800, millisOfDay: 7_200_000 };
    expect(await worstBlockInstructions({}, grid, "two-hours", tick)).toBeLessThanOrEqual(400_000);
  });

  test("every method is a stage, and the meter is the sum of its own", (context) => {
    requireCortexM7(context);
    for (const method of METHODS) expect(costOf(method), method).toBeGreaterThan(10);
    const parts = [
      "intake",
      "frequency",
      "resampling",
      "synchronisation",
      "events",
      "transients",
      "flicker",
      "windows",
      "spectrum",
      "aggregation",
    ];
    expect(parts.reduce((sum, name) => sum + costOf(name), 0)).toBeCloseTo(costOf("meter"), 0);
    expect(measured().desktop.samplesPerSecond).toBeGreaterThan(0);
  });

  test("every stage has modelled cycles, which give its time and its share of the period", async (context) => {
    await requireCycleModel(context);
    for (const stage of [...measured().stages, ...measured().faults]) {
      const cycles = stage.modelledCyclesPerSample ?? Number.NaN;
      // At most two instructions are issued in a cycle.
      expect(cycles, stage.name).toBeGreaterThan(stage.instructionsPerSample / 2);
      expect(stage.modelledMicrosPerSample).toBeCloseTo(cycles / 216, 1);
      expect(stage.samplePeriodPercent).toBeCloseTo((100 * cycles * 12_800) / 216e6, 1);
    }
  });

  test("without llvm-mca, cycles are null and it says how to get them", (context) => {
    requireCortexM7(context);
    const folder = mkdtempSync(join(tmpdir(), "pqmeter-tools-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const tool of EMULATION_TOOLS) {
      symlinkSync(
        spawnSync("sh", ["-c", `command -v ${tool}`], { encoding: "utf8" }).stdout.trim(),
        join(folder, tool),
      );
    }
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, "profile", "--only", "mv-tp", "--json"], {
      env: { ...process.env, PATH: folder },
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual([0, expect.stringMatching(/no modelled cycles: llvm-mca.*install\s+llvm/s)]);
    const [stage] = JSON.parse(stdout).stages;
    expect(stage).toMatchObject({ modelledCyclesPerSample: null, modelledMicrosPerSample: null });
    expect(stage.samplePeriodPercent).toBeCloseTo((100 * 2 * stage.instructionsPerSample * 12_800) / 216e6, 1);
  });

  test.for(["meter", "meter+power-db4", "meter+power-db20", "meter+segments"])(
    "during faults, %s fits the board's memory and its worst block half the DMA buffer",
    (name, context) => {
      requireCortexM7(context);
      const { faults, bufferMillis } = measured();
      const fault = faults.find((each) => each.name === name);
      expect(fault?.worstBlockMillis).toBeLessThanOrEqual(bufferMillis / 2);
      expect(fault?.memoryBytes).toBeLessThanOrEqual(DEFAULT_MEMORY_BYTES);
    },
  );

  test.for(["meter", "meter+power-db4", "meter+power-db20", "meter+segments"])(
    "during faults, %s keeps up with the ADC",
    async (name, context) => {
      await requireCycleModel(context);
      const { faults, bufferMillis } = measured();
      expect(faults.find((each) => each.name === name)?.worstLagMillis).toBeLessThanOrEqual(bufferMillis / 2);
    },
  );

  test("the figures by which the board refuses settings are no less than the model's", async (context) => {
    await requireCycleModel(context);
    const allowed = (name: string) => boardSetting(`${name}_CYCLES`, "load.c");
    const cycles = (name: string) =>
      [...measured().faults, ...measured().stages].find((each) => each.name === name)?.modelledCyclesPerSample ??
      Number.NaN;
    expect(cycles("decimator") + cycles("meter") - cycles("frequency")).toBeLessThan(allowed("METER"));
    for (const method of METHODS) {
      expect(cycles(method), method).toBeLessThan(allowed(method === "sidhu" ? "SIDHU" : "OTHER_METHOD"));
    }
    expect(cycles("meter+segments") - cycles("meter")).toBeLessThan(allowed("SEGMENTED_PHASE"));
    for (const moments of [4, 20]) {
      const at50Hertz = ((allowed("WAVELET_POWER") + moments * allowed("WAVELET_MOMENT")) * 50) / 60;
      expect(cycles(`meter+power-db${moments}`) - cycles("meter")).toBeLessThan(at50Hertz);
    }
  });

  test("the image and the stack are within their budgets", (context) => {
    requireCortexM7(context);
    expect(measured().ramBytes).toBeLessThanOrEqual(304 * 1024);
    expect(measured().flashBytes).toBeLessThanOrEqual(176 * 1024);
    expect(measured().stackBytes).toBeLessThan(2048);
  });

  test("one block is shown with its dearest function", (context) => {
    requireCortexM7(context);
    const { stdout } = pqmeter("profile", "--only", "dwt-energy", "--functions");
    expect(stdout).toMatch(/^dwt-energy +\d.*^BandEnergies_measure +9\d\.\d /ms);
  });

  test("--port reads the emulated board's own counts", async (context) => {
    requireCortexM7(context);
    requireThat(context, pythonWithUnicorn() !== undefined, HOW_TO_GET_UNICORN);
    const board = await startEmulatedBoard();
    onTestFinished(() => board.close());
    const run = promisify(execFile)(process.execPath, [
      CLI,
      "profile",
      "--port",
      board.portPath,
      "--seconds",
      "1",
      "--json",
    ]);
    while (run.child.exitCode === null) await board.feed(gridCounts(0.2, 12_800));
    const { stages, ...rest } = JSON.parse((await run).stdout);
    expect(rest).toMatchObject({ board: "stm32f746", cycleHertz: 216e6, ramBytes: null });
    // The emulator counts two cycles to an instruction, in coarse steps, and the board has no currents by default.
    const resampling = stages.find(({ name }: { name: string }) => name === "resampling").cyclesPerSample / 2;
    expect(resampling / costOf("resampling")).toBeGreaterThan(0.4);
    expect(resampling / costOf("resampling")).toBeLessThan(1);
  });
});

test("with Node alone, it gives the desktop's figure and says what is missing", () => {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, "profile", "--json"], {
    env: { PATH: "" },
    encoding: "utf8",
  });
  expect(JSON.parse(stdout)).toMatchObject({
    stages: [],
    ramBytes: null,
    desktop: { samplesPerSecond: expect.any(Number) },
  });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/install gcc-arm-none-eabi.*install qemu-system-arm/s)]);
});

test.for([
  [["--set", "sampleRate=5"], /setting sampleRate cannot be 5/],
  [["--only", "nothing"], /Allowed choices are meter, dwt-energy, default/],
  [["--baud", "9600"], /need --port/],
] as const)("%j is refused", ([args, message]) => {
  expect(pqmeter("profile", ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
