/** Counts the pages that depend on other servers. `status` asks, so only nodes that changed since last time are read. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { hashOf } from "../../../plugin/core/index.ts";
import { remoteLinkOf } from "../../../plugin/hosts/index.ts";
import type { Node, Problem } from "../../../plugin/index.ts";
import { isServedInPlace } from "../../../plugin/mirror/index.ts";
import { idsChangedSince, nodesThatMayUseMedia } from "../../database/index.ts";
import { ownHostNames } from "../mirror/index.ts";
import type { Site } from "../site.ts";
import { type HostUse, hostUseOf, isWanted, mediaUsesOf, oldSiteHosts } from "./media-links.ts";

export const REMOTE_MEDIA_CACHE = "data/cache/remote-media.json";
const BATCH = 500;

interface Cache {
  /** What the rest was worked out for. */
  key: string;
  change: number;
  pages: [id: number, uses: HostUse[]][];
}

/** A connection would push local addresses to its CMS, and a page that is served in place follows its file. */
export function mayBeRelinked(site: Site, node: Pick<Node, "uuid" | "fields" | "managedBy">): boolean {
  return !isServedInPlace(node) && !(hasConnections(site) && remoteLinkOf(node));
}

function hasConnections({ settings }: Site): boolean {
  return Object.keys(settings.current.connections).length > 0;
}

function readCache(file: string, key: string, change: number): Cache {
  try {
    const cache: Cache = JSON.parse(readFileSync(file, "utf8"));
    if (cache.key === key && cache.change <= change) return cache;
  } catch {
    // There is none yet, or a crash cut it short.
  }
  return { key, change: -1, pages: [] };
}

async function usesByPage(site: Site): Promise<HostUse[][]> {
  const ownHosts = ownHostNames(site);
  const key = hashOf(JSON.stringify([1, ownHosts, site.db.dialect, hasConnections(site)]));
  const [file, change] = [join(site.dir, REMOTE_MEDIA_CACHE), await site.nodes.lastChange()];
  const cache = readCache(file, key, change);
  const pages = new Map(cache.pages);
  if (cache.change === change) return [...pages.values()];

  const changed = await idsChangedSince(site.db, cache.change);
  for (const id of changed) pages.delete(id);
  for (let start = 0; start < changed.length; start += BATCH) {
    for (const node of await nodesThatMayUseMedia(site.db, changed.slice(start, start + BATCH))) {
      const uses = mayBeRelinked(site, node) ? mediaUsesOf(node, ownHosts).map(hostUseOf) : [];
      const distinct = new Map(uses.map((use) => [JSON.stringify(use), use]));
      if (distinct.size > 0) pages.set(node.id, [...distinct.values()]);
    }
  }
  // A node that was deleted for good has no row to say that it changed.
  const remaining = new Set((await site.nodes.headsByIds([...pages.keys()])).map(({ id }) => id));
  const current = [...pages].filter(([id]) => remaining.has(id));
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify({ key, change, pages: current } satisfies Cache));
  } catch {
    // The next count only takes longer.
  }
  return current.map(([, uses]) => uses);
}

export async function countRemotePages(site: Site): Promise<{ pages: number; hosts: string[] }> {
  const all = await usesByPage(site);
  const oldHosts = oldSiteHosts(all.flat());
  const wanted = all.map((uses) => uses.filter((use) => isWanted(use, oldHosts)));
  const counts = new Map<string, number>();
  for (const { host } of wanted.flat()) if (host) counts.set(host, (counts.get(host) ?? 0) + 1);
  const hosts = [...counts].sort(([, a], [, b]) => b - a).map(([host]) => host);
  return { pages: wanted.filter((uses) => uses.length > 0).length, hosts };
}

/** One notice, or none if the archive is self-contained. */
export async function remoteMediaNotices(site: Site): Promise<Problem[]> {
  const { pages, hosts } = await countRemotePages(site);
  if (pages === 0) return [];
  const named = hosts.slice(0, 3).join(", ") + (hosts.length > 3 ? ` and ${hosts.length - 3} more` : "");
  const subject = pages === 1 ? "1 page depends" : `${pages} pages depend`;
  const message = `${subject} on other servers for pictures or downloads${named && ` (${named})`}. Copy those here with "offprint fetch-media".`;
  return [{ item: site.settings.current.archive, code: "remote-media", message }];
}
