import { codeOf, FORMATS, messageOf, OffprintError, STATUSES, type Terms, UUID } from "../core/index.ts";
import { cleanLine, cleanTerms, detached, trimSpace } from "../html/index.ts";
import { parseDate } from "./dates.ts";
import { inFieldOrder } from "./fields.ts";
import type { Head } from "./head.ts";
import { DEFAULT_VOCABULARY, FILE_VERSION, type Page } from "./page.ts";

export type Metadata = Omit<Page, "titles" | "html" | "extraHead" | "closed" | "notes">;

function bad(name: string, value: string, remedy: string): OffprintError {
  return new OffprintError("bad-metadata", `${name} is "${value.slice(0, 80)}". ${remedy}`);
}

/** The value of a key, read by `parse`. A key left blank says nothing. */
function read<Value>(
  head: Head,
  key: string,
  parse: (value: string, name: string) => Value,
): Value | undefined {
  const meta = head.values.get(key);
  const value = meta && cleanLine(meta.content);
  return meta && value ? parse(value, meta.name) : undefined;
}

function count(value: string, name: string): number {
  if (/^\d{1,15}$/.test(value) && Number(value) > 0) return Number(value);
  throw bad(name, value, "Make it a whole number from 1 up, or remove the line.");
}

function oneOf<Value extends string>(choices: readonly Value[]) {
  return (value: string, name: string): Value => {
    const spelling = value.toLowerCase().replace(/[ -]/g, "_");
    const choice = choices.find((candidate) => candidate === spelling);
    if (choice) return choice;
    throw bad(name, value, `Use one of: ${choices.join(", ")}.`);
  };
}

function date(value: string, name: string): string {
  try {
    return parseDate(value);
  } catch (cause) {
    throw new OffprintError(codeOf(cause), `${name}: ${messageOf(cause)}`, { cause });
  }
}

function uuid(value: string, name: string): string {
  const id = value.toLowerCase().replace(/^urn:uuid:/, "");
  if (UUID.test(id)) return id;
  throw bad(name, value, "Put back the identifier that it had, or remove the line.");
}

function checkVersion(head: Head): void {
  const version = read(head, "version", count) ?? FILE_VERSION;
  if (version <= FILE_VERSION) return;
  throw new OffprintError(
    "newer-version",
    `it is in version ${version} of the file format, and this Offprint reads version ${FILE_VERSION}. Upgrade Offprint.`,
  );
}

/** The vocabularies that each term was in when the file was written. */
function formerVocabularies(json: string, name: string): Map<string, string[]> {
  try {
    const pairs = Object.entries(cleanTerms(JSON.parse(json)));
    return grouped(pairs.flatMap(([vocabulary, terms]) => terms.map((term) => [term, vocabulary])));
  } catch {
    throw bad(name, json, "Put back the JSON that it held, or remove the line.");
  }
}

function grouped(pairs: [string, string][]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [key, value] of pairs) {
    if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  }
  return groups;
}

function termsOf(head: Head, fromOffice: boolean): Terms {
  // LibreOffice drops `data-vocabulary`. Anywhere else, its absence is meant.
  const former = fromOffice ? read(head, "vocabularies", formerVocabularies) : undefined;
  const pairs = head.subjects.map(([vocabulary, term]): [string, string] => [
    vocabulary ?? former?.get(cleanLine(term))?.shift() ?? DEFAULT_VOCABULARY,
    term,
  ]);
  return cleanTerms(Object.fromEntries(grouped(pairs)));
}

/** What the head says about the node. Keys that it is silent on are left out. */
export function readMetadata(head: Head, language: string | undefined, fromOffice: boolean): Metadata {
  checkVersion(head);
  const content = (key: string) => head.values.get(key)?.content;
  const line = (key: string) => read(head, key, (value) => value);
  // A missing line was removed on purpose only if the rest of its family is still there.
  const ownIntact = head.values.has("version");
  const dublinCoreIntact = ownIntact && ["title", "identifier", "date"].every((key) => head.values.has(key));
  const alias = content("alias");

  const metadata: Metadata = {
    uuid: detached(read(head, "identifier", uuid)),
    id: read(head, "id", count),
    alias: alias === undefined ? undefined : detached(trimSpace(alias)) || null,
    type: line("type"),
    status: read(head, "status", oneOf(STATUSES)),
    format: read(head, "format", oneOf(FORMATS)),
    revision: read(head, "revision", count),
    author: head.values.has("creator") ? (line("creator") ?? "") : undefined,
    created: read(head, "date", date) ?? read(head, "created", date) ?? read(head, "issued", date),
    modified: read(head, "modified", date),
    language: line("language") ?? language?.trim(),
    description: content("description") ?? (dublinCoreIntact ? "" : undefined),
    terms: head.subjects.length > 0 || dublinCoreIntact ? termsOf(head, fromOffice) : undefined,
    fields: head.fields.length > 0 || ownIntact ? inFieldOrder(head.fields, line("field-order")) : undefined,
    formerAliases:
      head.formerAliases.length > 0 || ownIntact
        ? detached([...new Set(head.formerAliases)]).sort()
        : undefined,
    managedBy: line("managed-by"),
  };
  return Object.fromEntries(Object.entries(metadata).filter(([, value]) => value !== undefined));
}
