// Which phases a fault is on, from its superimposed phasors.
//
// Take the Clarke components of the change about each phase in turn. A fault from that phase to ground has no β, and
// one between the other two has no α; ground as well adds some α, but less than β. A three-phase fault has equal α and β.
import {
  changesOf,
  collectiveSize,
  lineToLine,
  minus,
  type PhasePhasors,
  type Phasor,
  sequencesOf,
  sizeOf,
} from "../../dsp/phasors.js";
import type { FaultType } from "../incident.js";
import { levelsOf, type Onset } from "./onset.js";

/** In pu. The voltages are read if they changed this much, as they neither saturate nor depend on the infeed. */
const TELLING_VOLTS = 0.05;
/** The smaller Clarke component over the larger: below the first for one phase, above the second for all three. */
const FLATNESS = { onePhase: 0.35, threePhases: 0.7 };
/** The zero sequence over the largest change. Untransposed lines and unequal probes give a few percent. */
const GROUND_SHARE = 0.08;
/** The components are compared to a third or so, which takes a change of this many times those in the cycles before. */
const NOISE_MARGIN = 5;
/** Where only sizes can be compared, a phase with this share of the largest change is faulted. */
const INVOLVED_SHARE = 0.5;

export interface FaultedPhases {
  /** 0 to 2, rising. */
  phases: number[];
  type: FaultType | null;
}

export function groundFaultOn(phase: number): FaultedPhases {
  return { phases: [phase], type: (["AG", "BG", "CG"] as const)[phase] };
}

function zeroShare(changes: Phasor[]): number {
  return changes.length < 3 ? 0 : sizeOf(sequencesOf(changes).zero) / Math.max(...changes.map(sizeOf));
}

function betweenPhases(healthy: number, isGrounded: boolean): FaultedPhases {
  const pair = (["BC", "CA", "AB"] as const)[healthy];
  return { phases: [0, 1, 2].filter((phase) => phase !== healthy), type: isGrounded ? `${pair}G` : pair };
}

/** With no healthy cycle the load's share of the currents is not known, but the faulted phases carry the most. */
function byCurrentSizes(amps: Phasor[]): FaultedPhases {
  const sizes = amps.map(sizeOf);
  const [least, middle, most] = sizes.toSorted((a, b) => a - b);
  if (middle - least < INVOLVED_SHARE * (most - least)) return groundFaultOn(sizes.indexOf(most));
  return betweenPhases(sizes.indexOf(least), zeroShare(amps) > GROUND_SHARE);
}

export function faultedPhases(onset: Onset, during: PhasePhasors): FaultedPhases {
  const [volts, amps] = [changesOf(during.volts, onset.before.volts), changesOf(during.amps, onset.before.amps)];
  const voltsTell = volts.length === 3 && collectiveSize(lineToLine(volts)) / Math.sqrt(3) >= TELLING_VOLTS;
  const changes = voltsTell || amps.length < 3 ? volts : amps;
  if (changes.length < 3) {
    const falls = volts.length > 0 ? levelsOf(onset, during).map((level) => 1 - level) : amps.map(sizeOf);
    return { phases: [...falls.keys()].filter((at) => falls[at] >= INVOLVED_SHARE * Math.max(...falls)), type: null };
  }
  if (changes === amps && onset.basis === "symmetry") return byCurrentSizes(during.amps);
  const noise = changes === amps ? onset.noise.amps : onset.noise.volts;
  if (collectiveSize(changes) < NOISE_MARGIN * noise) return { phases: [], type: null };
  const { zero } = sequencesOf(changes);
  const lines = lineToLine(changes);
  const betaOverAlpha = changes.map((change, phase) => sizeOf(lines[(phase + 1) % 3]) / sizeOf(minus(change, zero)));
  const [least, most] = [Math.min(...betaOverAlpha), Math.max(...betaOverAlpha)];
  // The currents of a load show a zero sequence whenever a voltage falls, so they count only if they carry the fault.
  const ampsTell = changes === amps || collectiveSize(amps) > collectiveSize(onset.before.amps);
  const isGrounded = Math.max(voltsTell ? zeroShare(volts) : 0, zeroShare(ampsTell ? amps : changes)) > GROUND_SHARE;
  if (least < FLATNESS.onePhase && least < 1 / most) {
    const found = groundFaultOn(betaOverAlpha.indexOf(least));
    // One phase without a zero sequence is a fault between two, seen through a delta-wye transformer.
    return isGrounded || !onset.waveforms.hasZeroSequence ? found : { ...found, type: null };
  }
  if (1 / most > FLATNESS.threePhases && !(isGrounded && zeroShare(changes) > 2 * GROUND_SHARE)) {
    return { phases: [0, 1, 2], type: "ABC" };
  }
  return betweenPhases(betaOverAlpha.indexOf(most), isGrounded);
}
