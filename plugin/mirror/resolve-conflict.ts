import { type Host, OffprintError, type Problem } from "../core/index.ts";
import type { Side } from "../html/index.ts";
import { comparisonKeyFor, contentOf, type NodeContent } from "./content.ts";
import type { Conflict } from "./ledger/conflicts.ts";
import type { MirrorContext } from "./options.ts";
import { type MergeResult, mergeVersions } from "./plan/merge.ts";

/** A side of the conflict, or `current` for the node as it is now, perhaps merged by hand. */
export type ConflictChoice = Side | "current";

/** Merges two edits of one base three ways, as `newer` does. Where they overlap, `prefer` wins. */
export async function mergeContent(
  host: Pick<Host, "locate">,
  versions: Conflict["versions"],
  prefer: Side,
): Promise<MergeResult> {
  return mergeVersions(
    versions,
    prefer,
    await comparisonKeyFor(
      host,
      versions.cms.alias,
      Object.values(versions).map(({ html }) => html),
    ),
  );
}

/** Closes a conflict. Taking the side that lost is a new revision, and keeps later edits to other parts. */
export function resolveConflict(
  { host, ledger }: MirrorContext,
  id: number,
  keep: ConflictChoice,
): Promise<{ conflict: Conflict; problems: Problem[] }> {
  return host.sql.transaction(async () => {
    const conflict = await ledger.conflicts.get(id);
    if (!conflict || conflict.resolved) {
      throw new OffprintError(
        "not-found",
        `there is no open conflict ${id}. See "offprint conflicts" for the open ones.`,
      );
    }
    const { versions, live, merged, uuid } = conflict;
    const [node] = await host.load([uuid]);
    const problems: Problem[] = [];
    if (node && keep !== "current" && keep !== live) {
      // A save would publish it again.
      if (node.trashed) {
        const message = `node ${node.id} is in the trash. Bring it back first, or keep the version that it has.`;
        throw new OffprintError("read-only", message);
      }
      const keyOf = await comparisonKeyFor(
        host,
        node.alias,
        [node, ...Object.values(versions)].map(({ html }) => html),
      );
      const outcome = (side: Side): NodeContent =>
        merged ? mergeVersions(versions, side, keyOf).content : versions[side];
      const { content, overlaps } = mergeVersions(
        { base: outcome(live), cms: contentOf(node), file: outcome(keep) },
        "file",
        keyOf,
      );
      const [saved] = await host.save([{ ...content, uuid }], "merge");
      if (saved instanceof OffprintError) throw saved;
      if (overlaps.length > 0) {
        const message = `that choice replaces a later edit to the ${overlaps.join(" and ")}, which stays as revision ${node.revision}.`;
        problems.push({ item: conflict.file, code: "replaced", message });
      }
    }
    await ledger.conflicts.close(id);
    return { conflict: (await ledger.conflicts.get(id)) ?? conflict, problems };
  });
}
