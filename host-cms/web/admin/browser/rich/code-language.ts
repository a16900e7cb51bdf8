// A code block's language is the class `language-x` on its code element, as Markdown writes it.
import { type OriginalMarkup, startTag } from "./original-markup.ts";

type Attributes = OriginalMarkup["attributes"];

/** The names that are suggested. Any other can be typed. */
export const COMMON_LANGUAGES =
  `bash c cpp csharp css diff go html ini java javascript js json kotlin markdown php python ruby rust sh shell
  sql swift text toml ts typescript xml yaml`.split(/\s+/);

export function languageOfClass(classes: string): string {
  return /(?:^|\s)language-(\S+)/.exec(classes)?.[1] ?? "";
}

function classOf(attributes: Attributes = []): string {
  return attributes.find(({ name }) => name === "class")?.value ?? "";
}

export function originalLanguage(original: OriginalMarkup | undefined): string {
  return languageOfClass(`${classOf(original?.codeAttributes)} ${classOf(original?.attributes)}`);
}

function withLanguage(attributes: Attributes | undefined, language: string): string | null {
  const others = classOf(attributes)
    .split(/\s+/)
    .filter((name) => name && !name.startsWith("language-"));
  return [...others, ...(language ? [`language-${language}`] : [])].join(" ") || null;
}

/** The tags around a code block's text, with the other attributes that they had. A copy gets no ids. */
export function codeBlockTags(original: OriginalMarkup | undefined, language: string, isCopy: boolean) {
  const { attributes, codeAttributes } = original ?? {};
  const id = isCopy && { id: null };
  const pre = startTag("pre", attributes, { class: withLanguage(attributes, ""), ...id });
  if (!language && !codeAttributes) return { open: pre, close: "</pre>" };
  const code = startTag("code", codeAttributes, { class: withLanguage(codeAttributes, language), ...id });
  return { open: pre + code, close: "</code></pre>" };
}
