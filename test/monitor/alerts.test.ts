import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { Meter } from "../../host/core/meter.js";
import { severityOf } from "../../host/incidents/severity.js";
import { Alerter } from "../../host/monitor/alerts/alerter.js";
import { startAlerts } from "../../host/monitor/alerts/alerts.js";
import { Webhook } from "../../host/monitor/alerts/webhook.js";
import { monitorSettings } from "../../host/monitor/settings.js";
import { Station } from "../../host/monitor/station.js";
import { StoreWriter } from "../../host/store/store-writer.js";
import type { Scenario } from "../../sim/generator/scenario.js";
import { scenarioFrames, scenarioSettings } from "../../sim/generator/scenario-signal.js";
import { eventRecord } from "../store/synthetic.js";
import { scratchFolder } from "../support/cli.js";
import { background } from "./background.js";
import { jsonFile, RESTLESS_GRID, until } from "./running.js";
import { ScriptedMeter } from "./scripted-meter.js";

/** A receiver on loopback. `answer` gives the status of each call, or nothing to leave it hanging. */
async function receiver(answer: (count: number) => number | undefined = () => 204) {
  const calls = [];
  const server = createServer(async (request, response) => {
    const body = JSON.parse(`${Buffer.concat(await request.toArray())}`);
    const status = answer(calls.length);
    calls.push({ ...body, status, path: request.url, authorization: request.headers.authorization });
    if (status) response.writeHead(status, { Location: "/elsewhere" }).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { calls, url: `http://me:secret-1@127.0.0.1:${(server.address() as AddressInfo).port}/secret-2?key=secret-3` };
}

test("an incident alerts once although it grows, and the alert outlasts a kill", async () => {
  let isUp = false;
  const { calls, url } = await receiver(() => (isUp ? 200 : 503));
  const folder = scratchFolder();
  const config = jsonFile(folder, "site.json", {
    monitor: { site: "Mill", meters: [{ name: "press", port: "unused" }], alerts: { severity: "serious" } },
  });
  const run = (grid: object, speed: string) =>
    background(
      [
        ...["monitor", "--config", config, "--store", join(folder, "site.sqlite"), "--no-panel", "--json"],
        ...["--simulate", jsonFile(folder, "grid.json", { ...RESTLESS_GRID, ...grid }), "--speed", speed],
      ],
      { PQMETER_WEBHOOK: url },
    );
  const first = run({}, "40");
  await until(() => calls.length >= 2 && first.items().filter(({ type }) => type === "incident").length >= 2);
  await first.stop("SIGKILL");
  expect(first.stderr.match(/webhook: it answered with status 503/g)).toHaveLength(1);
  isUp = true;
  // A dip within the ITIC curve is only a warning.
  const second = run({ seconds: 1, disturbances: [{ kind: "dip", start: 0.3, seconds: 0.06, percent: 85 }] }, "max");
  expect(await second.exited).toBe(0);
  expect(second.items().map(({ kind }) => kind)).toContain("dip");
  const incidents = first.items().filter(({ type }) => type === "incident");
  const delivered = calls.filter(({ status }) => status === 200);
  expect(delivered.map(({ incident }) => incident.key)).toEqual([...new Set(incidents.map(({ key }) => key))]);
  expect(delivered[0]).toMatchObject({
    ...{ uid: calls[0].uid, alert: "incident", severity: "serious", site: "Mill", name: "press" },
    text: expect.stringMatching(/^Mill, press: serious, at 20/),
    path: "/secret-2?key=secret-3",
    authorization: `Basic ${btoa("me:secret-1")}`,
  });
  expect([first, second].map(({ stdout, stderr }) => stdout + stderr).join()).not.toContain("secret");
});

test("an interruption is told while it still lasts", async () => {
  const { calls, url } = await receiver();
  const folder = scratchFolder();
  const config = jsonFile(folder, "site.json", { monitor: { alerts: { webhook: url, severity: "critical" } } });
  const outage = {
    ...RESTLESS_GRID,
    repeatSeconds: undefined,
    disturbances: [{ kind: "level", start: 1, percent: 0 }],
  };
  const grid = jsonFile(folder, "grid.json", outage);
  const monitor = background(["monitor", "--config", config, "--simulate", grid, "--speed", "5", "--no-panel"]);
  await until(() => calls.length > 0);
  expect(await monitor.stop()).toBe(0);
  expect(calls).toMatchObject([{ severity: "critical", meter: "simulated", incident: { openEnd: true } }]);
});

/** One life of a monitor, in which the test says when time passes. */
function monitorOn(store: StoreWriter, alerts = {}) {
  const live = new ScriptedMeter("/dev/a", () => {});
  const station = new Station([live], store, monitorSettings(undefined, {}), 0);
  const alerter = new Alerter(station, { severity: "warning", silentSeconds: 60, ...alerts });
  const pass = (seconds: number) => {
    for (let checks = 0; checks < 2 * seconds; checks++) {
      for (let ticks = 0; ticks < 2; ticks++) station.watches[0].tick();
      alerter.checkMeters();
      alerter.checkEntries();
      if (checks % 2 === 1) store.commit();
    }
  };
  return { live, station, pass };
}

/** Plays a grid through the real core into a monitor, and calls `each` after every second. */
function play({ live, pass }: ReturnType<typeof monitorOn>, scenario: Scenario, each = () => {}) {
  const settings = { ...scenarioSettings(scenario), windows: false, flicker: false };
  const meter = new Meter(settings, { onRecord: (record) => live.emit("record", record, new Uint8Array()) });
  const frames = scenarioFrames(scenario);
  const perSecond = frames.length / scenario.seconds;
  live.run("m", settings);
  for (let at = 0; at < frames.length; at += perSecond) {
    meter.push(frames.subarray(at, at + perSecond));
    pass(1);
    each();
  }
}

function waitingIn({ alerts }: StoreWriter) {
  const bodies = [];
  for (let next = alerts.firstWaitingAfter(0); next; next = alerts.firstWaitingAfter(next.id)) {
    bodies.push(JSON.parse(next.body));
  }
  return bodies;
}

/** Within the ITIC curve for 10 s, then outside it, and at last an interruption. */
const WORSENING: Scenario = {
  seconds: 24,
  wiring: "single-phase",
  disturbances: [
    { kind: "dip", start: 1, seconds: 17, percent: 85 },
    { kind: "level", start: 15, seconds: 3, percent: 0 },
  ],
};

test.for([
  ["warning", ["warning", "serious", "critical"]],
  ["critical", ["critical"]],
] as const)("from %s, a dip alerts once for each severity that it rises to, and says why", ([severity, expected]) => {
  const store = StoreWriter.inMemory();
  const sent = [];
  play(monitorOn(store, { severity }), WORSENING, () => {
    for (let next = store.alerts.firstWaitingAfter(0); next; next = store.alerts.firstWaitingAfter(0)) {
      sent.push(JSON.parse(next.body));
      store.alerts.markDone(next.id);
    }
  });
  const ofDip = sent.filter(({ incident }) => incident.key === sent[0].incident.key);
  expect(ofDip.map((alert) => alert.severity)).toEqual(expected);
  expect(ofDip.at(-1).text).toMatch(/So far: dip into interruption on va: /);
});

test("a worsening replaces the alert that waits, under a new id, as that one may be on its way", () => {
  const store = StoreWriter.inMemory();
  const firstIds = new Set();
  play(monitorOn(store), { ...WORSENING, seconds: 14 }, () => firstIds.add(store.alerts.firstWaitingAfter(0)?.id));
  expect([...firstIds].filter(Boolean)).toEqual([1, 2]);
  expect(waitingIn(store)).toMatchObject([{ severity: "serious" }]);
});

test("a silent meter is told once, also across a restart, and so is its return with the outage presumed", () => {
  const store = StoreWriter.inMemory();
  const first = monitorOn(store, { severity: "critical" });
  first.live.run("m", {}, { boot: { cause: "power", millis: first.live.zeroMillis } });
  first.live.dip(1);
  first.pass(55);
  expect(waitingIn(store)).toEqual([]);
  first.pass(100);
  const second = monitorOn(store, { severity: "critical" });
  second.pass(100);
  expect(waitingIn(store)).toMatchObject([{ alert: "silent", meter: "m", port: "/dev/a" }]);
  second.live.zeroMillis += 300_000;
  second.live.run("m", {}, { id: 2, boot: { cause: "power", millis: second.live.zeroMillis } });
  second.live.dip(1);
  second.pass(3);
  expect(waitingIn(store)).toMatchObject([
    { alert: "silent" },
    { alert: "returned" },
    { alert: "incident", severity: "critical", incident: { presumed: { reason: "power-loss" } } },
  ]);
});

test("what a killed monitor had stored is judged by the next, but not what was stored while alerts were off", () => {
  const store = StoreWriter.inMemory();
  const storeDip = ({ live, station }: ReturnType<typeof monitorOn>, seconds: number) => {
    live.zeroMillis += 1000 * seconds;
    live.run("m");
    live.dip(1);
    station.watches[0].endRun();
    store.commit();
  };
  storeDip(monitorOn(store), 0);
  const second = monitorOn(store);
  second.pass(2);
  expect(waitingIn(store)).toMatchObject([{ alert: "incident", severity: "warning" }]);
  startAlerts(second.station, monitorSettings(undefined, {}));
  storeDip(second, 100);
  monitorOn(store).pass(2);
  expect(waitingIn(store)).toHaveLength(1);
});

test("a collapse whose alert a blackout held up is told once, as the interruption that it was", async () => {
  const { calls, url } = await receiver();
  const store = StoreWriter.inMemory();
  const first = monitorOn(store);
  first.live.run("m");
  first.live.emit("record", eventRecord(1, 0.1, 20, { phaseMask: 7, openEnd: true }), new Uint8Array());
  first.station.watches[0].endRun();
  first.pass(2);
  expect(waitingIn(store)).toMatchObject([{ severity: "warning" }]);

  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  const { live, station } = monitorOn(store);
  const settings = monitorSettings(
    jsonFile(scratchFolder(), "site.json", { monitor: { alerts: { webhook: url } } }),
    {},
  );
  const stop = startAlerts(station, settings);
  const pass = (seconds: number) => {
    for (let checks = 0; checks < 2 * seconds; checks++) {
      vi.advanceTimersByTime(500);
      store.commit();
    }
  };
  pass(5);
  live.zeroMillis += 3_600_000;
  live.run("m", {}, { id: 2 });
  live.emit("record", { type: "frequency", startSample: 0, endSample: 1, flags: [], hertz: 50 }, new Uint8Array());
  pass(2);
  await stop();
  expect(calls).toMatchObject([{ severity: "critical", incident: { presumed: { reason: "collapse" } } }]);
});

test("a call that hangs, fails or is redirected is made again in order; one that is refused for good is dropped", async () => {
  const statuses = [undefined, 500, 302, 200, 400, 200];
  const { calls, url } = await receiver((count) => statuses[count]);
  const store = StoreWriter.inMemory();
  for (const text of ["a", "b", "c"]) store.alerts.add(text, "silent", JSON.stringify({ text }));
  const warnings: string[] = [];
  const patience = { answerMillis: 1500, firstRetryMillis: 1, longestRetryMillis: 2, farewellMillis: 60_000 };
  await new Webhook(store, url, (message) => warnings.push(message), patience).close();
  store.commit();
  expect(calls.map(({ text }) => text).join("")).toBe("aaaabc");
  expect(warnings.join("\n")).toMatch(/did not answer in time.*status 500.*status 302.*refused with 400/s);
  expect(waitingIn(store)).toEqual([]);
});

test.for([
  ["critical", { presumed: {} }, []],
  ["critical", {}, [{ kind: "interruption" }]],
  ["critical", { cause: "fault", direction: "downstream", fault: { course: "cleared" } }, []],
  ["serious", { cause: "fault", direction: "downstream", fault: { course: "self-clearing" } }, []],
  ["serious", { cause: "motor-start" }, [{ kind: "dip", itic: "below" }]],
  ["serious", {}, [{ kind: "swell", itic: "above" }]],
  ["warning", { cause: "fault", direction: "upstream", fault: { course: "cleared" } }, []],
  ["warning", {}, [{ kind: "dip", itic: "within" }]],
  ["info", { cause: "capacitor-switching" }, [{ kind: "rapid-change" }]],
  ["minor", { minor: true }, []],
])("%s is the severity of %j with %j", ([severity, incident, events]) => {
  expect(severityOf({ cause: "unknown", direction: "unknown", fault: null, ...incident }, events)).toBe(severity);
});

test("a webhook that is no URL is refused without being printed", () => {
  const path = jsonFile(scratchFolder(), "site.json", { monitor: { alerts: { webhook: "hooks.example/secret" } } });
  expect(() => monitorSettings(path, {})).toThrow(/monitor.alerts.webhook: give a URL that starts with \S+ or \S+$/);
});
