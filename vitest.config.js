import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Generous, because many tests start real processes. No test asserts on time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // One more than a small machine has cores, since many tests wait for a server or a watcher.
    maxWorkers: 3,
  },
});
