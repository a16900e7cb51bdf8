/** What a purge cannot reach, and where a node would come back from. */
import { existsSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { remoteLinkOf } from "../../../plugin/hosts/index.ts";
import type { Node } from "../../../plugin/index.ts";
import { otherArchiveNames } from "../../../plugin/mirror/index.ts";
import { WebhookEntryEntity } from "../../database/index.ts";
import { connectionNamesOf } from "../connections/index.ts";
import type { Site } from "../site.ts";
import type { PurgeSurvey } from "./survey.ts";

export const DATABASE_FILE = "data/offprint.sqlite";

const subjectOf = (nodes: Node[]): string =>
  nodes.length === 1 ? JSON.stringify(nodes[0]?.title) : `${nodes.length} of these pages`;

/** One sentence for each CMS that still has some of the nodes. */
export async function comebackWarnings(site: Site, nodes: Node[]): Promise<string[]> {
  const where = { uuid: site.db.operators.Any(nodes.map(({ uuid }) => uuid)) };
  const entries = await site.db.repository(WebhookEntryEntity).findBy(where);
  const delivered = new Set(entries.map(({ uuid }) => uuid));
  // A page that was never sent has no post to come back from.
  const connected = await connectionNamesOf(site, nodes.filter(remoteLinkOf));
  const groups = new Map<string, Node[]>();
  for (const node of nodes) {
    const connection = connected.get(node.uuid);
    const hook = /^webhook:(.*)/.exec(node.managedBy ?? "")?.[1];
    const sender = hook === undefined ? "a webhook's sender" : `the sender of the webhook "${hook}"`;
    const from = connection
      ? `the site of the connection "${connection}". Unless it is deleted there too, the next sync brings back`
      : (hook !== undefined || delivered.has(node.uuid)) &&
        `${sender}. Unless it is deleted there too, its next change brings back`;
    if (from) groups.set(from, [...(groups.get(from) ?? []), node]);
  }
  return [...groups].map(([from, some]) => `Nothing is deleted at ${from} ${subjectOf(some)}.`);
}

/** `published` are folders that `publish` has written. */
export async function beyondReach(site: Site, survey: PurgeSurvey, published: string[]): Promise<string[]> {
  const { dir, db, settings } = site;
  const uuids = survey.nodes.map(({ uuid }) => uuid);
  const former = (await otherArchiveNames(survey.archive, uuids)).filter((name) =>
    existsSync(resolve(dir, name)),
  );
  const isPublished =
    survey.wasPublished && (published.length > 0 || settings.current.publishTarget !== undefined);
  const folders = published.map((folder) => ` (${relative(dir, folder)})`).join("");
  const isPostgres = db.dialect === "postgres";
  const lines = [
    "Git history, backups, ZIPs and other earlier copies, and the source of an import.",
    "The words and links that people have typed into other pages.",
    isPublished && `The published site${folders}, until you run "offprint publish" again.`,
    ...former.map((name) => `${name}, which was the archive before. Delete that folder.`),
    ...survey.traces.retitledCopies.map(
      (file) =>
        `${file}, a copy of its file with another title, which may be somebody's new page. Delete it if it is not.`,
    ),
    isPostgres &&
      "PostgreSQL's own files, until VACUUM FULL is run there, and its write-ahead log, replicas and backups.",
    isPostgres &&
      existsSync(join(dir, DATABASE_FILE)) &&
      `${DATABASE_FILE}, from before the move to PostgreSQL. Delete that file.`,
  ];
  return lines.filter((line) => typeof line === "string");
}
