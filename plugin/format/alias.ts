import { LIMITS, type Node, OffprintError } from "../core/index.ts";

/** Paths that a server answers itself, so that no page could be seen there. */
const RESERVED_PATH =
  /^(?:admin(?:\/|$)|healthz$|offprint\.css$|node\/\d+$|api\/(?:nodes|conflicts|files)(?:\/|$)|api\/openapi\.json$)/i;
const CONTROL_CHARACTER = /[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u;

export function isReservedAlias(alias: string): boolean {
  return RESERVED_PATH.test(alias);
}

/** Undoes percent-encoding, however many layers deep. A `%` that encodes nothing stays. */
export function percentDecodeFully(path: string): string {
  if (!path.includes("%")) return path;
  const decoded = path.replace(/(?:%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
  return decoded === path ? path : percentDecodeFully(decoded);
}

/** Percent-encodes a path for use in a URL. */
export function percentEncodePath(path: string): string {
  return path.replace(/[^\w.~/-]+/g, (run) =>
    encodeURIComponent(run.replace(/\p{Cs}/gu, "\uFFFD")).replace(
      /[!'()*]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
    ),
  );
}

/** A site path decoded, in NFC, and without spare slashes or spaces: `/a//caf%C3%A9/` gives `a/café`. */
export function canonicalPath(path: string): string {
  if (/^[\w.-]+(?:\/[\w.-]+)*$/.test(path)) return path;
  return percentDecodeFully(path)
    .normalize("NFC")
    .replace(/[ \t\r\n]+/g, " ")
    .split("/")
    .map((segment) => segment.trim())
    .filter(Boolean)
    .join("/");
}

/** The alias as nodes hold it, or null for none. Throws when the text cannot be an alias. */
export function normaliseAlias(text: string | null | undefined): string | null {
  if (text === null || text === undefined) return null;
  const refuse = (why: string): never => {
    const shown = JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
    throw new OffprintError("bad-alias", `the alias ${shown} ${why}`);
  };
  const tooLong = `is longer than ${LIMITS.aliasLength} characters. Shorten it.`;
  // Percent-encoding takes up to 12 characters for one.
  if (text.length > LIMITS.aliasLength * 12) refuse(tooLong);
  if (/^\s*https?:\/\//i.test(text)) refuse('is a whole address. Give only its path, such as "about/team".');
  const alias = canonicalPath(text);
  if (alias === "") return text.includes("/") ? "index" : null;
  if (alias.length > LIMITS.aliasLength && [...alias].length > LIMITS.aliasLength) refuse(tooLong);
  if (CONTROL_CHARACTER.test(alias)) refuse("holds a control character. Remove it.");
  if (/(?:^|\/)\.\.?(?:\/|$)/.test(alias))
    refuse('has "." or ".." as a part. Write the path from the root of the site.');
  if (isReservedAlias(alias)) refuse("is a path that the server uses itself. Choose another.");
  return alias;
}

export type IdAndAlias = Pick<Node, "id" | "alias">;

export function sitePathOfNode({ id, alias }: IdAndAlias): string {
  return alias ?? `node/${id}`;
}

/** Where a node is served, ready for an `href`. */
export function nodeUrl(node: IdAndAlias): string {
  return urlOfPath(sitePathOfNode(node));
}

export function urlOfPath(path: string): string {
  return path === "index" ? "/" : `/${percentEncodePath(path)}`;
}

/** Every site path that leads to a node. */
export function sitePathsOf(node: IdAndAlias & { formerAliases?: string[] }): string[] {
  return [`node/${node.id}`, ...(node.alias === null ? [] : [node.alias]), ...(node.formerAliases ?? [])];
}

/** An alias suggested by a title: lower case, words joined by hyphens, in the title's own script. */
export function slugOf(title: string): string {
  const words = title
    .normalize("NFC")
    .toLowerCase()
    .replace(/['’]/g, "")
    .match(/[\p{L}\p{N}\p{M}]+/gu);
  return [...(words ?? []).join("-")].slice(0, 80).join("").replace(/-$/, "");
}
