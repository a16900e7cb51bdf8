import type { Node } from "../../../../plugin/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { type AdminMessage, capitalise, pluralise } from "../messages.ts";
import { formTimeZone, TERMS_INPUT_PREFIX } from "../node-values.ts";
import { listNodeTypes, listVocabularies } from "../queries.ts";
import { backLink, hiddenFields, messageList, noticeBox } from "./components.ts";
import { dropdownField, type FieldChoice, type FormField, inputField, textareaField } from "./fields.ts";
import { fileStateCard, nodeActionLinks } from "./node-panels.ts";
import { futureDateOffer, publishingCard, saveButtons } from "./node-publishing.ts";

const FORMAT_CHOICES: FieldChoice[] = [
  ["filtered_html", "Filtered HTML"],
  ["markdown", "Markdown"],
  ["plain", "Plain text"],
  ["full_html", "Full HTML"],
];

export interface NodeFormState {
  /** Absent for a new page. */
  node?: Node;
  values: URLSearchParams;
  /** Why the save was refused. `values` are then what was typed, and not what is stored. */
  refusal?: AdminMessage;
  /** The future time that kept Publish from publishing. */
  askedTime?: string;
  /** The former addresses that still have pages below them. */
  moves?: { from: string; count: number; path: string }[];
  /** Set when the form resolves a conflict. It then posts to `action` and leaves the page. */
  mergeMode?: { action: string; above: HtmlPart; back: Html };
}

type FieldFor = (name: string, label: HtmlPart, hint?: HtmlPart, more?: HtmlPart) => FormField;

async function termFields({ site }: AdminRequest, values: URLSearchParams, field: FieldFor): Promise<Html[]> {
  const own = [...values.keys()]
    .filter((name) => name.startsWith(TERMS_INPUT_PREFIX))
    .map((name) => name.slice(TERMS_INPUT_PREFIX.length));
  return [...new Set(["tags", ...own, ...(await listVocabularies(site.db))])].sort().map((vocabulary) => {
    const label = capitalise(vocabulary.replaceAll("_", " "));
    const more = html`data-vocabulary="${vocabulary}" placeholder="Separate with commas"`;
    return inputField(field(TERMS_INPUT_PREFIX + vocabulary, label, undefined, more), "text", []);
  });
}

async function settingsPanel(req: AdminRequest, values: URLSearchParams, isLocked: boolean): Promise<Html> {
  const value = (name: string): string => values.get(name) ?? "";
  const field: FieldFor = (name, label, hint, more) => ({ name, label, hint, more, value: value(name) });
  const timeZone = formTimeZone(values, req.timeZone);
  const formats = FORMAT_CHOICES.filter(([name]) =>
    isLocked ? name === "full_html" : req.isAdmin || name !== "full_html",
  );
  return html`${inputField(field("alias", "Address", html`Such as <code>about/team</code>.`, html`spellcheck="false" autocapitalize="none"`))}
<div id="terms">${await termFields(req, values, field)}</div>
${textareaField(field("description", "Description"), 2)}
${dropdownField(field("format", "Text format"), formats)}
<details><summary>More settings</summary>
<div class="pair">${inputField(field("type", "Type"), "text", await listNodeTypes(req.site.db))}${inputField(field("language", "Language"))}</div>
${inputField(field("author", "Author"))}
${inputField(field("created", html`Created, in <span id="time-zone" data-swap>${timeZone}</span>`, undefined, html`step="1"`), "datetime-local")}${hiddenFields({ timeZone })}
<div class="pair">${inputField(field("newVocabulary", "New tag group"))}${inputField(field("newTerms", "Names in it"))}</div>
${textareaField(field("fields", "Custom fields", html`As JSON, such as <code>{"price": 12}</code>.`, html`class="source" spellcheck="false"`))}
</details>`;
}

export async function nodeForm(req: AdminRequest, form: NodeFormState): Promise<Html> {
  const { node, values, refusal, askedTime, moves = [], mergeMode } = form;
  const moveLinks = moves.map(
    ({ from, count, path }) =>
      html`<li><a href="${path}">Move the ${pluralise(count, "page")} below /${from}</a></li>`,
  );
  const timeZone = formTimeZone(values, req.timeZone);
  const buttons = mergeMode
    ? html`<button class="primary" title="Ctrl+S or ⌘S">Save and resolve</button>`
    : saveButtons(node);
  const value = (name: string): string => values.get(name) ?? "";
  const isLocked = !req.isAdmin && value("format") === "full_html";
  const action = mergeMode?.action ?? `/admin/nodes/${node?.id ?? "new"}`;
  return html`<form id="node-form" method="post" action="${action}" data-user="${req.user?.name}" autocomplete="off" novalidate${refusal && " data-unsaved"}${mergeMode && " data-plain"}>
${req.csrfField}${hiddenFields({ revision: value("revision"), aliasFromTitle: value("aliasFromTitle"), startsAsDraft: "yes", page: node?.uuid ?? "new" })}
<div class="editor-bar">${mergeMode?.back ?? backLink("/admin", "Content")}<h1 class="unseen" id="purpose" data-swap>${node ? `Edit “${node.title}”` : "New page"}</h1>
<span id="save-state" class="state quiet" role="status"></span>
<div id="save-buttons" class="actions" data-swap>${buttons}</div></div>
${mergeMode && html`<div class="above">${mergeMode.above}</div>`}
<div class="editor">
<div class="writing">
${messageList([...req.takeMessages(), ...(refusal ? [refusal] : [])])}<div id="unsaved" role="status"></div><div id="news" role="status"></div>
<div id="offer" role="status" data-swap>${node && !mergeMode && futureDateOffer(node, timeZone, askedTime)}</div>
${isLocked && noticeBox("note", "This page is full HTML, so only an admin can change its text. You can change its title and settings.")}
<textarea class="page-title" name="title" rows="1" aria-label="Title" placeholder="Title"${!node && " autofocus"}>${value("title")}</textarea>
<textarea class="source" name="body" rows="20" aria-label="Body source"${isLocked && " readonly"}>\n${value("body")}</textarea>
</div>
<aside class="side" aria-label="Page settings">
${!mergeMode && publishingCard(node, value("publishAt"), timeZone)}
<div id="file" data-swap>${!mergeMode && (await fileStateCard(req, node))}</div>
${await settingsPanel(req, values, isLocked)}
<div id="node-actions" data-swap>${node && !mergeMode && nodeActionLinks(req, node, moveLinks)}</div>
</aside>
</div>
</form>
<form id="other-actions" method="post">${req.csrfField}</form>`;
}
