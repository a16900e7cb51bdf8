import { decodeEntities } from "../../plain-text.ts";
import type { Token } from "../tokens.ts";
import { outlineOf, significantTokens, type Unit } from "./outline.ts";
import { attributesOf } from "./write-new.ts";

/** A picture, or the text between two pictures or block tags. A word processor keeps these, whatever else it drops. */
export interface Line {
  /** Its words, spaces and line breaks, or the picture. */
  tokens: Token[];
  /** The same for the same letters or the same picture. */
  key: string;
  isPicture: boolean;
  /** The run of inline content that it is in. */
  run: Unit;
  /** The elements around that, from the root inwards. */
  parents: Unit[];
  /** For each word, its link and whether it is bold or italic. */
  marks: Map<Token, string>;
}

/** A word processor may drop or respell what these hold. */
const OPAQUE = /^(?:audio|video|math|rp)$/;
const MARKS: Record<string, string> = { b: "bold", strong: "bold", i: "italic", em: "italic" };

/** An address as it is after any escaping of its characters. */
function plainUrl(token: Token, attribute: string): string {
  const url = decodeEntities(attributesOf(token).get(attribute) ?? "");
  return URL.canParse(url, "http://site/")
    ? new URL(url, "http://site/").href.replace(/%[\dA-F]{2}|[^\w]/gi, "")
    : url;
}

function linesOfRun(run: Unit, parents: Unit[]): Line[] {
  const lines: Line[] = [];
  const open: Token[] = [];
  for (const token of run.tokens) {
    if (token.kind === "open") open.push(token);
    else if (token.kind === "close") open.pop();
    const isPicture = token.name === "img";
    if ((token.name && token.name !== "br" && !isPicture) || open.some(({ name }) => OPAQUE.test(name)))
      continue;
    if (token.kind === "atom" && !token.name) continue;
    if (isPicture || lines.at(-1)?.isPicture !== false)
      lines.push({ tokens: [], key: "", isPicture, run, parents, marks: new Map() });
    const line = lines.at(-1) as Line;
    line.tokens.push(token);
    line.key += isPicture ? `<img ${plainUrl(token, "src")}>` : token.kind === "word" ? token.key.trim() : "";
    const marks = open.flatMap((tag) =>
      tag.name === "a"
        ? attributesOf(tag).has("href")
          ? plainUrl(tag, "href")
          : []
        : (MARKS[tag.name] ?? []),
    );
    if (token.kind === "word") line.marks.set(token, [...new Set(marks)].sort().join());
  }
  for (const { tokens } of lines) {
    const isBlank = (token: Token | undefined) =>
      token && token.name !== "img" && (token.name === "br" || token.key.trim() === "");
    while (isBlank(tokens[0])) tokens.shift();
    while (isBlank(tokens.at(-1))) tokens.pop();
  }
  return lines.filter(({ key }) => key !== "");
}

export function linesOf(html: string): Line[] {
  const visit = (unit: Unit, parents: Unit[]): Line[] =>
    unit.name === "#text"
      ? linesOfRun(unit, parents)
      : unit.children.flatMap((child) => visit(child, [...parents, unit]));
  return visit(outlineOf(significantTokens(html, true)), []);
}

/** The heading, list, quotation or preformatted text that a line is in, or else `p`. */
export function kindOfLine({ parents }: Line): string {
  return parents.findLast(({ name }) => /^(?:h\d|[ou]l|blockquote|pre)$/.test(name))?.name ?? "p";
}
