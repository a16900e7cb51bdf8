import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fetchMedia, remoteMediaNotices } from "../../../../host-cms/features/fetch-media/index.ts";
import { identifyImportSource, importFromSource } from "../../../../host-cms/features/import/index.ts";
import { offprint } from "../../../support/cli.ts";
import { put, snapshot, tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";
import { codesOf } from "./support.ts";

const OLD = "https://blog.example/wp-content/uploads/2021/03";
const img = (url) => `<img src="${url}">`;

test.each([
  ["the site's root", "wp-content/uploads/2021/03/Café.JPG"],
  ["wp-content", "uploads/2021/03/café.jpg"],
  ["the uploads folder, as macOS spells it", "2021/03/cafe\u0301.jpg"],
  ["wget's folder", "blog.example/wp-content/uploads/2021/03/café.jpg"],
])("finds every spelling of an address in %s", async (_name, path) => {
  const site = await testSite();
  const urls = [
    `${OLD}/caf%C3%A9.jpg`,
    `${OLD}/café.jpg?w=300`,
    `${OLD}/café-300x200.jpg`,
    `${OLD.replace("https://", "//www.")}/café.jpg`,
    `${OLD.replace("//", "//cdn.example/")}/café.jpg`,
    "/wp-content/uploads/2021/03/café.jpg",
  ];
  const node = await site.create("a", { body: urls.map(img).join("") });
  const { problems } = await fetchMedia(site.site, { from: tempFolder({ [path]: "bytes" }) });
  expect(problems).toEqual([]);
  expect((await site.fresh(node)).body).toBe(img("/files/2021/03/caf%C3%A9.jpg").repeat(urls.length));
  expect(snapshot(site.path("files"))).toEqual({ "2021/03/café.jpg": "bytes" });
});

test("takes no script, nothing outside the folder, and no namesake of a stranger's file", async () => {
  const outside = tempFolder({ "secret.png": "secret" });
  const from = tempFolder({ "a.png": "A", "b.png": "B", "logo.png": "ours", "wp-config.php": "password" });
  symlinkSync(join(outside, "secret.png"), join(from, "link.png"));
  symlinkSync("wp-config.php", join(from, "config.png"));
  const site = await testSite();
  const paths = ["a.png", "b.png", "wp-config.php", "link.png", "config.png", `..%2F..${outside}/secret.png`];
  const urls = [...paths.map((path) => `https://old.example/${path}`), "https://stranger.example/logo.png"];
  await site.create("a", { body: urls.map(img).join("") });
  const { problems, notices } = await fetchMedia(site.site, { from });
  expect(problems.map(({ code }) => code)).toEqual(Array(4).fill("not-in-folder"));
  expect(codesOf(notices)).toEqual(["stranger.example left-on-host"]);
  expect(snapshot(site.path("files"))).toEqual({ "a.png": "A", "b.png": "B" });
});

test("Markdown stays Markdown, with its code and its other links", async () => {
  const site = await testSite();
  const text = (at) =>
    `# Hi\n\n![One](${at}/a.jpg "Title") and [plan][p], *not* \`![x](${OLD}/a.jpg)\`.\n\n<img src="${at}/a.jpg">\n\n[p]: ${at}/plan.pdf\n\n[paper](https://stranger.example/paper.pdf)\n`;
  const node = await site.create("a", { body: text(OLD), format: "markdown" });
  await fetchMedia(site.site, { from: tempFolder({ "2021/03/a.jpg": "A", "2021/03/plan.pdf": "P" }) });
  await site.loseDatabase();
  await site.offprint.restore();
  expect(await site.fresh(node)).toMatchObject({ body: text("/files/2021/03"), format: "markdown" });
  expect(await remoteMediaNotices(site.site)).toEqual([]);
});

test("leaves a connection's page, and one whose file has an edit that was not read", async () => {
  const site = await testSite({
    mode: "passive",
    connections: { blog: { kind: "wordpress", url: "https://blog.example", user: "me", secretEnv: "UNSET" } },
  });
  const uuid = "7d1f0a52-6c1e-4f0b-9a55-0c2f6f3f1b11";
  const connection = { site: "https://blog.example", key: "1", node: uuid, remote: "r", local: "l" };
  const body = `<p>one</p>${img(`${OLD}/a.jpg`)}`;
  const nodes = [
    await site.create("a", { uuid, body, fields: { connection } }),
    await site.create("b", { body }),
  ];
  site.edit("b.htm", "one", "edited");
  const { problems, notices } = await fetchMedia(site.site, { from: tempFolder({ "2021/03/a.jpg": "A" }) });
  expect(codesOf([...problems, ...notices])).toEqual(["b unread-edit", "connections connected"]);
  expect(await Promise.all(nodes.map((node) => site.fresh(node)))).toEqual(nodes);
  expect(site.read("b.htm")).toContain("edited");
});

onBothDatabases((open) => {
  test("the count follows saves, and importing again keeps the fetched files", async () => {
    const site = await open();
    const count = async () => (await remoteMediaNotices(site.site))[0]?.message.split(" ")[0];
    const lines = ["a", "b"].map((alias, n) => {
      return JSON.stringify({
        uuid: `7d1f0a52-6c1e-4f0b-9a55-0c2f6f3f1b1${n}`,
        title: alias,
        alias,
        body: img(`${OLD}/a.jpg`),
      });
    });
    const from = tempFolder({ "posts.jsonl": lines.join("\n"), "2021/03/a.jpg": "A" });
    const source = await identifyImportSource({ folder: join(from, "posts.jsonl") }, from);
    const runImport = () => importFromSource(site.site, source);
    expect((await runImport()).notices).toMatchObject([
      { message: expect.stringMatching(/^2 pages .*blog.example.*offprint fetch-media/) },
    ]);

    await site.create("c", {
      body: '<a href="https://stranger.example/a.pdf">Paper</a><img src="/files/x.png">',
    });
    const linking = await site.create("d", { body: `<a href="${OLD}/a.jpg">Large</a>` });
    expect(await count()).toBe("3");
    await site.nodes.trash([linking.id]);
    expect(await count()).toBe("2");
    await fetchMedia(site.site, { from });
    expect(await count()).toBeUndefined();
    expect(await runImport()).toMatchObject({ unchanged: 2, notices: [] });
  });
});

test("by the command: status names it, old addresses redirect, and a draft's picture stays private", async () => {
  const site = await testSite();
  await site.create("a", { body: img(`${OLD}/a.jpg`) });
  await site.create("b", { body: img(`${OLD}/draft.jpg`), status: "draft" });
  const from = tempFolder({ "2021/03/a.jpg": "A" });
  const before = await offprint(site.dir, ["status"]);
  expect(before).toMatchObject({ code: 0, stdout: expect.stringMatching(/2 pages depend.*fetch-media/) });
  const first = await offprint(site.dir, ["fetch-media", "--from", from]);
  expect(first).toMatchObject({ code: 1, stderr: expect.stringContaining("draft.jpg: not fetched for /b") });
  put(from, "2021/03/draft.jpg", "D");
  await fetchMedia(site.site, { from });

  const { get } = await startServer(site.dir);
  const moved = await get("/wp-content/uploads/2021/03/a.jpg");
  expect([moved.status, moved.headers.get("location")]).toEqual([301, "/files/2021/03/a.jpg"]);
  expect((await get("/files/2021/03/a.jpg")).text).toBe("A");
  for (const path of ["/files/2021/03/draft.jpg", "/wp-content/uploads/2021/03/draft.jpg"])
    expect((await get(path)).status).toBe(404);
  await offprint(site.dir, ["build"]);
  const built = snapshot(join(site.dir, "public"));
  expect(built["files/2021/03/a.jpg"]).toBe("A");
  expect(JSON.stringify(built)).not.toContain("draft.jpg");
});
