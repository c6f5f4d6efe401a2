// Maps a board's sample count to UTC.
import { uptime } from "node:os";

export interface SampleClock {
  /** How fast the board's crystal runs; null until known. */
  readonly driftPpm: number | null;
  /** The sum of the steps of the host's clock that `utcMillis` has followed. */
  readonly steppedMillis: number;
  /** When the host started, by its present clock. Only a step of that clock or a new start moves it. */
  readonly hostBootMillis?: number;
  /** A new run begins, whose sample count is `sample` now. */
  restart(sampleRate: number, sample: number): void;
  /** The board had taken `sample` samples at least `ageMillis` ago. */
  observe(sample: number, ageMillis: number): void;
  utcMillis(sample: number): number;
  nowMillis(): number;
}

export interface HostTime {
  /** Never steps, so that setting the computer's clock is not mistaken for drift. */
  steadyMillis(): number;
  utcMillis(): number;
  /** Never steps either, but goes on while the computer sleeps. */
  uptimeMillis?(): number;
}

/** A message's arrival: how far the host's steady clock was ahead of the board's nominal one. */
interface Arrival {
  boardMillis: number;
  aheadMillis: number;
}

const BUCKET_MILLIS = 5000;
const BUCKETS = 360;
const BUCKETS_FOR_SLOPE = 4;
const BUCKETS_FOR_DRIFT = 12;
/** Beyond this from the line, one of the clocks has stood still: a suspended host or a halted board. */
const STEP_MILLIS = 250;
const BUCKETS_FOR_STEP = 3;
/** Across an outage this long, even a late message gives a better slope than the time before it did. */
const LONG_OUTAGE_MILLIS = 60_000;
/** What a crystal can drift from the line during an outage. */
const CRYSTAL_ERROR = 200e-6;
/** A smaller change of the host's clock is followed without remark. */
const LEAST_HOST_STEP_MILLIS = 500;
/** Some systems give their uptime in whole seconds. */
const LEAST_SLEEP_MILLIS = 2000;
const SYSTEM_TIME: HostTime = {
  steadyMillis: () => performance.now(),
  utcMillis: () => Date.now(),
  uptimeMillis: () => 1000 * uptime(),
};

const slopeOf = (from: Arrival, to: Arrival): number =>
  (to.aheadMillis - from.aheadMillis) / (to.boardMillis - from.boardMillis);

/** The slope of the lower convex hull at its middle: the line below all arrivals that is nearest to them. */
function lowerSlope(arrivals: Arrival[]): number {
  const hull: Arrival[] = [];
  for (const arrival of arrivals) {
    while (hull.length > 1) {
      const [before, last] = hull.slice(-2);
      if (slopeOf(before, last) < slopeOf(before, arrival)) break;
      hull.pop();
    }
    hull.push(arrival);
  }
  const middle = (arrivals[0].boardMillis + arrivals[arrivals.length - 1].boardMillis) / 2;
  const after = hull.findIndex(({ boardMillis }) => boardMillis > middle);
  return slopeOf(hull[after - 1], hull[after]);
}

/** For a real board. A message can be late but never early, so the fit follows the earliest of the last half hour. */
export class DriftingClock implements SampleClock {
  driftPpm: number | null = null;
  steppedMillis = 0;
  readonly #time: HostTime;
  #millisPerSample = 0;
  /** The earliest arrival of each bucket. */
  #arrivals: Arrival[] = [];
  #slope = 0;
  #intercept = 0;
  #utcAtSteadyZero: number;
  #uptimeAtSteadyZero: number;

  constructor(time: HostTime = SYSTEM_TIME) {
    this.#time = time;
    this.#utcAtSteadyZero = time.utcMillis() - time.steadyMillis();
    this.#uptimeAtSteadyZero = this.#readUptimeAtSteadyZero();
  }

  get hostBootMillis(): number | undefined {
    return this.#time.uptimeMillis && this.#time.utcMillis() - this.#time.uptimeMillis();
  }

  restart(sampleRate: number, sample: number): void {
    this.#millisPerSample = 1000 / sampleRate;
    this.#arrivals = [];
    this.observe(sample, 0);
  }

  observe(sample: number, ageMillis: number): void {
    const steadyMillis = this.#time.steadyMillis();
    const utcAtSteadyZero = this.#time.utcMillis() - steadyMillis;
    // A stall between the two readings would look like a step.
    if (this.#time.steadyMillis() - steadyMillis < LEAST_HOST_STEP_MILLIS / 2) this.#followHost(utcAtSteadyZero);
    const boardMillis = sample * this.#millisPerSample;
    this.#add({ boardMillis, aheadMillis: steadyMillis - ageMillis - boardMillis });

    const arrivals = this.#arrivals;
    const followsOutage = boardMillis - (arrivals.at(-2)?.boardMillis ?? boardMillis) > LONG_OUTAGE_MILLIS;
    if (followsOutage) this.#slope = lowerSlope(arrivals);
    // The newest bucket may not have had a prompt message yet.
    else if (arrivals.length > BUCKETS_FOR_SLOPE) this.#slope = lowerSlope(arrivals.slice(0, -1));
    if (arrivals.length > BUCKETS_FOR_DRIFT) this.driftPpm = (-this.#slope / (1 + this.#slope)) * 1e6;
    this.#intercept = Math.min(...arrivals.map((each) => each.aheadMillis - this.#slope * each.boardMillis));
  }

  utcMillis(sample: number): number {
    return this.#utcAtSteadyZero + this.#intercept + sample * this.#millisPerSample * (1 + this.#slope);
  }

  nowMillis(): number {
    return this.#time.utcMillis();
  }

  #readUptimeAtSteadyZero(): number {
    return this.#time.uptimeMillis ? this.#time.uptimeMillis() - this.#time.steadyMillis() : 0;
  }

  #followHost(utcAtSteadyZero: number): void {
    const changeMillis = utcAtSteadyZero - this.#utcAtSteadyZero;
    // The two clocks are read apart and UTC in whole milliseconds, so small changes are only noise.
    if (Math.abs(changeMillis) > 2) this.#utcAtSteadyZero = utcAtSteadyZero;
    if (Math.abs(changeMillis) < LEAST_HOST_STEP_MILLIS) return;
    // Sleep stops the steady clock, and is no step.
    const sleptMillis = this.#readUptimeAtSteadyZero() - this.#uptimeAtSteadyZero;
    this.#uptimeAtSteadyZero += sleptMillis;
    if (sleptMillis < LEAST_SLEEP_MILLIS) this.steppedMillis += changeMillis;
    else if (Math.abs(changeMillis - sleptMillis) > LEAST_SLEEP_MILLIS)
      this.steppedMillis += changeMillis - sleptMillis;
  }

  #add(arrival: Arrival): void {
    const lateness = (each: Arrival): number => each.aheadMillis - this.#intercept - this.#slope * each.boardMillis;
    const bucketOf = (each: Arrival): number => Math.floor(each.boardMillis / BUCKET_MILLIS);
    const silentMillis = arrival.boardMillis - (this.#arrivals.at(-1)?.boardMillis ?? arrival.boardMillis);
    if (lateness(arrival) < -STEP_MILLIS - CRYSTAL_ERROR * silentMillis) this.#arrivals = [];
    const last = this.#arrivals.at(-1);
    if (!last || bucketOf(arrival) > bucketOf(last)) {
      const recent = this.#arrivals.slice(-BUCKETS_FOR_STEP);
      const stepped = recent.every((each) => lateness(each) > STEP_MILLIS);
      this.#arrivals = [...(stepped ? recent : this.#arrivals.slice(1 - BUCKETS)), arrival];
    } else if (lateness(arrival) < lateness(last)) {
      this.#arrivals[this.#arrivals.length - 1] = arrival;
    }
  }
}

/** For a simulated board, whose time is its sample count however fast it runs. A new run follows on from the last. */
export class CountingClock implements SampleClock {
  readonly driftPpm = null;
  readonly steppedMillis = 0;
  #nowMillis: number;
  #zeroMillis = 0;
  #millisPerSample = 0;

  constructor(startMillis: number) {
    this.#nowMillis = startMillis;
  }

  restart(sampleRate: number, sample: number): void {
    this.#millisPerSample = 1000 / sampleRate;
    this.#zeroMillis = this.#nowMillis - sample * this.#millisPerSample;
  }

  /** The simulation has come this far, whether or not the board has said so. */
  reach(millis: number): void {
    this.#nowMillis = millis;
  }

  observe(sample: number): void {
    this.#nowMillis = this.utcMillis(sample);
  }

  utcMillis(sample: number): number {
    return this.#zeroMillis + sample * this.#millisPerSample;
  }

  nowMillis(): number {
    return this.#nowMillis;
  }
}
