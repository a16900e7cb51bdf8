import { isDeepStrictEqual } from "node:util";
import { errorCode, errorMessage, type Node, type NodeInput } from "../../core/index.ts";
import { applyNodeInput } from "../nodes/apply-input.ts";
import { type HostContext, tableNamed } from "./context.ts";
import type { ColumnHashes, EntityTable } from "./entity-table.ts";
import type { EntityRow } from "./mapped-columns.ts";
import type { RowNodeChange, RowNodeRecord } from "./node-records.ts";
import { readColumn } from "./overwrite.ts";

const BATCH = 250;

/** A pending update of one node from its row, before alias clashes are resolved. */
interface NodeUpdate {
  table: EntityTable;
  key: string;
  known: RowNodeRecord | undefined;
  before: Node;
  input: NodeInput;
  marks: ColumnHashes | null;
  /** The alias that the row asks for, if another node has it. */
  wanted?: string;
}

/** Reads the columns whose hash has changed into `update.input`. The rest of the node stays as it is. */
async function readRow(context: HostContext, update: NodeUpdate, row: EntityRow): Promise<void> {
  const { table, key, known, before, input } = update;
  const item = `${table.name} ${key}`;
  for (const mapped of table.columns) {
    const [name, column] = [mapped.name, mapped.column.propertyPath];
    if (known?.marks?.[name] === update.marks?.[name]) continue;
    try {
      const { change, dropped } = await readColumn(mapped, row, { ...before, ...input });
      Object.assign(input, change);
      if (dropped.length === 0) continue;
      const isFiltered = change.format === "filtered_html";
      const remedy = isFiltered ? ' To mirror it all, map the entity with format: "full_html".' : "";
      const message = `the filter dropped ${dropped.join(", ")} from the file of ${item}. Its ${column} is unchanged.${remedy}`;
      context.report({ item, code: "dropped", message });
    } catch (error) {
      if (name === "status") input.status = "draft";
      const fallback = name === "status" ? "the status draft" : "the rest of the row";
      const instead = name === "title" ? `the title "${before.title}"` : fallback;
      const message = `the ${column} of ${item} cannot be used: ${errorMessage(error)} Until that is corrected, its file has ${instead}.`;
      context.report({ item, code: errorCode(error), message });
    }
  }
}

async function readUpdates(context: HostContext, table: EntityTable, keys: string[]): Promise<NodeUpdate[]> {
  const [rows, records] = [await table.byKeys(keys), await context.records.byKeys(table.name, keys)];
  const updates: NodeUpdate[] = [];
  for (const key of keys) {
    const [row, known] = [rows.get(key), records.get(key)];
    const marks = row ? table.hashColumns(row) : null;
    if (JSON.stringify(marks) === JSON.stringify(known?.marks ?? null)) continue;
    const before = known?.node ?? table.blankNode({ title: `${table.name} ${key}` });
    const update = { table, key, known, before, input: {}, marks };
    if (row) await readRow(context, update, row);
    updates.push(update);
  }
  return updates;
}

function aliasOf({ before, input, marks }: NodeUpdate): string | null {
  return marks && (input.alias === undefined ? before.alias : input.alias);
}

/** Whether the row is unchanged, and is read again only because it waits for a taken alias. */
function isOnlyWaiting({ known, input, marks }: NodeUpdate): boolean {
  const { alias: _alias, ...others } = marks ?? {};
  return (
    known?.wanted !== undefined && known.wanted === input.alias && isDeepStrictEqual(known.marks, others)
  );
}

/** Gives each alias to one node only, since an entity may allow two rows to have the same slug. */
async function assignAliases(context: HostContext, updates: NodeUpdate[]): Promise<void> {
  const updated = new Set(updates.map(({ before }) => before.uuid));
  const owners = new Map<string | null, string>();
  // The owner of an alias may have changed it in the same transaction, as in a swap. So its row is read too.
  for (let done = 0; done < updates.length; ) {
    const wanted = updates.slice(done).flatMap((update) => aliasOf(update) ?? []);
    done = updates.length;
    for (const { node, table: name, key } of await context.records.aliasOwners(wanted)) {
      const table = tableNamed(context, name);
      if (table && !updated.has(node.uuid)) updates.push(...(await readUpdates(context, table, [key])));
      updated.add(node.uuid);
      const update = updates.find(({ before }) => before.uuid === node.uuid);
      if (!update || aliasOf(update) === node.alias) owners.set(node.alias, `${name} ${key}`);
    }
  }
  // A waiting row must not take the alias of a deleted file, since that file may be put back.
  const waiting = new Set(updates.filter(isOnlyWaiting));
  const awaited = [...waiting].flatMap((update) => aliasOf(update) ?? []);
  const trashed = await context.records.trashedAliasOwners(awaited);
  for (const update of updates) {
    const [alias, item] = [aliasOf(update), `${update.table.name} ${update.key}`];
    if (alias === null) continue;
    const reserved =
      waiting.has(update) && !owners.has(alias) && trashed.find(({ node }) => node.alias === alias);
    if (!reserved && !owners.has(alias)) owners.set(alias, item);
    if (owners.get(alias) === item) continue;
    update.input.alias = null;
    update.wanted = alias;
    // Without a hash, the column is read again at each sync, until the alias is free.
    if (update.marks) delete update.marks.alias;
    const message = reserved
      ? `the alias "${alias}" is held for ${reserved.table} ${reserved.key}, in case its file is put back. To give it to ${item}, change that row in the application.`
      : `the alias "${alias}" belongs to ${owners.get(alias)}, so ${item} has none. Change one of the two.`;
    context.report({ item, code: "alias-taken", message });
  }
}

async function applyUpdates(context: HostContext, updates: NodeUpdate[], deleted: boolean) {
  await assignAliases(context, updates);
  let highest = await context.records.highestId();
  const changes = updates.map(({ table, key, known, before, input, marks, wanted }): RowNodeChange => {
    const place = { table: table.name, key, marks };
    if (!marks) {
      const vanished = !deleted && !before.trashed;
      return { before, record: { ...place, node: { ...before, trashed: true }, vanished } };
    }
    const dated = known ? input : { ...input, created: input.created ?? input.modified ?? before.created };
    const node = applyNodeInput(before, dated, "cms");
    node.id ||= ++highest;
    return { before: known?.node, record: { ...place, node, wanted } };
  });
  await context.records.put(changes);
  return changes;
}

/** The keys of the rows that differ from their records. Takes no lock. */
async function changedKeys({ records }: HostContext, table: EntityTable, keys?: string[]): Promise<string[]> {
  const known = await records.columnHashes(table.name, keys);
  const changed: string[] = [];
  const compare = (rows: Map<string, EntityRow>): void => {
    for (const [key, row] of rows) {
      if (known.get(key) !== JSON.stringify(table.hashColumns(row))) changed.push(key);
      known.delete(key);
    }
  };
  if (!keys) for await (const rows of table.pages()) compare(rows);
  for (let done = 0; keys && done < keys.length; done += BATCH)
    compare(await table.byKeys(keys.slice(done, done + BATCH)));
  return [...known.keys(), ...changed];
}

/**
 * Updates the node records from the committed rows with these keys, or from all rows. Yields the changed
 * nodes in batches. With `deleted`, a missing row was deleted through TypeORM, so its node goes to the trash.
 */
export async function* syncRows(
  context: HostContext,
  table: EntityTable,
  { keys, deleted = false }: { keys?: string[]; deleted?: boolean } = {},
): AsyncGenerator<Node[]> {
  const changed = await changedKeys(context, table, keys);
  for (let done = 0; done < changed.length; done += BATCH) {
    const batch = changed.slice(done, done + BATCH);
    const sync = async () => applyUpdates(context, await readUpdates(context, table, batch), deleted);
    const changes = await context.db.transaction(sync);
    yield changes.flatMap(({ before, record: { node, vanished } }) => {
      const isChanged = before?.revision !== node.revision || before.trashed !== node.trashed;
      return isChanged && !vanished ? node : [];
    });
  }
}
