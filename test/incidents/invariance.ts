// Whether a record's story survives the changes that do not alter what happened.
import type { Incident } from "../../host/incidents/incident.js";
import { analyzeQuickly } from "./scoring.js";
import {
  atOtherFrequency,
  from,
  type HeldRecord,
  noisy,
  played,
  relayFiltered,
  resampled,
  rescaled,
  rotated,
  withLead,
  withoutCurrents,
} from "./transforms.js";

/** `onset` is when the record's first incident starts. Undefined where the change does not apply. */
type Transform = (record: HeldRecord, onset: number) => HeldRecord | undefined;

const samplesPerCycle = ({ sampleRate, nominalFrequency }: HeldRecord) => sampleRate / nominalFrequency;
const slower =
  (count: number, change: typeof resampled): Transform =>
  (record) =>
    samplesPerCycle(record) > 1.5 * count ? change(record, count) : undefined;
/** The level says whether it is a low-voltage supply, so a record is neither taken into that range nor out of it. */
const withVolts =
  (factor: number): Transform =>
  (record) =>
    [1, factor].map((each) => each * (record.nominalVoltage ?? 0)).some((volts) => volts >= 90 && volts <= 700)
      ? undefined
      : rescaled(record, { volts: factor, amps: 1 });

export const TRANSFORMS: Record<string, Transform> = {
  rotated: (record) =>
    record.voltages.length % 3 === 0 && record.currents.length % 3 === 0 ? rotated(record) : undefined,
  negated: (record) => rescaled(record, { volts: -1, amps: -1 }),
  "volts/1000": withVolts(0.001),
  "volts*1000": (record, onset) => ((record.nominalVoltage ?? 0) < 1000 ? withVolts(1000)(record, onset) : undefined),
  "amps*1000": (record) => rescaled(record, { volts: 1, amps: 1000 }),
  "amps/1000": (record) => rescaled(record, { volts: 1, amps: 0.001 }),
  "50-60Hz": atOtherFrequency,
  "32-a-cycle": slower(32, resampled),
  "16-a-cycle": slower(16, resampled),
  "8-a-cycle": slower(8, resampled),
  "4-filtered": slower(4, relayFiltered),
  noise: (record) => noisy(record, 50),
  "long-lead": (record, onset) =>
    onset * record.nominalFrequency > 2 ? withLead(record, Math.round(record.sampleRate / 2)) : undefined,
  "short-lead": (record, onset) =>
    onset * record.nominalFrequency > 2.25 ? from(record, onset - 2 / record.nominalFrequency) : undefined,
  "no-currents": (record) =>
    record.voltages.length > 0 && record.currents.length > 0 ? withoutCurrents(record) : undefined,
};

export async function storyOf(record: HeldRecord): Promise<Incident[]> {
  return (await analyzeQuickly(played(record))).incidents;
}

/** A fault outranks other names, and any name an unknown. */
export function leading(incidents: Incident[]): Incident | undefined {
  return incidents.find(({ fault }) => fault) ?? incidents.find(({ cause }) => cause !== "unknown") ?? incidents[0];
}

export type Outcome = "same" | "lost" | "gained" | "changed";

/** How the cause, the side and the fault's type differ. "lost" is an answer that became unknown. */
export function compareStories(before: Incident[], after: Incident[], isRotated: boolean) {
  const [one, other] = [before, after].map(leading);
  const outcome = (first = "unknown", second = "unknown"): Outcome =>
    first === second ? "same" : second === "unknown" ? "lost" : first === "unknown" ? "gained" : "changed";
  const letters = (type?: string | null, steps = 0) =>
    type ? [...type.replace(/[ABC]/g, (phase) => "ABCA"["ABC".indexOf(phase) + steps])].sort().join("") : undefined;
  return {
    cause: outcome(one?.cause, other?.cause),
    side: outcome(one?.direction, other?.direction),
    type: outcome(letters(one?.fault?.type, Number(isRotated)), letters(other?.fault?.type)),
  };
}
