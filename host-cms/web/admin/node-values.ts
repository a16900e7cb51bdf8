import { tzOffset } from "@date-fns/tz";
import { errorMessage } from "../../../plugin/core/index.ts";
import { toClockTime } from "../../../plugin/format/index.ts";
import { cleanNodeInput, LINK_FIELD, remoteLinkOf } from "../../../plugin/hosts/index.ts";
import { PRIVATE_POST_FIELD, readPostFields } from "../../../plugin/import/index.ts";
import type { Node, NodeInput } from "../../../plugin/index.ts";
import { fromLocalTime, toLocalTime } from "../../theme/index.ts";
import { throwBadInput } from "../errors.ts";
import { joinTerms, splitTerms } from "./browser/term-list.ts";

/** The fields whose form value is the node's own. */
const VERBATIM = ["title", "body", "format", "status", "type", "author", "language", "description"] as const;
export const TERMS_INPUT_PREFIX = "terms.";

/** The shortest spelling of a `datetime-local` value, as browsers give it: `09:30`, not `09:30:00.000`. */
export function withoutZeroSeconds(localTime: string): string {
  return localTime.replace(/\.0+$/, "").replace(/(?<=T\d\d:\d\d):00$/, "");
}

export function publishAtFormValue(publishAt: Node["publishAt"], timeZone: string): string {
  return publishAt ? withoutZeroSeconds(toClockTime(publishAt, timeZone)) : "";
}

/** The zone that a form's date is in. The form names it, since the setting may change while the form is open. */
export function formTimeZone(form: URLSearchParams, siteZone: string): string {
  const named = form.get("timeZone");
  return named && Number.isFinite(tzOffset(named, new Date())) ? named : siteZone;
}

/**
 * The date to store for the date field. One that still shows a version's date keeps that date exactly:
 * when clocks go back, 02:30 happens twice, and converting it again could move it by an hour.
 */
function createdFrom(typed: string, timeZone: string, versions: Node[]): string {
  const shows = ({ created }: Node): boolean =>
    withoutZeroSeconds(toLocalTime(created, timeZone)) === withoutZeroSeconds(typed);
  return versions.find(shows)?.created ?? fromLocalTime(typed, timeZone);
}

/** The custom fields that hold a post's identity and source. The form leaves them out, so that no slip can damage them. */
function hiddenFieldNames(node: Node): string[] {
  const link = remoteLinkOf(node);
  const hasSource = readPostFields(node.fields).source !== undefined;
  return [...(link ? [LINK_FIELD] : []), ...(hasSource ? [PRIVATE_POST_FIELD] : [])];
}

export function editableFields(node: Node): Node["fields"] {
  const hidden = hiddenFieldNames(node);
  return Object.fromEntries(Object.entries(node.fields).filter(([name]) => !hidden.includes(name)));
}

/** Adds the hidden fields in their former places, since another order would count as a change. */
function withHiddenFields(typed: Node["fields"], base: Node): Node["fields"] {
  const hidden = hiddenFieldNames(base);
  if (hidden.length === 0) return typed;
  const kept = Object.entries(base.fields).filter(
    ([name]) => hidden.includes(name) || Object.hasOwn(typed, name),
  );
  return { ...Object.fromEntries(kept), ...typed };
}

export function nodeToFormValues(node: Node, timeZone: string): URLSearchParams {
  const fields = editableFields(node);
  return new URLSearchParams([
    ...VERBATIM.map((name) => [name, node[name]]),
    ["revision", String(node.revision)],
    ["alias", node.alias ?? ""],
    ["created", withoutZeroSeconds(toLocalTime(node.created, timeZone))],
    ["publishAt", publishAtFormValue(node.publishAt, timeZone)],
    ["fields", Object.keys(fields).length > 0 ? JSON.stringify(fields, null, 2) : ""],
    ...Object.entries(node.terms).map(([name, terms]) => [TERMS_INPUT_PREFIX + name, joinTerms(terms)]),
  ]);
}

function withUnixNewlines(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

function termsFrom(form: URLSearchParams): Record<string, string[]> | undefined {
  const lines = [...form]
    .filter(([name]) => name.startsWith(TERMS_INPUT_PREFIX))
    .map(([name, line]): [string, string] => [name.slice(TERMS_INPUT_PREFIX.length), line]);
  const [vocabulary, added] = [form.get("newVocabulary")?.trim(), form.get("newTerms")?.trim()];
  if (added && !vocabulary) throwBadInput(`name the new group of tags for “${added}”.`);
  if (added && vocabulary) lines.push([vocabulary, added]);
  const terms = new Map<string, string[]>();
  for (const [name, line] of lines)
    terms.set(name, [...(terms.get(name) ?? []), ...splitTerms(line).filter(Boolean)]);
  return lines.length > 0 ? Object.fromEntries(terms) : undefined;
}

function fieldsFrom(text: string | null): unknown {
  try {
    return text === null ? undefined : JSON.parse(text.trim() || "{}");
  } catch (error) {
    throwBadInput(`the custom fields are not JSON: ${errorMessage(error)}. Write them as {"price": 12}.`);
  }
}

/**
 * The node input that a submitted form asks for. A field that the form lacks is left as it is.
 * `versions` are the revision that the form was filled from and the current one; a new node has none.
 */
export function formToNodeInput(form: URLSearchParams, siteZone: string, versions: Node[] = []): NodeInput {
  const [base] = versions;
  if (form.get("title")?.trim() === "") throwBadInput("give the page a title.");
  const typed = form.has("body") ? withUnixNewlines(form.get("body") ?? "") : undefined;
  const created = form.get("created") || undefined;
  const input = cleanNodeInput({
    ...Object.fromEntries(VERBATIM.map((name) => [name, form.get(name)])),
    // Browsers change a textarea's line endings. If nothing else differs, keep the stored body.
    body: base && typed === withUnixNewlines(base.body) ? base.body : typed,
    alias: form.get("alias") ?? undefined,
    created,
    terms: termsFrom(form),
    fields: fieldsFrom(form.get("fields")),
  });
  if (base && input.fields) input.fields = withHiddenFields(input.fields, base);
  if (created) input.created = createdFrom(created, formTimeZone(form, siteZone), versions);
  return input;
}
