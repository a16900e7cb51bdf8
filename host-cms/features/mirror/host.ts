import { type Host, OffprintError, type Sql } from "../../../plugin/index.ts";
import type { NodeStore } from "../../content/index.ts";

/** The CMS's implementation of the mirror's `Host` contract. */
export function createMirrorHost(sql: Sql, nodes: NodeStore): Host {
  return {
    sql,
    heads: () => nodes.heads(),
    load: (uuids) => nodes.byUuids(uuids),
    locate: (paths) => nodes.locate(paths),
    async revision(uuid, revision) {
      const [node] = await nodes.byUuids([uuid]);
      return node && nodes.revision(node, revision);
    },
    async save(inputs, origin) {
      const { results } = await nodes.saveMany(inputs, { origin });
      return results.map((result) => (result instanceof OffprintError ? result : result.node));
    },
    async trash(uuids, origin) {
      const ids = (await nodes.byUuids(uuids)).map(({ id }) => id);
      await nodes.trash(ids, origin);
    },
    scheduleTimeZone: () => nodes.timeZone,
    attach: (hooks) => nodes.hooks.attach(hooks),
  };
}
