import { randomUUID } from "node:crypto";
import { isoTimestamp } from "../../core/index.ts";
import { aliasFromFile, fileMatchesAlias, normaliseAlias, sitePathOfFile } from "../../format/index.ts";
import { filterForFormat, filterHtml, toXmlSafeLine } from "../../html/index.ts";
import type { FileState } from "../archive/file-state.ts";
import { type NodeSnapshot, type TypedSource, typedSourcePath } from "../archive/sidecars.ts";
import type { NewFile, ParsedFile } from "../sync-facts.ts";
import { type UnfilteredHtmlOf, unfilteredHtmlOfHtmlBody, withFilteredMarkupOf } from "../typed-body.ts";
import { scheduleRemarks, statusAndSchedule, withFileSchedule } from "./file-schedule.ts";
import { bodyFromPage, bodyOfTypedSource, chooseTitle, isTypedSourceOf } from "./page-content.ts";
import { type HtmlWithSitePaths, linksOfTypedSource } from "./site-links.ts";

/** A parsed file, with its links turned into site paths and with its typed source. */
export interface ResolvedFile extends ParsedFile {
  file: FileState;
  siteHtml: HtmlWithSitePaths;
  source?: TypedSource;
}

interface NewFileInput extends ResolvedFile {
  /** The uuid for the new node. Absent for a copy, which gets a random one. */
  uuid?: string;
  isSourceDamaged?: boolean;
  snapshot?: NodeSnapshot;
  /** Knows the typed source, if the file was edited since that was written. */
  unfilteredOf?: UnfilteredHtmlOf;
  /** Absent if the host does not schedule. */
  timeZone: string | undefined;
}

export function fileRemarks({ page, siteHtml }: ResolvedFile): string[] {
  const links = siteHtml.unserved.slice(0, 5).join(", ");
  if (!links) return page.notes;
  return [...page.notes, `it links to ${links}, which the site does not serve. Put uploads under files/.`];
}

export function becameHtmlMessage(format: string): string {
  return `its content was changed, so the node is now HTML. The ${format === "markdown" ? "Markdown" : "typed"} source stays as a revision.`;
}

function lostSourceMessage(uuid: string, isDamaged?: boolean): string {
  const fate = isDamaged
    ? "is damaged, so the node is HTML. To have it back, paste the body from there into the editor."
    : "is missing, so the node is HTML. When you copy an archive, copy its .offprint folder too.";
  return `its typed source, ${typedSourcePath(uuid)}, ${fate}`;
}

/** Works out the node that a file without one would become. */
export function describeNewFile(facts: NewFileInput): NewFile {
  const { extracted, file, siteHtml, timeZone, uuid = randomUUID() } = facts;
  const snapshot =
    facts.snapshot?.hash === file.hash && facts.snapshot.node.uuid === uuid ? facts.snapshot : undefined;
  // A snapshot tells whether the file's `DCTERMS.available` was a schedule when it was read.
  const page = withFileSchedule(facts.page, {
    timeZone: snapshot && !snapshot.node.publishAt ? undefined : timeZone,
  });
  const copyOf = page.uuid !== uuid ? page.uuid : undefined;
  // A copy must not take over its original's id, revision or aliases.
  const ownPage = copyOf === undefined ? page : undefined;
  const source = ownPage && facts.source && isTypedSourceOf(facts.source, page) ? facts.source : undefined;

  const declared = { id: page.id ?? 0, alias: normaliseAlias(ownPage?.alias) };
  const alias =
    ownPage && fileMatchesAlias(file.path, declared) ? declared.alias : aliasFromFile(file.path, declared);
  const { dropped, ...body } = source
    ? { ...bodyOfTypedSource(source), dropped: [] }
    : bodyFromPage(page, siteHtml.html);
  const fileTime = isoTimestamp(Math.min(file.mtimeMs, Date.now()));
  const { type, author, language, description, terms, fields } = page;
  const metadata = {
    type,
    ...statusAndSchedule(page, undefined),
    author,
    language,
    description,
    terms,
    fields,
  };
  const input: NewFile["input"] = {
    uuid,
    alias,
    ...metadata,
    ...body,
    id: ownPage?.id,
    revision: ownPage?.revision,
    managedBy: ownPage?.managedBy,
    title: chooseTitle(page) ?? toXmlSafeLine(sitePathOfFile(file.path).replace(/.*\//, "")),
    created: page.created ?? page.modified ?? fileTime,
    modified: ownPage?.modified ?? fileTime,
    formerAliases: [...(ownPage?.formerAliases ?? []), ...(declared.alias === null ? [] : [declared.alias])],
  };
  const remarks = [
    ...(source ? page.notes : fileRemarks(facts)),
    ...(ownPage ? scheduleRemarks(page, { timeZone }) : []),
  ];
  const links = source ? linksOfTypedSource(source, alias, file.path) : siteHtml.links;
  const read = { page, extracted, dropped, remarks, links, fileRevision: ownPage?.revision ?? null };
  const newFile: NewFile = { ...read, kind: "new", input, copyOf, hasSource: source !== undefined };

  if (snapshot) {
    const { trashed: _trashed, publishAt, ...node } = snapshot.node;
    const { html } = filterHtml(node.html, filterForFormat(node.format));
    return { ...newFile, input: { ...node, html, ...(publishAt && timeZone && { publishAt }) } };
  }
  const needsSource =
    ownPage?.uuid !== undefined && page.format && page.format !== filterForFormat(page.format);
  if (!facts.source && (needsSource || facts.isSourceDamaged))
    return { ...newFile, remarks: [...remarks, lostSourceMessage(uuid, facts.isSourceDamaged)] };
  const oldSource = ownPage && !source && facts.source?.format === page.format ? facts.source : undefined;
  if (!oldSource || oldSource.body === oldSource.html) return newFile;
  const earlier = { ...input, ...bodyOfTypedSource(oldSource) };
  const typed = withFilteredMarkupOf(earlier, body, facts.unfilteredOf ?? unfilteredHtmlOfHtmlBody);
  const wasHtml = oldSource.format === body.format && typed !== body.html;
  return {
    ...newFile,
    input: { ...input, body: typed },
    earlier,
    remarks: wasHtml ? remarks : [...remarks, becameHtmlMessage(oldSource.format)],
  };
}
