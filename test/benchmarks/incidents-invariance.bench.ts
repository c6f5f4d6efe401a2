// Changes labelled records in ways that do not alter what happened, and counts the stories that change.
// Arguments: the folder that holds field/, recordings/ and cases/; a pattern for the transforms; "misses" lists them.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Incident } from "../../host/incidents/incident.js";
import { openSignal } from "../../host/recordings/open-signal.js";
import { formatTable } from "../../host/text/table.js";
import { fieldRecords } from "../incidents/field.js";
import { compareStories, leading, storyOf, TRANSFORMS } from "../incidents/invariance.js";
import { hold } from "../incidents/transforms.js";

const RELAY_RECORDS = [
  "wisp.comtrade/1.cfg",
  "wisp.comtrade/2.cfg",
  "wisp.comtrade/3.cfg",
  "go-comtrade/test1.cfg",
  "comtradehandler/Comtrade1.cfg",
  "comtradeofpython/xtz.cfg",
];
const SUBJECTS = ["cause", "side", "type"] as const;

const [root = "../shared", pattern = "", option] = process.argv.slice(2);
const cases = readdirSync(join(root, "cases/incidents")).filter((file) => /\.(cfg|csv)$/.test(file));
const records = [
  ...fieldRecords(join(root, "field")),
  ...[...RELAY_RECORDS.map((file) => `recordings/${file}`), ...cases.map((file) => `cases/incidents/${file}`)].map(
    (file) => ({ file, open: () => openSignal([join(root, file)]) }),
  ),
];
const transforms = Object.entries(TRANSFORMS).filter(([name]) => new RegExp(pattern).test(name));
const told = (incidents: Incident[]) =>
  incidents.map(({ cause, direction, fault }) => `${cause} ${direction} ${fault?.type ?? ""}`.trim()).join("; ");

const results: (ReturnType<typeof compareStories> & { name: string; isSplit: boolean })[] = [];
for (const { file, open } of records) {
  const record = await hold(await open());
  const before = await storyOf(record);
  const onset = leading(before)?.start;
  if (onset === undefined) continue;
  for (const [name, transform] of transforms) {
    const changed = transform(record, onset);
    if (!changed) continue;
    const after = await storyOf(changed);
    const result = {
      name,
      isSplit: after.length > before.length,
      ...compareStories(before, after, name === "rotated"),
    };
    results.push(result);
    if (option === "misses" && (result.isSplit || SUBJECTS.some((subject) => result[subject] === "changed")))
      process.stdout.write(`${file}, ${name}: ${told(before)} → ${told(after)}\n`);
  }
}

const rows = transforms.map(([name]) => {
  const own = results.filter((result) => result.name === name);
  const tally = (subject: (typeof SUBJECTS)[number]) =>
    ["lost", "gained", "changed"].map((outcome) => own.filter((each) => each[subject] === outcome).length).join("/");
  return [name, String(own.length), ...SUBJECTS.map(tally), String(own.filter(({ isSplit }) => isSplit).length)];
});
process.stdout.write(`Lost/gained/changed\n${formatTable(["Transform", "Records", ...SUBJECTS, "split"], rows)}`);
