import { isDeepStrictEqual } from "node:util";
import type { Terms } from "../../core/index.ts";
import {
  cleanTerms,
  filterForFormat,
  filterHtml,
  type HtmlComparisonKeyOf,
  type MergeSide,
  mergeBlocks,
  mergeFilteredMarkup,
} from "../../html/index.ts";
import { METADATA_KEYS, type NodeBody, type NodeContent, pickBody, pickVisibility } from "../content.ts";
import { type UnfilteredHtmlOf, unfilteredHtmlOfHtmlBody } from "../typed-body.ts";

type Versions<Value> = Record<"base" | MergeSide, Value>;

export interface MergeResult {
  content: NodeContent;
  /** The parts that both sides changed, each in its own way. */
  overlaps: string[];
}

function mapVersions<From, To>({ base, cms, file }: Versions<From>, pick: (value: From) => To): Versions<To> {
  return { base: pick(base), cms: pick(cms), file: pick(file) };
}

/** The side whose value to take. Undefined if both sides changed it in different ways. */
function changedSide({ base, cms, file }: Versions<unknown>): MergeSide | undefined {
  if (isDeepStrictEqual(file, base) || isDeepStrictEqual(file, cms)) return "cms";
  return isDeepStrictEqual(cms, base) ? "file" : undefined;
}

function mergeTerms(versions: Versions<Terms>): Terms {
  const lists = mapVersions(versions, (terms) => new Map(Object.entries(terms)));
  const merged = [...new Set([...lists.cms.keys(), ...lists.file.keys()])].map((vocabulary) => {
    const { base, cms, file } = mapVersions(lists, (terms) => new Set(terms.get(vocabulary)));
    const stays = (name: string): boolean => !base.has(name) || (cms.has(name) && file.has(name));
    return [vocabulary, [...cms, ...file].filter(stays)];
  });
  return cleanTerms(Object.fromEntries(merged));
}

function mergeFilteredHtml(versions: Versions<NodeBody>, prefer: MergeSide, keyOf: HtmlComparisonKeyOf) {
  const keys = mapVersions(versions, ({ format, html }) => [filterForFormat(format), keyOf(html)]);
  const side = changedSide(versions) ?? changedSide(keys);
  if (side) return { ...versions[side], overlap: false };
  const filters = mapVersions(versions, ({ format }) => filterForFormat(format));
  const format = filters[changedSide(filters) ?? prefer];
  const htmlVersions = mapVersions(versions, ({ html }) => html);
  const merged = mergeBlocks(htmlVersions, prefer, keyOf);
  // If the result equals one side's content, keep that side's body as it was typed, such as Markdown.
  const whole = [versions[prefer], versions.cms, versions.file].find(
    ({ html }) => keyOf(html) === keyOf(merged.html),
  );
  if (whole && filterForFormat(whole.format) === format) return { ...whole, overlap: merged.overlap };
  const { html } = filterHtml(merged.html, format);
  return { format, body: html, html, overlap: merged.overlap };
}

function mergeBody(
  versions: Versions<NodeBody>,
  prefer: MergeSide,
  keyOf: HtmlComparisonKeyOf,
  unfilteredOf: UnfilteredHtmlOf,
) {
  const merged = mergeFilteredHtml(versions, prefer, keyOf);
  const filter = filterForFormat(merged.format);
  const hasOneFilter = Object.values(versions).every(({ format }) => filterForFormat(format) === filter);
  if (changedSide(versions) || merged.format !== filter || !hasOneFilter) return merged;
  const sources = mapVersions(versions, (version) => ({ source: unfilteredOf(version), html: version.html }));
  return { ...merged, body: mergeFilteredMarkup(sources, merged, prefer, filter) };
}

/** Merges metadata field by field, terms as sets and the body by block. On overlap, `prefer` wins. */
export function mergeVersions(
  versions: Versions<NodeContent>,
  prefer: MergeSide,
  keyOf: HtmlComparisonKeyOf,
  unfilteredOf = unfilteredHtmlOfHtmlBody,
): MergeResult {
  const overlaps: string[] = [];
  const choose = (name: string, pick: (content: NodeContent) => unknown): unknown => {
    const values = mapVersions(versions, pick);
    const side = changedSide(values);
    if (!side) overlaps.push(name);
    return values[side ?? prefer];
  };
  const chooseField = (name: string): unknown =>
    choose(`fields.${name}`, ({ fields }) => (Object.hasOwn(fields, name) ? fields[name] : undefined));

  const keys = METADATA_KEYS.filter((key) => key !== "status");
  const metadata = Object.fromEntries(keys.map((key) => [key, choose(key, (side) => side[key])]));
  const part = versions.cms.status === versions.file.status ? "publishAt" : "status";
  Object.assign(metadata, choose(part, pickVisibility));
  const { publishAt: _publishAt, ...cms } = versions.cms;
  const fieldNames = new Set([...Object.keys(versions.cms.fields), ...Object.keys(versions.file.fields)]);
  const fields = [...fieldNames]
    .map((name) => [name, chooseField(name)])
    .filter(([, value]) => value !== undefined);
  const { overlap, ...body } = mergeBody(mapVersions(versions, pickBody), prefer, keyOf, unfilteredOf);
  if (overlap) overlaps.push("body");
  const terms = mergeTerms(mapVersions(versions, (content) => content.terms));
  return {
    content: { ...cms, ...metadata, ...body, terms, fields: Object.fromEntries(fields) },
    overlaps,
  };
}
