import { existsSync, readFileSync, renameSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, onTestFinished } from "vitest";
import { withArchiveFileNames } from "../../host-cms/features/mirror/index.ts";
import { openSite } from "../../host-cms/features/site.ts";
import { listContent, put, snapshot, tempFolder } from "./folders.ts";
import { noPostgres, tempDatabase } from "./postgres.ts";

/** A site opened in this process, with the things that a person does to it. */
export class TestSite {
  events = [];

  static async open(dir, settings = {}, url = undefined) {
    put(dir, "offprint.json", JSON.stringify(settings));
    const site = Object.assign(new TestSite(), { dir, url, archive: join(dir, "archive") });
    await site.start();
    return site;
  }

  async start() {
    const env = { OFFPRINT_DATABASE_URL: this.url };
    this.site = await openSite({ dir: this.dir, env, onEvent: (event) => this.events.push(event) });
    const { nodes, offprint, db, settings } = this.site;
    Object.assign(this, { nodes, offprint, db, settings });
  }

  async close() {
    await this.site?.close();
    this.site = undefined;
  }

  async restart() {
    await this.close();
    await this.start();
  }

  /** Starts again with an empty database. */
  async loseDatabase() {
    await this.close();
    rmSync(join(this.dir, "data"), { recursive: true });
    this.url &&= await tempDatabase();
    await this.start();
  }

  loseLedger() {
    return this.db.transaction(async () => {
      for (const table of ["files", "links", "readings", "reports"])
        await this.db.query(`DELETE FROM offprint_${table}`);
    });
  }

  async create(alias, more = {}) {
    return (
      await this.nodes.save({
        title: `Title of ${alias}`,
        alias,
        body: "<p>one</p><p>two</p><p>three</p>",
        ...more,
      })
    ).node;
  }

  async save(node, changes) {
    return this.nodes.save({ uuid: node.uuid, ...changes });
  }

  fresh(node) {
    return this.nodes.get(node.id);
  }

  async at(path) {
    const head = (await this.nodes.locate([path])).get(path);
    return head && this.nodes.get(head.id);
  }

  async revisions(node) {
    return this.nodes.revisions(await this.fresh(node));
  }

  async dump() {
    const all = [];
    for await (const nodes of this.nodes.all()) all.push(...(await withArchiveFileNames(this.site, nodes)));
    return all;
  }

  /** The steps of a sync, as "action file". */
  async sync(options = {}) {
    this.outcome = await this.offprint.sync(options);
    return this.outcome.steps.map(({ action, file }) => `${action} ${file}`);
  }

  path(file) {
    return join(this.archive, file);
  }

  has(file) {
    return existsSync(this.path(file));
  }

  read(file) {
    return readFileSync(this.path(file), "utf8");
  }

  write(file, content) {
    put(this.archive, file, content);
    // The kernel's clock may lag a tick behind the one that dates nodes.
    utimesSync(this.path(file), new Date(), new Date());
  }

  edit(file, from, to) {
    const text = this.read(file);
    if (text === text.replace(from, to)) throw new Error(`${file} does not hold ${from}.`);
    this.write(file, text.replace(from, to));
  }

  backdate(file) {
    utimesSync(this.path(file), new Date("2001-01-01"), new Date("2001-01-01"));
  }

  move(from, to) {
    put(this.archive, `${to}.placeholder`, "");
    renameSync(this.path(from), this.path(to));
    this.remove(`${to}.placeholder`);
  }

  remove(file) {
    rmSync(this.path(file), { recursive: true });
  }

  pages() {
    return listContent(this.archive);
  }

  /** The text of every file under `.offprint/kept` or `.offprint/trash`. */
  keptTexts(folder = "kept") {
    return this.has(`.offprint/${folder}`) ? Object.values(snapshot(this.path(`.offprint/${folder}`))) : [];
  }
}

export async function testSite(settings = {}, url = undefined) {
  const site = await TestSite.open(tempFolder(), settings, url);
  onTestFinished(() => site.close());
  return site;
}

/** Runs a suite on SQLite and on PostgreSQL. `suite` gets a function that opens a site with given settings. */
export function onBothDatabases(suite) {
  describe("SQLite", () => suite((settings) => testSite(settings)));
  describe.skipIf(noPostgres())("PostgreSQL", () =>
    suite(async (settings) => testSite(settings, await tempDatabase())),
  );
}
