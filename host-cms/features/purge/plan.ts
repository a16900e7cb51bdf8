import { relative } from "node:path";
import { hashOf } from "../../../plugin/core/index.ts";
import type { Node } from "../../../plugin/index.ts";
import { type ArchiveTraces, countConflicts } from "../../../plugin/mirror/index.ts";
import type { Site } from "../site.ts";
import { findOutputFolders, hasBuiltPage } from "./built-files.ts";
import { beyondReach, comebackWarnings } from "./limits.ts";
import { menuFilesNaming } from "./menus.ts";
import { surveyPurge } from "./survey.ts";

/** What a purge deletes, for a person to confirm. Paths of files and uploads are in the archive. */
export interface PurgePlan {
  nodes: Pick<Node, "id" | "title" | "alias" | "trashed">[];
  revisions: number;
  conflicts: number;
  /** The nodes' own files and typed sources, also those in the archive's trash. */
  files: string[];
  /** Kept copies, conflict copies and editors' backups. */
  copies: string[];
  uploads: string[];
  /** These stay, since something else uses them. */
  sharedUploads: string[];
  /** The settings files that lose a menu entry. */
  menus: string[];
  /** The folders that are built again, relative to the site folder. */
  builds: string[];
  /** Edits that were not read, and nodes that would come back. */
  warnings: string[];
  beyondReach: string[];
  /** Changes if more would be lost than this plan lists. */
  confirmation: string;
}

/** Changes nothing. Throws if an id is no node's, or the archive is out of reach. */
export async function planPurge(site: Site, ids: number[]): Promise<PurgePlan> {
  const survey = await surveyPurge(site, ids);
  const { nodes, traces, uploads, sitePaths } = survey;
  const pathsOf = (...kinds: ArchiveTraces["files"][0]["kind"][]) =>
    traces.files.flatMap(({ path, kind }) => (kinds.includes(kind) ? path : [])).sort();
  const { built, published } = findOutputFolders(site);
  const menus = menuFilesNaming(site, sitePaths);
  const unread = traces.files.filter(({ unreadHash }) => unreadHash);
  const edited = unread.filter(({ kind }) => kind === "page");
  const [files, copies] = [
    pathsOf("page", "source", "trashed"),
    [...pathsOf("kept", "copy"), ...uploads.kept],
  ];
  const state = [
    nodes.map(({ uuid, revision, trashed }) => [uuid, revision, trashed]),
    unread,
    copies,
    uploads.files,
  ];
  return {
    nodes: nodes.map(({ id, title, alias, trashed }) => ({ id, title, alias, trashed })),
    revisions: survey.revisions,
    conflicts: await countConflicts(
      site.db,
      nodes.map(({ uuid }) => uuid),
    ),
    files,
    copies,
    uploads: uploads.files,
    sharedUploads: uploads.shared,
    menus,
    builds: built
      .filter((folder) => survey.wasPublished || menus.length > 0 || hasBuiltPage(folder, sitePaths))
      .map((folder) => relative(site.dir, folder)),
    warnings: [
      ...edited.map(({ path }) => `${path} has an edit that was not read. It is deleted too.`),
      ...(await comebackWarnings(site, nodes)),
    ],
    beyondReach: await beyondReach(site, survey, published),
    confirmation: hashOf(JSON.stringify(state)).slice(0, 16),
  };
}

const counted = (count: number, noun: string) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** The plan as headings with their lists, worded once for the command and the admin pages. */
export function describePurgePlan(plan: PurgePlan): {
  records: string;
  lists: [heading: string, paths: string[]][];
} {
  const lists: [string, string[]][] = [
    ["Files in the archive", plan.files],
    ["Kept copies and other copies", plan.copies],
    ["Uploads that nothing else uses", plan.uploads],
    ["Menu entries in", plan.menus],
    ["Built files, by building again in", plan.builds],
  ];
  const conflicts = plan.conflicts > 0 ? `, ${counted(plan.conflicts, "conflict")}` : "";
  return {
    records: `${counted(plan.revisions, "revision")}${conflicts}, search entries, activity, and the reports of finished jobs`,
    lists: lists.filter(([, paths]) => paths.length > 0),
  };
}
