import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { rewordMessage } from "../../../../host-cms/web/admin/messages.ts";
import { snapshot, tempFolder } from "../../../support/folders.ts";
import { missing } from "../../../support/needs.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";
import { appOf, Client, loggedIn } from "./client.ts";

onBothDatabases((open) => {
  test("the archive page counts each state, and mends it after a preview", async () => {
    const site = await open();
    for (const alias of ["fine", "edited", "broken"]) await site.create(alias);
    site.edit("edited.htm", "one", "uno");
    site.edit("broken.htm", /<\/div>.*/s, "");
    await site.sync();
    const admin = await loggedIn(site);
    const page = await admin.open("/admin/archive");
    expect(page.all(".tiles li")).toEqual([
      "1In sync",
      "1Edited outside",
      "0In conflict",
      "1Unreadable",
      "0Missing",
      "0Not written",
    ]);
    expect(page.all("#edited").join()).toContain("Run Restore to read it, or Export to replace it");
    const preview = await page.press("Export");
    expect(preview.text).toContain("2 files will be written");
    expect(site.read("edited.htm")).toContain("uno");
    expect((await preview.press("Export now")).text).toContain("2 files written");
    expect(site.shelved().join()).toContain("uno");
    expect((await admin.open("/admin/archive")).text).toContain("The archive is whole");
  });
});

test("the archive is not whole while an upload that a page uses is gone", async () => {
  const site = await testSite();
  const { url } = await site.site.uploads.add("a.png", Readable.from([Buffer.from("picture")]));
  await site.create("a", { body: `<img src="${url}"/>` });
  site.remove("files/a.png");
  const admin = await loggedIn(site);
  const page = await admin.open("/admin/archive");
  expect([page.all(".verdict h2"), page.all("#uploads code")]).toEqual([
    ["1 file needs attention"],
    ["files/a.png"],
  ]);
  site.write("files/a.png", "picture");
  expect((await admin.open("/admin/archive")).text).toContain("The archive is whole");
});

test("a mass deletion is confirmed for the number that was shown, and no more", async () => {
  const site = await testSite({ mode: "newer" });
  await site.nodes.saveMany(Array.from({ length: 25 }, (_, index) => ({ title: "T", alias: `p${index}` })));
  for (let index = 0; index < 22; index++) site.remove(`p${index}.htm`);
  await site.sync();
  const page = await (await loggedIn(site)).open("/admin/archive");
  const question = await page.press("Confirm the deletions");
  site.remove("p22.htm");
  expect((await question.press("Move 22 pages to the trash")).text).toContain("nothing was done");
  expect(await site.dump()).toHaveLength(25);
  await (await page.press("Confirm the deletions")).press("Move 23 pages to the trash");
  expect(await site.dump()).toHaveLength(2);
});

test("like events share a row of the activity, and remedies name buttons, not commands", async () => {
  const site = await testSite({ mode: "newer" });
  await site.nodes.saveMany(Array.from({ length: 25 }, (_, index) => ({ title: "T", alias: `p${index}` })));
  for (let index = 0; index < 22; index++) site.remove(`p${index}.htm`);
  await site.sync();
  const page = await (await loggedIn(site, "editor")).open("/admin/archive");
  expect(page.all(".activity li").filter((row) => row.includes("Missing"))).toEqual([
    expect.stringMatching(/and 19 more.*its page stays.*run Export.*or confirm the deletions/),
  ]);
  expect(page.all("main").join()).not.toMatch(/offprint |\bnode\b/);
  expect(page.text).toContain("An admin can do that");
});

test("messages say page for node, but not in a name", () => {
  expect(
    rewordMessage('the alias "a node b" belongs to node 1. Change that node\'s, node/7 or node.htm.'),
  ).toBe('The alias "a node b" belongs to page 1. Change that page\'s, node/7 or node.htm.');
});

test("a conflict is closed by saving a merged version", async () => {
  const site = await testSite({ mode: "aggressive" });
  const node = await site.create("a");
  const copy = site.read("a.htm");
  await site.save(node, { body: node.body.replace("two", "zwei") });
  site.write("a.htm", copy.replace("two", "deux"));
  await site.sync();
  const form = await (await loggedIn(site, "editor")).open("/admin/conflicts/1/merge");
  expect([form.all("del"), form.all("ins")]).toEqual([["zwei"], ["deux"]]);
  expect(form.document.querySelector(".back").getAttribute("href")).toBe("/admin/conflicts/1");
  expect((await form.press("Save and resolve", { title: "" })).status).toBe(400);
  expect(await site.offprint.conflicts()).toHaveLength(1);
  await form.press("Save and resolve", { body: "<p>zwei deux</p>" });
  expect(await site.offprint.conflicts()).toEqual([]);
  expect(site.read("a.htm")).toContain("zwei deux");
});

test.skipIf(missing("unzip"))(
  "the ZIP holds the archive's files, and nothing that a link leads to",
  async () => {
    const site = await testSite();
    await site.create("소개/팀", { format: "markdown", body: "*hi*" });
    site.write("files/a.txt", "an upload");
    const expected = snapshot(site.archive);
    symlinkSync(site.dir, site.path("files/outside"));
    const out = tempFolder();
    writeFileSync(
      join(out, "a.zip"),
      (await (await loggedIn(site)).send("GET", "/admin/archive.zip")).rawPayload,
    );
    execFileSync("unzip", ["-q", "a.zip"], { cwd: out, env: { ...process.env, LC_ALL: "C.UTF-8" } });
    expect(snapshot(join(out, "archive"))).toEqual(expected);
  },
);

test("settings take effect at once, and only what changed is written", async () => {
  const site = await testSite({ pageSize: 5 });
  const stored = () => JSON.parse(readFileSync(site.settings.path, "utf8"));
  await site.create("a", { type: "post" });
  const admin = await loggedIn(site);
  for (const name of ["static", "site", "build"])
    await (await admin.open(`/admin/settings/${name}`)).press("Save settings");
  expect(stored()).toEqual({ pageSize: 5 });

  const form = await admin.open("/admin/settings/static");
  expect((await form.press("Save settings", { archive: "data" })).text).toContain(
    "“Archive folder” must be a folder of its own",
  );
  await form.press("Save settings", {
    archive: "mirror",
    mode: "newer",
    typeScope: "some",
    types: "post",
    drafts: [],
  });
  const changed = { mode: "newer", types: ["post"], drafts: false };
  expect(stored()).toEqual({ pageSize: 5, archive: "mirror", ...changed });
  expect(site.offprint.options).toMatchObject({ folder: join(site.dir, "mirror"), ...changed });

  const remote = Object.assign(new Client(admin.app, { remoteAddress: "192.0.2.1" }), {
    cookies: admin.cookies,
  });
  const refused = await (await remote.open("/admin/settings/site")).press("Save settings", {
    adminLoopbackOnly: "yes",
  });
  expect(refused.text).toContain("lock you out");
});

test("the static site is rebuilt whole, or one page of it", async () => {
  const site = await testSite();
  const [a, b] = [await site.create("a"), await site.create("b")];
  const admin = await loggedIn(site);
  const built = (file) => readFileSync(join(site.dir, "public", file), "utf8");
  expect((await (await admin.open("/admin/settings/build")).press("Rebuild all")).text).toContain(
    "files written",
  );
  for (const node of [a, b]) await site.save(node, { body: "Changed" });
  await (await admin.open(`/admin/nodes/${a.id}`)).press("Rebuild this page");
  expect([built("a.html").includes("Changed"), built("b.html").includes("Changed")]).toEqual([true, false]);
});

test("a folder is served in place, one page of it adopted, and the rest dropped", async () => {
  const page = (title) =>
    `<title>${title}</title><h1>${title}</h1><p>All about ${title}. <img src="${title}.png"></p>`;
  const folder = tempFolder({ "one.html": page("One"), "two.html": page("Two"), "One.png": "picture" });
  const site = await testSite({ port: 0 });
  const admin = await loggedIn(site, "admin", await appOf(site, { start: true }));
  const form = await admin.open("/admin/import");
  expect((await form.press("Preview", { folder: join(folder, "nowhere") })).text).toContain("no such file");
  expect((await form.press("Preview", { folder, selector: "p[" })).status).toBe(400);
  await (await form.press("Preview", { folder, prefix: "old" })).press("Serve in place");
  const link = (await admin.open("/admin?file=not-archived&q=one")).document.querySelector("a.title");
  const served = await admin.open(link.getAttribute("href"));
  expect(served.text).toContain("served in place");
  expect((await served.press("Adopt")).all("#node-form")).toHaveLength(1);
  expect(["old/one.htm", "files/old/One.png"].map((file) => site.has(file))).toEqual([true, true]);
  await (await admin.open("/admin/import")).press("Stop serving");
  expect((await admin.open("/admin")).all("a.title")).toEqual(["One"]);
});
