/** Terms as one line to edit. A name that holds a comma or starts with a quote stands in double quotes. */
export function joinTerms(names: string[]): string {
  return names.map((name) => (/,|^"/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)).join(", ");
}

/** The reverse of `joinTerms`. The last name is empty if the line ends with a comma. */
export function splitTerms(line: string): string[] {
  return [...`,${line}`.matchAll(/,\s*(?:"((?:[^"]|"")*)"\s*(?=,|$)|([^,]*))/g)].map(
    ([, quoted, plain = ""]) => (quoted?.replaceAll('""', '"') ?? plain).trim(),
  );
}
