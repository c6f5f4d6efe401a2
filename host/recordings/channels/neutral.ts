// The neutral's voltage and current, or the residual ones, that belong with the chosen phases.
import { InputError } from "../../core/input-error.js";
import { NEUTRAL_KINDS, type NeutralKind } from "../../core/neutral.js";
import type { NeutralNames } from "../../core/signal.js";
import { listed, quoted } from "../../text/wording.js";
import type { ReadingOptions } from "../options.js";
import type { Notes, Recording } from "../recording.js";
import type { Arrangement } from "./arrange.js";
import type { Inspector } from "./inspector.js";
import { type Label, neutralQuantity } from "./labels.js";
import { affinity, channelsOf, labelledSets, type Member, orderedSet, type PhaseSet } from "./phase-sets.js";
import { findChannel } from "./picks.js";

export interface NeutralChoice extends Notes {
  /** The voltage, then the current, whichever there are. */
  members: Member[];
  names: NeutralNames;
  /** The channels that are taken, or that the notes name. */
  named: number[];
}

/** The channel that an option names; null if it says none, and undefined if it is left out. */
export function givenNeutral(
  recording: Recording,
  kind: NeutralKind,
  options: ReadingOptions,
): number | null | undefined {
  const name = kind === "voltage" ? options.neutralVoltage : options.neutralCurrent;
  return typeof name === "string" ? findChannel(recording, name, `--neutral-${kind}`) : name;
}

/** V0 beside V1 and V2, or V4 beside V5, is a phase that was numbered. */
function isNumberedPhase({ channels }: Recording, channel: number): boolean {
  const { name } = channels[channel];
  const has = (digit: number): boolean => channels.some((each) => each.name === name.slice(0, -1) + digit);
  return name.endsWith("0") ? has(1) && has(2) && !has(3) : name.endsWith("4") && has(5);
}

/** Higher for a likelier pair: by the words that their names share, then by place, as a neutral follows its phases. */
function closeness(channel: number, set: PhaseSet, labels: Label[]): number {
  const places = channel - Math.max(...channelsOf(set));
  const distance = places > 0 ? places : 1 - places;
  return affinity(orderedSet([channel]), set, labels) - distance / (labels.length + 2);
}

/** The closest of `candidates` that is not closer still to another bay's phases. */
function belongingTo(own: Member[], kind: NeutralKind, candidates: number[], labels: Label[]): number | undefined {
  if (own.length === 0) return candidates[0];
  const set: PhaseSet = { members: own, isLineToLine: labels[own[0].channel].phase?.length === 2, isNamed: true };
  const rivals = labelledSets(labels, kind).filter(
    ({ members, isLineToLine }) => members.length === 3 && isLineToLine === set.isLineToLine,
  );
  const others = rivals.filter((rival) => !channelsOf(rival).some((channel) => channelsOf(set).includes(channel)));
  return candidates
    .filter((channel) => others.every((other) => closeness(channel, other, labels) <= closeness(channel, set, labels)))
    .sort((a, b) => closeness(b, set, labels) - closeness(a, set, labels))[0];
}

/** A relay records its neutral input, which may be unwired, beside the sum that it computes: IN, then IG. */
function liveOfPair(closest: number | undefined, candidates: number[], inspector: Inspector): number | undefined {
  if (closest === undefined || !candidates.includes(closest + 1)) return closest;
  const { labels, waveforms } = inspector;
  const bayOf = (channel: number): string => labels[channel].stem.replace(/\S+$/, "");
  const isBetter = !waveforms.live.has(closest) && waveforms.live.has(closest + 1);
  return isBetter && bayOf(closest) === bayOf(closest + 1) ? closest + 1 : closest;
}

export function chooseNeutral(
  recording: Recording,
  inspector: Inspector,
  phases: Arrangement,
  options: ReadingOptions,
): NeutralChoice {
  const { labels } = inspector;
  const choice: NeutralChoice = { members: [], names: {}, named: [], inferences: [], warnings: [] };
  const nameOf = (channel: number): string => recording.channels[channel].name;
  const taken = [...phases.voltages, ...phases.currents].map(({ channel }) => channel);
  const named = NEUTRAL_KINDS.map((kind) => givenNeutral(recording, kind, options));
  for (const [index, kind] of NEUTRAL_KINDS.entries()) {
    const given = named[index];
    if (given === null || (given === undefined && options[`${kind}s`]?.length === 0)) continue;
    if (given !== undefined && taken.includes(given)) {
      throw new InputError(
        `${recording.name}: --neutral-${kind}: ${quoted(nameOf(given))} is already measured as another channel; --voltages and --currents choose the phases`,
      );
    }
    const candidates = [...labels.keys()].filter(
      (channel) =>
        ![...taken, ...named].includes(channel) &&
        neutralQuantity(recording.channels[channel]) === kind &&
        (labels[channel].phase === undefined || labels[channel].isResidual) &&
        !isNumberedPhase(recording, channel),
    );
    const channel =
      given ?? liveOfPair(belongingTo(phases[`${kind}s`], kind, candidates, labels), candidates, inspector);
    if (given === undefined) choice.named.push(...candidates);
    const others = listed(candidates.filter((each) => each !== channel).map(nameOf));
    if (channel === undefined) {
      if (candidates.length === 0) continue;
      choice.warnings.push(
        `${others} seems to belong to other phases, and is left out; --neutral-${kind} can take it.`,
      );
      continue;
    }
    if (given === undefined && candidates.length > 1) {
      choice.inferences.push(
        `The neutral's ${kind} is taken from ${nameOf(channel)}; --neutral-${kind} can choose another: ${others}.`,
      );
    }
    taken.push(channel);
    choice.named.push(channel);
    choice.members.push({ channel, phase: 0, sign: 1 });
    choice.names[kind] = nameOf(channel);
  }
  return choice;
}
