import type { Node } from "../../../../plugin/index.ts";
import { type Html, html, type Part } from "../../../theme/index.ts";
import { capitalise, type Message } from "../messages.ts";
import { formTimeZone, TERMS_PREFIX } from "../node-values.ts";
import { nodeTypes, vocabularies } from "../queries.ts";
import type { Visit } from "../visit.ts";
import { type Choice, type Field, input, STATUS_CHOICES, select, textarea } from "./fields.ts";
import { fileCard, nodeActions } from "./node-panels.ts";
import { backLink, hiddenFields, messageList, notice } from "./parts.ts";

const FORMAT_NAMES: Choice[] = [
  ["filtered_html", "Filtered HTML"],
  ["markdown", "Markdown"],
  ["plain", "Plain text"],
  ["full_html", "Full HTML"],
];

export interface NodeForm {
  /** Absent for a new page. */
  node?: Node;
  values: URLSearchParams;
  messages: Message[];
  /** The save was refused, so `values` are not what is stored. */
  refused?: boolean;
  /** Set when the form resolves a conflict. It then posts to `action` and leaves the page. */
  detour?: { action: string; button: string; above: Part; back: Html };
}

type FieldFor = (name: string, label: Part, hint?: Part, more?: Part) => Field;

async function termFields({ site }: Visit, values: URLSearchParams, field: FieldFor): Promise<Html[]> {
  const own = [...values.keys()]
    .filter((name) => name.startsWith(TERMS_PREFIX))
    .map((name) => name.slice(TERMS_PREFIX.length));
  return [...new Set(["tags", ...own, ...(await vocabularies(site.db))])].sort().map((vocabulary) => {
    const label = capitalise(vocabulary.replaceAll("_", " "));
    const more = html`data-vocabulary="${vocabulary}" placeholder="Separate with commas"`;
    return input(field(TERMS_PREFIX + vocabulary, label, undefined, more), "text", []);
  });
}

async function settingsPanel(visit: Visit, values: URLSearchParams, isLocked: boolean): Promise<Html> {
  const value = (name: string): string => values.get(name) ?? "";
  const field: FieldFor = (name, label, hint, more) => ({ name, label, hint, more, value: value(name) });
  const timeZone = formTimeZone(values, visit.timeZone);
  const formats = FORMAT_NAMES.filter(([name]) =>
    isLocked ? name === "full_html" : visit.isAdmin || name !== "full_html",
  );
  return html`<div class="pair">${select(field("status", "Status"), STATUS_CHOICES)}
${select(field("format", "Text format"), formats)}</div>
${input(field("alias", "Alias", html`The page's address, such as <code>about/team</code>.`, html`spellcheck="false" autocapitalize="none"`))}
<div id="terms">${await termFields(visit, values, field)}</div>
${textarea(field("description", "Description"), 2)}
<details><summary>More settings</summary>
<div class="pair">${input(field("type", "Type"), "text", await nodeTypes(visit.site.db))}${input(field("language", "Language"))}</div>
${input(field("author", "Author"))}
${input(field("created", html`Created, in <span id="time-zone" data-swap>${timeZone}</span>`, undefined, html`step="1"`), "datetime-local")}${hiddenFields({ timeZone })}
<div class="pair">${input(field("newVocabulary", "New vocabulary"))}${input(field("newTerms", "Its terms"))}</div>
${textarea(field("fields", "Custom fields", html`As JSON, such as <code>{"price": 12}</code>.`, html`class="source" spellcheck="false"`))}
</details>`;
}

export async function nodeForm(visit: Visit, form: NodeForm): Promise<Html> {
  const { node, values, messages, refused, detour } = form;
  const value = (name: string): string => values.get(name) ?? "";
  const isLocked = !visit.isAdmin && value("format") === "full_html";
  const action = detour?.action ?? `/admin/nodes/${node?.id ?? "new"}`;
  return html`<form id="node-form" method="post" action="${action}" autocomplete="off" novalidate${refused && " data-unsaved"}${detour && " data-plain"}>
${visit.csrf}${hiddenFields({ revision: value("revision"), aliasFromTitle: value("aliasFromTitle") })}
<div class="editor-bar">${detour?.back ?? backLink("/admin", "Content")}<h1 class="unseen" id="purpose" data-swap>${node ? `Edit “${node.title}”` : "New page"}</h1>
<span id="save-state" class="state quiet" role="status"></span>
<button class="primary" title="Ctrl+S or ⌘S">${detour?.button ?? "Save"}</button></div>
${detour && html`<div class="above">${detour.above}</div>`}
<div class="editor">
<div class="writing">
${messageList([...visit.takeMessages(), ...messages])}<div id="news" role="status"></div>
${isLocked && notice("note", "This page is full HTML, so only an admin can change its text. You can change its title and settings.")}
<textarea class="page-title" name="title" rows="1" aria-label="Title" placeholder="Title"${!node && " autofocus"}>${value("title")}</textarea>
<textarea class="source" name="body" rows="20" aria-label="Body source"${isLocked && " readonly"}>\n${value("body")}</textarea>
</div>
<aside class="side" aria-label="Page settings">
<div id="file" data-swap>${!detour && (await fileCard(visit, node))}</div>
${await settingsPanel(visit, values, isLocked)}
<div id="node-actions" data-swap>${node && !detour && nodeActions(node)}</div>
</aside>
</div>
</form>
<form id="other-actions" method="post">${visit.csrf}</form>`;
}
