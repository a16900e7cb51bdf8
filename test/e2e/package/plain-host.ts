// A host written with nothing but the package's public names, on the bare sqlite3 driver.
import { AsyncLocalStorage } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import { isDeepStrictEqual, promisify } from "node:util";
import { htmlOf, normaliseAlias, OffprintError } from "offprint";
import sqlite3 from "sqlite3";

/** One connection, on which a caller outside the open transaction waits its turn. */
function sqlOn(db) {
  const all = promisify(db.all.bind(db));
  const context = new AsyncLocalStorage();
  const current = () => (context.getStore()?.open ? context.getStore() : undefined);
  let queue = Promise.resolve();
  const inTurn = (work) => {
    const turn = queue.then(work);
    queue = turn.catch(() => undefined);
    return turn;
  };
  const between = async ([begin, commit, rollback], work) => {
    await all(begin);
    try {
      const result = await work();
      await all(commit);
      return result;
    } catch (error) {
      await all(rollback);
      throw error;
    }
  };
  return {
    dialect: "sqlite",
    query(text, parameters = []) {
      const values = parameters.map((value) => (Array.isArray(value) ? JSON.stringify(value) : value));
      const run = () => all(text.replaceAll("IN (?)", "IN (SELECT value FROM json_each(?))"), values);
      return current() ? run() : inTurn(run);
    },
    async transaction(work) {
      const [outer, own] = [current(), { open: true, after: [] }];
      const run = () => context.run(own, work).finally(() => Object.assign(own, { open: false }));
      const result = await (outer
        ? between(["SAVEPOINT inner_work", "RELEASE inner_work", "ROLLBACK TO inner_work"], run)
        : inTurn(() => between(["BEGIN IMMEDIATE", "COMMIT", "ROLLBACK"], run)));
      if (outer) outer.after.push(...own.after);
      else for (const next of own.after) await next();
      return result;
    },
    afterCommit: (work) => void current().after.push(work),
  };
}

const now = () => new Date().toISOString().replace(/\.\d+/, "");

function blank({ uuid = randomUUID() }) {
  const texts = { title: "", body: "", html: "", description: "", author: "admin", language: "en" };
  const kinds = { type: "page", format: "filtered_html", status: "published", managedBy: null };
  return { uuid, ...texts, ...kinds, alias: null, formerAliases: [], terms: {}, fields: {}, created: now() };
}

async function revised(before, { id, revision = 0, modified = now(), ...input }) {
  const given = Object.entries(input).filter(([, value]) => value !== undefined);
  const node = { ...before, ...Object.fromEntries(given), trashed: before.trashed };
  node.alias = normaliseAlias(node.alias);
  if (input.html === undefined && input.body !== undefined)
    node.html = (await htmlOf(node.body, node.format)).html;
  const former = new Set([...node.formerAliases, before.alias]);
  node.formerAliases = [...former].filter((alias) => alias !== null && alias !== node.alias).sort();
  if (isDeepStrictEqual(node, before)) return before;
  return { ...node, modified, revision: Math.max((before.revision ?? 0) + 1, revision) };
}

export async function openEmptyHost() {
  const db = new sqlite3.Database(":memory:");
  const sql = sqlOn(db);
  await sql.query("CREATE TABLE versions (uuid, revision, node, PRIMARY KEY (uuid, revision))");
  const select = async (text, parameters) =>
    (await sql.query(text, parameters)).map(({ node }) => JSON.parse(node));
  const nodes = () => select("SELECT node, MAX(revision) FROM versions GROUP BY uuid");
  const load = async (uuids) => (await nodes()).filter(({ uuid }) => uuids.includes(uuid));
  const attached = new Set();
  const store = async (node, event, origin) => {
    await sql.query("REPLACE INTO versions VALUES (?, ?, ?)", [
      node.uuid,
      node.revision,
      JSON.stringify(node),
    ]);
    sql.afterCommit(() => Promise.all([...attached].map((hooks) => hooks[event]?.([node], origin))));
    return node;
  };
  const saveOne = async (input, origin, reserved) => {
    const all = await nodes();
    const before = all.find(({ uuid }) => uuid === input.uuid) ?? blank(input);
    const node = await revised(before, input);
    if (!node.title) return new OffprintError("bad-input", "a node needs a title.");
    if (node === before && !before.trashed) return node;
    if (node.alias && all.some((other) => !other.trashed && other !== before && other.alias === node.alias))
      return new OffprintError("alias-taken", `the alias "${node.alias}" is taken.`);
    const ids = all.map(({ id }) => id);
    node.id ??= input.id && !ids.includes(input.id) ? input.id : Math.max(0, ...ids, ...reserved) + 1;
    return store({ ...node, trashed: false }, "saved", origin);
  };

  const host = {
    sql,
    load,
    async *heads() {
      yield await nodes();
    },
    async locate(paths) {
      const live = (await nodes()).filter(({ trashed }) => !trashed);
      const former = live.flatMap((node) => node.formerAliases.map((path) => [path, node]));
      const own = live.flatMap((node) => [node.alias, `node/${node.id}`].map((path) => [path, node]));
      return new Map([...former, ...own].filter(([path]) => paths.includes(path)));
    },
    revision: async (...key) =>
      (await select("SELECT node FROM versions WHERE uuid = ? AND revision = ?", key))[0],
    save: (inputs, origin) =>
      sql.transaction(async () => {
        const [results, reserved] = [[], inputs.flatMap(({ id }) => id ?? [])];
        for (const input of inputs) results.push(await saveOne(input, origin, reserved));
        return results;
      }),
    trash: (uuids, origin) =>
      sql.transaction(async () => {
        for (const node of await load(uuids)) await store({ ...node, trashed: true }, "deleted", origin);
      }),
    attach(hooks) {
      attached.add(hooks);
      return () => attached.delete(hooks);
    },
  };
  return { host, close: promisify(db.close.bind(db)) };
}
