import { htmlFingerprint, linksIn } from "../../../html/index.ts";
import { isLetters, type Token, tokenise } from "../tokens.ts";

/** A block element, a rendered block, or the text between blocks. */
export interface Unit {
  /** The tag's name, `#text` or `#rendered`. */
  name: string;
  /** From the start tag to the end tag. */
  tokens: Token[];
  children: Unit[];
}

const breaksLine = (token: Token | undefined) => !token || token.isBlock || token.name === "br";

/**
 * Tokens without what formatters change: white space that does not show, whether a space is inside or outside a tag,
 * and inline elements that are empty.
 */
export function significantTokens(html: string, opensRendered = false): Token[] {
  const kept: Token[] = [];
  /** The position after the last token that is not an inline start tag. */
  const beforeOpeners = () => kept.findLastIndex(({ kind, isBlock }) => kind !== "open" || isBlock) + 1;
  for (const token of tokenise(html, opensRendered)) {
    const last = kept.at(-1);
    if (token.kind === "space") {
      const previous = kept[beforeOpeners() - 1];
      if (previous?.name === "br" && previous === last) previous.end = token.end;
      else if (!breaksLine(previous) && previous?.kind !== "space") kept.splice(beforeOpeners(), 0, token);
    } else if (breaksLine(token)) {
      if (last?.kind === "space" && token.name === "br")
        token.start = last.end === token.start ? last.start : token.start;
      if (last?.kind === "space" || (token.name === "pre" && last?.key.trim() === "")) kept.pop();
      kept.push(token);
    } else if (token.kind !== "close") kept.push(token);
    else if (last?.kind === "open" && last.name === token.name && !/\s(?:id|name|src)=/.test(last.text))
      kept.pop();
    else kept.splice(kept.length - (last?.kind === "space" ? 1 : 0), 0, token);
  }
  if (kept.at(-1)?.kind === "space") kept.pop();
  return kept;
}

/** Shows something, or is a comment. */
export const isContent = ({ kind, key, text }: Token): boolean =>
  kind === "atom" ||
  kind === "rendered" ||
  (kind === "word" && key.trim() !== "") ||
  (kind === "open" && / src=/.test(text));

/** The tree of a canonical body's blocks. Inline tags around a block, as in `<a><div>`, stay in the text beside it. */
export function outlineOf(tokens: Token[]): Unit {
  const root: Unit = { name: "#root", tokens, children: [] };
  const open = [{ unit: root, first: 0 }];
  for (const [at, token] of tokens.entries()) {
    const { unit, first } = open.at(-1) ?? { unit: root, first: 0 };
    const last = unit.children.at(-1);
    if (!token.isBlock) {
      if (last?.name === "#text") last.tokens.push(token);
      else unit.children.push({ name: "#text", tokens: [token], children: [] });
    } else if (token.kind !== "close") {
      const child = {
        name: token.kind === "rendered" ? "#rendered" : token.name,
        tokens: [token],
        children: [],
      };
      unit.children.push(child);
      if (token.kind === "open") open.push({ unit: child, first: at });
    } else if (unit !== root) {
      unit.tokens = tokens.slice(first, at + 1);
      open.pop();
      // An empty paragraph shows nothing, and editors add and remove them.
      if (unit.name === "p" && unit.children.length === 0) open.at(-1)?.unit.children.pop();
    }
  }
  return root;
}

const fingerprints = new WeakMap<Token, string>();

/** A token's key with its attributes, whatever their order and spacing. */
export function fullKeyOf(token: Token): string {
  if (token.kind === "rendered" || token.kind === "close" || !token.name || token.text === token.key)
    return token.key;
  // As a `span`, since the parser drops a `td` that is not in a table.
  const key =
    fingerprints.get(token) ?? token.key + htmlFingerprint(`<span${token.text.slice(token.name.length + 1)}`);
  fingerprints.set(token, key);
  return key;
}

const signatures = new WeakMap<Unit, string>();

/** Equal for units that differ only in formatting. */
export function signatureOf(unit: Unit): string {
  const signature = signatures.get(unit) ?? unit.tokens.map(fullKeyOf).join("\0");
  signatures.set(unit, signature);
  return signature;
}

/** The words, pictures and rendered parts among tokens. */
export function contentKeys(tokens: Token[]): string[] {
  return tokens.flatMap((token) => {
    if (token.name === "img")
      return `<img ${/\ssrc="([^"]*)"/.exec(token.text)?.[1] ?? linksIn(token.text)[0]}>`;
    return isLetters(token) || token.kind === "rendered" ? token.key : [];
  });
}
