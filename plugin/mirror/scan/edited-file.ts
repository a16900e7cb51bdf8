import type { Node } from "../../core/index.ts";
import { aliasAt, isHomeOf, normaliseAlias, type Page, pathOfFile } from "../../format/index.ts";
import { type FileState, versionHash } from "../archive/file-state.ts";
import type { GitIndex } from "../archive/git.ts";
import type { TypedSource } from "../archive/sidecars.ts";
import { comparisonKeyFor, contentOf, type NodeContent, pickBody } from "../content.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import type { MirrorContext } from "../options.ts";
import type { EditedFile } from "../sync-facts.ts";
import { fileRemarks } from "./new-file.ts";
import { bodyOfSource, chooseTitle, isSourceOf, metadataFromPage, readBody } from "./page-content.ts";
import type { ParsedFile } from "./parse-file.ts";
import { linksOfSource, type SiteHtml } from "./site-links.ts";

export interface EditedFileInput extends ParsedFile {
  node: Node;
  entry: LedgerEntry | undefined;
  file: FileState;
  site: SiteHtml;
  source: TypedSource | undefined;
  atFormerPath: boolean;
  git: GitIndex;
}

/** What the file held when it and a node that has since been saved last agreed. */
async function lastAgreed(
  { host, ledger }: MirrorContext,
  entry: LedgerEntry,
  stamp: number,
): Promise<NodeContent | undefined> {
  // A higher stamp than the ledger knows is our own write, cut off before it was recorded.
  const unrecorded =
    stamp > Math.max(entry.stamp, entry.revision) ? await host.revision(entry.uuid, stamp) : undefined;
  if (unrecorded) return unrecorded;
  return entry.revision === 0
    ? (await ledger.lastReads.get(entry.uuid, entry.stamp))?.content
    : host.revision(entry.uuid, entry.revision);
}

/** The alias that the file asks for: by where it was moved to, or by an edit to `offprint.alias`. */
function aliasOf(
  own: Page | undefined,
  { node, file }: EditedFileInput,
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
export async function describeEditedFile(
  context: MirrorContext,
  facts: EditedFileInput,
): Promise<EditedFile> {
  const { page, extracted, node, entry, file, site, atFormerPath } = facts;
  const own = page.uuid === undefined || page.uuid === node.uuid ? page : undefined;
  const stamp = own?.revision ?? 0;
  const reading = await context.ledger.lastReads.get(node.uuid, stamp);
  const origin = reading?.content ?? (stamp > 0 ? await context.host.revision(node.uuid, stamp) : undefined);
  const isEarlier = stamp < (entry?.stamp ?? node.revision);
  // What git has checked out was put back on purpose. So, as a rule, were the very bytes of an earlier version,
  // though an old buffer may hold them too: that doubt must not publish a draft.
  const mayBeBuffer = reading?.outdated || (node.status === "draft" && page.status === "published");
  const isOldVersion = !mayBeBuffer && entry?.versions.includes(versionHash(file));
  const isPutBack = isEarlier && !atFormerPath && (isOldVersion || (await facts.git.hasCheckedOut(file)));
  const isBehind = isEarlier && !isPutBack;
  const outdated = atFormerPath || (isBehind && origin !== undefined);
  const nodeMovedOn = entry !== undefined && entry.revision !== node.revision;
  const base = outdated ? origin : nodeMovedOn ? await lastAgreed(context, entry, stamp) : undefined;
  const known = base ?? node;

  const moved =
    !atFormerPath &&
    (entry
      ? pathOfFile(entry.file) !== pathOfFile(file.path)
      : !isHomeOf(file.path, { id: node.id, alias: known.alias }));
  const alias = atFormerPath
    ? undefined
    : aliasOf(own, facts, moved, reading ? reading.declaredAlias : (origin ?? known).alias);
  const source = own && facts.source && isSourceOf(facts.source, page) ? facts.source : undefined;
  const keyOf = await comparisonKeyFor(context.host, node.alias, [site.html, node.html, known.html]);
  const untouched = file.hash === entry?.hash ? pickBody(known) : source && bodyOfSource(source);
  const { dropped, ...body } = untouched
    ? { ...untouched, dropped: [] }
    : readBody(page, site.html, [known, node], keyOf);
  const content: NodeContent = {
    ...metadataFromPage(page, known),
    ...body,
    title: chooseTitle(page, { title: (origin ?? known).title, titles: reading?.titles }) ?? known.title,
    alias: alias === undefined ? known.alias : alias,
  };

  const remarks = untouched ? [...page.notes] : fileRemarks(facts, site);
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
    ...{
      kind: "edited",
      page,
      extracted,
      stamp,
      content,
      outdated,
      moved,
      atFormerPath,
      keyOf,
      dropped,
      remarks,
    },
    base: base && contentOf(base),
    predatesDraft,
    redirects: (outdated ? [] : (own?.formerAliases ?? []))
      .flatMap((path) => normaliseAlias(path) ?? [])
      .filter((path) => !taken.has(path)),
    links: source && !moved ? linksOfSource(source, node.alias, file.path) : site.links,
    source: source !== undefined,
  };
}
