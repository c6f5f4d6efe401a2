// Scores incidents against the labelled records of others. docs/incidents.md says where they come from.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Incident } from "../../host/incidents/incident.js";
import { openSignal } from "../../host/recordings/open-signal.js";
import { analyzeQuickly, type Mark, mark } from "./scoring.js";

export interface FieldScore {
  set: string;
  file: string;
  /** The label's cause; "energising" stands for either kind. */
  expected: string;
  incidents: Incident[];
  /** A record is named rightly if any incident has its label's cause, and wrongly if none has and one has another. */
  cause: Mark;
  /** Wrong if any incident is on the wrong side. Undefined without a label. */
  side?: Mark;
}

function labelsOf(folder: string) {
  const [header, ...rows] = readFileSync(join(folder, "labels.csv"), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));
}

export function fieldRecords(root: string) {
  const faultsIn = (set: string, side?: string) =>
    readdirSync(join(root, set))
      .filter((file) => /\.cfg$/i.test(file))
      .map((file) => ({ set, file, expected: "fault", side }));
  const records = [
    ...labelsOf(join(root, "feeder-faults")).map(({ file, expected }) => ({
      set: "feeder-faults",
      file,
      expected,
      side: undefined,
    })),
    ...faultsIn("tree-contact"),
    ...labelsOf(join(root, "feeder-34-bus")).map(({ file, cause, side }) => ({
      set: "feeder-34-bus",
      file,
      expected: cause,
      side,
    })),
    ...faultsIn("feeder-123-bus", "downstream"),
  ];
  return records.map((record) => ({
    ...record,
    // The publishers scaled these voltages, and many records have no healthy cycle to infer the level from.
    open: () =>
      openSignal([join(root, record.set, record.file)], record.set === "feeder-faults" ? { nominalVoltage: 5774 } : {}),
  }));
}

export async function scoreField(root: string): Promise<FieldScore[]> {
  const scores: FieldScore[] = [];
  for (const { set, file, expected, side, open } of fieldRecords(root)) {
    const { incidents } = await analyzeQuickly(await open());
    const causes = incidents.map(({ cause }) => mark(cause.endsWith(`-${expected}`) ? expected : cause, expected));
    const sides = incidents.map(({ direction }) => mark(direction, side ?? ""));
    const first = (marks: Mark[], order: Mark[]) => order.find((each) => marks.includes(each)) ?? "unknown";
    const sideMark = side ? first(sides, ["wrong", "right"]) : undefined;
    scores.push({ set, file, expected, incidents, cause: first(causes, ["right", "wrong"]), side: sideMark });
  }
  return scores;
}
