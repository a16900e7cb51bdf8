import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { Transformer } from "@napi-rs/image";
import { expect, onTestFinished, test } from "vitest";
import { syncNamedConnection } from "../../../../../host-cms/features/connections/index.ts";
import { AssetCopier } from "../../../../../host-cms/features/import/asset-copier.ts";
import { trashMedia } from "../../../../../host-cms/features/media/index.ts";
import { verifySite } from "../../../../../host-cms/features/mirror/index.ts";
import { purgeNodes } from "../../../../../host-cms/features/purge/index.ts";
import { openStaticSiteBuilder } from "../../../../../host-cms/features/static-site/index.ts";
import { listFiles, tempFolder } from "../../../../support/folders.ts";
import { onBothDatabases, testSite } from "../../../../support/site.ts";
import { png } from "../../../../support/wordpress/both.ts";
import { startStandIn } from "../../../../support/wordpress/stand-in.ts";
import { connectedSite, readPage, writesTo } from "../../../features/connections/support.ts";
import { Client, loggedIn } from "../client.ts";

const add = (site, name, content = name) =>
  site.site.uploads.add(name, Readable.from([content]), { forPage: true });
const showing = (name) => ({ body: `<p>one</p><p><img src="/files/${encodeURI(name)}" alt=""></p>` });
const filePage = (client, path) => client.open(`/admin/media/file?${new URLSearchParams({ path })}`);
const remove = async (client, path) => (await (await filePage(client, path)).press("Delete")).press("Move");
const inTrash = async (client, button, id) => (await client.open("/admin/media/trash")).press(button, { id });
const statusFor = async (app, url) => (await app.inject(url)).statusCode;

onBothDatabases((open) => {
  test("a file's page names all that uses it, and the list finds it by name, kind and use", async () => {
    const site = await open({ logo: "/files/logo.png", menu: [{ label: "Rules", url: "/files/rules.pdf" }] });
    for (const name of ["Café <b>.jpg", "a.jpg", "a-300x200.jpg", "logo.png", "rules.pdf", "spare.mp3"])
      await add(site, name);
    await site.create("public", showing("a-300x200.jpg"));
    await site.create("secret", { ...showing("a.jpg"), status: "draft" });
    await site.save(await site.create("earlier", showing("a.jpg")), { body: "<p>none</p>" });
    await site.create("elsewhere", { body: '<img src="https://other.example/files/a.jpg" alt="">' });
    const editor = await loggedIn(site, "editor");
    const page = await filePage(editor, "a.jpg");
    expect(page.all("main h2")).toEqual([
      "Used in 2 pages",
      expect.stringMatching(/earlier revision.*1 page/),
    ]);
    expect(page.all(".items li").sort()).toEqual([
      "Title of earlier/earlier",
      "Title of public/public",
      "Title of secret Draft/secret",
    ]);
    expect(page.document.querySelector("main img").getAttribute("src")).toContain("path=a-300x200.jpg");
    expect((await filePage(editor, "rules.pdf")).text).toContain("Used in the site's menu");
    const names = async (query) => (await editor.open(`/admin/media?${query}`)).all(".title").sort();
    expect(await names("use=unused")).toEqual(["Café -b-.jpg", "spare.mp3"]);
    expect(await names("kind=image&use=used")).toEqual(["a.jpg", "logo.png"]);
    expect(await names("q=JPG+cafe")).toEqual(["Café -b-.jpg"]);
    expect((await editor.send("GET", "/admin/media.json?q=/files/rules")).json().files).toEqual([
      {
        name: "rules.pdf",
        path: "rules.pdf",
        url: "/files/rules.pdf",
        thumbnail: null,
        kind: "document",
        bytes: 9,
      },
    ]);
    expect((await (await filePage(editor, "logo.png")).press("Delete")).text).toContain("Only admins");
  });

  test("deleting asks first, leaves the archive whole, leaves the build, and can be undone", async () => {
    const site = await open({ mode: "newer" });
    for (const name of ["a.jpg", "a-300x200.jpg"]) await add(site, name);
    const node = await site.create("one", showing("a.jpg"));
    const builder = await openStaticSiteBuilder(site.site);
    const isBuilt = async () => {
      await builder.run({ quick: true });
      return listFiles(join(site.dir, "public")).includes("files/a.jpg");
    };
    expect(await isBuilt()).toBe(true);
    const editor = await loggedIn(site, "editor");
    const asked = await (await filePage(editor, "a.jpg")).press("Delete");
    expect(asked.text).toMatch(/1 page will have a missing picture.*With 1 other size/s);
    await site.create("two", { ...showing("a.jpg"), status: "draft" });
    const askedAgain = await asked.press("Move");
    expect([askedAgain.status, site.has("files/a.jpg")]).toEqual([409, true]);
    expect(askedAgain.text).toContain("2 pages will have");
    await askedAgain.press("Move");

    expect([await statusFor(editor.app, "/files/a.jpg"), await isBuilt()]).toEqual([404, false]);
    expect(site.keptTexts("trash").sort()).toEqual(["a-300x200.jpg", "a.jpg"]);
    expect([await site.sync(), await site.site.uploads.manifest.missingUploads(site.nodes)]).toEqual([
      [],
      [],
    ]);
    const { problems, notices } = await verifySite(site.site, { repair: true });
    expect([problems, notices.map(({ code }) => code)]).toEqual([[], ["deleted-upload"]]);
    expect(await site.fresh(node)).toEqual(node);
    // The published page must not come to show a draft's new picture of the same name.
    expect((await add(site, "A.jpg", "another")).path).toBe("A-2.jpg");

    await inTrash(editor, "Restore", "a.jpg");
    expect([await statusFor(editor.app, "/files/a.jpg"), await isBuilt()]).toEqual([200, true]);
    expect([site.has("files/a-300x200.jpg"), site.keptTexts("trash")]).toEqual([true, []]);
    expect(await verifySite(site.site)).toMatchObject({ problems: [], notices: [] });
  });
});

test("a restored file is as private as it was, and only an admin deletes for good", async () => {
  const site = await testSite();
  await site.create("about");
  await add(site, "plan.pdf");
  const editor = await loggedIn(site, "editor");
  await remove(editor, "plan.pdf");
  await inTrash(editor, "Restore", "plan.pdf");
  expect(await statusFor(editor.app, "/files/plan.pdf")).toBe(404);
  expect((await filePage(editor, "plan.pdf")).text).toContain("Only people who are logged in");
  await remove(editor, "plan.pdf");
  expect([(await add(site, "plan.pdf")).path, site.keptTexts("trash")]).toEqual(["plan.pdf", []]);
  await remove(editor, "plan.pdf");
  expect((await editor.open("/admin/media/erase", { id: "plan.pdf" })).status).toBe(403);
  const asked = await inTrash(await loggedIn(site, "admin", editor.app), "Delete for good", "plan.pdf");
  expect(site.keptTexts("trash")).toEqual(["plan.pdf"]);
  expect((await asked.press("Delete for good")).text).toContain("The trash is empty");
  expect([site.keptTexts("trash"), (await verifySite(site.site)).problems]).toEqual([[""], []]);
  for (const path of ["../.offprint/archive.json", "missing.png", ""])
    expect((await filePage(editor, path)).status).toBe(404);
});

test("a photograph's thumbnail is small and upright, only for users, and gone after a purge", async () => {
  const site = await testSite();
  const noise = Uint8Array.from({ length: 900 * 600 * 4 }, (_, at) => (at * at) % 251);
  const jpeg = await Transformer.fromRgbaPixels(noise, 900, 600).jpeg();
  // An Exif block that holds only the orientation 6: the camera was on its side.
  const exif = Buffer.from("ffe100224578696600004d4d002a00000008000101120003000000010006000000000000", "hex");
  await add(site, "photo.jpg", Buffer.concat([jpeg.subarray(0, 2), exif, jpeg.subarray(2)]));
  await add(site, "damaged.jpg", Buffer.alloc(50_000));
  const node = await site.create("secret", { ...showing("photo.jpg"), status: "draft" });
  const editor = await loggedIn(site, "editor");
  const thumbnail = (client, name) => client.send("GET", `/admin/media/thumbnail?path=${name}`);
  const { rawPayload } = await thumbnail(editor, "photo.jpg");
  expect(await new Transformer(rawPayload).metadata()).toMatchObject({ width: 267, height: 400 });
  expect((await thumbnail(editor, "damaged.jpg")).rawPayload).toHaveLength(50_000);
  expect((await thumbnail(new Client(editor.app), "photo.jpg")).statusCode).toBe(303);
  const traces = () => listFiles(site.dir).filter((file) => /photo|\.webp$/.test(file));
  expect(traces()).toEqual(["archive/files/photo.jpg", expect.stringMatching(/^data\/cache\//)]);
  await remove(editor, "photo.jpg");
  await purgeNodes(site.site, [node.id]);
  expect(traces()).toEqual([]);
});

test("a deleted file stays in WordPress, and neither a sync nor an import brings it back", async () => {
  const wp = await startStandIn();
  onTestFinished(() => wp.stop());
  const { source_url: url } = await wp.upload("a.png", png("a"));
  const content = `<p>one</p>\n<p><img src="${url}" alt=""></p>`;
  const page = await wp.rest("POST", "pages", { title: "A", slug: "a", status: "publish", content });
  const site = await connectedSite(wp);
  await site.syncAll();
  const path = url.replace(/.*uploads\//, "");
  const bytes = readFileSync(site.path(`files/${path}`));
  const writes = writesTo(wp).length;
  await trashMedia(site.site, [path]);
  expect(await syncNamedConnection(site.site, "blog")).toMatchObject({ steps: [], problems: [] });
  expect([site.has(`files/${path}`), writesTo(wp).length]).toEqual([false, writes]);
  const node = await site.at("a");
  await site.save(node, { body: node.body.replace("one", "two") });
  await site.syncAll();
  expect((await readPage(wp, page)).content.raw).toBe(content.replace("one", "two"));

  const result = { notices: [], problems: [] };
  await new AssetCopier(site.site, result).copy({ from: join(tempFolder({ a: bytes }), "a"), to: path });
  expect([site.has(`files/${path}`), result.notices[0].code]).toEqual([false, "asset-deleted"]);
});
