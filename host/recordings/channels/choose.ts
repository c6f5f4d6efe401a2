// Takes the likeliest set of voltages that is alive, with the currents that belong to it; failing that, currents alone.
import { InputError } from "../../core/input-error.js";
import { listed } from "../../text/wording.js";
import type { ReadingOptions } from "../options.js";
import type { Notes } from "../recording.js";
import type { Source } from "../timing/even-blocks.js";
import { type Arrangement, arrange } from "./arrange.js";
import { type Candidates, findCandidates } from "./candidates.js";
import type { Inspector } from "./inspector.js";
import { whyNoMains } from "./no-mains.js";
import { affinity, channelsOf, type Member, type PhaseSet } from "./phase-sets.js";
import { isMains, type Survey } from "./survey.js";
import { doubtsAbout } from "./weigh.js";

const MOST_SETS_NAMED = 40;
/** The reader of a report chooses nothing, and so needs fewer. */
const MOST_SETS_REPORTED = 2;

export interface Choice extends Arrangement, Notes {
  /** Of the voltages, or of the currents if they are alone. Its frames hold both. */
  survey: Survey;
  /** The sets of voltages that were not taken. */
  otherVoltages: PhaseSet[];
  /** The channels that are measured, or that the notes name. */
  named: number[];
}

interface Trial extends Arrangement {
  voltageSet: PhaseSet | undefined;
  currentSet: PhaseSet | undefined;
  /** Currents that had to be left out. */
  lacking?: PhaseSet;
  survey: Survey;
}

const hasSamples = (trial: Trial): boolean => trial.survey.pieces.length > 0;

/** Of the fullest sets, the one that shares most words with the voltages; of several such, the first live one. */
function closestCurrents(voltages: PhaseSet, currents: PhaseSet[], inspector: Inspector): PhaseSet | undefined {
  const { labels } = inspector;
  if (currents.length < 2) return currents[0];
  const needed = Math.min(Math.max(...currents.map(({ members }) => members.length)), voltages.members.length);
  const full = currents.filter(({ members }) => members.length >= needed);
  const named = full.filter((set) => set.isNamed);
  const fullest = voltages.isNamed && named.length > 0 ? named : full;
  const closest = Math.max(...fullest.map((set) => affinity(set, voltages, labels)));
  const related = fullest.filter((set) => affinity(set, voltages, labels) === closest);
  const isLive = (set: PhaseSet): boolean => channelsOf(set).some((channel) => inspector.waveforms.live.has(channel));
  return related.length === 1 ? related[0] : (related.find(isLive) ?? related[0]);
}

/** By their numbers if their names differ in nothing else, as LTspice lists I(R3) before I(R1). Else as in the file. */
function inPairingOrder({ members }: PhaseSet, inspector: Inspector): Member[] {
  const nameOf = (member: Member): string => inspector.names([member])[0];
  const areNumbered = new Set(members.map((member) => nameOf(member).replace(/\d+/g, "0"))).size === 1;
  const byNumber = (a: Member, b: Member): number => nameOf(a).localeCompare(nameOf(b), "en", { numeric: true });
  return members.toSorted((a, b) => (areNumbered && byNumber(a, b)) || a.channel - b.channel);
}

/** Currents whose labels give no phases pair off with the voltages in order. */
function pairedWith(
  voltages: PhaseSet | undefined,
  currents: PhaseSet | undefined,
  inspector: Inspector,
): PhaseSet | undefined {
  if (!voltages || !currents || currents.isNamed || currents.members.length !== voltages.members.length)
    return currents;
  if (voltages.isLineToLine) return currents;
  const phases = inPairingOrder(voltages, inspector).map(({ phase }) => phase);
  const members = inPairingOrder(currents, inspector).map((member, place) => ({ ...member, phase: phases[place] }));
  return { ...currents, members };
}

/** How sure the choice is, where the options leave it open. */
function choiceWarnings(
  chosen: Trial,
  candidates: Candidates,
  inspector: Inspector,
  options: ReadingOptions,
): string[] {
  const { voltageSet, currentSet, currents } = chosen;
  const areCurrentsGuessed = currentSet && inspector.labels[currentSet.members[0].channel].quantity === "unknown";
  return [
    ...(voltageSet && !options.voltages ? doubtsAbout(voltageSet, candidates.voltages, inspector) : []),
    ...(areCurrentsGuessed && !options.currents
      ? [`Only their signals suggest that ${inspector.names(currents).join(", ")} are currents; --currents settles it.`]
      : []),
    ...(candidates.voltages.length === 0 && !options.voltages
      ? ["The file has no voltage, so only currents are measured, and no dip, swell or interruption can be found."]
      : []),
  ];
}

function describe(
  chosen: Trial,
  passedOver: Trial[],
  candidates: Candidates,
  inspector: Inspector,
  options: ReadingOptions,
): Choice {
  const names = (set: PhaseSet): string => inspector.names(set.members).join(", ");
  const guesses: string[] = [];
  const inferences: string[] = [];
  const warnings = choiceWarnings(chosen, candidates, inspector, options);
  const named = [
    chosen.voltageSet,
    chosen.currentSet,
    chosen.lacking,
    ...passedOver.map(({ voltageSet }) => voltageSet),
  ];
  for (const [kind, sets, taken] of [
    ["voltages", candidates.voltages, chosen.voltageSet],
    ["currents", candidates.currents, chosen.currentSet],
  ] as const) {
    const others = sets.filter((set) => set !== taken).map(names);
    if (!taken || others.length === 0) continue;
    const reason = taken.isNamed || kind === "currents" ? "" : " for their names and signals";
    const choices = listed(others, "; ", MOST_SETS_NAMED);
    const choice = `The ${kind} ${names(taken)} are taken${reason}`;
    guesses.push(`${choice}. The record also has ${listed(others, "; ", MOST_SETS_REPORTED)}.`);
    inferences.push(`${choice}; --${kind} can choose others: ${choices}.`);
    named.push(...sets);
  }
  if (!options.voltages && chosen.voltageSet?.isNamed === false && chosen.voltages.length > 1) {
    const guess = "The names give no phases, so they are found from the signals; --voltages chooses others.";
    guesses.push(guess);
    inferences.push(guess);
  }
  const outcome = chosen.voltageSet ? "another set is measured" : "only the currents are measured";
  const namesOf = (trials: Trial[]): string[] => trials.flatMap(({ voltageSet }) => voltageSet ?? []).map(names);
  const dead = namesOf(passedOver.filter(hasSamples));
  if (dead.length > 0) warnings.push(`The voltages are dead (${listed(dead, "; ", 4)}), so ${outcome}.`);
  for (const set of namesOf(passedOver.filter((trial) => !hasSamples(trial))))
    warnings.push(`One of the voltages ${set} has no values, so ${outcome}; --voltages can take the others.`);
  if (chosen.lacking) {
    warnings.push(
      `The currents ${names(chosen.lacking)} are left out, as one has no values; --currents can take the others.`,
    );
  }
  const used = chosen.currents.map(({ channel }) => channel);
  const unpaired = chosen.currentSet?.members.filter(({ channel }) => !used.includes(channel)) ?? [];
  if (unpaired.length > 0)
    warnings.push(
      `The currents ${inspector.names(unpaired).join(", ")} have no voltage to pair with, and are left out.`,
    );
  const turned = inspector.names(chosen.voltages.filter(({ sign }) => sign < 0));
  if (turned.length > 0)
    inferences.push(`The sign of ${turned.join(", ")} is changed, to give the line voltages AB, BC and CA.`);
  if (chosen.voltages.length > 0 && chosen.voltages[0].channel !== channelsOf(chosen.voltageSet)[0]) {
    inferences.push(
      `The phases start at ${inspector.names(chosen.voltages)[0]}, to line up the channels that there are.`,
    );
  }
  const otherVoltages = candidates.voltages.filter((set) => set !== chosen.voltageSet);
  return { ...chosen, otherVoltages, named: named.flatMap(channelsOf), inferences, guesses, warnings };
}

/** A nominal value in the options vouches for channels in which the mains is not found. */
export function chooseChannels(source: Source, inspector: Inspector, options: ReadingOptions): Choice {
  const candidates = findCandidates(source.recording, inspector, options);
  const { name } = source.recording;
  const trials: Trial[] = [];
  const attempt = (voltageSet: PhaseSet | undefined, currentSet: PhaseSet | undefined): Trial => {
    const paired = (options.voltages ?? options.currents) ? currentSet : pairedWith(voltageSet, currentSet, inspector);
    const { wiring, voltages, currents } = arrange(name, voltageSet, paired, options.wiring);
    const survey = voltageSet ? inspector.survey("voltage", voltages, currents) : inspector.survey("current", currents);
    const trial = { wiring, voltages, currents, voltageSet, currentSet, survey };
    // A current that is missing throughout must not hide the voltages.
    const retries = !hasSamples(trial) && voltageSet && currentSet && !options.currents;
    return retries ? { ...attempt(voltageSet, undefined), lacking: currentSet } : trial;
  };
  const succeeds = (trial: Trial): boolean => {
    trials.push(trial);
    return isMains(trial.survey.tone);
  };
  const keepsVoltages = (): boolean => options.nominalVoltage !== undefined && trials.some(hasSamples);
  const isFound =
    candidates.voltages.some((set) => succeeds(attempt(set, closestCurrents(set, candidates.currents, inspector)))) ||
    (!keepsVoltages() && candidates.currents.some((set) => succeeds(attempt(undefined, set))));
  // A sinusoid of another frequency goes on, to be refused or warned of as out of range.
  const stray = trials.find(
    ({ survey, voltageSet }) => survey.tone && (voltageSet || candidates.voltages.length === 0),
  );
  const chosen = isFound ? trials.at(-1) : stray;
  if (chosen) return describe(chosen, trials.slice(0, trials.indexOf(chosen)), candidates, inspector, options);

  const vouched =
    (options.nominalVoltage ?? options.nominalFrequency) === undefined ? undefined : trials.find(hasSamples);
  if (!vouched || (vouched.survey.rms === 0 && !keepsVoltages()))
    throw new InputError(`${name}: ${whyNoMains(source, trials[0])}`);
  const choice = describe(vouched, [], candidates, inspector, options);
  const names = inspector.names(vouched.voltages.length > 0 ? vouched.voltages : vouched.currents).join(", ");
  const level = options.nominalVoltage === undefined ? "" : " above 5 % of the nominal voltage";
  choice.warnings.push(`No mains signal${level} was found in ${names}. They are measured as they are.`);
  return choice;
}
