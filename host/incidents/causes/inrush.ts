// A saturating core draws one pulse a cycle, which is rich in the second harmonic. A fault's or a motor's current is not.

import { changesOf, collectiveSize, type Phasor, polar, times, totalPower } from "../../dsp/phasors.js";
import { median } from "../../dsp/statistics.js";
import { turnDegrees } from "./onset.js";
import { CYCLE, harmonicAt, type Waveforms } from "./waveforms.js";

/** The second harmonic over the fundamental. The network's reactance doubles it in the voltage. */
export const INRUSH_SECOND_HARMONIC = { amps: 0.22, volts: 0.4 };
/** The correlation of the second harmonics of two successive pulses. */
const LEAST_LIKENESS = 0.7;
const JUDGED_CYCLES = 6;
/** A cycle belongs to the change while it has this share of the largest. */
const LASTING_SHARE = 1 / 3;

/** The second harmonic's change over the fundamental's, in the voltages or the currents, while that lasts. */
export function secondHarmonicShare(
  waveforms: Waveforms,
  set: "volts" | "amps",
  start: number,
  reference: number,
): number {
  const at = (channels: Float32Array[], point: number, order: number): Phasor[] =>
    channels.map((values) => harmonicAt(values, point, order));
  const cycles = Array.from({ length: JUDGED_CYCLES }, (_, cycle) => start + cycle * CYCLE)
    .map((first) => {
      // The grid turns a little as it follows the change, which is no part of the change.
      const degrees = turnDegrees(at(waveforms.volts, first, 1), at(waveforms.volts, reference, 1));
      const [size, second] = [1, 2].map((order) => {
        const aligned = at(waveforms[set], first, order).map((phasor) => times(phasor, polar(1, -order * degrees)));
        return collectiveSize(changesOf(aligned, at(waveforms[set], reference, order)));
      });
      return { size, second };
    })
    .filter(({ size }) => size > 0);
  const largest = Math.max(...cycles.map(({ size }) => size));
  const lasting = cycles.filter(({ size }) => size > LASTING_SHARE * largest);
  // The edge of any change leaks into the second harmonic of the cycle that holds it, so that takes three cycles.
  return lasting.length < 3 ? 0 : median(lasting.slice(0, -1).map(({ second, size }) => second / size));
}

/** Of a current that starts from nothing. A load that comes on with the transformers hides the later pulses. */
export function hasInrushCurrent({ amps, blurPoints }: Waveforms, start: number): boolean {
  if (blurPoints > 0) return false;
  const [first, second] = [start + CYCLE / 4, start + (5 * CYCLE) / 4].map((point) => {
    const [fundamental, harmonic] = [1, 2].map((order) => amps.map((values) => harmonicAt(values, point, order)));
    return { harmonic, share: collectiveSize(harmonic) / collectiveSize(fundamental) };
  });
  // A line's ringing and a decaying offset leak into the second harmonic too, but not alike in two cycles.
  const likeness =
    totalPower({ volts: first.harmonic, amps: second.harmonic }).real /
    (collectiveSize(first.harmonic) * collectiveSize(second.harmonic));
  return Math.min(first.share, second.share) > INRUSH_SECOND_HARMONIC.amps && likeness > LEAST_LIKENESS;
}
