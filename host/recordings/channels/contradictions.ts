// Checks the signals against their labels. It only warns: the labels stand.
// Currents against their voltages are checked with the power measurement, in host/power.
import type { Wiring } from "../../core/records.js";
import { degreesOf, lagsBy, polar } from "../../dsp/phasors.js";
import type { ChannelTone } from "../../dsp/tone.js";
import { levelAboutDisplacedNeutral } from "./displaced-neutral.js";

export const TOLERANCE_DEGREES = 25;

export interface NamedPhasor extends ChannelTone {
  name: string;
}

/** All are sinusoids of a like size, so that their angles mean something. */
export function areComparable(phasors: ChannelTone[]): boolean {
  const sizes = phasors.map(({ rms }) => rms);
  return phasors.length > 0 && phasors.every(({ share }) => share > 0.5) && Math.max(...sizes) < 2 * Math.min(...sizes);
}

function checkSet(phasors: NamedPhasor[], wiring: Wiring, kind: string): string[] {
  if (phasors.length < (wiring === "three-wire" && kind === "voltages" ? 2 : 3) || !areComparable(phasors)) return [];
  const names = phasors.map(({ name }) => name).join(", ");
  const turns = (degrees: number): boolean =>
    phasors
      .slice(1)
      .every((phasor, index) => lagsBy(phasors[index].degrees, phasor.degrees, degrees, TOLERANCE_DEGREES));
  if (turns(120)) return [];
  if (turns(-120))
    return [`The ${kind} ${names} turn in reverse order. If two are swapped, --${kind} can reorder them.`];
  if (kind === "voltages" && wiring === "four-wire" && levelAboutDisplacedNeutral(phasors)) return [];
  const angles = phasors.map(({ degrees }) => Math.round(degreesOf(polar(1, degrees - phasors[0].degrees)))).join(", ");
  return [
    `The ${kind} ${names} lie at ${angles} degrees, not 120 apart. One may be mislabelled, or reversed; --scale NAME=-1 turns it round.`,
  ];
}

export function contradictions(voltages: NamedPhasor[], currents: NamedPhasor[], wiring: Wiring): string[] {
  const offset = voltages.filter(({ rms, mean }) => rms > 0 && Math.abs(mean) > 0.3 * rms).map(({ name }) => name);
  return [
    ...(voltages.length > 0 ? checkSet(voltages, wiring, "voltages") : checkSet(currents, wiring, "currents")),

    ...(offset.length > 0
      ? [`A large DC offset on ${offset.join(", ")} counts in the RMS. The setting "offsets" can remove it.`]
      : []),
  ];
}
