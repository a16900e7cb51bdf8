/** The comment that opens or closes a block, or is a whole empty one. WordPress escapes `--` in its attributes. */
const DELIMITER = /<!--\s*(\/?)wp:([\w/-]+)([\s\S]*?)(\/?)-->\n?/g;

/** Jetpack's blocks for paying readers. The paywall has no end: it hides the rest of the post. */
const FOR_SUBSCRIBERS = "premium-content/subscriber-view";
const PAYWALL = "jetpack/paywall";

interface VisibleBlocks {
  /** Without hidden blocks, and without the comments that hold each block's settings. */
  html: string;
  hidden: number;
  /** The names of the dynamic blocks, which WordPress renders on each request. */
  generated: string[];
  /** A plugin decides who sees one of the blocks. */
  isConditional: boolean;
}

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

/** Removes the blocks that visitors do not see, with the blocks inside them. */
export function stripHiddenBlocks(content: string): VisibleBlocks {
  const result: VisibleBlocks = { html: "", hidden: 0, generated: [], isConditional: false };
  /** The hidden block that is open, and how many blocks of that name are open. */
  let hiding: { name: string; depth: number } | undefined;
  let at = 0;
  for (const match of content.matchAll(DELIMITER)) {
    const [all, closes, fullName = "", json = "", isEmpty] = match;
    const name = fullName.replace(/^core\/|\/$/g, "");
    if (!hiding) result.html += content.slice(at, match.index);
    at = match.index + all.length;
    if (hiding) {
      if (name === hiding.name && !isEmpty) hiding.depth += closes ? -1 : 1;
      if (hiding.depth === 0) hiding = undefined;
    } else if (!closes) {
      const visibility = visibilityOf(name, json);
      result.isConditional ||= visibility === "conditional";
      if (visibility === "hidden") result.hidden++;
      if (name === PAYWALL) return result;
      if (visibility === "hidden" && !isEmpty) hiding = { name, depth: 1 };
      if (visibility !== "hidden" && isEmpty && !result.generated.includes(name)) result.generated.push(name);
    }
  }
  // As in WordPress, a block that is never closed runs to the end.
  if (!hiding) result.html += content.slice(at);
  return result;
}
