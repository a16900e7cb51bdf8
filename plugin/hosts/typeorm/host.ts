import type { DataSource, DataSourceOptions } from "typeorm";
import { checkOptions, type Host, type Node, type Origin } from "../../core/index.ts";
import { canonicalPath } from "../../format/index.ts";
import { HookList } from "../nodes/hooks.ts";
import { connectTypeOrm } from "./connect.ts";
import type { TypeOrmSql } from "./connection.ts";
import type { HostContext } from "./context.ts";
import { EntityTable } from "./entity-table.ts";
import type { EntityMapping } from "./mapping.ts";
import { RowNodeRecordStore } from "./node-records.ts";
import { checkDataSource, checkMappings, hostOptions, type TypeOrmHostOptions } from "./options.ts";
import { RowSyncQueue } from "./row-sync-queue.ts";
import { ChangeSubscriber } from "./subscriber.ts";
import { syncRows } from "./sync-rows.ts";
import { WriteQueue } from "./write-queue.ts";
import { saveNodesToRows, trashNodesAndRows } from "./write-rows.ts";

export interface TypeOrmHost extends Host {
  /** In `aggressive` mode, call this before showing the page at a site path, and its file is read first. */
  viewing(path: string): Promise<void>;
  /** Resolves once every save committed so far has been mirrored. */
  settled(): Promise<void>;
  /** Stops listening, and closes Offprint's connections. The application's data source stays open. */
  close(): Promise<void>;
}

const REMEMBERED_PROBLEMS = 1000;

/** WAL mode is permanent and affects backups. It is not about a row, so it does not go to `onProblem`. */
function warnOfWriteAheadLog(file: string): void {
  process.emitWarning(
    `${file} is now in SQLite's WAL mode, so that Offprint and the application do not block each other. ` +
      `Back it up with "VACUUM INTO", or together with its -wal file, and keep it off network file systems.`,
    { type: "OffprintWarning", code: "journal-mode" },
  );
}

/** Opens separate connections, which never see what the application has not committed. */
async function openOwnConnection(source: DataSource): Promise<{ db: TypeOrmSql; queues: WriteQueue[] }> {
  let db: TypeOrmSql | undefined;
  const queues = source.options.type === "postgres" ? [] : [new WriteQueue(() => db?.inTransaction ?? false)];
  const opened: DataSource[] = [];
  const create = (options: DataSourceOptions): DataSource => {
    // The application's own class, which may be of another TypeORM release than ours.
    const own: DataSource = Reflect.construct(source.constructor, [options]);
    opened.push(own);
    return own;
  };
  const noSchemaChanges = { synchronize: false, dropSchema: false, migrationsRun: false, migrations: [] };
  const options = { ...source.options, ...noSchemaChanges, cache: false, logging: false, subscribers: [] };
  const hooks = { inTurn: queues[0]?.take, onWriteAheadLog: warnOfWriteAheadLog };
  db = await connectTypeOrm(create, options, hooks);
  const theirs = source.subscribers.filter(
    (one) => !(one instanceof WriteQueue || one instanceof ChangeSubscriber),
  );
  for (const own of opened) own.subscribers.push(...theirs);
  return { db, queues };
}

/** A taken alias is found again at every scan, so it is reported only once. */
function reporter({ onProblem }: TypeOrmHostOptions): HostContext["report"] {
  const reported = new Set<string>();
  return (problem) => {
    const line = `${problem.item}: ${problem.message}`;
    if (reported.has(line)) return;
    if (reported.size === REMEMBERED_PROBLEMS) reported.clear();
    if (problem.code === "alias-taken") reported.add(line);
    if (onProblem) onProblem(problem);
    else process.emitWarning(line, "OffprintWarning");
  };
}

function createHost(context: HostContext, source: DataSource, queues: WriteQueue[]): TypeOrmHost {
  const { db, records, tables } = context;
  const hooks = new HookList();
  const announce = async (nodes: Node[], origin: Origin): Promise<void> => {
    for (const event of ["deleted", "saved"] as const) {
      const some = nodes.filter(({ trashed }) => trashed === (event === "deleted"));
      if (some.length > 0)
        for (const problem of await hooks.announce(event, some, origin)) context.report(problem);
    }
  };
  // Calls no hooks: the caller is either about to write the files itself, or is a dry run.
  const catchUp = async (table: EntityTable, keys?: string[]): Promise<boolean> => {
    let changed = false;
    for await (const _ of syncRows(context, table, { keys })) changed = true;
    return changed;
  };
  const syncQueue = new RowSyncQueue(context, (nodes) => announce(nodes, "cms"));
  const subscribers: object[] = [...queues, new ChangeSubscriber(tables, syncQueue.enqueue)];
  source.subscribers.push(...subscribers);

  const load = async (uuids: string[]): Promise<Node[]> => {
    const known = await records.byUuids(uuids);
    let changed = false;
    for (const table of tables) {
      const keys = known.filter((record) => record.table === table.name).map(({ key }) => key);
      if (keys.length > 0 && (await catchUp(table, keys))) changed = true;
    }
    const current = changed ? await records.byUuids(uuids) : known;
    return current.flatMap(({ node, vanished }) => (vanished ? [] : node));
  };
  return {
    sql: db,
    load,
    async *heads() {
      for (const table of tables) await catchUp(table);
      yield* records.heads();
    },
    locate: (paths) => records.locate(paths),
    revision: (uuid, revision) => records.revision(uuid, revision),
    save: (inputs, origin) =>
      db.transaction(async () => {
        const results = await saveNodesToRows(context, inputs, origin);
        const changed = results.flatMap((result) => ("node" in result && result.changed ? result.node : []));
        const latest = new Map(changed.map((node) => [node.uuid, node]));
        db.afterCommit(() => announce([...latest.values()], origin));
        return results.map((result) => ("node" in result ? result.node : result));
      }),
    trash: (uuids, origin) =>
      db.transaction(async () => {
        const nodes = await trashNodesAndRows(context, uuids);
        db.afterCommit(() => announce(nodes, origin));
      }),
    attach: (attached) => hooks.attach(attached),
    async viewing(given) {
      const path = canonicalPath(given) || "index";
      await hooks.viewing(path, (await records.locate([path])).get(path));
    },
    settled: () => syncQueue.settled(),
    async close() {
      await syncQueue.settled();
      await db.close();
      const others = source.subscribers.filter((one) => !subscribers.includes(one));
      source.subscribers.splice(0, Infinity, ...others);
    },
  };
}

/** A host for `Offprint.attach`, made of one or more of an application's own entities. */
export async function typeOrmHost<Entities extends object[]>(
  source: DataSource,
  mappings: [...{ [Index in keyof Entities]: EntityMapping<Entities[Index]> }],
  options: TypeOrmHostOptions = {},
): Promise<TypeOrmHost> {
  checkDataSource(source);
  const [first, ...more] = checkMappings(source, mappings);
  const report = reporter(checkOptions("typeOrmHost", hostOptions, options));
  const { db, queues } = await openOwnConnection(source);
  try {
    const tableFor = (mapping: EntityMapping) => new EntityTable(db, mapping);
    const tables: HostContext["tables"] = [tableFor(first), ...more.map(tableFor)];
    const context: HostContext = { db, records: new RowNodeRecordStore(db), tables, report };
    await context.records.create();
    return createHost(context, source, queues);
  } catch (error) {
    await db.close();
    throw error;
  }
}
