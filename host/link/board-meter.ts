import { EventEmitter } from "node:events";
import { completeConfig } from "../core/config.js";
import { InputError } from "../core/input-error.js";
import { isTunable } from "../core/meter.js";
import type { MeterConfig } from "../core/records.js";
import { BoardSession, type SessionOptions } from "./board-session.js";
import type { Journal, LinkHealth, LiveMeter, LiveMeterEvents } from "./live-meter.js";
import { Request, splitLong, words } from "./messages.js";
import { changedSettings } from "./refusals.js";
import type { Transport } from "./transport.js";

export interface BoardMeterOptions extends SessionOptions {
  /** Ends the measurement this long after its start. */
  seconds?: number;
  /** In place of the board's unique id. */
  meterId?: string;
}

const MILLIS_PER_DAY = 86_400_000;
const CLOCK_SETTING_SECONDS = 60;
/** The most that the protocol carries: 5 %. */
const LARGEST_DRIFT_PPB = 50_000_000;
const END_CHECK_MILLIS = 100;

/** A board as a live meter: keeps it on the wanted settings and on the clock, across resets. */
export class BoardMeter extends EventEmitter<LiveMeterEvents> implements LiveMeter {
  readonly name: string;
  readonly session: BoardSession;
  readonly journal: Journal;
  readonly #seconds?: number;
  #tuned: Partial<MeterConfig> = {};
  #tuning: Promise<unknown> = Promise.resolve();
  #clockSetMillis = 0;
  #settingClock: Promise<unknown> = Promise.resolve();
  #endTimer?: NodeJS.Timeout;
  #closing?: Promise<void>;

  constructor(transport: Transport, options: BoardMeterOptions = {}) {
    super();
    this.name = transport.name;
    this.#seconds = options.seconds;
    this.session = new BoardSession(transport, {
      ...options,
      settingsFor: (identity, notice) => ({ ...options.settingsFor?.(identity, notice), ...this.#tuned }),
    });
    this.journal = {
      follow: (cursorOf) => this.session.followJournal((uniqueId) => cursorOf(options.meterId ?? uniqueId)),
      cursor: (unstored) => this.session.journalCursor(unstored),
      acknowledge: (cursor) => this.session.acknowledge(cursor),
    };
    this.session
      .on("run", ({ uniqueId, board, config }, boot) =>
        this.emit("run", { meterId: options.meterId ?? uniqueId, id: this.session.runId, board, config, boot }),
      )
      .on("attached", () => this.#meetClock())
      .on("status", ({ sample }) => {
        const due = Math.abs(this.utcMillis(sample) - this.#clockSetMillis) >= 1000 * CLOCK_SETTING_SECONDS;
        if (due && this.health.connected && !this.session.isFed) this.#setClock(sample);
      })
      .on("record", (record, bytes, number) => this.emit("record", record, bytes, number))
      .on("resumed", (resumption) => this.emit("resumed", resumption))
      .on("loss", (loss) => this.emit("loss", loss))
      .on("notice", (message) => this.emit("notice", message))
      .on("error", (error) => {
        clearInterval(this.#endTimer);
        this.emit("error", error);
      });
  }

  get health(): Readonly<LinkHealth> {
    return this.session.health;
  }

  get hostBootMillis(): number | undefined {
    return this.session.clock.hostBootMillis;
  }

  get clockSteppedMillis(): number {
    return this.session.clock.steppedMillis;
  }

  async start(): Promise<void> {
    await this.session.start();
    await this.#settingClock.catch(() => {});
    if (this.#seconds === undefined || this.#closing) return;
    const endMillis = performance.now() + 1000 * this.#seconds;
    this.#endTimer = setInterval(() => performance.now() >= endMillis && this.close(), END_CHECK_MILLIS);
  }

  /** Starts, does the work, and closes. */
  async during<Value>(work: (session: BoardSession) => Promise<Value>): Promise<Value> {
    const failure = new Promise<never>((_, reject) => this.once("error", reject));
    try {
      return await Promise.race([failure, this.start().then(() => work(this.session))]);
    } finally {
      await this.close();
    }
  }

  utcMillis(sample: number): number {
    return this.session.clock.utcMillis(sample);
  }

  tune(changes: Partial<MeterConfig>): Promise<void> {
    // Each change builds on the one before, so they take turns.
    const tuning = this.#tuning.then(async () => {
      const { config } = this.session.identity;
      const fixed = changedSettings(config, completeConfig({ ...config, ...changes })).find((name) => !isTunable(name));
      if (fixed) throw new InputError(`setting ${fixed} cannot change while measuring`);
      await this.session.change(changes);
      this.#tuned = { ...this.#tuned, ...changes };
    });
    this.#tuning = tuning.catch(() => {});
    return tuning;
  }

  async reacquire(): Promise<void> {
    await this.session.request(Request.Reacquire);
  }

  close(): Promise<void> {
    clearInterval(this.#endTimer);
    this.#closing ??= this.release().then(() => void this.emit("end"));
    return this.#closing;
  }

  /** Gives up what the meter holds, before it reports its end. */
  protected release(): Promise<void> {
    return this.session.close();
  }

  /** The delay of the board's filter belongs in the time that it is told. */
  #meetClock(): void {
    this.#clockSetMillis = this.utcMillis(this.session.identity.status.sample);
    this.#settingClock = this.session.askSampling().then(() => this.#setClock(this.session.identity.status.sample));
    this.session.background(this.#settingClock);
  }

  #setClock(latestSample: number): Promise<unknown> {
    // The request holds whole milliseconds, so it names the sample nearest to the next one.
    this.#clockSetMillis = Math.ceil(this.utcMillis(latestSample));
    const aheadMillis = this.#clockSetMillis - this.utcMillis(latestSample);
    const sample = latestSample + Math.round((aheadMillis * this.session.identity.config.sampleRate) / 1000);
    const millisOfDay = ((this.#clockSetMillis % MILLIS_PER_DAY) + MILLIS_PER_DAY) % MILLIS_PER_DAY;
    const driftPpb = Math.round(1000 * (this.health.driftPpm ?? 0));
    const credibleDriftPpb = Math.abs(driftPpb) <= LARGEST_DRIFT_PPB ? driftPpb : 0;
    this.#settingClock = this.session.request(
      Request.Clock,
      words(...splitLong(sample), millisOfDay, credibleDriftPpb),
    );
    this.session.background(this.#settingClock);
    return this.#settingClock;
  }
}
