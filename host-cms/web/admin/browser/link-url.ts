/** Extensions that mark `report.pdf` as a file on this site, though it looks like a host name. */
const FILE_EXTENSIONS =
  /\.(?:[sx]?html?|php|aspx?|jsp|pdf|txt|md|xml|json|csv|zip|gz|docx?|xlsx?|pptx?|od[tsp]|epub|png|jpe?g|gif|svg|webp|avif|ogg|wav|mov|webm)$/i;

/** Adds the scheme to `example.org` or `me@example.org`, which would otherwise be paths on this site. */
export function addMissingUrlScheme(typed: string): string {
  const [, user, host] = /^([\w.+-]+@)?((?:[\p{L}\d-]+\.)+\p{L}{2,})(?:[/?#]|$)/u.exec(typed) ?? [];
  if (!host || FILE_EXTENSIONS.test(host)) return typed;
  return `${user ? "mailto:" : "https://"}${typed}`;
}

export function isWebUrl(text: string): boolean {
  return /^https?:\/\/\S+$/i.test(text);
}

/** Tells an address, such as `/about`, `example.org` or `[node:12:url]`, from words to search for. */
export function isAddress(typed: string): boolean {
  return /^(?:[/#?[]|\.\.?\/|[a-z][\w+.-]*:\S)/i.test(typed) || /^[^\s./]+[./]\S*$/.test(typed);
}
