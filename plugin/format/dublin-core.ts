/** The Dublin Core elements that Offprint reads. */
const KEYS = new Set(
  "title creator subject description language identifier date created issued modified".split(" "),
);
const OTHER_NAMES = new Map([
  ["date.created", "created"],
  ["date.issued", "issued"],
  ["date.modified", "modified"],
  ["date.lastmodified", "modified"],
  ["date.x-metadatalastmodified", "modified"],
  ["creator.personalname", "creator"],
  ["creator.corporatename", "creator"],
  ["subject.keywords", "subject"],
  ["description.abstract", "description"],
  ["abstract", "description"],
]);

/** The element that a meta name stands for: `created` for `DC.Date.Created`, `title` for `dc:title`. */
export function dublinCoreKey(name: string): string | undefined {
  const element = /^(?:dc|dcterms|dct)[.:](.+)$/.exec(name.trim().toLowerCase())?.[1] ?? "";
  return KEYS.has(element) ? element : OTHER_NAMES.get(element.replaceAll(":", "."));
}

/** A value without the `(SCHEME=…)` and `(LANG=…)` qualifiers of early Dublin Core. */
export function dublinCoreValue(content: string): string {
  return content.replace(/^(?:\s*\((?:scheme|lang|type)=[^)]*\))+\s*/i, "");
}
