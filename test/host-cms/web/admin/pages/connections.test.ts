import { expect, test, vi } from "vitest";
import { snapshot } from "../../../../support/folders.ts";
import { testSite } from "../../../../support/site.ts";
import { useWordPress } from "../../../../support/wordpress/both.ts";
import { startStandIn } from "../../../../support/wordpress/stand-in.ts";
import { addPage, connectedSite, editPage, readPage } from "../../../features/connections/support.ts";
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

test("a running server pulls by itself, and sends a save without waiting for the next poll", async () => {
  const a = await addPage(wp, "a");
  const site = await connectedSite(wp, { port: 0, connection: { pollSeconds: 3600 } });
  await appOf(site, { start: true });
  const node = await vi.waitUntil(() => site.at("a"), { timeout: 60_000 });
  await site.save(node, { title: "Saved here" });
  await expect.poll(async () => (await readPage(wp, a)).title.raw, { timeout: 60_000 }).toBe("Saved here");
});
