/** The steps after the commit. The nodes are gone by then, so a mark in `data/` stands for what is left to do. */
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { errorMessage } from "../../../plugin/core/index.ts";
import type { Problem } from "../../../plugin/index.ts";
import { updateSearchIndex } from "../../content/index.ts";
import { compactSqliteFile } from "../../database/index.ts";
import { type Site, UNFINISHED_PURGE_MARK } from "../site.ts";
import { DATABASE_FILE } from "./limits.ts";

/** Call it in the transaction that deletes the nodes. */
export function markPurgeUnfinished({ dir }: Site): void {
  writeFileSync(join(dir, UNFINISHED_PURGE_MARK), "The next command finishes deleting a page for good.\n", {
    flush: true,
  });
}

export async function finishPurge(site: Site): Promise<Problem[]> {
  let cause = "another program is reading it";
  try {
    // This waits for the commit of a purge that another process has under way.
    await site.db.transaction(async () => undefined);
    await site.offprint?.updateContents();
    await updateSearchIndex(site.db);
    if (site.db.dialect !== "sqlite" || (await compactSqliteFile(join(site.dir, DATABASE_FILE)))) {
      rmSync(join(site.dir, UNFINISHED_PURGE_MARK), { force: true });
      return [];
    }
  } catch (error) {
    cause = errorMessage(error);
  }
  const message = `it may still hold words of a page that was deleted for good: ${cause}. Writing it anew needs free space of twice its size. The next command tries again.`;
  return [{ item: DATABASE_FILE, code: "purge-unfinished", message }];
}
