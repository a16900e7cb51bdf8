import { defineConfig } from "vitest/config";

// Tests reach only loopback, and Node would read these certificates again in each of a thousand processes.
delete process.env.NODE_EXTRA_CA_CERTS;

/** These replace a module with `vi.mock`, and so each needs a process of its own. */
const MOCKING = ["test/**/{lazy-loading,parse-once,watch-limit}.test.ts"];

export default defineConfig({
  test: {
    // Generous, because many tests start real processes. No test asserts on time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // One more than a small machine has cores, since many tests wait for a server or a watcher.
    maxWorkers: 3,
    projects: [
      // The other files share their processes, since loading the product again for each takes minutes in all.
      {
        extends: true,
        test: { name: "shared", include: ["test/**/*.test.ts"], exclude: MOCKING, isolate: false },
      },
      { extends: true, test: { name: "isolated", include: MOCKING } },
    ],
  },
});
