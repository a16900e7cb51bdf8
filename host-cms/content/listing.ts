import type { SelectQueryBuilder } from "typeorm";
import type { Status } from "../../plugin/core/index.ts";
import { videoAt } from "../../plugin/html/index.ts";
import type { Node } from "../../plugin/index.ts";
import {
  type Database,
  NodeEntity,
  type NodeRow,
  type NodeSqlCondition,
  selectTeaserRows,
  type Term,
  termCondition,
} from "../database/index.ts";
import { type FeaturedImage, teaserImage } from "./featured-image.ts";
import { visibleTextOfHtml } from "./plain-text.ts";
import { searchCondition } from "./search.ts";

export interface NodeFilter {
  /** Default: false, so the trash is left out. */
  trashed?: boolean;
  status?: Status;
  type?: string;
  term?: Term;
  /** Nodes that have all of these. */
  terms?: Term[];
  /** Nodes whose alias is below this path. */
  folder?: string;
  /** Words to search for. Call `updateSearchIndex` first. */
  words?: string;
  ids?: number[];
  uuids?: string[];
  /** Further conditions. Even an empty list keeps SQLite off the index by date. */
  conditions?: NodeSqlCondition[];
}

/** A node as a list shows it. */
export type Teaser = Pick<Node, "id" | "alias" | "title" | "created" | "modified" | "author" | "language"> & {
  /** The description, or else the first words. */
  summary: string;
  image?: Pick<FeaturedImage, "url" | "alt">;
  /** Set if `created` is only a guess, and is not to be shown. */
  isDateGuessed?: boolean;
};

const ORDERS = {
  newest: { created: "DESC", id: "DESC" },
  changed: { changed: "DESC", id: "DESC" },
  id: { id: "ASC" },
  alias: { alias: "ASC" },
} as const;

interface ListOptions {
  order?: keyof typeof ORDERS;
  offset?: number;
  /** Start after this id. For `order: "id"`. */
  after?: number;
  limit: number;
}

const SUMMARY_LENGTH = 200;
/** How many characters of a node's HTML `teaserSummary` needs. */
export const SUMMARY_SOURCE_LENGTH = 1500;

/** A video's address is a player on the page, and would say nothing in a summary. */
function summaryText(markup: string): string {
  return visibleTextOfHtml(markup)
    .replace(/https?:\/\/\S+ ?/g, (address) => (videoAt(address) ? "" : address))
    .trimEnd();
}

/** The description, or else the first words of `opening`, which is the start of the node's HTML. */
export function teaserSummary(description: string, opening: string): string {
  if (description) return description;
  // Most bodies have enough words at their very start. A cut tag or entity garbles only the last few.
  const first = summaryText(opening.slice(0, 2 * SUMMARY_LENGTH));
  const text = first.length > SUMMARY_LENGTH + 20 ? first : summaryText(opening);
  if (text.length <= SUMMARY_LENGTH) return text;
  return `${text.slice(0, SUMMARY_LENGTH).replace(/\s\S{0,30}$|\p{Cs}$/u, "")}…`;
}

/** A query builder for the nodes that match, with the alias `nodes`. Add to it with `andWhere`. */
export function nodeQueryFor(db: Database, filter: NodeFilter): SelectQueryBuilder<NodeRow> {
  const { trashed = false, status, type, term, terms = [], folder, words, ids, uuids } = filter;
  const conditions = [...(filter.conditions ?? []), ...terms.concat(term ?? []).map(termCondition)];
  if (ids) conditions.push(["nodes.id = ANY(:ids)", { ids }]);
  if (uuids) conditions.push(["nodes.uuid = ANY(:uuids)", { uuids }]);
  if (words !== undefined) conditions.push(searchCondition(db, words));
  // `+ 0` and `|| ''` hide a column from its index. SQLite would otherwise walk all nodes by date, even where
  // another condition picks out a few.
  const unindexed = conditions.length > 0 || filter.conditions ? " + 0" : "";
  const query = db.repository(NodeEntity).createQueryBuilder("nodes");
  query.where(`nodes.trashed${unindexed} = ${Number(trashed)}`);
  for (const [where, parameters] of conditions) query.andWhere(`(${where})`, parameters);
  if (status) query.andWhere(`nodes.status${folder === undefined ? "" : " || ''"} = :status`, { status });
  if (type) query.andWhere("nodes.type = :type", { type });
  if (folder === undefined) return query;
  // "0" is the character after "/".
  const range = { folderStart: `${folder}/`, folderEnd: `${folder}0` };
  return query.andWhere("nodes.alias > :folderStart AND nodes.alias < :folderEnd", range);
}

export async function countNodes(db: Database, filter: NodeFilter): Promise<number> {
  // Quicker than `getCount`, which copies the whole query first.
  return Number((await nodeQueryFor(db, filter).select("COUNT(*)", "total").getRawOne()).total);
}

/** The ids of one page of a list, in order. */
export async function listNodeIds(db: Database, filter: NodeFilter, options: ListOptions): Promise<number[]> {
  const { order = "newest", offset, after, limit } = options;
  const query = nodeQueryFor(db, filter).select("id").orderBy(ORDERS[order]).limit(limit).offset(offset);
  if (after) query.andWhere("nodes.id > :after", { after });
  return (await query.getRawMany<{ id: number }>()).map(({ id }) => id);
}

/** Teasers of these nodes, in the order given. A static search page asks for all its hits at once. */
export async function loadTeasers(db: Database, ids: number[]): Promise<Teaser[]> {
  const teasers = new Map<number, Teaser>();
  for (const { description, opening, guessed, fields, ...row } of await selectTeaserRows(
    db,
    ids,
    SUMMARY_SOURCE_LENGTH,
  ))
    teasers.set(row.id, {
      ...row,
      summary: teaserSummary(description, opening),
      ...teaserImage({ ...row, html: opening, fields: JSON.parse(fields) }),
      ...(guessed > 0 && { isDateGuessed: true }),
    });
  return ids.flatMap((id) => teasers.get(id) ?? []);
}
