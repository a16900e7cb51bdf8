/** What an import does to the nodes and files of earlier ones. Nothing known to be private stays public. */

import { problemFrom } from "../../../plugin/core/index.ts";
import type { ImportItem, Withheld } from "../../../plugin/import/index.ts";
import { type Node, type NodeInput, OffprintError } from "../../../plugin/index.ts";
import type { NodeStore } from "../../content/index.ts";
import type { AssetCopier } from "./asset-copier.ts";
import type { ImportOptions, ImportResult } from "./import-items.ts";

type Item = Extract<ImportItem, { input: unknown }>;

interface Parts {
  nodes: NodeStore;
  copier: AssetCopier;
  save(inputs: NodeInput[]): ReturnType<NodeStore["saveMany"]>;
}

export const STILL_PUBLIC =
  "its source does not show it, but an earlier import's page stays public. Import without --existing skip, or make it a draft.";

const BATCH = 500;

async function nodesByUuid(nodes: NodeStore, uuids: string[]): Promise<Map<string, Node>> {
  const found = new Map<string, Node>();
  for (let at = 0; at < uuids.length; at += BATCH)
    for (const node of await nodes.byUuids(uuids.slice(at, at + BATCH))) found.set(node.uuid, node);
  return found;
}

/** What to tell a person of an update, if it may have replaced more than an older form of the same page. */
export async function lossOf(
  nodes: NodeStore,
  before: Node,
  after: Node,
): Promise<[code: string, message: string] | undefined> {
  if (before.managedBy !== null || before.trashed) return undefined;
  const kept = `which stays as revision ${before.revision} of node ${before.id}.`;
  const last = await nodes.revision(before, before.revision);
  if (last && ["cms", "file", "merge"].includes(last.origin))
    return ["replaced", `it replaces an edit, ${kept}`];
  // Two sources may well both have an index page.
  const isOther = before.title !== after.title && before.body !== after.body;
  return isOther
    ? ["replaced-page", `it replaces the page ${JSON.stringify(before.title)} of an earlier import, ${kept}`]
    : undefined;
}

/** Makes each item update the node that it got before, under whichever uuid. A second node joins `withheld`. */
export async function followEarlierUuids(nodes: NodeStore, items: Item[], withheld: Withheld[]) {
  const uuidsOf = ({ input, earlierUuids = [] }: Item) =>
    earlierUuids.length > 0 ? [input.uuid ?? "", ...earlierUuids] : [];
  const known = await nodesByUuid(nodes, items.flatMap(uuidsOf));
  return items.map((item): Item => {
    const [uuid, ...others] = uuidsOf(item).filter((each) => known.has(each));
    if (others.length > 0)
      withheld.push({ source: item.source, why: "it was imported twice", uuids: others });
    return uuid === undefined ? item : { ...item, input: { ...item.input, uuid } };
  });
}

/** Makes drafts of the nodes that were made from withheld sources, and takes their copies out of the uploads. */
export async function withdraw(
  { nodes, copier, save }: Parts,
  withheld: Withheld[],
  result: ImportResult,
  { existing }: ImportOptions,
): Promise<void> {
  const known = await nodesByUuid(
    nodes,
    withheld.flatMap(({ uuids = [] }) => uuids),
  );
  for (const { source: item, why, uuids = [], asset } of withheld) {
    const tell = (code: string, message: string) => result.notices.push({ item, code, message });
    for (const node of uuids.flatMap((uuid) => known.get(uuid) ?? [])) {
      if (node.trashed || node.status === "draft") continue;
      if (existing === "skip") {
        tell("still-public", STILL_PUBLIC);
        continue;
      }
      const { results, problems } = await save([{ uuid: node.uuid, status: "draft" }]);
      result.problems.push(...problems);
      if (results[0] instanceof OffprintError) result.problems.push(problemFrom(item, results[0]));
      else {
        result.updated++;
        tell("withdrawn", `${why}, so node ${node.id}, which an earlier import made of it, is now a draft.`);
      }
    }
    try {
      const moved = asset && (await copier.remove(asset));
      if (moved) tell("withdrawn", `${why}, so an earlier import's ${moved.path} is moved to ${moved.kept}.`);
    } catch (error) {
      result.problems.push(problemFrom(item, error));
    }
  }
}
