import { isObject } from "../../../core/index.ts";
import { escapeHtml } from "../../../html/index.ts";
import { blockSettings, DELIMITER } from "../blocks.ts";
import { findPageBuilder } from "../builders.ts";
import type { DynamicContent } from "../conversion.ts";
import { convertRaw } from "../convert.ts";
import { linkHtml } from "../embeds.ts";
import type { WxrIndex } from "../export-index.ts";
import { galleryHtml } from "../gallery.ts";
import { findMembershipRestriction } from "../restrictions.ts";
import { featuredImageHtml } from "../source.ts";

export interface ExportedBody {
  /** Not filtered, and with the old site's addresses. */
  html: string;
  /** How many blocks are left out because visitors did not see them. */
  hidden: number;
  /** Why a plugin may have kept it from visitors. */
  restriction?: string;
  /** What a reader will miss, with the remedy. */
  attention: string[];
}

/** So many reusable blocks are put into one post at most, since they can hold each other many times over. */
const MAX_REUSED = 200;
const CONNECT = "Write it into the page, or use offprint connect, which takes what the live site shows.";

/** WordPress keeps a post's footnotes as JSON in a custom field. */
function footnotesHtml(json: string | undefined): string | undefined {
  const notes: unknown = blockSettings(`{"notes":${json}}`).notes;
  if (!Array.isArray(notes)) return undefined;
  const items = notes.filter(isObject).map(({ id, content }) => {
    const anchor = escapeHtml(String(id));
    return `<li id="${anchor}">${content ?? ""} <a href="#${anchor}-link" aria-label="Back to the text">↩︎</a></li>`;
  });
  return items.length > 0 ? `<ol class="wp-block-footnotes">${items.join("\n")}</ol>` : "";
}

/** The links of a navigation or social links block, which are in the settings of its inner blocks. */
function linkListHtml(source: string): string | undefined {
  const links = [...source.matchAll(DELIMITER)].flatMap(([, , , json = ""]) => {
    const { url, label, service, metadata } = blockSettings(json);
    return typeof url === "string" && !metadata
      ? `<li>${linkHtml(url, String(label ?? service ?? url))}</li>`
      : [];
  });
  return links.length > 0 ? `<ul>${links.join("")}</ul>` : undefined;
}

/** Tells a shortcode from a remark in brackets, such as `[sic]`. */
const looksLikeShortcode = ({ name, settings, inner }: DynamicContent) =>
  inner !== undefined ||
  /[=]/.test(settings) ||
  (/^[a-z]/.test(name) &&
    (/[_-]/.test(name) || (settings === "" && !/^(?:sic|.|ed|edit|update)$/.test(name))));

function attentionFor(unrendered: DynamicContent[]): string[] {
  const namesOf = (contents: DynamicContent[]) => [...new Set(contents.map(({ name }) => name))];
  const blocks = namesOf(unrendered.filter(({ kind }) => kind === "block"));
  const shortcodes = namesOf(
    unrendered.filter((content) => content.kind === "shortcode" && looksLikeShortcode(content)),
  );
  return [
    ...(blocks.length > 0
      ? [`blocks that WordPress fills in when it shows a page are left out: ${blocks.join(", ")}. ${CONNECT}`]
      : []),
    ...shortcodes.map((name) => `the export lacks what the shortcode [${name}] shows. ${CONNECT}`),
  ];
}

/** A post's body from what its export holds: the featured image, the text, reusable blocks, galleries and footnotes. */
export function exportedBody(
  raw: string,
  id: string,
  fields: [string, string][],
  index: WxrIndex,
): ExportedBody {
  const meta = new Map(fields);
  const body: ExportedBody = { html: "", hidden: 0, attention: [] };
  const unrendered: DynamicContent[] = [];
  let reused = 0;

  function convert(text: string, within: string[]): string {
    const { html, conversion } = convertRaw(text, {
      mediaUrl: (file) =>
        index.library.files.get(file)?.isHidden ? undefined : index.library.files.get(file)?.url,
      render({ kind, name, settings, source }) {
        if (kind === "shortcode")
          return name === "gallery" ? galleryHtml(settings, id, index.library) : undefined;
        if (name === "footnotes") return footnotesHtml(meta.get("footnotes"));
        if (name === "social-links" || name === "navigation") return linkListHtml(source);
        const ref = String(blockSettings(settings).ref);
        const inner = name === "block" && !within.includes(ref) ? index.reusableBlocks.get(ref) : undefined;
        return inner === undefined || ++reused > MAX_REUSED ? undefined : convert(inner, [...within, ref]);
      },
    });
    body.hidden += conversion.hidden;
    body.restriction ??= conversion.isConditional
      ? "a block's settings"
      : findMembershipRestriction(fields, text);
    unrendered.push(...conversion.unrendered);
    return html;
  }

  body.html = convert(raw, []);
  body.attention = attentionFor(unrendered);
  const thumbnail = meta.get("_thumbnail_id") ?? "";
  const image = index.library.files.get(thumbnail);
  if (image && !image.isHidden) body.html = (featuredImageHtml(image) + body.html).trim();
  else if (!image && Number(thumbnail) > 0)
    body.attention.push('its featured image is not in the export. Export "All content", and import that.');
  const builder = findPageBuilder({ raw, meta: Object.fromEntries(fields) });
  if (builder)
    body.attention.push(
      `it was laid out with ${builder}, and only its text, pictures and links are kept. Compare it with the old page.`,
    );
  return body;
}
