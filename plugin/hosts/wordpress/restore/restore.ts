/**
 * Creates in a WordPress what the archive has and it lacks. Empty drafts come first, so that every post has its id
 * before any text refers to it. The nodes are linked to their posts last, as they hold the old ids until then.
 */
import { errorCode, errorMessage } from "../../../core/index.ts";
import { type ConnectionRun, linkPost, remoteError } from "../../connections/index.ts";
import { WordPressConnection } from "../connection.ts";
import { parseKey } from "../rest-post.ts";
import { counted } from "../text.ts";
import { fillPost, makeDraft, type PlannedPost } from "./fill.ts";
import { RestoredLibrary } from "./library.ts";
import { detailsFor, type Target } from "./move.ts";
import { planRestore, type RestoreSource } from "./plan.ts";
import { trashSamples } from "./samples.ts";
import { restoreFrontPage, restoreLocalDates, restoreTimeZone } from "./settings.ts";

/** What was created, or in a dry run would be. */
export interface RestoreOutcome {
  posts: string[];
  uploads: string[];
  terms: string[];
  /** How many of the archive's pages WordPress had already. */
  present: number;
}

type Plan = Awaited<ReturnType<typeof planRestore>>;

async function warn(
  { session }: Target,
  { posts, matches, origins }: Plan,
  missing: PlannedPost[],
): Promise<void> {
  const { options, authors, site } = session;
  const notice = (item: string, message: string) => options.onNotice({ item, code: "not-restored", message });
  for (const { uuid, item } of posts) {
    const { kind, post } = matches.get(uuid) ?? {};
    if (kind === "other")
      notice(item, "WordPress has another post at this address, so it is left out. Rename one of them.");
    else if (post?.status === "trash" && kind !== "unfinished")
      notice(item, "it is in WordPress's trash. Restore it there.");
  }
  for (const name of new Set(missing.flatMap(({ author }) => author || [])))
    if (!(await authors.idOf(name)))
      notice(name, `WordPress has no user of this name, so their posts go to ${site.user.name}.`);
  for (const { record } of origins) {
    const message =
      "it is damaged, so the media library and the terms' hierarchy cannot be restored. Get it back from git or a backup.";
    if (record.isDamaged) throw remoteError("remote-refused", `${record.file}: ${message}`);
  }
}

async function restoreLibraries(target: Target, { origins }: Plan): Promise<void> {
  const files = [...origins].flatMap((origin) => origin.library.media.map((entry) => ({ origin, entry })));
  for (const origin of origins)
    for (const term of origin.library.terms) await target.library.term(origin, term);
  for (const [index, { origin, entry }] of files.entries()) {
    await target.library.file(entry.path, detailsFor(target, origin, entry));
    target.session.options.onProgress({ what: "uploads", done: index + 1, total: files.length });
  }
  await target.library.retryRefused();
}

async function linkNodes(
  run: ConnectionRun,
  remote: WordPressConnection,
  target: Target,
  posts: PlannedPost[],
) {
  const { session, reader } = remote.opened;
  const byId = new Map(posts.map((post) => [target.ids.get(post.uuid) ?? 0, post]));
  const moved: string[] = [];
  session.permalinks.forget();
  for (const type of session.site.types.values()) {
    const ids = [...byId].flatMap(([id, post]) => (post.type === type.slug ? id : []));
    while (ids.length > 0) {
      for (const post of await reader.readMany(type, ids.splice(0, 100))) {
        const { uuid, alias } = byId.get(parseKey(post.key).id) as PlannedPost;
        const [node] = await run.host.load([uuid]);
        if (node) await linkPost(run, node, post);
        if (post.content.status === "published" && alias && post.content.alias !== alias)
          moved.push(`${alias} is at ${post.content.alias}`);
      }
    }
  }
  if (moved.length === 0) return;
  const message = `${counted(moved.length, "post")} got another address: ${moved[0]}. For old links to work, choose the former Settings > Permalinks.`;
  session.options.onNotice({ item: run.name, code: "moved", message });
}

async function finishRestore(
  run: ConnectionRun,
  remote: WordPressConnection,
  target: Target,
  plan: Plan,
  made: PlannedPost[],
) {
  const { record } = target.session;
  if (record.restoring) await restoreFrontPage(target, plan.posts);
  // A node that names its post already may have an edit to send, unless the id is the same only by chance.
  const isUnlinked = ({ uuid, knownId, from }: PlannedPost) =>
    record.restoring?.wasEmpty || ((from || record.restoring) && knownId !== target.ids.get(uuid));
  const found = plan.posts.filter((one) => {
    const { kind, post } = plan.matches.get(one.uuid) ?? {};
    return kind === "same" && post?.status !== "trash" && isUnlinked(one);
  });
  const replaced = plan.replaced.map(({ uuid }) => uuid);
  await run.host.transaction(async () => {
    for (const uuid of replaced) await run.states.delete(uuid);
    await run.host.trash(replaced, "connection");
  });
  await trashSamples(target, plan.samples);
  await linkNodes(run, remote, target, [...found, ...made]);
  record.finishRestore();
}

export async function restoreToWordPress(run: ConnectionRun, source: RestoreSource): Promise<RestoreOutcome> {
  const { remote } = run;
  if (!(remote instanceof WordPressConnection))
    throw remoteError("remote-refused", `${run.name} is no WordPress. Only a WordPress can be restored.`);
  const { session } = remote.opened;
  const { site, record, options, media, terms } = session;
  if (!site.can("edit_others_posts"))
    throw remoteError(
      "remote-login",
      `${site.user.name} cannot see what WordPress has already. Connect as an administrator.`,
    );
  const plan = await planRestore(run, session, source);
  await Promise.all([media.loadAll(), terms.loadAll()]);
  const target: Target = { session, library: new RestoredLibrary(session), ids: new Map() };
  const kindOf = ({ uuid }: PlannedPost) => plan.matches.get(uuid)?.kind ?? "missing";
  for (const [uuid, { post, kind }] of plan.matches) if (kind !== "other") target.ids.set(uuid, post.id);
  const missing = plan.posts.filter((post) => ["missing", "sample", "unfinished"].includes(kindOf(post)));
  await warn(target, plan, missing);

  const refused = new Set<PlannedPost>();
  const attempt = (post: PlannedPost, work: () => Promise<unknown>) =>
    work().catch((error) => {
      if (errorCode(error) !== "remote-refused") throw error;
      refused.add(post);
      options.onProblem({
        item: post.item,
        code: "not-restored",
        message: `not restored: ${errorMessage(error)}`,
      });
    });
  if (!run.dryRun && missing.length > 0) {
    const archived = [...plan.origins].find((origin) => origin.record.settings.timezone)?.record.settings
      .timezone;
    record.restoring ??= plan.isEmpty
      ? { wasEmpty: true, timezone: site.settings.timezone || archived || "" }
      : {};
    record.save();
    await restoreTimeZone(target);
    for (const post of missing.filter((one) => kindOf(one) !== "unfinished"))
      await attempt(post, async () =>
        target.ids.set(post.uuid, await makeDraft(target, post, target.ids.get(post.uuid))),
      );
    if (plan.isEmpty)
      await restoreLocalDates(
        target,
        missing.filter((post) => !refused.has(post)),
      );
  }
  await restoreLibraries(target, plan);
  for (const [index, post] of run.dryRun ? [] : missing.entries()) {
    const [node] = refused.has(post) ? [] : await run.host.load([post.uuid]);
    const notes = node && (await attempt(post, () => fillPost(target, post, node)));
    for (const message of (notes ?? []) as string[])
      options.onNotice({ item: post.item, code: "changed-there", message });
    options.onProgress({ what: "posts", done: index + 1, total: missing.length });
  }
  const made = missing.filter((post) => !refused.has(post));
  if (!run.dryRun) {
    await target.library.folders.removeDraft();
    // Its links and blocks need the old ids of all other posts. And a sync would take a node without its post for deleted.
    if ([...refused].some(({ from, knownId }) => from || knownId)) {
      const message = `it does not sync until every page is restored. Correct or delete the pages above, and run "offprint restore --to ${run.name}" again.`;
      options.onProblem({ item: run.name, code: "restore-unfinished", message });
    } else await finishRestore(run, remote, target, plan, made);
    record.save();
  }
  const { added } = target.library;
  return {
    posts: made.map(({ item }) => item),
    uploads: [...added.uploads],
    terms: [...added.terms],
    present: plan.posts.length - missing.length,
  };
}
