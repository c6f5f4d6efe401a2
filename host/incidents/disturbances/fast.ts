// Joins what the fast detector saw above the grid's band to what the detector on the grid saw below it.
import { type DisturbanceRecord, type FastDisturbanceRecord, POINTS_PER_CYCLE } from "../../core/records.js";
import type { Capture } from "../captures/capture.js";
import { BAND_NAMES } from "../captures/wavelet-bands.js";
import { type CharacterSettings, characterise, characteriseSamples } from "./characterise.js";
import type { Shape, Tone } from "./disturbance.js";

/** The grid shows a tone truly up to this share of its own rate. */
const GRID_BAND_SHARE = 0.35;
/** The two detectors saw the same thing if their spans are at most this far apart. */
const SAME_CYCLES = 0.25;
/** A ringing within the grid's band names the disturbance if it has this share of the peak that the samples show. */
const TELLING_RINGING_SHARE = 0.3;
/** Anything briefer that looks like notches on the grid may be the trace of a fast ringing. */
const NOTCHING_CYCLES = 0.5;
/**
 * What the grid lacks of an abrupt edge looks like a tone at its cut-off, half the grid's rate. Its time constant is
 * under `points` of the grid, and in that time it drifts from the cut-off by under `turns`.
 */
const EDGE_RIPPLE = { points: 12, turns: 0.4 };

/** One disturbance. Where only the fast detector saw it, `record` stands in for that of the grid. */
export interface Sighting {
  record: DisturbanceRecord;
  isOnGrid: boolean;
  fast: FastDisturbanceRecord[];
}

/** `records` are in order of time. A fast one goes to every one that it meets, or else stands alone. */
export function joinSightings(
  records: DisturbanceRecord[],
  fastRecords: FastDisturbanceRecord[],
  samplesPerCycle: number,
): Sighting[] {
  const reach = SAME_CYCLES * samplesPerCycle;
  const sightings = records.map((record): Sighting => ({ record, isOnGrid: true, fast: [] }));
  for (const fast of fastRecords) {
    const met = sightings.filter(
      ({ record, isOnGrid }) =>
        isOnGrid &&
        record.channel === fast.channel &&
        fast.startSample <= record.endSample + reach &&
        record.startSample <= fast.endSample + reach,
    );
    for (const [index, { record, fast: list }] of met.entries()) {
      // The first takes what came before it, and the last what came after.
      const startSample = index === 0 ? fast.startSample : record.startSample;
      const endSample = index === met.length - 1 ? fast.endSample : record.endSample;
      list.push({ ...fast, startSample, endSample });
    }
    if (met.length > 0) continue;
    const record: DisturbanceRecord = { ...fast, type: "disturbance", energies: BAND_NAMES.map(() => 0) };
    sightings.push({ record, isOnGrid: false, fast: [fast] });
  }
  return sightings.sort((a, b) => a.record.startSample - b.record.startSample || a.record.channel - b.record.channel);
}

/** The octaves above d1, the lowest first; none if the fast detector saw nothing. */
export function fastEnergiesOf({ fast }: Sighting): number[] {
  return (fast[0]?.energies ?? []).map((_, band) => fast.reduce((sum, { energies }) => sum + energies[band], 0));
}

function spanning(first: DisturbanceRecord, parts: (DisturbanceRecord | FastDisturbanceRecord)[]): DisturbanceRecord {
  return {
    ...first,
    startSample: Math.min(...parts.map(({ startSample }) => startSample)),
    endSample: Math.max(...parts.map(({ endSample }) => endSample)),
    openEnd: parts.some(({ openEnd }) => openEnd),
  };
}

/** A change of the fundamental and notching are judged over whole cycles, which is what the grid is for. */
function isOfWholeCycles({ kind, seconds, levelChangePercent }: Shape, mainsHertz: number): boolean {
  const isNotching = kind === "notch" && seconds * mainsHertz >= NOTCHING_CYCLES;
  return kind === "rms-variation" || isNotching || levelChangePercent !== null;
}

function isEdgeRipple({ hertz, decaySeconds }: Tone, gridRate: number): boolean {
  if (decaySeconds === null || decaySeconds * gridRate >= EDGE_RIPPLE.points) return false;
  return Math.abs(hertz - gridRate / 2) * decaySeconds < EDGE_RIPPLE.turns;
}

/** `others` are the sightings of the same capture. */
export function characteriseSighting(
  { record, isOnGrid, fast }: Sighting,
  capture: Capture | null,
  settings: CharacterSettings & { nominalHertz: number },
  others: readonly Sighting[],
): Shape {
  const recordsOf = (sightings: readonly Sighting[]): DisturbanceRecord[] => sightings.map((each) => each.record);
  const gridRecords = recordsOf(others.filter((each) => each.isOnGrid));
  const onGrid = characterise(record, isOnGrid ? capture : null, settings, gridRecords);
  if (fast.length === 0) return onGrid;

  const peakVolts = Math.max(onGrid.peakVolts, ...fast.map((each) => each.peakVolts));
  const gridRate = POINTS_PER_CYCLE * settings.nominalHertz;
  const highestHertz = GRID_BAND_SHARE * gridRate;
  const later = recordsOf(others).filter(({ startSample }) => startSample > record.startSample);
  const study = (parts: Parameters<typeof spanning>[1], isAboveGrid = false): Shape | undefined =>
    characteriseSamples(spanning(record, parts), capture, settings, later, isAboveGrid);
  const whole = isOfWholeCycles(onGrid, settings.nominalHertz) ? undefined : study([record, ...fast]);
  const ringsOnGrid =
    (onGrid.hertz ?? highestHertz) < highestHertz &&
    (onGrid.transientPeakVolts ?? 0) >= TELLING_RINGING_SHARE * (whole?.transientPeakVolts ?? 0);
  if (whole && !ringsOnGrid) return whole;

  // The grid's account stands, and gains the true peaks and any faster ringing.
  const above = study(fast, true);
  const fasterTones = (above?.tones ?? [])
    .filter((tone) => tone.hertz > highestHertz && !isEdgeRipple(tone, gridRate))
    .slice(0, 1);
  const peaks = [onGrid, whole ?? above].flatMap((shape) => shape?.transientPeakVolts ?? []);
  return {
    ...onGrid,
    peakVolts,
    transientPeakVolts: peaks.length > 0 ? Math.max(...peaks) : null,
    tones:
      onGrid.kind === "notch" ? [] : [...onGrid.tones.filter(({ hertz }) => hertz <= highestHertz), ...fasterTones],
  };
}
