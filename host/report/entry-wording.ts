// How the terminal, the report and the panel put stored entries into words.

import { boundsText } from "../incidents/presumption.js";
import { timelineOf } from "../incidents/timeline.js";
import type { EntryOf, GapBody, ListedEntry } from "../store/entries.js";
import { durationText, fixed, quantityText, sentenceCase, significant, spelledOut } from "../text/wording.js";

const DISTURBANCE_NAMES: Record<string, string> = {
  oscillatory: "Oscillatory transient",
  impulsive: "Impulsive transient",
  "rms-variation": "RMS variation",
  other: "Waveform change",
};

const kindName = (kind: string): string => DISTURBANCE_NAMES[kind] ?? sentenceCase(kind);

/** An incident is named by its cause, or else by what was seen. */
export function entryName(entry: ListedEntry): string {
  const { type, kind } = entry;
  if (type === "gap") return "Gap";
  if ("presumed" in entry && (type === "event" || kind === "unknown")) return "Presumed interruption";
  if (entry.type === "incident" && entry.cause === "unknown")
    return entry.seen ? kindName(entry.seen) : "Current change";
  if (entry.type === "incident") return sentenceCase(kind).replace("De energisation", "De-energisation");
  if (entry.type === "event" && entry.interrupted) return "Dip into interruption";
  if (entry.type === "disturbance" && entry.notching) return "Steady notching";
  return kindName(kind);
}

export function entryPhases(entry: ListedEntry): string {
  return entry.type === "gap" ? "" : entry.type === "disturbance" ? entry.phase : entry.phases.join(", ");
}

/** "≥" where measuring began or ended inside it. */
export function entryDuration(entry: ListedEntry): string {
  if ("presumed" in entry && entry.presumed) return boundsText(entry.presumed);
  const isOpen = entry.type !== "gap" && (entry.openEnd || (entry.type !== "disturbance" && entry.openStart));
  return `${isOpen ? "≥ " : ""}${durationText((entry.endMillis - entry.startMillis) / 1000)}`;
}

export function gapText({ message, kept }: GapBody): string {
  return kept ? `${message}; no event or ten-minute value is missing` : message;
}

export function entrySize(entry: ListedEntry): string {
  if (entry.type === "gap") return gapText(entry);
  if (entry.type === "incident") return entry.summary;
  if (entry.type === "event" && entry.presumed?.leastSeconds === 0) return "not measured";
  if (entry.type === "event") return `${quantityText(entry.volts, "V")}, ${fixed(entry.percent, 1)} %`;
  const { kind, levelChangePercent, transientPeakVolts, peakVolts, hertz, notching } = entry;
  if (notching) return `${notching.perCycle} a cycle, ${fixed(notching.depthPercent, 0)} % deep`;
  if (kind === "rms-variation" && levelChangePercent !== null)
    return `level changed by ${fixed(levelChangePercent, 1)} %`;
  if (transientPeakVolts === null) return `${quantityText(peakVolts, "V", 3)} peak`;
  return `${quantityText(transientPeakVolts, "V", 3)}${hertz === null ? "" : ` at ${significant(hertz, 3)} Hz`}`;
}

/** Such as "on va: 115.0 V, 50.0 %, 120 ms", to follow its name. */
export function entryFigures(entry: ListedEntry): string {
  return `on ${entryPhases(entry)}: ${entrySize(entry)}, ${entryDuration(entry)}`;
}

/** What else is known of it, as names and values. */
export function entryFacts(entry: ListedEntry): [string, string][] {
  const facts: [string, string | false][] = [];
  if (entry.type === "disturbance") {
    facts.push(
      ["Grade", entry.grade],
      ["IEEE 1159", entry.category ? spelledOut(entry.category) : false],
      ["Peak voltage", quantityText(entry.peakVolts, "V")],
      ["Notch area", entry.notching ? `${fixed(entry.notching.areaVoltMicroseconds, 0)} V·µs` : false],
      ["Point on wave", entry.pointOnWaveDegrees !== null && `${fixed(entry.pointOnWaveDegrees, 0)}°`],
    );
  } else if (entry.type === "event") {
    const { category, en50160Cell, itic, semiF47, phaseJumpDegrees, maximumChangePercent, steadyChangePercent } = entry;
    const below = entry.secondsBelow;
    facts.push(
      ["IEEE 1159", category ? spelledOut(category) : false],
      ["EN 50160 cell", en50160Cell ?? false],
      ["ITIC", itic !== null && `${itic} the curve`],
      ["SEMI F47", semiF47 !== null && `${semiF47} the curve`],
      ["Phase jump", phaseJumpDegrees !== null && `${fixed(phaseJumpDegrees, 1)}°`],
      [
        "Below 80, 50, 10 %",
        below !== null && `${[below[80], below[50], below[10]].map((seconds) => fixed(seconds, 2)).join(", ")} s`,
      ],
      ["ΔUmax", maximumChangePercent !== null && `${fixed(maximumChangePercent, 2)} %`],
      ["ΔUss", steadyChangePercent !== null && `${fixed(steadyChangePercent, 2)} %`],
    );
  }
  if (entry.type === "incident") {
    const { direction, repeats, fault } = entry;
    facts.push(
      ["Direction", direction !== "unknown" && direction],
      ["Repeats", repeats > 1 && String(repeats)],
      ["Fault", fault !== null && [fault.type, fault.course].filter(Boolean).join(", ")],
      ["Fault current", fault?.amps ? quantityText(fault.amps, "A", 3) : false],
      ["Cleared after", fault?.clearingSeconds ? durationText(fault.clearingSeconds) : false],
      ["Distance", typeof fault?.distanceKm === "number" && `${significant(fault.distanceKm, 3)} km`],
    );
  } else if (entry.type !== "gap") {
    const { direction, event } = entry.cause;
    const byShape = entry.type === "disturbance" && entry.likelyCause;
    facts.push(
      ["Direction", direction.verdict !== "unknown" && direction.verdict],
      ["Likely cause", event.verdict === "unknown" ? byShape || false : spelledOut(event.verdict)],
    );
  }
  return facts.filter((fact): fact is [string, string] => fact[1] !== false);
}

/** Times are in milliseconds. */
export function incidentTimeline({ stages, statusChanges }: EntryOf<"incident">): [number, string][] {
  return timelineOf(
    stages.map(({ kind, startMillis, endMillis }) => ({
      kind,
      start: startMillis,
      seconds: (endMillis - startMillis) / 1000,
    })),
    statusChanges.map(({ atMillis, ...change }) => ({ ...change, at: atMillis })),
  );
}
