import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { dump, offprint } from "../../../support/cli.ts";
import { contentSnapshot, tempFolder } from "../../../support/folders.ts";
import { noCluster, privateCluster, queryAt } from "../../../support/postgres.ts";
import { eventually, startServers, watcherAmong } from "./servers.ts";

/** Each person changes only their own paragraph or page, so nothing but a fault can make an edit vanish. */
const SAVED = ["saved-1", "saved-2"];
const EDITED = ["edited-1", "edited-2"];
const SHARED = "shared";
const PARAGRAPHS = "<p>cms</p><p>between</p><p>file</p>";

class Crowd {
  /** Each edit that was acknowledged or written to a file, as `{ alias, word }`. */
  edits = [];
  running = true;
  #count = 0;

  constructor(archive, servers) {
    Object.assign(this, { archive, servers });
  }

  /** Any server may be dead or without its database. What it does not acknowledge does not count. */
  async #api(method, path, body) {
    const server = this.servers[this.#count++ % this.servers.length];
    const answer = await server.api(method, path, body).catch(() => ({}));
    expect([undefined, 200, 201, 409, 503], JSON.stringify(answer.body)).toContain(answer.status);
    return answer.status < 300 ? answer.body : undefined;
  }

  async #repeat(by, alias, edit) {
    for (let number = 0; this.running; number++) {
      const word = `[${by}-${alias}-${number}]`;
      if (await edit(word, number)) this.edits.push({ by, alias, word });
      // Paces the load. Nothing waits on this: `progress` waits for the edits themselves.
      await sleep(60);
    }
  }

  save({ id, alias }) {
    return this.#repeat("cms", alias, async (word) => {
      const node = await this.#api("GET", `/nodes/${id}`);
      const body = node?.body.replace("<p>cms", `<p>cms ${word}`);
      return node && this.#api("PATCH", `/nodes/${id}`, { body, revision: node.revision });
    });
  }

  create() {
    return this.#repeat("cms", "new", (word) => this.#api("POST", "/nodes", { title: "New", body: word }));
  }

  editFile(alias) {
    const [path, scratch] = [`${alias}.htm`, `.${alias}.swp`].map((name) => join(this.archive, name));
    return this.#repeat("file", alias, (word) => {
      const text = readFileSync(path, "utf8").replace("<p>file", `<p>file ${word}`);
      // Two renames onto one file within microseconds cannot both survive: see docs/modes.md.
      writeFileSync(alias === SHARED ? path : scratch, text);
      if (alias !== SHARED) renameSync(scratch, path);
      return true;
    });
  }

  /** Resolves once each kind of edit has succeeded several more times. */
  progress(kinds = ["cms", "file"]) {
    const start = this.edits.length;
    const since = (kind) => this.edits.slice(start).filter(({ by }) => by === kind).length;
    return eventually(() => expect(Math.min(...kinds.map(since))).toBeGreaterThanOrEqual(15));
  }
}

test.skipIf(noCluster())(
  "three servers lose no edit and agree, though the watcher is killed and PostgreSQL crashes",
  async () => {
    const cluster = await privateCluster();
    const dir = tempFolder({ "offprint.json": '{"mode": "newer"}' });
    const options = { env: { OFFPRINT_DATABASE_URL: cluster.url } };
    const servers = await startServers(3, dir, cluster.url);
    const first = await watcherAmong(servers);
    const nodes = {};
    for (const alias of [...SAVED, ...EDITED, SHARED])
      nodes[alias] = (await first.api("POST", "/nodes", { title: alias, alias, body: PARAGRAPHS })).body;

    const crowd = new Crowd(join(dir, "archive"), servers);
    onTestFinished(() => void Object.assign(crowd, { running: false }));
    const work = Promise.all([
      ...[...SAVED, SHARED].map((alias) => crowd.save(nodes[alias])),
      ...[...EDITED, SHARED].map((alias) => crowd.editFile(alias)),
      crowd.create(),
    ]);
    const survivors = servers.filter((server) => server !== first);
    const mishaps = async () => {
      await crowd.progress();
      await first.stop("SIGKILL");
      await watcherAmong(survivors);
      await crowd.progress();
      await cluster.stop("immediate");
      await crowd.progress(["file"]);
      for (const server of survivors) expect((await server.get("/saved-1")).status).toBe(200);
      await cluster.start();
      await watcherAmong(survivors);
      await crowd.progress();
      crowd.running = false;
    };
    await Promise.all([work, mishaps()]);

    // No sync is run: the servers must come to agreement by themselves.
    await eventually(async () => {
      const { stdout } = await offprint(dir, ["sync", "--dry-run", "--json"], options);
      expect(JSON.parse(stdout)).toMatchObject({ steps: [] });
    });
    const live = await dump(dir, options);
    const files = contentSnapshot(crowd.archive);
    const conflicts = (await survivors[0].api("GET", "/conflicts?limit=500")).body.items;
    const missingFrom = (text, edits) => edits.map(({ word }) => word).filter((word) => !text.includes(word));

    const [contested, alone] = [true, false].map((is) =>
      crowd.edits.filter(({ alias }) => (alias === SHARED) === is),
    );
    expect(missingFrom(live.map(({ body }) => body).join(), alone)).toEqual([]);
    expect(conflicts.filter(({ nodeId }) => nodeId !== nodes[SHARED].id)).toEqual([]);
    // Where both sides edit at once one may lose a conflict, but then a person is told and it is kept.
    const shared = live.find(({ alias }) => alias === SHARED);
    const revisions = await queryAt(cluster.url, "SELECT snapshot FROM revisions");
    expect(missingFrom(JSON.stringify([shared, revisions, files]), contested)).toEqual([]);
    const kept = Object.keys(files).filter((file) => file.startsWith(".offprint/kept/"));
    if (conflicts.length + kept.length === 0) expect(missingFrom(shared.body, contested)).toEqual([]);

    const pages = Object.keys(files).filter((file) => !file.startsWith("."));
    expect(pages.sort()).toEqual(live.map(({ file }) => file).sort());
    const wordsIn = (text) => text.match(/\[(?:cms|file)-[\w-]+\]/g);
    for (const { file, html } of live) expect(wordsIn(files[file]), file).toEqual(wordsIn(html));
    for (const server of survivors) {
      for (const { alias, html } of live.filter((node) => node.alias))
        expect((await server.get(`/${alias}`)).text).toContain(html);
      expect(await server.stop()).toBe(0);
    }
  },
  240_000,
);
