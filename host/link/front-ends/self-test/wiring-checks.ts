// The self-test's checks of the angles between inputs: the voltages' rotation, and each current's phase and polarity.
import { FIRST_CURRENT, type MeterConfig, NEUTRAL_VOLTAGE } from "../../../core/records.js";
import {
  complexPower,
  degreesOf,
  lagsBy,
  type Phasor,
  rotationOf,
  scaled,
  sum,
  toNeutral,
} from "../../../dsp/phasors.js";
import { INPUT_NAMES } from "../../messages.js";
import { type InputSurvey, LEAST_SIGNAL_COUNTS } from "./survey.js";
import type { Verdict } from "./verdict.js";

/** A wrong phase or polarity moves an angle by a multiple of 60°, so a true one is told only within a span that wide. */
const USUAL_LAG_DEGREES = { least: -15, most: 45 };
/** A supply's voltages lie within a few degrees of their places, and uncalibrated adapters add a few more. */
const VOLTAGE_DEGREES = 20;
const SWAP_LEADS = "With the mains off, swap the two leads of";

const lagOf = (reference: Phasor, phasor: Phasor): number => degreesOf(complexPower(reference, phasor));

/** `volts` are those of two or three inputs. */
export function checkRotation(volts: Phasor[], { wiring }: MeterConfig): Verdict {
  const found = volts
    .map((phasor, phase) => `${INPUT_NAMES[phase]} at ${Math.round(-lagOf(volts[0], phasor))}°`)
    .join(", ");
  const angles = volts.map(degreesOf);
  if (wiring === "split-phase") {
    if (lagsBy(angles[0], angles[1], 180, VOLTAGE_DEGREES)) return { status: "pass", found };
    return { status: "fail", input: "vb", found, mend: `${SWAP_LEADS} vb, or move it to the other line.` };
  }
  const rotation = rotationOf(angles, VOLTAGE_DEGREES);
  if (rotation === 1) return { status: "pass", found };
  if (rotation === -1) {
    const mend = "The rotation is A-C-B. Unless the supply's is, swap lines B and C, voltages and currents both.";
    return { status: "warn", found, mend };
  }
  if (angles.every((angle) => lagsBy(angles[0], angle, 0, VOLTAGE_DEGREES))) {
    return { status: "warn", found, mend: "All are on one line, which is right only for calibrating." };
  }
  const inverted = angles.findLastIndex((angle, input) => rotationOf(angles.with(input, angle + 180), VOLTAGE_DEGREES));
  if (inverted < 0) return { status: "fail", found, mend: "Put each voltage input on a line of its own." };
  const name = INPUT_NAMES[inverted];
  // Of two line voltages, either could be the inverted one.
  if (volts.length === 2) return { status: "fail", found, mend: `${SWAP_LEADS} va or vb: they belong on A-B and B-C.` };
  return { status: "fail", input: name, found, mend: `${SWAP_LEADS} ${name}; for an adapter, those of its output.` };
}

function polarityOf(name: string, amps: Phasor, phase: number, volts: Phasor[]): Verdict {
  const fits = (phasor: Phasor): boolean =>
    lagOf(phasor, amps) >= USUAL_LAG_DEGREES.least && lagOf(phasor, amps) < USUAL_LAG_DEGREES.most;
  const lag = lagOf(volts[phase], amps);
  const verdict = {
    input: name,
    found: `it ${Math.round(lag) < 0 ? "leads" : "lags"} its voltage by ${Math.abs(lag).toFixed(0)}°`,
  };
  if (fits(volts[phase])) return { status: "pass", ...verdict };
  const other = volts.length === 3 ? volts.findIndex(fits) : -1;
  if (other >= 0) {
    const mend = `It follows line ${"ABC"[other]}, if the load is an ordinary one. Move the probe to line ${"ABC"[phase]}.`;
    return { status: "fail", ...verdict, mend };
  }
  if (Math.abs(lag) > 90) {
    const mend = "Unless the site is exporting power, turn the probe round, and check that it is on its own line.";
    return { status: "fail", ...verdict, mend };
  }
  const mend = "A low power factor does this, and so does a reversed probe on another line. Repeat with a heater.";
  return { status: "warn", ...verdict, mend };
}

/** Of a load that takes power, at a power factor above 0.7. */
export function checkPolarity(surveys: InputSurvey[], volts: Phasor[], config: MeterConfig): Verdict[] {
  const isThreeWire = config.wiring === "three-wire";
  const toStar = isThreeWire ? toNeutral(volts.length === 2 ? [...volts, scaled(sum(volts), -1)] : volts) : volts;
  return surveys
    .filter(({ input }) => input >= FIRST_CURRENT && input < NEUTRAL_VOLTAGE)
    .map(({ input, name, rmsCounts, phasor, scale }) => {
      const phase = (input - FIRST_CURRENT) * (isThreeWire && config.currentInputs === 2 ? 2 : 1);
      if (phasor && rmsCounts >= LEAST_SIGNAL_COUNTS) return polarityOf(name, phasor, phase, toStar);
      const mend = `Switch on a load of ${(LEAST_SIGNAL_COUNTS * Math.abs(scale.gain)).toPrecision(2)} A or more, and repeat.`;
      return { status: "skip", input: name, found: "it carries too little current", mend };
    });
}
