/** `date` is the plain `DC.date`, which stands in for `created` where that is missing. */
export type DublinCoreKey =
  | "title"
  | "creator"
  | "subject"
  | "description"
  | "language"
  | "identifier"
  | "date"
  | "created"
  | "issued"
  | "modified";

const KEYS = new Map<string, DublinCoreKey>([
  ...(["title", "creator", "subject", "description", "language", "identifier", "date"] as const).map(
    (key): [string, DublinCoreKey] => [key, key],
  ),
  ...(["created", "issued", "modified"] as const).flatMap((key): [string, DublinCoreKey][] => [
    [key, key],
    [`date.${key}`, key],
  ]),
  ["creator.personalname", "creator"],
  ["creator.corporatename", "creator"],
  ["subject.keywords", "subject"],
  ["description.abstract", "description"],
  ["abstract", "description"],
  ["date.x-metadatalastmodified", "modified"],
  ["date.lastmodified", "modified"],
]);

/** What a meta name such as `DC.Date.Created`, `dc:title` or `DCTERMS.modified` stands for. */
export function dublinCoreKey(name: string): DublinCoreKey | undefined {
  const element = /^(?:dc|dcterms|dct)[.:](.+)$/.exec(name.trim().toLowerCase())?.[1];
  return element === undefined ? undefined : KEYS.get(element.replaceAll(":", "."));
}

/** A value without the `(SCHEME=…)` and `(LANG=…)` qualifiers of early Dublin Core. */
export function dublinCoreValue(content: string): string {
  return content.replace(/^(?:\s*\((?:scheme|lang|type)=[^)]*\))+\s*/i, "");
}
