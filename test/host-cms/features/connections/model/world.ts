import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { addPage, ConnectedSite, newFile, paragraphs } from "../support.ts";
import { Faults } from "./faults.ts";

const PARTS = ["alpha", "beta", "gamma"];
const tokensIn = (value) => JSON.stringify(value).match(/edit\d+x/g) ?? [];
const pageOf = (title) => /page\d+x/.exec(title)?.[0];

/**
 * A WordPress and a connected site, with people who edit both. Each edit adds a word that occurs nowhere else, and
 * no edit removes one. So at the end, every word must be on both sides, or else wait in a conflict.
 */
export class World {
  edits = 0;
  pages = 0;
  /** The page of each word that must not be lost. */
  tokens = new Map();
  /** Pages that someone deleted. Their words may end in a trash. */
  deleted = new Set();
  hidden = new Set();

  static async open(wp, mode, database) {
    const world = Object.assign(new World(), {
      wp,
      mode,
      dir: mkdtempSync(join(tmpdir(), "offprint-model-")),
    });
    await wp.reset();
    for (let count = 0; count < 2; count++) await world.createThere();
    world.site = await ConnectedSite.connect(wp, { dir: world.dir, mode, database });
    await world.site.syncAll();
    // Reads run side by side. Their edits take turns, or one person in WordPress would overwrite another.
    let editing = Promise.resolve();
    const editThere = (race) => {
      editing = editing.then(() => world.editThere(race));
      return editing;
    };
    world.faults = new Faults((race) => (race.here ? world.editInAdmin(race) : editThere(race)));
    return world;
  }

  async close() {
    this.faults.restore();
    await this.site.close();
    rmSync(this.dir, { recursive: true });
  }

  #withWord(page, text, part) {
    const token = `edit${++this.edits}x`;
    // The empty draft of a post that is being created has no paragraphs yet.
    if (text.includes(PARTS[part] ?? page)) this.tokens.set(token, page);
    return text.replaceAll(PARTS[part] ?? page, (word) => `${word} ${token}`);
  }

  #allPosts() {
    return this.wp.rest("GET", "pages?context=edit&status=any,trash&per_page=100&orderby=id");
  }

  async #post(index) {
    const posts = (await this.#allPosts()).filter(
      ({ title, status }) => pageOf(title.raw) && status !== "trash",
    );
    const post = posts[index % posts.length];
    return post && { ...post, page: pageOf(post.title.raw) };
  }

  async #node(index) {
    const nodes = await this.site.dump();
    return nodes[index % nodes.length];
  }

  #file(index) {
    const files = this.site.pages().filter((file) => /^(?:p|moved)\d+.*\.htm$/.test(file));
    const file = files[index % files.length];
    return file && { file, text: this.site.read(file), page: pageOf(this.site.read(file)) };
  }

  createThere() {
    const number = ++this.pages;
    return addPage(this.wp, `p${number}`, { title: `page${number}x`, content: paragraphs(...PARTS) });
  }

  async createHere({ asFile }) {
    const [number, body] = [++this.pages, PARTS.map((part) => `<p>${part}</p>`).join("\n")];
    const [title, alias] = [`page${number}x`, `p${number}`];
    // In an empty database, a new node would stand in the way of the archive's restore.
    if (asFile || (await this.site.nodes.lastChange()) === 0)
      this.site.write(`${alias}.htm`, newFile(title, this.#withWord(title, body, 0)));
    else await this.site.create(alias, { title, body: this.#withWord(title, body, 0) });
  }

  async editThere({ index, part }) {
    const { id, page, title, content } = (await this.#post(index)) ?? {};
    if (!id) return;
    const [name, text] = part < PARTS.length ? ["content", content.raw] : ["title", title.raw];
    await this.wp.rest("POST", `pages/${id}`, { [name]: this.#withWord(page, text, part) });
  }

  async editInAdmin({ index, part }) {
    const node = await this.#node(index);
    const name = part < PARTS.length ? "body" : "title";
    if (!node) return;
    const [text, token] = [this.#withWord(pageOf(node.title), node[name], part), `edit${this.edits}x`];
    // A crash may hit this very save. Its writer then gets an error, and no promise that it was kept.
    await this.site.save(node, { [name]: text }).catch((error) => {
      this.tokens.delete(token);
      throw error;
    });
  }

  editFile({ index, part }) {
    const { file, text, page } = this.#file(index) ?? {};
    if (file) this.site.write(file, this.#withWord(page, text, part));
  }

  async renameHere({ index }) {
    const node = await this.#node(index);
    if (node) await this.site.save(node, { alias: `moved${++this.edits}` });
  }

  async hideThere({ index }) {
    const post = await this.#post(index);
    if (post) await this.wp.rest("POST", `pages/${post.id}`, { status: "private" });
    if (post) this.hidden.add(post.page);
  }

  async deleteThere({ index, forGood }) {
    const post = await this.#post(index);
    if (!post) return;
    if (forGood) for (const token of tokensIn(await this.#history(post))) this.tokens.delete(token);
    await this.wp.rest("DELETE", `pages/${post.id}${forGood ? "?force=true" : ""}`);
    this.deleted.add(post.page);
  }

  deleteFile({ index }) {
    const { file, text, page } = this.#file(index) ?? {};
    if (!file) return;
    // Whoever deletes a file gives up the edits that were only in it.
    for (const token of tokensIn(text)) this.tokens.delete(token);
    this.site.remove(file);
    this.deleted.add(page);
  }

  async deleteInAdmin({ index }) {
    const node = await this.#node(index);
    if (node) await this.site.nodes.trash([node.id]);
    if (node) this.deleted.add(pageOf(node.title));
  }

  async sync({ faults }) {
    this.faults.arm(faults);
    const error = await this.site.syncAll({ confirmDeletes: true }).then(
      () => undefined,
      (thrown) => thrown,
    );
    const { hasCrashed } = this.faults;
    this.faults.arm([]);
    if (hasCrashed) await this.site.restart();
    else if (error) throw error;
  }

  /** Goes on with the archive alone. Conflicts and revisions stay behind, so they are checked first. */
  async clone() {
    if (this.mode === "passive") return;
    await this.check();
    const live = new Set(tokensIn(await this.site.dump()));
    for (const token of this.tokens.keys()) if (!live.has(token)) this.tokens.delete(token);
    await this.site.loseDatabase();
  }

  async #history(post) {
    return [post, await this.wp.rest("GET", `pages/${post.id}/revisions?context=edit&per_page=100`)];
  }

  async #tokensInTrash(posts) {
    const texts = [this.site.keptTexts(), this.site.keptTexts("trash")];
    for (const post of posts) if (post.status === "trash") texts.push(await this.#history(post));
    for await (const heads of this.site.nodes.heads())
      for (const head of heads) texts.push(await this.site.revisions(head));
    return new Set(tokensIn(texts));
  }

  async check() {
    const { site, faults, mode } = this;
    for (let count = 0; count < 2; count++) await site.syncAll({ confirmDeletes: true });
    const [writes, change] = [faults.writes, await site.nodes.lastChange()];
    expect(await site.syncAll(), "the steps of a further sync").toEqual([]);
    expect([faults.writes, await site.nodes.lastChange()], "writes and saves").toEqual([writes, change]);
    expect(site.problemCodes().filter((code) => code !== "unsent" || mode !== "passive")).toEqual([]);
    if (mode === "passive") expect(faults.writes, "writes in passive mode").toBe(0);

    const [all, nodes] = [await this.#allPosts(), await site.dump()];
    const posts = all.filter(({ status }) => status !== "trash");
    const there = posts
      .map(({ title, content }) => [pageOf(title.raw), ...tokensIn([title.raw, content.raw])])
      .sort();
    const here = nodes.map(({ title, html }) => [pageOf(title), ...tokensIn([title, html])]).sort();
    for (const side of [there, here]) expect(side.flat(), "duplicates").toEqual([...new Set(side.flat())]);
    if (mode !== "passive") expect(there, "both sides").toEqual(here);
    for (const { title, content } of posts)
      expect(content.raw.match(/alpha|beta|gamma/g), title.raw).toEqual(PARTS);

    const waiting = [await site.offprint.conflicts({ limit: 1000 })];
    // Passive mode reads no file, and keeps a copy of one that it replaces.
    if (mode === "passive")
      waiting.push(
        site.keptTexts(),
        site.pages().map((file) => site.read(file)),
      );
    const [safe, trashed] = [new Set(tokensIn([here, waiting])), await this.#tokensInTrash(all)];
    if (mode === "passive") for (const token of tokensIn(there)) trashed.add(token);
    const lost = [...this.tokens].filter(
      ([token, page]) => !safe.has(token) && !(this.deleted.has(page) && trashed.has(token)),
    );
    expect(lost, "edits that were lost").toEqual([]);

    const shown = [
      ...posts.flatMap(({ title, status }) => (status === "publish" ? pageOf(title.raw) : [])),
      ...nodes.flatMap(({ title, status }) => (status === "published" ? pageOf(title) : [])),
    ];
    expect(
      shown.filter((page) => this.hidden.has(page)),
      "private pages that are public",
    ).toEqual([]);
  }
}
