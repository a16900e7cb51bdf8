// Twelve sites from Debian 12's packages, in two groups. The groups and the right answers were fixed, from
// the markup alone, before any page was extracted. A model chose the right answers.
import { join } from "node:path";
import { first, has, textOf } from "./scoring.js";

/** Where the packages are installed, or unpacked with `dpkg -x`. */
export const share = (path) => join(process.env.OFFPRINT_DEBIAN_ROOT ?? "/", "usr/share", path);

export const tag = (name) => (node) => node.nodeName === name;
export const classes =
  (...names) =>
  (node) =>
    names.some((name) => has("class", name)(node));

function prune(node, isBoilerplate) {
  node.childNodes = node.childNodes?.filter((child) => !isBoilerplate(child));
  for (const child of node.childNodes ?? []) prune(child, isBoilerplate);
}

/** The first element that `isContent` accepts, without the boilerplate at any depth in it. */
export const within =
  (isContent, isBoilerplate = () => false) =>
  (document) => {
    const content = first(document, isContent);
    if (!content) return [];
    prune(content, isBoilerplate);
    return content.nodeName === "body" ? content.childNodes : [content];
  };
export const bodyWithout = (isBoilerplate) => within(tag("body"), isBoilerplate);

/** Faults were looked for, and mended, on these. */
export const TUNING_SITES = {
  exim: {
    package: "exim4-doc-html",
    folder: share("doc/exim4-doc-html/spec_html"),
    truth: "#content without the links to the previous, next and contents pages",
    content: within(has("id", "content"), classes("previous_page", "next_page", "toc_page")),
  },
  gnuplot: {
    package: "gnuplot-doc",
    folder: share("doc/gnuplot/htmldocs"),
    truth: "the body without .navigation",
    content: bodyWithout(classes("navigation")),
  },
  jsoncpp: {
    package: "libjsoncpp-doc",
    folder: share("doc/libjsoncpp-doc"),
    truth: "the body without #top, .summary and .footer",
    content: bodyWithout((node) => has("id", "top")(node) || classes("summary", "footer")(node)),
  },
  ntpsec: {
    package: "ntpsec-doc",
    folder: share("doc/ntpsec-doc/html"),
    truth: "the body without #footer",
    content: bodyWithout(has("id", "footer")),
  },
  zsh: {
    package: "zsh-doc",
    folder: share("doc/zsh-common/html"),
    truth: "the body without table.header and the small print at its end",
    content: bodyWithout(
      (node) =>
        (tag("table")(node) && classes("header")(node)) || (tag("font")(node) && has("size", "-1")(node)),
    ),
  },
  "maint-guide-ru": {
    package: "maint-guide-ru",
    folder: share("doc/maint-guide-ru/html"),
    truth: "the body without .navheader and .navfooter",
    content: bodyWithout(classes("navheader", "navfooter")),
  },
  // These two were held out at first. Each showed a fault, which was then mended.
  imagemagick: {
    package: "imagemagick-6-doc",
    folder: share("doc/imagemagick-6-common/html/www"),
    // The folders below these are Doxygen's.
    scored: /^(?:api\/)?[^/]+$/,
    // HTML lets `<iframe/>` swallow the page. A void element of the same length keeps the offsets.
    repair: (html) => html.replace(/<iframe(?=[^>]*\/>)/g, "<source"),
    truth: "main",
    content: within(tag("main")),
  },
  "commons-io": {
    package: "libcommons-io-java-doc",
    folder: share("doc/libcommons-io-java/api"),
    truth: "main",
    content: within(tag("main")),
  },
};

/** No rule was written with these in view. One that is mended for them moves its site to the other group. */
export const HELD_OUT_SITES = {
  freetype: {
    package: "freetype2-doc",
    folder: share("doc/libfreetype-dev/reference"),
    truth: "article without its line of breadcrumbs",
    content: within(tag("article"), (node) => tag("p")(node) && /^\s*FreeType\s+»/.test(textOf(node))),
  },
  "developers-reference-ja": {
    package: "developers-reference-ja",
    folder: share("developers-reference/ja"),
    truth: "[role=main]",
    content: within(has("role", "main")),
  },
  gap: {
    package: "gap-doc",
    folder: share("gap/doc/ref"),
    truth: "the body without its four bars of links, #mathjaxlink and .foot",
    content: bodyWithout(
      (node) =>
        has("id", "mathjaxlink")(node) ||
        classes("chlinktop", "chlinkprevnexttop", "chlinkprevnextbot", "chlinkbot", "foot")(node),
    ),
  },
  povray: {
    package: "povray-doc",
    folder: share("doc/povray/html"),
    truth: ".Content without .HeaderFooter",
    content: within(classes("Content"), classes("HeaderFooter")),
  },
};
