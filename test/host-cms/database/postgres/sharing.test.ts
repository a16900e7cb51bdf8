import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { offprint } from "../../../support/cli.ts";
import { tempFolder } from "../../../support/folders.ts";
import { noPostgres, tempDatabase } from "../../../support/postgres.ts";
import { TestSite, testSite } from "../../../support/site.ts";
import { cutOff, eventually, startServers, watcherAmong } from "./servers.ts";

const PAGE = { title: "Caf\u00e9 \u{1F600}", alias: "docs/a", body: "one", terms: { tags: ["x"] } };

async function twoServers() {
  const dir = tempFolder({ "offprint.json": '{"mode": "newer"}' });
  const url = await tempDatabase();
  const servers = await startServers(2, dir, url);
  const leader = await watcherAmong(servers);
  return { dir, url, servers, leader, follower: servers.find((server) => server !== leader) };
}

async function twoSites() {
  const one = await testSite({}, await tempDatabase());
  const other = await TestSite.open(one.dir, {}, one.url);
  onTestFinished(() => other.close());
  return [one, other];
}

describe.skipIf(noPostgres())("processes that share PostgreSQL", () => {
  test("make one admin between them", async () => {
    const { servers } = await twoServers();
    expect(servers.filter(({ password }) => password)).toHaveLength(1);
  });

  test("serve each other's saves, and those of a command", async () => {
    const { dir, url, leader, follower } = await twoServers();
    const { id } = (await follower.api("POST", "/nodes", PAGE)).body;
    for (const path of ["/", "/docs", "/docs/a", "/tags/x", "/feed.xml", "/search?q=cafe"])
      expect((await leader.get(path)).text, path).toContain(PAGE.title);
    await follower.api("PATCH", `/nodes/${id}`, { status: "draft" });
    await eventually(async () => expect((await leader.get("/docs/a")).status).toBe(404));
    await offprint(dir, ["new", "From a command"], { env: { OFFPRINT_DATABASE_URL: url } });
    await eventually(async () => expect((await follower.get("/")).text).toContain("From a command"));
  });

  test("hand over the watching of the archive when the leader stops", async () => {
    const { dir, leader, follower } = await twoServers();
    const { id } = (await follower.api("POST", "/nodes", PAGE)).body;
    expect(await leader.stop()).toBe(0);
    const file = join(dir, "archive/docs/a.htm");
    writeFileSync(file, readFileSync(file, "utf8").replace(/>\s*one\s*</, ">two<"));
    await eventually(async () => expect((await follower.api("GET", `/nodes/${id}`)).body.body).toBe("two"));
  });

  test("hear of a save by notification, also after losing the connection that listens", async () => {
    const [one, other] = await twoSites();
    const { changeNotifier } = other.site;
    for (const alias of ["a", "b"]) {
      await eventually(() => expect(changeNotifier.version()).toBe(changeNotifier.version()));
      const before = changeNotifier.version();
      await one.create(alias);
      await eventually(() => expect(changeNotifier.version()).not.toBe(before));
      const heard = changeNotifier.version();
      expect(await cutOff(one.url, "offprint listener")).toHaveLength(1);
      await eventually(() => expect(changeNotifier.version()).not.toBe(heard));
    }
  });

  test("share sessions, and their end", async () => {
    const [one, other] = (await twoSites()).map(({ site }) => site.users);
    const user = await one.add("ed", "editor", "a long password");
    const secret = await one.startSession(user);
    expect(await other.bySession(secret)).toEqual(user);
    await one.endSession(secret);
    expect(await other.bySession(secret)).toBeUndefined();
  });
});
