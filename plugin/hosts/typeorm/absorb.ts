import { isDeepStrictEqual } from "node:util";
import { codeOf, messageOf, type Node, type NodeInput } from "../../core/index.ts";
import { nextNode } from "../nodes/next-node.ts";
import { readColumn } from "./overwrite.ts";
import type { Row } from "./parts.ts";
import type { Change, NodeRecord } from "./records.ts";
import { type Store, tableNamed } from "./store.ts";
import type { Marks, Table } from "./table.ts";

const BATCH = 250;

/** A pending update of one node from its row, before alias clashes are resolved. */
interface Draft {
  table: Table;
  key: string;
  known: NodeRecord | undefined;
  before: Node;
  input: NodeInput;
  marks: Marks | null;
  /** The alias that the row asks for, if another node has it. */
  wanted?: string;
}

/** Reads the columns whose hash has changed into `update.input`. The rest of the node stays as it is. */
async function readRow(store: Store, draft: Draft, row: Row): Promise<void> {
  const { table, key, known, before, input } = draft;
  const item = `${table.name} ${key}`;
  for (const part of table.parts) {
    const [name, column] = [part.name, part.column.propertyPath];
    if (known?.marks?.[name] === draft.marks?.[name]) continue;
    try {
      const { change, dropped } = await readColumn(part, row, { ...before, ...input });
      Object.assign(input, change);
      if (dropped.length === 0) continue;
      const remedy =
        change.format === "filtered_html"
          ? ' To mirror it all, map the entity with format: "full_html".'
          : "";
      const message = `the filter dropped ${dropped.join(", ")} from the file of ${item}. Its ${column} is unchanged.${remedy}`;
      store.report({ item, code: "dropped", message });
    } catch (error) {
      if (name === "status") input.status = "draft";
      const fallbacks: Record<string, string> = {
        title: `the title "${before.title}"`,
        status: "the status draft",
      };
      const instead = fallbacks[name] ?? "the rest of the row";
      const message = `the ${column} of ${item} cannot be used: ${messageOf(error)} Until that is corrected, its file has ${instead}.`;
      store.report({ item, code: codeOf(error), message });
    }
  }
}

async function draftsOf(store: Store, table: Table, keys: string[]): Promise<Draft[]> {
  const [rows, records] = [await table.byKeys(keys), await store.records.byKeys(table.name, keys)];
  const drafts: Draft[] = [];
  for (const key of keys) {
    const [row, known] = [rows.get(key), records.get(key)];
    const marks = row ? table.marksOf(row) : null;
    if (JSON.stringify(marks) === JSON.stringify(known?.marks ?? null)) continue;
    const before = known?.node ?? table.blankNode({ title: `${table.name} ${key}` });
    const draft = { table, key, known, before, input: {}, marks };
    if (row) await readRow(store, draft, row);
    drafts.push(draft);
  }
  return drafts;
}

function aliasOf({ before, input, marks }: Draft): string | null {
  return marks && (input.alias === undefined ? before.alias : input.alias);
}

/** Whether the row is unchanged, and is read again only because it waits for a taken alias. */
function isOnlyWaiting({ known, input, marks }: Draft): boolean {
  const { alias: _alias, ...others } = marks ?? {};
  return (
    known?.wanted !== undefined && known.wanted === input.alias && isDeepStrictEqual(known.marks, others)
  );
}

/** Gives each alias to one node only, since an entity may allow two rows to have the same slug. */
async function shareAliases(store: Store, drafts: Draft[]): Promise<void> {
  const drafted = new Set(drafts.map(({ before }) => before.uuid));
  const owners = new Map<string | null, string>();
  // The owner of an alias may have changed it in the same transaction, as in a swap. So its row is read too.
  for (let done = 0; done < drafts.length; ) {
    const wanted = drafts.slice(done).flatMap((draft) => aliasOf(draft) ?? []);
    done = drafts.length;
    for (const { node, table: name, key } of await store.records.holders(wanted)) {
      const table = tableNamed(store, name);
      if (table && !drafted.has(node.uuid)) drafts.push(...(await draftsOf(store, table, [key])));
      drafted.add(node.uuid);
      const draft = drafts.find(({ before }) => before.uuid === node.uuid);
      if (!draft || aliasOf(draft) === node.alias) owners.set(node.alias, `${name} ${key}`);
    }
  }
  // A waiting row must not take the alias of a deleted file, since that file may be put back.
  const waiting = new Set(drafts.filter(isOnlyWaiting));
  const absent = await store.records.absentHolders([...waiting].flatMap((draft) => aliasOf(draft) ?? []));
  for (const draft of drafts) {
    const [alias, item] = [aliasOf(draft), `${draft.table.name} ${draft.key}`];
    if (alias === null) continue;
    const away = waiting.has(draft) && !owners.has(alias) && absent.find(({ node }) => node.alias === alias);
    if (!away && !owners.has(alias)) owners.set(alias, item);
    if (owners.get(alias) === item) continue;
    draft.input.alias = null;
    draft.wanted = alias;
    // Without a hash, the column is read again at each sync, until the alias is free.
    if (draft.marks) delete draft.marks.alias;
    const message = away
      ? `the alias "${alias}" is held for ${away.table} ${away.key}, in case its file is put back. To give it to ${item}, change that row in the application.`
      : `the alias "${alias}" belongs to ${owners.get(alias)}, so ${item} has none. Change one of the two.`;
    store.report({ item, code: "alias-taken", message });
  }
}

async function absorbBatch(store: Store, table: Table, keys: string[], deleted: boolean): Promise<Change[]> {
  const drafts = await draftsOf(store, table, keys);
  await shareAliases(store, drafts);
  let highest = await store.records.highestId();
  const changes = drafts.map(({ table, key, known, before, input, marks, wanted }): Change => {
    const place = { table: table.name, key, marks };
    if (!marks) {
      const vanished = !deleted && !before.trashed;
      return { before, record: { ...place, node: { ...before, trashed: true }, vanished } };
    }
    const dated = known ? input : { ...input, created: input.created ?? input.modified ?? before.created };
    const node = nextNode(before, dated, "cms");
    node.id ||= ++highest;
    return { before: known?.node, record: { ...place, node, wanted } };
  });
  await store.records.put(changes);
  return changes;
}

/** The keys of the rows that differ from their records. Takes no lock. */
async function differing({ records }: Store, table: Table, keys?: string[]): Promise<string[]> {
  const known = await records.marks(table.name, keys);
  const changed: string[] = [];
  const compare = (rows: Map<string, Row>): void => {
    for (const [key, row] of rows) {
      if (known.get(key) !== JSON.stringify(table.marksOf(row))) changed.push(key);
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
export async function* absorb(
  store: Store,
  table: Table,
  { keys, deleted = false }: { keys?: string[]; deleted?: boolean } = {},
): AsyncGenerator<Node[]> {
  const changed = await differing(store, table, keys);
  for (let done = 0; done < changed.length; done += BATCH) {
    const some = changed.slice(done, done + BATCH);
    const changes = await store.db.transaction(() => absorbBatch(store, table, some, deleted));
    yield changes.flatMap(({ before, record: { node, vanished } }) => {
      const isChanged = before?.revision !== node.revision || before.trashed !== node.trashed;
      return isChanged && !vanished ? node : [];
    });
  }
}
