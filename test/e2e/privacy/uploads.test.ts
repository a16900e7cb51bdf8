import { rmSync } from "node:fs";
import { Readable } from "node:stream";
import { describe, expect, onTestFinished, test } from "vitest";
import { createServer } from "../../../host-cms/web/server.ts";
import { appOf, PASSWORD } from "../../host-cms/web/admin/client.ts";
import { launchBrowser, logIn, openPage } from "../../support/browser.ts";
import { put } from "../../support/folders.ts";
import { missing } from "../../support/needs.ts";
import { startServer } from "../../support/server.ts";
import { onBothDatabases, testSite } from "../../support/site.ts";

const PIXEL = Buffer.from("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==", "base64");
const link = (name) => `<p><a href="/files/${name}">file</a></p>`;

async function upload(site, ...names) {
  for (const name of names) await site.site.uploads.add(name, Readable.from([Buffer.from(name)]));
}

/** Those of the uploads that a visitor gets, from the database or from the files alone. */
async function served(site, names, { archiveOnly = false, headers = {} } = {}) {
  const server = await createServer(site.site, archiveOnly ? undefined : site.site);
  const found = [];
  for (const name of names) {
    const { statusCode } = await server.app.inject({ url: `/files/${encodeURI(name)}`, headers });
    expect([200, 404]).toContain(statusCode);
    if (statusCode === 200) found.push(name);
  }
  await server.close();
  return found;
}

/** Uploads named for what becomes of their pages. Gives the names, and those that should be public. */
async function withEveryUse(site) {
  const open = ["unused.pdf", "published.pdf", "shared.pdf"];
  const names = [...open, "draft é.pdf", "trashed.pdf", "unlinked.pdf", "withdrawn.pdf", "field.png"];
  await upload(site, ...names);
  await site.create("published", { body: link("published.pdf") + link("shared.pdf") });
  const body = link("draft%20%C3%A9.pdf") + link("shared.pdf");
  await site.create("draft", { status: "draft", body, fields: { image: "/files/field.png" } });
  await site.nodes.trash([(await site.create("trashed", { body: link("trashed.pdf") })).id]);
  await site.save(await site.create("unlinked", { body: link("unlinked.pdf") }), { body: "" });
  await site.save(await site.create("withdrawn", { body: link("withdrawn.pdf") }), { status: "draft" });
  return { names, open };
}

onBothDatabases((open) => {
  test.each([true, false])(
    "an upload is as public as its pages, also after a restore (drafts: %s)",
    async (drafts) => {
      const site = await open({ drafts });
      const { names, open: expected } = await withEveryUse(site);
      expect(await served(site, names)).toEqual(expected);
      expect(await served(site, names, { archiveOnly: true })).toEqual(expected);
      await site.loseDatabase();
      await site.offprint.restore();
      expect(await served(site, names)).toEqual(expected);
      await site.create("new", { body: link("trashed.pdf") });
      expect(await served(site, ["trashed.pdf"])).toEqual(["trashed.pdf"]);
    },
  );

  test("a database from before uploads were tracked gives the same answers", async () => {
    const site = await open({});
    const { names, open: expected } = await withEveryUse(site);
    site.remove(".offprint/attachments");
    await site.db.transaction(async () => {
      await site.db.query("DELETE FROM upload_links");
      await site.db.query("DELETE FROM counters WHERE name = 'uploads-indexed'");
    });
    await site.restart();
    expect(await served(site, names)).toEqual(expected);
    expect(await served(site, names, { archiveOnly: true })).toEqual(expected);
  });
});

test("an archive with no marks keeps the uploads of its drafts and its trash private", async () => {
  const site = await testSite();
  await withEveryUse(site);
  site.remove(".offprint/attachments");
  await site.loseDatabase();
  await site.offprint.restore();
  expect(await served(site, ["trashed.pdf", "withdrawn.pdf", "shared.pdf"])).toEqual(["shared.pdf"]);
});

test("the marks follow the uploads to another archive folder", async () => {
  const site = await testSite();
  const { names, open } = await withEveryUse(site);
  await site.settings.update({ archive: "elsewhere" });
  await site.offprint.sync();
  rmSync(site.archive, { recursive: true });
  expect(await served(site, names, { archiveOnly: true })).toEqual(open);
});

test("a full address counts as a use only where it leads to this site", async () => {
  const site = await testSite({ baseUrl: "https://example.org" });
  await upload(site, "ours.pdf", "theirs.pdf");
  await site.create("draft", { status: "draft", body: link("ours.pdf") + link("theirs.pdf") });
  const body =
    '<a href="https://example.org/files/ours.pdf">a</a><a href="https://example.com/files/theirs.pdf">b</a>';
  await site.create("page", { body });
  expect(await served(site, ["ours.pdf", "theirs.pdf"])).toEqual(["ours.pdf"]);
});

test("an upload that is only named is private, unless a published page gives its full address", async () => {
  const site = await testSite({ baseUrl: "https://example.org" });
  const names = ["a.pdf", "b.pdf", "c.pdf", "d.pdf", "e.pdf"];
  await upload(site, ...names);
  const body =
    '<embed src="/files/a.pdf">\n\nSee https://example.org/files/b.pdf, [c](/files/c.pdf) and [d](/files/d.pdf).';
  await site.create("draft", { status: "draft", format: "markdown", body });
  const text = "Get https://example.org/files/c.pdf or https://www.example.org/files/d.pdf.";
  await site.create("page", { body: `<p>${text}</p><!-- /files/e.pdf -->` });
  for (const archiveOnly of [false, true])
    expect(await served(site, names, { archiveOnly })).toEqual(["c.pdf", "d.pdf"]);
});

test("a published page leaves no mark in the archive, however it names its uploads", async () => {
  const site = await testSite();
  await upload(site, "a.png", "b c.png");
  const body =
    '![a](/files/a.png) and ![b](</files/b c.png> "B").\n\n<img srcset="/files/a.png 1x,/files/b%20c.png 1.5x">';
  await site.create("page", { format: "markdown", body });
  expect(site.has(".offprint/attachments")).toBe(false);
});

test("what the theme loads is public, though a draft uses it too", async () => {
  const site = await testSite();
  put(site.dir, "extra.css", "body { background: url(/files/back.png) }");
  site.site.config.theme = { extraCss: "extra.css", node: () => '<img src="/files/logo.png">' };
  const names = ["back.png", "logo.png", "other.png"];
  await upload(site, ...names);
  await site.create("draft", { status: "draft", body: names.map(link).join("") });
  expect(await served(site, names)).toEqual(["back.png", "logo.png"]);
});

test("a conflict copy or backup of an upload is not served", async () => {
  const site = await testSite();
  const names = ["pay.pdf", "pay (conflicted copy 2026-03-01 101010).pdf", "pay.pdf~", "pay.pdf.orig"];
  await upload(site, ...names);
  expect(await served(site, names)).toEqual(["pay.pdf"]);
});

test("the API's token opens a private upload, for no shared cache", async () => {
  const site = await testSite();
  await withEveryUse(site);
  site.site.env.OFFPRINT_API_TOKEN = "token";
  const app = await appOf(site);
  const get = (token) =>
    app.inject({ url: "/files/trashed.pdf", headers: { authorization: `Bearer ${token}` } });
  expect(await get("token")).toMatchObject({
    statusCode: 200,
    headers: { "cache-control": "private, no-cache" },
  });
  expect((await get("wrong")).statusCode).toBe(404);
});

describe.skipIf(missing("chromium"))("in a browser", () => {
  test("a picture added in the editor shows there, and to visitors once its page is published", async () => {
    const site = await testSite();
    await site.site.users.add("editor", "editor", PASSWORD);
    const { url } = await startServer(site.dir);
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await openPage(browser, url);
    const visitorGets = async () => (await fetch(`${url}/files/dot.gif`)).status;

    await logIn(page, "editor", PASSWORD);
    await page.goto("/admin/nodes/new");
    await page.getByLabel("Title").fill("With a picture");
    await page.getByRole("button", { name: "Add an image or file" }).click();
    await page
      .getByLabel("File to upload")
      .setInputFiles({ name: "dot.gif", mimeType: "image/gif", buffer: PIXEL });
    await page.getByRole("button", { name: "Add", exact: true }).click();
    await expect.poll(() => page.locator('img[src$="dot.gif"]').evaluate((img) => img.naturalWidth)).toBe(1);
    expect(await visitorGets()).toBe(404);

    await page.getByRole("button", { name: "Publish", exact: true }).click();
    await expect.poll(visitorGets, { timeout: 30_000 }).toBe(200);
    await site.save(await site.nodes.get(1), { status: "draft" });
    expect([await visitorGets(), (await page.request.get("/files/dot.gif")).status()]).toEqual([404, 200]);
    await page.goto("/admin");
    await page.getByRole("button", { name: "Log out" }).click();
    await page.getByLabel("Password").waitFor();
    expect((await page.request.get("/files/dot.gif")).status()).toBe(404);
  });
});
