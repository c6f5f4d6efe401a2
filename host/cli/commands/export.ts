import { createWriteStream } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { type Command, Option } from "commander";
import { checkReplaceable, Draft } from "../../core/files/draft.js";
import { noteInput } from "../../core/files/inputs.js";
import { InputError } from "../../core/input-error.js";
import { EXPORTED_SERIES, type ExportedSeries, SERIES_WITH_SPECTRA } from "../../report/exported-series.js";
import { meterLabel, predatesIncidents, type Span } from "../../store/entries.js";
import { DEFAULT_STORE_PATH } from "../../store/schema.js";
import type { Store } from "../../store/store.js";
import { warn, writeOut } from "../../text/output.js";
import { showTimesIn } from "../../text/time-zone.js";
import { joinedNames, timeText } from "../../text/wording.js";
import type { CommandHelp } from "../help.js";
import { instantOf, type TimeZoneFlag, timeZoneOption } from "../time-options.js";

interface Flags extends TimeZoneFlag {
  series: ExportedSeries;
  harmonics?: boolean;
  config?: string;
  meter?: string;
  from?: string;
  to?: string;
  out?: string;
}

async function writeFile(path: string, pieces: Iterable<string>): Promise<void> {
  checkReplaceable(path, { named: path });
  const draft = new Draft(dirname(path));
  try {
    await pipeline(pieces, createWriteStream(join(draft.files, basename(path))));
    draft.publish({ named: path });
  } finally {
    draft.close();
  }
}

function warnOfNoRows(store: Store, { series, meter }: Flags): void {
  const meters = store.metersNamed(meter);
  const time = (millis: number): string => timeText(millis, true, false);
  const spans = meters.map(
    (each) => `${meterLabel(each)} has data from ${time(each.firstMillis)} to ${time(each.lastMillis)}`,
  );
  warn(`no rows of ${series} start in that time; ${spans.join("; ")}`);
}

function warnOfOldEntries(store: Store, { meter }: Flags, span: Span): void {
  const filter = { types: ["event", "disturbance"], span, incident: "", significant: true } as const;
  if (store.metersNamed(meter).some(({ name }) => store.entries(name, filter).some(predatesIncidents))) {
    warn("Release 0.1.0 stored no incidents; use --series events or disturbances for what it measured in that time");
  }
}

async function exportCsv(given: string | undefined, flags: Flags): Promise<void> {
  const { ALL_TIME, Store } = await import("../../store/store.js");
  const { storeCsv } = await import("../../report/store-csv.js");
  const { monitorSettings } = await import("../../monitor/settings.js");
  const settings = monitorSettings(flags.config, { store: given, timeZone: flags.timeZone });
  showTimesIn(settings.timeZone);
  const span = {
    startMillis: instantOf("--from", flags.from) ?? ALL_TIME.startMillis,
    endMillis: instantOf("--to", flags.to) ?? ALL_TIME.endMillis,
  };
  if (span.startMillis >= span.endMillis) throw new InputError(`--from ${flags.from} is not before --to ${flags.to}`);
  if (flags.harmonics && !SERIES_WITH_SPECTRA.includes(flags.series)) {
    throw new InputError(`--harmonics is for the series ${joinedNames([...SERIES_WITH_SPECTRA])}`);
  }
  const path = settings.store || DEFAULT_STORE_PATH;
  const store = Store.read(path);
  try {
    for (const suffix of ["", "-wal", "-shm", "-lock"]) noteInput(path + suffix);
    const csv = storeCsv(store, { ...flags, span });
    let pieces = 0;
    const counted = function* (): Generator<string> {
      for (const piece of csv) {
        pieces++;
        yield piece;
      }
    };
    if (flags.out === undefined) for (const piece of counted()) await writeOut(piece);
    else await writeFile(flags.out, counted());
    if (pieces === 1) warnOfNoRows(store, flags);
    if (flags.series === "incidents") warnOfOldEntries(store, flags, span);
  } finally {
    store.close();
  }
}

export function register(program: Command): void {
  program
    .command("export")
    .description("write a series of a store, or its incidents, as CSV")
    .argument("[store]", `a store that monitor wrote, or is writing (default: ${DEFAULT_STORE_PATH})`)
    .addOption(new Option("--series <name>", "what to write").choices(Object.keys(EXPORTED_SERIES)).default("10min"))
    .option("--harmonics", "add a column for each harmonic and interharmonic")
    .option("--meter <name>", "only this meter, by its name or its id")
    .option("--from <time>", "rows that start at or after this, such as 2026-03-02 or 2026-03-02T14:30")
    .option("--to <time>", "rows that start before this")
    .addOption(timeZoneOption("--from and --to, and the times written"))
    .option("--config <file>", "the monitor's settings file, for its store and timeZone")
    .option("--out <file>", "write this file instead of standard output")
    .action(exportCsv);
}

export const help: CommandHelp = {
  job: "site",
  examples: [
    ["The ten-minute values of every meter", "export site.sqlite --series 10min"],
    [
      "One meter's incidents in March, in local time",
      "export site.sqlite --series incidents --meter incomer --from 2026-03-01 --to 2026-04-01 --time-zone Europe/Madrid --out march.csv",
    ],
  ],
};
