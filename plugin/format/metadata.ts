import {
  BODY_FORMATS,
  errorCode,
  errorMessage,
  OffprintError,
  STATUSES,
  type Terms,
  UUID_PATTERN,
} from "../core/index.ts";
import { cleanTerms, deepCopy, toXmlSafeLine, trimSpace } from "../html/index.ts";
import { parseDate } from "./dates.ts";
import { sortCustomFields } from "./fields.ts";
import type { ParsedHtmlHead } from "./head.ts";
import { DEFAULT_VOCABULARY, FILE_FORMAT_VERSION, type ParsedPage } from "./page.ts";

function badValue(name: string, value: string, remedy: string): OffprintError {
  return new OffprintError("bad-metadata", `${name} is "${value.slice(0, 80)}". ${remedy}`);
}

/** The value of a key, converted by `parse`. Undefined if the key is missing or blank. */
function readValue<Value>(head: ParsedHtmlHead, key: string, parse: (value: string, name: string) => Value) {
  const meta = head.values.get(key);
  const value = meta && toXmlSafeLine(meta.content);
  return meta && value ? parse(value, meta.name) : undefined;
}

function parseCount(value: string, name: string): number {
  if (/^\d{1,15}$/.test(value) && Number(value) > 0) return Number(value);
  throw badValue(name, value, "Make it a whole number from 1 up, or remove the line.");
}

function choiceParser<Value extends string>(choices: readonly Value[]) {
  return (value: string, name: string): Value => {
    const spelling = value.toLowerCase().replace(/[ -]/g, "_");
    const choice = choices.find((candidate) => candidate === spelling);
    if (choice) return choice;
    throw badValue(name, value, `Use one of: ${choices.join(", ")}.`);
  };
}

function parseMetaDate(value: string, name: string): string {
  try {
    return parseDate(value);
  } catch (cause) {
    throw new OffprintError(errorCode(cause), `${name}: ${errorMessage(cause)}`, { cause });
  }
}

function parseUuid(value: string, name: string): string {
  const id = value.toLowerCase().replace(/^urn:uuid:/, "");
  if (UUID_PATTERN.test(id)) return id;
  throw badValue(name, value, "Put back the identifier that it had, or remove the line.");
}

/** The vocabularies that each term was in when the file was written. */
function formerVocabularies(json: string, name: string): Map<string, string[]> {
  try {
    const pairs = Object.entries(cleanTerms(JSON.parse(json)));
    return groupByKey(pairs.flatMap(([vocabulary, terms]) => terms.map((term) => [term, vocabulary])));
  } catch {
    throw badValue(name, json, "Put back the JSON that it held, or remove the line.");
  }
}

function groupByKey(pairs: [string, string][]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [key, value] of pairs) {
    if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  }
  return groups;
}

function readTerms(head: ParsedHtmlHead): Terms {
  // LibreOffice drops `data-vocabulary`. With any other editor, a person removed it on purpose.
  const former = head.savedByLibreOffice ? readValue(head, "vocabularies", formerVocabularies) : undefined;
  const pairs = head.subjects.map(([vocabulary, term]): [string, string] => [
    vocabulary ?? former?.get(toXmlSafeLine(term))?.shift() ?? DEFAULT_VOCABULARY,
    term,
  ]);
  return cleanTerms(Object.fromEntries(groupByKey(pairs)));
}

/** What the head says about the node. Keys that it does not give are left out. */
export function metadataFromHtmlHead(
  head: ParsedHtmlHead,
  language: string | undefined,
): Partial<ParsedPage> {
  const version = readValue(head, "version", parseCount) ?? FILE_FORMAT_VERSION;
  if (version > FILE_FORMAT_VERSION) {
    const cause = `it is in version ${version} of the file format, and this Offprint reads version ${FILE_FORMAT_VERSION}`;
    throw new OffprintError("newer-version", `${cause}. Upgrade Offprint.`);
  }
  const content = (key: string) => head.values.get(key)?.content;
  const line = (key: string) => readValue(head, key, (value) => value);
  // A missing meta element clears its value only if the others with its prefix are still there. If they are
  // gone too, an editor has probably stripped them all.
  const hasVersion = head.values.has("version");
  const dublinCoreIntact = hasVersion && ["title", "identifier", "date"].every((key) => head.values.has(key));
  const date = (key: string) => readValue(head, key, parseMetaDate);
  const alias = content("alias");
  const formerAliases = deepCopy([...new Set(head.formerAliases)]).sort();

  const metadata: Partial<ParsedPage> = {
    uuid: deepCopy(readValue(head, "identifier", parseUuid)),
    id: readValue(head, "id", parseCount),
    alias: alias === undefined ? undefined : deepCopy(trimSpace(alias)) || null,
    type: line("type"),
    status: readValue(head, "status", choiceParser(STATUSES)),
    format: readValue(head, "format", choiceParser(BODY_FORMATS)),
    revision: readValue(head, "revision", parseCount),
    author: head.values.has("creator") ? (line("creator") ?? "") : undefined,
    created: date("date") ?? date("created") ?? date("issued"),
    modified: date("modified"),
    language: line("language") ?? language?.trim(),
    description: content("description") ?? (dublinCoreIntact ? "" : undefined),
    terms: head.subjects.length > 0 || dublinCoreIntact ? readTerms(head) : undefined,
    fields:
      head.fields.length > 0 || hasVersion ? sortCustomFields(head.fields, line("field-order")) : undefined,
    formerAliases: formerAliases.length > 0 || hasVersion ? formerAliases : undefined,
    managedBy: line("managed-by"),
  };
  return Object.fromEntries(Object.entries(metadata).filter(([, value]) => value !== undefined));
}
