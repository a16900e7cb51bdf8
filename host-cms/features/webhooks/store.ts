import { insertRows, uuidFrom } from "../../../plugin/core/index.ts";
import { canonicalPath, isReservedAlias, slugOf } from "../../../plugin/format/index.ts";
import {
  type Change as EntryChange,
  entryFrom,
  shownOf,
  type Entry as WebhookEntry,
  withChange,
} from "../../../plugin/hosts/index.ts";
import { filterFor, filterHtml, rewriteLinks } from "../../../plugin/html/index.ts";
import { type Node, type NodeInput, normaliseAlias, type Problem } from "../../../plugin/index.ts";
import type { Site } from "../site.ts";
import type { Webhook } from "./settings.ts";

export interface Receipt {
  outcome: "created" | "updated" | "unchanged" | "deleted" | "ignored";
  /** The node's id. */
  id?: number;
  /** Why the delivery was ignored. */
  reason?: string;
  warnings?: string[];
}

type Content = Pick<Site, "db" | "nodes">;
type Stored = Receipt & { problems?: Problem[] };

function asAlias(path: string): string | null {
  try {
    return isReservedAlias(path) ? path : normaliseAlias(path);
  } catch {
    return null;
  }
}

/**
 * A slug that no alias could be is mended, since the sender's user cannot be asked for another. It is mended
 * apart from the prefix, and part by part, so that it stays below that and below its locale.
 */
function wantedAlias(slug: string, prefix = ""): string | null {
  const mended = (path: string): string =>
    canonicalPath(path)
      .split("/")
      .flatMap((part) => asAlias(part) ?? (slugOf(part) || []))
      .join("/");
  const [folder, name] = [mended(prefix), /^\s*https?:\/\//i.test(slug) ? slugOf(slug) : mended(slug)];
  const below = (path: string): string | null =>
    path === "" ? null : asAlias(folder ? `${folder}/${path}` : path);
  return below(name) ?? below(slugOf(name));
}

/** The alias that was asked for if it is free, and otherwise a numbered one, which the node then keeps. */
async function placed(
  { nodes }: Content,
  wanted: string | null,
  node: Node | undefined,
): Promise<string | null> {
  const own = node && !node.trashed ? node.alias : null;
  if (wanted === null || wanted === own) return wanted;
  const free = await nodes.freeAlias(wanted);
  const stem = (alias: string): string => alias.replace(/-\d+$/, "");
  return free !== wanted && own !== null && own !== stem(own) && stem(own) === stem(free) ? own : free;
}

/** Links to pages stay as they are, since those pages are mirrored here too. */
function withFilesAt(baseUrl: string, body: string): { html: string; dropped: string[] } {
  const { html, dropped } = filterHtml(body, filterFor("filtered_html"));
  const absolute = (url: string): string =>
    /^\/(?!\/)[^?#]*\.\w+(?:$|[?#])/.test(url) ? baseUrl.replace(/\/+$/, "") + url : url;
  return { html: rewriteLinks(html, absolute), dropped };
}

async function save(site: Content, hook: Webhook, shown: NodeInput, node: Node | undefined): Promise<Stored> {
  const input = {
    ...shown,
    format: "filtered_html",
    title: shown.title?.trim() || node?.title || "Untitled",
    // Otherwise a new node would be put down to this site's admin.
    author: shown.author || (hook.author ?? shown.author ?? node?.author ?? ""),
  };
  const warnings: string[] = [];
  if (typeof shown.alias === "string") {
    const wanted = wantedAlias(shown.alias, hook.prefix);
    input.alias = await placed(site, wanted, node);
    if (input.alias !== wanted)
      warnings.push(`the alias "${wanted}" is taken, so the node has "${input.alias}".`);
  }
  const linked = hook.baseUrl && shown.body ? withFilesAt(hook.baseUrl, shown.body) : undefined;
  const saved = await site.nodes.save({ ...input, body: linked?.html ?? shown.body }, { origin: "webhook" });
  const dropped = linked?.dropped ?? saved.dropped;
  if (dropped.length > 0) warnings.push(`the filter dropped ${dropped.join(", ")}.`);
  return { outcome: saved.outcome, id: saved.node.id, warnings, problems: saved.problems };
}

/** Records a change and brings its node into line, in one transaction. `hash` identifies the delivery. */
export async function storeChange(
  site: Content,
  { name, ...hook }: Webhook & { name: string },
  change: EntryChange,
  hash: string,
): Promise<Receipt> {
  const { db, nodes } = site;
  const managedBy = `webhook:${name}`;
  const uuid = uuidFrom(`${managedBy} ${change.key}`);
  const stored = await db.transaction(async (): Promise<Stored> => {
    const [node] = await nodes.byUuids([uuid]);
    const ignored = (reason: string): Receipt => ({ outcome: "ignored", id: node?.id, reason });
    if (node && node.managedBy !== managedBy) return ignored("the node has been adopted, and is edited here");
    const [row] = await db.query<{ entry: string }>("SELECT entry FROM webhook_entries WHERE uuid = ?", [
      uuid,
    ]);
    const known: WebhookEntry = row ? JSON.parse(row.entry) : node ? entryFrom(node) : {};
    const entry = withChange(known, change, hash);
    if (!entry) return ignored("it is a repeat, or a later change has come already");
    await insertRows(db, "webhook_entries", [{ uuid, entry: JSON.stringify(entry) }], "uuid");

    const shown = shownOf(entry);
    if (shown && !node && shown.title === undefined) return ignored("the entry has no node");
    if (shown) return save(site, hook, { ...shown, uuid, managedBy }, node);
    const { problems } = await nodes.trash(node ? [node.id] : [], "webhook");
    return { outcome: "deleted", id: node?.id, problems };
  });
  const { problems = [], warnings = [], ...receipt } = stored;
  warnings.push(...problems.map(({ item, message }) => `${item}: ${message}`));
  return warnings.length > 0 ? { ...receipt, warnings } : receipt;
}
