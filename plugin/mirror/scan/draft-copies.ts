import type { Node } from "../../core/index.ts";
import type { NewFile, SyncFacts } from "../sync-facts.ts";

/**
 * A new file that copies a draft's file is a draft, whatever it says: it may date from before the page was
 * withdrawn. `nodes` holds the originals as stored, and `cases` what their files are about to make of them.
 */
export function keepCopiesOfDraftsPrivate(
  copies: NewFile[],
  nodes: Map<string, Node>,
  cases: SyncFacts[],
): void {
  if (copies.length === 0) return;
  const inFiles = new Map<string, Node["status"] | undefined>();
  for (const { node, change } of cases) {
    if (change?.kind === "edited" && node) inFiles.set(node.uuid, change.content.status);
    if (change?.kind === "new") inFiles.set(change.input.uuid, change.input.status ?? "published");
  }
  for (const copy of copies) {
    const { copyOf = "", input } = copy;
    const stored = nodes.get(copyOf);
    const statuses = [stored?.trashed ? "draft" : stored?.status, inFiles.get(copyOf)];
    if (input.status === "draft" || (statuses.includes("published") && !statuses.includes("draft"))) continue;
    input.status = "draft";
    copy.madeDraft = true;
    copy.remarks = [
      ...copy.remarks,
      "it is a copy of a page that is not published, so it is a draft too. Publish it when it is ready.",
    ];
  }
}
