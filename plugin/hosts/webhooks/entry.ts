import type { Node, NodeInput } from "../../core/index.ts";
import { optionalTimestamp } from "./dates.ts";
import type { WebhookChange, WebhookOrderKey } from "./sender.ts";

interface Version {
  rank: WebhookOrderKey;
  input: NodeInput;
  /** Hashes of the deliveries accepted with this timestamp, to detect repeats. */
  seen: string[];
}

/** The newest versions of one post or page that a CMS has sent, whatever order they arrived in. Stored as JSON. */
export interface WebhookEntry {
  live?: Version;
  draft?: Version;
  deleted?: WebhookOrderKey;
}

const MAX_SEEN_HASHES = 50;

function compare(one: WebhookOrderKey, other: WebhookOrderKey = [-1]): number {
  const differences = [0, 1, 2].map((place) => (one[place] ?? 0) - (other[place] ?? 0));
  return differences.find((difference) => difference !== 0) ?? 0;
}

/** Rebuilds an entry when only its node is left, as after a restore. */
export function webhookEntryFromNode({ modified, status }: Node): WebhookEntry {
  return { live: { rank: [Date.parse(modified)], input: { status }, seen: [] } };
}

/** The entry after a change, or undefined if the change is outdated or repeated. `hash` identifies its delivery. */
export function applyWebhookChange(
  entry: WebhookEntry,
  change: WebhookChange,
  hash: string,
): WebhookEntry | undefined {
  const { rank } = change;
  if (compare(rank, entry.deleted) <= 0) return undefined;
  if (change.kind === "deleted") return { ...entry, deleted: rank };
  const before = entry[change.kind];
  if (compare(rank, before?.rank) < 0) return undefined;
  // Of two changes with one timestamp the later arrival wins, unless it repeats an earlier delivery. A repeat
  // may still unpublish the page, because unpublishing twice within one timestamp sends the same bytes.
  const seen = before?.rank[0] === rank[0] ? before.seen : [];
  const hides = change.input.status === "draft" && before?.input.status === "published";
  if (seen.includes(hash) && !hides) return undefined;
  const version = { rank, input: change.input, seen: [...seen, hash].slice(-MAX_SEEN_HASHES) };
  return { ...entry, [change.kind]: version };
}

/** What the entry's node should hold: the published version, or else the latest. Nothing, if it is deleted. */
export function webhookEntryInput(entry: WebhookEntry): NodeInput | undefined {
  const [live, draft] = [entry.live, entry.draft].map((version) =>
    version && compare(version.rank, entry.deleted) > 0 ? version : undefined,
  );
  const isLive = live && (live.input.status === "published" || compare(live.rank, draft?.rank) >= 0);
  const shown = isLive ? live : draft;
  return shown && { ...shown.input, modified: optionalTimestamp(shown.rank[0]) };
}
