import { canonicalPath, isReservedAlias, normaliseAlias, slugOf } from "../../format/index.ts";

function validAlias(path: string): string | null {
  try {
    return isReservedAlias(path) ? path : normaliseAlias(path);
  } catch {
    return null;
  }
}

/**
 * Repairs a slug that is not a valid alias, since the other CMS's user cannot be asked for another. Each segment is
 * repaired alone, so that a slug such as `../x` cannot leave the prefix or its locale's folder.
 */
export function aliasFromSlug(slug: string, prefix = ""): string | null {
  const repair = (path: string): string =>
    canonicalPath(path)
      .split("/")
      .flatMap((part) => validAlias(part) ?? (slugOf(part) || []))
      .join("/");
  const [folder, name] = [repair(prefix), /^\s*https?:\/\//i.test(slug) ? slugOf(slug) : repair(slug)];
  const below = (path: string): string | null =>
    path === "" ? null : validAlias(folder ? `${folder}/${path}` : path);
  return below(name) ?? below(slugOf(name));
}

export function isBelowPrefix(alias: string | null, prefix: string): boolean {
  return prefix === "" || (alias?.startsWith(`${prefix}/`) ?? false);
}

/** Whether `alias` is `wanted`, or what a node got in its place because `wanted` was taken or reserved. */
export function standsForAlias(alias: string | null, wanted: string | null): boolean {
  if (alias === wanted || alias === null || wanted === null) return alias === wanted;
  return [wanted, wanted.replaceAll("/", "-")].some((stem) =>
    [alias, alias.replace(/-\d+$/, "")].includes(stem),
  );
}

/** `wanted`, or else the first of `wanted-2`, `wanted-3`… that is free. A numbered alias that the node has, it keeps. */
export async function availableAlias(
  wanted: string | null,
  own: string | null,
  isFree: (alias: string) => Promise<boolean>,
): Promise<string | null> {
  if (wanted === null || wanted === own) return wanted;
  // Every path below `admin/` is reserved, whatever its number, so `admin/x` becomes `admin-x`.
  const stem = isReservedAlias(`${wanted}-2`) ? wanted.replaceAll("/", "-") : wanted;
  for (let number = 1; ; number++) {
    const alias = number === 1 ? stem : `${stem}-${number}`;
    if (!isReservedAlias(alias) && (alias === own || (await isFree(alias)))) return alias;
    if (standsForAlias(own, wanted)) return own;
  }
}
