import { utimesSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { ImportUploads } from "../../../../../host-cms/features/import-upload/index.ts";
import { zipArchive } from "../../../../../host-cms/web/admin/zip.ts";
import { item, wxr } from "../../../../plugin/import/wxr.ts";
import { testSite } from "../../../../support/site.ts";
import { zipOf } from "../../../features/import-upload/support.ts";
import { appOf, csrfTokenOf, loggedIn } from "../client.ts";

/** Sends the upload form as a browser does, with the other file input left empty. */
async function upload(client, files, token = undefined) {
  const form = new FormData();
  form.set("_csrf", token ?? (await csrfTokenOf(client, "/admin/account")));
  form.set("tree", new Blob([]), "");
  for (const [name, content] of Object.entries(files)) form.append("files", new Blob([content]), name);
  return client.open("/admin/import/upload", form);
}

const waiting = (site) => new ImportUploads(site.site).ids();
const page = (title, body = "") =>
  `<title>${title}</title><h1>${title}</h1><p>All about ${title}. ${body}</p>`;
const EXPORT = wxr("", item(1, { title: "Open" }));

test.each([
  ["an export", { "a.xml": EXPORT }],
  ["JSON Lines", { "a.jsonl": '{"title": "Open"}' }],
  ["Markdown", { "open.md": "# Open" }],
  ["an export in a ZIP", { "a.zip": { "site/a.xml": EXPORT, "__MACOSX/site/._a.xml": "x" } }],
  [
    "Jekyll in a ZIP",
    { "a.zip": { "blog/_config.yml": "", "blog/_posts/2020-01-01-open.md": "---\ntitle: Open\n---\n" } },
  ],
  ["Jekyll's posts alone", { "_posts/2020-01-01-open.md": "---\ntitle: Open\n---\n" }],
])("%s is previewed, imported, and then removed", async (_name, { "a.zip": zipped, ...files }) => {
  const site = await testSite();
  const preview = await upload(await loggedIn(site), zipped ? { "a.zip": await zipOf(zipped) } : files);
  expect(preview.all(".source-pages td.what")).toEqual([expect.stringMatching(/^Open/)]);
  expect([await site.dump(), waiting(site).length]).toEqual([[], 1]);
  expect((await preview.press("Import 1 page")).text).toContain("1 page created");
  expect(site.has(".offprint/local/imports")).toBe(false);
});

test("a built site brings its pictures, and uploading it again updates them", async () => {
  const site = await testSite();
  const client = await loggedIn(site);
  for (const picture of ["first", "second"]) {
    const files = {
      "index.html": page("Home"),
      "post/index.html": page("Post", '<img src="/img/a.png">'),
      "img/a.png": picture,
    };
    const zip = await zipOf(
      Object.fromEntries(Object.entries(files).map(([path, text]) => [`public/${path}`, text])),
    );
    const preview = await (await upload(client, { "site.zip": zip })).press("Preview", {
      page: "post/index.html",
    });
    expect(preview.document.querySelector("iframe").getAttribute("srcdoc")).toContain(btoa(picture));
    expect(preview.text).not.toContain("Serve in place");
    await preview.press("Import 2 pages");
    expect(site.read("files/img/a.png")).toBe(picture);
  }
  expect((await site.dump()).map(({ alias }) => alias)).toEqual(["index", "post"]);
});

test("a page alone is told that it lacks its picture, and takes one that is chosen with it", async () => {
  const site = await testSite();
  const [client, html] = [await loggedIn(site), page("Trip", '<img src="a.png">')];
  const alone = await upload(client, { "trip.html": html });
  expect(alone.text).toMatch(/lacks pictures .*a\.png/);
  const trial = await alone.press("Run a trial");
  expect(trial.text).toMatch(/would create 1 page.*1 thing to look at.*trip\.html.*lacks pictures/s);
  expect(await site.dump()).toEqual([]);

  const both = await (await upload(client, { "trip.html": html, "a.png": "A" })).press("Run a trial", {
    prefix: "old",
  });
  expect((await both.press("Import 1 page")).text).not.toContain("lacks");
  expect(site.read("files/old/a.png")).toBe("A");
});

test("what cannot be imported is refused by its own name, and leaves nothing", async () => {
  const site = await testSite();
  const client = await loggedIn(site);
  for (const [files, message] of [
    [{}, "Choose a file or a folder"],
    [{ "a.bin": "\0\0\0" }, "a.bin: not read"],
    [{ "a.zip": "PK\x03\x04 cut short" }, "a.zip cannot be unpacked"],
    [{ "a.zip": await zipOf({ "a.png": "A", "b.png": "B" }) }, "a.zip: not read: it holds no pages"],
  ]) {
    const { status, text } = await upload(client, files);
    expect([status, text, waiting(site)]).toEqual([400, expect.stringContaining(message), []]);
    expect(text).not.toContain(".offprint");
  }
});

test("it takes no file without the form's token, or from an editor", async () => {
  const site = await testSite();
  const app = await appOf(site);
  expect((await upload(await loggedIn(site, "admin", app), { "a.md": "# A" }, "wrong")).status).toBe(403);
  expect((await upload(await loggedIn(site, "editor", app), { "a.md": "# A" })).status).toBe(403);
  expect(waiting(site)).toEqual([]);
});

test("an upload that waits is in no ZIP of the archive, and goes when discarded or forgotten", async () => {
  const site = await testSite();
  const client = await loggedIn(site);
  const [first, second] = [await upload(client, { "a.md": "# A" }), await upload(client, { "b.md": "# B" })];
  expect(String(await buffer(await zipArchive(site.archive)))).not.toContain("a.md");
  await first.press("Discard");
  expect((await first.press("Import 1 page")).text).toContain("no longer kept");
  expect((await second.press("Import 1 page", { upload: "../../.." })).status).toBe(400);

  utimesSync(site.path(`.offprint/local/imports/${waiting(site)[0]}`), 0, 0);
  await (await appOf(site)).ready();
  expect(waiting(site)).toEqual([]);
});
