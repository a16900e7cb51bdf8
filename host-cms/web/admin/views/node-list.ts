import { sitePathOfNode } from "../../../../plugin/format/index.ts";
import type { FileSyncStatus } from "../../../../plugin/mirror/index.ts";
import type { Term } from "../../../database/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { pluralise } from "../messages.ts";
import type { AdminListRow } from "../queries.ts";
import { hiddenFields, icon } from "./components.ts";
import { dropdownField, dropdownOptions, type FieldChoice, inputField, STATUS_CHOICES } from "./fields.ts";
import { FILE_STATES, fileStateBadge } from "./file-state.ts";
import { scheduledTime } from "./node-publishing.ts";
import { timeElement } from "./time.ts";

const TERMS_IN_ROW = 3;

/** A term as a filter value, such as `tags:news`. A colon in the vocabulary becomes a tab, which no name holds. */
function termValue({ vocabulary, name }: Term): string {
  return `${vocabulary.replaceAll(":", "\t")}:${name}`;
}

export function parseTermFilter(value?: string): Term | undefined {
  const [, vocabulary = "tags", name] = /^(?:([^:]*):)?(.+)$/s.exec(value ?? "") ?? [];
  return name === undefined ? undefined : { vocabulary: vocabulary.replaceAll("\t", ":"), name };
}

function termOptions(terms: Term[], value: string): Html {
  const chosen = parseTermFilter(value);
  const all =
    !chosen || terms.some((term) => termValue(term) === termValue(chosen)) ? terms : [chosen, ...terms];
  const groups = [...new Set(all.map(({ vocabulary }) => vocabulary))].map((group) => {
    const members = all.filter(({ vocabulary }) => vocabulary === group);
    const choices = members.map((term): FieldChoice => [termValue(term), term.name]);
    return html`<optgroup label="${group}">${dropdownOptions(choices, chosen && termValue(chosen))}</optgroup>`;
  });
  return html`<option value="">Any</option>${groups}`;
}

export function nodeFilterForm(
  { query }: AdminRequest,
  path: string,
  offered: { types: string[]; terms: Term[]; files: boolean },
): Html {
  const field = (name: string, label: string) => ({ name, label, value: query.get(name) ?? "" });
  const any: FieldChoice = ["", "Any"];
  const states = Object.entries(FILE_STATES).flatMap(([name, { label }]): FieldChoice[] =>
    name === "new" ? [] : [[name, label]],
  );
  return html`<form class="filters" role="search" action="${path}">
${inputField(field("q", "Search"), "search")}
${dropdownField(field("type", "Type"), [any, ...offered.types.map((type): FieldChoice => [type, type])])}
${dropdownField(field("status", "Status"), [any, ...STATUS_CHOICES])}
${dropdownField(field("term", "Tag"), termOptions(offered.terms, query.get("term") ?? ""))}
${offered.files && dropdownField(field("file", "File"), [any, ...states])}
<button>Filter</button>
</form>`;
}

interface NodeTableData {
  rows: AdminListRow[];
  files?: Map<string, FileSyncStatus>;
  total: number;
  trashed: boolean;
  path: string;
}

function termLinks({ terms }: AdminListRow, path: string): Html {
  const all = Object.entries(terms).flatMap(([vocabulary, names]) =>
    names.map((name) => ({ vocabulary, name })),
  );
  const link = (term: Term): Html =>
    html` <a class="chip" href="${path}?term=${encodeURIComponent(termValue(term))}">${term.name}</a>`;
  return html`${all.slice(0, TERMS_IN_ROW).map(link)}${all.length > TERMS_IN_ROW && ` +${all.length - TERMS_IN_ROW}`}`;
}

function tableRow(row: AdminListRow, { files, path }: NodeTableData, timeZone: string): Html {
  const { id, uuid, title, type, status, modified, managedBy, publishAt } = row;
  const hidden =
    publishAt && !row.trashed ? html`Scheduled for ${scheduledTime(publishAt, timeZone)}` : "Draft";
  const file = files?.get(uuid);
  return html`<tr>
<td class="pick"><input type="checkbox" name="id" value="${id}" aria-label="Select ${title}"></td>
<td class="what"><a class="title" dir="auto" href="/admin/nodes/${id}">${title}</a>${status === "draft" && html` <span class="badge">${hidden}</span>`}${
    managedBy && html` <span class="badge">${icon("lock")}Read-only</span>`
  }<div class="hint">/${sitePathOfNode(row)}${termLinks(row, path)}</div></td>
<td class="minor">${type}</td>${file && html`<td>${fileStateBadge(file.state)}</td>`}<td class="minor">${timeElement(modified, timeZone)}</td>
</tr>`;
}

export function nodeListTable(req: AdminRequest, listing: NodeTableData): Html {
  const { rows, files, total, trashed } = listing;
  const actions = trashed
    ? { restore: "Restore" }
    : { publish: "Publish", unpublish: "Unpublish", trash: "Move to trash" };
  return html`<form class="listing" method="post" action="/admin/nodes/bulk">${req.csrfField}${hiddenFields({ back: req.http.url })}
<div class="bulk"><span>${pluralise(total, "page")}</span><div class="actions" role="group" aria-label="With the selected pages">${Object.entries(
    actions,
  ).map(([action, label]) => html`<button name="action" value="${action}">${label}</button>`)}${
    trashed && req.isAdmin && html`<button formaction="/admin/purge">Delete for good</button>`
  }</div></div>
<table class="rows nodes">
<thead><tr><td class="pick"><input type="checkbox" data-select-all hidden aria-label="Select all in view"></td><th>Title</th><th>Type</th>${files && html`<th>File</th>`}<th>Changed</th></tr></thead>
<tbody>${rows.map((row) => tableRow(row, listing, req.timeZone))}</tbody>
</table>
</form>`;
}
