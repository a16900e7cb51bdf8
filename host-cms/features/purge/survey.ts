import { relative } from "node:path";
import { type Node, OffprintError } from "../../../plugin/index.ts";
import {
  type ArchiveTraces,
  findArchiveTraces,
  isServedInPlace,
  type PurgeArchive,
  type PurgeTarget,
  purgeTargetOf,
} from "../../../plugin/mirror/index.ts";
import { allAliases } from "../../database/index.ts";
import type { Site } from "../site.ts";
import { type UploadTraces, UploadUse } from "./uploads.ts";

/** Where the nodes are in the database and the archive, at one moment. */
export interface PurgeSurvey {
  nodes: Node[];
  targets: PurgeTarget[];
  revisions: number;
  wasPublished: boolean;
  /** The nodes' site paths that no other node has or had. */
  sitePaths: Set<string>;
  archive: PurgeArchive;
  traces: ArchiveTraces;
  uploads: UploadTraces;
}

async function loadNodes(site: Site, ids: number[]): Promise<Node[]> {
  const nodes = await site.nodes.byIds(ids);
  const found = new Set(nodes.map(({ id }) => id));
  const missing = ids.find((id) => !found.has(id));
  if (missing !== undefined) throw new OffprintError("not-found", "there is no node with that id.");
  const served = nodes.find(isServedInPlace);
  if (!served) return nodes;
  const message = `node ${served.id} is served in place from a folder, which Offprint only reads. Delete its file there.`;
  throw new OffprintError("read-only", message);
}

/** Changes nothing. */
export async function surveyPurge(site: Site, ids: number[]): Promise<PurgeSurvey> {
  const nodes = await loadNodes(site, ids);
  const targets: PurgeTarget[] = [];
  let [revisions, wasPublished] = [0, false];
  for (const node of nodes) {
    const versions = await site.nodes.revisions(node, { limit: node.revision });
    targets.push(purgeTargetOf(node, versions));
    revisions += versions.length;
    wasPublished ||= [node, ...versions].some(({ status }) => status === "published");
  }
  const idSet = new Set(ids);
  const othersPaths = new Set(
    (await allAliases(site.db)).flatMap(([id, alias]) => (idSet.has(id) ? [] : alias)),
  );
  const allPaths = targets.flatMap((target) => [...target.sitePaths]);
  // With no node there, the front page is a list, and a menu's "Home" still leads somewhere.
  const sitePaths = new Set(allPaths.filter((path) => path !== "index" && !othersPaths.has(path)));

  const folder = site.archiveDir();
  const archive = { sql: site.db, folder, name: relative(site.dir, folder) };
  const use = new UploadUse(site);
  const traces = await findArchiveTraces(archive, targets, othersPaths, use.addText);
  const uploads = await use.tracesOf(ids);
  return { nodes, targets, revisions, wasPublished, sitePaths, archive, traces, uploads };
}
