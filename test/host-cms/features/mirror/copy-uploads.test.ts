import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLUB } from "../../../plugin/import/legacy/sites.js";
import { offprint } from "../../../support/cli.ts";
import { listFiles, put, snapshot, tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";

test("uploads follow an archive folder that was changed while nothing ran", async () => {
  const dir = tempFolder();
  await offprint(dir, ["new", "Page"]);
  put(dir, "archive/files/photos/a.png", "picture");
  put(dir, "archive/files/both.txt", "ours");
  put(dir, "archive/.offprint/imported.jsonl", "{}\n");
  put(dir, "backup/files/both.txt", "theirs");
  put(dir, "offprint.json", '{"archive": "backup"}');
  const files = () => snapshot(join(dir, "backup/files"));
  for (const look of [["status"], ["export", "--dry-run"]]) await offprint(dir, look);
  expect(files()).toEqual({ "both.txt": "theirs" });

  expect((await offprint(dir, ["export"])).stderr).toContain("files/both.txt: not copied");
  expect(files()).toEqual({ "both.txt": "theirs", "photos/a.png": "picture" });
  rmSync(join(dir, "backup/files/photos"), { recursive: true });
  await offprint(dir, ["sync"]);
  expect(files()).toEqual({ "both.txt": "theirs" });

  put(dir, "backup/.offprint/imported.jsonl", "{}\n[]\n");
  await offprint(dir, ["sync"], { env: { OFFPRINT_ARCHIVE: "archive" } });
  expect(readFileSync(join(dir, "archive/.offprint/imported.jsonl"), "utf8")).toBe("{}\n\n[]\n");
});

test("a changed archive folder gets the uploads and their old URLs, and keeps its own", async () => {
  const dir = tempFolder({ "mirror/files/both.txt": "new" });
  await offprint(dir, ["import", tempFolder({ ...CLUB, "both.txt": "old" })]);
  const { get, log } = await startServer(dir);
  put(dir, "offprint.json", '{"archive": "mirror"}');
  await expect.poll(() => listFiles(join(dir, "mirror")), { timeout: 20_000 }).toContain("Figs.htm");
  rmSync(join(dir, "archive"), { recursive: true });
  expect((await get("/img/fig%201.gif", { redirect: "follow" })).text).toBe("GIF89a fig");
  expect((await get("/files/both.txt")).text).toBe("new");
  expect(log()).toContain("files/both.txt: not copied");
});
