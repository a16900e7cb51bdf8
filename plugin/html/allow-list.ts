import type { Schema } from "hast-util-sanitize";
import { wordSet } from "./tree.ts";

const list = (text: string) => [...wordSet(text)];

export const MATHML_TAGS =
  wordSet(`math annotation menclose merror mfrac mi mmultiscripts mn mo mover mpadded mphantom
  mprescripts mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover
  semantics`);

/** The filter removes these with their content, which is code or a control's data and not the page's text. */
export const TAGS_REMOVED_WITH_CONTENT = wordSet(
  "script style template svg iframe noembed noframes title select datalist textarea annotation-xml",
);

/** Any URL but a `data:` one that is not a raster image. SVG is refused, since it can carry script. */
const SAFE_MEDIA_URL = /^(?!data:)|^data:image\/(?:png|gif|jpe?g|webp|avif|bmp|x-icon)[;,]/i;
const WEB_SCHEMES = ["http", "https"];
const MEDIA_SCHEMES = [...WEB_SCHEMES, "ftp", "data"];
const media = (name: string): [string, RegExp] => [name, SAFE_MEDIA_URL];

const CELL_ATTRIBUTES = [
  ...list("abbr axis char charoff colspan headers nowrap rowspan scope"),
  media("background"),
];
const PLAYER_ATTRIBUTES = [...list("controls loop muted playsinline preload"), media("src")];
const MATH_ATTRIBUTES =
  list(`accent accentunder columnalign columnspan depth display displaystyle encoding fence
  form largeop linethickness lspace mathvariant movablelimits notation rowspan rspace scriptlevel separator
  stretchy symmetric`);

/** What `filtered_html` keeps. Attributes go by their HTML names, not by hast's property names. */
export const SANITISER_SCHEMA: Schema = {
  tagNames: [
    ...list(`p a div span li ul ol em strong b i code img br h1 h2 h3 h4 h5 h6 td tr th table tbody thead tfoot
      abbr acronym address area article aside audio bdi bdo big blockquote caption center cite col colgroup data
      dd del details dfn dir dl dt fieldset figcaption figure font footer header hgroup hr input ins kbd legend main map
      mark menu meter nav nobr picture pre progress q rb rp rt rtc ruby s samp section small source strike sub
      summary sup time track tt u var video wbr`),
    ...MATHML_TAGS,
  ],
  attributes: {
    "*": list(`class id title lang xml:lang dir style align valign width height bgcolor role hidden translate
      itemprop itemscope itemtype data* aria-label aria-labelledby aria-describedby aria-description aria-details
      aria-hidden aria-current aria-expanded aria-controls aria-level aria-live aria-sort`),
    a: list("href name rel rev target hreflang type download"),
    area: list("href alt coords shape nohref rel target"),
    audio: PLAYER_ATTRIBUTES,
    blockquote: ["cite", "type"],
    br: ["clear"],
    col: ["span"],
    colgroup: ["span"],
    data: ["value"],
    del: ["cite", "datetime"],
    details: ["open"],
    dl: ["compact"],
    font: list("color face size"),
    hr: list("color noshade size"),
    img: [
      media("src"),
      ...list("alt srcset sizes loading decoding border hspace vspace usemap ismap longdesc"),
    ],
    input: list("type checked disabled"),
    ins: ["cite", "datetime"],
    li: ["type", "value"],
    map: ["name"],
    meter: list("value min max low high optimum"),
    ol: list("start reversed type compact"),
    progress: ["value", "max"],
    q: ["cite"],
    source: [media("src"), ...list("srcset sizes type media")],
    table: [...list("border bordercolor cellpadding cellspacing frame rules summary"), media("background")],
    td: CELL_ATTRIBUTES,
    th: CELL_ATTRIBUTES,
    time: ["datetime"],
    track: [media("src"), ...list("kind srclang label default")],
    ul: ["type", "compact"],
    video: [...PLAYER_ATTRIBUTES, media("poster")],
    ...Object.fromEntries([...MATHML_TAGS].map((name) => [name, MATH_ATTRIBUTES])),
  },
  protocols: {
    href: [...WEB_SCHEMES, ...list("mailto tel sms ftp ftps sftp news nntp irc ircs xmpp geo webcal gopher")],
    src: MEDIA_SCHEMES,
    poster: MEDIA_SCHEMES,
    background: MEDIA_SCHEMES,
    cite: WEB_SCHEMES,
    longdesc: WEB_SCHEMES,
  },
  // Links to `#name` must keep working, so ids and names get no prefix.
  clobber: [],
  ancestors: {},
  required: {},
  strip: [...TAGS_REMOVED_WITH_CONTENT],
};

/** The CSS functions that compute a value and do nothing else. */
export const SAFE_CSS_FUNCTIONS =
  /^(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color(?:-mix)?|light-dark|calc|min|max|clamp|var|rect|repeat|minmax|fit-content|(?:repeating-)?(?:linear|radial|conic)-gradient|(?:rotate|scale|translate|skew)[xy]?|)$/;
