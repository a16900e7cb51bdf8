import { uuidFromName } from "../../../plugin/core/index.ts";
import {
  aliasFromSlug,
  applyWebhookChange,
  type WebhookChange,
  type WebhookEntry,
  webhookEntryFromNode,
  webhookEntryInput,
} from "../../../plugin/hosts/index.ts";
import { filterForFormat, filterHtml, rewriteLinks } from "../../../plugin/html/index.ts";
import type { Node, NodeInput, Problem } from "../../../plugin/index.ts";
import { WebhookEntryEntity } from "../../database/index.ts";
import { askConnectionToPull } from "../connections/index.ts";
import type { Site } from "../site.ts";
import type { WebhookConfig } from "./settings.ts";

/** The answer to a delivery. */
export interface WebhookReceipt {
  outcome: "created" | "updated" | "unchanged" | "deleted" | "ignored";
  /** The node's id. */
  id?: number;
  /** Why the delivery was ignored. */
  reason?: string;
  warnings?: string[];
}

/** The alias that was asked for if it is free, and otherwise a numbered one, which the node then keeps. */
async function availableAlias({ nodes }: Site, wanted: string | null, node?: Node): Promise<string | null> {
  const own = node && !node.trashed ? node.alias : null;
  if (wanted === null || wanted === own) return wanted;
  const free = await nodes.freeAlias(wanted);
  const stem = (alias: string): string => alias.replace(/-\d+$/, "");
  return free !== wanted && own !== null && own !== stem(own) && stem(own) === stem(free) ? own : free;
}

/** Points links to files, such as `/img/a.png`, at the sender. Links to pages stay, since those pages come here too. */
function withAbsoluteFileLinks(baseUrl: string, body: string): { html: string; dropped: string[] } {
  const { html, dropped } = filterHtml(body, filterForFormat("filtered_html"));
  const absolute = (url: string): string =>
    /^\/(?!\/)[^?#]*\.\w+(?:$|[?#])/.test(url) ? baseUrl.replace(/\/+$/, "") + url : url;
  return { html: rewriteLinks(html, absolute), dropped };
}

async function saveNode(site: Site, hook: WebhookConfig, given: NodeInput, node?: Node) {
  const input = {
    ...given,
    format: "filtered_html",
    title: given.title?.trim() || node?.title || "Untitled",
    // Never undefined, or a new node would be credited to this site's admin.
    author: given.author || (hook.author ?? given.author ?? node?.author ?? ""),
  };
  const warnings: string[] = [];
  if (typeof given.alias === "string") {
    const wanted = aliasFromSlug(given.alias, hook.prefix);
    input.alias = await availableAlias(site, wanted, node);
    if (input.alias !== wanted)
      warnings.push(`the alias "${wanted}" is taken, so the node has "${input.alias}".`);
  }
  const linked = hook.baseUrl && given.body ? withAbsoluteFileLinks(hook.baseUrl, given.body) : undefined;
  const saved = await site.nodes.save({ ...input, body: linked?.html ?? given.body }, { origin: "webhook" });
  const dropped = linked?.dropped ?? saved.dropped;
  if (dropped.length > 0) warnings.push(`the filter dropped ${dropped.join(", ")}.`);
  return { outcome: saved.outcome, id: saved.node.id, warnings, problems: saved.problems };
}

/** Records a change and updates its node, in one transaction. `hash` identifies the delivery. */
export async function storeWebhookChange(
  site: Site,
  { name, ...hook }: WebhookConfig & { name: string },
  change: WebhookChange,
  hash: string,
): Promise<WebhookReceipt> {
  const { db, nodes } = site;
  const entries = db.repository(WebhookEntryEntity);
  const managedBy = `webhook:${name}`;
  const uuid = uuidFromName(`${managedBy} ${change.key}`);
  const stored = await db.transaction(async (): Promise<WebhookReceipt & { problems?: Problem[] }> => {
    const [node] = await nodes.byUuids([uuid]);
    const ignored = (reason: string): WebhookReceipt => ({ outcome: "ignored", id: node?.id, reason });
    // The connection has more than the delivery does, such as the pictures.
    const connection = hook.kind === "ghost" ? await askConnectionToPull(site, change.key) : undefined;
    if (connection) return ignored(`the connection "${connection}" has this post, and pulls it now`);
    if (node && node.managedBy !== managedBy) return ignored("the node has been adopted, and is edited here");
    const row = await entries.findOneBy({ uuid });
    const known: WebhookEntry = row ? JSON.parse(row.entry) : node ? webhookEntryFromNode(node) : {};
    const entry = applyWebhookChange(known, change, hash);
    if (!entry) return ignored("it is a repeat, or a later change has come already");
    await entries.upsert({ uuid, entry: JSON.stringify(entry) }, ["uuid"]);

    const given = webhookEntryInput(entry);
    if (given && !node && given.title === undefined) return ignored("the entry has no node");
    if (given) return saveNode(site, hook, { ...given, uuid, managedBy }, node);
    const { problems } = await nodes.trash(node ? [node.id] : [], "webhook");
    return { outcome: "deleted", id: node?.id, problems };
  });
  const { problems = [], warnings = [], ...receipt } = stored;
  warnings.push(...problems.map(({ item, message }) => `${item}: ${message}`));
  return warnings.length > 0 ? { ...receipt, warnings } : receipt;
}
