// A session's use of its board's journal: which run is followed for a store, and the drain that a change of settings
// must wait for, since a new run empties the journal. Without a journal, records and losses pass straight through.
import type { MeterConfig } from "../core/records.js";
import { type FollowerLink, JournalFollower } from "./journal-follower.js";
import type { JournalCursor, Loss } from "./live-meter.js";
import { type Identity, JournalUse } from "./messages.js";
import type { RecordMessage } from "./record-messages.js";
import { measuresAlike } from "./refusals.js";

export class SessionJournal {
  /** The wanted settings, while they wait for the journal of the earlier ones to be stored. */
  changesAfterDrain?: Partial<MeterConfig>;
  readonly #link: FollowerLink;
  #cursorOf?: (uniqueId: string) => JournalCursor | undefined;
  #follower?: JournalFollower;

  constructor(link: FollowerLink) {
    this.#link = link;
  }

  /** What the host's greeting asks the board to do with its journal. */
  get use(): number {
    return this.#cursorOf ? JournalUse.Store : JournalUse.Leave;
  }

  /** Undefined unless a store follows the present run, and the board's firmware has a journal. */
  get follower(): JournalFollower | undefined {
    return this.#follower;
  }

  follow(cursorOf: (uniqueId: string) => JournalCursor | undefined): void {
    this.#cursorOf = cursorOf;
  }

  canFollow({ standing }: Identity): boolean {
    return Boolean(this.#cursorOf && standing);
  }

  /** Where the store stands in this run, if it knows the run. */
  storedCursor(run: number, { uniqueId, standing }: Identity): JournalCursor | undefined {
    const cursor = standing && this.#cursorOf?.(uniqueId);
    return cursor?.run === run ? cursor : undefined;
  }

  /** Whether the run's journal belongs in the store, although the board does not have the `wanted` settings. */
  isWorthDraining(run: number, identity: Identity, wanted: MeterConfig): boolean {
    const { config, standing } = identity;
    if (!this.#cursorOf || !standing) return false;
    if (this.storedCursor(run, identity)) return true;
    return standing.next > standing.acknowledged && measuresAlike(config, wanted);
  }

  beginRun(run: number, identity: Identity): void {
    const { standing, status } = identity;
    if (!this.#cursorOf || !standing) return;
    this.#follower = new JournalFollower(standing, status.sample, this.storedCursor(run, identity), this.#link);
  }

  /** The board's journal has gone with its run. */
  endRun(): void {
    this.#follower?.end(true);
    this.#follower = undefined;
  }

  /** Takes the cursor that is now durable. Returns the changes that need wait no longer. */
  acknowledge({ next, unstored }: JournalCursor): Partial<MeterConfig> | undefined {
    this.#follower?.acknowledge(unstored.reduce((first, number) => Math.min(first, number), next));
    return this.#follower?.isDrained ? this.changesAfterDrain : undefined;
  }

  takeRecord(message: RecordMessage): void {
    if (this.#follower) this.#follower.take(message);
    else if (message.replayedFrom === undefined) this.#link.onRecord({ ...message, number: undefined });
  }

  takeLoss(loss: Loss): void {
    if (this.#follower) this.#follower.takeLoss(loss);
    else this.#link.onLoss(loss);
  }
}
