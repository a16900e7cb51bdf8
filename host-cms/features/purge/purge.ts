/**
 * The order of the steps makes a purge safe to interrupt. The nodes go to the trash first, so nothing is public while
 * their files go. Their rows go last, so until then the same command finishes the job.
 */
import { resolve } from "node:path";
import { errorCode, errorMessage } from "../../../plugin/core/index.ts";
import { UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import { type Node, OffprintError, type Problem } from "../../../plugin/index.ts";
import { eraseFromArchive, eraseFromLedger } from "../../../plugin/mirror/index.ts";
import { attachmentMarkPath } from "../../content/index.ts";
import { deleteNodeRows, incrementChangeCounter } from "../../database/index.ts";
import { termPath } from "../../theme/index.ts";
import { forgetConnectedNodes } from "../connections/index.ts";
import type { Site } from "../site.ts";
import { rebuildWithout, removeBuildCachesNaming } from "./built-files.ts";
import { eraseConnectionRecords, eraseFromWordPressRecords, whileNoConnectionSyncs } from "./connections.ts";
import { finishPurge, markPurgeUnfinished } from "./finish.ts";
import { removeMenuEntries } from "./menus.ts";
import { type PurgePlan, planPurge } from "./plan.ts";
import { brokenLinksOnlyIn, eraseFromLogs, eraseRecords } from "./records.ts";
import { surveyPurge } from "./survey.ts";
import { redactExpandedTokens } from "./tokens.ts";

const changedMeanwhile = () =>
  new OffprintError(
    "outdated",
    "something has changed since the list was made, so nothing was deleted for good. Look at it again.",
  );

/** Takes the nodes off the site, and out of other pages' tokens and the archive's links. */
async function moveToTrash(site: Site, ids: number[], confirmation?: string) {
  const { plan, nodes } = await site.db.transaction(async () => {
    const plan = await planPurge(site, ids);
    if (confirmation !== undefined && confirmation !== plan.confirmation) throw changedMeanwhile();
    const nodes = await site.nodes.byIds(ids);
    await forgetConnectedNodes(
      site,
      nodes.map(({ uuid }) => uuid),
    );
    await site.nodes.trash(ids);
    return { plan, nodes };
  });
  // A crash may have come between their move to the trash and that of their files.
  const earlier = nodes.filter(({ trashed }) => trashed);
  if (earlier.length > 0) await site.nodes.hooks.announce("deleted", earlier, "cms");
  return { plan, nodes };
}

/** Needs a transaction. */
async function erase(site: Site, confirmed: Node[]): Promise<void> {
  const ids = confirmed.map(({ id }) => id);
  const survey = await surveyPurge(site, ids);
  const { nodes, targets, traces, uploads, sitePaths, archive } = survey;
  if (nodes.some((node, index) => !node.trashed || node.revision !== confirmed[index]?.revision))
    throw changedMeanwhile();

  // An upload goes before the files that may be all that names it, and before the mark that keeps it private.
  const marks = [...uploads.names].map(attachmentMarkPath);
  const paths = [...uploads.files, ...uploads.kept, ...marks, ...traces.files.map(({ path }) => path)];
  eraseFromArchive(archive.folder, paths);
  await redactExpandedTokens(site, targets);
  const named = [...uploads.names].map((name) => `${UPLOADS_FOLDER}/${name}`);
  await eraseFromLedger(site.db, targets, traces, [...paths, ...named]);
  await eraseRecords(
    site,
    nodes.map(({ uuid }) => uuid),
  );
  await eraseConnectionRecords(site, survey);
  const terms = await deleteNodeRows(site.db, ids);
  const gone = new Set([...sitePaths, ...terms.map(termPath), ...(await brokenLinksOnlyIn(site, nodes))]);
  eraseFromLogs(site, gone, uploads.names);
  eraseFromWordPressRecords(archive.folder, terms, uploads.names);
  removeBuildCachesNaming(site, new Set([...gone, ...uploads.files]));
  await incrementChangeCounter(site.db);
  markPurgeUnfinished(site);
}

async function purge(site: Site, ids: number[], confirmation?: string): Promise<PurgePlan> {
  const { plan, nodes } = await moveToTrash(site, ids, confirmation);
  if (nodes.length === 0) return plan;
  try {
    if (plan.menus.length > 0) await removeMenuEntries(site, (await surveyPurge(site, ids)).sitePaths);
    await rebuildWithout(
      site,
      plan.builds.map((folder) => resolve(site.dir, folder)),
    );
    await site.db.transaction(() => erase(site, nodes));
  } catch (cause) {
    if (!(cause instanceof Error && "syscall" in cause)) throw cause;
    const message = `not finished: ${errorMessage(cause)}. The page is in the trash. Check the permissions, and delete it again.`;
    throw new OffprintError(errorCode(cause), message, { cause });
  }
  await site.changeNotifier.notify();
  return plan;
}

/**
 * Deletes nodes for good, and returns the plan that it carried out. With the `confirmation` of an earlier plan, it
 * refuses if that is out of date.
 */
export async function purgeNodes(
  site: Site,
  ids: number[],
  confirmation?: string,
): Promise<PurgePlan & { problems: Problem[] }> {
  const plan = await whileNoConnectionSyncs(site, () => purge(site, ids, confirmation));
  return { ...plan, problems: plan.nodes.length > 0 ? await finishPurge(site) : [] };
}
