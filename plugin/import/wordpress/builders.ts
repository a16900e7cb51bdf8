import { escapeHtml } from "../../html/index.ts";
import { decodeEntities } from "../plain-text.ts";
import type { ConversionOptions } from "./conversion.ts";
import { linkHtml } from "./embeds.ts";
import { idsIn } from "./shortcode-attributes.ts";

/** How to know each page builder: by its custom field, its shortcodes or blocks, or the HTML that it renders. */
const BUILDERS: { name: string; field?: [RegExp, RegExp]; raw?: RegExp; rendered?: RegExp }[] = [
  {
    name: "Elementor",
    field: [/^_elementor_edit_mode$/, /builder/],
    rendered: /<\w+ [^<>]*data-elementor-type=/,
  },
  { name: "Divi", field: [/^_et_pb_use_builder$/, /^on$/], raw: /\[et_pb_section\b|<!-- wp:divi\// },
  { name: "WPBakery", field: [/^_wpb_vc_js_status$/, /true/], raw: /\[vc_(?:row|section)\b/ },
  {
    name: "Beaver Builder",
    field: [/^_fl_builder_enabled$/, /^(?:1|true)$/],
    raw: /<!-- wp:fl-builder\//,
    rendered: /class="fl-builder-content/,
  },
  { name: "Avada", field: [/^fusion_builder_status$/, /^active$/], raw: /\[fusion_builder_container\b/ },
  {
    name: "Enfold",
    field: [/^_aviaLayoutBuilder_active$/, /^active$/],
    raw: /\[av_(?:section|textblock|one_\w+)\b/,
  },
  {
    name: "SiteOrigin",
    field: [/^panels_data$/, /widgets/],
    raw: /class="panel-layout"|\[siteorigin_widget\b/,
  },
  { name: "Oxygen", field: [/^_?ct_builder_(?:shortcodes|json)$/, /./] },
  { name: "Bricks", field: [/^_bricks_editor_mode$/, /^bricks$/] },
  { name: "Breakdance", field: [/^_?breakdance_data$/, /./], raw: /<!-- wp:breakdance\// },
  { name: "Brizy", field: [/^brizy_post_uid$/, /./], raw: /class="brz[ -]/ },
  { name: "Thrive Architect", field: [/^tcb_editor_enabled$/, /^1$/], rendered: /id="tve_editor"/ },
  { name: "Cornerstone", field: [/^_cornerstone_data$/, /./], raw: /\[cs_content\b/ },
];

/** Names the page builder that owns a post's text. It would ignore an edit to the raw text, or replace it. */
export function findPageBuilder(post: { raw: string; meta?: object; rendered?: string }): string | undefined {
  const meta = Object.entries(post.meta ?? {});
  const raw = post.raw.replace(/<(pre|code)[\s>][\s\S]*?<\/\1>/g, "");
  const textOf = (value: unknown) => (typeof value === "string" ? value : value ? JSON.stringify(value) : "");
  return BUILDERS.find(
    ({ field, ...signs }) =>
      signs.raw?.test(raw) ||
      signs.rendered?.test(post.rendered ?? "") ||
      meta.some(([key, value]) => field?.[0].test(key) && field[1].test(textOf(value))),
  )?.name;
}

const BUILDER_SHORTCODE =
  /^(?:(?:et_pb|vc|fusion|av|cs|x|mk|su|ux)_\w+|(?:one|two|three)_(?:half|thirds?|fourths?|fifths?)(?:_last)?|(?:row|col)(?:_inner)?|column|section|fullwidth)$/;

/** A word such as `[section]` is a builder's only if it encloses something. */
export function isBuilderShortcode(name: string, encloses: boolean): boolean {
  return BUILDER_SHORTCODE.test(name) && (encloses || name.includes("_"));
}

/** Its author has switched it off, so visitors see nothing of it. */
export function isDisabledInBuilder(attributes: Map<string, string>): boolean {
  return (
    attributes.get("disabled") === "on" ||
    attributes.get("disabled_on") === "on|on|on" ||
    attributes.get("disable_element") === "yes" ||
    attributes.get("status") === "draft"
  );
}

/** WPBakery writes a link as `url:https%3A%2F%2F…|title:…`, and Enfold as `manually,https://…`. */
function linkTarget(value: string): string {
  const packed = /(?:^|\|)url:([^|]*)/.exec(value)?.[1];
  const url = packed === undefined ? value : (new URLSearchParams(`url=${packed}`).get("url") ?? "");
  return /^(?:manually,)?((?:https?:|mailto:|tel:|[/#]).*)/.exec(url)?.[1] ?? "";
}

/** The heading, pictures, text and link that a builder's shortcode has in its attributes. */
export function builderHtml(
  name: string,
  attributes: Map<string, string>,
  options: ConversionOptions,
): string {
  const read = (names: string) =>
    names.split(" ").flatMap((key) => decodeEntities(attributes.get(key) ?? "") || []);
  const isPicture = /image|img|gallery/.test(name);
  const isButton = /button|btn/.test(name);
  const [link = ""] = read("button_url button_link link url href").map(linkTarget).filter(Boolean);
  const [alt = ""] = read("alt");
  const media = read(
    "src image image_url img images gallery_ids ids logo_image_url portrait_url background_image",
  )
    .concat(isPicture ? read("id") : [])
    .flatMap((value) => (/^[\d, ]+$/.test(value) ? idsIn(value)?.map((id) => options.mediaUrl?.(id)) : value))
    .flatMap((url) => (url && /^(?:https?:)?\//.test(url) ? url : []));
  const shown = media.map((url) => {
    if (/video|audio/.test(name)) return linkHtml(url);
    const picture = `<img src="${escapeHtml(url)}" alt="${escapeHtml(alt)}">`;
    return link && isPicture ? `<a href="${escapeHtml(link)}">${picture}</a>` : picture;
  });
  const headings = isButton || isPicture ? [] : read("title heading h2 name");
  const label = read(isButton ? "button_text title text label" : "button_text btn_title")[0];
  const lines = [
    ...shown,
    ...(isButton ? [] : read("subhead h4 text author position number").map(escapeHtml)),
  ];
  if (link && !(isPicture && shown.length > 0)) lines.push(linkHtml(link, label));
  else if (label) lines.push(escapeHtml(label));
  return [
    ...headings.map((text) => `<h2>${escapeHtml(text)}</h2>`),
    ...lines.map((line) => `<p>${line}</p>`),
  ].join("");
}
