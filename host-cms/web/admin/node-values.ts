import { messageOf } from "../../../plugin/core/index.ts";
import { cleanInput } from "../../../plugin/hosts/index.ts";
import { type Node, type NodeInput, OffprintError } from "../../../plugin/index.ts";
import { joinTerms, splitTerms } from "./browser/term-list.ts";

const TEXTS = ["title", "body", "format", "status", "type", "author", "language", "description"] as const;
export const TERMS_PREFIX = "terms.";

/** A node as the fields of its form. */
export function valuesOf(node: Node): URLSearchParams {
  return new URLSearchParams({
    ...Object.fromEntries(TEXTS.map((name) => [name, node[name]])),
    revision: String(node.revision),
    alias: node.alias ?? "",
    // As a browser spells it, so that the form does not seem to have changed.
    created: node.created.replace(/(?::00)?Z$/, ""),
    fields: Object.keys(node.fields).length > 0 ? JSON.stringify(node.fields, null, 2) : "",
    ...Object.fromEntries(
      Object.entries(node.terms).map(([name, terms]) => [TERMS_PREFIX + name, joinTerms(terms)]),
    ),
  });
}

function withNewlines(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

function termsFrom(form: URLSearchParams): Record<string, string[]> | undefined {
  const lines = [...form]
    .filter(([name]) => name.startsWith(TERMS_PREFIX))
    .map(([name, line]): [string, string] => [name.slice(TERMS_PREFIX.length), line]);
  const [vocabulary, added] = [form.get("newVocabulary")?.trim(), form.get("newTerms")?.trim()];
  if (added && !vocabulary) throw new OffprintError("bad-input", `name the new vocabulary for “${added}”.`);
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
    throw new OffprintError(
      "bad-input",
      `the custom fields are not JSON: ${messageOf(error)}. Write them as {"price": 12}.`,
    );
  }
}

/** What a form that was filled from `base` asks for. A field that it lacks is left as it is. */
export function inputFrom(form: URLSearchParams, base?: Node): NodeInput {
  if (form.get("title")?.trim() === "") throw new OffprintError("bad-input", "give the page a title.");
  const typed = form.has("body") ? withNewlines(form.get("body") ?? "") : undefined;
  return cleanInput({
    ...Object.fromEntries(TEXTS.map((name) => [name, form.get(name)])),
    // A form cannot hold a body's own line ends, and losing them is no edit.
    body: base && typed === withNewlines(base.body) ? base.body : typed,
    alias: form.get("alias") ?? undefined,
    created: form.get("created") || undefined,
    terms: termsFrom(form),
    fields: fieldsFrom(form.get("fields")),
  });
}
