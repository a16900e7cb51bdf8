import assert from "node:assert/strict";
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Offprint, type SyncMode } from "../../mirror/index.ts";
import {
  allHeads,
  type ConformanceChecks,
  type ConformanceContext,
  fullSampleNode,
  loadNode,
  saveNode,
} from "./helpers.ts";

const BODY = "<p>One</p>\n<p>Two</p>\n<p>Three</p>";

/** Attaches the mirror to the host, with a page at team.htm and another that links to it. */
async function attachMirror({ host, folder, defer }: ConformanceContext, mode: SyncMode) {
  const offprint = await Offprint.attach(host, { folder, mode });
  defer(() => offprint.close());
  const node = await saveNode(host, { title: "Team", alias: "team", body: BODY });
  await saveNode(host, { title: "Home", alias: "home", body: '<p><a href="/team">Us</a></p>' });
  const path = (file = "team.htm"): string => join(folder, file);
  const read = (file?: string): string => readFileSync(path(file), "utf8");
  const write = (text: string, file?: string): void => writeFileSync(path(file), text);
  /** Syncs, and checks that this left nothing for a second run. */
  const sync = async (): Promise<void> => {
    assert.deepEqual((await offprint.sync()).reports, []);
    assert.deepEqual((await offprint.sync()).steps, []);
  };
  return { offprint, node, path, read, write, sync };
}

export const mirrorConformanceChecks: ConformanceChecks = {
  async "a save is written to its file"(context) {
    const { node, read, sync } = await attachMirror(context, "passive");
    await context.edit(node, { title: "Crew", body: "<p>New</p><script>go()</script>" });
    assert.match(read(), /<h1>Crew<\/h1>\s*<div id="content">\s*<p>New<\/p>\s*<\/div>/);
    await sync();
  },

  async "an edit to a file is read"(context) {
    const { node, read, write, sync } = await attachMirror(context, "aggressive");
    const text = read().replace("<h1>Team", "<h1>Crew").replace("Two", "2");
    write(text);
    await sync();
    const { title, html, revision } = await loadNode(context.host, node);
    assert.deepEqual([title, html, revision], ["Crew", BODY.replace("Two", "2"), 2]);
    assert.equal(read(), text);
  },

  async "edits on both sides are merged"(context) {
    const { offprint, node, read, write, sync } = await attachMirror(context, "newer");
    const opened = read();
    await context.edit(node, { body: BODY.replace("One", "1") });
    write(opened.replace("Three", "3"));
    await sync();
    assert.match((await loadNode(context.host, node)).html, /<p>1<\/p>\s*<p>Two<\/p>\s*<p>3<\/p>/);
    assert.match(read(), /<p>1<\/p>\s*<p>Two<\/p>\s*<p>3<\/p>/);
    assert.deepEqual(await offprint.conflicts(), []);
  },

  async "the losing side of a conflict can be brought back"(context) {
    const { offprint, node, read, write, sync } = await attachMirror(context, "aggressive");
    const opened = read();
    await context.edit(node, { body: BODY.replace("Two", "From the CMS") });
    write(opened.replace("Two", "From the file"));
    await sync();
    assert.match((await loadNode(context.host, node)).html, /From the file/);
    const [conflict] = await offprint.conflicts();
    await offprint.resolveConflict(conflict?.id ?? 0, "cms");
    assert.match(read(), /From the CMS/);
  },

  async "a new file becomes a node"(context) {
    const { write, sync } = await attachMirror(context, "newer");
    write("<html><title>News</title><body><p>Hello</p></body></html>", "news.htm");
    await sync();
    const head = (await context.host.locate(["news"])).get("news");
    assert.ok(head, "the file's name must become an alias");
    assert.equal((await loadNode(context.host, head)).html, "<p>Hello</p>");
  },

  async "an alias follows its file, and so do links"(context) {
    const { node, path, read, sync } = await attachMirror(context, "newer");
    renameSync(path(), path("crew.htm"));
    await sync();
    const { alias, formerAliases } = await loadNode(context.host, node);
    assert.deepEqual([alias, formerAliases], ["crew", ["team"]]);
    assert.match(read("home.htm"), /href="crew\.htm"/);
  },

  async "two files can swap names"(context) {
    const { node, path, sync } = await attachMirror(context, "newer");
    renameSync(path(), path("spare"));
    renameSync(path("home.htm"), path());
    renameSync(path("spare"), path("home.htm"));
    await sync();
    assert.equal((await loadNode(context.host, node)).alias, "home");
  },

  async "a deleted file trashes its node, and putting it back revives it"(context) {
    const { node, path, read, write, sync } = await attachMirror(context, "newer");
    const text = read();
    rmSync(path());
    await sync();
    assert.equal((await loadNode(context.host, node)).trashed, true);
    write(text);
    await sync();
    const { trashed, id, html } = await loadNode(context.host, node);
    assert.deepEqual([trashed, id, html], [false, node.id, BODY]);
  },

  async "a deleted node's file leaves the archive"(context) {
    const { node, path, sync } = await attachMirror(context, "passive");
    await context.host.trash([node.uuid], "cms");
    assert.equal(existsSync(path()), false);
    await sync();
  },

  async "an empty host is rebuilt from the archive"(context) {
    const { offprint } = await attachMirror(context, "passive");
    await saveNode(context.host, fullSampleNode(), "import");
    await saveNode(context.host, { title: "Notes", format: "markdown", body: "Some *notes*" });
    await offprint.export();
    const uuids = (await allHeads(context.host)).map(({ uuid }) => uuid);
    const second = await context.openAnotherHost();
    const restorer = await Offprint.attach(second, { folder: context.folder });
    context.defer(() => restorer.close());
    assert.deepEqual((await restorer.restore()).reports, []);
    for (const uuid of uuids)
      assert.deepEqual(await loadNode(second, { uuid }), await loadNode(context.host, { uuid }));
    assert.deepEqual((await restorer.export()).steps, []);
  },
};
