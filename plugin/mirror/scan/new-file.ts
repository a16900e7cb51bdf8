import { randomUUID } from "node:crypto";
import { timestamp } from "../../core/index.ts";
import { aliasAt, isHomeOf, normaliseAlias, pathOfFile } from "../../format/index.ts";
import { cleanLine, filterFor, filterHtml } from "../../html/index.ts";
import type { FileState } from "../archive/file-state.ts";
import { type NodeSnapshot, type TypedSource, typedSourcePath } from "../archive/sidecars.ts";
import type { NewFile } from "../sync-facts.ts";
import { bodyOfSource, chooseTitle, isSourceOf, readBody } from "./page-content.ts";
import type { ParsedFile } from "./parse-file.ts";
import { linksOfSource, type SiteHtml } from "./site-links.ts";

export interface NewFileInput extends ParsedFile {
  file: FileState;
  site: SiteHtml;
  /** The identity that the new node is to have, if the file may keep its own. */
  uuid?: string;
  source?: TypedSource;
  /** There is a source, which cannot be read. */
  damaged?: boolean;
  snapshot?: NodeSnapshot;
}

export function fileRemarks({ page }: ParsedFile, { unserved }: SiteHtml): string[] {
  const links = unserved.slice(0, 5).join(", ");
  return [
    ...page.notes,
    ...(links ? [`it links to ${links}, which the site does not serve. Put uploads under files/.`] : []),
  ];
}

export function becameHtmlMessage(format: string): string {
  return `its content was changed, so the node is now HTML. The ${format === "markdown" ? "Markdown" : "typed"} source stays as a revision.`;
}

function lostSource(uuid: string, damaged?: boolean): string {
  const fate = damaged
    ? "is damaged, so the node is HTML. To have it back, paste the body from there into the editor."
    : "is missing, so the node is HTML. When you copy an archive, copy its .offprint folder too.";
  return `its typed source, ${typedSourcePath(uuid)}, ${fate}`;
}

/** The node that a file of no node describes. */
export function describeNewFile(facts: NewFileInput): NewFile {
  const { page, extracted, file, site, snapshot, uuid = randomUUID() } = facts;
  const copyOf = page.uuid !== uuid ? page.uuid : undefined;
  const own = copyOf === undefined ? page : undefined;
  const source = own && facts.source && isSourceOf(facts.source, page) ? facts.source : undefined;

  const declared = { id: page.id ?? 0, alias: normaliseAlias(own?.alias) };
  const alias = own && isHomeOf(file.path, declared) ? declared.alias : aliasAt(file.path, declared);
  const { dropped, format, body, html } = source
    ? { ...bodyOfSource(source), dropped: [] }
    : readBody(page, site.html);
  const found = timestamp(Math.min(file.mtimeMs, Date.now()));
  const { type, status, author, language, description, terms, fields } = page;
  const input: NewFile["input"] = {
    uuid,
    alias,
    type,
    status,
    author,
    language,
    description,
    terms,
    fields,
    format,
    body,
    html,
    id: own?.id,
    revision: own?.revision,
    managedBy: own?.managedBy,
    title: chooseTitle(page) ?? cleanLine(pathOfFile(file.path).replace(/.*\//, "")),
    created: page.created ?? page.modified ?? found,
    modified: own?.modified ?? found,
    formerAliases: [...(own?.formerAliases ?? []), ...(declared.alias === null ? [] : [declared.alias])],
  };
  const arrival: NewFile = {
    kind: "new",
    page,
    extracted,
    input,
    copyOf,
    dropped,
    stamp: own?.revision ?? 0,
    links: source ? linksOfSource(source, alias, file.path) : site.links,
    source: source !== undefined,
    remarks: source ? page.notes : fileRemarks(facts, site),
  };

  if (snapshot?.hash === file.hash && snapshot.node.uuid === uuid) {
    const { trashed: _trashed, ...node } = snapshot.node;
    return { ...arrival, input: { ...node, html: filterHtml(node.html, filterFor(node.format)).html } };
  }
  const wasTyped =
    own?.uuid !== undefined && own.format !== undefined && own.format !== filterFor(own.format);
  if (!facts.source && (wasTyped || facts.damaged))
    return { ...arrival, remarks: [...arrival.remarks, lostSource(uuid, facts.damaged)] };
  const displaced = own && !source && facts.source?.format === page.format ? facts.source : undefined;
  if (!displaced || displaced.body === displaced.html) return arrival;
  return {
    ...arrival,
    earlier: { ...input, ...bodyOfSource(displaced) },
    remarks: [...arrival.remarks, becameHtmlMessage(displaced.format)],
  };
}
