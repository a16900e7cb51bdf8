import { escapeHtml, rewriteAttributeValue } from "../../../html/index.ts";
import { decodeEntities } from "../../plain-text.ts";
import type { Token } from "../tokens.ts";
import type { EditContext } from "./context.ts";
import type { Splice } from "./diff.ts";
import { fullKeyOf } from "./outline.ts";
import type { RawBlock } from "./raw-map.ts";
import { attributesOf, blockJson } from "./write-new.ts";

/** Blocks that take any inline markup in their text. */
const TEXT_BLOCKS = /^(?:paragraph|heading|list|list-item|quote|pullquote|table|verse|preformatted|code)$/;
/** Blocks that take any markup at all. */
const FREE_BLOCKS = /^(?:html|freeform|shortcode)$/;
/** Any block reads these from its markup. For other attributes, the block's settings would have to change as well. */
const FREE_ATTRIBUTES = /^(?:href|src|alt|title|target|rel)$/;

/** Sets or removes one attribute of a tag as it is written. */
function withAttribute(tag: string, name: string, value: string | undefined): string {
  const written = value === undefined ? "" : `${name}="${value}"`;
  for (const match of tag.matchAll(/(\s+)([^\s=/>]+)(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s>]*))?/g)) {
    if (match[2]?.toLowerCase() !== name) continue;
    return (
      tag.slice(0, match.index) + (written && match[1] + written) + tag.slice(match.index + match[0].length)
    );
  }
  return tag.replace(/\s*\/?>$/, (end) => (written && ` ${written}`) + end);
}

/** Changes a value in a block's settings, which repeat some addresses and ids of its markup. */
export function patchSettings(
  block: RawBlock | undefined,
  raw: string,
  pattern: string | RegExp,
  text: string,
): Splice[] {
  const comment = block ? raw.slice(block.start, block.inner.start) : "";
  const found = typeof pattern === "string" ? pattern : pattern.exec(comment)?.[0];
  const at = found ? comment.indexOf(found) : -1;
  if (!block || !found || at < 0) return [];
  return [{ start: block.start + at, end: block.start + at + found.length, text }];
}

/** Makes in the raw text's tag the changes of attributes that the body's tag has had. */
export function patchTag(before: Token, after: Token, context: EditContext): Splice[] {
  if (fullKeyOf(before) === fullKeyOf(after)) return [];
  const { map, addresses, unsent } = context;
  const range = map.rangeOf(before);
  const [old, now] = [attributesOf(before), attributesOf(after)];
  const alone = (name: string, value?: string) =>
    value !== undefined && fullKeyOf({ ...before, text: `<${before.name} ${name}="${value}">` });
  const changed = [...new Set([...old.keys(), ...now.keys()])].filter(
    (name) => alone(name, old.get(name)) !== alone(name, now.get(name)),
  );

  const block = range && map.blockAround(range);
  const isFree = !block || FREE_BLOCKS.test(block.name) || (TEXT_BLOCKS.test(block.name) && !before.isBlock);
  if (!range || range.isImplied || !(isFree || changed.every((name) => FREE_ATTRIBUTES.test(name)))) {
    const owner = block ? `the ${block.name} block` : "WordPress";
    unsent.add(
      `the ${changed.join(" and ")} of <${before.name}> is set by ${owner}. Undo that change, and make it in WordPress.`,
    );
    return [];
  }
  let tag = map.raw.slice(range.start, range.end);
  const written = attributesOf({ ...before, text: tag });
  const splices: Splice[] = [];
  for (const name of changed) {
    const value = now.has(name)
      ? rewriteAttributeValue(name, decodeEntities(now.get(name) ?? ""), addresses.toRemote)
      : undefined;
    tag = withAttribute(tag, name, value && escapeHtml(value));
    if (value === undefined || !/^(?:href|src|alt)$/.test(name)) continue;
    const former = decodeEntities(written.get(name) ?? "");
    if (former)
      splices.push(...patchSettings(block, map.raw, `:${blockJson(former)}`, `:${blockJson(value)}`));
    if (name !== "src" || before.name !== "img") continue;
    // With these left as they were, WordPress would go on showing the old picture.
    if (!changed.includes("srcset")) tag = withAttribute(tag, "srcset", undefined);
    const [oldId, id] = [/\bwp-image-(\d+)/.exec(tag)?.[1], addresses.mediaId?.(value)];
    if (!oldId) continue;
    tag = tag.replace(/( ?)\bwp-image-\d+/, id ? `$1wp-image-${id}` : "").replace(' class=""', "");
    if (id && written.get("data-id") === oldId) tag = withAttribute(tag, "data-id", String(id));
    const setting = `"${block?.name === "media-text" ? "mediaId" : "id"}":`;
    const pattern = id ? `${setting}${oldId}\\b` : `${setting}${oldId},|,?${setting}${oldId}\\b`;
    splices.push(...patchSettings(block, map.raw, new RegExp(pattern), id ? setting + id : ""));
  }
  return [...splices, { start: range.start, end: range.end, text: tag }];
}
