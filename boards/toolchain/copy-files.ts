import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { writeFiles } from "../../host/core/files/draft.js";
import { excerptOf } from "../../host/core/files/own-files.js";

/** Of the files whose first line has changed since a release. */
const RELEASED_FIRST_LINES: Record<string, string> = {
  "raw-stream.h": "/* Sends chosen ADC inputs to the host as they are, 12 bits each. */",
  "start.asm": "; The boot ROM jumps here when it boots from flash.",
};

const firstLineOf = (path: string): string => excerptOf(path).split("\n")[0];

/**
 * Returns the copies' paths. They are writable, even if the package is not. A name such as Makefile or main.c is taken
 * for an earlier copy only if it lies beside the core and has the original's first line, of today or of a release.
 */
export function copyFiles(paths: string[], folder: string): string[] {
  const originals = new Map(paths.map((path) => [basename(path), path]));
  const isEarlierCopy = (path: string): boolean => {
    const name = basename(path);
    if (name.startsWith("pqmeter")) return true;
    const firstLines = [firstLineOf(originals.get(name) ?? ""), RELEASED_FIRST_LINES[name]];
    return existsSync(join(folder, "pqmeter_core.c")) && firstLines.includes(firstLineOf(path));
  };
  const contents = Object.fromEntries([...originals].map(([name, path]) => [name, readFileSync(path)]));
  return writeFiles(folder, contents, isEarlierCopy);
}
