// The first release: what it wrote (see make-fixtures.mjs), and its sources.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import type { TestContext } from "vitest";
import { PACKAGE_ROOT } from "../../host/core/package-root.js";
import { scratchFolder } from "../support/cli.js";

const COMMIT = "75b6e44";
const FIXTURES = join(PACKAGE_ROOT, "test/release/fixtures");

export const fixture = (name: string) => brotliDecompressSync(readFileSync(join(FIXTURES, `${name}.br`)));
export const jsonFixture = (name: string) => JSON.parse(String(fixture(name)));

/** A scratch folder with every fixture unpacked. */
export function folderOfFixtures() {
  const folder = scratchFolder();
  for (const file of readdirSync(FIXTURES)) {
    const name = file.slice(0, -".br".length);
    writeFileSync(join(folder, name), fixture(name));
  }
  return folder;
}

export function releasedSource(context: TestContext, path: string) {
  const git = (...args: string[]) => spawnSync("git", args, { cwd: PACKAGE_ROOT, encoding: "utf8" });
  context.skip(
    git("cat-file", "-e", COMMIT).status !== 0,
    `needs commit ${COMMIT}: use a clone with its whole history`,
  );
  const { status, stdout, stderr } = git("show", `${COMMIT}:${path}`);
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

/** The paths of the files in one of its folders. */
export const releasedFiles = (context: TestContext, folder: string) =>
  releasedSource(context, folder)
    .split("\n")
    .slice(2, -1)
    .map((name) => `${folder}/${name}`);

/** What the release had and today's product lacks. */
export function lost(released: string[], today: string[]) {
  if (released.length === 0) throw new Error("nothing of the release to compare with");
  const kept = new Set(today);
  return released.filter((line) => !kept.has(line));
}
