// Names and layouts that makers' own files have, with generated samples.
import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { openSignal } from "../../host/recordings/open-signal.js";
import { requireTool } from "../support/requirements.js";
import { comtrade, evenTimes, gapsOf, read, save, sine, table, threePhases, worstError } from "./fixtures.js";
import { ltspice, pscad, rowsAt } from "./simulator-fixtures.js";

const [VOLTS, AMPS] = [threePhases(230), threePhases(10, 30)];
const times = evenTimes(200, 1000);
const phased = (pattern: string, marks = "123") => [...marks].map((mark) => pattern.replaceAll("@", mark));

describe("COMTRADE", () => {
  test.for([
    ["a letter that names a core", "LINE VT A UL@,,,V", "LINE CT A IL@,,,A", "LINE VT A UN,,,V", "LINE CT A IN,,,A"],
    ["a letter that names a network", "A网 电压U@,,,V", "A网 电流I@,,,A", "A网 电压3Uo,L,,V", "A网 电流3Io,L,,A"],
    ["names in the phase field", "Voltage,uL@,,V", "Current,iL@,,A", "Voltage,uN,,V", "Current,3i0,,A"],
  ])("%s", async ([, voltage, current, ...neutrals]) => {
    const channels = [...phased(current, "132"), ...phased(voltage), ...neutrals];
    const waves = [AMPS[0], AMPS[2], AMPS[1], ...VOLTS, sine(20), sine(1)];
    const signal = await read(comtrade({ channels, waves }));
    for (const [index, wave] of [...VOLTS, ...AMPS].entries())
      expect(worstError(signal.channels[index], wave, 1000)).toBeLessThan(0.011);
    expect(signal.neutral).toEqual({
      voltage: expect.stringMatching(/(UN|3Uo)$/i),
      current: expect.stringMatching(/(IN|3I[o0])$/i),
    });
    expect([signal.warnings, signal.notes.includes("names give no phases")]).toEqual([[], false]);
  });

  test("a crest that is stored as the missing-value code is a value, and the code elsewhere is a gap", async () => {
    const fitted = (index: number) => Math.round(49_999.5 * (1 + Math.sin((2 * Math.PI * index) / 20)));
    const isLost = (index: number) => index === 30 || (index >= 66 && index < 70);
    const files = comtrade({
      type: "ASCII",
      channels: ["Ua,A,,V,0,0,99999,1,1,P"],
      waves: [VOLTS[0]],
      stored: (index) => (isLost(index) ? 99_999 : fitted(index)),
    });
    const [values] = (await read(files)).channels;
    expect(values[5]).toBeCloseTo(99_999 * 0.02 + 1, 2);
    expect(gapsOf(values)).toEqual([
      [30, 30],
      [66, 69],
    ]);
  });
});

describe("names", () => {
  const csv = (names: string[], waves = VOLTS) => read({ "a.csv": table(`time,${names}`, times, waves) });

  test("the U after the word Voltage is a symbol, unless V and W follow", async () => {
    expect((await csv(["Voltage U12", "Voltage U23", "Voltage U31"])).wiring).toBe("three-wire");
    const { wiring, notes } = await csv(phased("Voltage @N", "UVW"));
    expect([wiring, notes.includes("names give no phases")]).toEqual(["four-wire", false]);
  });

  test("phases whose names end as a neutral's does are none", async () => {
    const names = [...phased("v@", "abc"), ...phased("i@", "abc"), ...phased("Load @ in (A)", "ABC")];
    expect((await csv(names, [...VOLTS, ...AMPS, ...AMPS])).neutral).toBeUndefined();
  });

  test("PSCAD's Ea is a voltage, and lacks its unit as others do", async () => {
    const channels = [...phased("Ia:@"), ...phased("Ea:@")].map((name) => [name, "Main", ""]);
    const signal = await read(pscad(channels, rowsAt(times, [...AMPS, ...VOLTS])));
    expect(signal.voltages).toEqual(phased("Ea:@"));
    expect(signal.warnings).toEqual([expect.stringMatching(/^No unit is given for .*Ea:3/)]);
  });
});

describe("SPICE", () => {
  test("currents that are listed backwards pair off by their numbers", async () => {
    const names = [...phased("V(n00@)"), ...phased("I(R@)", "321")];
    const signal = await read({ "a.raw": ltspice(names, rowsAt(times, [...VOLTS, ...AMPS.toReversed()])) });
    expect([signal.currents, signal.warnings]).toEqual([phased("I(R@)"), []]);
  });

  test.for([
    ["V(in)", "I(C1)"],
    ["V(a)", "-I(Va)"],
    ["V(n)-V(a)", "I(R1)"],
    ["v(a)", "va#branch"],
  ])("%s goes with %s", async ([voltage, current]) => {
    const signal = await read({ "a.txt": table(`time,${current},${voltage}`, times, [sine(400, 30), VOLTS[0]]) });
    expect([signal.voltages, signal.currents, signal.warnings]).toEqual([[voltage], [current], []]);
  });

  test("a rectifier's power is not its supply", async () => {
    const amps = (t: number) => Math.max(VOLTS[0](t), 0) / 10;
    const waves = [(t: number) => VOLTS[0](t) * amps(t), VOLTS[0], amps];
    const signal = await read({ "a.txt": table("time,V(a)*I(D1),V(n001),I(D1)", times, waves) });
    expect([signal.voltages, signal.currents]).toEqual([["V(n001)"], ["I(D1)"]]);
  });

  test("a bare node called IN is a voltage", async () => {
    const raw = ltspice(["V(in)", "V(out)"], rowsAt(times, [VOLTS[0], sine(20, 80)]), { isText: true });
    const bare = raw.toString("utf16le").replace("V(in)", "IN").replace("V(out)", "OUT");
    const signal = await read({ "a.raw": bare });
    expect([signal.voltages, signal.neutral]).toEqual([["IN"], undefined]);
  });

  test("ngspice's printed table is read with its names, and several are refused", async (context) => {
    requireTool(context, "ngspice", "ngspice");
    const commands = [
      "tran 200u 0.1",
      "print i(va) v(a) > one.txt",
      "print v(a) v(b) i(va) v(a,b) v(b,a) -v(a) > two.txt",
    ];
    const lines = [
      "Supply",
      "Va a 0 sin(0 325.27 50)",
      "R1 a b 1",
      "R2 b 0 22",
      ".control",
      ...commands,
      "quit",
      ".endc",
    ];
    const [netlist] = save({ "a.cir": `${lines.join("\n")}\n.end\n` });
    const cwd = dirname(netlist);
    execFileSync("ngspice", ["-b", netlist], { cwd, stdio: "ignore" });
    const signal = await openSignal([join(cwd, "one.txt")]);
    expect([signal.voltages, signal.currents, signal.warnings]).toEqual([["v(a)"], ["i(va)"], []]);
    expect(signal.nominalVoltage).toBeCloseTo(230, 0);
    await expect(openSignal([join(cwd, "two.txt")])).rejects.toThrow("as several tables");
  });
});

describe("oscilloscopes", () => {
  const rows = (row: (volts: number, index: number) => string) =>
    times.map((t, index) => `${row(VOLTS[0](t), index)}\r\n`).join("");
  const owon = (interval: string) => `Probe attenuation\t  :,100X\r\nTime interval\t\t  :,${interval}\r\n\r\n`;
  const hantek = "#timebase=20000000000(ps)\r\n,#voltbase=100000000(mv/100)\r\n#size=200\r\n";

  test.for([
    ["Owon", `${owon("1000.00uS")}index,CH1_Voltage(mV)\r\n${rows((volts, k) => `${k},${1000 * volts}`)}`],
    [
      "Owon with two channels",
      `${owon("1.00mS,1.00mS")}index,CH1_Voltage(mV),CH2_Voltage(mV)\r\n${rows((volts, k) => `${k},0,${1000 * volts}`)}`,
    ],
    ["Hantek in millivolts", hantek + rows((volts, k) => `${k / 1000},${1000 * volts}`)],
    ["Hantek under a title", `Pump 2\r\n\r\n${hantek}${rows((volts, k) => `${k / 1000},${1000 * volts}`)}`],
    ["Hantek in volts", hantek + rows((volts, k) => `${k / 1000},${volts}`)],
  ])("%s", async ([, content]) => {
    const { sampleRate, channels } = await read({ "a.csv": content });
    expect(sampleRate).toBeCloseTo(1000, 6);
    expect(worstError(channels[0], VOLTS[0], 1000)).toBeLessThan(1e-3);
  });
});
