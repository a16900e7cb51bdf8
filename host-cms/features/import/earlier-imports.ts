/** What an import does to the nodes and files of earlier ones. Nothing known to be private stays public. */
import { problemFromError } from "../../../plugin/core/index.ts";
import type { ImportItem, PrivateImportItem } from "../../../plugin/import/index.ts";
import { type Node, type NodeInput, OffprintError } from "../../../plugin/index.ts";
import type { NodeStore } from "../../content/index.ts";
import { FETCH_MEDIA_EDITOR } from "../fetch-media/index.ts";
import type { AssetCopier } from "./asset-copier.ts";
import type { ImportOptions, ImportResult } from "./import-items.ts";

export type NodeImportItem = Extract<ImportItem, { input: unknown }>;

interface RunningImport extends ImportOptions {
  nodes: NodeStore;
  copier: AssetCopier;
  result: ImportResult;
  save(inputs: NodeInput[]): ReturnType<NodeStore["saveMany"]>;
}

export const STILL_PUBLIC_MESSAGE =
  "its source does not show it, but an earlier import's page stays public. Import without --existing skip, or make it a draft.";

export async function nodesByUuid(nodes: NodeStore, uuids: string[]): Promise<Map<string, Node>> {
  return new Map((await nodes.byUuids(uuids)).map((node) => [node.uuid, node]));
}

/** A notice for an update that replaced an edit, or what seems to be a different page. */
export async function importOverwriteNotice(nodes: NodeStore, before: Node, after: Node) {
  if (before.managedBy !== null || before.trashed) return undefined;
  const kept = `which stays as revision ${before.revision} of node ${before.id}.`;
  const latest = await nodes.revisions(before, { limit: 5 });
  const last = latest.find(({ editor }) => editor !== FETCH_MEDIA_EDITOR);
  if (last && ["cms", "file", "merge"].includes(last.origin))
    return { code: "replaced", message: `it replaces an edit, ${kept}` };
  // Different pages may get one uuid, as when two folders both have an index page.
  if (before.title === after.title || before.body === after.body) return undefined;
  const message = `it replaces the page ${JSON.stringify(before.title)} of an earlier import, ${kept}`;
  return { code: "replaced-page", message };
}

/** Gives each item the uuid of the node that an earlier import made of it. Duplicate nodes are added to `withheld`. */
export async function reuseEarlierUuids(
  nodes: NodeStore,
  items: NodeImportItem[],
  withheld: PrivateImportItem[],
) {
  const uuidsOf = ({ input, earlierUuids = [] }: NodeImportItem) =>
    earlierUuids.length > 0 ? [input.uuid ?? "", ...earlierUuids] : [];
  const known = await nodesByUuid(nodes, items.flatMap(uuidsOf));
  return items.map((item): NodeImportItem => {
    const [first, ...others] = uuidsOf(item).filter((uuid) => known.has(uuid));
    if (others.length > 0)
      withheld.push({ source: item.source, why: "it was imported twice", uuids: others });
    return first === undefined ? item : { ...item, input: { ...item.input, uuid: first } };
  });
}

/** Turns the nodes that earlier imports made of withheld files into drafts, and removes copies of those files from the uploads. */
export async function unpublishWithheld(withheld: PrivateImportItem[], run: RunningImport): Promise<void> {
  const { nodes, copier, result, existing, save } = run;
  const allUuids = withheld.flatMap(({ uuids = [] }) => uuids);
  const known = await nodesByUuid(nodes, allUuids);
  for (const { source: item, why, uuids = [], asset } of withheld) {
    const addWithdrawn = (what: string) =>
      result.notices.push({ item, code: "withdrawn", message: `${why}, so ${what}.` });
    for (const node of uuids.flatMap((uuid) => known.get(uuid) ?? [])) {
      if (node.trashed || node.status === "draft") continue;
      if (existing === "skip") {
        result.notices.push({ item, code: "still-public", message: STILL_PUBLIC_MESSAGE });
        continue;
      }
      const { results, problems } = await save([{ uuid: node.uuid, status: "draft" }]);
      result.problems.push(...problems);
      if (results[0] instanceof OffprintError) result.problems.push(problemFromError(item, results[0]));
      else {
        result.updated++;
        addWithdrawn(`node ${node.id}, which an earlier import made of it, is now a draft`);
      }
    }
    try {
      const moved = asset && (await copier.remove(asset));
      if (moved) addWithdrawn(`an earlier import's ${moved.path} is moved to ${moved.kept}`);
    } catch (error) {
      result.problems.push(problemFromError(item, error));
    }
  }
}
