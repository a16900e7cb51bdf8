import { parse as parseToml, TomlError } from "smol-toml";
import { parseDocument, visit } from "yaml";
import { errorMessage, isObject, OffprintError } from "../../../core/index.ts";
import type { KeyValues } from "../../item.ts";
import { losesDigits, parseJsonExactly, quoteJsonNumbers, quoteTomlValues } from "../../numbers.ts";
import { readScriptFrontMatter } from "./script-data.ts";

export interface FrontMatter {
  values: KeyValues;
  /** The same values, but with numbers as text: the title `1.10` is not the number 1.1. */
  asWritten: KeyValues;
  body: string;
  /** The language that the opening fence names, as in `---json`. */
  language?: string;
  /** Set if it could not be read in full, since the unread part may mark a draft. */
  draftReason?: string;
}

type ParsedValues = Omit<FrontMatter, "body">;

const YAML = /^\s*?---(?:yaml)?[ \t]*\n([\s\S]*?)(?<=\n)(?:---|\.\.\.)[ \t]*(?:\n|$)/;
/** Eleventy and others name the language after the fence. */
const NAMED_FENCE =
  /^\s*?---(?:[ \t]+(?=(?:js|json|javascript|node|toml|ya?ml)\b)|(?!yaml\b))([a-z]+)[ \t]*\n/i;
const TOML = /^\s*?\+\+\+[ \t]*\n([\s\S]*?)(?<=\n)\+\+\+[ \t]*(?:\n|$)/;
const JSON_OBJECT = /^\s*?(\{[ \t]*".*\}|\{\s*"[\s\S]*?\n\})[ \t]*(?:\n|$)/;
const UNCLOSED_FENCE = /^\s*?(---|\+\+\+)[ \t]*\n\s*[\w-]+ *[:=]\s/;
const KEY = /^[ \t]*["']?[\w-]+["']? *:(?:\s|$)/m;

export const emptyFrontMatter = (body: string): FrontMatter => ({ values: {}, asWritten: {}, body });

function frontMatterError(cause: string, remedy = "Mend it."): OffprintError {
  return new OffprintError("bad-front-matter", `not imported: the front matter ${cause}. ${remedy}`);
}

function firstLine(error: unknown): string {
  return errorMessage(error).replace(/(?: at line \d+, column \d+)?:?\n[\s\S]*/, "");
}

function fromYaml(source: string, linesBefore: number): ParsedValues | undefined {
  const document = parseDocument(source, { logLevel: "error", merge: true, resolveKnownTags: false });
  const [error] = document.errors;
  if (error) {
    // Prose between two horizontal rules is not front matter.
    if (!KEY.test(source)) return undefined;
    throw frontMatterError(
      `is not valid YAML on line ${linesBefore + (error.linePos?.[0].line ?? 1)} (${firstLine(error)})`,
      "Mend it; a value with a colon needs quotes.",
    );
  }
  // YAML text needs no quotes, so `01234` and `1.10` may be a postcode and a version. They stay text.
  visit(document, {
    Scalar(_key, scalar) {
      if (typeof scalar.value === "number" && JSON.stringify(scalar.value) !== scalar.source)
        scalar.value = scalar.source;
    },
  });
  try {
    const values: unknown = JSON.parse(JSON.stringify(document.toJS() ?? {}));
    if (!isObject(values)) return undefined;
    const asWritten = parseDocument(source, { schema: "failsafe", logLevel: "error", merge: true }).toJS();
    return { values, asWritten: isObject(asWritten) ? asWritten : {} };
  } catch (cause) {
    const why = `has a YAML alias that cannot be followed (${firstLine(cause)})`;
    throw frontMatterError(why, "Put the value in quotes.");
  }
}

function fromToml(source: string, linesBefore: number): ParsedValues {
  try {
    // The original is validated first, since adding quotes would make an invalid number valid.
    parseToml(source, { integersAsBigInt: true });
    // Through JSON, so that dates become text.
    const read = (toml: string): KeyValues => JSON.parse(JSON.stringify(parseToml(toml)));
    return {
      values: read(quoteTomlValues(source, losesDigits, true)),
      asWritten: read(quoteTomlValues(source, () => true)),
    };
  } catch (error) {
    const line = linesBefore + (error instanceof TomlError ? error.line : 1);
    throw frontMatterError(`is not valid TOML on line ${line} (${firstLine(error)})`);
  }
}

function fromJson(source: string): ParsedValues {
  try {
    const values = parseJsonExactly(source) as KeyValues;
    return { values, asWritten: JSON.parse(quoteJsonNumbers(source, () => true)) };
  } catch (error) {
    throw frontMatterError(`is not valid JSON (${firstLine(error)})`);
  }
}

function fromNamed(language: string, source: string, linesBefore: number): ParsedValues | undefined {
  if (language === "json") return fromJson(source.trim() || "{}");
  if (language === "toml") return fromToml(source, linesBefore);
  if (/^ya?ml$/.test(language)) return fromYaml(source, linesBefore);
  if (!/^(?:js|javascript|node)$/.test(language)) return undefined;
  const { values, unread } = readScriptFrontMatter(source);
  const part = unread[0] ? `"${unread[0]}" in its front matter` : "its front matter";
  const draftReason = unread.length > 0 ? `${part} cannot be read without running it` : undefined;
  return { values, asWritten: values, draftReason };
}

/** Reads front matter like `---json`. If it cannot be read, it stays in the body and the page becomes a draft. */
function splitNamed(text: string, [opening, name = ""]: RegExpExecArray, linesBefore: number): FrontMatter {
  const language = name.toLowerCase();
  const [closed, source = ""] =
    /^([\s\S]*?)(?<![^\n])---[ \t]*(?:\n(?:[ \t]*\n)*|$)/.exec(text.slice(opening.length)) ?? [];
  try {
    const parsed = closed && fromNamed(language, source, linesBefore);
    if (parsed && isObject(parsed.values))
      return { ...parsed, language, body: text.slice(opening.length + closed.length) };
  } catch (error) {
    if (!(error instanceof OffprintError)) throw error;
  }
  const draftReason = `its ${language} front matter cannot be read`;
  return { ...emptyFrontMatter(text), language, draftReason };
}

/** Splits text with `\n` line ends into front matter and body. Broken front matter throws, as it may mark a draft. */
export function splitFrontMatter(text: string): FrontMatter {
  const after = (match: RegExpExecArray) => text.slice(match[0].length).replace(/^(?:[ \t]*\n)+/, "");
  const linesBefore = text.slice(0, text.search(/\S/)).split("\n").length;
  const named = NAMED_FENCE.exec(text);
  if (named) return splitNamed(text, named, linesBefore);
  const yaml = YAML.exec(text);
  if (yaml) {
    const parsed = fromYaml(yaml[1] ?? "", linesBefore);
    return parsed ? { ...parsed, body: after(yaml) } : emptyFrontMatter(text);
  }
  const toml = TOML.exec(text);
  const match = toml ?? JSON_OBJECT.exec(text);
  if (match) {
    const parsed = toml ? fromToml(toml[1] ?? "", linesBefore) : fromJson(match[1] ?? "");
    return { ...parsed, body: after(match) };
  }
  const fence = UNCLOSED_FENCE.exec(text)?.[1];
  if (fence) throw frontMatterError("is never closed", `End it with a line of ${fence}.`);
  return emptyFrontMatter(text);
}
