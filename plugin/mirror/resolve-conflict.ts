import { type Host, OffprintError, type Problem } from "../core/index.ts";
import type { MergeSide } from "../html/index.ts";
import { createHtmlComparisonKey, inputFromContent, type NodeContent, pickNodeContent } from "./content.ts";
import type { Conflict } from "./ledger/conflicts.ts";
import type { MirrorContext } from "./options.ts";
import { type MergeResult, mergeVersions } from "./plan/merge.ts";
import { createUnfilteredHtmlOf } from "./typed-body.ts";

/** A side of the conflict, or `current` for the node as it is now, perhaps merged by hand. */
export type ConflictChoice = MergeSide | "current";

/** Merges two edits of one base three ways, as `newer` does. Where they overlap, `prefer` wins. */
export async function mergeContent(
  host: Pick<Host, "locate">,
  versions: Conflict["versions"],
  prefer: MergeSide,
): Promise<MergeResult> {
  const keyOf = await createHtmlComparisonKey(host, versions.cms.alias, Object.values(versions));
  return mergeVersions(versions, prefer, keyOf, await createUnfilteredHtmlOf(Object.values(versions)));
}

/** Closes a conflict. Choosing the side that lost saves a new revision, in which only the conflicting parts change. */
export function resolveConflict(
  { host, ledger, remedies }: MirrorContext,
  id: number,
  keep: ConflictChoice,
): Promise<{ conflict: Conflict; problems: Problem[] }> {
  return host.sql.transaction(async () => {
    const conflict = await ledger.conflicts.get(id);
    if (!conflict || conflict.resolved) {
      const message = `there is no open conflict ${id}. See ${remedies.conflicts} for the open ones.`;
      throw new OffprintError("not-found", message);
    }
    const { versions, live, merged, uuid } = conflict;
    const [node] = await host.load([uuid]);
    const problems: Problem[] = [];
    if (node && keep !== "current" && keep !== live) {
      // Saving the node would bring it out of the trash.
      if (node.trashed) {
        const message = `node ${node.id} is in the trash. Bring it back first, or keep the version that it has.`;
        throw new OffprintError("read-only", message);
      }
      const keyOf = await createHtmlComparisonKey(host, node.alias, [node, ...Object.values(versions)]);
      const unfilteredOf = await createUnfilteredHtmlOf([node, ...Object.values(versions)]);
      const resultIfWon = (side: MergeSide): NodeContent =>
        merged ? mergeVersions(versions, side, keyOf, unfilteredOf).content : versions[side];
      // Apply the difference between the two results to the node as it is now, so that later edits stay.
      const switchSides = { base: resultIfWon(live), cms: pickNodeContent(node), file: resultIfWon(keep) };
      const { content, overlaps } = mergeVersions(switchSides, "file", keyOf, unfilteredOf);
      const [saved] = await host.save([inputFromContent(content, node)], "merge");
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
