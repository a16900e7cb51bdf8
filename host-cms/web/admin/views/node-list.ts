import type { FileStatus } from "../../../../plugin/mirror/index.ts";
import type { Term } from "../../../content/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { counted } from "../messages.ts";
import type { Row } from "../queries.ts";
import type { Visit } from "../visit.ts";
import { type Choice, input, options, STATUS_CHOICES, select } from "./fields.ts";
import { FILE_STATES, fileState } from "./file-state.ts";
import { hiddenFields, icon } from "./parts.ts";
import { timeElement } from "./time.ts";

const TERMS_IN_ROW = 3;

/** A term as a filter value, such as `tags:news`. A colon in the vocabulary becomes a tab, which no name holds. */
function termValue({ vocabulary, name }: Term): string {
  return `${vocabulary.replaceAll(":", "\t")}:${name}`;
}

export function termFrom(value?: string): Term | undefined {
  const [, vocabulary = "tags", name] = /^(?:([^:]*):)?(.+)$/s.exec(value ?? "") ?? [];
  return name === undefined ? undefined : { vocabulary: vocabulary.replaceAll("\t", ":"), name };
}

function termOptions(terms: Term[], value: string): Html {
  const chosen = termFrom(value);
  const all =
    !chosen || terms.some((term) => termValue(term) === termValue(chosen)) ? terms : [chosen, ...terms];
  const groups = [...new Set(all.map(({ vocabulary }) => vocabulary))].map((group) => {
    const members = all.filter(({ vocabulary }) => vocabulary === group);
    const choices = members.map((term): Choice => [termValue(term), term.name]);
    return html`<optgroup label="${group}">${options(choices, chosen && termValue(chosen))}</optgroup>`;
  });
  return html`<option value="">Any</option>${groups}`;
}

export function filterForm(
  { query }: Visit,
  path: string,
  offered: { types: string[]; terms: Term[]; files: boolean },
): Html {
  const field = (name: string, label: string) => ({ name, label, value: query.get(name) ?? "" });
  const any: Choice = ["", "Any"];
  const states = Object.entries(FILE_STATES).flatMap(([name, { label }]): Choice[] =>
    name === "new" ? [] : [[name, label]],
  );
  return html`<form class="filters" role="search" action="${path}">
${input(field("q", "Search"), "search")}
${select(field("type", "Type"), [any, ...offered.types.map((type): Choice => [type, type])])}
${select(field("status", "Status"), [any, ...STATUS_CHOICES])}
${select(field("term", "Term"), termOptions(offered.terms, query.get("term") ?? ""))}
${offered.files && select(field("file", "File"), [any, ...states])}
<button>Filter</button>
</form>`;
}

interface Listing {
  rows: Row[];
  files?: Map<string, FileStatus>;
  total: number;
  trashed: boolean;
  path: string;
}

function termLinks({ terms }: Row, path: string): Html {
  const all = Object.entries(terms).flatMap(([vocabulary, names]) =>
    names.map((name) => ({ vocabulary, name })),
  );
  const link = (term: Term): Html =>
    html` <a class="chip" href="${path}?term=${encodeURIComponent(termValue(term))}">${term.name}</a>`;
  return html`${all.slice(0, TERMS_IN_ROW).map(link)}${all.length > TERMS_IN_ROW && ` +${all.length - TERMS_IN_ROW}`}`;
}

function tableRow(row: Row, { files, path }: Listing, timeZone: string): Html {
  const { id, uuid, title, alias, type, status, modified, managedBy } = row;
  const file = files?.get(uuid);
  return html`<tr>
<td class="pick"><input type="checkbox" name="id" value="${id}" aria-label="Select ${title}"></td>
<td class="what"><a class="title" dir="auto" href="/admin/nodes/${id}">${title}</a>${status === "draft" && html` <span class="badge">Draft</span>`}${
    managedBy && html` <span class="badge">${icon("lock")}Read-only</span>`
  }<div class="hint">/${alias ?? `node/${id}`}${termLinks(row, path)}</div></td>
<td class="minor">${type}</td>${file && html`<td>${fileState(file)}</td>`}<td class="minor">${timeElement(modified, timeZone)}</td>
</tr>`;
}

export function nodeTable(visit: Visit, listing: Listing): Html {
  const { rows, files, total, trashed } = listing;
  const actions = trashed
    ? { restore: "Restore" }
    : { publish: "Publish", unpublish: "Unpublish", trash: "Move to trash" };
  return html`<form class="listing" method="post" action="/admin/nodes/bulk">${visit.csrf}${hiddenFields({ back: visit.request.url })}
<div class="bulk"><span>${counted(total, "page")}</span><div class="actions" role="group" aria-label="With the selected pages">${Object.entries(
    actions,
  ).map(([action, label]) => html`<button name="action" value="${action}">${label}</button>`)}</div></div>
<table class="rows nodes">
<thead><tr><td class="pick"><input type="checkbox" data-select-all hidden aria-label="Select all in view"></td><th>Title</th><th>Type</th>${files && html`<th>File</th>`}<th>Changed</th></tr></thead>
<tbody>${rows.map((row) => tableRow(row, listing, visit.timeZone))}</tbody>
</table>
</form>`;
}
