import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { offprint } from "../../../support/cli.ts";
import { snapshot, tempFolder } from "../../../support/folders.ts";
import { freshDatabase, noPostgres } from "../../../support/postgres.ts";
import { startServer, TOKEN } from "../../../support/server.ts";
import { startServers } from "./servers.ts";

/** Names that byte order and a language's order sort differently. */
const NAMES = ["Zebra", "apple", "\u00c9clair", "a-b", "a b", "ab", "who?", "\uc18c\uac1c"];
const NODES = NAMES.flatMap((name, index) => [
  {
    title: name,
    alias: name,
    body: `<p>about ${name}</p>`,
    terms: { tags: NAMES.slice(index), Kind: [name] },
  },
  { title: `Below ${name}`, alias: `${name}/below`, type: name, status: index % 4 ? "published" : "draft" },
]);
const PATHS = [
  ...["/", "/apple", "/apple/below", "/tags", "/tags/ab", "/feed.xml", "/sitemap.xml", "/node/3", "/nothing"],
  ...["about", "ECLAIR", "\uc18c", "a-b", "'%26!:*", "%00"].map((words) => `/search?q=${words}`),
  ...["", "?type=apple&status=published", "?term=ab&limit=2&after=1", "/1/revisions"].map(
    (rest) => `/api/nodes${rest}`,
  ),
  ...["", "?q=about", "?state=in-sync", "?state=not-archived", "?status=draft"].map(
    (rest) => `/admin${rest}`,
  ),
  ...["nodes/new", "nodes/1", "nodes/1/revisions", "trash", "conflicts", "users"].map(
    (page) => `/admin/${page}`,
  ),
  "/admin/suggest/terms?vocabulary=tags&q=a",
];

/** Fetches the form from one server, and sends it to another. */
async function logIn(one, other) {
  const jar = ({ headers }) =>
    headers
      .getSetCookie()
      .map((cookie) => cookie.split(";")[0])
      .join("; ");
  const page = await one.get("/admin/login", { headers: { "x-forwarded-host": "example.org" } });
  const _csrf = /name="_csrf" value="([^"]*)"/.exec(page.text)[1];
  const body = new URLSearchParams({ _csrf, name: "ed", password: "a long password" });
  const headers = { "x-forwarded-host": "example.org", cookie: jar(page) };
  return { ...headers, cookie: jar(await other.get("/admin/login", { method: "POST", headers, body })) };
}

test.skipIf(noPostgres())(
  "a moved site gives the same pages and build, whichever server is asked",
  async () => {
    const settings = { baseUrl: "https://example.org", trustProxy: true };
    const lines = NODES.map((node) => JSON.stringify({ ...node, created: "2020-01-01" })).join("\n");
    const [before, after] = [
      tempFolder({ "offprint.json": JSON.stringify(settings), "all.jsonl": lines }),
      tempFolder(),
    ];
    await offprint(before, ["import", join(before, "all.jsonl")]);
    await offprint(before, ["user", "add", "ed", "--password-stdin"], { input: "a long password" });
    cpSync(before, after, { recursive: true });
    const { url, drop } = await freshDatabase(
      undefined,
      "TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en'",
    );
    onTestFinished(drop);
    const env = { OFFPRINT_DATABASE_URL: url };
    expect(await offprint(after, ["move-database"], { env })).toMatchObject({ code: 0, stderr: "" });

    const builds = await Promise.all([offprint(before, ["build"]), offprint(after, ["build"], { env })]);
    expect(builds).toMatchObject([{ code: 0 }, { code: 0 }]);
    expect(snapshot(join(after, "public"))).toEqual(snapshot(join(before, "public")));

    const [alone, [one, other]] = await Promise.all([startServer(before), startServers(2, after, url)]);
    const sessions = new Map([
      [alone, await logIn(alone, alone)],
      [one, await logIn(one, other)],
    ]);
    for (const path of PATHS) {
      const answers = [];
      for (const [server, session] of sessions) {
        const { status, text } = await server.get(path, {
          headers: { ...session, authorization: `Bearer ${TOKEN}` },
        });
        answers.push([status, text.replace(/name="_csrf" value="[^"]*"/g, "").replaceAll(after, before)]);
      }
      expect.soft(answers[0][0], path).toBe(path === "/nothing" ? 404 : 200);
      expect.soft(answers[1], path).toEqual(answers[0]);
    }
  },
);
