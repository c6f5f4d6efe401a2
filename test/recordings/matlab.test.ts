import { constants, deflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { ByteFile } from "../../host/recordings/files/byte-file.js";
import { InflatedBytes } from "../../host/recordings/matlab/inflated-bytes.js";
import { openRecording } from "../../host/recordings/open-recording.js";
import { seededRandom } from "../../sim/generator/random.js";
import { evenTimes, read, save, sine, threePhases, worstError } from "./fixtures.js";
import { level4, level5, modelica, rowsAt, transposed } from "./simulator-fixtures.js";

const RATE = 2000;
const VOLTS = threePhases(230);
const times = evenTimes(400, RATE);
const rows = rowsAt(times, VOLTS);
const [, va, vb, vc] = transposed(rows);
const amps = transposed(rowsAt(times, threePhases(10, 30))).slice(1);
const signal = (label: string, values: number[][]) => ({ values, dimensions: [[3]], label, blockName: "grid/Scope" });
const numbered = (name: string) => [1, 2, 3].map((phase) => `${name}:${phase}`);
const namesIn = (content: Buffer, options = {}) =>
  openRecording(save({ "a.mat": content }), options).channels.map(({ name }) => name);

describe.for([false, true])("level 5, compressed: %s", (isCompressed) => {
  test.for([
    ["vectors", { t: [times], va: [va], vb: transposed([vb]), vc: [vc], gain: [[2]] }, ["va", "vb", "vc"]],
    ["a matrix and its rate", { Vabc: [va, vb, vc], fs: [[RATE]] }, numbered("Vabc")],
    ["a matrix whose first column is the time", { data: [times, va, vb, vc] }, numbered("data")],
    ["a matrix whose first column counts", { data: [[...times.keys()], va, vb, vc], dt: [[5e-4]] }, numbered("data")],
    ["Simulink's To File", { ans: rows }, numbered("ans")],
    ["a structure with time", { Vabc: { time: [times], signals: signal("", [va, vb, vc]) } }, numbered("Vabc")],
    [
      "a scope's signals",
      { Scope: { time: [times], signals: [signal("<Iabc>", amps), signal("Vabc", [va, vb, vc])] }, tout: [times] },
      [...numbered("Iabc"), ...numbered("Vabc")],
    ],
    ["times in ms", { time_ms: [times.map((t) => 1000 * t)], v: [va, vb, vc] }, numbered("v")],
  ] as const)("%s", async ([, variables, names]) => {
    const content = level5(variables as never, isCompressed);
    expect(namesIn(content)).toEqual(names);
    const { channels, sampleRate } = await read({ "a.mat": content }, { voltages: names.slice(-3) });
    expect(sampleRate).toBe(RATE);
    for (const [phase, wave] of VOLTS.entries()) expect(worstError(channels[phase], wave, RATE)).toBeLessThan(1e-4);
  });
});

test.for([false, true])("level 4 as PicoScope writes it, big-endian: %s", async (isBigEndian) => {
  const variables = { Tstart: [[-0.1]], Tinterval: [[1 / RATE]], Length: [[400]], A: [va] };
  const content = Buffer.concat(Object.entries(variables).map(([name, value]) => level4(name, value, isBigEndian)));
  const { channels, format } = await read({ "a.mat": content });
  expect(format).toBe("MATLAB level 4");
  expect(worstError(channels[0], VOLTS[0], RATE)).toBeLessThan(1e-4);
});

test("whole numbers that are stored in 16 bits", async () => {
  const { channels } = await read({ "a.mat": level5({ v: [va.map(Math.round)] }) }, { rate: RATE });
  expect(channels[0]).toEqual(va.map((value) => Math.round(value) || 0));
});

test("a compressed variable may end in a structure without fields", async () => {
  const stamps = evenTimes(200, 1000);
  const signal = await read({
    "a.mat": level5({ run: { t: [stamps], va: [stamps.map(sine(230))], notes: {} } }, true),
  });
  expect(worstError(signal.channels[0], sine(230), 1000)).toBeLessThan(1e-3);
});

test("each set of times is a recording, and what has none is named", async () => {
  const slow = evenTimes(400, 1000);
  const variables = { t1: [times], t2: [slow], v1: [va], v2: [slow.map(sine(115))], spectrum: [va.slice(0, 99)] };
  const second = await read({ "a.mat": level5(variables) }, { observation: 2 });
  expect(second).toMatchObject({ voltages: ["v2"], sampleRate: 1000, nominalVoltage: 115 });
  expect(second.notes).toMatch(/Left out for having no times.*spectrum/);
});

test("an energy that rises is not taken for the time", () => {
  const energy = times.map((t) => t * t);
  expect(namesIn(level5({ energy: [energy], both: [energy, va], t: [times] }))).toEqual(["energy", "both:1", "both:2"]);
});

describe("a Modelica result", () => {
  const variables: Parameters<typeof modelica>[0] = [
    ...[1, 2, 3].map((k): [string, string, number] => [`load.plug.pin[${k}].v`, "Potential at the pin [V]", k + 1]),
    ...[1, 2, 3].map((k): [string, string, number] => [`source.v[${k}]`, "", k + 1]),
    ["ground.v", "Voltage drop [V|kV]", -2],
    ["der(load.i)", "", 2],
  ];
  // An event's instant comes twice.
  const content = modelica(variables, rows.toSpliced(200, 0, rows[200]));

  test("gives each voltage once, under its outermost name", async () => {
    const { voltages, channels, wiring, format } = await read({ "a.mat": content });
    expect([format, wiring, ...voltages]).toEqual([
      "Modelica result",
      "four-wire",
      "source.v[1]",
      "source.v[2]",
      "source.v[3]",
    ]);
    expect(channels[2]).toHaveLength(400);
    expect(worstError(channels[2], VOLTS[2], RATE)).toBeLessThan(1e-3);
  });

  test("gives any other name on request, with its sign", async () => {
    const { channels } = await read({ "a.mat": content }, { voltages: ["ground.v"] });
    expect(worstError(channels[0], sine(-230), RATE)).toBeLessThan(1e-3);
  });

  test("is read as far as it goes", async () => {
    const { frameCount, notes } = await read({ "a.mat": content.subarray(0, -100 * 32 + 5) });
    expect(frameCount).toBe(300);
    expect(notes).toMatch(/cut off/);
  });
});

test.for([
  ["version 7.3", Buffer.from(`${"MATLAB 7.3 MAT-file".padEnd(124)}\0\x02IM`), /HDF5; save .*'-v7'/],
  ["a timeseries", level5({ tout: [times], v: Buffer.from("timeseries") }), /timeseries \(v\); log as Array/],
  ["no rate", level5({ v: [va] }), /no times or sample rate for v; give .* --rate/],
  ["a data set", level5({ x: new Array(100).fill(va) }), /400 by 100, and nothing tells which way/],
  ["a cut file", level5({ t: [times], v: [va] }).subarray(0, -8), /damaged or cut off/],
  ["a wrong checksum", Buffer.concat([level5({ v: [va] }, true).subarray(0, -2), Buffer.alloc(2)]), /are damaged/],
] as const)("refuses %s", ([, content, message]) => {
  expect(() => namesIn(content)).toThrow(message);
});

test("refuses a bomb by the size that it declares, and a variable that outgrows its size", () => {
  const bomb = (declared: number) => {
    const plain = Buffer.concat([level5({ v: [[1]] }).subarray(128)], 2 ** 20);
    plain.writeUInt32LE(declared, 4);
    const packed = deflateSync(plain);
    return Buffer.concat([level5({}), Buffer.from(Uint32Array.of(15, packed.length).buffer), packed]);
  };
  expect(() => namesIn(bomb(2 ** 31))).toThrow(/inflate to over 100 times its size/);
  expect(() => namesIn(bomb(64))).toThrow(/longer than it declares/);
});

test.for([{ level: 0 }, { level: 9 }, { strategy: constants.Z_FIXED }, { strategy: constants.Z_HUFFMAN_ONLY }])(
  "inflates any part of what zlib packed with %o",
  (options) => {
    const random = seededRandom(1);
    // Rare bytes get long codes, and copies get every length and distance.
    const plain = Buffer.alloc(400_000);
    for (let at = 0; at < plain.length; ) {
      const from = Math.max(at - Math.ceil(2 ** random.uniform(0, 15)), 0);
      if (random.uniform() < 0.1) at += plain.copy(plain, at, from, from + Math.floor(random.uniform(0, 300)));
      else plain[at++] = -20 * Math.log(random.uniform());
    }
    const source = new InflatedBytes(ByteFile.open(save({ z: deflateSync(plain, options) })[0]), new Set());
    for (let round = 0; round < 100; round++) {
      const [start, length] = [random.uniform(0, 330_000), random.uniform(0, 70_000)].map(Math.floor);
      expect(source.bytes(start, length).equals(plain.subarray(start, start + length))).toBe(true);
    }
    source.verify(plain.length, plain.length);
  },
);
