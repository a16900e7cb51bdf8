import { realpath } from "node:fs/promises";
import { join, posix } from "node:path";
import { canonicalPath } from "../../../plugin/format/index.ts";
import { type ImportItem, type LegacySite, listFolder } from "../../../plugin/import/index.ts";
import type { Problem } from "../../../plugin/index.ts";

/** Whether a legacy folder's file was skipped as an export, or as part of a generator's source. */
export function isSourceFile({ code }: Problem): boolean {
  return code === "export" || code === "front-matter" || code === "generator-source";
}

/** Those files, of which an earlier import may have made pages and assets. */
export async function* withheldFrom(
  legacy: LegacySite,
  folder: string,
  prefix = "",
): AsyncGenerator<ImportItem> {
  const root = await realpath(folder);
  for (const { item, code } of legacy.report().skipped.filter(isSourceFile)) {
    const inside = code === "generator-source" && (await listFolder(join(root, item)).catch(() => undefined));
    const why = code === "export" ? "it is an export" : "it is a generator's source";
    for (const source of inside ? [...inside.files.keys()].map((path) => `${item}/${path}`) : [item]) {
      const asset = { from: join(root, source), to: posix.join(canonicalPath(prefix), source) };
      yield { withheld: { source, why, uuids: [legacy.uuidOf(source)], asset } };
    }
  }
}
