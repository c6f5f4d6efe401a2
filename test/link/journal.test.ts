// The C journal, given the desktop's records as if its own core had made them.
import { expect, type TestContext, test } from "vitest";
import { completeConfig } from "../../host/core/config.js";
import { Meter } from "../../host/core/meter.js";
import { decodeRecord } from "../../host/core/records.js";
import { BoardMeter } from "../../host/link/board-meter.js";
import { encodeFrame, FrameDecoder } from "../../host/link/framing.js";
import { decodeStanding, JournalUse, Message, Request, Result, words } from "../../host/link/messages.js";
import { decodeRecordMessage, JournalKind, journalKindOf } from "../../host/link/record-messages.js";
import { CountingClock } from "../../host/link/sample-clock.js";
import { healthText } from "../../host/monitor/display.js";
import { MeterWatch } from "../../host/monitor/meter-watch.js";
import { buildReport } from "../../host/report/report.js";
import { StoreWriter } from "../../host/store/store-writer.js";
import { seededRandom } from "../../sim/generator/random.js";
import { SimulatedPins } from "../../sim/virtual-board/simulated-pins.js";
import { nativeBoard, SMALL_QUEUE } from "./native-board.js";
import { DIP_GRID, desktopRecords, hex, isReported, logOf, MIDNIGHT, RATE } from "./rig.js";

/** The largest records that there are: eight noisy channels. */
const samples = (() => {
  const pins = new SimulatedPins({ ...DIP_GRID, neutral: { ohms: 1 } });
  const all: Buffer[] = [];
  const meter = new Meter(completeConfig(pins.settings), { onRecordBytes: (bytes) => all.push(Buffer.from(bytes)) });
  meter.push(Float32Array.from(pins.read(1.2 * RATE)));
  meter.finish();
  const ofInterval = (interval: string) => all.filter((bytes) => decodeRecord(bytes).interval === interval);
  const first = (type: string) => all.find((bytes) => decodeRecord(bytes).type === type);
  const event = Buffer.from(first("event"));
  // After four days, the samples fill their high words too.
  for (const at of [12, 20]) event.writeUInt32LE(99, at);
  const demand = first("demand");
  return {
    event,
    demand,
    disturbance: first("disturbance"),
    ten: ofInterval("ten-minutes"),
    two: ofInterval("two-hours"),
  };
})();

const times = (count: number, ...records: Buffer[]) => Array.from({ length: count }, () => records).flat();
const kindOf = (bytes: Uint8Array) => journalKindOf(decodeRecord(bytes));

async function benchHost(context: TestContext, use: number, defines: string[] = []) {
  const board = await nativeBoard(context, defines);
  const frames = [];
  const decoder = new FrameDecoder((frame) => frames.push(frame), expect.fail);
  await board.open((bytes) => decoder.push(bytes));
  let sequence = 0;
  async function ask(type: number, ...payload: number[]) {
    await board.receive(encodeFrame({ version: 1, type, sequence: sequence++, run: 7, payload: words(...payload) }));
    const reply = frames.findLast((frame) => frame.type === Message.Reply).payload;
    return reply.readUInt32LE(4) === Result.Ok && reply.length > 12 ? decodeStanding(reply.subarray(-32)) : undefined;
  }
  await ask(Request.Hello, 72, use);
  return {
    board,
    frames,
    ask,
    make: (records: Buffer[]) => Promise.all(records.map(board.record)),
    /** All that the journal holds. */
    async replay() {
      const replayed = [];
      while (replayed.at(-1)?.bytes.length !== 0) {
        frames.length = 0;
        await ask(Request.Replay, (replayed.at(-1)?.number ?? -1) + 1);
        replayed.push(...frames.filter(({ type }) => type === Message.Replayed).map(decodeRecordMessage));
      }
      return replayed.slice(0, -1);
    },
  };
}

test("it holds 200 events and 30 minutes of eight channels with a two-hour value, through a flood", async (context) => {
  const host = await benchHost(context, JournalUse.Store);
  const { event, ten, two, demand, disturbance } = samples;
  expect([ten.length, two.length]).toEqual([10, 9]);
  const made = [...times(3, ...ten, demand, demand, demand, ...times(50, event)), ...two, ...times(50, event)];
  // Nothing leaves, so the disturbances fill the queue that lends the journal its memory.
  await host.board.limitBaud(100);
  await host.make([...times(1000, disturbance), ...made.flatMap((bytes) => [bytes, disturbance])]);
  await host.board.limitBaud(0);
  const replayed = await host.replay();
  expect(replayed).toHaveLength(made.length);
  for (const [index, { bytes, record }] of replayed.entries()) {
    if (index < ten.length || kindOf(bytes) !== JournalKind.Extra || !record.channels?.[0].harmonics) {
      expect(hex(bytes)).toBe(hex(made[index]));
      continue;
    }
    // Later extremes keep 11 bits of their lines from order 2, and all of the rest.
    const near = (level) => level && expect.toSatisfy((kept) => Math.abs(kept / level - 1) <= 2 ** -11);
    const original = decodeRecord(made[index]);
    const channels = original.channels.map(({ harmonics, interharmonics, ...rest }) => ({
      ...rest,
      harmonics: harmonics.map((level, order) => (order < 2 ? level : near(level))),
      interharmonics: interharmonics.map(near),
    }));
    expect(record).toEqual({ ...original, channels });
  }
});

test.for([
  ["events", times(2000, samples.event), times(3, ...samples.ten)],
  ["aggregates", times(30, ...samples.ten), times(200, samples.event)],
] as const)("too many %s leave the others their share, and are counted", async ([, flood, others], context) => {
  const host = await benchHost(context, JournalUse.Store);
  await host.make([...flood, ...others]);
  const replayed = await host.replay();
  expect(replayed.filter(({ number }) => number >= flood.length)).toHaveLength(others.length);
  const count = (records: Uint8Array[], kind: number) => records.filter((bytes) => kindOf(bytes) === kind).length;
  const kept = replayed.map(({ bytes }) => bytes);
  const dropped = Object.values(JournalKind).map((kind) => count([...flood, ...others], kind) - count(kept, kind));
  expect(await host.ask(Request.Acknowledge, 0)).toMatchObject({ dropped, next: flood.length + others.length });
  // Without their extremes, two hours of values fit.
  if (flood[0] !== samples.event) expect(count(kept, JournalKind.Value)).toBeGreaterThanOrEqual(3 * 11);
});

test("the smallest queue stays whole while the journal borrows and returns its memory", async (context) => {
  const host = await benchHost(context, JournalUse.Store, SMALL_QUEUE);
  const random = seededRandom(4);
  const numbered = (bytes: Buffer, number: number) =>
    Buffer.concat([bytes.subarray(0, 8), words(number), bytes.subarray(12)]);
  let [made, acknowledged] = [0, 0];

  for (let round = 0; round < 300; round++) {
    const events = Math.floor(random.uniform(0, 31 - (made - acknowledged)));
    await host.make(times(events, samples.event).map((bytes) => numbered(bytes, made++)));
    await host.make(times(Math.floor(random.uniform(0, 20)), samples.disturbance));
    await host.board.limitBaud(random.pick([0, 100, 100]));
    acknowledged = Math.floor(random.uniform(acknowledged, made));
    await host.board.receive(
      encodeFrame({
        version: 1,
        type: Request.Acknowledge,
        sequence: 1000 + round,
        run: 7,
        payload: words(acknowledged),
      }),
    );
  }
  await host.board.limitBaud(0);
  const live = host.frames.filter(({ type }) => type === Message.Numbered).map(decodeRecordMessage);
  const replayed = await host.replay();
  expect(live.length).toBeGreaterThan(300);
  expect(replayed.map(({ number }) => number)).toEqual([...Array(made).keys()].slice(acknowledged));
  for (const { bytes, number } of [...live, ...replayed]) expect(hex(bytes)).toBe(hex(numbered(samples.event, number)));
  expect(await host.ask(Request.Acknowledge, made + 1)).toBeUndefined();
});

test.for([
  ["a host that never acknowledges", JournalUse.None, Message.Record, 0],
  ["one that leaves the journal to another", JournalUse.Leave, Message.Record, 1],
  ["one that stores", JournalUse.Store, Message.Numbered, 1],
] as const)("what is sent and kept for %s", async ([, use, message, keptCount], context) => {
  const host = await benchHost(context, use);
  await host.make([samples.event]);
  expect(host.frames.at(-1).type).toBe(message);
  expect(await host.replay()).toHaveLength(keptCount);
});

test("beside a ten-minute value that waits to be stored, the longest capture arrives whole and what gives way is told", async (context) => {
  const board = await nativeBoard(context);
  const pins = new SimulatedPins({
    ...DIP_GRID,
    disturbances: [{ kind: "dip", start: 0.605, seconds: 0.19, percent: 40 }],
  });
  const meter = new BoardMeter(board, {
    clock: new CountingClock(MIDNIGHT),
    timeoutSeconds: 60,
    settingsFor: () => pins.settings,
  });
  const [log, store] = [logOf(meter), StoreWriter.inMemory()];
  // It is never told to acknowledge.
  new MeterWatch(meter, store, { voltageNames: [], currentNames: [] }, () => {});
  await meter.start();
  await Promise.all(samples.ten.filter((bytes) => decodeRecord(bytes).type !== "neutral-readings").map(board.record));
  await board.limitBaud(921_600);
  const counts = pins.read(2.4 * RATE);
  await board.feed(counts);
  store.commit();
  expect(log.records.filter(({ type }) => type === "capture").length).toBeGreaterThanOrEqual(6 * 18);
  const missing = desktopRecords(log.runs[0].config, counts)
    .filter((bytes) => !log.bytes.includes(bytes))
    .map((bytes) => decodeRecord(Buffer.from(bytes, "hex")));
  expect(missing).toMatchObject([{ type: "readings", interval: "window" }]);
  expect(healthText(meter.health)).toMatch(/ frames, dropped records 1$/);
  const { gaps, warnings } = buildReport(store);
  const message = "the board's queue had no room for 1 half-cycle, window or sample record";
  expect(gaps).toMatchObject([{ kind: "dropped-record", message, kept: true }]);
  expect(isReported(gaps, meter.utcMillis(missing[0].endSample))).toBe(true);
  expect(warnings).toContainEqual(expect.stringContaining("through 1 gap in its link"));
});
