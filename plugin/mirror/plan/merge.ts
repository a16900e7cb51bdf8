import { isDeepStrictEqual } from "node:util";
import type { Terms } from "../../core/index.ts";
import { cleanTerms, filterFor, filterHtml, type KeyOf, mergeBlocks, type Side } from "../../html/index.ts";
import { METADATA_KEYS, type NodeBody, type NodeContent, pickBody } from "../content.ts";
import type { ConflictDetails } from "../ledger/conflicts.ts";

type Versions<Value> = Record<"base" | Side, Value>;

export interface MergeResult {
  content: NodeContent;
  /** The parts that both sides changed, each in its own way. */
  overlaps: string[];
}

function mapVersions<From, To>({ base, cms, file }: Versions<From>, pick: (value: From) => To): Versions<To> {
  return { base: pick(base), cms: pick(cms), file: pick(file) };
}

/** The side whose value stands, if only one changed it or both changed it alike. */
function changedSide({ base, cms, file }: Versions<unknown>): Side | undefined {
  if (isDeepStrictEqual(file, base) || isDeepStrictEqual(file, cms)) return "cms";
  return isDeepStrictEqual(cms, base) ? "file" : undefined;
}

function mergeTerms(versions: Versions<Terms>): Terms {
  const lists = mapVersions(versions, (terms) => new Map(Object.entries(terms)));
  const merged = [...new Set([...lists.cms.keys(), ...lists.file.keys()])].map((vocabulary) => {
    const { base, cms, file } = mapVersions(lists, (terms) => new Set(terms.get(vocabulary)));
    return [
      vocabulary,
      [...cms, ...file].filter((name) => !base.has(name) || (cms.has(name) && file.has(name))),
    ];
  });
  return cleanTerms(Object.fromEntries(merged));
}

function mergeBody(
  versions: Versions<NodeBody>,
  prefer: Side,
  keyOf: KeyOf,
): NodeBody & { overlap: boolean } {
  const keys = mapVersions(versions, ({ format, html }) => [filterFor(format), keyOf(html)]);
  const side = changedSide(versions) ?? changedSide(keys);
  if (side) return { ...versions[side], overlap: false };
  const filters = mapVersions(versions, ({ format }) => filterFor(format));
  const format = filters[changedSide(filters) ?? prefer];
  const merged = mergeBlocks(
    mapVersions(versions, ({ html }) => html),
    prefer,
    keyOf,
  );
  // Where one side's content won throughout, its Markdown or tokens stay.
  const whole = [versions[prefer], versions.cms, versions.file].find(
    ({ html }) => keyOf(html) === keyOf(merged.html),
  );
  if (whole && filterFor(whole.format) === format) return { ...whole, overlap: merged.overlap };
  const { html } = filterHtml(merged.html, format);
  return { format, body: html, html, overlap: merged.overlap };
}

/** Merges metadata field by field, terms as sets and the body by block. On overlap, `prefer` wins. */
export function mergeVersions(
  versions: ConflictDetails["versions"],
  prefer: Side,
  keyOf: KeyOf,
): MergeResult {
  const overlaps: string[] = [];
  const choose = <Value>(name: string, values: Versions<Value>): Value => {
    const side = changedSide(values);
    if (!side) overlaps.push(name);
    return values[side ?? prefer];
  };

  const metadata = Object.fromEntries(
    METADATA_KEYS.map((key) => [
      key,
      choose(
        key,
        mapVersions(versions, (content) => content[key]),
      ),
    ]),
  );
  const fieldMaps = mapVersions(versions, (content) => new Map(Object.entries(content.fields)));
  const fields = [...new Set([...fieldMaps.cms.keys(), ...fieldMaps.file.keys()])]
    .map((name) => [
      name,
      choose(
        `fields.${name}`,
        mapVersions(fieldMaps, (map) => map.get(name)),
      ),
    ])
    .filter(([, value]) => value !== undefined);
  const { overlap, ...body } = mergeBody(mapVersions(versions, pickBody), prefer, keyOf);
  if (overlap) overlaps.push("body");
  const terms = mergeTerms(mapVersions(versions, (content) => content.terms));
  return {
    content: { ...versions.cms, ...metadata, ...body, terms, fields: Object.fromEntries(fields) },
    overlaps,
  };
}
