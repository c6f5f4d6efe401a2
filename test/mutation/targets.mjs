// For `npm run mutate -- NAME`: each source file, and the quick tests that cover it, the likeliest to fail first.
// One file: npm run mutate -- assembly/events/verdicts.ts --tests test/core/event-tables.spec.ts --sample 5
//
// The samples behind the shares in CONTRIBUTING.md. They leave out the store's SQL, the report's page, the
// conformance points, the two-hour test and tests of the built command line.
//
//   Target                                 Sample               Killed  Given a test  Still survive
//   report                                 260 of 865, seed 2   250     7             3, which change no result
//   store                                  120 of 454, seed 1   104     11            5, such as 3,001 ms for 3,000
//   core                                   36 of 1,298, seed 2  23      4             9
//   core: Urms(1/2), phase jump, 10 s Hz   40 of 339, seed 3    24      5             at most 11

const filesIn =
  (folder, testFolder) =>
  (tests, ...files) =>
    files.map((file) => [
      `${folder}/${file}.ts`,
      tests.map((test) => (test.endsWith(".spec") ? `test/core/${test}.ts` : `${testFolder}/${test}.test.ts`)),
    ]);
const report = filesIn("host/report", "test/report");
const store = filesIn("host/store", "test/store");
const core = filesIn("assembly", "test/meter");

export const TARGETS = {
  report: [
    ...report(["en50160", "verdicts", "contract"], "en50160"),
    ...report(["ieee519"], "ieee519"),
    ...report(["en50160", "contract", "verdicts"], "limits", "terms", "clauses"),
    ...report(["contract"], "contract", "contract-clauses", "event-limits"),
    ...report(["assessment"], "assessment", "periods"),
    ...report(["verdicts"], "flagging", "rotation", "clause-values", "signalling", "caveats"),
    ...report(["verdicts", "contract"], "compliance"),
    ...report(["event-summary"], "event-summary"),
  ],
  store: [
    ...store(["recorder", "columns"], "trends", "packed-levels"),
    ...store(["recorder", "columns"], "recorder", "channel-names"),
    ...store(["recorder"], "incident-recorder"),
    ...store(["recorder", "store"], "rms-traces"),
    ...store(["queries", "store"], "store", "store-writer", "retention", "database", "schema"),
  ],
  core: [
    ...core(["event-tables.spec", "ride-through"], "events/verdicts"),
    ...core(["ride-through", "clause-edges"], "events/level-timer"),
    ...core(["clause-edges", "events", "ride-through"], "events/threshold-event", "events/voltage-events"),
    ...core(["half-cycle-rms", "clause-edges", "events"], "events/half-cycle-rms", "events/crossing-cycle"),
    ...core(["clause-edges", "events"], "events/phase-jump"),
    ...core(["clause-edges", "events"], "events/rapid-change", "events/sliding-reference"),
    ...core(
      ["clause-edges", "aggregated-quantities", "quantities", "ieee1459", "energy-demand"],
      "aggregation/rules",
      "aggregation/aggregate",
      "windows/sequences",
      "windows/ratios",
    ),
    ...core(["clause-edges", "lost-synchronisation", "aggregation"], "aggregation/aggregator"),
    ...core(["clause-edges", "aggregation"], "aggregation/sliding-aggregate"),
    ...core(["clause-edges"], "clock/ten-second-frequency"),
    ...core(["clock.spec"], "clock/clock"),
    ...core(["flicker-classifier.spec"], "flicker/classifier"),
  ],
};
