import type { Node } from "../../core/index.ts";
import {
  aliasFromFile,
  availableTextOf,
  fileMatchesAlias,
  normaliseAlias,
  type ParsedPage,
  sitePathOfFile,
} from "../../format/index.ts";
import { versionHash } from "../archive/file-state.ts";
import type { GitIndex } from "../archive/git.ts";
import { createHtmlComparisonKey, type NodeContent, pickBody, pickNodeContent } from "../content.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import type { MirrorContext } from "../options.ts";
import { chooseMergeBase, isOutdatedCopy } from "../plan/merge-base.ts";
import type { EditedFile } from "../sync-facts.ts";
import { createUnfilteredHtmlOf, withFilteredMarkupOf } from "../typed-body.ts";
import { scheduleRemarks, withFileSchedule } from "./file-schedule.ts";
import { fileRemarks, type ResolvedFile } from "./new-file.ts";
import {
  bodyFromPage,
  bodyOfTypedSource,
  chooseTitle,
  isTypedSourceOf,
  metadataFromPage,
} from "./page-content.ts";
import { linksOfTypedSource } from "./site-links.ts";

interface EditedFileInput extends ResolvedFile {
  node: Node;
  entry: LedgerEntry | undefined;
  atFormerPath: boolean;
  git: GitIndex;
}

/** To put back a version with a schedule that the node no longer has is to publish it, only later. */
function mayPublish({ publishAt, extraHead }: ParsedPage, node: Node): boolean {
  return publishAt ? publishAt !== node.publishAt : extraHead.some(availableTextOf);
}

/** Loads the versions that an edit may have started from, and has the planner choose one. */
async function findMergeBase(context: MirrorContext, input: EditedFileInput, fileRevision: number | null) {
  const { page, node, entry, file, git } = input;
  const loadRead = (revision: number | null) => context.ledger.lastReads.get(node.uuid, revision);
  const loadRevision = async (revision: number | null) =>
    revision === null ? undefined : context.host.revision(node.uuid, revision);
  const loadAgreed = async ({ revision, fileRevision }: LedgerEntry) =>
    revision === null ? (await loadRead(fileRevision))?.content : loadRevision(revision);
  const lastRead = await loadRead(fileRevision);
  const isNodeSaved = entry && entry.revision !== node.revision;
  const history = {
    ...input,
    fileRevision,
    lastRead,
    statusInFile: mayPublish(page, node) ? ("published" as const) : page.status,
    namedRevision: lastRead && !isNodeSaved ? undefined : await loadRevision(fileRevision),
    lastAgreed: isNodeSaved ? await loadAgreed(entry) : undefined,
    isEarlierVersion: entry?.versions.includes(versionHash(file)) ?? false,
  };
  const ifEdited = chooseMergeBase({ ...history, isCheckedOutByGit: false });
  const ifCheckedOut = chooseMergeBase({ ...history, isCheckedOutByGit: true });
  // Asking git starts a process, so it is asked only if its answer would change the choice.
  const isCheckedOut = ifCheckedOut.kind !== ifEdited.kind && (await git.hasCheckedOut(file));
  return { ...history, mergeBase: isCheckedOut ? ifCheckedOut : ifEdited };
}

/** A moved file's path gives its alias, unless its `offprint.alias` was changed to match the new path. */
function aliasAfterMove({ node, file }: EditedFileInput, declared: string | null | undefined): string | null {
  const isChanged = declared !== undefined && declared !== node.alias;
  return isChanged && fileMatchesAlias(file.path, { id: node.id, alias: declared })
    ? declared
    : aliasFromFile(file.path, node);
}

/** Works out what a changed file says about its node, and which version the edit started from. */
export async function describeEditedFile(
  context: MirrorContext,
  input: EditedFileInput,
): Promise<EditedFile> {
  const { extracted, node, entry, file, siteHtml, atFormerPath } = input;
  // A copy of another node's file has that node's revision and aliases, which do not apply here.
  const ownPage = (input.page.uuid ?? node.uuid) === node.uuid ? input.page : undefined;
  const fileRevision = ownPage?.revision ?? null;
  const { mergeBase, lastRead, namedRevision } = await findMergeBase(context, input, fileRevision);
  mergeBase.base &&= pickNodeContent(mergeBase.base);
  const known = mergeBase.base ?? node;
  const schedule = { timeZone: context.host.scheduleTimeZone?.(), entry, known };
  const page = withFileSchedule(input.page, schedule);
  const origin = lastRead?.content ?? namedRevision ?? known;

  const isInPlace = entry
    ? sitePathOfFile(entry.file) === sitePathOfFile(file.path)
    : fileMatchesAlias(file.path, { id: node.id, alias: known.alias });
  const moved = !atFormerPath && !isInPlace;
  const declared = atFormerPath || ownPage?.alias === undefined ? undefined : normaliseAlias(ownPage.alias);
  const declaredBefore = lastRead ? lastRead.declaredAlias : origin.alias;
  const isAliasEdited = declared !== undefined && declared !== declaredBefore;
  const alias = moved ? aliasAfterMove(input, declared) : isAliasEdited ? declared : known.alias;

  const source = ownPage && input.source && isTypedSourceOf(input.source, page) ? input.source : undefined;
  const keyOf = await createHtmlComparisonKey(context.host, node.alias, [siteHtml, node, known]);
  const sameBody = file.hash === entry?.hash ? pickBody(known) : source && bodyOfTypedSource(source);
  const { dropped, ...body } = sameBody
    ? { ...sameBody, dropped: [] }
    : bodyFromPage(page, siteHtml.html, [known, node], keyOf);
  const unfilteredOf = await createUnfilteredHtmlOf([known, node]);
  const isKnown = sameBody || (body.body === node.body && body.html === node.html);
  if (!isKnown) body.body = withFilteredMarkupOf(known, body, unfilteredOf);
  const title = chooseTitle(page, { title: origin.title, titles: lastRead?.titles }) ?? known.title;
  const content: NodeContent = { ...metadataFromPage(page, known), ...body, title, alias };

  const knownAliases = new Set([...node.formerAliases, node.alias, alias]);
  const redirects = (isOutdatedCopy({ mergeBase, atFormerPath }) ? [] : (ownPage?.formerAliases ?? []))
    .flatMap((path) => normaliseAlias(path) ?? [])
    .filter((path) => !knownAliases.has(path));
  return {
    kind: "edited",
    page,
    extracted,
    fileRevision,
    content,
    mergeBase,
    moved,
    atFormerPath,
    redirects,
    keyOf,
    unfilteredOf,
    dropped,
    remarks: [...(sameBody ? page.notes : fileRemarks(input)), ...scheduleRemarks(page, schedule)],
    links: source && !moved ? linksOfTypedSource(source, node.alias, file.path) : siteHtml.links,
    hasSource: source !== undefined,
  };
}
