import { isObject } from "../../core/index.ts";
import { wordSet } from "../../html/index.ts";
import type { Conversion } from "./conversion.ts";

/** The comment that opens or closes a block, or is a whole empty one. WordPress escapes `--` in its attributes. */
export const DELIMITER = /<!--\s*(\/?)wp:([\w/-]*\w)([\s\S]*?)(\/?)-->\n?/g;

/** Jetpack's blocks for paying readers. The paywall has no end: it hides the rest of the post. */
const FOR_SUBSCRIBERS = "premium-content/subscriber-view";
const PAYWALL = "jetpack/paywall";

/** Blocks whose inner blocks are only a template for what WordPress shows. */
export const TEMPLATE_BLOCKS = wordSet("query comments comments-query-loop navigation social-links");
/** Blocks that show nothing when they are empty. Any other empty block is a dynamic one. */
const STATIC_BLOCKS = wordSet("paragraph freeform html shortcode group more nextpage");

/** As in WordPress, a post with a block has no implied paragraphs. */
export const hasBlocks = (raw: string): boolean => raw.includes("<!-- wp:");

function visibilityOf(name: string, json: string): "shown" | "hidden" | "conditional" {
  if (name === FOR_SUBSCRIBERS || name === PAYWALL) return "hidden";
  if (!json.includes("blockVisibility")) return "shown";
  try {
    // WordPress's own setting is in `metadata`. The other is the Block Visibility plugin's.
    const { metadata, blockVisibility: plugin } = JSON.parse(json);
    const own = metadata?.blockVisibility;
    const onNoScreen = ["mobile", "tablet", "desktop"].every((size) => own?.viewport?.[size] === false);
    if (own === false || onNoScreen || plugin?.hideBlock) return "hidden";
    const conditions = JSON.stringify(plugin ?? {}, (key, value) =>
      /screenSize/i.test(key) ? undefined : value,
    );
    return /"controls":\{"|"visibilityByRole":"(?!all|public)|"scheduling"|"presets":\[\d/.test(conditions)
      ? "conditional"
      : "shown";
  } catch {
    return "hidden";
  }
}

const nameOf = (delimiter: RegExpExecArray) => (delimiter[2] ?? "").replace(/^core\//, "");

/** Where the block that `delimiters[first]` opens ends. As in WordPress, one that is never closed runs to the end. */
function endOfBlock(delimiters: RegExpExecArray[], first: number, name: string): number | undefined {
  for (let at = first, depth = 0; at < delimiters.length; at++) {
    const delimiter = delimiters[at];
    if (!delimiter || nameOf(delimiter) !== name) continue;
    if (!delimiter[4]) depth += delimiter[1] ? -1 : 1;
    if (depth === 0) return delimiter.index + delimiter[0].length;
  }
  return undefined;
}

/** Makes parts of the comments around blocks, of dynamic blocks, and of the blocks that visitors do not see. */
export function markBlocks(text: string, conversion: Conversion): string {
  const { parts } = conversion;
  const delimiters = [...text.matchAll(DELIMITER)];
  let marked = "";
  let at = 0;
  for (const [position, delimiter] of delimiters.entries()) {
    if (delimiter.index < at) continue;
    const [all, closes, , settings = "", isEmpty] = delimiter;
    const name = nameOf(delimiter);
    marked += text.slice(at, delimiter.index);
    at = delimiter.index + all.length;
    const visibility = closes ? "shown" : visibilityOf(name, settings);
    conversion.isConditional ||= visibility === "conditional";
    const isDynamic = !closes && (isEmpty ? !STATIC_BLOCKS.has(name) : TEMPLATE_BLOCKS.has(name));
    if (visibility !== "hidden" && !isDynamic) {
      const delimiter = isEmpty ? undefined : { name, closes: closes === "/" };
      marked += parts.add({ role: "hidden", source: all, html: "", delimiter });
      continue;
    }
    at = (name === PAYWALL ? undefined : endOfBlock(delimiters, position, name)) ?? text.length;
    if (visibility === "hidden") {
      conversion.hidden++;
      marked += parts.hide(text.slice(delimiter.index, at));
      continue;
    }
    const source = text.slice(delimiter.index, at).trimEnd();
    const html = conversion.render({ kind: "block", name, source, settings }) ?? "";
    marked +=
      conversion.rendered(source, html, true) +
      parts.markup("", text.slice(delimiter.index + source.length, at));
  }
  return marked + text.slice(at);
}

/** A block's JSON. Damaged JSON gives no settings, as in WordPress. */
export function blockSettings(json: string): Record<string, unknown> {
  try {
    const settings: unknown = JSON.parse(json);
    return isObject(settings) ? settings : {};
  } catch {
    return {};
  }
}
