// A board, its line and a monitor that can be killed, all on simulated time. Only the store outlives a monitor.
import { EventEmitter, once } from "node:events";
import { onTestFinished, vi } from "vitest";
import type { MeterConfig } from "../../host/core/records.js";
import { BoardMeter } from "../../host/link/board-meter.js";
import { encodeFrame, FrameDecoder } from "../../host/link/framing.js";
import { Message, Request, words } from "../../host/link/messages.js";
import { DriftingClock } from "../../host/link/sample-clock.js";
import type { Transport } from "../../host/link/transport.js";
import { monitorSettings } from "../../host/monitor/settings.js";
import { Station } from "../../host/monitor/station.js";
import { Database } from "../../host/store/database.js";
import { StoreWriter } from "../../host/store/store-writer.js";
import type { Scenario } from "../../sim/generator/scenario.js";
import { SimulatedPins } from "../../sim/virtual-board/simulated-pins.js";
import { VirtualLine } from "../../sim/virtual-board/virtual-line.js";
import { MIDNIGHT, tamperedLine } from "./rig.js";

const STEP_SECONDS = 0.2;

interface SiteOptions {
  /** Played again and again. */
  grid: Scenario & { sampleRate: number };
  startMillis?: number;
  /** How much faster the host's clock runs than the board's. */
  drift?: number;
  /** The board is in another process. */
  isRemote?: boolean;
}

/** Returns a function that waits until the board has answered the host, by sending it a void request of its own. */
function barrierOn(board: Transport, line: ReturnType<typeof tamperedLine>) {
  const replies = new EventEmitter();
  const decoder = new FrameDecoder(
    ({ type, payload }) => type === Message.Reply && replies.emit(`${payload.readUInt32LE(0)}`),
  );
  let [sequence, hasHostWritten] = [0, false];
  line.toHost = (bytes) => {
    decoder.push(bytes);
    return bytes;
  };
  line.toBoard = (bytes) => {
    hasHostWritten = true;
    return bytes;
  };
  return async () => {
    do {
      hasHostWritten = false;
      board.write(encodeFrame({ version: 1, type: Request.Ping, sequence: ++sequence, run: 0, payload: words() }));
      await once(replies, `${sequence}`);
      await vi.advanceTimersByTimeAsync(0);
    } while (hasHostWritten);
  };
}

export function siteOf(board: Transport & { feed(counts: Uint16Array): unknown }, options: SiteOptions) {
  const { grid, startMillis = MIDNIGHT, drift = 0, isRemote } = options;
  const pins = new SimulatedPins(grid);
  const counts = pins.read(grid.seconds * grid.sampleRate);
  const tampered = tamperedLine(board);
  const settle = isRemote ? barrierOn(board, tampered) : undefined;
  const line = new VirtualLine(tampered);
  const database = new Database("site", "memory");
  const store = new StoreWriter(database);
  let [steps, clockSetMillis, delayMillis] = [0, 0, 0];
  let running: { meter: BoardMeter; stop(): Promise<void> };
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  const elapsedMillis = () => 1000 * steps * STEP_SECONDS * (1 + drift) + delayMillis;
  const entries = (type: string) => store.entries(store.meter().name, { types: [type] });

  const site = {
    line,
    tampered,
    store,
    entries,
    failure: undefined as Error | undefined,
    meter: () => running.meter,
    /** The host's time at so many of the board's seconds. */
    millisAt: (seconds: number) => startMillis + 1000 * seconds * (1 + drift),
    dips: () => entries("event").filter(({ kind }) => kind === "dip"),
    trend: (series: string) => store.trend(store.meter().name, series, { startMillis: 0, endMillis: 1e15 }, ["hertz"]),

    async start(settings: Partial<MeterConfig> = {}, writer = new StoreWriter(database)) {
      // The first opening starts an emulator.
      await line
        .open(
          () => {},
          () => {},
        )
        .then(() => line.close());
      const clock = new DriftingClock({
        steadyMillis: elapsedMillis,
        uptimeMillis: elapsedMillis,
        utcMillis: () => startMillis + clockSetMillis + elapsedMillis(),
      });
      const meter = new BoardMeter(line, { clock, settingsFor: () => ({ ...pins.settings, ...settings }) });
      const signal = new EventEmitter();
      const ended = new Station([meter], writer, monitorSettings(undefined, {}), 0)
        .run(once(signal, "stop"))
        .catch((error) => {
          site.failure = error;
        });
      running = { meter, stop: async () => void (await Promise.all([signal.emit("stop"), ended])) };
      await vi.advanceTimersByTimeAsync(0);
      await settle?.();
    },

    stop: () => running.stop(),

    /** Messages seem to arrive this late. */
    delayHost(seconds: number) {
      delayMillis = 1000 * seconds;
    },

    stepClock(seconds: number) {
      clockSetMillis += 1000 * seconds;
    },

    /** As SIGKILL does: whatever was not committed is gone, and nothing more is run. */
    async kill() {
      vi.clearAllTimers();
      await line.close();
    },

    /** Runs until the board's clock reads this. */
    async until(seconds: number) {
      const stepCounts = 6 * STEP_SECONDS * grid.sampleRate;
      while (steps < Math.round(seconds / STEP_SECONDS)) {
        const at = Math.round(steps++ * stepCounts) % counts.length;
        await board.feed(counts.subarray(at, at + Math.round(stepCounts)));
        await settle?.();
        await vi.advanceTimersByTimeAsync(line.isStalled ? 0 : 1000 * STEP_SECONDS);
        await settle?.();
        if (site.failure) throw site.failure;
      }
    },

    async stall(from: number, until: number) {
      await site.until(from);
      line.stall();
      await site.until(until);
      line.resume();
    },

    async pullCable(from: number, until: number) {
      await site.until(from);
      line.unplug();
      await site.until(until);
      line.plugIn();
    },

    async restart(how: "kill" | "stop", from: number, until: number, settings?: Partial<MeterConfig>) {
      await site.until(from);
      await site[how]();
      await site.until(until);
      await site.start(settings);
    },
  };
  return site;
}
