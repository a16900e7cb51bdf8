/** Decides which of the files that pages name a run should fetch, and which it leaves. */
import { nodeUrl } from "../../../plugin/format/index.ts";
import { type Node, OffprintError, type Problem } from "../../../plugin/index.ts";
import { isServedInPlace } from "../../../plugin/mirror/index.ts";
import { normaliseHostName } from "../../content/index.ts";
import { ownHostNames } from "../mirror/index.ts";
import type { Site } from "../site.ts";
import type { FolderSource } from "./folder-source.ts";
import { commonest, hostUseOf, isWanted, type MediaUse, mediaUsesOf, oldSiteHosts } from "./media-links.ts";
import { mayBeRelinked } from "./remote-pages.ts";

/** One address, and the nodes that use it. `page` is the URL of the first. */
export type NeededFile = MediaUse & { nodeIds: Set<number>; page: string };

/** Takes `old.example`, `old.example:8080` or a whole URL. A host without a port stands for all its ports. */
export function hostMatcher(names: string[]): (url: URL) => boolean {
  const hosts = names.map((name) => {
    const address = name.includes("://") ? name : `http://${name}`;
    if (URL.canParse(address) && new URL(address).host) return normaliseHostName(new URL(address).host);
    throw new OffprintError(
      "bad-flag",
      `${JSON.stringify(name)} is not a host name. Give one like old.example.`,
    );
  });
  return (url) => [url.host, url.hostname].some((host) => hosts.includes(normaliseHostName(host)));
}

export async function findNeededFiles(
  site: Site,
  isConnected?: (node: Node) => Promise<boolean>,
): Promise<{ files: NeededFile[]; notices: Problem[] }> {
  const ownHosts = ownHostNames(site);
  const files = new Map<string, NeededFile>();
  let connected = 0;
  for await (const nodes of site.nodes.all()) {
    for (const node of nodes.filter((each) => !isServedInPlace(each))) {
      const uses = mediaUsesOf(node, ownHosts);
      if (!mayBeRelinked(site, node) || (uses.length > 0 && (await isConnected?.(node)))) {
        if (uses.some(({ isEmbedded }) => isEmbedded)) connected++;
        continue;
      }
      for (const use of uses) {
        const file = files.get(use.key) ?? { ...use, nodeIds: new Set<number>(), page: nodeUrl(node) };
        file.isEmbedded ||= use.isEmbedded;
        if (use.url?.protocol === "https:") file.url = use.url;
        file.nodeIds.add(node.id);
        files.set(use.key, file);
      }
    }
  }
  const message = `${connected} of their pages load files from other servers, and are left as they are: the new addresses would be sent to the connected site, where they lead nowhere.`;
  const notices = connected > 0 ? [{ item: "connections", code: "connected", message }] : [];
  return { files: [...files.values()], notices };
}

export interface Selection {
  chosen: NeededFile[];
  /** Whether a file is the old site's own, so that its address should redirect. */
  isOldSite(file: NeededFile): boolean;
  /** The likely address of a link that names no server. */
  addressOf(file: NeededFile): URL | undefined;
  notices: Problem[];
}

/** `isNamed` is undefined if the user has named no hosts. */
export function selectFiles(
  files: NeededFile[],
  folder?: FolderSource,
  isNamed?: (url: URL) => boolean,
): Selection {
  const oldHosts = oldSiteHosts(files.map(hostUseOf));
  const isNeeded = (file: NeededFile) => isWanted(hostUseOf(file), oldHosts);
  const isChosen = (file: NeededFile): boolean => {
    if (file.url && isNamed) return isNamed(file.url);
    if (!folder) return isNeeded(file);
    // A folder that matches nothing is probably the wrong one, and each failure says so.
    return (
      folder.covers(file) ||
      (folder.mainHost === undefined && file.belowUploads !== undefined && isNeeded(file))
    );
  };
  const chosen = files.filter(isChosen);
  const remote = chosen.filter(({ url }) => url);
  const uploads = remote.filter(({ belowUploads }) => belowUploads);
  const mainHost =
    folder?.mainHost ?? commonest((uploads.length > 0 ? uploads : remote).map(({ host }) => host));
  const mainUrl = remote.find(({ host }) => host === mainHost)?.url;

  const left = new Map<string, number>();
  for (const file of files)
    if (file.url && !isChosen(file) && (isNeeded(file) || file.belowUploads))
      left.set(file.host, (left.get(file.host) ?? 0) + 1);
  const notices = [...left].map(([item, count]) => {
    const remedy = `run with --host ${item}${folder ? " and without --from" : ""}`;
    const message = `${count === 1 ? "1 file is" : `${count} files are`} left there. To copy ${count === 1 ? "it" : "them"}, ${remedy}.`;
    return { item, code: "left-on-host", message };
  });
  return {
    chosen,
    notices,
    isOldSite: ({ host }) => host === "" || host === mainHost || folder !== undefined,
    addressOf: ({ url, path }) =>
      url ?? (mainUrl && Object.assign(new URL(mainUrl.origin), { pathname: path })),
  };
}
