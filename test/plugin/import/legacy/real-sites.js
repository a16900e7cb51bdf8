// The right answers for those sites from GitHub whose markup has an element around the content. A model chose them.
import { classes, tag, within } from "./debian-sites.js";
import { has } from "./scoring.js";

const styleOf = (node) => node.attrs?.find(({ name }) => name === "style")?.value ?? "";
const pixels = (node, side) => Number(new RegExp(`(?:^| )${side}: (-?\\d+)`).exec(styleOf(node))?.[1] ?? 0);
const followsComment = (node, text) =>
  node.parentNode?.childNodes[node.parentNode.childNodes.indexOf(node) - 1]?.data === text;

/** Positioned blocks as a visitor reads them: from the top, and from the left where their tops are within a line. */
function fromTopLeft(box) {
  const tops = box.childNodes.map((node) => pixels(node, "top"));
  const rowOf = (node) => Math.min(...tops.filter((top) => Math.abs(top - pixels(node, "top")) < 16));
  return box.childNodes.toSorted((a, b) => rowOf(a) - rowOf(b) || pixels(a, "left") - pixels(b, "left"));
}

const isFormOrHidden = (node) => tag("form")(node) || /display: *none/.test(styleOf(node));

export const REAL_SITES = {
  "apache-manual": { truth: "#page-content", content: within(has("id", "page-content")) },
  alpinestyle: { truth: "#primary without .pager", content: within(has("id", "primary"), classes("pager")) },
  "astrid-degasperi": {
    truth: "the blocks of #body_layer from the top left, without the form and its hidden reply",
    content: (document) => within(has("id", "body_layer"), isFormOrHidden)(document).flatMap(fromTopLeft),
  },
  ecoconsulting: { truth: "main", content: within(tag("main")) },
  nano_user_manual: {
    truth: "the cell between FrontPage's borders",
    content: within((node) => tag("td")(node) && followsComment(node, "msnavigation")),
  },
};
