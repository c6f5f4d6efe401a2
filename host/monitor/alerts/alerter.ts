// Decides what is worth an alert, and writes it into the store. The webhook takes it from there.
import { reaches, type Severity, severityOf } from "../../incidents/severity.js";
import { entryFigures, entryName } from "../../report/entry-wording.js";
import type { Entry, EntryOf } from "../../store/entries.js";
import { incidentsAround, withEvents } from "../../store/incident-events.js";
import { compactJson, type StoreWriter } from "../../store/store-writer.js";
import { durationText, zonedTimeText } from "../../text/wording.js";
import type { MeterWatch } from "../meter-watch.js";
import type { AlertSettings } from "../settings.js";
import type { Station } from "../station.js";

export const CHECK_MILLIS = 500;
const ENTRIES_AT_ONCE = 200;

interface Alert {
  alert: "incident" | "silent" | "returned";
  /** Null for a board that has not answered since the monitor started. */
  meter: string | null;
  name?: string;
  atMillis: number;
  text: string;
  [detail: string]: unknown;
}

const subjectOf = ({ meter, key }: EntryOf<"incident">): string => `incident ${meter} ${key}`;

export class Alerter {
  readonly #store: StoreWriter;
  #judgedId: number;
  /** The ids of events that go on. They grow longer and deeper without a new entry. */
  readonly #underWay = new Set<number>();
  /** Checks are counted, not time, so that neither a stalled host nor a step of its clock makes a meter silent. */
  readonly #silentChecks = new Map<MeterWatch, number>();

  /** What was stored while alerts were off raises none. */
  constructor(
    private readonly station: Station,
    private readonly settings: AlertSettings,
  ) {
    const store = station.store;
    this.#store = store;
    this.#judgedId = store.alerts.judgedEntryId ?? store.lastEntryId;
    const startId = this.#judgedId;
    store.inTurn(() => store.alerts.markJudged(startId));
  }

  /** Call it every `CHECK_MILLIS`. Like every alert, these are durable with the store's next commit. */
  checkMeters(): void {
    for (const watch of this.station.watches) this.#checkSilence(watch);
  }

  /** Returns whether there were any new ones to look at. */
  checkEntries(): boolean {
    const store = this.#store;
    const news = store.entriesAfter(this.#judgedId, ENTRIES_AT_ONCE);
    const entries = [...[...this.#underWay].flatMap((id) => store.entry(id) ?? []), ...news];
    this.#underWay.clear();
    const incidents = new Map(entries.flatMap((entry) => this.#concerned(entry)).map((each) => [each.id, each]));
    for (const incident of incidents.values()) this.#judge(incident);
    if (news.length === 0) return false;
    const lastId = news[news.length - 1].id;
    this.#judgedId = lastId;
    store.inTurn(() => store.alerts.markJudged(lastId));
    return true;
  }

  /** The incidents whose severity this entry may have raised. */
  #concerned(entry: Entry): EntryOf<"incident">[] {
    if (entry.type === "incident") return [entry];
    if (entry.type !== "event") return [];
    if (entry.provisional) this.#underWay.add(entry.id);
    return incidentsAround(this.#store, entry);
  }

  /** Alerts once for each severity that the incident rises to. */
  #judge(incident: EntryOf<"incident">): void {
    const [{ events }] = withEvents(this.#store, [incident]);
    const severity = severityOf(incident, events);
    if (!reaches(severity, this.settings.severity)) return;
    const { meter, startMillis: atMillis, summary } = incident;
    const { name } = this.station.placeOf(meter);
    // The summary has no figures of an event until it ends, and so would not say what has got worse.
    const underWay = events.flatMap((each) =>
      each.provisional ? `${entryName(each).toLowerCase()} ${entryFigures(each)}` : [],
    );
    const soFar = underWay.length > 0 ? ` So far: ${underWay.join("; ")}.` : "";
    const text = `${this.#where(name ?? meter)}: ${severity}, at ${zonedTimeText(atMillis)}. ${summary}${soFar}`;
    const body = this.#bodyOf({ alert: "incident", meter, name, atMillis, text, severity, incident });
    const [{ alerts }, subject] = [this.#store, subjectOf(incident)];
    this.#store.inTurn(() => {
      const told = alerts.lastKind(subject) as Severity | undefined;
      if (told === severity) alerts.revise(subject, body);
      else if (told === undefined || reaches(severity, told)) alerts.supersede(subject, severity, body);
    });
  }

  #checkSilence(watch: MeterWatch): void {
    const { live, givenName: name, description, isMeasuring } = watch;
    const checks = isMeasuring ? 0 : (this.#silentChecks.get(watch) ?? 0) + 1;
    this.#silentChecks.set(watch, checks);
    const subject = `meter ${name ?? live.name}`;
    const wasSilent = this.#store.alerts.lastKind(subject) === "silent";
    const about = { meter: description?.name ?? null, name, port: live.name, atMillis: Date.now() };
    const where = this.#where(name ?? live.name);
    const { silentSeconds } = this.settings;
    if (wasSilent && isMeasuring) {
      this.#raise(subject, { alert: "returned", ...about, text: `${where}: the meter is measuring again.` });
    } else if (!wasSilent && silentSeconds > 0 && checks * CHECK_MILLIS >= 1000 * silentSeconds) {
      const why = live.health.connected ? "It is connected, but sends no readings." : "It is not connected.";
      const text = `${where}: the meter has been silent for ${durationText(silentSeconds)}. ${why}`;
      this.#raise(subject, { alert: "silent", ...about, text });
    }
  }

  #where(meter: string): string {
    const { site } = this.station;
    return site === undefined ? meter : `${site}, ${meter}`;
  }

  #bodyOf(alert: Alert): string {
    return compactJson({ site: this.station.site, ...alert });
  }

  /** Two checks can come before one commit, so the commit looks again whether this has been told. */
  #raise(subject: string, alert: Alert): void {
    const { alerts } = this.#store;
    const body = this.#bodyOf(alert);
    this.#store.inTurn(() => {
      if (alerts.lastKind(subject) !== alert.alert) alerts.add(subject, alert.alert, body);
    });
  }
}
