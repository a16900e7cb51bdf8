import { nodeUrl } from "../../../plugin/format/index.ts";
import { OffprintError, type Problem } from "../../../plugin/index.ts";
import { COMMAND_REMEDIES, ownHostNames } from "../mirror/index.ts";
import type { Site } from "../site.ts";
import { type MediaLink, mediaUsesOf } from "./media-links.ts";
import { relinkMedia } from "./relink.ts";
import { mayBeRelinked } from "./remote-pages.ts";

/** Stands in a revision where the name of the user would. */
export const FETCH_MEDIA_EDITOR = "fetch-media";

const BATCH = 200;
const UNREAD_EDIT = `its links are not rewritten: its file has an edit that was not read. Run ${COMMAND_REMEDIES.syncAggressive}, and then this again.`;

/** The nodes whose file a save would replace, since the mode does not read edits. */
async function uuidsWithUnreadEdits({ offprint }: Site): Promise<Set<string | null>> {
  const { reports = [] } = (await offprint?.sync({ dryRun: true })) ?? {};
  return new Set(
    reports.flatMap(({ state, uuid }) => (["edited", "unreadable"].includes(state) ? uuid : [])),
  );
}

/** Saves a revision of each node with its links pointed at the uploads. Its dates stay, since its content does. */
export async function saveRelinkedNodes(
  site: Site,
  ids: number[],
  uploadOf: (link: MediaLink) => string | undefined,
  result: { pages: number; problems: Problem[]; notices: Problem[] },
): Promise<void> {
  const unread = ids.length > 0 ? await uuidsWithUnreadEdits(site) : new Set();
  const ownHosts = ownHostNames(site);
  for (let start = 0; start < ids.length; start += BATCH) {
    // The nodes are read under the lock, because someone may have saved them during the downloads.
    const { nodes, results, problems } = await site.db.transaction(async () => {
      const current = await site.nodes.byIds(ids.slice(start, start + BATCH));
      const nodes = current.filter(
        (node) => !node.trashed && mayBeRelinked(site, node) && !unread.has(node.uuid),
      );
      for (const node of current.filter(({ uuid }) => unread.has(uuid)))
        result.problems.push({ item: nodeUrl(node), code: "unread-edit", message: UNREAD_EDIT });
      const inputs = [];
      for (const { uuid, body, format, fields, modified } of nodes)
        inputs.push(await relinkMedia({ uuid, body, format, fields, modified }, uploadOf));
      return {
        nodes,
        ...(await site.nodes.saveMany(inputs, { origin: "import", editor: FETCH_MEDIA_EDITOR })),
      };
    });
    for (const problem of problems)
      (problem.code === "kept-copy" ? result.notices : result.problems).push(problem);
    for (const [index, node] of nodes.entries()) {
      const [saved, item] = [results[index], nodeUrl(node)];
      if (!saved || saved instanceof OffprintError) {
        result.problems.push({
          item,
          code: saved?.code ?? "failed",
          message: `not saved: ${saved?.message}`,
        });
        continue;
      }
      if (saved.outcome === "updated") result.pages++;
      const missed = mediaUsesOf(saved.node, ownHosts).find(uploadOf);
      if (!missed) continue;
      const message = `${missed.url ?? `/${missed.path}`} is copied, but is written in a way that cannot be rewritten. Change it to /files/${uploadOf(missed)} in the page.`;
      result.problems.push({ item, code: "not-rewritten", message });
    }
  }
}
