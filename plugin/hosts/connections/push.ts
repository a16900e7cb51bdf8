/** Brings one node and its post into step: look, record the intent, write, and check. No lock is held in between. */
import { errorCode, errorMessage, type Node } from "../../core/index.ts";
import { editedParts, toLocalContent } from "./content.ts";
import { remoteLinkOf } from "./link.ts";
import { type PostAction, type PostFacts, planPost } from "./plan.ts";
import { pullPosts } from "./pull.ts";
import { addPullStep } from "./pull-all.ts";
import type { RemotePost, RemoteWriter } from "./remote.ts";
import { addNotice, addProblem, addStep, baseOf, type ConnectionRun } from "./run.ts";
import { settleCreation, settleWrite } from "./settle.ts";
import type { PostState } from "./state.ts";

/** Each round makes one write. A post that others keep editing is left for the next run. */
const MAX_ROUNDS = 4;

export type PlannedPost = PostFacts & { state: PostState; action: PostAction };

export async function planFor(run: ConnectionRun, state: PostState, node: Node, post: PostFacts["post"]) {
  const facts = { state, node, post, base: await baseOf(run, state, node) };
  const action = planPost(facts, { mode: run.mode, canWrite: run.remote.writer !== undefined });
  return { ...facts, action } satisfies PlannedPost;
}

/** Adds the step or the problem for an action other than a pull. */
export function reportAction(run: ConnectionRun, { action, state, base, node }: PlannedPost): void {
  const parts = base && state.status === "live" ? editedParts(base, node).join(", ") : "";
  const change = node.trashed
    ? "it is in the trash here"
    : parts
      ? `it was edited here (${parts})`
      : "it was kept here";
  const isNew = state.key === null || state.placeholder !== undefined;
  if (action === "trash-node") addStep(run, "trash", node, "the post was deleted");
  if (action === "trash-post")
    addStep(run, "remove", node, "the node was deleted, so the post goes to the trash");
  if (action === "push") addStep(run, isNew ? "post" : "push", node, isNew ? "the node is new" : change);
  if (action === "report-passive") {
    const message = `${change}, but passive mode never writes to ${run.name}. Sync in newer mode to send that, or undo it.`;
    addProblem(run, node, "unsent", message);
  }
  if (action === "report-one-way") {
    const why = (base && remoteLinkOf(base)?.oneWay) ?? run.remote.oneWay ?? "the post is one-way";
    const message = `${change}, which cannot go back to ${run.name}: ${why}. Make the same change there, or adopt the page.`;
    addProblem(run, node, "one-way", message);
  }
  if (action === "keep-as-draft") {
    const message = `the post was deleted in ${run.name}, but ${change}. So it stays, as a draft. Delete it here too if it should go.`;
    addNotice(run, node, "kept", message);
  }
}

/** Carries out an action that changes only this side. Returns false if there is nothing more to do here. */
async function applyLocally(run: ConnectionRun, planned: PlannedPost, post: RemotePost | undefined) {
  const { host, states } = run;
  const { action, state, base, node } = planned;
  const { uuid } = node;
  // A post may have been edited before it was trashed. That is merged before it is brought back.
  if (post && (action === "pull" || (action === "push" && post.hash !== state.hash))) {
    const pull = { post, uuid, node, base };
    const pulled = (await pullPosts(run, [pull])).get(pull);
    if (pulled && (action === "pull" || pulled.conflict)) addPullStep(run, pull, pulled);
    if (!pulled) planned.action = "none";
    return pulled !== undefined;
  }
  if (action === "detach") await states.put({ ...state, status: "detached" });
  else if (action === "trash-node" || action === "keep-as-draft" || action === "record-trashed") {
    if (action === "trash-node") await host.trash([uuid], "connection");
    if (action === "keep-as-draft")
      await host.save([{ uuid, status: "draft", publishAt: null }], "connection");
    await states.put({ ...state, status: "trashed" });
  } else return false;
  reportAction(run, planned);
  return true;
}

/** Does all that needs no request. If a write is due, it is recorded as intended, and returned. */
async function prepare(run: ConnectionRun, uuid: string, post: RemotePost | undefined) {
  for (;;) {
    const [state, [node]] = [run.states.byUuid(uuid), await run.host.load([uuid])];
    if (!state || !node) return undefined;
    const planned = await planFor(run, state, node, post);
    if (await applyLocally(run, planned, post)) continue;
    if (planned.action === "push") {
      const sending = post && { revision: node.revision, since: post.version };
      await run.states.put({ ...state, sending, key: post?.key ?? null, refusal: undefined });
    }
    return planned;
  }
}

/** Makes the next write for a node. Returns true if another may be due. */
async function writeOnce(
  run: ConnectionRun,
  writer: RemoteWriter | undefined,
  uuid: string,
): Promise<boolean> {
  const { host, states, prefix } = run;
  const key = states.byUuid(uuid)?.key ?? null;
  const post = key === null ? undefined : await run.remote.get(key);
  const planned = await host.transaction(() => prepare(run, uuid, post));
  if (!planned) return false;
  const { action, base, node } = planned;
  if (writer && action === "push") {
    const to = toLocalContent(node, prefix);
    if (!post) {
      await settleCreation(run, uuid, await writer.create(uuid, to), { isReply: true });
      return true;
    }
    const reply = await writer.update(post, { from: toLocalContent(base ?? node, prefix), to });
    reportAction(run, planned);
    await settleWrite(run, states.byUuid(uuid) as PostState, reply, { isReply: true });
    const [now] = await host.load([uuid]);
    return (
      now !== undefined &&
      !now.trashed &&
      now.revision !== states.byUuid(uuid)?.revision &&
      !states.byUuid(uuid)?.sending
    );
  }
  if (writer && post && action === "trash-post") {
    // This needs no intent: after a lost reply, the next run finds both sides in the trash.
    await writer.trash(post);
    await host.transaction(() => states.put({ ...planned.state, status: "trashed" }));
  }
  reportAction(run, planned);
  return false;
}

/** A refusal is reported, and the run goes on. Any other failure ends the run. */
export async function syncPost(run: ConnectionRun, node: Node): Promise<void> {
  run.signal?.throwIfAborted();
  try {
    for (let round = 0; round < MAX_ROUNDS && (await writeOnce(run, run.remote.writer, node.uuid)); round++);
  } catch (error) {
    const state = run.states.byUuid(node.uuid);
    if (errorCode(error) !== "remote-refused" || !state) throw error;
    const refusal = `not ${node.trashed ? "trashed there" : "synced"}: ${errorMessage(error)}`;
    addProblem(run, node, "remote-refused", refusal);
    await run.host.transaction(() => run.states.put({ ...state, refusal }));
  }
}
