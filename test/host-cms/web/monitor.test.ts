import { expect, onTestFinished, test, vi } from "vitest";
import { ServerMonitor } from "../../../host-cms/web/monitor.ts";
import { testSite } from "../../support/site.ts";

const log = { info() {}, error() {} };

test("a stall of the server is no outage of the database", async () => {
  const { site } = await testSite();
  const checking = new Promise((resolve) =>
    // From here, timers run before the database's answer does.
    setImmediate(() => {
      resolve(new ServerMonitor(site, site, log, new AbortController().signal).checkDatabase());
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3100);
    }),
  );
  expect(await checking).toBe(true);
});

test("a database that never answers is an outage", async () => {
  const { site } = await testSite();
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  vi.spyOn(site.db, "ping").mockReturnValue(new Promise(() => {}));
  const checking = new ServerMonitor(site, site, log, new AbortController().signal).checkDatabase();
  await vi.advanceTimersByTimeAsync(3000);
  expect(await checking).toBe(false);
});
