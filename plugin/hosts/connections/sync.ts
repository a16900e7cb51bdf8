/** One run of a connection: settle earlier writes, pull, follow deletions, and push. */
import { errorCode, type Head, type Node } from "../../core/index.ts";
import { remoteLinkOf } from "./link.ts";
import { linkedVersion, UnlinkedNodes } from "./match.ts";
import { isMassDeletion, type PostAction } from "./plan.ts";
import { pullPosts } from "./pull.ts";
import { isListed, type Listing, pullAll, retryAliases } from "./pull-all.ts";
import { type PlannedPost, planFor, reportAction, syncPost } from "./push.ts";
import type { RemotePost } from "./remote.ts";
import { addProblem, addStep, type ConnectionRun } from "./run.ts";
import { settleCreation, settleWrite } from "./settle.ts";
import { isLeftAlone } from "./state.ts";

/** `pull` writes nothing to the remote CMS, and `push` does not list it. */
export type SyncScope = "both" | "pull" | "push";

const REMOTE_WRITES: PostAction[] = ["push", "trash-post", "report-passive", "report-one-way"];

async function loadHeads({ host }: ConnectionRun): Promise<Map<string, Head>> {
  const heads = new Map<string, Head>();
  for await (const batch of host.heads()) for (const head of batch) heads.set(head.uuid, head);
  return heads;
}

/** This comes before the listing, in which a post that was created without a reply would look like someone else's. */
async function settleEarlierWrites(run: ConnectionRun): Promise<void> {
  for (const state of run.states.all()) {
    const { uuid, key, sending } = state;
    try {
      if (key === null)
        await settleCreation(run, uuid, await run.remote.writer?.findCreated(uuid), { isReply: false });
      else if (sending && !run.dryRun)
        await settleWrite(run, state, await run.remote.get(key), { isReply: false });
    } catch (error) {
      // The write stays unsettled, and its refusal is reported with its node.
      if (errorCode(error) !== "remote-refused") throw error;
    }
  }
}

/** Once the connection that had a node is removed from the settings, the copy made here becomes its post. */
async function takeOverCopies(run: ConnectionRun, heads: ReadonlyMap<string, Head>): Promise<void> {
  const freed = run.states.all().filter(({ uuid, status }) => {
    const head = heads.get(uuid);
    return status === "copy" && head && !run.host.isHeldElsewhere(head);
  });
  const states = freed.map((state) => ({ ...state, hash: "", status: "live" }) as const);
  if (states.length > 0) await run.host.transaction(() => run.states.put(...states));
}

/** Links that no listed post answered to. Their posts were deleted, or else the links are wrong. */
async function takeUnansweredClaims(run: ConnectionRun, unlinked: UnlinkedNodes, listing: Listing) {
  for (const [key, uuids] of unlinked.claims) {
    for (const node of await run.host.load(uuids.filter((uuid) => !unlinked.isTaken(uuid)))) {
      const link = remoteLinkOf(node);
      if (!link) continue;
      if (isListed(listing, key) || run.states.byKey(key)) {
        const message = `it names post ${key} of ${run.name}, which is another page, so it is not synced. Remove its field "connection", or delete it.`;
        addProblem(run, node, "bad-link", message);
        continue;
      }
      const revision = (await linkedVersion(run, node, link))?.revision ?? 0;
      const state = { uuid: node.uuid, key, hash: link.remote, revision, status: "live" } as const;
      await run.host.transaction(() => run.states.put(state));
    }
  }
}

/** Plans for each node that has changed, or whose post was not listed. Each is planned again after a fresh look. */
async function planChanges(run: ConnectionRun, listing?: Listing): Promise<PlannedPost[]> {
  const heads = await loadHeads(run);
  const plans: PlannedPost[] = [];
  for (const state of run.states.all()) {
    const { uuid, key, hash, status } = state;
    const head = heads.get(uuid);
    if (!head || isLeftAlone(state)) continue;
    const trashed = status === "trashed" || (listing !== undefined && !isListed(listing, key));
    const isInStep = trashed
      ? head.trashed && status === "trashed"
      : !head.trashed && head.revision === state.revision;
    const [node] = isInStep ? [] : await run.host.load([uuid]);
    if (node) plans.push(await planFor(run, state, node, { hash, trashed }));
  }
  return plans.filter(({ action }) => action !== "none");
}

function withoutMassDeletions(run: ConnectionRun, plans: PlannedPost[]): PlannedPost[] {
  if (run.confirmDeletes) return plans;
  const total = run.states.all().filter(({ status }) => status === "live").length;
  const held = new Set<PlannedPost>();
  const guard = (actions: PostAction[], describe: (count: number) => string): void => {
    const deletions = plans.filter(({ action }) => actions.includes(action));
    if (!isMassDeletion(deletions.length, total)) return;
    for (const planned of deletions) held.add(planned);
    const message = `${describe(deletions.length)} If the deletions were meant, run ${run.confirmRemedy}.`;
    run.outcome.problems.push({ item: run.name, code: "deletions-held", message });
  };
  guard(
    ["trash-node", "keep-as-draft"],
    (count) =>
      `${count} posts are gone there at once, so their pages stay here. If they were lost, the archive can restore them.`,
  );
  guard(["trash-post"], (count) => `${count} pages were deleted here at once, so their posts stay there.`);
  return plans.filter((planned) => !held.has(planned));
}

/** A new page starts as one whose post is gone, and so gets one. */
async function recordNewPages(run: ConnectionRun, unlinked: UnlinkedNodes): Promise<void> {
  const states = unlinked.newPages
    .filter((uuid) => !unlinked.isTaken(uuid))
    .map((uuid) => ({ uuid, key: null, hash: "", revision: 0, status: "trashed" }) as const);
  if (states.length > 0) await run.host.transaction(() => run.states.put(...states));
}

export async function syncConnection(run: ConnectionRun, scope: SyncScope = "both"): Promise<void> {
  await settleEarlierWrites(run);
  const heads = await loadHeads(run);
  if (scope !== "push") await takeOverCopies(run, heads);
  const unlinked = await UnlinkedNodes.find(run, heads);
  const listing = scope === "push" ? undefined : await pullAll(run, heads, unlinked);
  if (listing) await takeUnansweredClaims(run, unlinked, listing);
  if (scope !== "pull" && run.remote.writer && run.mode !== "passive") await recordNewPages(run, unlinked);

  const plans = withoutMassDeletions(run, await planChanges(run, listing));
  // Deletions come first, since they free aliases. A parent page is sent before its children.
  const rank = ({ action, node }: PlannedPost) =>
    action === "push" ? (node.alias?.split("/").length ?? 1) : 0;
  for (const planned of plans.sort((one, other) => rank(one) - rank(other))) {
    const { action, state, node } = planned;
    if (scope === "pull" && REMOTE_WRITES.includes(action)) continue;
    if (run.dryRun && listing?.unrecognised.has(state.key ?? ""))
      addStep(run, "pull", node, "the post was changed");
    else if (run.dryRun && state.refusal && action === "push")
      addProblem(run, node, "remote-refused", state.refusal);
    else if (run.dryRun || action.startsWith("report-")) reportAction(run, planned);
    else await syncPost(run, node);
  }
  if (listing) await retryAliases(run, listing);
}

/**
 * Records that a post was made from a node, as by a restore into another site. If another connection has the node,
 * the post is only a copy, which no run pulls or writes.
 */
export async function linkPost(run: ConnectionRun, node: Node, post: RemotePost): Promise<void> {
  const { host, states } = run;
  const { uuid } = node;
  await host.transaction(async () => {
    // A site that was installed anew gives out the same keys again.
    const former = states.byKey(post.key);
    if (former && former.uuid !== uuid) await states.delete(former.uuid);
    if (host.isHeldElsewhere(node))
      return states.put({ uuid, key: post.key, hash: post.hash, revision: node.revision, status: "copy" });
    const [now] = await host.load([uuid]);
    await pullPosts(run, [{ post, uuid, node: now, base: node }]);
  });
}
