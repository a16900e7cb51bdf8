import type { Head, Node } from "../../../plugin/index.ts";
import { conflictMessage, type FileSyncStatus } from "../../../plugin/mirror/index.ts";
import {
  type Database,
  NodeEntity,
  type NodeSqlCondition,
  NodeTermEntity,
  type Term,
  TermEntity,
  VocabularyEntity,
} from "../../database/index.ts";
import type { Settings, Site } from "../../features/index.ts";
import { COMMAND_REMEDIES } from "../../features/mirror/index.ts";

export async function listNodeTypes(db: Database): Promise<string[]> {
  const query = db.repository(NodeEntity).createQueryBuilder("nodes").select("nodes.type", "type").distinct();
  // `+ 0` makes SQLite use an index that holds the type, instead of reading every row.
  const rows = await query.where("nodes.trashed + 0 = 0").getRawMany<{ type: string }>();
  return [...new Set(["page", ...rows.map(({ type }) => type)])].sort();
}

/** A query for the terms that some node has, as `term`. */
function usedTerms(db: Database) {
  const links = db.repository(NodeTermEntity).createQueryBuilder("link").where("link.term_id = term.id");
  return db.repository(TermEntity).createQueryBuilder("term").whereExists(links);
}

function sortedTerms(db: Database) {
  return usedTerms(db)
    .innerJoin(VocabularyEntity.name, "v", "v.id = term.vocabulary_id")
    .select(["v.name AS vocabulary", "term.name AS name"])
    .orderBy({ "v.name": "ASC", "term.name": "ASC" });
}

export async function listVocabularies(db: Database): Promise<string[]> {
  const terms = usedTerms(db).andWhere("term.vocabulary_id = v.id");
  const found = await db.repository(VocabularyEntity).createQueryBuilder("v").whereExists(terms).getMany();
  return found.map(({ name }) => name);
}

export function listTerms(db: Database, limit: number): Promise<Term[]> {
  return sortedTerms(db).limit(limit).getRawMany();
}

/** Term names that begin with `start` in any case. The match is made here, since SQLite folds only ASCII letters. */
export async function termsStartingWith(db: Database, vocabulary: string, start: string): Promise<string[]> {
  const [first] = start;
  const query = sortedTerms(db).andWhere("v.name = :vocabulary", { vocabulary });
  const initials = first && [first.toLowerCase(), first.toUpperCase()];
  if (initials) query.andWhere("substr(term.name, 1, 1) = ANY(:initials)", { initials });
  const names = (await query.getRawMany<Term>()).map(({ name }) => name);
  return names.filter((name) => name.toLowerCase().startsWith(start.toLowerCase()));
}

/** What the content list needs of a node. */
export type AdminListRow = Head & Pick<Node, "title" | "modified" | "terms" | "publishAt">;

/** Loads nodes without their bodies, in the order of `ids`. */
export async function loadAdminListRows(db: Database, ids: number[]): Promise<AdminListRow[]> {
  const rows = await db
    .repository(NodeEntity)
    .createQueryBuilder("nodes")
    .select(
      'id, uuid, alias, type, status, revision, managed_by AS "managedBy", trashed, title, modified, terms, publish_at AS "publishAt"',
    )
    .where("nodes.id = ANY(:ids)", { ids })
    .getRawMany();
  return rows
    .map((row) => ({ ...row, terms: JSON.parse(row.terms), trashed: row.trashed === 1 }))
    .sort((one, other) => ids.indexOf(one.id) - ids.indexOf(other.id));
}

/** A condition for the nodes that have a file under these settings. */
export function archivedNodesCondition({ types, drafts }: Settings): NodeSqlCondition {
  const clauses = ["COALESCE(nodes.managed_by, '') NOT LIKE 'legacy:%'"];
  if (!drafts) clauses.push("nodes.status <> 'draft'");
  if (types) clauses.push("nodes.type = ANY(:archivedTypes)");
  return [clauses.join(" AND "), { archivedTypes: types }];
}

const CONFLICT_BATCH_SIZE = 200;

/** A file that is not in sync. */
export interface UnsyncedFile extends FileSyncStatus {
  file: string;
  uuid: string | null;
}

/** Every file that the mirror reports a problem with, and every open conflict. */
export async function listUnsyncedFiles({ offprint }: Site): Promise<UnsyncedFile[]> {
  if (!offprint) return [];
  const found: UnsyncedFile[] = (await offprint.reports()).flatMap(({ state, ...report }) =>
    // Damaged uploads and sources are no node's file, and have a section of their own.
    state === "damaged" ? [] : { ...report, state },
  );
  for (let after: number | undefined = 0; after !== undefined; ) {
    const some = await offprint.conflicts({ after, limit: CONFLICT_BATCH_SIZE });
    for (const conflict of some) {
      const { id, uuid, file } = conflict;
      found.push({
        state: "conflict",
        conflictId: id,
        uuid,
        file,
        message: conflictMessage(conflict, COMMAND_REMEDIES),
      });
    }
    after = some[CONFLICT_BATCH_SIZE - 1]?.id;
  }
  return found;
}

export function distinctUuids(found: UnsyncedFile[]): string[] {
  return [...new Set(found.flatMap(({ uuid }) => uuid ?? []))];
}

/** Conditions for the nodes whose file is in this state. */
export async function fileStateConditions(site: Site, state: string): Promise<NodeSqlCondition[]> {
  const [archived, parameters] = archivedNodesCondition(site.settings.current);
  if (state === "not-archived") return [[`NOT (${archived})`, parameters]];
  const found = await listUnsyncedFiles(site);
  const unsynced = distinctUuids(found.filter((file) => state === "in-sync" || file.state === state));
  const isListed = "nodes.uuid = ANY(:unsynced)";
  if (state !== "in-sync") return [[isListed, { unsynced }]];
  return [[`${archived} AND NOT (${isListed})`, { ...parameters, unsynced }]];
}
