/** Ends a write: finds out whether it arrived, whether it displaced someone's edit, and what the CMS made of it. */
import type { Node } from "../../core/index.ts";
import { htmlFingerprint } from "../../html/index.ts";
import { differingParts, type NodeContent } from "../../mirror/index.ts";
import { editedParts, renderRemoteContent, withoutLink, wordsOf } from "./content.ts";
import { mergeWithPost } from "./merge.ts";
import { type Pull, pullPosts } from "./pull.ts";
import type { RemotePost } from "./remote.ts";
import { addNotice, addStep, baseOf, type ConnectionRun } from "./run.ts";
import type { PostState } from "./state.ts";

/** The parts that a post's history records. */
const TEXT_PARTS = ["title", "description", "body"];
/** A new page has these even if nobody chose them. */
const DEFAULTED_PARTS = ["author", "created"];

interface Write {
  from: NodeContent;
  sent: NodeContent;
}

/** Whether a version has one part as it was sent. A CMS may rewrite markup, so changed words count first. */
function hasPart(version: NodeContent, part: string, { from, sent }: Write): boolean {
  if (part !== "body") return !differingParts(withoutLink(version), withoutLink(sent)).includes(part);
  if (wordsOf(sent) !== wordsOf(from)) return wordsOf(version) === wordsOf(sent);
  return wordsOf(version) === wordsOf(sent) && htmlFingerprint(version.html) !== htmlFingerprint(from.html);
}

/** The parts in which a write could change the post. */
function sentParts({ from, sent }: Write): string[] {
  const isReformatted = htmlFingerprint(from.html) === htmlFingerprint(sent.html);
  return editedParts(from, sent).filter((part) => part !== "language" && !(part === "body" && isReformatted));
}

/** Finds a write in the post's history. The version just before it, if any, is an edit that it may have displaced. */
async function traceWrite(run: ConnectionRun, post: RemotePost, since: string | undefined, write: Write) {
  const render = (content: RemotePost["content"]) => renderRemoteContent(content, write.from, run.prefix);
  const saved = post.version === since ? [] : ((await run.remote.writer?.history(post, since)) ?? []);
  const [history, now] = [await Promise.all(saved.map(render)), await render(post.content)];
  const parts = sentParts(write);
  const textParts = parts.filter((part) => TEXT_PARTS.includes(part));
  if (textParts.length === 0) {
    const { content, conflict } = await mergeWithPost(run, { base: write.from, post: now, node: write.sent });
    const isMissing = (part: string) => part !== "fields" && parts.includes(part);
    return { arrived: !conflict && !editedParts(now, content).some(isMissing), history: [] };
  }
  const isOurs = (version: NodeContent): boolean => textParts.every((part) => hasPart(version, part, write));
  const position = history.findIndex(isOurs);
  return {
    arrived: position >= 0 || isOurs(now),
    history: position >= 0 ? history.slice(0, position + 1) : history,
  };
}

function noteUntakenParts(run: ConnectionRun, state: PostState, held: Node, write: Write): void {
  const untaken = sentParts(write).filter(
    (part) =>
      !hasPart(held, part, write) &&
      part !== "fields" &&
      !(state.placeholder && DEFAULTED_PARTS.includes(part)),
  );
  if (untaken.length === 0) return;
  const message = `${run.name} did not take the ${untaken.join(" and ")} exactly as sent, and the node follows it. What was sent stays as revision ${state.sending?.revision}.`;
  addNotice(run, held, "changed-there", message);
}

/**
 * Settles the write in `state.sending`. `post` is the reply to it, or else the post as found later. If the write did
 * not arrive, the node still differs from its base, and so is sent again.
 */
export async function settleWrite(
  run: ConnectionRun,
  state: PostState,
  post: RemotePost | undefined,
  { isReply }: { isReply: boolean },
): Promise<void> {
  const { host, states } = run;
  const { uuid, sending } = state;
  const giveUp = () => host.transaction(() => states.put({ ...state, sending: undefined }));
  const [current] = await host.load([uuid]);
  const from = current && (await baseOf(run, state, current));
  const sent = sending && (await host.revision(uuid, sending.revision));
  if (!from || !sent || !post || (!isReply && post.hash === state.hash)) return giveUp();
  const write = { from, sent };
  const { arrived, history } = await traceWrite(run, post, sending.since, write);
  if (!arrived && !isReply) return giveUp();
  const earlier = history.at(-2);
  const displaced =
    earlier && editedParts(from, earlier).some((part) => TEXT_PARTS.includes(part)) && earlier;

  await host.transaction(async () => {
    const [node] = await host.load([uuid]);
    if (!node) return states.delete(uuid);
    const pull: Pull = { post, uuid, node, base: sent };
    if (displaced) {
      const { title, description, format, body, html } = displaced;
      pull.recover = (held) =>
        mergeWithPost(run, {
          base: from,
          post: { ...held, title, description, format, body, html },
          node: held,
        });
    }
    const pulled = (await pullPosts(run, [pull])).get(pull);
    if (!pulled) return;
    if (isReply || state.refusal) noteUntakenParts(run, state, pulled.held, write);
    if (displaced || pulled.conflict) {
      const step = addStep(run, "merge", pulled.node, "the post was edited while it was being written");
      if (pulled.conflict) step.conflict = true;
    }
    // The save brought the node back. That is right only if someone else has edited the post.
    const isOnlyOurs =
      !displaced && wordsOf(pulled.held) === wordsOf(sent) && pulled.held.title === sent.title;
    if (node.trashed && isOnlyOurs) await host.trash([uuid], "connection");
  });
}

/** The empty draft as it was created, if someone has written in it since. */
async function draftBeforeEdits({ host }: ConnectionRun, node: Node, found: NodeContent) {
  let version: Node | undefined = node;
  while (version && version.title !== found.title)
    version = await host.revision(node.uuid, version.revision - 1);
  if (version && found.body === "" && found.description === "") return undefined;
  return { ...found, title: (version ?? node).title, description: "", body: "", html: "" };
}

/** Records a post that was just created, or found after a lost reply. Its first update follows as any other does. */
export async function settleCreation(
  run: ConnectionRun,
  uuid: string,
  post: RemotePost | undefined,
  { isReply }: { isReply: boolean },
) {
  const [node] = await run.host.load([uuid]);
  const found = node && post && (await renderRemoteContent(post.content, node, run.prefix));
  const unedited = found && !isReply ? await draftBeforeEdits(run, node, found) : undefined;
  await run.host.transaction(async () => {
    if (post)
      await run.states.put({
        uuid,
        key: post.key,
        // Without its hash, the post counts as changed, and is merged before it is written.
        hash: unedited ? "" : post.hash,
        revision: 0,
        status: "live",
        placeholder: unedited ?? found,
      });
    else if (!node || node.trashed) await run.states.delete(uuid);
  });
}
