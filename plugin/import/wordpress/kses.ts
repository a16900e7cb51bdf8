// What WordPress's filter, kses, lets through for a user without `unfiltered_html`. Later versions allow a little more.
import { scanMarkup, wordSet } from "../../html/index.ts";
import { shortcodeAttributes } from "./shortcode-attributes.ts";

const CELL = "abbr align axis bgcolor char charoff colspan headers height nowrap rowspan scope valign width";
const PLAYER = "autoplay controls loop muted preload src";

/** Tags, with the attributes that they may have beside the global ones. */
const ALLOWED: [tags: string, attributes: string][] = [
  [
    "abbr acronym address b bdo big br cite code dd dfn dl dt em fieldset i kbd mark rb rp rt rtc ruby s samp",
    "",
  ],
  ["small strike strong sub sup title tt u var", ""],
  [
    "article aside caption div figcaption figure footer h1 h2 h3 h4 h5 h6 header hgroup legend main nav p",
    "align",
  ],
  ["section span summary", "align"],
  ["a", "href rel rev name target download"],
  ["area", "alt coords href nohref shape target"],
  ["audio", PLAYER],
  ["blockquote q", "cite"],
  ["button", "disabled name type value"],
  ["col colgroup", "align char charoff span valign width"],
  ["del", "datetime"],
  ["details", "align open"],
  ["font", "color face size"],
  ["hr", "align noshade size width"],
  ["img", "alt align border height hspace loading longdesc vspace src usemap width"],
  ["ins", "datetime cite"],
  ["label", "for"],
  ["li", "align value"],
  ["map", "name"],
  ["menu ul", "type"],
  ["ol", "start type reversed"],
  ["pre", "width"],
  ["table", "align bgcolor border cellpadding cellspacing rules summary width"],
  ["tbody tfoot thead", "align char charoff valign"],
  ["td th", CELL],
  ["textarea", "cols rows disabled name readonly"],
  ["tr", "align bgcolor char charoff valign"],
  ["track", "default kind label src srclang"],
  ["video", `${PLAYER} height playsinline poster width`],
];
const GLOBAL_ATTRIBUTE =
  /^(?:aria-(?:describedby|details|label|labelledby|hidden)|class|data(?:-\w+)+|dir|id|lang|style|title|role|xml:lang)$/;
const SCHEMES = wordSet(
  "http https ftp ftps mailto news irc ircs gopher nntp feed telnet mms rtsp sms svn tel fax xmpp webcal urn",
);
const CSS_PROPERTY = new RegExp(
  `^(?:${[
    "background(?:-(?:color|image|position|size|attachment|blend-mode))?",
    "border(?:-(?:top|right|bottom|left))?(?:-(?:color|style|width))?|border-(?:(?:top|bottom)-(?:left|right)-)?radius",
    "border-(?:spacing|collapse)|caption-side|columns|column-(?:count|fill|gap|rule|span|width)|color|filter",
    "font(?:-(?:family|size|style|variant|weight))?|letter-spacing|line-height|text-(?:align|decoration|indent|transform)",
    "(?:min-|max-)?(?:height|width)|(?:margin|padding)(?:-(?:top|right|bottom|left|(?:block|inline)-(?:start|end)))?",
    "flex(?:-(?:basis|direction|flow|grow|shrink|wrap))?|(?:row-|grid-)?gap|grid-(?:template|auto)-(?:columns|rows)",
    "grid-(?:column|row)-(?:start|end|gap)|justify-(?:content|items|self)|align-(?:content|items|self)",
    "clear|cursor|direction|float|list-style-type|object-(?:fit|position)|overflow|vertical-align|--[\\w-]+",
  ].join("|")})$`,
);

function strippedFromStyle(style: string): string[] {
  return style.split(";").flatMap((declaration) => {
    const property = declaration.split(":")[0]?.trim() ?? "";
    const takesImage = /^(?:background(?:-image)?|cursor|--.*)$/.test(property);
    const rest = (
      takesImage ? declaration.replace(/url\((?!\W?data:)[^)]+\)|[\w-]*gradient\(.*\)/g, "") : declaration
    ).replace(/\b(?:var|calc|min|max|minmax|clamp)\((?:[^()]|\([^()]*\))*\)/g, "");
    return property === "" || (CSS_PROPERTY.test(property) && !/[\\(&=}]|\/\*/.test(rest))
      ? []
      : `the style ${property}`;
  });
}

function strippedFromTag(name: string, tag: string, allowed: string): string[] {
  const written = tag.slice(name.length + 1, -1);
  const values = shortcodeAttributes(written);
  const names =
    written
      .replace(/=\s*(?:"[^"]*"|'[^']*'|\S*)/g, " ")
      .toLowerCase()
      .match(/[^\s/]+/g) ?? [];
  return names.flatMap((attribute) => {
    if (!GLOBAL_ATTRIBUTE.test(attribute) && !wordSet(allowed).has(attribute))
      return `the attribute ${attribute}`;
    const value = values.get(attribute) ?? "";
    // kses takes the first `>` for the end of the tag.
    if (/[<>]/.test(value)) return `a <${name}> with an angle bracket in an attribute`;
    if (attribute === "style") return strippedFromStyle(value);
    const scheme =
      /^(?:href|src|cite|poster|longdesc)$/.test(attribute) && /^\s*([^/?#:]+):/.exec(value)?.[1];
    return scheme && !SCHEMES.has(scheme.toLowerCase()) ? `a ${scheme}: address` : [];
  });
}

/** What WordPress would remove from this text. Changes of spelling, such as `&` to `&amp;` in text, do not count. */
export function strippedByKses(raw: string): string[] {
  const stripped: string[] = [];
  let at = 0;
  const checkText = (text: string) => {
    if (/<[^<]*>/.test(text)) stripped.push("text between < and >");
    if (/\[[a-z][\w-]*\s[^[\]]*&(?!#?\w+;)/i.test(text)) stripped.push("the & in a shortcode");
  };
  scanMarkup(raw, ({ kind, name, start, end }) => {
    checkText(raw.slice(at, start));
    at = end;
    const markup = raw.slice(start, end);
    if (kind === "comment") {
      if (/[<>]/.test(markup.slice(4, -3))) stripped.push("markup in a comment");
      if (/^<!--\s*wp:/.test(markup) && /(?:&|\\u0026)(?!#?\w+;)/.test(markup))
        stripped.push("the & in a block's settings");
    } else if (kind === "start") {
      const allowed = ALLOWED.find(([tags]) => ` ${tags} `.includes(` ${name} `));
      stripped.push(...(allowed ? strippedFromTag(name, markup, allowed[1]) : [`<${name}>`]));
    } else if (kind !== "end") stripped.push("markup that is not a tag");
  });
  checkText(raw.slice(at));
  return [...new Set(stripped)];
}
