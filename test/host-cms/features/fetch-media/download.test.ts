import { expect, test } from "vitest";
import { fetchMedia } from "../../../../host-cms/features/fetch-media/index.ts";
import { snapshot } from "../../../support/folders.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";
import { answerAs, codesOf, loopbackResolver, oldServer } from "./support.ts";

const UP = "/wp-content/uploads/2021";
const run = ({ site }, more = {}) =>
  fetchMedia(site, { lookup: loopbackResolver(), hosts: ["old.test"], ...more });

onBothDatabases((open) => {
  test("copies every kind of file as one revision, and a second run fetches only what failed", async () => {
    const files = ["a.png", "a-2x.png", "s.mp3", "v.mp4", "poster.jpg", "menu.pdf", "back.gif", "cover.jpg"];
    const server = await oldServer(Object.fromEntries(files.map((name) => [`${UP}/${name}`, name])));
    const [site, old] = [await open(), server.at() + UP];
    const page = (
      at,
      late,
    ) => `<p style="background: url(${at}/back.gif)"><img src="${at}/a.png" srcset="${at}/a-2x.png 2x"></p>
<audio src="${at}/s.mp3"></audio><video poster="${at}/poster.jpg"><source src="${at}/v.mp4"></video>
<a href="${at}/menu.pdf#page=2">Menu</a> <a href="${server.at()}/about/">About</a> <code>${old}/a.png</code>
<img src="${late}/late.png">`;
    const input = { body: page(old, old), format: "full_html", fields: { image: `${old}/cover.jpg` } };
    const node = await site.create("a", { ...input, modified: "2021-01-01T00:00:00Z" });

    const first = await run(site);
    expect(codesOf(first.problems)).toEqual(["late.png http-status"]);
    const fields = { image: "/files/2021/cover.jpg" };
    const body = page("/files/2021", old);
    expect(await site.fresh(node)).toMatchObject({ body, fields, revision: 2, modified: node.modified });
    expect(snapshot(site.path("files/2021"))).toEqual(Object.fromEntries(files.map((name) => [name, name])));
    expect(site.read("a.htm")).toContain('src="files/2021/a.png"');

    server.routes[`${UP}/late.png`] = "late";
    server.requests.length = 0;
    expect(await run(site)).toMatchObject({ problems: [], pages: 1 });
    expect(await run(site)).toMatchObject({ fetched: [], problems: [], pages: 0 });
    expect(server.requests).toEqual([`${UP}/late.png`]);
    expect(await site.sync()).toEqual([]);
  });
});

test("refuses what is too large, empty or a web page, and names a file by its type", async () => {
  const server = await oldServer({
    "/big.png": "x".repeat(2000),
    "/endless.png": (response) => response.write("x".repeat(2000)),
    "/empty.png": "",
    "/parked.png": answerAs("text/html", "For sale"),
    "/mislabelled.png": "\n<!DOCTYPE html><html>",
    "/data": answerAs("application/json", "{}"),
    "/image.php?id=1": answerAs("image/jpeg", "one"),
    "/image.php?id=2": answerAs("image/jpeg", "two"),
  });
  const site = await testSite();
  const body = Object.keys(server.routes).map((path) => `<img src="${server.at()}${path}">`);
  await site.create("a", { body: body.join("") });
  const { problems } = await run(site, { maxBytes: 1000 });
  expect(codesOf(problems)).toEqual([
    "big.png http-too-large",
    "data not-media",
    "empty.png not-media",
    "endless.png http-too-large",
    "mislabelled.png not-media",
    "parked.png not-media",
  ]);
  const stored = snapshot(site.path("files"));
  expect(Object.keys(stored)).toEqual(["image.php-2.jpg", "image.php.jpg"]);
  expect(Object.values(stored).sort()).toEqual(["one", "two"]);
});

test("never replaces an upload, and keeps odd names inside the uploads folder", async () => {
  const odd = ["/..%2F..%2Fout.png", "/.hidden/caf%C3%A9%20%3F.png"];
  const server = await oldServer({ "/Logo.png": "theirs", [odd[0]]: "out", [odd[1]]: "café" });
  const site = await testSite();
  site.write("files/logo.png", "ours");
  const body = Object.keys(server.routes).map((path) => `<img src="${server.at()}${path}">`);
  await site.create("a", { body: body.join("") });
  expect((await run(site)).problems).toEqual([]);
  expect(snapshot(site.path("files"))).toEqual({
    "logo.png": "ours",
    "Logo-2.png": "theirs",
    "file/file/out.png": "out",
    "hidden/café -.png": "café",
  });
});

test("a dry run, and hosts that are not named, get no request", async () => {
  const [site, server] = [await testSite(), await oldServer({ "/a.png": "A" })];
  await site.create("a", {
    body: `<img src="${server.at()}/a.png"><img src="${server.at("other.test")}/b.png">`,
  });
  const [before, lookup] = [snapshot(site.archive), loopbackResolver()];
  const dry = await run(site, { lookup, dryRun: true });
  expect(dry).toMatchObject({ fetched: [{ from: `${server.at()}/a.png` }], pages: 1 });
  expect([lookup.asked, snapshot(site.archive)]).toEqual([[], before]);

  const { notices } = await run(site, { lookup });
  expect(lookup.asked).toEqual(["old.test"]);
  expect(notices).toMatchObject([{ item: `other.test:${server.port}`, code: "left-on-host" }]);
});

test("keeps a save that is made during the download", async () => {
  const [site, server] = [await testSite(), await oldServer({})];
  const node = await site.create("a", { body: `<img src="${server.at()}/a.png">` });
  server.routes["/a.png"] = async (response) => {
    await site.save(node, { body: `${node.body}<p>Meanwhile</p>` });
    response.end("A");
  };
  await run(site);
  expect((await site.fresh(node)).body).toBe('<img src="/files/a.png"><p>Meanwhile</p>');
});

test("gives up a server that stays unavailable", async () => {
  const busy = (response) => response.writeHead(503, { "retry-after": "3600" }).end();
  const server = await oldServer(
    Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`/${n}.png`, busy])),
  );
  const site = await testSite();
  await site.create("a", {
    body: Object.keys(server.routes)
      .map((path) => `<img src="${server.at()}${path}">`)
      .join(""),
  });
  expect((await run(site)).problems).toHaveLength(30);
  expect(server.requests.length).toBeLessThan(8);
});
