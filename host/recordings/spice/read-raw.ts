// The transient analyses in a raw file of LTspice, ngspice or another SPICE.
import { InputError } from "../../core/input-error.js";
import { listed, quoted } from "../../text/wording.js";
import type { ByteFile } from "../files/byte-file.js";
import { columnReader, columnValues, type NumberColumn } from "../files/number-columns.js";
import type { ReadingOptions } from "../options.js";
import type { Channel, Pick, Recording } from "../recording.js";
import { oneOfSeveral, steppedRuns } from "../stepped-runs.js";
import { TextFile } from "../text/lines.js";
import { fromStoredTimes, type StoredTimes } from "../timing/stored-times.js";
import { type Plot, pointBytes, readPlots } from "./plots.js";
import { textPoints } from "./text-points.js";

/** The time is not among the channels. */
type Points = Omit<StoredTimes, "channelCount">;

const unitOf = (kind: string): string => (kind === "voltage" ? "V" : kind.endsWith("current") ? "A" : "");

/** Xyce names a voltage by its node alone, and a node such as IN must not pass for a current. */
function channelOf({ name, kind }: Plot["variables"][number]): Channel {
  const isBareNode = kind === "voltage" && !name.includes("(");
  return { name, unit: unitOf(kind), ...(isBareNode && { label: `V(${name})` }) };
}

function binaryPoints(plot: Plot, sizes: { firstBytes: number; otherBytes: number }): Points {
  const { data, variables, flags, declaredCount } = plot;
  const rowBytes = pointBytes(variables.length, sizes);
  const count = Math.floor(data.size / rowBytes);
  // LTspice's "fast access" form stores each variable whole.
  const isByVariable = flags.includes("fastaccess");
  if (isByVariable && count !== declaredCount)
    throw new InputError(`${data.path}: it is cut off, and in the fast-access form that loses whole variables`);
  const rows = { source: data, offset: 0, rowBytes, count };
  const [times, ...columns] = variables.map((_, index): NumberColumn => {
    const at = index === 0 ? 0 : pointBytes(index, sizes);
    const size = index === 0 ? sizes.firstBytes : sizes.otherBytes;
    const type = size === 8 ? "float64" : "float32";
    return isByVariable ? { rows: { ...rows, offset: at * count, rowBytes: size }, at: 0, type } : { rows, at, type };
  });
  return { count, stamps: () => columnValues(times), read: columnReader(columns) };
}

function pointsInText({ data, variables }: Plot, encoding: string): Points {
  const text = new TextFile(data, encoding);
  const stamps = (): Iterable<Float64Array> => textPoints(text, variables.length, [{ channel: 0, gain: 1 }]);
  function* read(picks: Pick[]): Generator<Float32Array> {
    const afterTime = picks.map(({ channel, gain }) => ({ channel: channel + 1, gain }));
    for (const frames of textPoints(text, variables.length, afterTime)) yield new Float32Array(frames);
  }
  let count = 0;
  for (const block of stamps()) count += block.length;
  return { count, stamps, read };
}

/** LTspice marks points of its waveform compression by the sign of their time. */
function* unsigned(blocks: Iterable<Float64Array>): Generator<Float64Array> {
  for (const stamps of blocks) yield stamps.map(Math.abs);
}

function recordingOf(plot: Plot, options: ReadingOptions, fileWarnings: string[]): Recording {
  const { data, storage, declaredCount, isLtspice } = plot;
  const points = "encoding" in storage ? pointsInText(plot, storage.encoding) : binaryPoints(plot, storage);
  const channels = plot.variables.slice(1).map(channelOf);
  const inferences: string[] = [];
  const warnings = [...fileWarnings];
  if (points.count !== declaredCount)
    warnings.push(`It holds ${points.count} points and declares ${declaredCount}: the run or the file was cut off.`);
  const times = {
    ...points,
    ...(isLtspice && { stamps: () => unsigned(points.stamps()) }),
    channelCount: channels.length,
    isSimulated: true,
  };
  return {
    name: data.path,
    format: `${isLtspice ? "LTspice" : "SPICE"} raw ${"encoding" in storage ? "ASCII" : "binary"}`,
    channels,
    // Stepped runs are told apart by their times, whatever rate is given for them.
    ...fromStoredTimes(data.path, times, plot.flags.includes("stepped") ? {} : options, inferences),
    startMillis: null,
    lineHertz: null,
    inferences,
    warnings,
  };
}

export function readSpiceRaw(file: ByteFile, options: ReadingOptions): Recording {
  const warnings: string[] = [];
  const plots = readPlots(file, options.encoding, warnings);
  const transients = plots.filter(
    ({ variables, flags }) => variables[0].kind === "time" && variables.length > 1 && !flags.includes("complex"),
  );
  if (transients.length === 0) {
    const titles = listed([...new Set(plots.map(({ title }) => quoted(title)))]);
    throw new InputError(`${file.path}: it holds ${titles} and no waveform against time; run a .tran analysis`);
  }
  const runs = transients.flatMap((plot) => {
    const title = /^transient analysis$/i.test(plot.title) ? undefined : plot.title;
    return steppedRuns(recordingOf(plot, options, warnings)).map((recording) => ({ recording, title }));
  });
  return oneOfSeveral(runs, options.observation);
}
