// The host's side of the protocol: attaches to a board's run, follows it through resets and outages, and makes requests.
import { randomInt } from "node:crypto";
import { EventEmitter } from "node:events";
import { completeConfig } from "../core/config.js";
import { InputError } from "../core/input-error.js";
import { isTunable } from "../core/meter.js";
import { CONFIG_BYTES, type MeterConfig, type MeterRecord } from "../core/records.js";
import { BoardClock } from "./board-clock.js";
import { type Frame, PROTOCOL_VERSION } from "./framing.js";
import { LineKeeper } from "./line-keeper.js";
import type { Boot, JournalCursor, LinkHealth, Loss, Resumption } from "./live-meter.js";
import { LossLedger } from "./loss-ledger.js";
import * as wire from "./messages.js";
import { decodeRecordMessage } from "./record-messages.js";
import { changedSettings, encodeForBoard, refusalOf, settingsRefusal } from "./refusals.js";
import { LinkDown, type Reply, Requests } from "./requests.js";
import { decodeSampleBlock, type SampleBlock } from "./sample-blocks.js";
import { DriftingClock, type SampleClock } from "./sample-clock.js";
import { SessionJournal } from "./session-journal.js";
import type { Transport } from "./transport.js";

/** Settings to add to the wanted ones where the board can take them. */
export interface Extras {
  /** What they give, as a notice names it. */
  name: string;
  settingsFor(wanted: MeterConfig): Partial<MeterConfig>;
}

export interface SessionOptions {
  extras?: Extras;
  clock?: SampleClock;
  /** How long the board may be silent. */
  timeoutSeconds?: number;
  /** A board that is absent at the start is waited for, and `start` resolves without it. */
  mayBeAbsent?: boolean;
  /** What to change on a board that has just been met or reset. */
  settingsFor?: (identity: wire.Identity, notice: (message: string) => void) => Partial<MeterConfig>;
}

interface SessionEvents {
  /** A run has begun, or its settings were tuned. */
  run: [identity: wire.Identity, boot: Boot];
  /** After the start, a reset or an outage. A raw stream must then be asked for again. */
  attached: [];
  record: [record: MeterRecord, bytes: Uint8Array, number?: number];
  resumed: [resumption: Resumption];
  samples: [block: SampleBlock];
  status: [status: wire.Status];
  loss: [loss: Loss];
  notice: [message: string];
  /** The session has stopped. */
  error: [error: Error];
}

const NOTHING = Buffer.alloc(0);
const LINE_BITS_PER_WORD = 40;
const newRunId = (): number => randomInt(1, 2 ** 32);

export class BoardSession extends EventEmitter<SessionEvents> {
  readonly name: string;
  readonly clock: BoardClock;
  readonly #options: SessionOptions;
  readonly #line: LineKeeper;
  readonly #requests: Requests;
  readonly #ledger = new LossLedger((loss) => this.#journal.takeLoss(loss));
  readonly #journal: SessionJournal = new SessionJournal({
    request: (type, number, onStanding) => {
      const asking = this.request(type, wire.words(number), ({ body }) => onStanding(wire.decodeStanding(body)));
      this.background(asking);
      return asking;
    },
    isLossUnreported: () => this.#ledger.isUnsettled,
    utcMillis: (sample) => this.clock.utcMillis(sample),
    onResumed: (resumption) => this.emit("resumed", resumption),
    onLoss: (loss) => this.emit("loss", loss),
    onRecord: ({ record, bytes, number }) => record && this.emit("record", record, bytes, number),
  });
  #identity?: wire.Identity;
  /** The run whose frames are accepted; 0 for none. */
  #run = 0;
  /** While a request may change the run, frames of another are no sign of a reset. */
  #changesOfRun = 0;
  #starting?: { resolve(): void; reject(error: Error): void };
  #closing?: Promise<void>;
  #unplugged = false;
  #fedRun?: number;
  #extrasRefused = false;
  #isAttached = false;

  constructor(transport: Transport, options: SessionOptions = {}) {
    super();
    this.name = transport.name;
    const notice = (message: string): void => void this.emit("notice", message);
    this.clock = new BoardClock(options.clock ?? new DriftingClock(), this.#ledger.health, notice);
    this.#options = options;
    this.#requests = new Requests((bytes) => transport.write(bytes));
    this.#line = new LineKeeper(transport, options.timeoutSeconds ?? 4, {
      onOpen: () => this.#attach(),
      onFrame: (frame, ageMillis) => this.#onFrame(frame, ageMillis),
      onCorrupt: () => this.#ledger.noteCorrupt(),
      onSecond: () => this.#keepAlive(),
      onDown: (reason) => this.#onDown(reason),
    });
  }

  get health(): Readonly<LinkHealth> {
    return this.#ledger.health;
  }

  get identity(): wire.Identity {
    if (!this.#identity) throw new LinkDown(`${this.name}: the board has not answered yet`);
    return this.#identity;
  }

  get runId(): number {
    return this.#run;
  }

  /** The board measures the host's samples, and not its ADC's. */
  get isFed(): boolean {
    return this.#run === this.#fedRun;
  }

  /** Resolves once the board runs with the wanted settings. */
  start(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#starting = { resolve, reject };
      this.#line.start().catch((error) => this.#onAbsent(error));
    });
  }

  /** Rejects with `LinkDown` if the board is away, or goes away before it replies. */
  async request(type: number, payload: Buffer = NOTHING, onDone?: (reply: Reply) => void): Promise<Reply> {
    return this.#requests.send(type, this.#currentRun(), payload, (reply) => {
      if (reply.result !== wire.Result.Ok) throw refusalOf(reply);
      onDone?.(reply);
    });
  }

  /** These three are those of `Journal`. */
  followJournal(cursorOf: (uniqueId: string) => JournalCursor | undefined): void {
    this.#journal.follow(cursorOf);
  }

  journalCursor(unstored: number[]): JournalCursor | undefined {
    const place = this.#journal.follower?.place(unstored);
    return place && { run: this.#run, ...place, extrasRefused: this.#extrasRefused };
  }

  acknowledge(cursor: JournalCursor): void {
    if (cursor.run !== this.#run || !this.health.connected) return;
    const changes = this.#journal.acknowledge(cursor);
    if (changes && this.#changesOfRun === 0) this.#settle(this.#fit(cursor.run, this.identity, changes));
  }

  /** Has the board say how it samples, which `clock.sampling` then holds. The first release's firmware cannot. */
  async askSampling(): Promise<void> {
    await this.#requests.send(wire.Request.Sampling, this.#currentRun(), NOTHING);
  }

  /** Changes settings. Unless they are all tunable and the samples stay the ADC's, a new run begins. */
  async change(changes: Partial<MeterConfig>, source?: number): Promise<void> {
    await this.#apply(this.#currentRun(), this.identity, changes, source);
  }

  close(): Promise<void> {
    if (this.#closing) return this.#closing;
    this.#closing = this.#line.stop();
    const reason = new LinkDown(`${this.name}: the link was closed`);
    this.#requests.abandon(reason);
    this.#starting?.reject(reason);
    this.#ledger.health.connected = false;
    if (this.#identity) this.#ledger.settle(this.clock.nowMillis());
    this.#journal.follower?.end(false);
    return this.#closing;
  }

  /** For a request that nobody waits for. An outage is no failure, since it is reported as a loss. */
  background(work: Promise<unknown>): void {
    work.catch((error) => error instanceof LinkDown || this.#fail(error));
  }

  #currentRun(): number {
    if (!this.health.connected) throw new LinkDown(`${this.name}: the board is not connected`);
    return this.#run;
  }

  #fail(error: Error): void {
    if (this.#closing) return;
    if (!error.message.startsWith(`${this.name}:`)) error.message = `${this.name}: ${error.message}`;
    const starting = this.#starting;
    this.#starting = undefined;
    void this.close().then(() => (starting ? starting.reject(error) : this.emit("error", error)));
  }

  #changingRun<Value>(work: Promise<Value>): Promise<Value> {
    this.#changesOfRun++;
    return work.finally(() => this.#changesOfRun--);
  }

  #attach(isRetry = false): void {
    let settling: Promise<unknown> | undefined;
    const hello = wire.words(CONFIG_BYTES / 4, this.#journal.use);
    const greeting = this.#requests.send(wire.Request.Hello, newRunId(), hello, (reply) => {
      if (reply.result !== wire.Result.Ok) throw refusalOf(reply);
      const identity = wire.decodeIdentity(reply.body, reply.detail);
      if (reply.run === this.#run && !isRetry) this.#adopt(reply, identity);
      else settling = this.#meet(reply, identity, isRetry);
    });
    this.#settle(greeting.then(() => settling));
  }

  #settle(work: Promise<unknown>): void {
    const attaching = this.#changingRun(work);
    this.background(attaching.catch((error) => (this.#starting ? this.#fail(error) : Promise.reject(error))));
  }

  /** Takes up the board's run if its settings are the wanted ones, or else for as long as its journal takes to store. */
  #meet(reply: Reply, identity: wire.Identity, isRetry: boolean): Promise<void> | undefined {
    const { config } = identity;
    if (this.#run !== 0 && !isRetry) this.#noteReset();
    if (this.#identity && !isRetry) this.emit("notice", `the board has restarted (${wire.resetCauseOf(identity)})`);
    this.#extrasRefused ||= this.#journal.storedCursor(reply.run, identity)?.extrasRefused === true;
    const asked = this.#options.settingsFor?.(identity, (message) => isRetry || this.emit("notice", message)) ?? {};
    const extras = this.#extrasRefused ? undefined : this.#options.extras;
    const changes = { ...asked, ...extras?.settingsFor(completeConfig({ ...config, ...asked })) };
    const wanted = completeConfig({ ...config, ...changes });
    this.#journal.changesAfterDrain = undefined;
    if (changedSettings(config, wanted).length > 0) {
      const drains = !isRetry && this.#journal.isWorthDraining(reply.run, identity, wanted);
      if (!drains) return this.#fit(reply.run, identity, changes);
      this.#journal.changesAfterDrain = changes;
    }
    this.#adopt(reply, identity);
    return undefined;
  }

  #fit(run: number, identity: wire.Identity, changes: Partial<MeterConfig>): Promise<void> {
    const extras = this.#extrasRefused ? undefined : this.#options.extras;
    return this.#apply(run, identity, changes).catch((error) => {
      if (!extras || !(error instanceof InputError)) throw error;
      this.#extrasRefused = true;
      this.once("attached", () => this.emit("notice", `${extras.name} is off, since the board has no room for it`));
      this.#attach(true);
    });
  }

  #bootOf({ resetCause, standing, status, adcRate }: wire.Identity): Boot {
    const cause = wire.BOOT_CAUSES[resetCause] ?? "other";
    if (!standing) return { cause, millis: null };
    const takenMillis = this.clock.utcMillis(status.sample) + this.clock.delayMillis;
    return { cause, millis: takenMillis - (1000 * standing.uptimeFrames) / adcRate };
  }

  async #apply(run: number, before: wire.Identity, changes: Partial<MeterConfig>, source?: number): Promise<void> {
    const wanted = completeConfig({ ...before.config, ...changes });
    const config = encodeForBoard(wanted, before);
    const changed = changedSettings(before.config, wanted);
    if (source === undefined && changed.includes("sampleRate")) {
      throw new InputError(`setting sampleRate cannot be ${wanted.sampleRate}: the ADC takes ${before.adcRate} S/s`);
    }
    const onReply = (reply: Reply): void => {
      if (reply.result !== wire.Result.Ok) throw settingsRefusal(reply, wanted, before);
      if (source === wire.Source.Host) this.#fedRun = reply.run;
      if (changes === this.#journal.changesAfterDrain) this.#journal.changesAfterDrain = undefined;
      this.#adopt(reply, wire.decodeIdentity(reply.body, reply.detail));
    };
    if (source === undefined && changed.every(isTunable)) {
      await this.#requests.send(wire.Request.Tune, run, config, onReply);
    } else {
      const payload = Buffer.concat([wire.words(source ?? wire.Source.Adc), config]);
      await this.#changingRun(this.#requests.send(wire.Request.Configure, newRunId(), payload, onReply));
    }
  }

  #adopt({ run, sequence }: Reply, identity: wire.Identity): void {
    const { status, config } = identity;
    const isNew = run !== this.#run;
    const tuned = !isNew && changedSettings(this.identity.config, config).length > 0;
    this.#isAttached &&= this.health.connected;
    if (isNew) this.#journal.endRun();
    this.#identity = identity;
    this.#run = run;
    this.#ledger.health.connected = true;
    if (this.#unplugged) {
      this.#unplugged = false;
      this.#ledger.health.reconnects++;
      this.emit("notice", "connected again");
    }
    if (isNew) {
      this.clock.restart(config.sampleRate, status.sample);
      this.clock.observe(status.sample, this.#queuedMillis(status));
      this.#ledger.followClock(this.clock.steppedMillis);
      this.#ledger.beginRun(sequence, status, this.clock.utcMillis(status.sample), this.#journal.canFollow(identity));
      this.#journal.beginRun(run, identity);
    }
    if (isNew || tuned) this.emit("run", identity, this.#bootOf(identity));
    this.#journal.follower?.catchUp();
    if (this.#journal.changesAfterDrain) return;
    if (!this.#isAttached) this.emit("attached");
    this.#isAttached = true;
    this.#starting?.resolve();
    this.#starting = undefined;
  }

  #noteReset(): void {
    this.#journal.endRun();
    this.#run = 0;
    this.#ledger.health.connected = false;
    this.#ledger.noteOutage("reset", "the board restarted");
  }

  #onAbsent(reason: Error): void {
    if (!this.#options.mayBeAbsent || this.#closing) {
      this.#fail(reason);
      return;
    }
    this.emit("notice", `${reason.message.replace(`${this.name}: `, "")}; waiting for the board`);
    if (this.#starting) this.once("attached", () => this.emit("notice", "connected"));
    this.#starting?.resolve();
    this.#starting = undefined;
  }

  #onDown(reason: Error): void {
    this.#requests.abandon(new LinkDown(`${this.name}: ${reason.message}`));
    if (this.#starting || !this.#identity) {
      this.#onAbsent(reason);
      return;
    }
    if (this.#closing) return;
    this.#unplugged = true;
    this.#ledger.health.connected = false;
    this.#ledger.noteOutage("unplugged", "the board was not connected");
    this.#journal.follower?.suspectLoss();
    this.emit("notice", `${reason.message}; trying to connect again`);
  }

  #keepAlive(): void {
    if (!this.#requests.idle) return;
    if (this.health.connected && this.#journal.follower) this.#journal.follower.poll();
    else if (this.health.connected) this.background(this.request(wire.Request.Ping));
    else if (this.#changesOfRun === 0) this.#attach();
  }

  #onFrame(frame: Frame, ageMillis: number): void {
    try {
      if (frame.version !== PROTOCOL_VERSION) {
        throw new InputError(`the board speaks protocol ${frame.version}, and this release ${PROTOCOL_VERSION}`);
      }
      const isOurs = (): boolean => this.#run !== 0 && frame.run === this.#run;
      const { lostFrames } = this.health;
      if (isOurs() && !this.#ledger.noteFrame(frame.sequence, this.#line.followsStall)) return;
      if (this.health.lostFrames > lostFrames) this.#journal.follower?.suspectLoss();
      if (isOurs() || frame.type === wire.Message.Reply) this.#read(frame, ageMillis)?.();
      if (isOurs() || this.#run === 0 || this.#changesOfRun > 0) return;
      this.#requests.abandon(new LinkDown(`${this.name}: the board has restarted`));
      this.#noteReset();
      this.#attach();
    } catch (error) {
      this.#fail(error as Error);
    }
  }

  /** Decodes a message and returns what passes it on, so that a listener's failure is not taken for the board's. */
  #read(frame: Frame, ageMillis: number): (() => void) | undefined {
    const { type, payload } = frame;
    try {
      if (type === wire.Message.Reply) this.#requests.receive(frame);
      if (type === wire.Message.Status) return this.#onStatus.bind(this, wire.decodeStatus(payload), ageMillis);
      const block = type === wire.Message.Samples && decodeSampleBlock(payload);
      if (block) return () => this.emit("samples", block);
      const message = decodeRecordMessage(frame);
      if (message) return () => this.#journal.takeRecord(message);
      return this.clock.read(type, payload);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.#ledger.noteUnreadable();
      this.#journal.follower?.suspectLoss();
    }
    return undefined;
  }

  #queuedMillis({ queuedWords }: wire.Status): number {
    return (1000 * LINE_BITS_PER_WORD * queuedWords) / this.identity.baud;
  }

  #onStatus(status: wire.Status, ageMillis: number): void {
    this.clock.observe(status.sample, ageMillis + this.#queuedMillis(status));
    this.#ledger.followClock(this.clock.steppedMillis);
    this.#ledger.health.driftPpm = this.clock.driftPpm;
    this.#ledger.noteStatus(status, this.clock.utcMillis(status.sample));
    this.emit("status", status);
  }
}
