import { insertRows } from "../../core/index.ts";
import { LedgerTable } from "./table.ts";

/** For each site path that a file links to, the file that the link leads to, if any. */
export type LinkedFilesByPath = Map<string, string | undefined>;

/** One link as the index holds it: digests of the site path, and of the file that it was written to lead to. */
export type LinkDigest = [target: number, via: number];

/** The links of one node's file, before and after it was read or written. */
export interface LinkIndexChange {
  node: number;
  before: LinkDigest[];
  after: LinkDigest[];
}

/** PostgreSQL returns a `bigint` as a string. */
type LinkRow = { target: number | string; node: number; via: number };

/**
 * A 48-bit hash. The results are stored, so the arithmetic must never change. A collision only causes a file to
 * be checked needlessly.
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

/** A link that leads to no file is stored with the digest of the empty string. */
function fileDigest(file = ""): number {
  return digest(file, 1) % 2 ** 31;
}

/**
 * Which files link where, so that the ones to update can be found when a page moves. Rows are three numbers,
 * because an export inserts them all over the index, and the smaller it is the less each commit rewrites.
 */
export class LinkIndex extends LedgerTable {
  readonly #seed = digest(this.folder, 1);

  digestsOf(links: LinkedFilesByPath): LinkDigest[] {
    return [...links].map(([path, file]) => [digest(path, this.#seed), fileDigest(file)]);
  }

  /** Returns true if one of `links` is to `path`, and was written to lead to `file`. */
  includes(links: LinkDigest[], path: string, file: string): boolean {
    const target = digest(path, this.#seed);
    return links.find((link) => link[0] === target)?.[1] === fileDigest(file);
  }

  async update(changes: LinkIndexChange[]): Promise<void> {
    const changed = changes.filter(({ before, after }) => before.join() !== after.join());
    const old = changed.filter(({ before }) => before.length > 0);
    if (old.length > 0) {
      // With many nodes, `+ 0` stops SQLite from probing the index for every pair of node and target.
      const node = old.length > 10 ? "node + 0" : "node";
      await this.sql.query(`DELETE FROM offprint_links WHERE target IN (?) AND ${node} IN (?)`, [
        old.flatMap(({ before }) => before.map(([target]) => target)),
        old.map(({ node }) => node),
      ]);
    }
    const rows = changed.flatMap(({ node, after }) => after.map(([target, via]) => ({ target, node, via })));
    await insertRows(this.sql, "offprint_links", rows, "target, node");
  }

  /** Returns the ids of the nodes whose links to `paths` lead elsewhere than `filesAt` now says. */
  async nodesWithStaleLinks(
    paths: string[],
    filesAt: (paths: string[]) => Promise<Map<string, string>>,
  ): Promise<number[]> {
    if (paths.length === 0) return [];
    const pathOf = new Map(paths.map((path) => [digest(path, this.#seed), path]));
    const select = (columns: string, targets: number[]) =>
      this.sql.query<LinkRow>(`SELECT ${columns} FROM offprint_links WHERE target IN (?)`, [targets]);
    const pathIn = ({ target }: LinkRow): string => pathOf.get(Number(target)) ?? "";
    const linked = await select("DISTINCT target, via", [...pathOf.keys()]);
    const files = await filesAt(linked.map(pathIn));
    const isWrong = (row: LinkRow): boolean => row.via !== fileDigest(files.get(pathIn(row)));
    const targets = linked.filter(isWrong).map(({ target }) => Number(target));
    if (targets.length === 0) return [];
    return (await select("target, node, via", targets)).filter(isWrong).map(({ node }) => node);
  }

  /** A counter that changes whenever any process moves, adds or removes a file. */
  async moves(): Promise<number> {
    const select = "SELECT moves FROM offprint_folders WHERE folder = ?";
    return (await this.sql.query<{ moves: number }>(select, [this.folder]))[0]?.moves ?? 0;
  }

  async countMove(): Promise<void> {
    await this.sql.query(
      `INSERT INTO offprint_folders (folder, moves) VALUES (?, 1)
       ON CONFLICT (folder) DO UPDATE SET moves = offprint_folders.moves % 1000000000 + 1`,
      [this.folder],
    );
  }
}
