// Keeps a store's place in a board's journal, in the same transaction as the rows that it stands for.
import type { MeterRecord } from "../core/records.js";
import type { IncidentUpdate } from "../incidents/incident-book.js";
import type { TrackerListener } from "../incidents/incident-tracker.js";
import type { Journal, JournalCursor } from "../link/live-meter.js";
import { keyInRun } from "../store/open-events.js";
import type { StoreWriter } from "../store/store-writer.js";

/** The time that a monitor gave to a sample. */
export interface Anchor {
  sample: number;
  millis: number;
}

type StoredPlace = JournalCursor & { anchor: Anchor; hostBootMillis?: number };

/** Two monitors' times for a sample may differ by this much, and by the drift of an RC oscillator since. */
const CREDIBLE = { millis: 500, share: 0.015 };

/** A busy host can be late by more than that with its first message. Beyond this, its clock was set or the board stood still. */
const LEAST_STEP_MILLIS = 2000;

/** How the times of a run that was taken up compare with those that the earlier monitor gave it. */
export interface Handover {
  /** How far the host's clock was set between the two; 0 if it was not. */
  stepMillis: number;
  /** What to add to the time of a sample. */
  correctionMillis(sample: number): number;
}

const SEAMLESS: Handover = { stepMillis: 0, correctionMillis: () => 0 };

export class JournalPlace implements TrackerListener {
  /** The numbers of the events that wait in the incident tracker, by their keys. */
  readonly #waiting = new Map<string, number>();
  #sampleRate = 1;
  #saved?: { cursor: JournalCursor; text: string };
  #earlier?: StoredPlace;

  constructor(
    private readonly journal: Journal,
    private readonly store: StoreWriter,
    private readonly hostBootMillis: () => number | undefined,
  ) {
    journal.follow((meter) => {
      this.#earlier = JSON.parse(store.journalPlace(meter) ?? "null") ?? undefined;
      return this.#earlier;
    });
  }

  beginRun(sampleRate: number): void {
    this.#sampleRate = sampleRate;
    this.#waiting.clear();
  }

  /**
   * Of a run that was taken up at `sample`. A new monitor does not yet know the board's drift, so the times before then
   * are drawn towards the last that the earlier monitor gave, unless the clock was set since. `millisOf` must
   * not follow later steps of the clock.
   */
  handover(run: number, sample: number, millisOf: (sample: number) => number): Handover {
    const anchor = this.#earlier?.run === run ? this.#earlier.anchor : undefined;
    if (!anchor || anchor.sample >= sample) return SEAMLESS;
    // It shrinks as prompter messages come, so it is worked out at each use.
    const offsetMillis = (): number => anchor.millis - millisOf(anchor.sample);
    const beyondDriftMillis = Math.abs(offsetMillis()) - CREDIBLE.share * (millisOf(sample) - millisOf(anchor.sample));
    if (beyondDriftMillis > LEAST_STEP_MILLIS && !this.#hasHostKeptTime())
      return { ...SEAMLESS, stepMillis: -offsetMillis() };
    if (beyondDriftMillis > CREDIBLE.millis) return SEAMLESS;
    const shareOf = (each: number): number => Math.min((sample - each) / (sample - anchor.sample), 1);
    return { stepMillis: 0, correctionMillis: (each) => (each < sample ? offsetMillis() * shareOf(each) : 0) };
  }

  /** Whether the host's clock has kept pace with its uptime since the earlier monitor. */
  #hasHostKeptTime(): boolean {
    const [then, now] = [this.#earlier?.hostBootMillis, this.hostBootMillis()];
    return then !== undefined && now !== undefined && Math.abs(now - then) <= LEAST_STEP_MILLIS / 2;
  }

  /** The stored anchor is on the clock's old setting, so the next commit must replace it. */
  noteStep(): void {
    if (this.#saved) this.#saved.text = "";
  }

  /** Call it before the recorder gets the record. All but events become rows at once. */
  take(record: MeterRecord, number: number): void {
    if (record.type === "event") this.#waiting.set(keyInRun(record.kind, record.startSample), number);
  }

  onIncident({ news }: IncidentUpdate): void {
    for (const { kind, start } of news?.events ?? []) {
      this.#waiting.delete(keyInRun(kind, Math.round(start * this.#sampleRate)));
    }
  }

  /** Call it just before a commit. */
  save(meter: string, anchor: Anchor): void {
    const cursor = this.journal.cursor([...this.#waiting.values()]);
    const text = JSON.stringify(cursor);
    if (!cursor || text === this.#saved?.text) return;
    this.#saved = { cursor, text };
    const place: StoredPlace = { ...cursor, anchor, hostBootMillis: this.hostBootMillis() };
    this.store.putJournalPlace(meter, JSON.stringify(place));
  }

  /** Call it once the commit has succeeded. */
  acknowledge(): void {
    if (this.#saved) this.journal.acknowledge(this.#saved.cursor);
  }
}
