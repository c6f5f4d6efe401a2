// Which channels are measured where the labels are odd, wrong or absent. Names follow those of real files.
import { describe, expect, test } from "vitest";
import { analyze } from "../../host/analysis/analyze.js";
import { openConversion } from "../../host/recordings/convert.js";
import type { ReadingOptions } from "../../host/recordings/options.js";
import { seededRandom } from "../../sim/generator/random.js";
import { comtrade, evenTimes, read, save, sine, table, threePhases, type Wave } from "./fixtures.js";

const VOLTS = threePhases(230);
const AMPS = threePhases(10, 20);
const [A, B, C] = VOLTS;
const dipped = (wave: Wave) => (t: number) => wave(t) * (t >= 0.1 && t < 0.16 ? 0.5 : 1);
/** With a THD of 33 %. */
const distorted = (rms: number) => (t: number) => sine(rms, 20)(t) + sine(rms / 3, 0, 150)(t);
const text = (names: string, waves: Wave[], seconds = 0.3) =>
  table(`time,${names}`, evenTimes(1000 * seconds, 1000), waves);
const csv = (names: string, waves: Wave[], options: ReadingOptions = {}) =>
  read({ "a.csv": text(names, waves) }, options);

describe("names", () => {
  test.for([
    "Vabc:1,Vabc:2,Vabc:3,Iabc:1,Iabc:2,Iabc:3",
    "Vs:1,Vs:2,Vs:3,Is:1,Is:2,Is:3",
    "Vg_a,Vg_b,Vg_c,Io_a,Io_b,Io_c",
    "Vs1,Vs2,Vs3,Is1,Is2,Is3",
    "V1A,V1B,V1C,I1A,I1B,I1C",
    "bus.v[1],bus.v[2],bus.v[3],line.i[1],line.i[2],line.i[3]",
    "S1) VBUSA,S1) VBUSB,S1) VBUSC,IBURA1,IBURB1,IBURC1",
    "V(i1),V(i2),V(i3),I(Va),I(Vb),I(Vc)",
    "Ea,Eb,Ec,Isa,Isb,Isc",
    "V(n001),V(n002),V(n003),I(R1),I(L7),I(Load)",
    "I母电压A,I母电压B,I母电压C,线路电流A,线路电流B,线路电流C",
    "Напряжение фазы А,Напряжение фазы В,Напряжение фазы С,Ток фазы А,Ток фазы В,Ток фазы С",
  ])("%s, with the currents first and larger", async (header) => {
    const names = header.split(",");
    const signal = await csv([...names.slice(3), ...names.slice(0, 3)].join(), [...threePhases(900, 20), ...VOLTS]);
    expect(signal).toMatchObject({ voltages: names.slice(0, 3), currents: names.slice(3), wiring: "four-wire" });
  });

  test.for<[string, Wave[], string, string]>([
    ["Ig,Vg", [AMPS[0], A], "Vg", "Ig"],
    ["Iload,Vs", [AMPS[0], A], "Vs", "Iload"],
    ["V(out),V(in)", [sine(12), A], "V(in)", ""],
    ["A (V),B (V)", [sine(3, 200), A], "B", ""],
    ["A,B,C", [sine(20), B, C], "A,B,C", ""],
    ["A (V),B (A)", [A, AMPS[0]], "A", "B"],
    ["Vs,Vr", [A, sine(225, 5)], "Vs", ""],
    ["U1,I1,U2,I2", [A, AMPS[0], sine(110), AMPS[0]], "U1", "I1"],
    ["Channel A (V),Channel B (A)", [A, AMPS[0]], "Channel A", "Channel B"],
    ["Iload (V),Vgrid (V)", [sine(400), A], "Vgrid", "Iload"],
    ["Vsab,Vsbc,Vsca", VOLTS, "Vsab,Vsbc,Vsca", ""],
  ])("%s", async ([header, waves, voltages, currents]) => {
    const signal = await csv(header, waves);
    expect([signal.voltages.join(), signal.currents.join()]).toEqual([voltages, currents]);
  });

  test("vectors at both ends of a line are not phases R, S and T", async () => {
    const names = ["Vr", "Vs", "Vt"].flatMap((name) => [1, 2, 3].map((phase) => `${name}:${phase}`));
    expect((await csv(names.join(), [...VOLTS, ...VOLTS, ...VOLTS])).voltages).toEqual(names.slice(0, 3));
  });

  test("an ATP case, whose phases are the last letters of its nodes", async () => {
    const channels = [..."ABC"].map((x) => `HCS${x},,v,V`).concat([..."ABC"].map((x) => `HCS${x} -HVS1${x},,c,A`));
    const faulted = [sine(20), B, C];
    const signal = await read(comtrade({ channels, waves: [...faulted, ...AMPS] }));
    expect([signal.voltages.join(), signal.currents.length]).toEqual(["HCSA,HCSB,HCSC", 3]);
  });

  test("a current is never the supply, however it is named", async () => {
    const ripple = (t: number) => 13 + sine(3)(t);
    const signal = await read(comtrade({ channels: ["IDC_DIFF,,,", "IDC_SUM,,,"], waves: [() => 0, ripple] }));
    expect([signal.voltages, signal.currents]).toEqual([[], ["IDC_SUM"]]);
    expect(signal.warnings.join()).toContain("The file has no voltage");
  });
});

describe("units", () => {
  const withUnit = (fields: string, options = {}) =>
    read(comtrade({ channels: ["Ua,A", "Ub,B", "Uc,C"].map((label) => `${label},,${fields}`) }), options);

  test.for([
    ["千伏", 230e3],
    ["kilovolts", 230e3],
    ["kV L-N", 230e3],
    ["Вольт", 230],
  ] as const)("%s", async ([unit, volts]) => {
    const { nominalVoltage, warnings } = await withUnit(unit);
    expect([Math.round(Number(nominalVoltage) / (volts / 230)), warnings]).toEqual([230, []]);
  });

  test.for(["??", "\ufffd", "B", "%"])("%s leaves it to the name, with a warning", async (unit) => {
    const channels = [...["Ua,A", "Ub,B", "Uc,C"].map((label) => `${label},,${unit}`), "Ia,A,,A"];
    const { voltages, warnings } = await read(comtrade({ channels, waves: [...VOLTS, AMPS[0]] }));
    expect([voltages.length, warnings]).toEqual([3, [expect.stringContaining("Ua, Ub, Uc is read as volts, by name")]]);
  });

  test.for([
    ["220,100,S", "primary", 230 * 2200],
    ["220000,100,S", "primary", 230 * 2200],
    ["220,100,S", "secondary", 230],
    ["220,100,P", "primary", 230e3],
    ["220,100,P", "secondary", 230e3 / 2200],
  ] as const)("V/kV with the ratio %s, on the %s side", async ([ratio, side, volts]) => {
    const { nominalVoltage, warnings } = await withUnit(`В/кВ,0,-32767,32767,${ratio}`, { side });
    expect(Number(nominalVoltage) / volts).toBeCloseTo(1, 3);
    expect(warnings).toEqual([]);
  });
});

describe("signals", () => {
  const rising = (wave: Wave) => (t: number) => wave(t) * (t < 0.1 ? 1 : 12);
  test.for<[string, Wave[], string]>([
    ["a shunt before the supply", [distorted(9), A], "CH2"],
    ["a clean small current", [AMPS[0], A], "CH2"],
    ["a distorted current of more counts", [distorted(9000), sine(3000)], "CH2"],
    ["a fault current in per unit", [rising(sine(0.3, 20)), dipped(sine(1))], "CH2"],
    ["a current among the phases", [A, B, AMPS[0], C], "CH1,CH2,CH4"],
    ["currents before the voltages", [...AMPS, ...VOLTS], "CH4,CH5,CH6"],
  ])("%s", async ([, waves, voltages]) => {
    const names = waves.map((_, index) => `CH${index + 1}`);
    const signal = await csv(names.join(), waves);
    expect(signal.voltages.join()).toBe(voltages);
    for (const name of names) expect([...signal.voltages, ...signal.currents, signal.notes].join()).toContain(name);
  });

  test.for<[string, Wave[], string]>([
    ["CH1,CH2", [sine(2.3), sine(2.9, 20)], "taken to be CH1, but CH2 could as well be"],
    ["CH1", [distorted(9)], "as distorted as a current (33 %)"],
    ["torque,ia", [sine(5), AMPS[0]], "neither unit nor name says"],
    ["a1x,a2x,a3x,b1x,b2x,b3x", [...VOLTS, ...AMPS], "Only their signals suggest that b1x, b2x, b3x are currents"],
    ["va1,vb1,vc1,va2,vb2,vc2", [...VOLTS, A, dipped(B), C], "are steady: va2, vb2, vc2 (by 50 % at 0.1 s)"],
  ])("doubt about %s is a warning", async ([header, waves, warning]) => {
    expect((await csv(header, waves)).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test("whatever the labels, every live channel is measured or named", async () => {
    const random = seededRandom(5);
    const NAMES = ["Ua", "Ub", "Uc", "Ia", "Ib", "Vn", "3I0", "CH", "Idiff", "Vdc", "x", "Uab", "Vs:", "P"];
    for (let round = 0; round < 60; round++) {
      const names = Array.from({ length: 1 + (round % 7) }, (_, index) => `${random.pick(NAMES)} q${index}`);
      const channels = names.map(
        (name) => `${name},${random.pick(["", "", "A", "N"])},,${random.pick(["V", "A", "", "?", "W"])}`,
      );
      const signal = await read(
        comtrade({ channels, waves: names.map(() => random.pick([...VOLTS, ...threePhases(30, 20)])) }),
      );
      const told = [signal.voltages, signal.currents, Object.values(signal.neutral ?? {}), signal.notes].join();
      for (const name of names) expect(told, channels.join("|")).toContain(name);
    }
  });

  test("an unwired neutral input gives way to the residual current beside it", async () => {
    const neutralOf = async (input: Wave) => (await csv("IA,IB,IC,IN,IG", [...AMPS, input, sine(4)])).neutral?.current;
    expect([await neutralOf(() => 0.01), await neutralOf(sine(4))]).toEqual(["IG", "IN"]);
  });

  test("the guesses are the choice among sets and the nominal voltage", async () => {
    const waves = [...VOLTS, ...VOLTS];
    const { guesses } = await csv("va1,vb1,vc1,va2,vb2,vc2", waves);
    expect(guesses).toEqual([
      expect.stringContaining("also has va2"),
      expect.stringContaining("nominal voltage is 230"),
    ]);
    expect((await csv("va,vb,vc", VOLTS, { nominalVoltage: 230 })).guesses).toEqual([]);
  });

  test.for([
    [4.8, 1],
    [0.5, 6],
  ])("a sinusoid of %s Hz is named as such", async ([hertz, seconds]) => {
    const refusal = read({ "a.csv": text("va", [sine(230, 0, hertz)], seconds) });
    await expect(refusal).rejects.toThrow(new RegExp(`runs at ${hertz} Hz.*--rate`));
  });
});

test("with no healthy cycle there is no nominal voltage and no swell, unless one is given", async () => {
  const levels = (t: number) => (t < 0.15 ? [0.12, 0.95, 0.98] : [0.12, 0.17, 1.27]);
  const waves = VOLTS.map((wave, phase) => (t: number) => levels(t)[phase] * wave(t));
  const [guessed, given] = await Promise.all(
    [{}, { nominalVoltage: 230 }].map(async (each) => analyze(await csv("va,vb,vc", waves, each))),
  );
  expect([guessed.recording.nominalVoltage, guessed.events.map(({ kind }) => kind)]).toEqual([null, ["dip"]]);
  expect(guessed.warnings.join()).toContain("No healthy cycle was found");
  expect(given.events.map(({ kind }) => kind).sort()).toEqual(["dip", "swell"]);
});

test("sensors of unequal ratio leave swells to be found, with a warning", async () => {
  const waves = [sine(150), (t: number) => B(t) * (t < 0.15 ? 1 : 1.35), (t: number) => C(t) * (t < 0.15 ? 1 : 0.5)];
  const { events, warnings } = await analyze(await csv("va,vb,vc", waves));
  expect(events.map(({ kind }) => kind).sort()).toEqual(["dip", "swell"]);
  expect(warnings.join()).toMatch(/No healthy cycle was found.*judged against 230[.\d]* V/);
});

test.for([
  ["101", 2001],
  ["99", 1999],
  ["1001", undefined],
] as const)("the year %s", async ([year, expected]) => {
  const { startMillis, warnings } = await read(comtrade({ start: `05/10/${year},09:00:00.000000` }));
  expect(startMillis).toBe(expected ? Date.UTC(expected, 9, 5, 9) : null);
  expect(warnings).toHaveLength(expected ? 0 : 1);
});

test.for<[string, Wave[], string, number | null]>([
  ["va,vb,vc,ia,ib,ic,in", [...VOLTS, ...AMPS, AMPS[0]], "V A,V B,V C,A A,A B,A C,A N", 50],
  ["U21,U32", threePhases(400, 0, 60).slice(0, 2), "V BA,V CB", 60],
  ["voltage,current,temperature", [A, AMPS[0], () => 20], "V A,A A, ", 50],
  ["CH1,CH2,CH3", VOLTS, " A, B, C", 50],
  ["va,vb,vc", [() => 0, () => 0, () => 0], "V A,V B,V C", null],
])("%s gets its units, phases and frequency in COMTRADE", ([header, waves, fields, hertz]) => {
  const { channels, lineHertz } = openConversion(save({ "a.csv": text(header, waves) }), {}, "COMTRADE");
  expect([channels.map(({ unit, phase = "" }) => `${unit} ${phase}`).join(), lineHertz]).toEqual([fields, hertz]);
});
