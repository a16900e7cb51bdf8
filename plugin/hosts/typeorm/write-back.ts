import { isDeepStrictEqual } from "node:util";
import {
  codeOf,
  messageOf,
  type Node,
  type NodeInput,
  OffprintError,
  type Origin,
} from "../../core/index.ts";
import { htmlOf } from "../../html/index.ts";
import { blankNode, nextNode } from "../nodes/next-node.ts";
import { cleanInput } from "../nodes/node-input.ts";
import { explained } from "./outage.ts";
import { bodyFromFile, type Loss, lossesOf } from "./overwrite.ts";
import type { Row } from "./parts.ts";
import type { NodeRecord } from "./records.ts";
import { DEFAULTS, type Store, tableNamed } from "./store.ts";
import type { Table } from "./table.ts";

export interface Written {
  node: Node;
  changed: boolean;
}

function meanwhile(table: Table, key: string): OffprintError {
  return new OffprintError(
    "changed-meanwhile",
    `the application is changing ${table.name} ${key}. The next sync merges the two.`,
  );
}

/** The record's row, locked, provided that the application has not changed it since the last look. */
async function claim(table: Table, { key, marks }: NodeRecord): Promise<Row | null> {
  const row = await table
    .lock(key)
    .catch(explained)
    .catch((error) => {
      throw codeOf(error) === "locked" ? meanwhile(table, key) : error;
    });
  const current = (await table.byKeys([key])).get(key);
  const now = current ? table.marksOf(current) : null;
  const isAsSeen =
    marks && now ? Object.keys(marks).every((name) => marks[name] === now[name]) : marks === now;
  if (!isAsSeen) throw meanwhile(table, key);
  return row;
}

async function writeRow(
  table: Table,
  known: NodeRecord | undefined,
  node: Node,
): Promise<{ record: NodeRecord; losses: Loss[] }> {
  let row = known ? await claim(table, known) : null;
  if (!row && known?.copy) {
    await table.putBack(known.copy);
    row = await table.lock(known.key);
  }
  const parts = table.parts.filter(
    ({ valueIn }) => !row || !known || !isDeepStrictEqual(valueIn(known.node), valueIn(node)),
  );
  const losses = row && known ? await lossesOf(parts, row, known.node, node) : [];
  const key = await table.write(row, node, parts);
  const saved = (await table.byKeys([key])).get(key);
  if (!saved) throw new Error("it was not stored");
  const isWritten = (name: string): boolean => parts.some((part) => part.name === name);
  const wanted = isWritten("alias") ? undefined : known?.wanted;
  // With no mark, a column is read again: an alias that is waited for, or a body that is not as it was written.
  const unread = parts.flatMap(({ name, column, toColumn }): string | [] =>
    name === "body" && !isDeepStrictEqual(column.getEntityValue(saved), toColumn(node)) ? name : [],
  );
  if (wanted) unread.push("alias");
  // A column that a listener changed along the way keeps its old mark, and is read at the next look.
  const marks = Object.entries(table.marksOf(saved)).flatMap(([name, mark]) => {
    const isAgreed = !known?.marks || name === "modified" || isWritten(name);
    const kept = isAgreed ? mark : known.marks?.[name];
    return kept === undefined || unread.includes(name) ? [] : [[name, kept]];
  });
  return { record: { node, table: table.name, key, marks: Object.fromEntries(marks), wanted }, losses };
}

async function saveOne(store: Store, given: NodeInput, origin: Origin, lastId: number): Promise<Written> {
  const { records, tables } = store;
  const input = cleanInput(given);
  const [known] = input.uuid ? await records.byUuids([input.uuid]) : [];
  const table = known
    ? tableNamed(store, known.table)
    : (tables.find(({ type }) => type === input.type) ?? tables[0]);
  if (!table) throw new OffprintError("bad-mapping", `${known?.table} is no longer mapped. Map it again.`);
  const before = known?.node ?? { ...blankNode(input, DEFAULTS), type: table.type };
  const { body = before.body, format = before.format } = input;
  if (body !== before.body || format !== before.format) input.html ??= (await htmlOf(body, format)).html;
  if (input.html !== undefined && origin !== "cms" && origin !== "import")
    input.body = bodyFromFile(before, { body, format, html: input.html });
  const node = nextNode(before, input, origin);
  if (node.revision === before.revision && !before.trashed) return { node, changed: false };

  const [holder] = node.alias === null ? [] : await records.holders([node.alias]);
  if (holder && holder.node.uuid !== node.uuid) {
    throw new OffprintError(
      "alias-taken",
      `the alias "${node.alias}" belongs to node ${holder.node.id}. Choose another, or change that node's.`,
    );
  }
  node.id ||=
    input.id && !(await records.hasId(input.id)) ? input.id : Math.max(lastId, await records.highestId()) + 1;
  try {
    const { record, losses } = await writeRow(table, known, node);
    await records.put([{ before: known?.node, record }]);
    for (const loss of losses)
      store.db.afterCommit(() => store.report({ item: `${table.name} ${record.key}`, ...loss }));
  } catch (cause) {
    if (cause instanceof OffprintError) throw cause;
    throw new OffprintError(
      "refused",
      `${table.name} refused the row: ${messageOf(cause)}. Correct the file, or the mapping and its "defaults".`,
      { cause },
    );
  }
  return { node, changed: true };
}

/** Saves nodes into their rows. Needs a transaction. A refusal undoes that input alone. */
export async function saveNodes(
  store: Store,
  inputs: NodeInput[],
  origin: Origin,
): Promise<(Written | OffprintError)[]> {
  // An id that is given out must not be one that a later input asks for.
  const lastId = inputs.reduce(
    (highest, { id }) => (Number.isInteger(id) ? Math.max(highest, id ?? 0) : highest),
    0,
  );
  const results: (Written | OffprintError)[] = [];
  for (const input of inputs) {
    try {
      results.push(await store.db.transaction(() => saveOne(store, input, origin, lastId)));
    } catch (error) {
      if (!(error instanceof OffprintError) || error.code === "no-database") throw error;
      results.push(error);
    }
  }
  return results;
}

/** Moves nodes to the trash, and deletes each row that can be brought back whole. Needs a transaction. */
export async function trashNodes(store: Store, uuids: string[]): Promise<Node[]> {
  const nodes: Node[] = [];
  for (const known of await store.records.byUuids(uuids)) {
    const table = tableNamed(store, known.table);
    if (known.node.trashed || !table) continue;
    const record = { ...known, node: { ...known.node, trashed: true }, holdsAlias: true };
    try {
      record.copy = await store.db.transaction(async () => {
        const row = await claim(table, known);
        return row ? table.remove(known.key, row) : undefined;
      });
      record.marks = null;
    } catch (error) {
      const why = codeOf(error) === "changed-meanwhile" ? "the application is changing it" : messageOf(error);
      const message = `its file is gone, but the row stays, because ${why}. Delete it in the application, or edit it there to get its file back.`;
      store.report({ item: `${table.name} ${known.key}`, code: "row-kept", message });
    }
    await store.records.put([{ before: known.node, record }]);
    nodes.push(record.node);
  }
  return nodes;
}
