/** Lists the remote CMS, and pulls each post that is new or has changed. */
import type { Head, Node } from "../../core/index.ts";
import { resembles, wantedAlias } from "./content.ts";
import { remoteLinkOf } from "./link.ts";
import type { UnlinkedNodes } from "./match.ts";
import { isEdited, planPost } from "./plan.ts";
import { type Pull, type PulledPost, pullPosts } from "./pull.ts";
import { readAhead } from "./read-ahead.ts";
import type { RemotePost } from "./remote.ts";
import { addNotice, addStep, baseOf, type ConnectionRun } from "./run.ts";
import { isLeftAlone } from "./state.ts";

/** More would make fewer transactions, but a batch is in memory several times over while it is saved. */
const POSTS_READ_AHEAD = 200;

export interface Listing {
  /** The keys of the listed posts that are not in the trash. */
  live: Set<string>;
  /**
   * Those that no longer resemble their nodes. A site that was installed anew gives out the same keys again, so these
   * count as deleted for the guard against mass deletion, and are pulled only if it lets them pass.
   */
  unrecognised: Set<string>;
  /** The posts whose alias another node had. */
  renumbered: { uuid: string; wanted: string }[];
}

export function isListed({ live, unrecognised }: Listing, key: string | null): boolean {
  return key !== null && live.has(key) && !unrecognised.has(key);
}

export function addPullStep(run: ConnectionRun, { post, node, base }: Pull, pulled?: PulledPost): void {
  const now = pulled?.node ?? node ?? { ...post.content, alias: wantedAlias(post.content, run.prefix) };
  if (!node) return void addStep(run, "add", now, "the post is new");
  if (pulled?.node.revision === node.revision && !node.trashed) return;
  const state = { hash: "", status: "live" } as const;
  const hasEdit = base === "post" || isEdited({ state, base, node });
  const isRefresh = remoteLinkOf(node)?.remote === post.hash;
  const reason = node.trashed
    ? "the post was changed or restored, so the node is back"
    : isRefresh
      ? "the post was read again"
      : "the post was changed";
  const step = hasEdit ? addStep(run, "merge", now, "both sides changed") : addStep(run, "pull", now, reason);
  if (pulled?.conflict) step.conflict = true;
}

async function planPull(
  run: ConnectionRun,
  post: RemotePost,
  unlinked: UnlinkedNodes,
  nodes: Map<string, Node>,
) {
  const state = run.states.byKey(post.key);
  if (!state) {
    const match = await unlinked.match(post);
    if (!match) return "unrecognised";
    const { detached, ...pull } = match;
    if (!detached) return pull;
    await run.states.put({
      uuid: pull.uuid,
      key: post.key,
      hash: post.hash,
      revision: 0,
      status: "detached",
    });
    return undefined;
  }
  const { uuid } = state;
  const node = nodes.get(uuid);
  if (!node) return { post, uuid };
  const base = await baseOf(run, state, node);
  const action = planPost({ state, base, node, post }, { mode: run.mode, canWrite: true });
  const isAgreed = state.status === "live" && !state.placeholder;
  if (action === "pull" && isAgreed && !resembles(post, base ?? node, run.prefix)) return "unrecognised";
  // What a post shows can change while its hash stays, as with a list of the latest posts.
  const isRefresh = action === "none" && !run.dryRun;
  return action === "pull" || isRefresh ? { post, uuid, node, base } : undefined;
}

async function pullBatch(run: ConnectionRun, posts: RemotePost[], unlinked: UnlinkedNodes, listing: Listing) {
  const known = await run.host.load(posts.flatMap(({ key }) => run.states.byKey(key)?.uuid ?? []));
  const nodes = new Map(known.map((node) => [node.uuid, node]));
  const pulls: Pull[] = [];
  for (const post of posts) {
    const pull = await planPull(run, post, unlinked, nodes);
    if (pull === "unrecognised") listing.unrecognised.add(post.key);
    else if (pull) pulls.push(pull);
  }
  if (run.dryRun) {
    for (const pull of pulls.filter(
      ({ node, base, post }) =>
        !node || base !== node || remoteLinkOf(node)?.remote !== post.hash || node.trashed,
    ))
      addPullStep(run, pull);
    return;
  }
  for (const [pull, pulled] of await pullPosts(run, pulls)) {
    addPullStep(run, pull, pulled);
    const wanted = wantedAlias(pull.post.content, run.prefix);
    const { uuid, alias } = pulled.held;
    if (wanted !== null && alias !== wanted && alias !== pull.node?.alias)
      listing.renumbered.push({ uuid, wanted });
  }
}

export async function pullAll(run: ConnectionRun, heads: ReadonlyMap<string, Head>, unlinked: UnlinkedNodes) {
  const { host, remote, states } = run;
  const known = new Map<string, string>();
  for (const { uuid, key, hash, status } of states.all())
    if (key !== null && status !== "trashed" && heads.has(uuid)) known.set(key, hash);
  const listing: Listing = { live: new Set(), unrecognised: new Set(), renumbered: [] };
  for await (const batch of readAhead(remote.list(known), POSTS_READ_AHEAD)) {
    run.signal?.throwIfAborted();
    const posts = new Map<string, RemotePost>();
    for (const entry of batch) {
      if (!entry.trashed) listing.live.add(entry.key);
      if ("content" in entry && !entry.trashed && !isLeftAlone(states.byKey(entry.key)))
        posts.set(entry.key, entry);
    }
    if (posts.size > 0) await host.transaction(() => pullBatch(run, [...posts.values()], unlinked, listing));
  }
  return listing;
}

/** An alias that was taken during the listing may be free by now, as when its post was deleted or renamed. */
export async function retryAliases(run: ConnectionRun, { renumbered }: Listing): Promise<void> {
  for (const { uuid, wanted } of renumbered) {
    const isTaken = (await run.host.locate([wanted])).get(wanted)?.alias === wanted;
    const state = run.states.byUuid(uuid);
    const post = !isTaken && state?.key ? await run.remote.get(state.key) : undefined;
    await run.host.transaction(async () => {
      let [node] = await run.host.load([uuid]);
      if (node && !node.trashed && state && post && !post.trashed) {
        const pulled = await pullPosts(run, [{ post, uuid, node, base: await baseOf(run, state, node) }]);
        node = [...pulled.values()][0]?.node;
      }
      if (node && node.alias !== wanted)
        addNotice(run, node, "alias-taken", `the post's own alias, "${wanted}", is taken or reserved here.`);
    });
  }
}
