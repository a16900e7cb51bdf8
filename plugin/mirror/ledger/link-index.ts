import { insertRows, type Sql } from "../../core/index.ts";

/** For each site path that a file links to, the file that the link leads to; empty if it leads to none. */
export type LinkedFiles = Map<string, string>;

/** One link as the index holds it: digests of the site path, and of the file that it was written to lead to. */
export type LinkDigest = [target: number, via: number];

/** What the links of one node's file were, and are now. */
export interface LinkIndexChange {
  node: number;
  before: LinkDigest[];
  after: LinkDigest[];
}

/**
 * 48 bits that stand for `text`. These are stored, so the arithmetic must never change. A collision would
 * only have a file checked for nothing.
 */
function digest(text: string, seed: number): number {
  let [low, high] = [seed | 0, 0x6f666670];
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    low = Math.imul(low ^ unit, 0x01000193);
    high = Math.imul((high << 13) | (high >>> 19), 0x2c1b3c6d) + unit;
  }
  return ((high ^ (high >>> 16)) & 0xffff) * 2 ** 32 + (low >>> 0);
}

function fileDigest(file: string): number {
  return digest(file, 1) % 2 ** 31;
}

/**
 * Which files link where, so that the ones to update can be found when a page moves. Rows are three numbers,
 * because an export inserts them all over the index, and the smaller it is the less each commit rewrites.
 */
export class LinkIndex {
  readonly #sql: Sql;
  readonly #folder: string;
  readonly #seed: number;

  constructor(sql: Sql, folder: string) {
    this.#sql = sql;
    this.#folder = folder;
    this.#seed = digest(folder, 1);
  }

  digestsOf(links: LinkedFiles): LinkDigest[] {
    return [...links].map(([path, file]) => [digest(path, this.#seed), fileDigest(file)]);
  }

  /** Whether one of `links` is to `path`, and was written to lead to `file`. */
  includes(links: LinkDigest[], path: string, file: string): boolean {
    const target = digest(path, this.#seed);
    return links.find((link) => link[0] === target)?.[1] === fileDigest(file);
  }

  async update(changes: LinkIndexChange[]): Promise<void> {
    const changed = changes.filter(({ before, after }) => before.join() !== after.join());
    const old = changed.filter(({ before }) => before.length > 0);
    if (old.length > 0) {
      // With many nodes, `+ 0` keeps SQLite from trying each with each target.
      const node = old.length > 10 ? "node + 0" : "node";
      await this.#sql.query(`DELETE FROM offprint_links WHERE target IN (?) AND ${node} IN (?)`, [
        old.flatMap(({ before }) => before.map(([target]) => target)),
        old.map(({ node }) => node),
      ]);
    }
    const rows = changed.flatMap(({ node, after }) => after.map(([target, via]) => ({ target, node, via })));
    await insertRows(this.#sql, "offprint_links", rows, "target, node");
  }

  /** The ids of the nodes whose links to these site paths are not to the file that `filesAt` gives. */
  async outdated(
    paths: string[],
    filesAt: (paths: string[]) => Promise<Map<string, string>>,
  ): Promise<number[]> {
    if (paths.length === 0) return [];
    const pathOf = new Map(paths.map((path) => [digest(path, this.#seed), path]));
    const rows = await this.#sql.query<{ target: number | string; via: number }>(
      "SELECT DISTINCT target, via FROM offprint_links WHERE target IN (?)",
      [[...pathOf.keys()]],
    );
    const linked = rows.map(({ target, via }) => ({
      target: Number(target),
      via,
      path: pathOf.get(Number(target)) ?? "",
    }));
    const files = await filesAt(linked.map(({ path }) => path));
    const isWrong = ({ path, via }: { path: string; via: number }): boolean =>
      via !== fileDigest(files.get(path) ?? "");
    const targets = linked.filter(isWrong).map(({ target }) => target);
    if (targets.length === 0) return [];
    const linkers = await this.#sql.query<{ target: number | string; node: number; via: number }>(
      "SELECT target, node, via FROM offprint_links WHERE target IN (?)",
      [targets],
    );
    return linkers
      .filter(({ target, via }) => isWrong({ path: pathOf.get(Number(target)) ?? "", via }))
      .map(({ node }) => node);
  }

  /** Rises whenever any process gives a site path another file, or none. */
  async moves(): Promise<number> {
    const select = "SELECT moves FROM offprint_folders WHERE folder = ?";
    return (await this.#sql.query<{ moves: number }>(select, [this.#folder]))[0]?.moves ?? 0;
  }

  async countMove(): Promise<void> {
    await this.#sql.query(
      `INSERT INTO offprint_folders (folder, moves) VALUES (?, 1)
       ON CONFLICT (folder) DO UPDATE SET moves = offprint_folders.moves % 1000000000 + 1`,
      [this.#folder],
    );
  }
}
