/** A token such as `[node:12]` has copied the title and alias of node 12 into the history of the page that holds it. */
import {
  createRedactor,
  type PurgeTarget,
  type Redactor,
  redactLedger,
  redactSideFiles,
} from "../../../plugin/mirror/index.ts";
import { nodeIdsInTokens } from "../../content/index.ts";
import {
  bodiesWithTokens,
  incrementChangeCounter,
  NodeEntity,
  RevisionEntity,
} from "../../database/index.ts";
import type { Site } from "../site.ts";

/** Call it once the targets are in the trash, which has already renewed the pages outside it. Needs a transaction. */
export async function redactExpandedTokens(site: Site, targets: PurgeTarget[]): Promise<void> {
  const { db, nodes } = site;
  const byId = new Map(targets.map((target) => [target.id, target]));
  const named = new Map<number, Set<PurgeTarget>>();
  for (const { id, text } of await bodiesWithTokens(db)) {
    const found = nodeIdsInTokens(text).flatMap((each) => byId.get(each) ?? []);
    if (found.length > 0 && !byId.has(id)) named.set(id, new Set([...(named.get(id) ?? []), ...found]));
  }

  const redactors = new Map<string, Redactor>();
  for (const node of await nodes.byIds([...named.keys()])) {
    const rows = await db.repository(RevisionEntity).findBy({ node_id: node.id });
    const snapshots = rows.flatMap(({ revision, snapshot }) =>
      snapshot === null ? [] : { revision, snapshot },
    );
    const typed = [node.body, ...snapshots.map(({ snapshot }) => JSON.parse(snapshot).body)].join("\n");
    const redactor = createRedactor([...(named.get(node.id) ?? [])], typed);
    redactors.set(node.uuid, redactor);
    for (const { revision, snapshot } of snapshots) {
      const redacted = redactor.json(snapshot);
      if (redacted !== snapshot)
        await db.repository(RevisionEntity).update({ node_id: node.id, revision }, { snapshot: redacted });
    }
    const html = redactor.html(node.html);
    // A new value of `changed` has the node indexed for search again.
    if (node.trashed && html !== node.html)
      await db.repository(NodeEntity).update(node.id, { html, changed: await incrementChangeCounter(db) });
  }
  await redactLedger(db, redactors);
  redactSideFiles(site.archiveDir(), redactors);
}
