// Keeps a live meter's dips, swells and interruptions in the store from their start, so that a blackout cannot lose them.
import type { EventRecord, HalfCycleRecord, MeterRecord, OpenEventRecord } from "../core/records.js";
import { UNJUDGED } from "../incidents/disturbances/disturbance-log.js";
import { voltageEvent } from "../incidents/voltage-event.js";
import { closeSilence, hasLostPower } from "./blackouts.js";
import type { EventBody, MeterDescription, Span, StoredRun } from "./entries.js";
import type { StoreWriter } from "./store-writer.js";

/** Once an event is seen to be over, the board has this long to send its record again. */
const RESEND_SECONDS = 10;

export interface LiveRun extends StoredRun {
  /** Where the meter's earlier data end, if it has any. */
  lastMillis?: number;
  /** An earlier monitor stored those. */
  carriedOver?: true;
  /** This monitor saw the board start again for loss of power, which older firmware gives no time for. */
  lostPower?: boolean;
}

interface OpenEvent {
  /** As stored. */
  body: EventBody;
  /** Its record has come, and waits for its incident's verdict. */
  hasEnded?: boolean;
  /** The end of the latest half cycle that had its flag, since it was last reported. */
  seenSample?: number;
  /** The first half cycle that no longer had its flag. */
  overSample?: number;
  /** Its end did not come in time. It is still replaced if that comes later. */
  isGivenUp?: boolean;
}

/** Tells an event from the others of its run. The same after a restart of the monitor, whatever its clock then says. */
export function keyInRun(kind: string, startSample: number): string {
  return `${kind}-${startSample}`;
}

export class OpenEvents {
  readonly #open = new Map<string, OpenEvent>();

  /** Make it before anything of the run is stored. */
  constructor(
    private readonly store: StoreWriter,
    private readonly meter: MeterDescription,
    private readonly run: LiveRun,
    startMillis: number,
    private readonly millisOf: (sample: number) => number,
  ) {
    const { lastMillis, carriedOver } = run;
    if (lastMillis === undefined) return;
    const isOwn = ({ key }: EventBody): boolean => key?.startsWith(this.#keyPrefix) === true;
    for (const body of store.unfinishedEvents(meter.name, lastMillis).filter(isOwn)) {
      this.#open.set(body.key as string, { body: { ...body, carriedOver: true } });
    }
    store.inTurn(() => {
      const before = store.lastStart(meter.name);
      const lostPower = run.lostPower || (before !== undefined && hasLostPower(run, startMillis, before, lastMillis));
      closeSilence(store, meter, {
        unfinished: store.unfinishedEvents(meter.name, lastMillis).filter((body) => !isOwn(body)),
        startMillis: lastMillis,
        backByMillis: lostPower ? (run.boot?.atMillis ?? startMillis) : startMillis,
        lostPower,
        carriedOver,
      });
    });
  }

  push(record: MeterRecord): void {
    if (record.type === "open-event" || record.type === "event") this.#takeEvent(record);
    else if (record.type === "half-cycle" && this.#open.size > 0) this.#followFlags(record);
  }

  /** Stores an event with its incident's verdict, in place of what was stored of it before. */
  complete(event: EventBody, startSample: number): void {
    const body = { ...event, key: this.#keyOf(event.kind, startSample) };
    if (this.#open.delete(body.key)) this.store.putEvent(this.meter.name, body);
    else this.store.addEntry(this.meter.name, body);
  }

  /** The kinds of the events that began in this span, and have not been completed yet. */
  kindsUnderWay({ startMillis, endMillis }: Span): EventBody["kind"][] {
    return [...this.#open.values()]
      .filter(({ body, isGivenUp }) => !isGivenUp && body.startMillis <= endMillis && body.startMillis >= startMillis)
      .map(({ body }) => body.kind);
  }

  /** The clock has stepped by this much. */
  shift(millis: number): void {
    for (const { body } of this.#open.values()) {
      if (body.carriedOver) continue;
      body.startMillis += millis;
      body.endMillis += millis;
    }
  }

  /** What is still under way stays so, with an open end. The next run completes it, or presumes the rest. */
  finish(): void {
    for (const { body, seenSample, isGivenUp } of this.#open.values()) {
      if (!body.provisional || isGivenUp) continue;
      const endMillis = seenSample === undefined || body.carriedOver ? body.endMillis : this.millisOf(seenSample);
      const seconds = body.seconds + (endMillis - body.endMillis) / 1000;
      this.store.putEvent(this.meter.name, { ...body, endMillis, seconds, provisional: undefined });
    }
    this.#open.clear();
  }

  get #keyPrefix(): string {
    return `${this.run.id}-`;
  }

  #keyOf(kind: string, startSample: number): string {
    return this.#keyPrefix + keyInRun(kind, startSample);
  }

  #takeEvent(record: EventRecord | OpenEventRecord): void {
    const key = this.#keyOf(record.kind, record.startSample);
    const earlier = this.#open.get(key);
    if (!earlier && record.type === "event") return;
    const { start, ...facts } = voltageEvent(record, this.meter.config, this.meter.voltages);
    const body: EventBody = {
      type: "event",
      startMillis: this.millisOf(record.startSample),
      endMillis: this.millisOf(record.endSample),
      ...facts,
      cause: { direction: UNJUDGED.direction, event: UNJUDGED.cause },
      key,
      provisional: true,
    };
    this.#open.set(key, { body, hasEnded: record.type === "event" });
    if (!earlier) this.store.addEntry(this.meter.name, body);
    else if (earlier.body.carriedOver || earlier.isGivenUp) this.store.putEvent(this.meter.name, body);
    else this.store.updateEvent(this.meter.name, body);
  }

  #followFlags({ sample, flags }: HalfCycleRecord): void {
    const waiting = [...this.#open.values()].filter(({ hasEnded, isGivenUp }) => !hasEnded && !isGivenUp);
    for (const open of waiting) {
      if (!flags.some((flag) => flag === open.body.kind)) open.overSample ??= sample;
      else if (open.overSample === undefined) open.seenSample = sample;
    }
    const overSamples = waiting.flatMap(({ overSample }) => overSample ?? []);
    const firstOver = Math.min(...overSamples);
    if (sample - firstOver < RESEND_SECONDS * this.meter.config.sampleRate) return;
    const lost = waiting.filter(({ overSample }) => overSample !== undefined);
    for (const open of lost) open.isGivenUp = true;
    const unfinished = lost.map(({ body }) => body);
    const [{ endMillis, carriedOver }] = unfinished;
    const silence = { unfinished, startMillis: endMillis, backByMillis: this.millisOf(firstOver), carriedOver };
    this.store.inTurn(() => closeSilence(this.store, this.meter, { ...silence, lostPower: false }));
  }
}
