// PSCAD writes a run as NAME.inf, which names the channels, and NAME_01.out, NAME_02.out and so on, which hold them.
import { statSync } from "node:fs";
import { InputError } from "../../core/input-error.js";
import { quoted } from "../../text/wording.js";
import { sibling } from "../comtrade/parts.js";
import { ByteFile } from "../files/byte-file.js";
import { type Channel, MAX_CHANNELS } from "../recording.js";
import { TextFile } from "../text/lines.js";

const LARGEST_INFO_BYTES = 2 ** 21;
const CHANNEL_LINE = /^\s*PGB\((\d+)\)/i;
const PART_ENDING = /(_\d{2,3})?\.out$/i;
/** Each run of a multiple run has parts of its own, and may share one .inf file. */
const RUN_ENDING = /_r\d+$/i;

/** PSCAD calls a voltmeter's signal Ea unless it is renamed, and its users follow it: Eab, Es:1, E2. */
const VOLTMETER_NAME = /^E[a-z]{0,2}\d*(:\d)?$/;

export interface PscadRun {
  /** What the paths of its parts start with. */
  stem: string;
  infoPath: string;
}

function isInfo(path: string | undefined): path is string {
  const stats = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
  if (path === undefined || !stats?.isFile() || stats.size === 0) return false;
  return /PGB\(\d+\)/i.test(ByteFile.open(path).bytes(0, 512).toString("latin1").replaceAll("\0", ""));
}

/** The run that an .inf or .out file belongs to, if PSCAD wrote it. */
export function pscadRunOf(path: string): PscadRun | undefined {
  if (/\.inf$/i.test(path)) return isInfo(path) ? { stem: path.slice(0, -4), infoPath: path } : undefined;
  if (!PART_ENDING.test(path)) return undefined;
  const stem = path.replace(PART_ENDING, "");
  const infoPath = [stem, stem.replace(RUN_ENDING, "")].map((each) => sibling(`${each}.out`, ".inf")).find(isInfo);
  return infoPath === undefined ? undefined : { stem, infoPath };
}

export function partName({ stem }: PscadRun, number: number): string {
  return `${stem}_${String(number).padStart(2, "0")}.out`;
}

/** A name that comes more than once, as on several pages of a project, is told apart by its group. */
export function readInfo(path: string, encoding: string | undefined, inferences: string[]): Channel[] {
  const { lines, isWhole } = new TextFile(ByteFile.open(path), encoding).head(LARGEST_INFO_BYTES, inferences);
  const channels: Channel[] = [];
  for (const [index, line] of lines.entries()) {
    if (!/\w/.test(line)) continue;
    const field = (key: string): string | undefined => new RegExp(`\\b${key}="([^"]*)"`, "i").exec(line)?.[1].trim();
    const [name, unit, circuit] = [field("Desc"), field("Units"), field("Group")];
    const number = channels.length + 1;
    if (Number(CHANNEL_LINE.exec(line)?.[1]) !== number || name === undefined || /Units=(?!".*")/i.test(line))
      throw new InputError(`${path}, line ${index + 1}: ${quoted(line.trim())} does not describe channel ${number}`);
    const label = VOLTMETER_NAME.test(name) && `V${name.slice(1)}`;
    channels.push({
      name: name || `PGB${number}`,
      unit: unit ?? "",
      ...(circuit && { circuit }),
      ...(label && { label }),
    });
  }
  if (!isWhole || channels.length > MAX_CHANNELS)
    throw new InputError(`${path}: it lists over ${MAX_CHANNELS} channels; save fewer`);
  const isRepeated = (name: string): boolean => channels.filter((other) => other.name === name).length > 1;
  return channels.map((each) =>
    each.circuit && isRepeated(each.name) ? { ...each, name: `${each.circuit}.${each.name}` } : each,
  );
}
