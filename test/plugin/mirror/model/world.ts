import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { OffprintError } from "../../../../plugin/index.ts";
import { put, snapshot } from "../../../support/folders.ts";
import { TestSite } from "../../../support/site.ts";
import { Faults } from "./faults.ts";

const ALIASES = ["a", "b", "c", "docs/d", "docs/e", "A", null];
const FILES = ["a.htm", "b.htm", "c.html", "docs/d.htm", "docs/e.htm", "other/f.htm"];
const TOKEN = /edit\d+x/g;

const pick = (list, index) => list[index % Math.max(list.length, 1)];

/** In memory where that is allowed, since the model is quicker with no disk to flush. */
function modelFolder() {
  try {
    return mkdtempSync("/dev/shm/offprint-model-");
  } catch {
    return mkdtempSync(join(tmpdir(), "offprint-model-"));
  }
}

/** A real site, the people who work on it, and a list of every edit that they have made. */
export class World {
  faults = new Faults();
  /** Each edit leaves a unique word, which must never vanish. */
  owed = new Set();
  buffers = [];
  tokens = 0;
  created = 0;
  /** Whether a person has done something that rightly makes a new node. */
  mayMultiply = false;
  /** A rename was cut off. Its file may then stand beside an old version of itself, and count as a copy. */
  halfRenamed = false;
  ledgerLost = false;

  static async open(mode, url) {
    const world = new World();
    const dir = modelFolder();
    world.site = await TestSite.open(dir, { mode }, url);
    await world.faults.attach(world.site);
    await world.create({ alias: 0, markdown: false });
    await world.create({ alias: 1, markdown: true });
    await world.open({ file: 0 });
    return world;
  }

  async close() {
    await this.site.close();
    rmSync(this.site.dir, { recursive: true });
  }

  /** One command, with its fault if it has one. Afterwards no edit may be lost and no file torn. */
  async do({ name, fault, ...args }) {
    const { fired } = this.faults;
    this.faults.arm(fault && { ...fault, race: () => this.append(args.file ?? args.node ?? 0) });
    try {
      await this[name](args);
    } catch (error) {
      if (!error.injected && !(error instanceof OffprintError && error.code === "alias-taken")) throw error;
    }
    this.faults.arm(undefined);
    if (name === "setAlias" && this.faults.fired > fired) this.halfRenamed = true;
    if (this.faults.dead) await this.restart();
    const found = await this.findable();
    // What a person overwrites or deletes before Offprint has seen it was never Offprint's to keep.
    if (["editFile", "saveBuffer", "deleteFile", "putBack"].includes(name))
      this.owed = new Set([...this.owed].filter((token) => found.has(token)));
    expect(
      [...this.owed].filter((token) => !found.has(token)),
      "edits that were lost",
    ).toEqual([]);
    for (const file of this.site.pages()) expect(this.site.read(file), file).toMatch(/<\/html>\n$/);
  }

  async findable() {
    const { db, archive } = this.site;
    const files = Object.entries(snapshot(archive)).filter(
      ([path]) => !/^\.offprint\/(?:local|sources)|^START-HERE/.test(path),
    );
    const rows = await db.query(
      "SELECT title || html AS text FROM nodes UNION ALL SELECT snapshot FROM revisions",
    );
    return new Set(JSON.stringify([files, rows]).match(TOKEN));
  }

  /** With the faults over: one sync finishes the work, a second does nothing, and the archive restores. */
  async settle(alsoRestore) {
    const { site } = this;
    // With no ledger to tell them apart, the plan for a node's second file depends on what the first does.
    const uuids = site.pages().map((file) => /urn:uuid:[\w-]+/.exec(site.read(file))[0]);
    const hasRivals = new Set(uuids).size < uuids.length;
    const planned = await site.sync({ dryRun: true });
    await this.do({ name: "sync" });
    const done = site.outcome.steps.map(({ action, file }) => `${action} ${file}`);
    if (!(hasRivals && (this.halfRenamed || this.ledgerLost)))
      expect(done, "the dry run's plan").toEqual(planned);
    const before = [snapshot(site.archive), await site.dump()];
    expect(await site.sync(), "a second sync").toEqual([]);
    expect([snapshot(site.archive), await site.dump()]).toEqual(before);
    if (!this.mayMultiply && !this.halfRenamed)
      expect((await site.db.query("SELECT id FROM nodes")).length, "nodes").toBeLessThanOrEqual(this.created);
    if (!alsoRestore || site.outcome.reports.length > 0) return;

    const restored = await TestSite.open(mkdtempSync(join(site.dir, "restored-")), { archive: site.archive });
    await restored.offprint.restore();
    const dump = await restored.dump();
    await restored.close();
    expect(dump, "the restored site").toEqual(before[1]);
  }

  token() {
    return `edit${++this.tokens}x`;
  }

  /** Changes one of the three paragraphs, or the title, of a body or a file. */
  changed(text, part) {
    const token = this.token();
    const result =
      part === 3
        ? text.replace(/<h1>[^<]*/, `<h1>${token}`)
        : text.replace(new RegExp(`para${part}\\b[\\w ]*`), `para${part} ${token} `);
    return { text: result, token: result === text ? undefined : token };
  }

  async liveNode(index) {
    return pick(await this.site.dump(), index);
  }

  async create({ alias, markdown }) {
    const token = this.token();
    const texts = [`para0 ${token}`, "para1", "para2"];
    const body = markdown
      ? `${texts.join("\n\n")}\n\n[b](/b) [a](/a)`
      : `${texts.map((text) => `<p>${text}</p>`).join("")}<p><a href="/b">b</a></p>`;
    this.created++;
    await this.site.nodes.save({
      title: "Title",
      alias: pick(ALIASES, alias),
      body,
      format: markdown ? "markdown" : "filtered_html",
    });
    this.owed.add(token);
  }

  async save({ node: index, part }) {
    const node = await this.liveNode(index);
    if (!node) return;
    const { text, token } = part === 3 ? { token: this.token() } : this.changed(node.body, part);
    await this.site.save(node, part === 3 ? { title: token } : { body: text });
    if (token) this.owed.add(token);
  }

  async setAlias({ node: index, alias }) {
    const node = await this.liveNode(index);
    if (node) await this.site.save(node, { alias: pick(ALIASES, alias) });
  }

  async deleteNode({ node: index }) {
    const node = await this.liveNode(index);
    if (node) await this.site.nodes.trash([node.id]);
  }

  open({ file: index }) {
    const file = pick(this.site.pages(), index);
    if (file) this.buffers.push({ file, text: this.site.read(file) });
    return file;
  }

  saveBuffer({ buffer: index, part }) {
    const buffer = pick(this.buffers, index);
    const { text, token } = this.changed(buffer.text, part);
    buffer.text = text;
    this.site.write(buffer.file, text);
    if (token) this.owed.add(token);
  }

  editFile({ file, part }) {
    if (this.open({ file })) this.saveBuffer({ buffer: this.buffers.length - 1, part });
  }

  putBack({ buffer: index }) {
    const { file, text } = pick(this.buffers, index);
    this.site.write(file, text);
  }

  append(index) {
    const file = pick(this.site.pages(), index);
    if (!file) return;
    const token = this.token();
    this.site.edit(file, /<\/div>\n<\/body>/, `<p>${token}</p>$&`);
    this.owed.add(token);
  }

  moveFile({ file: index, to, copy }) {
    const [file, target] = [pick(this.site.pages(), index), pick(FILES, to)];
    if (!file || this.site.has(target)) return;
    this.mayMultiply = true;
    if (!copy) return this.site.move(file, target);
    put(this.site.archive, target, "");
    copyFileSync(this.site.path(file), this.site.path(target));
  }

  deleteFile({ file: index }) {
    const file = pick(this.site.pages(), index);
    if (file) this.site.remove(file);
  }

  sync() {
    return this.site.sync();
  }

  export() {
    return this.site.offprint.export();
  }

  loseLedger() {
    this.mayMultiply = true;
    this.ledgerLost = true;
    return this.site.loseLedger();
  }

  async restart() {
    await this.site.restart();
    await this.faults.attach(this.site);
  }
}
