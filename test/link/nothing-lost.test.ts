// The whole monitor, through the faults of a real site.
import { expect, onTestFinished, test } from "vitest";
import { Request } from "../../host/link/messages.js";
import { buildReport } from "../../host/report/report.js";
import { StoreWriter } from "../../host/store/store-writer.js";
import { LINK_LOSS_BIT } from "../../host/store/trends.js";
import { seededRandom } from "../../sim/generator/random.js";
import { EmulatedLine } from "../../sim/virtual-board/emulated-line.js";
import { VirtualBoard } from "../../sim/virtual-board/virtual-board.js";
import { damage, MIDNIGHT, RATE, requireEmulator } from "./rig.js";
import { siteOf } from "./site.js";

const SLOW_RATE = 6400;
/** A dip's first one-cycle value ends within a cycle of its start, and the host's times are good to a few ms. */
const START_MILLIS = { earliest: -3, latest: 23 };

function dipping(everySeconds: number, start: number, seconds = 0.1, sampleRate = SLOW_RATE) {
  const disturbances = [{ kind: "dip", start, seconds, percent: 50 }] as const;
  return { seconds: everySeconds, sampleRate, wiring: "single-phase", disturbances } as const;
}

function expectEveryDipOnce(site: ReturnType<typeof siteOf>, count: number, grid: ReturnType<typeof dipping>) {
  const [{ start, seconds }] = grid.disturbances;
  const dips = site.dips().sort((a, b) => a.startMillis - b.startMillis);
  expect(dips).toHaveLength(count);
  const lateMillis = dips.map(({ startMillis }, index) => startMillis - site.millisAt(start + index * grid.seconds));
  expect(lateMillis.filter((late) => late < START_MILLIS.earliest || late > START_MILLIS.latest)).toEqual([]);
  const incidents = site.entries("incident");
  for (const dip of dips) {
    expect(dip).toMatchObject({ openEnd: false, percent: expect.closeTo(50, 0) });
    expect(Math.abs(dip.seconds - seconds)).toBeLessThan(0.03);
    expect(incidents.filter(({ key }) => key === dip.incident)).toHaveLength(1);
  }
  expect(new Set(dips.map(({ incident }) => incident)).size).toBe(incidents.length);
  expect(incidents.filter(({ openEnd, fault }) => openEnd || fault?.course === "restriking")).toEqual([]);
}

/** Damage can also take a whole frame. */
const gapsOf = (site: ReturnType<typeof siteOf>) =>
  new Set(
    site
      .entries("gap")
      .map(({ kind, kept }) => `${kind.replace("lost-frame", "corrupt-frame")} ${kept ? "kept" : "lost"}`),
  );

test("200 of 200 dips and every ten-minute value are stored once, whatever befalls the line and the host", async () => {
  const grid = dipping(15, 5);
  const site = siteOf(new VirtualBoard(SLOW_RATE), { grid, drift: 50e-6 });
  const random = seededRandom(16);
  await site.start();
  for (let dip = 10; dip < 20; dip++) await site.stall(15 * dip + 4 + 0.2 * (dip % 5), 15 * dip + 7);
  // Kills before a dip, within it, and at each step of the seconds for which the tracker holds its event.
  for (let dip = 20; dip < 38; dip++) await site.restart("kill", 15 * dip + 0.8 + 0.2 * dip, 15 * dip + 10);
  await site.restart("kill", 600.2, 603);
  site.tampered.toHost = (bytes) => damage(bytes, random, 3000);
  site.tampered.toBoard = (bytes) => damage(bytes, random, 300);
  await site.until(700);
  site.tampered.toHost = site.tampered.toBoard = (bytes) => bytes;
  await site.restart("stop", 725.2, 790);
  await site.pullCable(800, 2605);
  // Once during the replay, and once over a ten-minute value.
  await site.pullCable(2700, 2800);
  await site.restart("kill", 2800.4, 2802);
  await site.restart("kill", 2900, 3001);
  await site.until(3004);
  await site.stop();

  expectEveryDipOnce(site, 200, grid);
  const minutesOf = (millis: number) => Math.round((millis - MIDNIGHT) / 60_000);
  const values = site.entries("aggregate");
  expect(values.map(({ endMillis }) => minutesOf(endMillis))).toEqual([10, 20, 30, 40, 50]);
  for (const { value, minimum, maximum } of values) {
    // 40 dips of 0.1 s to half the voltage, in 600 s.
    expect(value.channels[0].rms).toBeCloseTo(230 * Math.sqrt(1 - (0.75 * 4) / 600), 0);
    expect([value.partial, minimum.channels[0].rms < 200, maximum.channels[0].rms > 229]).toEqual([false, true, true]);
  }
  expect(site.trend("10min").map(({ flags }) => flags & LINK_LOSS_BIT)).toEqual(Array(5).fill(LINK_LOSS_BIT));
  expect(site.trend("pst").map(({ end_ms }) => minutesOf(end_ms))).toEqual([10, 20, 30, 40, 50]);
  expect(site.trend("10s")).toHaveLength(300);
  expect(gapsOf(site)).toEqual(
    new Set(["host-stalled kept", "not-running kept", "corrupt-frame kept", "unplugged kept"]),
  );
  const { summary, warnings } = buildReport(site.store);
  expect(summary.dips).toBe(200);
  expect(warnings.join()).toMatch(/kept its events and ten-minute values/);
  expect(warnings.join()).not.toMatch(/Data are missing/);
});

test("so are those of the STM32F746 image, in a shorter run", async (context) => {
  requireEmulator(context);
  const board = new EmulatedLine();
  onTestFinished(() => board.close().then(() => board.dispose()));
  const grid = dipping(1, 0.5, 0.1, RATE);
  const site = siteOf(board, { grid, startMillis: MIDNIGHT - 3200, isRemote: true });
  await site.start();
  await site.stall(1, 2);
  await site.pullCable(2.6, 4);
  await site.restart("kill", 5.8, 7);
  await site.until(8.2);
  await site.stop();
  expectEveryDipOnce(site, 8, grid);
  expect(site.entries("aggregate").filter(({ kind }) => kind === "ten-minutes")).toMatchObject([
    { value: { partial: true }, minimum: expect.anything(), maximum: expect.anything() },
  ]);
  expect(gapsOf(site)).toEqual(new Set(["host-stalled kept", "unplugged kept", "not-running kept"]));
});

test.for([
  ["a restart within it", (site) => site.restart("kill", 9, 11)],
  ["a restart over its end", (site) => site.restart("stop", 9, 17)],
  ["a pulled cable over its start", (site) => site.pullCable(3, 9)],
  ["a pulled cable over its end", (site) => site.pullCable(9, 26)],
] as const)("a long dip is one event and one incident after %s", async ([, fault]) => {
  const grid = dipping(40, 5, 10);
  const site = siteOf(new VirtualBoard(SLOW_RATE), { grid });
  await site.start();
  await fault(site);
  await site.until(32);
  await site.stop();
  expectEveryDipOnce(site, 1, grid);
  // Without the waveforms of its start, it lasts until the end of the disturbance that the voltage's return makes.
  expect(site.entries("incident")).toMatchObject([
    { seconds: expect.toSatisfy((length) => length > 9.98 && length < 10.3) },
  ]);
});

test.for([
  [3600, "60.0 min forward"],
  [-3600, "60.0 min back"],
  // The first dip that is replayed gets the time of the one that was stored.
  [-8, "8.00 s back"],
] as const)(
  "a clock that is set by %i s between two monitors is measured by the board's count",
  async ([step, size]) => {
    const site = siteOf(new VirtualBoard(SLOW_RATE), { grid: dipping(8, 2) });
    await site.start();
    await site.until(6);
    await site.stop();
    site.stepClock(step);
    await site.until(16);
    await site.start();
    await site.until(22);
    await site.stop();
    const secondsOf = (millis: number) => Math.round((millis - MIDNIGHT) / 1000);
    const dips = site.dips().sort((a, b) => a.id - b.id);
    expect(dips.map(({ startMillis }) => secondsOf(startMillis))).toEqual([2, 10 + step, 18 + step]);
    expect(dips[1].incident).not.toBe(dips[0].incident);
    const absence = site.entries("gap").find(({ kind }) => kind === "not-running");
    expect([absence.startMillis, absence.endMillis].map(secondsOf)).toEqual([6 + step, 16 + step]);
    // A step forward also leaves an hour without values, which is told first.
    expect(buildReport(site.store).warnings.slice(-2)).toEqual([
      expect.stringMatching(/through 1 gap in its link, 10.0 s/),
      expect.stringContaining(`clock stepped ${size} while the monitor was not running`),
    ]);
  },
);

test("a board that stood still between two monitors is not taken for a step of the host's clock", async () => {
  const site = siteOf(new VirtualBoard(SLOW_RATE), { grid: dipping(8, 2) });
  await site.start();
  await site.until(6);
  await site.stop();
  await site.until(8);
  site.delayHost(5);
  await site.start();
  await site.until(14);
  await site.stop();
  expect(site.entries("gap").map(({ kind }) => kind)).toEqual(["not-running"]);
  expect(site.dips()).toHaveLength(2);
});

test("a late first message does not move an event that the earlier monitor had timed", async () => {
  const grid = dipping(40, 5, 10);
  const site = siteOf(new VirtualBoard(SLOW_RATE), { grid });
  await site.start();
  await site.until(11);
  await site.stop();
  await site.until(12);
  site.delayHost(0.3);
  await site.start();
  site.delayHost(0);
  await site.until(20);
  await site.stop();
  expectEveryDipOnce(site, 1, grid);
});

test("a step just before a restart is told once", async () => {
  const site = siteOf(new VirtualBoard(SLOW_RATE), { grid: dipping(8, 7) });
  await site.start();
  await site.until(2);
  site.stepClock(60);
  await site.restart("stop", 4, 5);
  await site.until(6);
  await site.stop();
  expect(site.entries("gap").map(({ kind }) => kind)).toEqual(["clock-step", "not-running"]);
});

test("a monitor with other settings stores the journal before it starts a new run", async () => {
  const site = siteOf(new VirtualBoard(SLOW_RATE), { grid: dipping(4, 2.5) });
  await site.start();
  await site.restart("kill", 3, 20, { nominalVolts: 225 });
  await site.until(28);
  await site.stop();
  // Five dips came before the new monitor, and two after it.
  expect(site.dips().map(({ referenceVolts }) => referenceVolts)).toEqual([230, 230, 230, 230, 230, 225, 225]);
  expect(site.entries("settings").map(({ config }) => config.nominalVolts)).toEqual([230, 230, 225]);
  expect(gapsOf(site)).toEqual(new Set(["not-running kept"]));
});

test("a full journal says how many events it dropped, and its gap does not claim to be kept", async () => {
  const site = siteOf(new VirtualBoard(SLOW_RATE), { grid: dipping(0.2, 0.1, 0.04) });
  await site.start();
  await site.pullCable(2, 200);
  await site.until(204);
  await site.stop();
  const [full] = site.entries("gap").filter(({ kind }) => kind === "journal-full");
  const dropped = Number(/dropped (\d+) events/.exec(full.message)?.[1]);
  const dips = site.dips();
  // The meter finds the mains during the first dips.
  const unmeasured = Math.round((dips[0].startMillis - site.millisAt(0.1)) / 200);
  expect(dropped).toBeGreaterThan(100);
  expect(dips.length + dropped + unmeasured).toBe(204 / 0.2);
  expect(gapsOf(site)).toEqual(new Set(["unplugged lost", "journal-full lost"]));
  expect(buildReport(site.store).warnings.join()).toMatch(/Data are missing/);
});

test("records that went to another store are not claimed as kept", async () => {
  const site = siteOf(new VirtualBoard(SLOW_RATE), { grid: dipping(4, 2.5) });
  await site.start();
  await site.until(6);
  await site.stop();
  await site.start({}, StoreWriter.inMemory());
  await site.restart("stop", 14, 16);
  await site.until(18);
  await site.stop();
  expect(gapsOf(site)).toEqual(new Set(["not-running lost"]));
});

test.for([
  ["saved settings keeps its events", true, 3],
  ["no scales has none to give", false, 0],
] as const)("a board that started alone with %s", async ([, isSaved, count]) => {
  const board = new VirtualBoard(SLOW_RATE);
  const site = siteOf(board, { grid: dipping(4, 2.5) });
  await site.start();
  if (isSaved) await site.meter().session.request(Request.Save);
  await site.until(1);
  await site.kill();
  board.powerOn();
  await site.until(12);
  await site.start({ maximumCycles: 12 });
  await site.until(14);
  await site.stop();
  const measured = site.entries("event").filter(({ presumed }) => !presumed);
  expect(measured.map(({ kind }) => kind)).toEqual(Array(count).fill("dip"));
  expect(gapsOf(site)).toEqual(new Set(["not-running lost"]));
});
