// Oscilloscope exports written from formulas: a current of 10 A on the first channel, and 230 V on the second.
import { evenTimes, sine } from "./fixtures.js";

export const SCOPE_WAVES = { current: sine(10, 30), voltage: sine(230) };
const cells = (t: number) => [SCOPE_WAVES.current(t), SCOPE_WAVES.voltage(t)].map((value) => value.toExponential(5));
const rows = (row: (values: string[], time: string, seconds: number) => string) =>
  evenTimes(200, 5000)
    .map((t) => `${row(cells(t), (t - 0.02).toExponential(6), t)}\r\n`)
    .join("");
const timed = rows((values, time) => `${time},${values}`);
const lines = (...texts: string[]) => texts.map((text) => `${text}\r\n`).join("");

const instekHeader = (mode: string) =>
  lines(
    "Format,1.0B,",
    "Memory Length,200,Memory Length,200,",
    "Source,CH1,Source,CH2,",
    "Vertical Units,A,Vertical Units,V,",
    "Vertical Scale,2.5e-3,Vertical Scale,2.5e-2,",
    "Sampling Period,2.000e-04,Sampling Period,2.000e-04,",
    "Time, ,Time, ,",
    `Mode,${mode},Mode,${mode},`,
    "Waveform Data,,Waveform Data,,",
  );
const yokogawaHeader = lines(
  '"Header Size",13',
  '"Model Name","DLM4000"',
  '"Comment",""',
  '"BlockNumber",1,1,',
  '"TraceName  ","CH1  ","CH2  ",',
  '"BlockSize",200,200,',
  '"VUnit","A ","V ",',
  '"SampleRate",5000.0,5000.0,',
  '"HResolution",2.000000E-04,2.000000E-04,',
  '"HOffset",-2.000000E-02,-2.000000E-02,',
  '"HUnit","s","s",',
  '"Date","2019/11/26","2019/11/26",',
  '"Time","12:33:56.500","12:33:56.500",',
  "",
);

export const SCOPE_FILES: Record<string, string> = {
  "Tektronix MDO": lines("Model,MDO34", "Vertical Units,A,V", ",,", "Label,,", "TIME,CH1,CH2") + timed,
  "Tektronix MSO":
    lines("Model,MSO54", "Channel,CH1,,Channel,CH2", "Vertical Units,A,,Vertical Units,V", "TIME,CH1,CH2") + timed,
  "Tektronix with labels": lines("Vertical Units,V,V", "Label,Iload,Vgrid", "TIME,CH1,CH2") + timed,
  Siglent: lines("Vertical Units,CH1:A CH2:V CH3:V,,", "Source,CH1,CH2", "Second,Volt,Volt") + timed,
  "Instek, detailed":
    instekHeader("Detail") + rows((values, time) => values.map((value) => `${time},${value},`).join("")),
  "Instek, fast":
    instekHeader("Fast") + rows(([amps, volts]) => `${Math.round(1e4 * +amps)}, ,${Math.round(1e3 * +volts)}, ,`),
  Yokogawa: yokogawaHeader + rows((values) => `,${values},`),
  "Yokogawa with times": yokogawaHeader + timed,
  Keysight: lines("x-axis,1,2", "second,Ampere,Volt") + timed,
  "Keysight Infiniium":
    lines(
      ",Channel 1,Channel 2",
      "Points:,200,200",
      "XInc:,2E-4,2E-4",
      "YUnits:,Ampere,Volt",
      "Time Tags,Channel 1,Channel 2",
    ) + timed,
  "Tektronix with peak detection":
    lines("Model,DPO2024B", "Vertical Units,A,,V,", "TIME,CH1,CH1 Peak Detect,CH2,CH2 Peak Detect") +
    rows(([amps, volts], time) => `${time},${amps},${+amps + 0.4},${volts},${+volts + 8}`),
  "Rigol without X": lines("CH1,CH2,Start,Increment,", "Ampere,Volt,-2e-02,2e-04") + rows((values) => `${values},`),
  "Rigol DHO": lines("CH1A,CH2V,t0 =-2e-02, tInc = 2e-04,") + rows((values) => `${values},,`),
  "Rohde & Schwarz": lines("in s,C1 in A,C2 in V") + timed,
  PicoScope:
    lines("Time,Channel A,Channel B", "(ms),(A),(V)", "") +
    rows((values, _, t) => `${(1000 * t).toFixed(4)},${values}`),
};
