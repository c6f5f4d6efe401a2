// Programs that were written for the first release, unchanged, against today's libraries.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildBlob } from "../../boards/blob/build-blob.js";
import { compileObject, SANITIZER_FLAGS } from "../../boards/toolchain/compile.js";
import { PACKAGE_ROOT } from "../../host/core/package-root.js";
import { FULL_BLOB } from "../blob/support.js";
import { scratchFolder } from "../support/cli.js";
import { requireTool } from "../support/requirements.js";
import { fixture, folderOfFixtures, jsonFixture, lost, releasedSource } from "./release.js";

const run = (cwd: string, command: string, ...args: string[]) => execFileSync(command, args, { cwd, encoding: "utf8" });

test("the library's examples type-check and run, and its types are all exported and take the same values", (context) => {
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(PACKAGE_ROOT, join(folder, "node_modules/pqmeter"));
  const examples = [...releasedSource(context, "docs/library.md").matchAll(/```ts\n(.*?)```/gs)];
  const exported = (path: string, name: string) => releasedSource(context, path).replace(/"\.\/.*"/g, `"${name}"`);
  const files = {
    "recording.mts": examples[0][1],
    "samples.mts": examples[1][1],
    "own-values.mts": `
      import { analyze, Meter, type MeterConfig, type Signal } from "pqmeter";
      const settings: MeterConfig = ${JSON.stringify(jsonFixture("every-setting.json").meter)};
      const applied: Readonly<MeterConfig> = new Meter(settings).config;
      const signal: Signal = {
        name: "own", format: "own", sampleRate: 6400, frameCount: 0, startMillis: null, wiring: "single-phase",
        voltages: ["v"], currents: [], nominalVoltage: 230, nominalFrequency: 50, inferences: [], warnings: [],
        async *blocks() {},
      };
      await analyze(signal, { settings: applied, onStart: (config: Readonly<MeterConfig>) => config.dipPercent });`,
    "exports.mts": exported("host/index.ts", "pqmeter") + exported("sim/index.ts", "pqmeter/sim"),
  };
  expect(examples).toHaveLength(2);
  for (const [name, code] of Object.entries(files)) writeFileSync(join(folder, name), code);
  const options = ["--strict", "--module", "nodenext", "--target", "es2023", ...Object.keys(files)];
  const tsc = spawnSync(join(PACKAGE_ROOT, "node_modules/.bin/tsc"), options, { cwd: folder, encoding: "utf8" });
  expect(tsc).toMatchObject({ stdout: "", status: 0 });
  expect(run(folder, process.execPath, "recording.mjs")).toBe("dip 40\n");
  expect(run(folder, process.execPath, "samples.mjs")).toBe("49.900\n49.900\n");
});

test("the C example prints what the release's page says", async (context) => {
  requireTool(context, "gcc", "gcc");
  const folder = scratchFolder();
  writeFileSync(join(folder, "dip.c"), releasedSource(context, "boards/example/dip.c"));
  const [, printed] = /^# (dip to .*\n)/m.exec(releasedSource(context, "docs/c-library.md")) ?? [];
  const blob = await buildBlob(FULL_BLOB);
  const core = await compileObject(blob.source, { compiler: "gcc", flags: SANITIZER_FLAGS });
  run(folder, "gcc", ...SANITIZER_FLAGS, "-Wall", "-Werror", `-I${blob.folder}`, "dip.c", core, "-lm", "-o", "dip");
  expect(run(folder, "./dip")).toBe(printed);
});

/** These count or size what a build has, so they grow with it. */
const GROWING = /^PQMETER_(MEMORY_BYTES|CONFIG_WORDS|PROFILE_STAGES|BUILT_\w+)$/;

/** A program that repeats a header's declarations, and prints its constants and the layout of its structs. */
function probeOf(header: string) {
  const code = header.replace(/\/\*.*?\*\//gs, "");
  const declarations = code.match(/^(extern const|[a-z][\w *]*\bpqmeter_\w+\().*;/gm) ?? [];
  const numbers = [...code.matchAll(/^#define (\w+) +\S/gm)].map(([, name]) => name);
  for (const [, body, struct] of code.matchAll(/typedef struct \{(.*?)\} (\w+);/gs)) {
    if (struct !== "pqmeter_config") numbers.push(`sizeof(${struct})`);
    for (const [, type, field, count = ""] of body.matchAll(/(\w+) (\w+)(\[\w*\])?;/g)) {
      numbers.push(`offsetof(${struct}, ${field})`, `HAS_TYPE(${struct}, ${field}, ${type}${count})`);
    }
  }
  // `sizeof &name` fails if the header has dropped the name; declaring it again fails if its type has changed.
  const uses = declarations.map((line, index) => `char use${index}[sizeof &${/pqmeter_\w+(?=\(|;)/.exec(line)}];`);
  const prints = numbers.filter((name) => !GROWING.test(name)).map((name) => `SAY(${name});`);
  return [
    '#include <stddef.h>\n#include <stdio.h>\n#include "pqmeter.h"',
    "#define HAS_TYPE(owner, field, type) __builtin_types_compatible_p(__typeof__(((owner *)0)->field), type)",
    '#define SAY(number) printf("%s = %.17g\\n", #number, (double)(number))',
    ...uses,
    ...declarations,
    `int main(void) { (void)(${numbers.filter((name) => GROWING.test(name)).join(" + ")});`,
    ...prints,
    "}",
  ].join("\n");
}

test("pqmeter.h keeps every declaration, constant, field type and offset", async (context) => {
  requireTool(context, "gcc", "gcc");
  const probe = probeOf(String(fixture("pqmeter.h")));
  expect(probe).toContain("int32_t pqmeter_run_out(void);");
  const folder = scratchFolder();
  writeFileSync(join(folder, "probe.c"), probe);
  const [released, today] = [folderOfFixtures(), (await buildBlob()).folder].map((headers) => {
    run(folder, "gcc", `-I${headers}`, "probe.c", "-o", "probe");
    return run(folder, "./probe").split("\n");
  });
  expect(released).toContain("offsetof(pqmeter_config, waveletPowerLevels) = 284");
  expect(lost(released, today)).toEqual([]);
});
