import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openDatabase } from "../../../host-cms/database/index.ts";
import { nodeUrl } from "../../../plugin/format/index.ts";
import { dump, offprint } from "../../support/cli.ts";
import { listFiles, put, snapshot, tempFolder } from "../../support/folders.ts";
import { noPostgres, tempDatabase } from "../../support/postgres.ts";
import { forEachRelease } from "../../support/releases.ts";
import { startServer } from "../../support/server.ts";

/** The archive, without what belongs to one machine. */
function archiveOf(dir) {
  const files = Object.entries(snapshot(join(dir, "archive")));
  return Object.fromEntries(files.filter(([file]) => !file.startsWith(".offprint/local/")));
}

/** A later release may add keys to a node. Those that were there must be equal, to any depth. */
function expectNodes(nodes, expected) {
  const keys = Object.keys(expected[0]);
  expect(nodes.map((node) => Object.fromEntries(keys.map((key) => [key, node[key]])))).toEqual(expected);
}

async function logIn(server, { name, password }) {
  const cookiesOf = ({ headers }) => headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
  const form = await server.get("/admin/login");
  const body = new URLSearchParams({
    name,
    password,
    _csrf: /name="_csrf" value="([^"]*)"/.exec(form.text)[1],
  });
  const answer = await server.get("/admin/login", {
    method: "POST",
    body,
    headers: { cookie: cookiesOf(form).join("; ") },
  });
  expect(answer.status, "the login").toBe(303);
  return { headers: { cookie: [...cookiesOf(form), ...cookiesOf(answer)].join("; ") } };
}

/** What a visitor gets: each published page and its uploads, no draft, and the old addresses. */
async function expectPublicSite(server, { nodes, redirects }) {
  for (const node of nodes) {
    const isPublic = node.status === "published";
    expect((await server.get(nodeUrl(node))).status, node.file).toBe(isPublic ? 200 : 404);
    for (const [, upload] of isPublic ? node.html.matchAll(/"(\/files\/[^"]+)"/g) : [])
      expect((await server.get(upload)).status, upload).toBe(200);
  }
  for (const path of redirects) {
    const { status, headers } = await server.get(path);
    expect([status, (await server.get(headers.get("location"))).status], path).toEqual([301, 200]);
  }
}

/** What only the database holds. It ends by bringing the trash back. */
async function expectHistory(server, { revisions, trashed, conflicts, user }) {
  const itemsAt = async (path) => (await server.api("GET", path)).body.items;
  for (const [id, count] of Object.entries(revisions))
    expect(await itemsAt(`/nodes/${id}/revisions`), `revisions of ${id}`).toHaveLength(count);
  expect((await server.get("/admin", await logIn(server, user))).status).toBe(200);
  const open = await itemsAt("/conflicts");
  expect(open).toHaveLength(conflicts);
  for (const { id } of open) {
    const { nodeId, versions } = (await server.api("GET", `/conflicts/${id}`)).body;
    expect((await server.api("POST", `/conflicts/${id}/resolve`, { keep: "cms" })).status).toBe(200);
    expect((await server.api("GET", `/nodes/${nodeId}`)).body.html).toBe(versions.cms.html);
  }
  const binned = await itemsAt("/nodes?trashed=true");
  expect(binned.map(({ alias }) => alias)).toEqual(trashed);
  for (const node of binned) {
    await server.api("POST", `/nodes/${node.id}/untrash`, {});
    expect((await server.get(nodeUrl(node))).status).toBe(200);
  }
}

async function schemaOf(file) {
  const db = await openDatabase(file);
  onTestFinished(() => db.close());
  expect(await db.query("PRAGMA integrity_check")).toEqual([{ integrity_check: "ok" }]);
  return {
    migrations: await db.query("SELECT name FROM migrations ORDER BY name"),
    objects: await db.query("SELECT type, name, sql FROM sqlite_master ORDER BY name"),
  };
}

forEachRelease(({ lacks, json, unpack }) => {
  const skip = lacks("site.tar.gz", "expected.json");

  test.skipIf(skip)("its site has the same nodes, and a sync changes no node and no page", async () => {
    const [dir, { nodes }] = [unpack("site.tar.gz"), json("expected.json")];
    const before = archiveOf(dir);
    expectNodes(await dump(dir), nodes);
    expect(JSON.parse((await offprint(dir, ["sync", "--json"])).stdout)).toMatchObject({
      steps: [],
      problems: [],
    });
    expectNodes(await dump(dir), nodes);
    expect(archiveOf(dir)).toMatchObject(before);
  });

  test.skipIf(skip)(
    "its archive is whole as it is, and gains checksums and contents with its first save",
    async () => {
      const dir = unpack("site.tar.gz");
      const verify = async (folder) => JSON.parse((await offprint(folder, ["verify", "--json"])).stdout);
      expect(await verify(join(dir, "archive"))).toMatchObject({ problems: [], hasChecksums: false });
      await offprint(dir, ["new", "Saved since"]);
      expect(await verify(join(dir, "archive"))).toMatchObject({ problems: [], hasChecksums: true });
      const { nodes } = json("expected.json");
      expect(await verify(dir)).toMatchObject({ problems: [], rehearsed: nodes.length + 1 });
      expect(archiveOf(dir)["START-HERE.html"]).toContain(nodes[0].title);
    },
  );

  test.skipIf(skip)("its database is upgraded to what a new site gets", async () => {
    const [old, fresh] = [unpack("site.tar.gz"), tempFolder()];
    for (const dir of [old, fresh]) expect((await offprint(dir, ["dump"])).code).toBe(0);
    const file = "data/offprint.sqlite";
    expect(await schemaOf(join(old, file))).toEqual(await schemaOf(join(fresh, file)));
  });

  async function serveReleasedSite() {
    const [dir, expected] = [unpack("site.tar.gz"), json("expected.json")];
    const page = expected.nodes.find((node) => node.status === "published" && !node.managedBy);
    return { dir, expected, page, server: await startServer(dir) };
  }

  test.skipIf(skip)("its site is served, and can be searched", async () => {
    const { server, expected, page } = await serveReleasedSite();
    const { title } = page;
    await expectPublicSite(server, expected);
    expect((await server.get(`/search?q=${encodeURIComponent(title)}`)).text).toContain(`>${title}</a>`);
  });

  test.skipIf(skip)("its site keeps its revisions, user, conflicts and trash", async () => {
    const { server, expected } = await serveReleasedSite();
    await expectHistory(server, expected);
  });

  test.skipIf(skip)("its site takes new edits from both sides", async () => {
    const { dir, server, page } = await serveReleasedSite();
    const { id, file } = page;
    await server.api("PATCH", `/nodes/${id}`, { body: "<p>saved since</p>" });
    const written = readFileSync(join(dir, "archive", file), "utf8");
    expect(written).toContain("saved since");
    put(dir, `archive/${file}`, written.replace("saved since", "edited since"));
    const html = async () => (await server.api("GET", `/nodes/${id}`)).body.html;
    await expect.poll(html, { timeout: 60_000 }).toBe("<p>edited since</p>");
  });

  test.skipIf(skip)("its site gives a new node an unused id, and keeps managed nodes read-only", async () => {
    const { server, expected } = await serveReleasedSite();
    const created = await server.api("POST", "/nodes", { title: "New" });
    expect(created.body.id).toBeGreaterThan(Math.max(...expected.nodes.map((node) => node.id)));
    for (const node of expected.nodes.filter(({ managedBy }) => managedBy))
      expect((await server.api("PATCH", `/nodes/${node.id}`, { title: "Mine" })).body.error).toBe(
        "read-only",
      );
  });

  test.skipIf(skip)("its site builds, with its uploads and without its drafts", async () => {
    const [dir, { nodes }] = [unpack("site.tar.gz"), json("expected.json")];
    const report = JSON.parse((await offprint(dir, ["build", "--json"])).stdout);
    expect(report).toMatchObject({ problems: [], brokenLinks: [] });
    const built = listFiles(join(dir, "public"));
    for (const { file, status } of nodes.filter((node) => /^[\w/]+\.htm$/.test(node.file)))
      expect(built.includes(`${file}l`), file).toBe(status === "published");
  });

  test.skipIf(skip)("restore alone gives the same nodes, and leaves the files as they were", async () => {
    const [dir, expected] = [unpack("site.tar.gz"), json("expected.json")];
    const before = archiveOf(dir);
    rmSync(join(dir, "data"), { recursive: true });
    expect((await offprint(dir, ["restore"])).code).toBe(0);
    expectNodes(await dump(dir), expected.nodes);
    expect((await offprint(dir, ["status"])).code).toBe(0);
    expect(archiveOf(dir)).toMatchObject(before);
    await expectPublicSite(await startServer(dir), expected);
  });

  test.skipIf(skip)("a clone of its archive restores to the same content", async () => {
    const dir = unpack("site.tar.gz");
    for (const path of ["data", "archive/.offprint/local"])
      rmSync(join(dir, path), { recursive: true, force: true });
    expect((await offprint(dir, ["restore"])).code).toBe(0);
    // A file that was edited by hand still gives its old revision and date. Only `local/` knew better.
    const contents = json("expected.json").nodes.map(
      ({ revision: _revision, modified: _modified, ...node }) => node,
    );
    expectNodes(await dump(dir), contents);
  });

  test.skipIf(skip || noPostgres())("its site moves to PostgreSQL whole", async () => {
    const [dir, expected] = [unpack("site.tar.gz"), json("expected.json")];
    const options = { env: { OFFPRINT_DATABASE_URL: await tempDatabase() } };
    expect((await offprint(dir, ["move-database"], options)).code).toBe(0);
    expectNodes(await dump(dir, options), expected.nodes);
    const server = await startServer(dir, [], options);
    await expectPublicSite(server, expected);
    await expectHistory(server, expected);
  });
});
