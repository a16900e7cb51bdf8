import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { SaxesParser } from "saxes";
import { expect, test, vi } from "vitest";
import { listContent, snapshot, tempFolder } from "../support/folders.ts";
import { startServer } from "../support/server.ts";
import { TestSite } from "../support/site.ts";

const KILLS = Number(process.env.OFFPRINT_KILLS ?? 4);
const WRITERS = [1, 2, 3];
const PADDING = "<p>Enough text that a write takes more than one block.</p>".repeat(200);

const pagesOf = (archive) => listContent(archive);

/** Saves one node over and over, renaming it now and then, until the server is gone. */
async function keepSaving({ api }, id, tally, answered) {
  for (;;) {
    const number = ++tally.sent;
    const changes = {
      title: `save${number}x`,
      ...(number % 3 === 0 && { alias: `d${number % 4}/n${id}-${number % 5}` }),
    };
    const answer = await api("PATCH", `/nodes/${id}`, changes).catch(() => undefined);
    if (!answer) return;
    expect(answer.status).toBe(200);
    answered.set(id, number);
    tally.owed.push(changes.title);
  }
}

/** Adds paragraphs to a file that the CMS is not saving, so that its last edit holds all the others. */
async function keepEditing(dir, tally, signal) {
  const file = join(dir, "archive/edited.htm");
  for (; !signal.aborted; await sleep(30)) {
    writeFileSync(
      join(dir, "buffer"),
      readFileSync(file, "utf8").replace("</div>", `<p>edit${++tally.edits}x</p></div>`),
    );
    renameSync(join(dir, "buffer"), file);
  }
}

test("kill -9 under load tears no file and loses no answered save", { timeout: 0 }, async () => {
  const dir = tempFolder();
  const site = await TestSite.open(dir, { mode: "newer" });
  for (const id of WRITERS)
    await site.create(`n${id}`, { body: `<p><a href="/n${(id % 3) + 1}">next</a></p>${PADDING}` });
  const edited = await site.create("edited");
  await site.close();
  const tally = { sent: 0, edits: 0, owed: [] };

  for (const delay of fc.sample(fc.noBias(fc.nat(400)), { seed: 1, numRuns: KILLS })) {
    const [server, answered, stop] = [await startServer(dir), new Map(), new AbortController()];
    const load = [
      ...WRITERS.map((id) => keepSaving(server, id, tally, answered)),
      keepEditing(dir, tally, stop.signal),
    ];
    const allAnswered = vi.waitUntil(() => answered.size === WRITERS.length, {
      interval: 5,
      timeout: 60_000,
    });
    await Promise.race([allAnswered, ...load]);
    // Not a wait for anything: the seeded delay chooses the moment of the kill.
    await sleep(delay);
    await server.stop("SIGKILL");
    stop.abort();
    await Promise.all(load);

    const texts = pagesOf(site.archive).map((file) => site.read(file));
    expect(texts).toHaveLength(4);
    for (const text of texts) new SaxesParser().write(text).close();
    for (const [id, number] of answered) {
      const text = texts.find((each) => each.includes(`"offprint.id" content="${id}"`));
      expect(Number(/<h1>save(\d+)/.exec(text)[1]), "the save on disk").toBeGreaterThanOrEqual(number);
    }
  }

  await site.start();
  await site.sync();
  const rows = await site.db.query(
    "SELECT title AS text FROM nodes UNION ALL SELECT snapshot FROM revisions",
  );
  const found = new Set(rows.flatMap(({ text }) => text?.match(/save\d+x/) ?? []));
  expect(tally.owed.filter((title) => !found.has(title))).toEqual([]);
  expect((await site.fresh(edited)).html.match(/edit\d+x/g)).toHaveLength(tally.edits);
  expect([await site.sync(), site.outcome.reports, await site.offprint.conflicts()]).toEqual([[], [], []]);
  for (const { file, title } of await site.dump())
    expect(snapshot(site.archive)[file]).toContain(`<h1>${title}</h1>`);
  await site.close();
  console.log(`${KILLS} kills: ${tally.owed.length} answered saves and ${tally.edits} file edits, none lost`);
});
