import type { Node } from "../../../plugin/index.ts";
import { emptyImportResult, type ImportResult, importHtmlPages, openHtmlImport } from "../import/index.ts";
import type { Site } from "../site.ts";
import { legacyManagedBy, servedLegacyFolders } from "./folders.ts";

/** Turns pages served in place into ordinary nodes, with files in the archive, and copies their assets. */
export async function adoptLegacyPages(
  site: Site,
  nodes: Pick<Node, "uuid" | "id" | "managedBy">[],
): Promise<ImportResult> {
  const total = emptyImportResult();
  const remaining = new Map(nodes.map((node) => [node.uuid, node]));
  for (const source of servedLegacyFolders(site)) {
    if (!nodes.some(({ managedBy }) => managedBy === legacyManagedBy(source))) continue;
    const legacy = await openHtmlImport(site, source);
    const only = legacy.sources.filter((file) => remaining.delete(legacy.uuidOf(file)));
    const result = await importHtmlPages(site, legacy, { ...source, only, existing: "skip" });
    for (const count of ["created", "updated", "unchanged", "skipped"] as const)
      total[count] += result[count];
    for (const list of ["problems", "notices"] as const) total[list] = total[list].concat(result[list]);
  }
  const message = "not adopted: it is not a page of a folder that is served in place.";
  for (const { id } of remaining.values())
    total.problems.push({ item: `node ${id}`, code: "missing", message });
  return total;
}
