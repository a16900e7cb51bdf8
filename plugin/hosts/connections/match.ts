/** Finds the node of a post that has no state yet, as in a fresh clone of the archive, so that none is made twice. */
import { randomUUID } from "node:crypto";
import { type Head, type Node, uuidFromName } from "../../core/index.ts";
import { htmlOf, toXmlSafeLine } from "../../html/index.ts";
import { isServedInPlace, type NodeContent } from "../../mirror/index.ts";
import { renderRemoteContent, resembles, wordsOf } from "./content.ts";
import { contentFromHash, contentHash } from "./content-hash.ts";
import { type RemoteLink, remoteLinkOf } from "./link.ts";
import type { Pull } from "./pull.ts";
import type { RemotePost } from "./remote.ts";
import type { ConnectionRun, NodeVersion } from "./run.ts";

const BATCH = 200;
/** How far back a node's revisions are searched for the version that its link names. */
const REVISIONS_SEARCHED = 20;

function addTo(lists: Map<string, string[]>, name: string, uuid: string): void {
  const list = lists.get(name) ?? [];
  list.push(uuid);
  lists.set(name, list);
}

/** The version of a node that its link's hash describes. */
export async function linkedVersion({ host }: ConnectionRun, node: Node, link: RemoteLink) {
  let version: Node | undefined = node;
  for (let back = 1; version && back <= REVISIONS_SEARCHED; back++) {
    if (contentHash(version) === link.local) return version;
    version = await host.revision(node.uuid, node.revision - back);
  }
  return undefined;
}

/** The nodes that no connection has a state for. */
export class UnlinkedNodes {
  /** The uuids of those whose link names this site, by the key that they claim. */
  readonly claims = new Map<string, string[]>();
  /** Those that are to get a post. */
  readonly newPages: string[] = [];
  readonly #byTitle = new Map<string, string[]>();
  readonly #taken = new Set<string>();

  private constructor(
    private readonly run: ConnectionRun,
    private readonly heads: ReadonlyMap<string, Head>,
  ) {}

  static async find(run: ConnectionRun, heads: ReadonlyMap<string, Head>): Promise<UnlinkedNodes> {
    const found = new UnlinkedNodes(run, heads);
    const uuids = [...heads.values()]
      .filter((head) => !head.trashed && !run.states.byUuid(head.uuid) && !isServedInPlace(head))
      .flatMap((head) => (run.host.isHeldElsewhere(head) ? [] : head.uuid));
    for (let start = 0; start < uuids.length; start += BATCH)
      for (const node of await run.host.load(uuids.slice(start, start + BATCH))) await found.#add(node);
    return found;
  }

  async #add(node: Node): Promise<void> {
    const { host, site } = this.run;
    const link = remoteLinkOf(node);
    if (link?.site === site) return addTo(this.claims, link.key, node.uuid);
    if (host.isHeldElsewhere(node) || node.managedBy?.startsWith("webhook:")) return;
    addTo(this.#byTitle, node.title, node.uuid);
    if (!link && node.managedBy === null && (await host.isNewPage(node))) this.newPages.push(node.uuid);
  }

  /** Whether a post has been matched with this node, or the node has a state. */
  isTaken(uuid: string): boolean {
    return this.#taken.has(uuid) || this.run.states.byUuid(uuid) !== undefined;
  }

  /**
   * How a post without a state is pulled. `detached`: its node was adopted, and is left alone. Undefined if the node
   * that was made for its key no longer resembles it.
   */
  async match(post: RemotePost): Promise<(Pull & { detached?: boolean }) | undefined> {
    const { host, site } = this.run;
    const [ownUuid, otherUuids] = [uuidFromName(`connection:${site} ${post.key}`), host.otherUuids(post.key)];
    const titled = this.#byTitle.get(toXmlSafeLine(post.content.title)) ?? [];
    const candidates = [ownUuid, ...(this.claims.get(post.key) ?? []), ...otherUuids, ...titled];
    for (const uuid of new Set(candidates)) {
      const [node] = this.heads.has(uuid) && !this.isTaken(uuid) ? await host.load([uuid]) : [];
      if (!node || host.isHeldElsewhere(node)) continue;
      const found = await this.#matchNode(post, node, uuid === ownUuid, otherUuids.includes(uuid));
      if (!found && uuid === ownUuid && remoteLinkOf(node)?.key === post.key) return undefined;
      if (!found) continue;
      this.#taken.add(uuid);
      return { post, uuid, node, ...found };
    }
    return { post, uuid: this.heads.has(ownUuid) ? randomUUID() : ownUuid };
  }

  async #matchNode(post: RemotePost, node: Node, hasOwnUuid: boolean, hasOtherUuid: boolean) {
    const link = remoteLinkOf(node);
    if (link?.site === this.run.site) return this.#matchByLink(post, node, link);
    if (hasOtherUuid) return { base: node, detached: node.managedBy === null };
    return (hasOwnUuid || (await this.#isSamePage(post, node))) && { base: await this.#baseByOrigin(node) };
  }

  /** A link counts only if the post bears it out. The key may have been edited, or the site installed anew. */
  async #matchByLink(post: RemotePost, node: Node, link: RemoteLink) {
    if (link.key !== post.key && link.remote !== post.hash) return false;
    const detached = link.oneWay !== undefined && node.managedBy === null;
    const now = await renderRemoteContent(post.content, node, this.run.prefix);
    const version = (await linkedVersion(this.run, node, link)) ?? (await this.#rebuildBase(node, link, now));
    if (link.remote === post.hash) return { base: version ?? ("post" as const), detached };
    return resembles(post, version ?? node, this.run.prefix) && { base: version, detached };
  }

  /** A clone whose file was edited has no revision with the base. As a rule, one side or the other still has each part. */
  async #rebuildBase(node: Node, link: RemoteLink, post: NodeContent): Promise<Node | undefined> {
    const body = this.run.remote.bodyFromFields?.(node.fields, link.key);
    const kept = body === undefined ? [] : [{ ...node, body, html: (await htmlOf(body, post.format)).html }];
    return contentFromHash(link.local, [node, post, ...kept]);
  }

  /** As after an import of the site's export, a move to another address, or a clone made before a page was sent. */
  async #isSamePage(post: RemotePost, node: Node): Promise<boolean> {
    const now = await renderRemoteContent(post.content, node, this.run.prefix);
    if (now.type !== node.type || now.title !== node.title) return false;
    return now.created === node.created || (wordsOf(now) !== "" && wordsOf(now) === wordsOf(node));
  }

  /** The node itself, if nobody has edited it here. */
  async #baseByOrigin(node: Node): Promise<NodeVersion | undefined> {
    const isUntouched =
      remoteLinkOf(node)?.local === contentHash(node) || (await this.run.host.wasOnlyImported(node));
    return isUntouched ? node : undefined;
  }
}
