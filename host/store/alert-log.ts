// The alerts that a monitor has raised, and which of them are still to be delivered.
import type { Database } from "./database.js";

/** Bounds the table, and with it the backlog of a receiver that stays away. */
const MOST_ALERTS = 10_000;

export interface WaitingAlert {
  id: number;
  /** JSON. */
  body: string;
}

/** Its changes are written at once, so make them through `StoreWriter.inTurn`. */
export class AlertLog {
  constructor(private readonly database: Database) {}

  /** The last entry that was looked at for alerts. Undefined while alerts are off. */
  get judgedEntryId(): number | undefined {
    return this.database.all<{ entry: number }>("SELECT entry FROM alerts_judged")[0]?.entry;
  }

  get hasAny(): boolean {
    return this.database.all("SELECT 1 FROM alerts LIMIT 1").length > 0;
  }

  markJudged(entryId: number | undefined): void {
    this.database.run("DELETE FROM alerts_judged");
    if (entryId !== undefined) this.database.run("INSERT INTO alerts_judged VALUES (?)", entryId);
  }

  /** Of the latest alert about this subject: an incident's severity, or whether a meter is silent or has returned. */
  lastKind(subject: string): string | undefined {
    const latest = "SELECT kind FROM alerts WHERE subject = ? ORDER BY id DESC LIMIT 1";
    return this.database.all<{ kind: string }>(latest, subject)[0]?.kind;
  }

  add(subject: string, kind: string, body: string): void {
    const { lastInsertRowid } = this.database.run("INSERT INTO alerts VALUES (NULL, ?, ?, ?)", subject, kind, body);
    this.database.run("DELETE FROM alerts WHERE id <= ?", Number(lastInsertRowid) - MOST_ALERTS);
  }

  /** Adds an alert in place of any that still wait. It has a new id, as a receiver may have had the earlier one. */
  supersede(subject: string, kind: string, body: string): void {
    this.database.run("UPDATE alerts SET body = NULL WHERE subject = ?", subject);
    this.add(subject, kind, body);
  }

  /** Brings an alert up to date, unless it has gone out. */
  revise(subject: string, body: string): void {
    this.database.run("UPDATE alerts SET body = ?2 WHERE subject = ?1 AND body <> ?2", subject, body);
  }

  firstWaitingAfter(id: number): WaitingAlert | undefined {
    const first = "SELECT id, body FROM alerts WHERE id > ? AND body IS NOT NULL ORDER BY id LIMIT 1";
    return this.database.all<WaitingAlert>(first, id)[0];
  }

  /** The row stays, so that its subject is not told of again. */
  markDone(id: number): void {
    this.database.run("UPDATE alerts SET body = NULL WHERE id = ?", id);
  }
}
