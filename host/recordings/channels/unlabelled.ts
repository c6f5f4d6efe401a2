// Finds phases among channels such as CH1 to CH4, from their signals alone.
import { lagsBy, rotationOf } from "../../dsp/phasors.js";
import type { ChannelTone } from "../../dsp/tone.js";
import { areComparable, TOLERANCE_DEGREES } from "./contradictions.js";
import { orderedSet, type PhaseSet } from "./phase-sets.js";
import type { Waveforms } from "./waveforms.js";

/** Places of the second and third phase after the first: side by side, interleaved, or with a channel among them. */
const EVEN_SPACINGS = [
  [1, 2],
  [2, 4],
];
const SPACINGS = [...EVEN_SPACINGS, [1, 3], [2, 3]];
/** Two phases of one supply, without the third, agree this well in size and angle. */
const PAIR = { share: 0.15, degrees: 10 };

type Trio = (ChannelTone | undefined)[];

const anglesOf = (trio: Trio): (number | undefined)[] => trio.map((tone) => tone?.degrees);
const trioRotation = (trio: Trio): number => rotationOf(anglesOf(trio), TOLERANCE_DEGREES);
const shareAngle = (a: ChannelTone, b: ChannelTone): boolean => lagsBy(a.degrees, b.degrees, 0, TOLERANCE_DEGREES);
const liveOf = (trio: Trio): ChannelTone[] => trio.filter((phasor) => phasor !== undefined);

function usualRotation(moments: Trio[]): number {
  const rotations = moments.map(trioRotation);
  return [1, -1].find((way) => rotations.filter((each) => each === way).length > moments.length / 2) ?? 0;
}

/** From the best evidence to the weakest. Each gives a trio's rotation, from its phasors at every moment. */
const TESTS: { spacings: number[][]; needsDead?: boolean; rotation(moments: Trio[]): number }[] = [
  {
    spacings: SPACINGS,
    // One balanced moment is enough, as the rest may be a fault.
    rotation: (moments) =>
      moments
        .filter((trio) => liveOf(trio).length === 3 && areComparable(liveOf(trio)))
        .map(trioRotation)
        .find(Boolean) ?? 0,
  },
  {
    spacings: EVEN_SPACINGS,
    rotation: (moments) => usualRotation(moments.filter((trio) => liveOf(trio).length === 3)),
  },
  {
    spacings: EVEN_SPACINGS,
    needsDead: true,
    // The two that are live must be alike, or they could be a voltage and a current.
    rotation: (moments) => usualRotation(moments.map((trio) => (areComparable(liveOf(trio)) ? trio : []))),
  },
];

/** Sets of three phases, in the file's order. One that turns backwards has its last two swapped. */
export function triosFromSignals(channels: number[], { live, moments }: Waveforms): PhaseSet[] {
  const sets: PhaseSet[] = [];
  const taken = new Set<number>();
  for (const { spacings, needsDead, rotation } of TESTS) {
    for (const spacing of spacings) {
      for (const first of channels.keys()) {
        const trio = [0, ...spacing].map((place) => channels[first + place]);
        const liveCount = trio.filter((channel) => live.has(channel)).length;
        const fits = needsDead ? liveCount === 2 && channels.length % 3 === 0 : liveCount === 3;
        if (!fits || trio.some((channel) => channel === undefined || taken.has(channel))) continue;
        const way = rotation(moments.map((moment) => trio.map((channel) => moment.get(channel))));
        if (way === 0) continue;
        sets.push(orderedSet(way > 0 ? trio : [trio[0], trio[2], trio[1]]));
        for (const channel of trio) taken.add(channel);
      }
    }
  }
  return sets.sort((a, b) => a.members[0].channel - b.members[0].channel);
}

function holdsOften(
  { moments }: Waveforms,
  pair: number[],
  test: (a: ChannelTone, b: ChannelTone) => boolean,
): boolean {
  const both = moments.map((moment) => liveOf(pair.map((channel) => moment.get(channel)))).filter(([, b]) => b);
  return both.filter(([a, b]) => test(a, b)).length > both.length / 2;
}

/** The first two live channels, if they are alike and of different phases. */
export function pairFromSignals(channels: number[], waveforms: Waveforms): PhaseSet[] {
  const pair = channels.filter((channel) => waveforms.live.has(channel)).slice(0, 2);
  const arePhases = (a: ChannelTone, b: ChannelTone): boolean =>
    Math.abs(b.rms / a.rms - 1) < PAIR.share &&
    [120, 180, 240].some((lag) => lagsBy(a.degrees, b.degrees, lag, PAIR.degrees));
  return holdsOften(waveforms, pair, arePhases) ? [orderedSet(pair)] : [];
}

/** False if two are live together, but no two are ever alike in size and apart in angle. */
export function mayBePhases(channels: number[], { moments }: Waveforms): boolean {
  const pairs = moments.flatMap((moment) => {
    const live = liveOf(channels.map((channel) => moment.get(channel)));
    return live.flatMap((a, index) => live.slice(index + 1).map((b) => [a, b]));
  });
  return pairs.length === 0 || pairs.some(([a, b]) => areComparable([a, b]) && !shareAngle(a, b));
}

/** Two voltages at one angle are two places on one phase, such as a line's ends. */
export function areInPhase(pair: number[], waveforms: Waveforms): boolean {
  return holdsOften(waveforms, pair, shareAngle);
}
