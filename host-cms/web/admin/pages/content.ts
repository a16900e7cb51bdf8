import { STATUSES, type Status } from "../../../../plugin/core/index.ts";
import { sitePathOfNode } from "../../../../plugin/format/index.ts";
import { OffprintError } from "../../../../plugin/index.ts";
import { countNodes, listNodeIds, type NodeFilter, updateSearchIndex } from "../../../content/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { throwBadInput } from "../../errors.ts";
import { type AdminRequest, parseWholeNumber, safeReturnPath } from "../admin-request.ts";
import {
  type AdminMessage,
  pluralise,
  problemWarnings,
  successMessages,
  warningMessage,
} from "../messages.ts";
import {
  type AdminListRow,
  fileStateConditions,
  listNodeTypes,
  listTerms,
  loadAdminListRows,
} from "../queries.ts";
import type { AdminRouter } from "../router.ts";
import {
  emptyListMessage,
  groupedMessageList,
  pageHeading,
  pager,
  postFormButton,
  subMenu,
} from "../views/components.ts";
import { nodeFilterForm, nodeListTable, parseTermFilter } from "../views/node-list.ts";

const PAGE_SIZE = 50;
const INDEXING_MS = 3000;
/** The most terms in the filter menu. Others are reached by a link in a row, or by searching. */
const TERMS_OFFERED = 500;

async function filterOf({ query, site }: AdminRequest, trashed: boolean): Promise<NodeFilter> {
  const given = (name: string) => query.get(name)?.trim() || undefined;
  const file = given("file");
  return {
    trashed,
    words: given("q"),
    type: given("type"),
    status: STATUSES.find((status) => status === given("status")),
    term: parseTermFilter(given("term")),
    conditions: file ? await fileStateConditions(site, file) : [],
  };
}

/** Updates the search index for a few seconds. After a large import that is not enough, and it returns a note. */
async function indexBeforeSearch({ site, query }: AdminRequest): Promise<AdminMessage[]> {
  if (!query.get("q")?.trim()) return [];
  const timeout = AbortSignal.timeout(INDEXING_MS);
  await updateSearchIndex(site.db, timeout);
  const text = "Recent changes are still being indexed, so this search may miss some pages.";
  return timeout.aborted ? [{ tone: "note", text }] : [];
}

function emptyState(path: string, isFiltered: boolean, trashed: boolean): Html {
  const clear = html`Try fewer words, or <a href="${path}">clear the filters</a>.`;
  if (isFiltered) return emptyListMessage("No page matches", clear);
  const purpose = "A page that is deleted, here or as a file, waits here to be restored.";
  if (trashed) return emptyListMessage("The trash is empty", purpose);
  const nextStep = html`<a href="/admin/nodes/new">Write the first page</a>, or bring in a site with <code>offprint import</code>.`;
  return emptyListMessage("Nothing here yet", nextStep);
}

async function listPage(req: AdminRequest, trashed: boolean) {
  const { db, offprint } = req.site;
  const [title, path] = trashed ? ["Trash", "/admin/trash"] : ["Content", "/admin"];
  const messages = await indexBeforeSearch(req);
  const filter = await filterOf(req, trashed);
  const total = await countNodes(db, filter);
  const pages = Math.ceil(total / PAGE_SIZE);
  const page = Math.max(1, Math.min(parseWholeNumber(req.query.get("page")), pages));
  const paging = { order: "changed", offset: (page - 1) * PAGE_SIZE, limit: PAGE_SIZE } as const;
  const rows = await loadAdminListRows(db, total === 0 ? [] : await listNodeIds(db, filter, paging));
  const files = trashed ? undefined : await offprint?.files(rows);
  const isFiltered = ["q", "type", "status", "term", "file"].some((name) => req.query.get(name));
  const [types, terms] = [await listNodeTypes(db), await listTerms(db, TERMS_OFFERED)];
  const mayEmpty = trashed && req.isAdmin && total > 0 && !isFiltered;
  const actions = html`${mayEmpty && html`<a class="button" href="/admin/purge?trash=all">Empty the trash</a>`}<a class="button primary" href="/admin/nodes/new">New page</a>`;
  const content = html`${pageHeading(title, actions)}
${subMenu("Content", { "All pages": "/admin", Trash: "/admin/trash" }, path)}
${(total > 0 || isFiltered) && nodeFilterForm(req, path, { types, terms, files: !!files })}
${total === 0 ? emptyState(path, isFiltered, trashed) : nodeListTable(req, { rows, files, total, trashed, path })}
${pager(req, page, pages)}`;
  return req.sendPage({ title, section: "/admin", content, messages });
}

function confirmTrash(req: AdminRequest, rows: AdminListRow[], back: string) {
  const what = pluralise(rows.length, "page");
  const fields = { id: rows.map(({ id }) => id), action: "trash", confirmed: "yes", back };
  const content = html`${pageHeading(`Move ${what} to the trash?`, undefined, "They leave the site, and their files move to the archive's trash. You can restore them at any time.")}
${groupedMessageList(rows.map((row) => ({ item: `/${sitePathOfNode(row)}`, message: row.title })))}
<div class="actions">${postFormButton(req, "/admin/nodes/bulk", `Move ${what} to the trash`, "danger", fields)}<a class="button" href="${back}">Cancel</a></div>`;
  return req.sendPage({ title: "Move to the trash", section: "/admin", content, narrow: true });
}

async function setStatus({ site, saveOptions }: AdminRequest, rows: AdminListRow[], status: Status) {
  const inputs = rows.map(({ uuid }) => ({ uuid, status, publishAt: null }));
  const { results, problems } = await site.nodes.saveMany(inputs, saveOptions);
  const refused = results.flatMap((result, index) =>
    result instanceof OffprintError
      ? [{ item: rows[index]?.title ?? "", code: result.code, message: result.message }]
      : [],
  );
  const done = `${status === "draft" ? "Unpublished" : "Published"} ${pluralise(rows.length - refused.length, "page")}.`;
  return successMessages(done, [...refused, ...problems]);
}

async function trash({ site }: AdminRequest, rows: AdminListRow[]): Promise<AdminMessage[]> {
  const { nodes, problems } = await site.nodes.trash(rows.map(({ id }) => id));
  return successMessages(`Moved ${pluralise(nodes.length, "page")} to the trash.`, problems);
}

async function restore({ site, saveOptions }: AdminRequest, rows: AdminListRow[]): Promise<AdminMessage[]> {
  const messages = successMessages(`Restored ${pluralise(rows.length, "page")}.`);
  for (const trashed of await site.nodes.byIds(rows.map(({ id }) => id))) {
    const { node, problems } = await site.nodes.untrash(trashed, saveOptions);
    const text = `Another page has taken /${trashed.alias}, so “${node.title}” is now at /${node.alias}.`;
    if (node.alias !== trashed.alias) messages.push(warningMessage(text));
    messages.push(...problemWarnings(problems));
  }
  return messages;
}

function skipWarning({ title, managedBy, trashed }: AdminListRow): AdminMessage {
  const why = managedBy ? "read-only until it is adopted" : `${trashed ? "in" : "not in"} the trash`;
  return warningMessage(`“${title}” was left as it is: it is ${why}.`);
}

const ACTIONS = new Map<string, (req: AdminRequest, rows: AdminListRow[]) => Promise<AdminMessage[]>>([
  ["publish", (req, rows) => setStatus(req, rows, "published")],
  ["unpublish", (req, rows) => setStatus(req, rows, "draft")],
  ["trash", trash],
  ["restore", restore],
]);

async function actOnSelection(req: AdminRequest) {
  const [action, back] = [req.field("action"), safeReturnPath(req.field("back"))];
  const act = ACTIONS.get(action);
  if (!act) throwBadInput("choose what to do with one of the list's buttons.");
  const chosen = await loadAdminListRows(req.site.db, req.form.getAll("id").map(parseWholeNumber));
  if (chosen.length === 0)
    return req.redirect(back, [{ tone: "note", text: "Tick at least one page first." }]);
  // The list may be stale. Skip pages that were trashed since, as saving one would restore it.
  const rows = chosen.filter(({ managedBy, trashed }) => !managedBy && trashed === (action === "restore"));
  if (action === "trash" && rows.length > 1 && !req.field("confirmed")) return confirmTrash(req, rows, back);
  const skipped = chosen.filter((row) => !rows.includes(row)).map(skipWarning);
  return req.redirect(back, [...(rows.length > 0 ? await act(req, rows) : []), ...skipped]);
}

export function contentListRoutes({ editor }: AdminRouter): void {
  editor.get("", (req) => listPage(req, false));
  editor.get("/trash", (req) => listPage(req, true));
  editor.post("/nodes/bulk", actOnSelection);
}
