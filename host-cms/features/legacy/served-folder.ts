import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeOf, hashOf } from "../../../plugin/core/index.ts";
import { canonicalPath, encodePath, urlOfPath } from "../../../plugin/format/index.ts";
import type { ImportItem, LegacySite } from "../../../plugin/import/index.ts";
import type { Problem } from "../../../plugin/index.ts";
import { aliasHolders, importItems, isSourceFile, openSource } from "../import/index.ts";
import type { Asset } from "../server-context.ts";
import type { Site } from "../site.ts";
import { cacheOf, managerOf } from "./folders.ts";
import type { LegacySource } from "./settings.ts";

/** One folder served in place. Its nodes are a copy that follows the files; its assets are sent from where they are. */
export class ServedFolder {
  readonly source: LegacySource;
  readonly #site: Site;
  #legacy: Promise<LegacySite> | undefined;
  #holders = new Map<string, string>();
  /** False until every page has been saved, and again after a failure. */
  #current = false;

  constructor(site: Site, source: LegacySource) {
    [this.#site, this.source] = [site, source];
  }

  /** Brings the nodes up to date, and gives what a person should hear. Call it one at a time. */
  async refresh(signal?: AbortSignal): Promise<Problem[]> {
    try {
      return await this.#refresh(signal);
    } catch (error) {
      // After any other failure the pages stay, but these may be drafts.
      if (codeOf(error) === "generator-source") await this.#removeAllBut(new Set());
      throw error;
    }
  }

  async #removeAllBut(present: Set<string>): Promise<void> {
    const rows = await this.#site.db.query<{ id: number; uuid: string }>(
      "SELECT id, uuid FROM nodes WHERE managed_by = ?",
      [managerOf(this.source)],
    );
    const gone = rows.filter(({ uuid }) => !present.has(uuid)).map(({ id }) => id);
    if (gone.length > 0) await this.#site.nodes.purge(gone, "import");
  }

  async #refresh(signal?: AbortSignal): Promise<Problem[]> {
    const [site, managedBy, wasCurrent] = [this.#site, managerOf(this.source), this.#current];
    this.#current = false;
    const isOpen = this.#legacy !== undefined;
    const legacy = await this.#open();
    if (isOpen) this.#holders = await aliasHolders(site, managedBy);
    const changes = isOpen ? await legacy.rescan() : undefined;

    await this.#removeAllBut(new Set(legacy.sources.map((source) => legacy.uuidOf(source))));

    const sources = (wasCurrent && changes?.changed) || legacy.sources;
    const notes: Problem[] = [];
    async function* items(): AsyncGenerator<ImportItem> {
      for await (const { source, node, datesFromFile, notes: own } of legacy.pages(sources)) {
        if (signal?.aborted) return;
        notes.push(...structuredClone(own));
        // What the page no longer says must go from its node too.
        const input = { description: "", terms: {}, ...node, managedBy };
        yield { source, input, datesFromFile, notes: [] };
      }
    }
    // Adopted pages are skipped, and so are never overwritten.
    const result =
      sources.length > 0 ? await importItems(site, items(), undefined, { existing: "skip" }) : undefined;
    this.#current = !signal?.aborted;
    const { failed, skipped } = legacy.report();
    return [...failed, ...skipped.filter(isSourceFile), ...(result?.problems ?? []), ...notes];
  }

  /** An asset of the folder, or where a page has gone whose old URL is spelled another way. */
  async find(path: string): Promise<Asset | undefined> {
    const legacy = await this.#open().catch(() => undefined);
    const request = `/${encodePath(path)}`;
    const asset = await legacy?.findAsset(request);
    if (asset) return "file" in asset ? asset : { file: this.#fileOf(asset.content) };
    const alias = legacy?.findPage(request);
    // The page at that very path has no node, and a redirect would loop.
    return alias === undefined || alias === (canonicalPath(request) || "index")
      ? undefined
      : { location: urlOfPath(alias) };
  }

  #open(): Promise<LegacySite> {
    this.#legacy ??= (async () => {
      this.#holders = await aliasHolders(this.#site, managerOf(this.source));
      const holderOf = (alias: string) => this.#holders.get(alias);
      return openSource(this.#site, this.source, { assets: "in-place", holderOf });
    })().catch((error) => {
      this.#legacy = undefined;
      throw error;
    });
    return this.#legacy;
  }

  /** A drawing that was inline in a page, as a file to send. */
  #fileOf(svg: string): string {
    const file = join(cacheOf(this.#site), `${hashOf(svg)}.svg`);
    if (existsSync(file)) return file;
    mkdirSync(cacheOf(this.#site), { recursive: true });
    writeFileSync(`${file}.${process.pid}`, svg);
    renameSync(`${file}.${process.pid}`, file);
    return file;
  }
}
