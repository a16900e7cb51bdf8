import { existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { FindOperator } from "typeorm";
import { errorCode, hashOf } from "../../../plugin/core/index.ts";
import { canonicalPath, percentEncodePath, urlOfPath } from "../../../plugin/format/index.ts";
import { fileNameWithoutQuery, type ImportItem, type LegacySite } from "../../../plugin/import/index.ts";
import type { Problem } from "../../../plugin/index.ts";
import { NodeEntity, type NodeRow } from "../../database/index.ts";
import { writeFileAtomically } from "../../settings/index.ts";
import type { FormerFile, ServedAsset } from "../assets.ts";
import { recordBrokenLinks } from "../broken-links.ts";
import {
  aliasOwners,
  importItems,
  isExportOrGeneratorSource,
  offerSiteProfile,
  openHtmlSource,
} from "../import/index.ts";
import type { Site } from "../site.ts";
import { legacyCacheFolder, legacyManagedBy } from "./folders.ts";
import type { LegacySource } from "./settings.ts";

/** Deletes for good the nodes whose `managedBy` matches, apart from those to `keep`. */
export async function purgeManagedNodes(
  { db, nodes }: Site,
  managed_by: string | FindOperator<string>,
  keep: (row: Pick<NodeRow, "uuid" | "managed_by">) => boolean,
): Promise<void> {
  const select = { id: true, uuid: true, managed_by: true };
  const rows = await db.repository(NodeEntity).find({ select, where: { managed_by } });
  const ids = rows.filter((row) => !keep(row)).map(({ id }) => id);
  if (ids.length > 0) await nodes.purge(ids, "import");
}

/** One legacy folder served in place. Its nodes are a copy that follows the files. Its assets are not copied. */
export class ServedLegacyFolder {
  #legacy: Promise<LegacySite> | undefined;
  #aliasOwners = new Map<string, string>();
  /** False until every page has been saved, and again after a failure. */
  #isCurrent = false;

  constructor(
    readonly site: Site,
    readonly source: LegacySource,
  ) {}

  /** Brings the nodes up to date, and returns the problems to show. Calls must not overlap. */
  async refresh(signal?: AbortSignal): Promise<Problem[]> {
    try {
      return await this.#refresh(signal);
    } catch (error) {
      // A site generator's source may hold drafts, so its pages go. After any other failure they stay.
      if (errorCode(error) === "generator-source") await this.#purgeAllBut(new Set());
      throw error;
    }
  }

  #purgeAllBut(uuids: Set<string>): Promise<void> {
    return purgeManagedNodes(this.site, legacyManagedBy(this.source), ({ uuid }) => uuids.has(uuid));
  }

  async #refresh(signal?: AbortSignal): Promise<Problem[]> {
    const [site, managedBy, wasCurrent] = [this.site, legacyManagedBy(this.source), this.#isCurrent];
    this.#isCurrent = false;
    const isOpen = this.#legacy !== undefined;
    const legacy = await this.#open();
    if (isOpen) this.#aliasOwners = await aliasOwners(site, managedBy);
    const changes = isOpen ? await legacy.rescan() : undefined;

    await this.#purgeAllBut(new Set(legacy.sources.map((source) => legacy.uuidOf(source))));

    const sources = (wasCurrent && changes?.changed) || legacy.sources;
    const notes: Problem[] = [];
    const broken: string[] = [];
    async function* items(): AsyncGenerator<ImportItem> {
      for await (const { source, node, datesFromFile, brokenUrls, notes: pageNotes } of legacy.pages(
        sources,
      )) {
        if (signal?.aborted) return;
        notes.push(...structuredClone(pageNotes));
        broken.push(...structuredClone(brokenUrls));
        // The defaults clear a description or terms that the page no longer has.
        const input = { description: "", terms: {}, ...node, managedBy };
        yield { source, input, datesFromFile, notesGuesses: true, notes: [] };
      }
    }
    // Adopted pages are skipped, and so are never overwritten.
    const result =
      sources.length > 0 ? await importItems(site, items(), undefined, { existing: "skip" }) : undefined;
    notes.push(...recordBrokenLinks(site, broken));
    this.#isCurrent = !signal?.aborted;
    const found = this.#isCurrent && (result || changes?.removed.length) ? await legacy.profile() : undefined;
    if (found) notes.push(...found.notes, ...(await offerSiteProfile(site, managedBy, found.profile)));
    const { failed, skipped } = legacy.report();
    return [...failed, ...skipped.filter(isExportOrGeneratorSource), ...(result?.problems ?? []), ...notes];
  }

  /** An asset of the folder, or a redirect for another spelling of a page's old URL, such as /FIGS.HTM. */
  async find(path: string): Promise<ServedAsset | undefined> {
    const legacy = await this.#open().catch(() => undefined);
    const request = `/${percentEncodePath(path)}`;
    const asset = await legacy?.findAsset(request);
    if (asset) return "file" in asset ? asset : { file: this.#cachedFile(asset.content, asset.suffix) };
    const alias = legacy?.findPage(request);
    // If the alias is the requested path, its page has no node, and a redirect would loop.
    if (alias === undefined || alias === (canonicalPath(request) || "index")) return undefined;
    return { location: urlOfPath(alias) };
  }

  /** The folder's assets, for a build to hold at their old paths. */
  async list(): Promise<FormerFile[]> {
    const legacy = await this.#open().catch(() => undefined);
    const files: FormerFile[] = [];
    for (const { oldPath } of legacy?.assets() ?? []) {
      const found = await this.find(oldPath);
      if (found && "file" in found)
        files.push({ oldPath, path: fileNameWithoutQuery(oldPath), file: found.file });
    }
    return files;
  }

  #open(): Promise<LegacySite> {
    this.#legacy ??= (async () => {
      this.#aliasOwners = await aliasOwners(this.site, legacyManagedBy(this.source));
      const aliasOwnerOf = (alias: string) => this.#aliasOwners.get(alias);
      return openHtmlSource(this.site, this.source, { assets: "in-place", aliasOwnerOf });
    })().catch((error) => {
      this.#legacy = undefined;
      throw error;
    });
    return this.#legacy;
  }

  /** Caches what has no file of its own, such as an SVG drawing that was inline in a page. Returns the file's path. */
  #cachedFile(content: string, suffix = ".svg"): string {
    const file = join(legacyCacheFolder(this.site), hashOf(content) + suffix);
    if (existsSync(file)) return file;
    mkdirSync(dirname(file), { recursive: true });
    writeFileAtomically(file, content);
    return file;
  }
}
