import { existsSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withLockFile } from "../../../../plugin/static-site/build/lock.ts";
import { tempFolder } from "../../../support/folders.ts";

const LONG_AGO = new Date("2001-01-01");

test("a holder that was taken for dead does not remove its successor's lock", async () => {
  const path = join(tempFolder(), "lock");
  let second = null;
  let finish = null;
  await withLockFile(path, async () => {
    utimesSync(path, LONG_AGO, LONG_AGO);
    await new Promise((taken) => {
      second = withLockFile(path, () => {
        taken();
        return new Promise((resolve) => {
          finish = resolve;
        });
      });
    });
  });
  expect(existsSync(path)).toBe(true);
  finish();
  await second;
  expect(existsSync(path)).toBe(false);
});

test("an abandoned lock is removed by one process at a time, also after a crash in that", async () => {
  const path = join(tempFolder(), "lock");
  for (const file of [path, `${path}.removing`]) writeFileSync(file, "1 elsewhere");
  utimesSync(path, LONG_AGO, LONG_AGO);
  const stop = new AbortController();
  const waiting = withLockFile(path, async () => "taken", stop.signal);
  stop.abort();
  await expect(waiting).rejects.toThrow("aborted");
  expect(readFileSync(path, "utf8")).toBe("1 elsewhere");
  utimesSync(`${path}.removing`, LONG_AGO, LONG_AGO);
  expect(await withLockFile(path, async () => "taken")).toBe("taken");
});
