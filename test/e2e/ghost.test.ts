import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { GhostAdminApi } from "../../plugin/hosts/ghost/admin-api.ts";
import { launchBrowser, openPage } from "../support/browser.ts";
import { dump, offprint } from "../support/cli.ts";
import { listFiles, put, snapshot, tempFolder } from "../support/folders.ts";
import { noGhost, startGhost } from "../support/ghost.ts";
import { missing } from "../support/needs.ts";
import { startServer } from "../support/server.ts";

/** A grey PNG, wide enough for Ghost to offer it in several sizes. */
function png(width, height) {
  const number = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = (name, data) => {
    const named = Buffer.concat([Buffer.from(name), data]);
    return Buffer.concat([number(data.length), named, number(crc32(named))]);
  };
  const rows = Buffer.concat(Array(height).fill(Buffer.from([0, ...Array(width).fill(128)])));
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", Buffer.concat([number(width), number(height), Buffer.from([8, 0, 0, 0, 0])])),
    chunk("IDAT", deflateSync(rows)),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

/** One second of silence. */
const WAV = Buffer.concat([
  Buffer.from(
    "52494646641f000057415645666d74201000000001000100401f0000401f00000100080064617461401f0000",
    "hex",
  ),
  Buffer.alloc(8000, 128),
]);

const lexical = (...children) => JSON.stringify({ root: { type: "root", version: 1, children } });
const card = (type, more) => ({ type, version: 1, ...more });
const htmlCard = (html, more) => card("html", { html, ...more });

describe.skipIf(noGhost())("a real Ghost", () => {
  let [ghost, env] = [];
  const posts = {};

  async function add(slug, more = {}, resource = "posts") {
    const post = {
      title: slug,
      slug,
      status: "published",
      lexical: lexical(htmlCard(`<p>${slug}</p>`)),
      ...more,
    };
    [posts[slug]] = (await ghost.admin("POST", `${resource}/`, { [resource]: [post] }))[resource];
  }

  async function upload(resource, name, type, bytes) {
    const form = new FormData();
    form.set("file", new Blob([bytes], { type }), name);
    return (await ghost.admin("POST", `${resource}/upload/`, form))[resource][0].url;
  }

  const bulk = (slug, action, meta) =>
    ghost.admin("PUT", `posts/bulk/?filter=slug:${slug}`, { bulk: { action, meta } });

  async function run(dir, ...args) {
    const { code, stdout, stderr } = await offprint(dir, args, { env });
    expect(code, stdout + stderr).toBe(0);
    return stdout + stderr;
  }

  const siteWith = (more = {}, connection = {}) => {
    const connections = { blog: { kind: "ghost", url: ghost.url, secretEnv: "GHOST_KEY", ...connection } };
    return tempFolder({ "offprint.json": JSON.stringify({ connections, ...more }) });
  };
  const nodesIn = async (dir) => Object.fromEntries((await dump(dir)).map((node) => [node.alias, node]));

  beforeAll(async () => {
    ghost = await startGhost();
    env = { GHOST_KEY: ghost.key };
    const picture = await upload("images", "heron.png", "image/png", png(1200, 600));
    const unseen = await upload("images", "plan.png", "image/png", png(4, 4));
    const sound = await upload("media", "call.wav", "audio/wav", WAV);
    const film = await upload("media", "flight.mp4", "video/mp4", "not a real film");
    const list = await upload("files", "birds.pdf", "application/pdf", "%PDF-1.4 birds");
    await add("team", {}, "pages");
    await add("old", { published_at: "2015-06-01T10:00:00.000Z", tags: ["Birds", "#internal"] });
    await add("draft", { status: "draft", feature_image: unseen });
    await add("members", { visibility: "members" });
    await add("scheduled", { status: "scheduled", published_at: "2099-01-01T10:00:00.000Z" });
    const forPayingMembers = {
      web: { nonMember: false, memberSegment: "status:-free" },
      email: { memberSegment: "" },
    };
    await add("cards", {
      lexical: lexical(
        htmlCard(`<p>See <a href="${ghost.url}/team/#top">the team</a>.</p>`),
        htmlCard("<p>Only for payers</p>", { visibility: forPayingMembers }),
        card("image", { src: picture, width: 1200, height: 600, alt: "A heron", caption: "At dawn" }),
        card("audio", { src: sound, title: "Its call", duration: 1 }),
        card("video", { src: film, thumbnailSrc: picture, width: 640, height: 320, caption: "In flight" }),
        card("file", { src: list, fileTitle: "All birds", fileName: "birds.pdf", fileSize: 14 }),
        card("embed", {
          embedType: "video",
          html: '<iframe src="https://www.youtube.com/embed/aqz-KE-bpKQ" title="Film"></iframe>',
        }),
      ),
    });
  }, 240_000);
  afterAll(() => ghost?.stop());

  test("connect pulls every post with its uploads, and a second sync writes nothing", async () => {
    const dir = tempFolder();
    const report = await run(dir, "connect", ghost.url, "--secret-env", "GHOST_KEY");
    expect(report).toMatch(/Ghost.*Members, comments/s);
    const [hidden, shown] = [{ status: "draft" }, { status: "published" }];
    expect(await nodesIn(dir)).toMatchObject({
      team: { ...shown, type: "page" },
      old: {
        ...shown,
        type: "post",
        author: "Owner",
        created: "2015-06-01T10:00:00Z",
        terms: { tags: ["Birds"] },
      },
      draft: hidden,
      members: { ...hidden, fields: { ghost: { status: "published", visibility: "members" } } },
      scheduled: { ...hidden, fields: { ghost: { status: "scheduled" } } },
      cards: { ...shown, body: expect.stringContaining('href="/team#top"') },
    });
    const uploads = listFiles(join(dir, "archive/files")).map((path) => path.split("/").at(-1));
    expect(uploads).toEqual(
      expect.arrayContaining(["birds.pdf", "call.wav", "flight.mp4", "heron.png", "plan.png"]),
    );
    expect(JSON.stringify(snapshot(dir))).not.toContain(ghost.key.split(":")[1]);

    const before = [await dump(dir), snapshot(join(dir, "archive"))];
    await run(dir, "sync");
    expect([await dump(dir), snapshot(join(dir, "archive"))]).toEqual(before);

    await run(dir, "build");
    const built = snapshot(join(dir, "public"));
    expect(Object.keys(built).join(" ")).not.toMatch(/plan\.png|draft|members|scheduled/);
    expect(Object.values(built).join(" ")).not.toContain("Only for payers");
  });

  test.skipIf(missing("chromium"))(
    "cards play or link, with nothing loaded from Ghost",
    async ({ onTestFinished }) => {
      const dir = siteWith();
      await run(dir, "sync");
      const [server, browser] = [await startServer(dir, [], { env }), await launchBrowser()];
      onTestFinished(() => browser.close());
      const page = await openPage(browser, server.url);
      const origins = new Set();
      page.on("request", (request) => origins.add(new URL(request.url()).origin));
      await page.goto("/cards");

      await page.getByText("Its call").click();
      expect(
        await page.locator("audio[controls]").evaluate((audio) => audio.play().then(() => audio.duration)),
      ).toBe(1);
      expect(await page.locator("video[controls]").getAttribute("poster")).toMatch(/^\/files\/.*heron\.png$/);
      expect(
        await page.getByAltText("A heron").evaluate((img) => img.decode().then(() => img.naturalWidth)),
      ).toBe(1200);
      const hrefOf = (name) => page.getByRole("link", { name }).getAttribute("href");
      expect(await hrefOf("Film")).toBe("https://www.youtube.com/watch?v=aqz-KE-bpKQ");
      expect((await server.get(await hrefOf("All birds"))).text).toBe("%PDF-1.4 birds");
      expect(await page.locator("main").innerText()).not.toMatch(/0:00|1×|payers/);
      expect([...origins].filter((origin) => origin.startsWith("http"))).toEqual([server.url]);
    },
  );

  test("bulk actions, which send no webhook, are caught, and an edited file never reaches Ghost", async () => {
    for (const slug of ["unpublished", "closed", "tagged", "deleted", "edited"]) await add(slug);
    const dir = siteWith({ mode: "newer" });
    await run(dir, "sync");
    await bulk("unpublished", "unpublish");
    await bulk("closed", "access", { visibility: "paid" });
    await bulk("tagged", "addTag", { tags: [{ name: "Late" }] });
    await ghost.admin("DELETE", "posts/?filter=slug:deleted");
    const file = () => readFileSync(join(dir, "archive/edited.htm"), "utf8");
    put(dir, "archive/edited.htm", file().replace("<p>edited", "<p>my words"));

    const { stdout, stderr } = await offprint(dir, ["sync"], { env });
    const nodes = await nodesIn(dir);
    expect([nodes.unpublished.status, nodes.closed.status, nodes.deleted]).toEqual([
      "draft",
      "draft",
      undefined,
    ]);
    expect(nodes.tagged.terms).toEqual({ tags: ["Late"] });
    expect(stdout + stderr).toMatch(/edited\.htm: not read/);
    expect(file()).toContain("my words");
    const [there] = (await ghost.admin("GET", `posts/${posts.edited.id}/`)).posts;
    expect([there.lexical, there.updated_at]).toEqual([posts.edited.lexical, posts.edited.updated_at]);
  });

  test("a site that has the webhook keeps its nodes, and gains the older posts", async ({
    onTestFinished,
  }) => {
    const webhooks = { news: { kind: "ghost", secretEnv: "HOOK", prefix: "news" } };
    const dir = tempFolder({ "offprint.json": JSON.stringify({ webhooks }) });
    const server = await startServer(dir, [], { env: { HOOK: "shared words" } });
    const hook = { event: "post.added", target_url: `${server.url}/hooks/news`, secret: "shared words" };
    const made = await ghost.admin("POST", "webhooks/", {
      webhooks: [{ ...hook, integration_id: ghost.integration.id }],
    });
    onTestFinished(() => ghost.admin("DELETE", `webhooks/${made.webhooks[0].id}/`));
    await add("announced");
    await expect
      .poll(async () => (await server.get("/news/announced")).status, { timeout: 60_000 })
      .toBe(200);
    await server.stop();
    const { id, uuid } = (await nodesIn(dir))["news/announced"];

    await run(dir, "connect", ghost.url, "--secret-env", "GHOST_KEY");
    const nodes = await dump(dir);
    expect(nodes.filter(({ title }) => title === "announced")).toMatchObject([
      { id, uuid, alias: "news/announced" },
    ]);
    expect(nodes.find(({ title }) => title === "old").alias).toBe("news/old");
  });

  test("a wrong key gives a clear message, and trashes nothing", async () => {
    const dir = siteWith();
    await run(dir, "sync");
    const before = await dump(dir);
    const wrong = ghost.key.replace(/:.*/, `:${"0".repeat(64)}`);
    const { code, stdout, stderr } = await offprint(dir, ["sync"], { env: { GHOST_KEY: wrong } });
    expect(code).not.toBe(0);
    expect(stdout + stderr).toMatch(/the key was refused.*Admin API key/);
    expect(await dump(dir)).toEqual(before);
  });

  test("a list of several pages has each post once, though one is deleted meanwhile", async () => {
    const idsOf = (list) => list.map(({ id }) => id);
    const all = idsOf((await ghost.admin("GET", "posts/?limit=all&order=id%20asc")).posts);
    const listed = [];
    for await (const page of new GhostAdminApi(ghost.url, ghost.key).list("posts", { limit: "2" })) {
      if (listed.length === 0) await ghost.admin("DELETE", `posts/${page[0].id}/`);
      listed.push(...idsOf(page));
    }
    expect(all.length).toBeGreaterThan(4);
    expect(listed).toEqual(all);
  });

  test("a site behind a password has only drafts", async () => {
    const settings = (value) =>
      ghost.admin("PUT", "settings/", {
        settings: [
          { key: "is_private", value },
          { key: "password", value: "words" },
        ],
      });
    await settings(true);
    const dir = siteWith();
    await offprint(dir, ["sync"], { env });
    await settings(false);
    const nodes = await dump(dir);
    expect(nodes.map(({ alias }) => alias)).toEqual(expect.arrayContaining(["old", "team"]));
    expect(nodes.filter(({ status }) => status !== "draft")).toEqual([]);
  });
});
