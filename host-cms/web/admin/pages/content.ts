import type { FastifyReply } from "fastify";
import { STATUSES, type Status } from "../../../../plugin/core/index.ts";
import { OffprintError } from "../../../../plugin/index.ts";
import { countNodes, listIds, type NodeFilter, updateSearch } from "../../../content/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { counted, good, type Message, warningMessage, warningsFrom } from "../messages.ts";
import { nodeTypes, type Row, rowsOf, someTerms, stateConditions } from "../queries.ts";
import type { Router } from "../router.ts";
import { filterForm, nodeTable, termFrom } from "../views/node-list.ts";
import { emptyList, heading, itemList, pager, postButton, subMenu } from "../views/parts.ts";
import { countFrom, returnPath, type Visit } from "../visit.ts";

const PAGE_SIZE = 50;
const INDEXING_MS = 3000;
/** The most terms in the filter menu. Others are reached by a link in a row, or by searching. */
const TERMS_OFFERED = 500;

async function filterOf({ query, site }: Visit, trashed: boolean): Promise<NodeFilter> {
  const given = (name: string): string | undefined => query.get(name)?.trim() || undefined;
  const file = given("file");
  return {
    trashed,
    words: given("q"),
    type: given("type"),
    status: STATUSES.find((status) => status === given("status")),
    term: termFrom(given("term")),
    also: file ? await stateConditions(site, file) : [],
  };
}

/** Updates the search index for a few seconds. After a large import that is not enough, and it returns a note. */
async function catchUp({ site, query }: Visit): Promise<Message[]> {
  if (!query.get("q")?.trim()) return [];
  const patience = AbortSignal.timeout(INDEXING_MS);
  await updateSearch(site.db, patience);
  const text = "Recent changes are still being indexed, so this search may miss some pages.";
  return patience.aborted ? [{ tone: "note", text }] : [];
}

function emptyState(path: string, isFiltered: boolean, trashed: boolean): Html {
  if (isFiltered)
    return emptyList("No page matches", html`Try fewer words, or <a href="${path}">clear the filters</a>.`);
  if (trashed)
    return emptyList(
      "The trash is empty",
      "A page that is deleted, here or as a file, waits here to be restored.",
    );
  const nextStep = html`<a href="/admin/nodes/new">Write the first page</a>, or bring in a site with <code>offprint import</code>.`;
  return emptyList("Nothing here yet", nextStep);
}

async function listPage(visit: Visit, trashed: boolean): Promise<FastifyReply> {
  const { db, offprint } = visit.site;
  const [title, path] = trashed ? ["Trash", "/admin/trash"] : ["Content", "/admin"];
  const messages = await catchUp(visit);
  const filter = await filterOf(visit, trashed);
  const total = await countNodes(db, filter);
  const pages = Math.ceil(total / PAGE_SIZE);
  const page = Math.max(1, Math.min(countFrom(visit.query.get("page")), pages));
  const paging = { order: "changed", offset: (page - 1) * PAGE_SIZE, limit: PAGE_SIZE } as const;
  const rows = await rowsOf(db, total === 0 ? [] : await listIds(db, filter, paging));
  const files = trashed ? undefined : await offprint?.files(rows);
  const isFiltered = ["q", "type", "status", "term", "file"].some((name) => visit.query.get(name));
  const offered = { types: await nodeTypes(db), terms: await someTerms(db, TERMS_OFFERED), files: !!files };
  const content = html`${heading(title, html`<a class="button primary" href="/admin/nodes/new">New page</a>`)}
${subMenu("Content", { "All pages": "/admin", Trash: "/admin/trash" }, path)}
${(total > 0 || isFiltered) && filterForm(visit, path, offered)}
${total === 0 ? emptyState(path, isFiltered, trashed) : nodeTable(visit, { rows, files, total, trashed, path })}
${pager(visit, page, pages)}`;
  return visit.page({ title, section: "/admin", content, messages });
}

function confirmTrash(visit: Visit, rows: Row[], back: string): FastifyReply {
  const what = counted(rows.length, "page");
  const fields = { id: rows.map(({ id }) => id), action: "trash", confirmed: "yes", back };
  const content = html`${heading(`Move ${what} to the trash?`, undefined, "They leave the site, and their files move to the archive's trash. You can restore them at any time.")}
${itemList(rows.map(({ id, alias, title }) => ({ item: `/${alias ?? `node/${id}`}`, message: title })))}
<div class="actions">${postButton(visit, "/admin/nodes/bulk", `Move ${what} to the trash`, "danger", fields)}<a class="button" href="${back}">Cancel</a></div>`;
  return visit.page({ title: "Move to the trash", section: "/admin", content, narrow: true });
}

async function setStatus({ site, saveOptions }: Visit, rows: Row[], status: Status): Promise<Message[]> {
  const inputs = rows.map(({ uuid }) => ({ uuid, status }));
  const { results, problems } = await site.nodes.saveMany(inputs, saveOptions);
  const refused = results.flatMap((result, index) =>
    result instanceof OffprintError
      ? [{ item: rows[index]?.title ?? "", code: result.code, message: result.message }]
      : [],
  );
  const done = `${status === "draft" ? "Unpublished" : "Published"} ${counted(rows.length - refused.length, "page")}.`;
  return [good(done), ...warningsFrom([...refused, ...problems])];
}

async function trash({ site }: Visit, rows: Row[]): Promise<Message[]> {
  const { nodes, problems } = await site.nodes.trash(rows.map(({ id }) => id));
  return [good(`Moved ${counted(nodes.length, "page")} to the trash.`), ...warningsFrom(problems)];
}

async function restore({ site, saveOptions }: Visit, rows: Row[]): Promise<Message[]> {
  const messages = [good(`Restored ${counted(rows.length, "page")}.`)];
  for (const trashed of await site.nodes.byIds(rows.map(({ id }) => id))) {
    const { node, problems } = await site.nodes.untrash(trashed, saveOptions);
    const text = `Another page has taken /${trashed.alias}, so “${node.title}” is now at /${node.alias}.`;
    if (node.alias !== trashed.alias) messages.push(warningMessage(text));
    messages.push(...warningsFrom(problems));
  }
  return messages;
}

const ACTIONS = new Map<string, (visit: Visit, rows: Row[]) => Promise<Message[]>>([
  ["publish", (visit, rows) => setStatus(visit, rows, "published")],
  ["unpublish", (visit, rows) => setStatus(visit, rows, "draft")],
  ["trash", trash],
  ["restore", restore],
]);

async function actOnSelection(visit: Visit): Promise<FastifyReply> {
  const [action, back] = [visit.field("action"), returnPath(visit.field("back"))];
  const act = ACTIONS.get(action);
  if (!act) throw new OffprintError("bad-input", "choose what to do with one of the list's buttons.");
  const chosen = await rowsOf(visit.site.db, visit.form.getAll("id").map(countFrom));
  if (chosen.length === 0)
    return visit.redirect(back, { tone: "note", text: "Tick at least one page first." });
  // The list may be stale. Skip pages that were trashed since, as saving one would restore it.
  const rows = chosen.filter(({ managedBy, trashed }) => !managedBy && trashed === (action === "restore"));
  if (action === "trash" && rows.length > 1 && !visit.field("confirmed"))
    return confirmTrash(visit, rows, back);
  const skipped = chosen
    .filter((row) => !rows.includes(row))
    .map(({ title, managedBy, trashed }): Message => {
      const why = managedBy
        ? "it is read-only until it is adopted"
        : `it is ${trashed ? "in" : "not in"} the trash`;
      return warningMessage(`“${title}” was left as it is: ${why}.`);
    });
  return visit.redirect(back, ...(rows.length > 0 ? await act(visit, rows) : []), ...skipped);
}

export function contentRoutes({ editor }: Router): void {
  editor.get("", (visit) => listPage(visit, false));
  editor.get("/trash", (visit) => listPage(visit, true));
  editor.post("/nodes/bulk", actOnSelection);
}
