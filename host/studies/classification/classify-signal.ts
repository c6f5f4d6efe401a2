import { InputError } from "../../core/input-error.js";
import type { MeterConfig } from "../../core/records.js";
import type { Signal } from "../../core/signal.js";
import { classifyWindow, FEWEST_CYCLES } from "./classify-window.js";
import type { Component } from "./component.js";
import { limitsOf, sharedSettings } from "./limits.js";
import { measureNotches } from "./measured-notches.js";

/** 10 cycles at 50 Hz and 12 at 60 Hz. */
const WINDOW_SECONDS = 0.2;
/** A level change that a window's end cuts to less than this looks like a pulse in that window. */
const STUB_CYCLES = 0.5;

/** One voltage over one window. All times, those of the components too, are seconds from the first sample. */
export interface ClassifiedWindow {
  phase: string;
  start: number;
  seconds: number;
  components: Component[];
}

interface RawWindow {
  startFrame: number;
  /** One per voltage. The next window overwrites them. */
  samples: Float64Array[];
}

/** Back-to-back windows. The last before a gap or the end reaches back into its predecessor, so as to be whole. */
async function* cutWindows(signal: Signal, peakVolts: number): AsyncGenerator<RawWindow> {
  const length = Math.round(WINDOW_SECONDS * signal.sampleRate);
  const width = signal.voltages.length + signal.currents.length;
  // The window before, then the one that is filling.
  const buffers = signal.voltages.map(() => new Float64Array(2 * length));
  let [frame, filled, unbroken] = [0, 0, 0];
  function takeChannel(frames: Float32Array, points: Float64Array): void {
    for (let n = 0; n < points.length; n++) points[n] = frames[n * width] / peakVolts;
  }
  function* flush(): Generator<RawWindow> {
    const count = Math.min(unbroken, length);
    if (filled > 0 && count >= (FEWEST_CYCLES * signal.sampleRate) / signal.nominalFrequency) {
      const samples = buffers.map((buffer) => buffer.subarray(length + filled - count, length + filled));
      yield { startFrame: frame - count, samples };
    }
    for (const buffer of buffers) buffer.copyWithin(0, length);
    filled = 0;
  }
  for await (const block of signal.blocks()) {
    if ("missingFrames" in block) {
      yield* flush();
      frame += block.missingFrames;
      unbroken = 0;
      continue;
    }
    for (let at = 0; at < block.frames.length; ) {
      const count = Math.min(length - filled, (block.frames.length - at) / width);
      for (const [phase, buffer] of buffers.entries()) {
        takeChannel(block.frames.subarray(at + phase), buffer.subarray(length + filled, length + filled + count));
      }
      at += count * width;
      frame += count;
      unbroken += count;
      filled += count;
      if (filled === length) yield* flush();
    }
  }
  yield* flush();
}

/** Drops the pulses of `window` that are only the ends of a sag, swell or interruption in `neighbour`. */
function dropStubs(window: ClassifiedWindow, neighbour: ClassifiedWindow, reachSeconds: number): void {
  const changes = neighbour.components.filter(
    (each) => each.name === "sag" || each.name === "swell" || each.name === "interruption",
  );
  const adjoins = (start: number): boolean =>
    changes.some(
      (each) =>
        "start" in each && start > each.start - reachSeconds && start < each.start + each.seconds + reachSeconds,
    );
  window.components = window.components.filter((each) => each.name !== "impulse" || !adjoins(each.start));
}

/**
 * Classifies every voltage in windows of 200 ms. Yields the phases of one window at a time. Of the meter's
 * `settings` it uses `nominalVolts` and the thresholds in `Limits`.
 */
export async function* classifySignal(
  signal: Signal,
  settings: Partial<MeterConfig> = {},
): AsyncGenerator<ClassifiedWindow[]> {
  const { name, voltages, nominalVoltage, sampleRate, nominalFrequency } = signal;
  if (nominalVoltage === null) throw new InputError(`${name}: there is no voltage to classify`);
  const limits = limitsOf(settings);
  const peakVolts = Math.SQRT2 * (settings.nominalVolts ?? nominalVoltage);
  const notchesIn = await measureNotches(signal, sharedSettings(settings));
  let held: ClassifiedWindow[] | undefined;
  for await (const { startFrame, samples } of cutWindows(signal, peakVolts)) {
    const start = startFrame / sampleRate;
    const windows = voltages.map((phase, index) => {
      const notches = notchesIn(index, startFrame, startFrame + samples[index].length);
      const components = classifyWindow(samples[index], sampleRate, nominalFrequency, { limits, notches }).map(
        (each) => ("start" in each ? { ...each, start: start + each.start } : each),
      );
      return { phase, start, seconds: samples[index].length / sampleRate, components };
    });
    held?.forEach((earlier, index) => {
      dropStubs(earlier, windows[index], STUB_CYCLES / nominalFrequency);
      dropStubs(windows[index], earlier, STUB_CYCLES / nominalFrequency);
    });
    if (held) yield held;
    held = windows;
  }
  if (!held) throw new InputError(`${name}: classification needs at least ${FEWEST_CYCLES} cycles without a gap`);
  yield held;
}
