// Finds a page's featured image among its custom fields, under the names that generators and their themes use.
import { isObject } from "../core/index.ts";

export interface FieldImage {
  /** The keys that lead to the address, as in `["cover", "image"]`. */
  keys: string[];
  url: string;
  alt: string;
  caption: string;
  /** The old site used it only where the page was shared, or in lists. */
  isHiddenOnPage: boolean;
}

/** In order of preference, in lower case and without `_` or `-`. */
const SHOWN =
  "featuredimage featureimage coverimage coverimg cover heroimage hero headerimage headerimg header banner image img".split(
    " ",
  );
const NOT_SHOWN = "thumbnail thumbnailimg thumbnailimage teaser ogimage shareimg socialimage images".split(
  " ",
);
/** Where an object such as `image: { path, alt }` has the address. */
const INNER = "image overlayimage path src url feature teaser thumbnail".split(" ");
const PICTURE = /^https?:\/\/\S+$|\.(?:jpe?g|png|gif|webp|avif|svg)(?:[?#].*)?$/i;

function keyFinder(record: Record<string, unknown>): (name: string) => string | undefined {
  const keys = new Map(Object.keys(record).map((key) => [key.toLowerCase().replace(/[_-]/g, ""), key]));
  return (name) => keys.get(name);
}

function textAt(record: Record<string, unknown>, names: string[]): string {
  const keyOf = keyFinder(record);
  const texts = names.map((name) => record[keyOf(name) ?? ""]);
  return texts.find((text) => typeof text === "string") ?? "";
}

function imageIn(value: unknown, keys: string[]): FieldImage | undefined {
  if (typeof value === "string")
    return PICTURE.test(value.trim())
      ? { keys, url: value.trim(), alt: "", caption: "", isHiddenOnPage: false }
      : undefined;
  if (Array.isArray(value)) return imageIn(value[0], [...keys, "0"]);
  if (!isObject(value)) return undefined;
  const keyOf = keyFinder(value);
  for (const name of INNER) {
    const key = keyOf(name);
    const image = key !== undefined && typeof value[key] === "string" && imageIn(value[key], [...keys, key]);
    if (!image) continue;
    const isHiddenOnPage = NOT_SHOWN.includes(name) || value.hidden === true || value.hiddenInSingle === true;
    return {
      ...image,
      alt: textAt(value, ["alt", "imagedescription"]),
      caption: textAt(value, ["caption"]),
      isHiddenOnPage,
    };
  }
  return undefined;
}

/** The pictures that these fields name as the page's own, best first. */
export function imagesInFields(fields: Record<string, unknown>): FieldImage[] {
  const keyOf = keyFinder(fields);
  return [...SHOWN, ...NOT_SHOWN].flatMap((name) => {
    const key = keyOf(name);
    const image = key !== undefined && imageIn(fields[key], [key]);
    if (!image) return [];
    return {
      ...image,
      alt: image.alt || textAt(fields, [`${name}alt`, "imagealt", "alt"]),
      caption: image.caption || textAt(fields, [`${name}caption`]),
      isHiddenOnPage: image.isHiddenOnPage || NOT_SHOWN.includes(name),
    };
  });
}
