import { type Host, OffprintError, type Sql } from "../../../plugin/index.ts";
import type { NodeStore } from "../../content/index.ts";

/** The CMS as the plugin sees it. */
export function pluginHost(sql: Sql, nodes: NodeStore): Host {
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
      await nodes.trash(
        (await nodes.byUuids(uuids)).map(({ id }) => id),
        origin,
      );
    },
    attach: (hooks) => nodes.hooks.attach(hooks),
  };
}
