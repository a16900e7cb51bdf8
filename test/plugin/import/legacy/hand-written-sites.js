// Eight sites from Debian 12's packages whose pages people wrote, most with no mark on their content. A model
// chose the right answers, from the markup alone, before any page was extracted.
import { bodyWithout, classes, share, tag } from "./debian-sites.js";
import { first, has, textOf } from "./scoring.js";

const all = (node) => [node, ...(node.childNodes ?? []).flatMap(all)];
const line = (node) => textOf(node).replace(/\s+/g, " ").trim();
const saying = (name, pattern) => (node) => tag(name)(node) && pattern.test(line(node));

/** The body without the leaves that `boilerplateIn` picks from all of its nodes, in order. */
const bodyLess = (boilerplateIn) => (document) => {
  const body = first(document, tag("body"));
  const boilerplate = new Set(body ? boilerplateIn(all(body)) : []);
  return bodyWithout((node) => boilerplate.has(node) && !node.childNodes?.length)(document);
};
const from = (nodes, at) => (at < 0 ? [] : nodes.slice(at));
const fromLastRule = (nodes) => from(nodes, nodes.findLastIndex(tag("hr")));
const inside = (nodes, test) => nodes.filter(test).flatMap(all);

function betweenComments(nodes, name) {
  let open = false;
  return nodes.filter((node) => {
    if (node.nodeName === "#comment" && name.test(node.data)) open = !open;
    return open;
  });
}

export const HAND_WRITTEN_SITES = {
  analog: {
    package: "analog",
    folder: share("doc/analog/docs"),
    truth: "the body from its h1 to its last rule",
    content: bodyLess((nodes) => [
      ...nodes.slice(0, Math.max(0, nodes.findIndex(tag("h1")))),
      ...fromLastRule(nodes),
    ]),
  },
  "analog-how-to": {
    package: "analog",
    folder: share("doc/analog/how-to"),
    truth: "the body without the link back to the index",
    content: bodyWithout(saying("a", /^Back to index/)),
  },
  anarchism: {
    package: "anarchism",
    folder: share("doc/anarchism/html"),
    truth: "the body without .page-links",
    content: bodyWithout(classes("page-links")),
  },
  exmh: {
    package: "exmh",
    folder: share("doc/exmh/html"),
    truth: "the body without its links back to the index, and its bars of links in brackets",
    content: bodyLess((nodes) => [
      ...inside(nodes, saying("a", /^(?:Main Help Index|Back to the exmh index)$/)),
      ...inside(nodes, (node) => {
        const before = node.parentNode.childNodes[node.parentNode.childNodes.indexOf(node) - 1];
        return saying("a", /^\w+$/)(node) && /[[|]\s*$/.test(before?.value ?? "");
      }),
    ]),
  },
  lame: {
    package: "lame-doc",
    folder: share("doc/lame-doc/html"),
    truth: "the body without #menu and #footer",
    content: bodyWithout((node) => has("id", "menu")(node) || has("id", "footer")(node)),
  },
  mhonarc: {
    package: "mhonarc",
    folder: share("doc/mhonarc"),
    truth: "the body without the bars between its navigation comments, and the address with the copyright",
    content: bodyLess((nodes) => [
      ...betweenComments(nodes, /x-rc-nav|X-NavButtons/),
      ...inside(nodes, saying("address", /Copyright/)),
    ]),
  },
  nethack: {
    package: "nethack-spoilers",
    folder: share("doc/nethack-spoilers/gazetteer"),
    truth: "the body without the address and the box of links above it",
    content: bodyWithout((node) => tag("address")(node) || saying("div", /NetHack 3\.4 Spoilers$/)(node)),
  },
  xfig: {
    package: "xfig-doc",
    folder: share("doc/xfig/html"),
    // The others are framesets and their menus.
    scored: /^(?!.*frm_)/,
    truth: "the body without the bar of links after its last rule",
    content: bodyLess((nodes) => {
      const end = fromLastRule(nodes);
      return end.some(saying("a", /^Contents$/)) ? end : [];
    }),
  },
};
