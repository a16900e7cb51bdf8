import { expect, test, vi } from "vitest";
import { snapshot } from "../../../../support/folders.ts";
import { testSite } from "../../../../support/site.ts";
import { useWordPress } from "../../../../support/wordpress/both.ts";
import { startStandIn } from "../../../../support/wordpress/stand-in.ts";
import {
  addPage,
  connectedSite,
  editPage,
  paragraphs,
  readPage,
} from "../../../features/connections/support.ts";
import { appOf, loggedIn } from "../client.ts";

const wp = useWordPress(startStandIn);

test("an admin connects a site, and the secret is neither stored nor shown", async () => {
  await addPage(wp, "a");
  const site = await testSite();
  const admin = await loggedIn(site);
  const form = await admin.open("/admin/connections/new");
  const refused = await form.press("Connect", { url: wp.url, user: wp.user, secret: "not-this-one" });
  expect([refused.status, site.settings.current.connections]).toEqual([400, {}]);
  expect(refused.document.documentElement.outerHTML).not.toContain("not-this-one");

  const done = await refused.press("Connect", { secret: wp.password });
  expect(done.text).toMatch(/OFFPRINT_SECRET.*1 page added here/s);
  expect((await admin.open("/admin/archive")).all("#connection-wordpress")[0]).toMatch(
    /is in step.*1 page, last pulled/s,
  );
  expect(JSON.stringify(snapshot(site.dir))).not.toContain(wp.password);

  const editor = await loggedIn(site, "editor");
  expect((await editor.open("/admin/connections/new")).status).toBe(403);
  expect((await editor.open("/admin/archive")).all("#connection-wordpress button")).toEqual([]);
});

test("the Archive page shows a failure, and held deletions can be confirmed there", async () => {
  const pages = [await addPage(wp, "a"), await addPage(wp, "b")];
  const site = await connectedSite(wp);
  await site.syncAll();
  const admin = await loggedIn(site);
  const syncNow = async () =>
    (await (await admin.open("/admin/archive")).press("Sync now")) && admin.open("/admin/archive");
  site.site.env.SECRET = "";
  expect((await syncNow()).all("#connection-blog")[0]).toMatch(/is failing.*SECRET is not set/s);
  expect((await admin.open("/admin/archive")).all(".verdict.warn h2")).toEqual([
    "The connection “blog” is failing",
  ]);
  site.site.env.SECRET = wp.password;
  for (const { id } of pages) await wp.rest("DELETE", `pages/${id}`);
  const preview = await (await syncNow()).press("Confirm the deletions");
  expect(await site.dump()).toHaveLength(2);
  await preview.press("Move 2 pages to the trash");
  expect(await site.dump()).toEqual([]);
});

test("a conflict names the connection, and a one-way page says why", async () => {
  const a = await addPage(wp, "a");
  await addPage(wp, "built", { content: "[et_pb_section]words[/et_pb_section]" });
  const site = await connectedSite(wp);
  await site.syncAll();
  await editPage(wp, a, "two", "there");
  site.edit("a.htm", "two", "here");
  await site.syncAll();
  const admin = await loggedIn(site);
  const conflict = await admin.open("/admin/conflicts/1");
  expect(conflict.text).toContain("This site and blog both changed the body");
  expect(conflict.all("th[scope=rowgroup]")).toEqual(["body"]);
  expect((await conflict.press("Keep the version from here")).text).toContain(
    "belongs to blog. Saves are sent there.",
  );
  expect((await site.at("a")).html).toContain("here");
  expect((await admin.open(`/admin/nodes/${(await site.at("built")).id}`)).text).toMatch(
    /cannot go back, because .*Divi/,
  );
});

test("the editor hides a post's source and identity, keeps them, and saves again after a push", async () => {
  const a = await addPage(wp, "a");
  const site = await connectedSite(wp);
  await site.syncAll();
  const before = await site.at("a");
  const form = await (await loggedIn(site)).open(`/admin/nodes/${before.id}`);
  expect(form.all("[name=fields]").join().trim()).toBe("");
  const saved = await form.press("Update", {
    body: before.body.replace("one", "ONE"),
    fields: '{"price": 1}',
  });
  expect((await site.at("a")).fields).toEqual({ ...before.fields, price: 1 });
  await site.syncAll();
  const again = await saved.press("Update", { body: before.body.replace("one", "One more") });
  expect(again.text).not.toContain("Both edits were merged");
  await site.syncAll();
  expect((await readPage(wp, a)).content.raw).toBe(paragraphs("One more", "two", "three"));
});

test("visitors reach a post by its id, and never one that has a password", async () => {
  const [open, locked] = [await addPage(wp, "a"), await addPage(wp, "locked", { password: "sesame" })];
  const site = await connectedSite(wp);
  await site.syncAll();
  const app = await appOf(site);
  await expect(site.save(await site.at("locked"), { status: "published" })).rejects.toThrow("has a password");
  site.edit("locked.htm", 'content="draft"', 'content="published"');
  await site.sync();
  expect(JSON.stringify(site.outcome)).toContain("has a password");
  expect((await app.inject("/locked")).statusCode).toBe(404);
  const locationOf = async (url) => (await app.inject(url)).headers.location;
  expect(await locationOf(`/?p=${open.id}`)).toBe("/a");
  expect(await locationOf(`/index.php?page_id=${open.id}&utm_source=x`)).toBe("/a");
  expect(await locationOf(`/?p=${locked.id}`)).toBeUndefined();
});

test("a running server pulls by itself, and sends a save without waiting for the next poll", async () => {
  const a = await addPage(wp, "a");
  const site = await connectedSite(wp, { port: 0, connection: { pollSeconds: 3600 } });
  await appOf(site, { start: true });
  const node = await vi.waitUntil(() => site.at("a"), { timeout: 60_000 });
  await site.save(node, { title: "Saved here" });
  await expect.poll(async () => (await readPage(wp, a)).title.raw, { timeout: 60_000 }).toBe("Saved here");
});
