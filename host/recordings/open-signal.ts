import { setImmediate } from "node:timers/promises";
import { InputError } from "../core/input-error.js";
import { carriesWaveShape, FEWEST_SAMPLES_PER_CYCLE, LOWEST_RATE } from "../core/low-rates.js";
import { splitNeutral } from "../core/neutral.js";
import type { Signal, SignalBlock } from "../core/signal.js";
import { plural, rounded } from "../text/wording.js";
import { chooseChannels } from "./channels/choose.js";
import { Inspector } from "./channels/inspector.js";
import { leftOutNotes } from "./channels/left-out.js";
import { chooseNeutral } from "./channels/neutral.js";
import { settleNominals } from "./channels/nominal.js";
import { otherVoltageWarnings } from "./channels/other-voltages.js";
import { sideWarnings, unitWarnings } from "./channels/picks.js";
import { openRecording } from "./open-recording.js";
import type { ReadingOptions } from "./options.js";
import type { Notes, Pick, Recording } from "./recording.js";
import { readStatusChanges } from "./status-changes.js";
import { DroppedPeaks } from "./timing/dropped-peaks.js";
import {
  decimationFactor,
  lanesOf,
  type MissingValues,
  meterBlocks,
  meterRate,
  type Source,
} from "./timing/even-blocks.js";
import { planTimeline } from "./timing/timeline.js";

/** A voltage this many times the nominal RMS that is also a missing-value code is taken for one. */
const IMPOSSIBLE_PU = 10;
const FUNDAMENTAL_ONLY =
  "Under five samples a cycle carry only the fundamental: harmonics, peaks and transients are not measured.";
const NEUTRAL_GAPS = "Values of the neutral are missing. Its readings there are flagged, but not those of the phases.";

function refuseSlow({ recording, timeline }: Source): never {
  const analog = [...recording.channels.keys()].filter((channel) => !recording.channels[channel].isStatus);
  const staysPositive = (channel: number): boolean => {
    const [values] = recording.read([{ channel, gain: 1 }]);
    return !values.some((value) => value < 0);
  };
  const rate = `${rounded(timeline.sampleRate)} S/s`;
  const cause =
    analog.length > 0 && staysPositive(analog[0])
      ? `it holds RMS values or the like at ${rate}, not a waveform`
      : `${rate} is too slow for a waveform`;
  throw new InputError(
    `${recording.name}: ${cause}; the meter needs four samples a cycle. If the timing is wrong, give --rate or --time-unit`,
  );
}

function clipLevels({ channels }: Recording, { channel, gain }: Pick): [number, number] | undefined {
  const ends = channels[channel].clipsAt?.map((value) => value * gain);
  return ends && ends[0] !== ends[1] ? [Math.min(...ends), Math.max(...ends)] : undefined;
}

/** Once the blocks have been read through, `warnings` tells of the values that were missing or too fast. */
async function* signalBlocks(
  source: Source,
  picks: Pick[],
  { codes, spareLanes = 0 }: MissingValues,
  { warnings, droppedPeaks, voltages, nominalVoltage, sampleRate }: Signal,
): AsyncGenerator<SignalBlock> {
  const dropped =
    droppedPeaks && new DroppedPeaks(droppedPeaks, voltages.length, nominalVoltage ?? 0, source.timeline.sampleRate);
  let missing = 0;
  let firstSeconds = 0;
  const onMissing = (frame: number): void => {
    if (missing++ === 0) firstSeconds = frame / source.timeline.sampleRate;
  };
  let neutralLacksValues = false;
  for (const whole of meterBlocks(source, picks, { codes, onMissing, spareLanes }, dropped)) {
    const block = splitNeutral(whole, picks.length - spareLanes, spareLanes);
    if ("frames" in block && block.neutral?.includes(Number.NaN)) neutralLacksValues = true;
    yield block;
    // Reading is synchronous, so let timers and signals have their turn.
    await setImmediate();
  }
  const warning = `Values are missing in ${plural(missing, "sample")}, the first at ${rounded(firstSeconds, 6)} s. They count as gaps.`;
  if (missing > 0 && !warnings.includes(warning)) warnings.push(warning);
  if (neutralLacksValues && !warnings.includes(NEUTRAL_GAPS)) warnings.push(NEUTRAL_GAPS);
  const loss = dropped?.warning(voltages, sampleRate);
  if (loss && !warnings.includes(loss)) warnings.push(loss);
}

/**
 * Opens a recording as mains channels at one rate. Several paths are the channels of one capture, a file each.
 * Throws an `InputError` that names the cause if nothing in it can be measured.
 */
export async function openSignal(paths: string[], options: ReadingOptions = {}): Promise<Signal> {
  const recording = openRecording(paths, options);
  const timeline = planTimeline(recording);
  const source: Source = { recording, timeline };
  if (timeline.sampleRate < LOWEST_RATE && recording.channels.some(({ isStatus }) => !isStatus)) refuseSlow(source);
  const inspector = new Inspector(source, options);
  const choice = chooseChannels(source, inspector, options);
  const members = [...choice.voltages, ...choice.currents];
  const neutral = chooseNeutral(recording, inspector, choice, options);
  const picks = inspector.picks([...members, ...neutral.members]);
  const nominals = settleNominals(source, choice, inspector.names(members), options);
  if (timeline.sampleRate < FEWEST_SAMPLES_PER_CYCLE * nominals.nominalFrequency) refuseSlow(source);
  const codes =
    nominals.nominalVoltage === null
      ? undefined
      : { lanes: choice.voltages.length, level: IMPOSSIBLE_PU * nominals.nominalVoltage };
  const sampleRate = meterRate(timeline);
  const leftOut = leftOutNotes(recording, choice, neutral.named, inspector);
  const parts: Notes[] = [recording, timeline, choice, neutral, leftOut, nominals];
  const inferences = parts.flatMap((part) => part.inferences);
  const warnings = parts.flatMap((part) => part.warnings);
  const channels = picks.map(({ channel }) => channel);
  warnings.push(
    ...(await otherVoltageWarnings(source, choice, inspector)),
    ...sideWarnings(recording, channels, options),
    ...unitWarnings(recording, inspector.labels, channels.slice(0, members.length)),
  );
  if (lanesOf(source, picks).some(({ skewSeconds }) => skewSeconds !== 0)) {
    inferences.push(
      "The channels are brought to the first one's sampling instants, by the skew that the file declares.",
    );
  }
  if (sampleRate < timeline.sampleRate) {
    inferences.push(`${rounded(timeline.sampleRate, 6)} S/s is filtered and reduced to ${rounded(sampleRate, 6)} S/s.`);
  }
  if (!carriesWaveShape(sampleRate, nominals.nominalFrequency)) warnings.push(FUNDAMENTAL_ONLY);
  const statusChanges = await readStatusChanges(source, warnings);
  const clipsAt = picks.slice(0, members.length).map((pick) => clipLevels(recording, pick));
  const signal: Signal = {
    name: recording.name,
    format: recording.format,
    sampleRate,
    frameCount: Math.ceil(timeline.frameCount / decimationFactor(timeline)),
    startMillis: recording.startMillis,
    wiring: choice.wiring,
    voltages: inspector.names(choice.voltages),
    currents: inspector.names(choice.currents),
    ...(neutral.members.length > 0 && { neutral: neutral.names }),
    nominalVoltage: nominals.nominalVoltage,
    nominalFrequency: nominals.nominalFrequency,
    ...(nominals.isNominalUnknown && { isNominalUnknown: true }),
    ...(clipsAt.some(Boolean) && { clipsAt }),
    inferences,
    guesses: parts.flatMap((part) => part.guesses ?? []),
    warnings,
    ...(statusChanges && { statusChanges }),
    ...(sampleRate < timeline.sampleRate && { droppedPeaks: [] }),
    blocks: () => signalBlocks(source, picks, { codes, spareLanes: neutral.members.length }, signal),
  };
  return signal;
}
