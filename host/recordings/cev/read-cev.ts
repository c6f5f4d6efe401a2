// The compressed event reports (CEV) of SEL relays, filtered or raw.
import { InputError } from "../../core/input-error.js";
import { listed, plural, rounded } from "../../text/wording.js";
import type { ByteFile } from "../files/byte-file.js";
import type { ReadingOptions } from "../options.js";
import { evenRuns, type Notes, type Recording } from "../recording.js";
import { oneOfSeveral } from "../stepped-runs.js";
import { millisOf, parseClockTime } from "../text/dates.js";
import { TextFile } from "../text/lines.js";
import { findReports, type Report } from "./reports.js";
import { type Column, columnsOf, reportFrames, trustsChecksums } from "./samples.js";
import { MOST_SURELY_FILTERED, waveFactor } from "./scaling.js";

/** What relays follow. They write 0 or dollar signs where they could not measure the frequency. */
const TRACKED_HERTZ = { least: 15, most: 70 };
const HEADER_BYTES = 2 ** 15;
const MOST_SAMPLES_PER_CYCLE = 1024;
const FILTERED =
  "A report at this rate is normally filtered: the relay has taken out harmonics and DC, and spread each change over a cycle, so a dip seems to last up to a cycle longer.";

/** A terminal's echo of the command may come first. */
export function isCev(head: Buffer): boolean {
  return /(^|[^ -~])\s*"?(FID"?,|MONTH_?","DAY)/.test(head.toString("latin1").replaceAll("\0", ""));
}

function trackedHertz({ fields }: Report): number | undefined {
  return [fields.get("FREQ"), fields.get("NFREQ")]
    .map(Number)
    .find((hertz) => hertz >= TRACKED_HERTZ.least && hertz <= TRACKED_HERTZ.most);
}

/** The relay samples in step with the mains, and states the frequency only at the trigger. */
function samplingOf(
  path: string,
  report: Report,
  options: ReadingOptions,
  { inferences }: Notes,
): { rate: number; samplesPerCycle: number } {
  const stated = Number(report.fields.get("SAM/CYC_A"));
  const isStated = Number.isInteger(stated) && stated >= 1 && stated <= MOST_SAMPLES_PER_CYCLE;
  const hertz = trackedHertz(report) ?? options.nominalFrequency;
  if (options.rate !== undefined) {
    const implied = Math.min(Math.round(options.rate / (hertz ?? 60)), MOST_SAMPLES_PER_CYCLE);
    return { rate: options.rate, samplesPerCycle: isStated ? stated : implied };
  }
  if (!isStated || hertz === undefined) {
    const cause = `the report does not state ${isStated ? "the frequency" : "its samples per cycle"}`;
    throw new InputError(`${path}: ${cause}; give --rate, which is 240 for four samples a cycle at 60 Hz`);
  }
  inferences.push(
    `The rate is ${stated} samples a cycle at ${hertz} Hz; any change of frequency is not in the report.`,
  );
  return { rate: stated * hertz, samplesPerCycle: stated };
}

/** The header's time is that of the trigger. Its mark gives way to that of the largest current in the same row. */
function startMillisOf(report: Report, rate: number, { inferences, warnings }: Notes): number | null {
  const [month, day, year, hour, minute, second, millis = "0"] = [
    "MONTH",
    "DAY",
    "YEAR",
    "HOUR",
    "MIN",
    "SEC",
    "MSEC",
  ].map((label) => report.fields.get(label));
  const time = parseClockTime(`${month}/${day}/${year} ${hour}:${minute}:${second}`, "mdy");
  if (!time?.date || !(Number(millis) >= 0 && Number(millis) < 1000) || !(Number(month) <= 12)) {
    warnings.push("The report's date and time cannot be read.");
    return null;
  }
  const row = report.triggerRow ?? report.faultRow;
  if (row === undefined) warnings.push("No row is marked as the trigger, so its time is taken for the first row's.");
  else inferences.push(`The relay was triggered at ${rounded(row / rate)} s.`);
  return millisOf(time, time.date) + Number(millis) - (1000 * (row ?? 0)) / rate;
}

function damageWarnings(report: Report, columns: Column[], samplesPerCycle: number): string[] {
  const { wrongRows, rowCount, fields } = report;
  const warnings = [...report.warnings];
  if (wrongRows.count > 0) {
    const outcome = trustsChecksums(report) ? "They count as gaps" : "The file seems edited, and is read as it is";
    warnings.push(
      `The checksum is wrong in ${plural(wrongRows.count, "row")}, from line ${wrongRows.firstLine}. ${outcome}.`,
    );
  }
  const declared = Math.round(Number(fields.get("NUM_OF_CYC")) * samplesPerCycle);
  if (rowCount < declared) warnings.push(`Rows are lost or cut off: it holds ${rowCount} of the ${declared} declared.`);
  const bare = columns.filter(({ isWave, channel }) => isWave && channel.phase && channel.unit === "");
  if (bare.length > 0) {
    const names = listed(bare.map(({ channel }) => channel.name));
    warnings.push(
      `No unit is given for ${names}. Relays mostly write kV, so they may read 1000 times too low; if so, give --scale NAME=1000.`,
    );
  }
  return warnings;
}

function recordingOf(text: TextFile, report: Report, options: ReadingOptions): Recording {
  const columns = columnsOf(report);
  if (!columns.some(({ isWave }) => isWave))
    throw new InputError(`${text.path}: the report holds no currents or voltages; fetch the relay's standard report`);
  const notes: Notes = { inferences: [], warnings: [] };
  const { rate, samplesPerCycle } = samplingOf(text.path, report, options, notes);
  const stored: Recording["read"] = (picks) => reportFrames(text, report, columns, picks);
  const factor = waveFactor(report, columns, stored, samplesPerCycle, notes);
  notes.warnings.push(...damageWarnings(report, columns, samplesPerCycle));
  if (samplesPerCycle <= MOST_SURELY_FILTERED) notes.warnings.push(FILTERED);
  return {
    name: text.path,
    format: "SEL CEV",
    channels: columns.map(({ channel }) => channel),
    runs: evenRuns(report.rowCount, rate),
    startMillis: startMillisOf(report, rate, notes),
    isUnzoned: true,
    lineHertz: Number(report.fields.get("NFREQ")) || null,
    ...notes,
    read: (picks) =>
      stored(picks.map(({ channel, gain }) => ({ channel, gain: columns[channel].isWave ? gain * factor : gain }))),
  };
}

export function readCev(file: ByteFile, options: ReadingOptions): Recording {
  const text = new TextFile(file, options.encoding);
  // This settles the encoding of the names.
  text.head(HEADER_BYTES, []);
  const reports = findReports(text);
  if (reports.length === 0) {
    const cause = "this SEL report has no rows of samples; it is cut off, or a history or summary";
    throw new InputError(`${file.path}: ${cause}. The relay's command CEV gives an event report`);
  }
  const hasWaves = (report: Report): boolean => columnsOf(report).some(({ isWave }) => isWave);
  const parts = (reports.some(hasWaves) ? reports.filter(hasWaves) : reports).map((report) => ({
    recording: recordingOf(text, report, options),
    title: report.fields.get("EVENT"),
  }));
  return oneOfSeveral(parts, options.observation);
}
