// Corrects the times that the host works out from arrivals, by what the board knows better.
import type { LinkHealth } from "./live-meter.js";
import { Message } from "./messages.js";
import type { SampleClock } from "./sample-clock.js";
import { decodePulse, decodeSampling, type Pulse, type Sampling } from "./sampling.js";

const INTERNAL_CLOCK_WARNING =
  "the board's crystal clock is missing, so it runs on its internal oscillator. Frequencies may be 1 % off, which is " +
  "0.5 Hz at 50 Hz. Mend the clock and reset the board: on a Nucleo it comes from the ST-LINK, which must be powered";

/** Over half a second, so that a host clock that is about half a second off does not renumber the seconds to and fro. */
const RENUMBERING_MILLIS = 750;

const nearestSecond = (millis: number): number => 1000 * Math.round(millis / 1000);

/** Takes off the delay of the board's filter. With a pulse per second, the host's clock only numbers the seconds. */
export class BoardClock implements SampleClock {
  /** Null until the board has said, and for firmware that cannot. */
  sampling: Sampling | null = null;
  readonly #arrivals: SampleClock;
  readonly #health: LinkHealth;
  readonly #notice: (message: string) => void;
  #sampleRate = 0;
  /** The last good pulse, while the board goes by it. */
  #edge?: { sample: number; utcMillis: number; driftPpm: number; steppedMillis: number };

  constructor(arrivals: SampleClock, health: LinkHealth, notice: (message: string) => void) {
    this.#arrivals = arrivals;
    this.#health = health;
    this.#notice = notice;
  }

  get driftPpm(): number | null {
    return this.#edge?.driftPpm ?? this.#arrivals.driftPpm;
  }

  get hostBootMillis(): number | undefined {
    return this.#arrivals.hostBootMillis;
  }

  get steppedMillis(): number {
    return this.#arrivals.steppedMillis;
  }

  /** A sample is taken this long after the instant that it shows. */
  get delayMillis(): number {
    return (this.sampling?.delayNanos ?? 0) / 1e6;
  }

  restart(sampleRate: number, sample: number): void {
    this.#sampleRate = sampleRate;
    this.#edge = undefined;
    delete this.#health.pulse;
    this.#arrivals.restart(sampleRate, sample);
  }

  observe(sample: number, ageMillis: number): void {
    this.#arrivals.observe(sample, ageMillis);
  }

  utcMillis(sample: number): number {
    const edge = this.#edge;
    if (!edge) return this.#byArrivals(sample);
    // A step of the host's clock renumbers the seconds at once.
    const edgeMillis = edge.utcMillis + nearestSecond(this.steppedMillis - edge.steppedMillis);
    return edgeMillis + (1000 * (sample - edge.sample)) / (this.#sampleRate * (1 + edge.driftPpm / 1e6));
  }

  nowMillis(): number {
    return this.#arrivals.nowMillis();
  }

  /** Decodes a Sampling or Pulse message, and returns what acts on it. Other types give nothing. */
  read(type: number, payload: Buffer): (() => void) | undefined {
    if (type === Message.Sampling) return this.#onSampling.bind(this, decodeSampling(payload));
    return type === Message.Pulse ? this.#onPulse.bind(this, decodePulse(payload)) : undefined;
  }

  #byArrivals(sample: number): number {
    return this.#arrivals.utcMillis(sample) - this.delayMillis;
  }

  #onSampling(sampling: Sampling): void {
    const isNews = sampling.clockSource !== this.#health.clockSource;
    this.sampling = sampling;
    this.#health.clockSource = sampling.clockSource;
    if (isNews && sampling.clockSource === "internal") this.#notice(INTERNAL_CLOCK_WARNING);
  }

  #onPulse({ edgeSample, driftPpm, ...pulse }: Pulse): void {
    const wasFollowed = (this.#health.pulse?.state ?? "searching") !== "searching";
    this.#health.pulse = pulse;
    if (pulse.state === "searching") {
      this.#edge = undefined;
      if (wasFollowed) this.#notice("the pulse per second is lost; times follow this computer's clock again");
      return;
    }
    const hostMillis = this.#byArrivals(edgeSample);
    const counted = nearestSecond(this.utcMillis(edgeSample));
    const utcMillis = Math.abs(counted - hostMillis) < RENUMBERING_MILLIS ? counted : nearestSecond(hostMillis);
    this.#edge = { sample: edgeSample, utcMillis, driftPpm, steppedMillis: this.steppedMillis };
    if (wasFollowed) return;
    const aheadMillis = hostMillis - utcMillis;
    this.#notice(
      `times now follow the pulse per second. By it, this computer's clock is ${Math.abs(aheadMillis).toFixed(1)} ms ` +
        `${aheadMillis < 0 ? "behind" : "ahead"} and the board's runs ${Math.abs(driftPpm).toFixed(2)} ppm ` +
        (driftPpm < 0 ? "slow" : "fast"),
    );
  }
}
