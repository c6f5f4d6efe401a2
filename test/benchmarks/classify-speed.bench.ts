// The CPU time of `classify` as a whole process, on 100 s of three phases. Argument: another build's main.js, to time
// beside this one and compare the output with.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../host/core/package-root.js";
import { writeSignal } from "../../host/recordings/write-signal.js";
import { formatTable } from "../../host/text/table.js";
import { fixed } from "../../host/text/wording.js";
import { NAMED_SCENARIOS } from "../../sim/generator/named-scenarios.js";
import type { Scenario } from "../../sim/generator/scenario.js";
import { scenarioSignal } from "../../sim/generator/scenario-signal.js";

const SIGNALS: Record<string, Scenario> = {
  "An everyday grid with disturbances": NAMED_SCENARIOS.live,
  "8 % THD": NAMED_SCENARIOS.harmonics,
  "The everyday grid with noise at 35 dB": { ...NAMED_SCENARIOS.live, noiseDb: 35 },
  "Flicker of 5 % throughout": { ...NAMED_SCENARIOS.live, flicker: { shape: "sinusoidal", percent: 5, hertz: 8.8 } },
};
const REPORT_CPU = `data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.cpuUsage())))`;

function classified(main: string, path: string) {
  const args = ["--import", REPORT_CPU, main, "classify", path, "--json"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(stderr);
  const { user, system } = JSON.parse(stderr.slice(stderr.lastIndexOf("{")));
  return { stdout, seconds: fixed((user + system) / 1e6, 1) };
}

const other = process.argv[2];
const folder = mkdtempSync(join(tmpdir(), "pqmeter-"));
try {
  const rows: string[][] = [];
  for (const [name, scenario] of Object.entries(SIGNALS)) {
    const path = join(folder, `${rows.length}.cfg`);
    await writeSignal(scenarioSignal({ ...scenario, seconds: 100 }), path);
    const own = classified(join(PACKAGE_ROOT, "dist/host/cli/main.js"), path);
    const others = other ? classified(other, path) : undefined;
    rows.push([name, own.seconds, ...(others ? [others.seconds, others.stdout === own.stdout ? "yes" : "no"] : [])]);
  }
  process.stdout.write(formatTable(["Signal", "CPU, s", ...(other ? ["Other build", "Same output"] : [])], rows));
} finally {
  rmSync(folder, { recursive: true });
}
