import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { runWhileLeader } from "../../../../host-cms/database/leader.ts";
import { openDatabase } from "../../../../host-cms/database/open.ts";
import { offprint } from "../../../support/cli.ts";
import { tempFolder } from "../../../support/folders.ts";
import { noPostgres, queryAt, tempDatabase } from "../../../support/postgres.ts";
import { TestSite, testSite } from "../../../support/site.ts";
import { eventually, startServers, watcherAmong } from "./servers.ts";

function cutOff(url, name) {
  const where = "datname = current_database() AND application_name = $1";
  return queryAt(url, `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE ${where}`, [name]);
}

async function twoSites() {
  const one = await testSite({}, await tempDatabase());
  const other = await TestSite.open(one.dir, {}, one.url);
  onTestFinished(() => other.close());
  return [one, other];
}

describe.skipIf(noPostgres())("processes that share PostgreSQL", () => {
  test("serve each other's saves, make one admin, and hand over the watch", async () => {
    const dir = tempFolder({ "offprint.json": '{"mode": "newer"}' });
    const url = await tempDatabase();
    const servers = await startServers(2, dir, url);
    const leader = await watcherAmong(servers);
    const follower = servers.find((server) => server !== leader);
    expect(servers.filter(({ password }) => password)).toHaveLength(1);

    const draft = { title: "Caf\u00e9 \u{1F600}", alias: "docs/a", body: "one", terms: { tags: ["x"] } };
    const { id } = (await follower.api("POST", "/nodes", draft)).body;
    for (const path of ["/", "/docs", "/docs/a", "/tags/x", "/feed.xml", "/search?q=cafe"])
      expect((await leader.get(path)).text, path).toContain(draft.title);
    await follower.api("PATCH", `/nodes/${id}`, { status: "draft" });
    await eventually(async () => expect((await leader.get("/docs/a")).status).toBe(404));
    await offprint(dir, ["new", "From a command"], { env: { OFFPRINT_DATABASE_URL: url } });
    await eventually(async () => expect((await follower.get("/")).text).toContain("From a command"));

    expect(await leader.stop()).toBe(0);
    const file = join(dir, "archive/docs/a.htm");
    writeFileSync(file, readFileSync(file, "utf8").replace(/>\s*one\s*</, ">two<"));
    await eventually(async () => expect((await follower.api("GET", `/nodes/${id}`)).body.body).toBe("two"));
  });

  test("hear of a save by notification, also after losing the connection that listens", async () => {
    const [one, other] = await twoSites();
    const { pulse } = other.site;
    for (const alias of ["a", "b"]) {
      await eventually(() => expect(pulse.read()).toBe(pulse.read()));
      const before = pulse.read();
      await one.create(alias);
      await eventually(() => expect(pulse.read()).not.toBe(before));
      const heard = pulse.read();
      expect(await cutOff(one.url, "offprint listener")).toHaveLength(1);
      await eventually(() => expect(pulse.read()).not.toBe(heard));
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

  test("stop their duties when the lock is lost, and one starts them again", async () => {
    const env = { OFFPRINT_DATABASE_URL: await tempDatabase() };
    const events = [];
    const duty = async () => {
      events.push("start");
      return () => void events.push("stop");
    };
    const log = { info() {}, warn() {} };
    const both = await Promise.all([
      runWhileLeader({ env }, [duty], log),
      runWhileLeader({ env }, [duty], log),
    ]);
    onTestFinished(() => Promise.all(both.map(({ resign }) => resign())));
    expect(events).toEqual(["start"]);
    await cutOff(env.OFFPRINT_DATABASE_URL, "offprint leader");
    await eventually(() => expect(events.toSorted()).toEqual(["start", "start", "stop"]));
    await eventually(() => expect(both.filter(({ isLeading }) => isLeading())).toHaveLength(1));
  });

  test("undo the duties that had started when one cannot", async () => {
    const env = { OFFPRINT_DATABASE_URL: await tempDatabase() };
    let stopped = false;
    const first = async () => () => {
      stopped = true;
    };
    const failing = () => Promise.reject(new Error("no folder"));
    await expect(runWhileLeader({ env }, [first, failing], { info() {}, warn() {} })).rejects.toThrow(
      "no folder",
    );
    expect(stopped).toBe(true);
  });

  test("refuse a database that cannot hold all text", async () => {
    const url = new URL(await tempDatabase());
    const [name, server] = [url.pathname.slice(1), new URL("postgres", url).href];
    await queryAt(server, `DROP DATABASE ${name}`);
    await queryAt(server, `CREATE DATABASE ${name} ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0`);
    await expect(openDatabase("", url.href)).rejects.toThrow(/LATIN1.*--encoding=UTF8/);
  });
});
