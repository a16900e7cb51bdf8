import { ignoredKeysWarning } from "../../../plugin/hosts/index.ts";
import { rewriteLinks } from "../../../plugin/html/index.ts";
import {
  type ImportItem,
  loadMarkdownLinkRewriter,
  type PrivateImportItem,
} from "../../../plugin/import/index.ts";
import { type Node, type NodeInput, OffprintError, type Problem } from "../../../plugin/index.ts";
import { reportToProblem } from "../../../plugin/mirror/index.ts";
import { nodeIdsInTokens, uploadUrl, withGuessesNoted } from "../../content/index.ts";
import { fetchedMediaRelinker } from "../fetch-media/index.ts";
import type { Site } from "../site.ts";
import { AssetCopier } from "./asset-copier.ts";
import {
  importOverwriteNotice,
  type NodeImportItem,
  nodesByUuid,
  reuseEarlierUuids,
  STILL_PUBLIC_MESSAGE,
  unpublishWithheld,
} from "./earlier-imports.ts";
import { importSiteProfile } from "./offer-profile.ts";

export interface ImportResult {
  created: number;
  updated: number;
  unchanged: number;
  /** Imported before, and left as they are. */
  skipped: number;
  /** Items that were not imported, and files that were not written. */
  problems: Problem[];
  /** What was guessed, dropped or kept aside. */
  notices: Problem[];
}

export interface ImportOptions {
  /** The author, status and type of every node, in place of what the source says. */
  owner?: string;
  status?: Node["status"];
  type?: string;
  /** Added to each node's own terms. */
  terms?: Node["terms"];
  /** What becomes of nodes from an earlier import. Default: `update`. */
  existing?: "update" | "skip";
  /** Counts and reports, but stores nothing. */
  dryRun?: boolean;
}

const BATCH_ITEMS = 500;
const BATCH_CHARACTERS = 4_000_000;
/** How much text may be held back in memory until the nodes that its tokens refer to are imported. */
const WAITING_CHARACTERS = 20_000_000;

export function emptyImportResult(): ImportResult {
  return { created: 0, updated: 0, unchanged: 0, skipped: 0, problems: [], notices: [] };
}

function withOptions(input: NodeInput, { owner, status, type, terms = {} }: ImportOptions): NodeInput {
  const added = Object.entries(terms).map(([key, names]) => [key, [input.terms?.[key] ?? [], names].flat()]);
  return {
    ...input,
    ...(owner && { author: owner }),
    ...(status && { status, publishAt: null }),
    ...(type && { type }),
    ...(added.length > 0 && { terms: { ...input.terms, ...Object.fromEntries(added) } }),
  };
}

/** Copies an item's assets, and points its links at those that had to be renamed. */
async function copyAssets({ input, assets = [] }: NodeImportItem, copier: AssetCopier): Promise<NodeInput> {
  const moved = new Map<string, string>();
  for (const asset of assets) {
    const path = await copier.copy(asset);
    if (path !== asset.to) moved.set(uploadUrl(asset.to), uploadUrl(path));
  }
  if (moved.size === 0 || input.body === undefined) return input;
  const relink = (url: string) => url.replace(/^[^?#]*/, (path) => moved.get(path) ?? path);
  if (input.format !== "markdown") return { ...input, body: rewriteLinks(input.body, relink) };
  const mapDestinations = await loadMarkdownLinkRewriter();
  const body = mapDestinations(input.body, (url) => (relink(url) === url ? undefined : relink(url)));
  return { ...input, body };
}

/** The item at its second choice of address, because the site has another page at its first. */
function withFallbackAlias({
  fallbackAlias: alias,
  input,
  attention = [],
  ...item
}: NodeImportItem): NodeImportItem {
  const message = `another page has its address, so it is at /${alias}. To move it, first move that page.`;
  const formerAliases = input.formerAliases?.filter((former) => former !== alias);
  return { ...item, input: { ...input, alias, formerAliases }, attention: [...attention, message] };
}

/** A dry run really saves and then rolls back, so that it reports the same errors. */
async function saveAll({ db, nodes }: Site, inputs: NodeInput[], dryRun?: boolean) {
  const save = () => nodes.saveMany(inputs, { origin: "import" });
  if (!dryRun) return save();
  const rollback: Error & { saved?: Awaited<ReturnType<typeof save>> } = new Error("Rolled back.");
  return db
    .transaction(async () => Promise.reject(Object.assign(rollback, { saved: await save() })))
    .catch((error) => rollback.saved ?? Promise.reject(error));
}

/** Whether the body has a token for a node that does not exist, and so may come later in the source. */
async function hasForwardReference({ nodes }: Site, body: string): Promise<boolean> {
  const ids = [...new Set(nodeIdsInTokens(body))];
  return ids.length > 0 && (await nodes.byIds(ids)).length < ids.length;
}

/** Saves what a reader yields, in batches that are mirrored as they are committed. A bad item stops nothing. */
export async function importItems(
  site: Site,
  items: AsyncIterable<ImportItem>,
  onProgress?: (done: number) => void,
  options: ImportOptions = {},
): Promise<ImportResult> {
  const result = emptyImportResult();
  const copier = new AssetCopier(site, result, options.dryRun);
  const relinkFetched = fetchedMediaRelinker(site);
  const addNotice = (item: string, code: string, message: string) =>
    result.notices.push({ item, code, message });
  /** Items whose alias another node has. They are retried at the end, since that node may have moved by then. */
  let blocked: NodeImportItem[] | undefined = [];
  const withheld: PrivateImportItem[] = [];
  const save = (inputs: NodeInput[]) => saveAll(site, inputs, options.dryRun);

  const importBatch = async (given: NodeImportItem[]): Promise<void> => {
    const all = await reuseEarlierUuids(site.nodes, given, withheld);
    const uuids = all.flatMap(({ input }) => (typeof input.uuid === "string" ? input.uuid : []));
    const known = await nodesByUuid(site.nodes, uuids);
    const [batch, inputs]: [NodeImportItem[], NodeInput[]] = [[], []];
    for (const item of all) {
      const before = known.get(item.input.uuid ?? "");
      if (options.existing === "skip" && before?.managedBy === null) {
        result.skipped++;
        if (before.status === "published" && !before.trashed && item.input.status === "draft")
          addNotice(item.source, "still-public", STILL_PUBLIC_MESSAGE);
        continue;
      }
      let input = withOptions(await relinkFetched(await copyAssets(item, copier)), options);
      // A source that has fields of its own replaces the node's.
      const kept =
        before && item.input.fields
          ? { ...before, fields: { guessedDate: before.fields.guessedDate } }
          : before;
      if (item.notesGuesses) input = withGuessesNoted(input, item.datesFromFile === true, kept);
      inputs.push(before && item.datesFromFile ? { ...input, created: undefined } : input);
      batch.push(item);
    }
    const { results, problems } = await save(inputs);
    for (const problem of problems)
      (problem.code === "kept-copy" ? result.notices : result.problems).push(problem);
    for (const [index, item] of batch.entries()) {
      const [{ source, input, notes }, saved] = [item, results[index]];
      if (!saved || saved instanceof OffprintError) {
        const code = saved?.code ?? "failed";
        if (code === "alias-taken" && blocked && blocked.length < BATCH_ITEMS) blocked.push(item);
        else if (code === "alias-taken" && item.fallbackAlias) await importBatch([withFallbackAlias(item)]);
        else {
          result.problems.push({ item: source, code, message: `not imported: ${saved?.message}` });
          if (inputs[index]?.status === "draft" && known.has(input.uuid ?? ""))
            withheld.push({ source, why: "it is a draft", uuids: [input.uuid ?? ""] });
        }
        continue;
      }
      if (item.assets) copier.keep(item.assets, saved.node.status === "draft" ? saved.node : undefined);
      result[saved.outcome]++;
      for (const message of item.attention ?? []) addNotice(source, "attention", message);
      for (const message of notes.concat(ignoredKeysWarning(input) ?? []))
        if (!item.attention?.includes(message)) addNotice(source, "remark", message);
      if (saved.dropped.length > 0)
        addNotice(source, "dropped", `the filter dropped ${saved.dropped.join(", ")}.`);
      const before = saved.outcome === "updated" ? known.get(saved.node.uuid) : undefined;
      const notice = before && (await importOverwriteNotice(site.nodes, before, saved.node));
      if (notice) result.notices.push({ item: source, ...notice });
    }
    onProgress?.(result.created + result.updated + result.unchanged + result.skipped);
  };

  let batch: NodeImportItem[] = [];
  const waiting: NodeImportItem[] = [];
  let [characters, charactersLeft] = [0, WAITING_CHARACTERS];
  for await (const item of items) {
    if ("problem" in item) result.problems.push(item.problem);
    if ("notice" in item) result.notices.push(item.notice);
    if ("asset" in item) await copier.copy(item.asset).then(() => copier.keep([item.asset]));
    if ("redirect" in item) copier.addRedirect(item.redirect);
    if ("profile" in item) result.problems.push(...(await importSiteProfile(site, item, copier, options)));
    if ("withheld" in item) {
      const { uuids, asset } = item.withheld;
      if (uuids || (asset && copier.earlierCopyOf(asset))) withheld.push(item.withheld);
    }
    if (!("input" in item)) continue;
    const body = String(item.input.body ?? "");
    // An item with no id cannot wait, since its position in the source decides its id.
    const canWait = item.input.id !== undefined && body.length <= charactersLeft;
    if (canWait && (await hasForwardReference(site, body))) {
      waiting.push(item);
      charactersLeft -= body.length;
      continue;
    }
    batch.push(item);
    characters += body.length;
    if (batch.length < BATCH_ITEMS && characters < BATCH_CHARACTERS) continue;
    await importBatch(batch);
    [batch, characters] = [[], 0];
  }
  if (batch.length + waiting.length > 0) await importBatch([...batch, ...waiting]);
  // Each round may free the aliases that the next one needs. Once none does, the last round reports the rest.
  for (let before = Infinity; blocked?.length; before = batch.length) {
    [batch, blocked] = [blocked, blocked.length < before ? [] : undefined];
    await importBatch(batch);
  }
  copier.removeUnwanted();
  await unpublishWithheld(withheld, { ...options, nodes: site.nodes, copier, result, save });
  if (options.dryRun) return result;
  const reported = new Set(result.problems.map(({ item }) => item));
  const { reports = [] } = (await site.offprint?.updateLinks()) ?? {};
  for (const report of reports)
    if (report.state === "unwritten" && !reported.has(report.file))
      result.problems.push(reportToProblem(report));
  return result;
}
