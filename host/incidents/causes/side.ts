// Which side of the meter a change came from.
//
// By superposition, the changes Δv and Δi are what the disturbance alone would drive through the network with all other
// sources off. The side that does not hold it is then passive. So ΔV/ΔI is the impedance of the downstream side if the
// cause is upstream, and minus that of the upstream side if it is downstream, whichever way the load flows.

import {
  changesOf,
  collectiveSize,
  degreesOf,
  type PhasePhasors,
  scaled,
  sizeOf,
  totalPower,
} from "../../dsp/phasors.js";
import { fixed, percent } from "../../text/wording.js";
import { areInconsistent, findProbeFault } from "../probes.js";
import { type Direction, unknown } from "../verdict.js";
import type { Onset } from "./onset.js";
import { MARGIN, sideByEnergy, sideByWholeEnergy } from "./swing-energy.js";
import { largestSize } from "./waveforms.js";

/** In pu, and as a share of the load: smaller changes of a phasor are within the errors of synchronisation. */
const LEAST_CHANGE = { volts: 0.003, amps: 0.02 };
/** At a relay's few samples a cycle, the voltages' angles are less sure. */
const LEAST_BLURRED_VOLTS = 0.01;
/** The angles of a network with a source behind it, with some room for the transformers' errors. */
const NETWORK_DEGREES = { least: 20, most: 110 };
/** A passive side of any kind. Nearer to -90°, a capacitive side cannot be told from an inductive one opposite. */
const PASSIVE_DEGREES = { least: -45, most: 110 };
/** A load that leads by more is still told by its own angle, while it draws a fair share of active power. */
const LIKE_LOAD = { degrees: 15, leastDegrees: -75 };
/** A load's current changes by about the same share as its voltage. From this many times that, it is no mere load. */
const BEYOND_LOAD_RESPONSE = 3;
/** The probes are judged by the load only if it is about balanced, and this many times its own changes. */
const TELLING_LOAD = { balance: 0.5, steadiness: 10 };

type Side = "upstream" | "downstream";
const OPPOSITE = { upstream: "downstream", downstream: "upstream" } as const;

function within(degrees: number, { least, most }: { least: number; most: number }): boolean {
  return degrees >= least && degrees <= most;
}

function byImpedance({ waveforms, before, noise }: Onset, during: PhasePhasors): Direction | undefined {
  const amps = changesOf(during.amps, before.amps);
  const volts = changesOf(during.volts, before.volts).slice(0, amps.length);
  const [voltsChange, ampsChange, load] = [volts, amps, before.amps].map(collectiveSize);
  if (ampsChange <= Math.max(MARGIN * noise.amps, LEAST_CHANGE.amps * load)) return undefined;
  const voltsShare = voltsChange / Math.sqrt(amps.length);
  const response = ampsChange / load / Math.max(voltsShare, LEAST_CHANGE.volts);
  const loadPower = totalPower(before);
  const loadSide: Side = loadPower.real >= 0 ? "downstream" : "upstream";
  const leastVolts = waveforms.blurPoints > 0 ? LEAST_BLURRED_VOLTS : LEAST_CHANGE.volts;
  if (voltsChange <= Math.max(MARGIN * noise.volts, leastVolts)) {
    // An upstream change reaches the current only through the voltage.
    const isStiff = loadSide === "downstream" && ampsChange / load > BEYOND_LOAD_RESPONSE ** 3 * LEAST_CHANGE.volts;
    const evidence = `the current changed by ${percent(ampsChange / load)}, and the voltage by only ${percent(voltsShare)}`;
    return isStiff && response > BEYOND_LOAD_RESPONSE ** 3 ? { verdict: "downstream", evidence } : undefined;
  }
  const power = totalPower({ volts, amps });
  for (const [verdict, sign] of [["upstream", 1] as const, ["downstream", -1] as const]) {
    const degrees = degreesOf(scaled(power, sign));
    const loadDegrees = degreesOf(scaled(loadPower, sign));
    const isLoadsOwn =
      verdict !== loadSide &&
      loadDegrees > LIKE_LOAD.leastDegrees &&
      Math.abs(degrees - loadDegrees) < LIKE_LOAD.degrees;
    if (!within(degrees, PASSIVE_DEGREES) && !isLoadsOwn) continue;
    // A constant-power load on the side that seems to be the cause looks like a resistance on the other, and a
    // capacitive load like an inductance.
    const isLeading = sign * loadPower.imaginary > Math.abs(loadPower.real);
    const couldBeLoad = isLeading || (verdict === loadSide && !within(degrees, NETWORK_DEGREES));
    if (couldBeLoad && response < BEYOND_LOAD_RESPONSE) return undefined;
    // Only a source, behind its reactance, answers so much more strongly than a load could.
    if (verdict === "upstream" && response > BEYOND_LOAD_RESPONSE ** 3 && !within(degrees, NETWORK_DEGREES))
      return undefined;
    const ratio = `${sign < 0 ? "-" : ""}ΔV/ΔI lies at ${fixed(degrees, 0)}°`;
    return { verdict, evidence: `${ratio}, which is the impedance of the ${OPPOSITE[verdict]} side` };
  }
  return undefined;
}

export interface SideEvidence {
  /** A cycle in which the change is at the mains frequency, if there is one. */
  during?: PhasePhasors;
  /** By default the phasors and the first swing's energy must not disagree. */
  trusts?: "both" | "phasors first" | "phasors only";
  lastingPoints: number;
}

/** Takes the side away if the probes contradict each other, and adds a caveat if they are merely in doubt. */
export function withProbeDoubts({ before, noise, basis }: Onset, direction: Direction): Direction {
  const sizes = before.amps.map(sizeOf);
  const largest = largestSize(before.amps);
  const isTelling =
    Math.min(...sizes) > TELLING_LOAD.balance * largest && largest > TELLING_LOAD.steadiness * noise.amps;
  const fault = isTelling && basis !== "symmetry" ? findProbeFault(before) : undefined;
  if (!fault || direction.verdict === "unknown") return direction;
  if (areInconsistent(fault)) return unknown("the probes seem wrongly connected");
  const caveat = "if the current probes are on the right phases and point downstream";
  return { ...direction, evidence: `${direction.evidence}, ${caveat}` };
}

export function sideOf(onset: Onset, { during, trusts = "both", lastingPoints }: SideEvidence): Direction {
  const { volts, amps } = onset.waveforms;
  if (amps.length === 0) return unknown("it takes currents to tell");
  if (volts.length < amps.length) return unknown("it takes voltages to tell");
  const impedance = during && byImpedance(onset, during);
  const energy =
    trusts === "phasors only" || onset.waveforms.blurPoints > 0
      ? unknown("it left no lasting change to judge, and was too fast for the sample rate")
      : (trusts === "both" ? sideByEnergy : sideByWholeEnergy)(onset, lastingPoints);
  const disagree = impedance && energy.verdict !== "unknown" && energy.verdict !== impedance.verdict;
  if (disagree && trusts === "both") return unknown(`${energy.evidence}, but ${impedance.evidence}`);
  return withProbeDoubts(onset, impedance ?? energy);
}
