// An incident in a sentence or two that a customer could read.
import { durationText, fixed, joinedNames, quantityText, significant } from "../text/wording.js";
import type { Finding } from "./causes/finding.js";
import { SWITCHED_ON } from "./causes/supply.js";
import { totalEnergy } from "./disturbances/disturbance.js";
import type { IncidentFacts, ListedDisturbance, ListedEvent, Stage } from "./incident.js";
import type { Occurrence } from "./occurrence.js";
import type { Swing } from "./swings.js";

type Members = Pick<Occurrence, "events" | "disturbances">;

export const EVENT_GRAVITY = { interruption: 3, dip: 2, swell: 1, "rapid-change": 0 };
/** In pu: a fault that leaves more than this has hardly touched the voltage. */
const NOTABLE_RESIDUAL = 0.995;
/** Periods within this ratio of each other are told as one. */
const EVEN_PERIODS = 1.25;

/** The gravest kind, and of those the furthest from nominal. */
export function leadingEvent({ events }: Members): ListedEvent | undefined {
  const weight = ({ kind, percent }: ListedEvent): number => 1000 * EVENT_GRAVITY[kind] + Math.abs(percent - 100);
  return events.toSorted((a, b) => weight(b) - weight(a))[0];
}

export function leadingDisturbance({ disturbances }: Pick<Members, "disturbances">): ListedDisturbance | undefined {
  return disturbances.toSorted((a, b) => totalEnergy(b) - totalEnergy(a))[0];
}

function lasting(seconds: number, isOpen: boolean): string {
  return `for ${isOpen ? "at least " : ""}${durationText(seconds)}`;
}

function eventText({ kind, percent, phases, seconds, openStart, openEnd, steadyChangePercent }: ListedEvent): string {
  const time = lasting(seconds, openStart || openEnd);
  if (kind === "interruption") return `the supply was interrupted ${time}`;
  if (openStart && kind !== "rapid-change") {
    const state = `the voltage on ${joinedNames(phases)} was already ${percent < 100 ? "low" : "high"} when measuring began`;
    return `${state}, and stayed so ${lasting(seconds, openEnd)}, reaching ${fixed(percent, 0)} %`;
  }
  const moved = `the voltage on ${joinedNames(phases)} ${percent < 100 ? "fell" : "rose"} to ${fixed(percent, 0)} %`;
  if (kind !== "rapid-change") return `${moved} ${time}`;
  const step = steadyChangePercent ?? 0;
  return Math.abs(step) < 1
    ? `${moved} briefly`
    : `the voltage stepped ${step < 0 ? "down" : "up"} by ${fixed(Math.abs(step), 1)} %`;
}

function disturbanceText(disturbance: ListedDisturbance, phases: string[]): string {
  const { kind, hertz, transientPeakVolts, levelChangePercent, seconds, openEnd } = disturbance;
  const voltage = `the voltage on ${joinedNames(phases)}`;
  const size = quantityText(transientPeakVolts ?? 0, "V", 3);
  if (kind === "oscillatory") return `${voltage} rang at ${significant(hertz, 3)} Hz, by up to ${size}`;
  if (kind === "impulsive") return `${voltage} had a spike of ${size}`;
  if (kind === "notch") return `${voltage} was notched, ${size} deep`;
  if (kind !== "rms-variation" || levelChangePercent === null)
    return `${voltage} changed its shape ${lasting(seconds, openEnd)}`;
  const change = `${levelChangePercent < 0 ? "fell" : "rose"} by ${fixed(Math.abs(levelChangePercent), 0)} %`;
  return `${voltage} ${change}${openEnd ? "" : ` ${lasting(seconds, false)}`}`;
}

/** What the meter saw, as a clause; undefined if it was only in the currents. */
function effectOf(occurrence: Occurrence, phases: string[]): string | undefined {
  const [event, disturbance] = [leadingEvent(occurrence), leadingDisturbance(occurrence)];
  // An event takes its depth from a dead line that follows, which is told as a stage.
  const {
    marks: [first, next],
    residualPu,
  } = occurrence.finding;
  if (next?.kind === "dead" && residualPu !== undefined) {
    return `the voltage fell to ${fixed(100 * residualPu, 0)} % ${lasting(next.start - first.start, false)}`;
  }
  if (event) return eventText(event);
  if (occurrence.hasRmsEvent) return "the voltage left its limits";
  return disturbance && disturbanceText(disturbance, phases);
}

function faultEffect({ fault, residualPu, direction }: Finding, occurrence: Occurrence): string {
  const percents = occurrence.events.map(({ percent }) => percent);
  const lowest = residualPu ?? Math.min(100, ...percents) / 100;
  // Of an upstream fault's current, the meter sees only what the sources beyond it feed back.
  const path = direction.verdict === "upstream" ? " back through the meter" : "";
  const effects = [
    fault?.amps && `drew ${quantityText(fault.amps, "A", 3)}${path}`,
    lowest < NOTABLE_RESIDUAL && `took the voltage down to ${fixed(100 * lowest, 0)} %`,
  ].filter(Boolean);
  return effects.length > 0 ? effects.join(" and ") : "disturbed the voltage";
}

function courseText({ fault, stages }: IncidentFacts): string | undefined {
  if (!fault) return undefined;
  const time = fault.clearingSeconds === null ? "" : ` after ${durationText(fault.clearingSeconds)}`;
  const wasTripped = stages.some(({ kind }) => kind === "dead" || kind === "pole-open");
  if (fault.course === "restriking") return "it struck again and again";
  if (fault.course === "self-clearing") return "it went out by itself";
  return fault.course === "cleared" || wasTripped ? `it was cleared${time}` : "it was not seen to end";
}

/** The stages that follow the first, as clauses. */
function sequelOf({ stages, openEnd, fault, cause }: IncidentFacts, finding: Finding): string[] {
  const texts = stages.map(({ kind, seconds }: Stage, index) => {
    const time = lasting(seconds, openEnd && index === stages.length - 1);
    if (kind === "dead" && index === 0 && finding.headline === SWITCHED_ON) return undefined;
    if (kind === "dead") return `the circuit stayed off ${time}`;
    if (kind === "pole-open") return `a pole stayed open ${time}`;
    if (kind === "inrush" && stages[index - 1]?.kind !== "other" && index > 0)
      return "transformers drew inrush current";
    const isOnlyStart = index === 1 && !fault && cause !== "de-energisation" && stages[2]?.kind !== "dead";
    if (kind === "reclose" && isOnlyStart) return undefined;
    if (kind !== "reclose" || index === 0) return undefined;
    return fault && stages[index + 1]?.kind === "fault" ? "it was closed onto the fault" : "it was closed again";
  });
  const told = texts.filter((text) => text !== undefined);
  return told.length > 4 ? [...told.slice(0, 2), "and so on", ...told.slice(-1)] : told;
}

function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}

export function swingSummary({ seconds, openEnd }: IncidentFacts, { lowest, highest, periodSeconds }: Swing): string {
  const { least = 0, most = 0 } = periodSeconds ?? {};
  const period =
    most > EVEN_PERIODS * least ? `${durationText(least)} to ${durationText(most)}` : durationText((least + most) / 2);
  const range = `between ${fixed(100 * lowest, 0)} and ${fixed(100 * highest, 0)} %`;
  return [
    `the voltage swung ${range} ${lasting(seconds, openEnd)}${periodSeconds ? `, with a period of ${period}` : ""}`,
    "it looks like a power swing or a hunting regulator, but what set it off is not known",
  ]
    .map(sentence)
    .join(" ");
}

/** `facts` is the whole incident, and `occurrence` its first. */
export function summaryOf(facts: IncidentFacts, occurrence: Occurrence, lastStart: number): string {
  const { finding } = occurrence;
  const { headline } = finding;
  const { direction, fault, repeats, phases, seconds, openEnd } = facts;
  const side = direction === "unknown" ? "" : ` ${direction} of the meter`;
  const effect = effectOf(occurrence, phases);
  const sequel = [courseText(facts) ?? [], sequelOf(facts, finding)].flat();
  const sentences: string[] = [];
  if (fault) {
    const place = fault.distanceKm === null ? side : ` ${significant(fault.distanceKm, 3)} km down the line`;
    sentences.push(`${headline}${place} ${faultEffect(finding, occurrence)}`);
  } else if (finding.isSteady) sentences.push(`${headline}, ${lasting(seconds, openEnd)}`);
  else if (headline) {
    const wasDead = facts.stages[0].kind === "dead" || headline === SWITCHED_ON;
    sentences.push(`${headline}${side}${effect && !wasDead ? `, and ${effect}` : ""}`);
  } else {
    sentences.push(effect ?? `the current changed by ${quantityText(occurrence.stepAmps, "A", 3)}`);
    sequel.unshift(side ? `it came from${side}, but its cause is not known` : "its cause is not known");
  }
  if (sequel.length > 0) sentences.push(sequel.length === 2 ? sequel.join(", and ") : sequel.join("; "));
  if (repeats > 1) {
    const apart = durationText((lastStart - facts.start) / (repeats - 1));
    sentences.push(
      repeats === 2 ? `it happened again ${apart} later` : `it happened ${repeats} times, about every ${apart}`,
    );
  }
  return sentences.map(sentence).join(" ");
}
