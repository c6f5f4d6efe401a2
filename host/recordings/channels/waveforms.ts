// What the samples themselves say about each channel: whether it carries the mains, how large, how pure, at what angle.
import { InputError } from "../../core/input-error.js";
import { median } from "../../dsp/statistics.js";
import { type ChannelTone, findTone, phasorsAt, TONE_SECONDS } from "../../dsp/tone.js";
import type { Pick } from "../recording.js";
import { meterRate, type Source, withoutSkew } from "../timing/even-blocks.js";
import { isMains, SMALLEST_AC_SHARE, SURVEY_SECONDS, windows } from "./survey.js";

/** A window of `TONE_SECONDS` tells frequencies 10 Hz apart, so one of these is near any mains. */
const PROBED_HERTZ = [40, 50, 60, 70];
/** Noise in so many points hardly ever gives a sinusoid this many points' worth of its power. */
const NOISE_POINTS = 24;
const LIVE_SHARE = { least: 0.12, most: 0.9 };

export interface Waveform {
  /** The usual RMS of the fundamental, and its usual share of the power without DC, while the channel is live. */
  rms: number;
  share: number;
  /** The highest RMS of the fundamental over the first. */
  growth: number;
}

export interface Waveforms {
  /** Of the channels that carry the mains at some time. */
  live: Map<number, Waveform>;
  /** For each window, the channels that are live in it. */
  moments: Map<number, ChannelTone>[];
  /** The recording ended before the look did. */
  isWhole: boolean;
}

/** Of the purest channel, so that a large one of another kind cannot hide the rest. */
function mainsHertzOf(frames: Float32Array, width: number, rate: number, floors: number[]): number | undefined {
  const fits = PROBED_HERTZ.flatMap((hertz) =>
    phasorsAt(frames, width, rate, hertz).map(({ share, rms }, lane) => ({
      lane,
      share: rms > floors[lane] ? share : 0,
    })),
  );
  const purest = fits.reduce((best, fit) => (fit.share > best.share ? fit : best));
  const tone = purest.share > LIVE_SHARE.least ? findTone(frames, width, rate, [purest.lane]) : null;
  return tone?.isClear && isMains(tone) ? tone.hertz : undefined;
}

/** Looks for `SURVEY_SECONDS` from where any of `picks` comes alive. A fundamental below its `floors` is pick-up. */
export function lookAt(source: Source, picks: Pick[], floors: number[]): Waveforms {
  const width = picks.length;
  const rate = meterRate(source.timeline);
  const moments: Waveforms["moments"] = [];
  let hertz: number | undefined;
  let isWhole = true;
  try {
    for (const { frames } of windows(withoutSkew(source), picks, width)) {
      hertz ??= mainsHertzOf(frames, width, rate, floors);
      if (hertz === undefined || (moments.length > 0 && frames.length / width < rate / hertz)) continue;
      const least = Math.min(Math.max(LIVE_SHARE.least, (NOISE_POINTS * width) / frames.length), LIVE_SHARE.most);
      const live = phasorsAt(frames, width, rate, hertz).flatMap((phasor, lane): [number, ChannelTone][] => {
        const floor = Math.max(floors[lane], SMALLEST_AC_SHARE * Math.abs(phasor.mean));
        return phasor.share > least && phasor.rms > floor ? [[picks[lane].channel, phasor]] : [];
      });
      isWhole = moments.push(new Map(live)) < SURVEY_SECONDS / TONE_SECONDS;
      if (!isWhole) break;
    }
  } catch (error) {
    // A bad cell is refused if its channel is measured, and must not stop the others from being so.
    if (!(error instanceof InputError)) throw error;
    isWhole = false;
  }
  const live = picks.flatMap(({ channel }): [number, Waveform][] => {
    const phasors = moments.flatMap((moment) => moment.get(channel) ?? []);
    if (phasors.length === 0) return [];
    const sizes = phasors.map(({ rms }) => rms);
    const share = median(phasors.map((phasor) => phasor.share));
    return [[channel, { rms: median(sizes), share, growth: Math.max(...sizes) / sizes[0] }]];
  });
  return { live: new Map(live), moments, isWhole };
}
