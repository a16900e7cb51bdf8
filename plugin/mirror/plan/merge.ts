import { isDeepStrictEqual } from "node:util";
import type { Terms } from "../../core/index.ts";
import { cleanTerms, filterFor, filterHtml, type KeyOf, mergeBlocks, type Side } from "../../html/index.ts";
import { type Body, bodyOf, type Content, METADATA } from "../content.ts";
import type { Clash } from "../ledger/conflicts.ts";

type Three<Value> = Record<"base" | Side, Value>;

export interface Merged {
  content: Content;
  /** The parts that both sides changed, each in its own way. */
  overlaps: string[];
}

function each<From, To>({ base, cms, file }: Three<From>, pick: (value: From) => To): Three<To> {
  return { base: pick(base), cms: pick(cms), file: pick(file) };
}

/** The side whose value stands, if only one changed it or both changed it alike. */
function changedSide({ base, cms, file }: Three<unknown>): Side | undefined {
  if (isDeepStrictEqual(file, base) || isDeepStrictEqual(file, cms)) return "cms";
  return isDeepStrictEqual(cms, base) ? "file" : undefined;
}

function mergeTerms(versions: Three<Terms>): Terms {
  const lists = each(versions, (terms) => new Map(Object.entries(terms)));
  const merged = [...new Set([...lists.cms.keys(), ...lists.file.keys()])].map((vocabulary) => {
    const { base, cms, file } = each(lists, (terms) => new Set(terms.get(vocabulary)));
    return [
      vocabulary,
      [...cms, ...file].filter((name) => !base.has(name) || (cms.has(name) && file.has(name))),
    ];
  });
  return cleanTerms(Object.fromEntries(merged));
}

function mergeBody(versions: Three<Body>, prefer: Side, keyOf: KeyOf): Body & { overlap: boolean } {
  const keys = each(versions, ({ format, html }) => [filterFor(format), keyOf(html)]);
  const side = changedSide(versions) ?? changedSide(keys);
  if (side) return { ...versions[side], overlap: false };
  const filters = each(versions, ({ format }) => filterFor(format));
  const format = filters[changedSide(filters) ?? prefer];
  const merged = mergeBlocks(
    each(versions, ({ html }) => html),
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
export function merge(versions: Clash["versions"], prefer: Side, keyOf: KeyOf): Merged {
  const overlaps: string[] = [];
  const choose = <Value>(name: string, values: Three<Value>): Value => {
    const side = changedSide(values);
    if (!side) overlaps.push(name);
    return values[side ?? prefer];
  };

  const metadata = Object.fromEntries(
    METADATA.map((key) => [
      key,
      choose(
        key,
        each(versions, (content) => content[key]),
      ),
    ]),
  );
  const fieldMaps = each(versions, (content) => new Map(Object.entries(content.fields)));
  const fields = [...new Set([...fieldMaps.cms.keys(), ...fieldMaps.file.keys()])]
    .map((name) => [
      name,
      choose(
        `fields.${name}`,
        each(fieldMaps, (map) => map.get(name)),
      ),
    ])
    .filter(([, value]) => value !== undefined);
  const { overlap, ...body } = mergeBody(each(versions, bodyOf), prefer, keyOf);
  if (overlap) overlaps.push("body");
  const terms = mergeTerms(each(versions, (content) => content.terms));
  return {
    content: { ...versions.cms, ...metadata, ...body, terms, fields: Object.fromEntries(fields) },
    overlaps,
  };
}
