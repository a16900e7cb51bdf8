/**
 * The markup of the contents pages. Each page, heading and link is one line that is whole in itself, and there are
 * no counts or times. So when git keeps the lines of two clones, the result is still a usable list.
 */
import { CONTENTS_GENERATOR, stylesheetHref, VIEWPORT } from "../../format/index.ts";
import { type XmlValue, xmlElement, xmlTemplate } from "../../html/index.ts";

const code = (text: string): XmlValue => ({ code: text });
const mixed = (...parts: XmlValue[]): XmlValue => ({
  "#": parts.map((part) => (typeof part === "string" ? { "#": part } : part)),
});
const link = (href: string, text: string): XmlValue => ({ a: { "@href": href, "#": text } });

const INTRODUCTION = {
  p: "This folder is the archive of {0}. Each page is an ordinary HTML file that any browser opens, with no server and no other program. Pages marked as drafts were never meant to be public, so keep the folder private.",
};

const INSTRUCTIONS: Record<string, XmlValue>[] = [
  { h2: "How to restore the site" },
  {
    p: mixed(
      "The archive was written by Offprint, a program for Node.js. Put this whole folder, with its hidden ",
      code(".offprint"),
      " folder, into an empty folder under the name ",
      code("archive"),
      ". Add the site's ",
      code("offprint.json"),
      " beside it if you have that. There, ",
      code("offprint verify"),
      " checks every file for damage, ",
      code("offprint restore"),
      " rebuilds the site, and ",
      code("offprint serve"),
      " runs it.",
    ),
  },
  {
    p: mixed(
      "Without Offprint, any HTML or XML parser can read the pages. The text is in ",
      code('<div id="content">'),
      ", and the author, dates (in UTC) and tags are Dublin Core ",
      code("meta"),
      " elements. Pictures and downloads are in ",
      code("files/"),
      ".",
    ),
  },
  { p: { small: "Offprint rewrites this page, so changes to it do not last." } },
];

const ENTRY = [link("{0}", "{1}"), " ", { small: "{2}" }];
const DRAFT_MARK = { strong: { "@class": "draft", "#": "Draft" } };

export type ContentsMarkup = Awaited<ReturnType<typeof loadContentsMarkup>>;

export async function loadContentsMarkup() {
  const line = async (element: Record<string, XmlValue>) => xmlTemplate(`${await xmlElement(element)}\n`);
  const head: XmlValue = {
    "#": [
      { meta: { "@charset": "UTF-8" } },
      { meta: { "@name": "generator", "@content": CONTENTS_GENERATOR } },
      { meta: { "@name": "viewport", "@content": VIEWPORT } },
      { title: "{0}" },
      { link: { "@rel": "stylesheet", "@href": "{1}" } },
    ],
  };
  const root = {
    "@xmlns": "http://www.w3.org/1999/xhtml",
    "@lang": "en",
    head,
    body: mixed({ h1: "{0}" }, "{lines}"),
  };
  const [top = "", bottom] = (await xmlElement({ html: root })).split("{lines}");
  const [open, close] = (await xmlElement({ ul: { "@class": "pages", "#": "{lines}" } })).split("{lines}");
  return {
    /** What the site is called. */
    introduction: await line(INTRODUCTION),
    instructions: `${(await Promise.all(INSTRUCTIONS.map(xmlElement))).join("\n")}\n`,
    /** Address, text and remark. */
    entry: await line({ li: mixed(...ENTRY) }),
    draftEntry: await line({ li: mixed(...ENTRY, " ", DRAFT_MARK) }),
    /** Id and text. */
    viewHeading: await line({ h2: { "@id": "{0}", "#": "{1}" } }),
    groupHeading: await line({ li: { h3: { "@id": "{0}", "#": "{1}" } } }),
    /** Address and text. */
    linkLine: await line({ p: link("{0}", "{1}") }),
    list: (lines: string[]): string => `${open}\n${lines.join("")}${close}\n`,
    document: (file: string, title: string, body: string): string =>
      `<!DOCTYPE html>\n${xmlTemplate(top)([title, stylesheetHref(file)])}\n${body}${bottom}\n`,
  };
}
