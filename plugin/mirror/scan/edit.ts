import type { Node } from "../../core/index.ts";
import { aliasAt, isHomeOf, normaliseAlias, type Page, pathOfFile } from "../../format/index.ts";
import type { GitIndex } from "../archive/git.ts";
import { type FileState, versionMark } from "../archive/observe.ts";
import type { Source } from "../archive/sidecars.ts";
import type { Edit } from "../case.ts";
import { bodyOf, type Content, contentOf, keyFor } from "../content.ts";
import type { Entry } from "../ledger/entries.ts";
import type { Context } from "../options.ts";
import { remarksOn } from "./arrival.ts";
import { bodyOfSource, isSourceOf, metadataOf, readBody, titleOf } from "./interpret.ts";
import type { ReadFile } from "./read-page.ts";
import { linksOfSource, type SiteHtml } from "./site-links.ts";

export interface EditFacts extends ReadFile {
  node: Node;
  entry: Entry | undefined;
  file: FileState;
  site: SiteHtml;
  source: Source | undefined;
  stray: boolean;
  git: GitIndex;
}

/** What the file held when it and a node that has since been saved last agreed. */
async function lastAgreed(
  { host, ledger }: Context,
  entry: Entry,
  stamp: number,
): Promise<Content | undefined> {
  // A higher stamp than the ledger knows is our own write, cut off before it was recorded.
  const unrecorded =
    stamp > Math.max(entry.stamp, entry.revision) ? await host.revision(entry.uuid, stamp) : undefined;
  if (unrecorded) return unrecorded;
  return entry.revision === 0
    ? (await ledger.readings.get(entry.uuid, entry.stamp))?.content
    : host.revision(entry.uuid, entry.revision);
}

/** The alias that the file asks for: by where it was moved to, or by an edit to `offprint.alias`. */
function aliasOf(
  own: Page | undefined,
  { node, file }: EditFacts,
  moved: boolean,
  declaredBefore: string | null | undefined,
) {
  const declared = own?.alias === undefined ? undefined : normaliseAlias(own.alias);
  if (!moved) return declared === declaredBefore ? undefined : declared;
  const isDeclaredPlace =
    declared !== undefined &&
    declared !== node.alias &&
    isHomeOf(file.path, { id: node.id, alias: declared });
  return isDeclaredPlace ? declared : aliasAt(file.path, node);
}

/** Works out what a changed file says of its node, and what it started from. */
export async function editOf(context: Context, facts: EditFacts): Promise<Edit> {
  const { page, extracted, node, entry, file, site, stray } = facts;
  const own = page.uuid === undefined || page.uuid === node.uuid ? page : undefined;
  const stamp = own?.revision ?? 0;
  const reading = await context.ledger.readings.get(node.uuid, stamp);
  const origin = reading?.content ?? (stamp > 0 ? await context.host.revision(node.uuid, stamp) : undefined);
  const isEarlier = stamp < (entry?.stamp ?? node.revision);
  // What git has checked out was put back on purpose. So, as a rule, were the very bytes of an earlier version,
  // though an old buffer may hold them too: that doubt must not publish a draft.
  const mayBeBuffer = reading?.outdated || (node.status === "draft" && page.status === "published");
  const isOldVersion = !mayBeBuffer && entry?.versions.includes(versionMark(file));
  const isPutBack = isEarlier && !stray && (isOldVersion || (await facts.git.holds(file)));
  const isBehind = isEarlier && !isPutBack;
  const outdated = stray || (isBehind && origin !== undefined);
  const nodeMovedOn = entry !== undefined && entry.revision !== node.revision;
  const base = outdated ? origin : nodeMovedOn ? await lastAgreed(context, entry, stamp) : undefined;
  const known = base ?? node;

  const moved =
    !stray &&
    (entry
      ? pathOfFile(entry.file) !== pathOfFile(file.path)
      : !isHomeOf(file.path, { id: node.id, alias: known.alias }));
  const alias = stray
    ? undefined
    : aliasOf(own, facts, moved, reading ? reading.declaredAlias : (origin ?? known).alias);
  const source = own && facts.source && isSourceOf(facts.source, page) ? facts.source : undefined;
  const keyOf = await keyFor(context.host, node.alias, [site.html, node.html, known.html]);
  const untouched = file.hash === entry?.hash ? bodyOf(known) : source && bodyOfSource(source);
  const { dropped, ...body } = untouched
    ? { ...untouched, dropped: [] }
    : readBody(page, site.html, [known, node], keyOf);
  const content: Content = {
    ...metadataOf(page, known),
    ...body,
    title: titleOf(page, { title: (origin ?? known).title, titles: reading?.titles }) ?? known.title,
    alias: alias === undefined ? known.alias : alias,
  };

  const remarks = untouched ? [...page.notes] : remarksOn(facts, site);
  if (isBehind && stamp > 0 && !origin) {
    remarks.push(
      `it was saved from revision ${stamp}, which the database no longer holds, so it could not be merged. Revision ${node.revision} keeps what it replaced.`,
    );
  }
  const predatesDraft = isBehind && !origin && node.status === "draft" && content.status === "published";
  if (predatesDraft) {
    remarks.push(
      `it may date from before node ${node.id} became a draft, so the node stays one. Publish it when it is ready.`,
    );
  }
  if (isPutBack)
    remarks.push(
      `it is an earlier version, and so undoes what was saved since. That stays as revision ${node.revision}.`,
    );
  if (!own && entry && page.uuid !== entry.declaredUuid)
    remarks.push(
      `it is another page's file, put in place of this one's. What it replaced stays as revision ${node.revision}.`,
    );
  if (node.trashed) remarks.push(`node ${node.id} was in the trash, and this file has brought it back.`);
  const taken = new Set([...node.formerAliases, node.alias, content.alias]);
  return {
    ...{ kind: "edit", page, extracted, stamp, content, outdated, moved, stray, keyOf, dropped, remarks },
    base: base && contentOf(base),
    predatesDraft,
    redirects: (outdated ? [] : (own?.formerAliases ?? []))
      .flatMap((path) => normaliseAlias(path) ?? [])
      .filter((path) => !taken.has(path)),
    links: source && !moved ? linksOfSource(source, node.alias, file.path) : site.links,
    source: source !== undefined,
  };
}
