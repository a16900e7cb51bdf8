import { canonicalPath } from "../../../plugin/format/index.ts";
import { type Node, OffprintError } from "../../../plugin/index.ts";
import { NodeEntity } from "../../database/index.ts";
import type { Site } from "../site.ts";

export async function trashedNodeIds({ db }: Site): Promise<number[]> {
  const rows = await db.repository(NodeEntity).find({ select: ["id"], where: { trashed: 1 } });
  return rows.map(({ id }) => id);
}

/** `12` may be an id or an alias. `node/12` is only an id, and `/12` only an alias. */
async function nodesNamed({ db, nodes }: Site, name: string): Promise<Node[]> {
  const alias = canonicalPath(name) || (name.trim() === "/" ? "index" : "");
  const id = /^\d+$/.exec(name)?.[0] ?? /^node\/(\d+)$/.exec(alias)?.[1];
  const rows = await db.repository(NodeEntity).find({ select: ["id"], where: { alias } });
  return nodes.byIds([...rows.map((row) => row.id), ...(id ? [Number(id)] : [])]);
}

/** The id of the one node, in the trash or not, that each name stands for. It never guesses. */
export async function findNodesToPurge(site: Site, names: string[]): Promise<number[]> {
  const ids: number[] = [];
  for (const name of names) {
    const [first, ...others] = await nodesNamed(site, name);
    if (!first) {
      const path = canonicalPath(name);
      const moved = (await site.nodes.locate([path])).get(path);
      const hint = moved
        ? `It redirects to node ${moved.id}: give node/${moved.id} to delete that.`
        : "Check its spelling.";
      throw new OffprintError("not-found", `${name}: no node has that alias or id. ${hint}`);
    }
    if (others.length > 0) {
      const each = [first, ...others].map(
        ({ id, title, trashed }) => `node/${id} (${JSON.stringify(title)}${trashed ? ", in the trash" : ""})`,
      );
      throw new OffprintError("ambiguous", `${name} may mean ${each.join(" or ")}. Give one of those.`);
    }
    ids.push(first.id);
  }
  return [...new Set(ids)];
}
