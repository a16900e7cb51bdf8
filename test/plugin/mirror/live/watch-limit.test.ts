import { expect, test, vi } from "vitest";
import { testSite } from "../../../support/site.ts";

// The real limit is a setting of the kernel, which a test should not touch.
vi.mock("chokidar", async (original) => {
  const { watch } = await original();
  return {
    watch(path, options) {
      if (options.backend === "polling") return watch(path, options);
      const watcher = watch([], options);
      setImmediate(() => watcher.emit("error", Object.assign(new Error("limit"), { code: "ENOSPC" })));
      return watcher;
    },
  };
});

test("when watches run out, it says so and polls", async () => {
  const site = await testSite({ mode: "newer", rescanSeconds: 3600 });
  const node = await site.create("a");
  await site.offprint.watch();
  await vi.waitFor(() => expect(site.events.at(-1).message).toContain("found by polling"), 30_000);
  site.edit("a.htm", "two", "polled");
  await vi.waitFor(async () => expect((await site.fresh(node)).html).toContain("polled"), 30_000);
});
