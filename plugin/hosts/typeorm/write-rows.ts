import { isDeepStrictEqual } from "node:util";
import {
  errorCode,
  errorMessage,
  isFuture,
  type Node,
  type NodeInput,
  OffprintError,
  type Origin,
} from "../../core/index.ts";
import { htmlOf } from "../../html/index.ts";
import { applyNodeInput } from "../nodes/apply-input.ts";
import { cleanNodeInput } from "../nodes/node-input.ts";
import { type HostContext, tableNamed } from "./context.ts";
import type { EntityTable } from "./entity-table.ts";
import type { EntityRow } from "./mapped-columns.ts";
import type { RowNodeRecord } from "./node-records.ts";
import { rethrowOutage } from "./outage.ts";
import { bodyFromFile, overwriteWarnings } from "./overwrite.ts";

function changedMeanwhile(table: EntityTable, key: string): OffprintError {
  const message = `the application is changing ${table.name} ${key}. The next sync merges the two.`;
  return new OffprintError("changed-meanwhile", message);
}

/** Locks the record's row. Throws if the application has changed it since it was last synced. */
async function lockUnchangedRow(
  table: EntityTable,
  { key, marks }: RowNodeRecord,
): Promise<EntityRow | null> {
  const row = await table
    .lock(key)
    .catch(rethrowOutage)
    .catch((error) => {
      throw errorCode(error) === "locked" ? changedMeanwhile(table, key) : error;
    });
  const current = (await table.byKeys([key])).get(key);
  const now = current ? table.hashColumns(current) : null;
  const isAsSeen =
    marks && now ? Object.keys(marks).every((name) => marks[name] === now[name]) : marks === now;
  if (!isAsSeen) throw changedMeanwhile(table, key);
  return row;
}

async function writeRow(table: EntityTable, known: RowNodeRecord | undefined, node: Node) {
  let row = known ? await lockUnchangedRow(table, known) : null;
  if (!row && known?.copy) {
    await table.putBack(known.copy);
    row = await table.lock(known.key);
  }
  const columns = table.columns.filter(
    ({ valueIn }) => !row || !known || !isDeepStrictEqual(valueIn(known.node), valueIn(node)),
  );
  const warnings = row && known ? await overwriteWarnings(columns, row, known.node, node) : [];
  const key = await table.write(row, node, columns);
  const saved = (await table.byKeys([key])).get(key);
  if (!saved) throw new Error("it was not stored");
  const isWritten = (name: string): boolean => columns.some((mapped) => mapped.name === name);
  const wanted = isWritten("alias") ? undefined : known?.wanted;
  // These get no hash, so the next sync reads them: an awaited alias, or a body that a listener has changed.
  const body = columns.find(({ name }) => name === "body");
  const isBodyChanged = body && !isDeepStrictEqual(body.column.getEntityValue(saved), body.toColumn(node));
  const unread = [isBodyChanged && "body", wanted && "alias"];
  // Any other column keeps its old hash, so that the next sync finds a change that a listener made to it.
  const marks = Object.entries(table.hashColumns(saved)).flatMap(([name, mark]) => {
    const isAgreed = !known?.marks || name === "modified" || isWritten(name);
    const kept = isAgreed ? mark : known.marks?.[name];
    return kept === undefined || unread.includes(name) ? [] : [[name, kept]];
  });
  return { record: { node, table: table.name, key, marks: Object.fromEntries(marks), wanted }, warnings };
}

async function saveOne(context: HostContext, given: NodeInput, origin: Origin, lastId: number) {
  const { records, tables } = context;
  // Rows have no schedule. A node that is to be published later stays a draft.
  const { publishAt, ...input } = cleanNodeInput(given);
  if (publishAt && isFuture(publishAt)) input.status = "draft";
  const [known] = input.uuid ? await records.byUuids([input.uuid]) : [];
  const table = known
    ? tableNamed(context, known.table)
    : (tables.find(({ type }) => type === input.type) ?? tables[0]);
  if (!table) throw new OffprintError("bad-mapping", `${known?.table} is no longer mapped. Map it again.`);
  const before = known?.node ?? table.blankNode(input);
  const { body = before.body, format = before.format } = input;
  if (body !== before.body || format !== before.format) input.html ??= (await htmlOf(body, format)).html;
  if (input.html !== undefined && origin !== "cms" && origin !== "import")
    input.body = bodyFromFile(before, { body, format, html: input.html });
  const node = applyNodeInput(before, input, origin);
  if (node.revision === before.revision && !before.trashed) return { node, changed: false };

  const [owner] = node.alias === null ? [] : await records.aliasOwners([node.alias]);
  if (owner && owner.node.uuid !== node.uuid) {
    const message = `the alias "${node.alias}" belongs to node ${owner.node.id}. Choose another, or change that node's.`;
    throw new OffprintError("alias-taken", message);
  }
  node.id ||=
    input.id && !(await records.hasId(input.id)) ? input.id : Math.max(lastId, await records.highestId()) + 1;
  try {
    const { record, warnings } = await writeRow(table, known, node);
    await records.put([{ before: known?.node, record }]);
    const item = `${table.name} ${record.key}`;
    for (const message of warnings)
      context.db.afterCommit(() => context.report({ item, code: "overwritten", message }));
  } catch (cause) {
    if (cause instanceof OffprintError) throw cause;
    const message = `${table.name} refused the row: ${errorMessage(cause)}. Correct the file, or the mapping and its "defaults".`;
    throw new OffprintError("refused", message, { cause });
  }
  return { node, changed: true };
}

/** Saves nodes into their rows. Needs a transaction. A refusal undoes that input alone. */
export async function saveNodesToRows(context: HostContext, inputs: NodeInput[], origin: Origin) {
  // New ids start above every id that the inputs ask for.
  const askedIds = inputs.map(({ id }) => id ?? 0).filter(Number.isInteger);
  const lastId = askedIds.reduce((highest, id) => Math.max(highest, id), 0);
  const results: ({ node: Node; changed: boolean } | OffprintError)[] = [];
  for (const input of inputs) {
    try {
      results.push(await context.db.transaction(() => saveOne(context, input, origin, lastId)));
    } catch (error) {
      if (!(error instanceof OffprintError) || error.code === "no-database") throw error;
      results.push(error);
    }
  }
  return results;
}

/** Moves nodes to the trash, and deletes each row that can be brought back whole. Needs a transaction. */
export async function trashNodesAndRows(context: HostContext, uuids: string[]): Promise<Node[]> {
  const nodes: Node[] = [];
  for (const known of await context.records.byUuids(uuids)) {
    const table = tableNamed(context, known.table);
    if (known.node.trashed || !table) continue;
    const record = { ...known, node: { ...known.node, trashed: true }, holdsAlias: true };
    try {
      record.copy = await context.db.transaction(async () => {
        const row = await lockUnchangedRow(table, known);
        return row ? table.remove(known.key, row) : undefined;
      });
      record.marks = null;
    } catch (error) {
      const why =
        errorCode(error) === "changed-meanwhile" ? "the application is changing it" : errorMessage(error);
      const message = `its file is gone, but the row stays, because ${why}. Delete it in the application, or edit it there to get its file back.`;
      context.report({ item: `${table.name} ${known.key}`, code: "row-kept", message });
    }
    await context.records.put([{ before: known.node, record }]);
    nodes.push(record.node);
  }
  return nodes;
}
