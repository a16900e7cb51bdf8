import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mirrorConformanceChecks } from "./archive.ts";
import { type ConformanceChecks, type HostUnderTest, saveNode } from "./helpers.ts";
import { nodeConformanceChecks } from "./nodes.ts";
import { transactionConformanceChecks } from "./transactions.ts";

export type { HostUnderTest as Subject };

/** `run` rejects, with an assertion error that says what is wrong, unless the host passes. */
export interface Check {
  name: string;
  run(): Promise<void>;
}

async function runOn(open: () => Promise<HostUnderTest>, check: ConformanceChecks[string]): Promise<void> {
  const cleanUps: (() => unknown)[] = [];
  const opened = async (): Promise<HostUnderTest> => {
    const subject = await open();
    cleanUps.unshift(() => subject.close());
    return subject;
  };
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "offprint-conformance-")));
  try {
    const subject = await opened();
    const { host } = subject;
    await check({
      host,
      folder,
      edit: subject.edit?.bind(subject) ?? (({ uuid }, changes) => saveNode(host, { uuid, ...changes })),
      openAnotherHost: async () => (await opened()).host,
      defer: (cleanUp) => cleanUps.unshift(cleanUp),
    });
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The checks that every host must pass, for any test runner. Each call of `open` must give an empty host. */
export function conformance(open: () => Promise<HostUnderTest>): Check[] {
  return Object.entries({
    ...nodeConformanceChecks,
    ...transactionConformanceChecks,
    ...mirrorConformanceChecks,
  }).map(([name, check]) => ({
    name,
    run: () => runOn(open, check),
  }));
}
