import { canonicalPath } from "../../../../plugin/format/index.ts";
import type { ImportKind } from "../../../../plugin/import/index.ts";
import { IMPORT_UPLOAD_LIMITS, type ImportUpload } from "../../../features/import-upload/index.ts";
import { servedLegacyFolders } from "../../../features/legacy/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { IMPORT_UPLOAD_PATH } from "../import-upload-parts.ts";
import { type AdminMessage, pluralise } from "../messages.ts";
import { hiddenFields, pageHeading, postFormButton } from "./components.ts";
import { choiceInput, dropdownField, type FieldChoice, inputField } from "./fields.ts";

export const IMPORT_PATH = "/admin/import";
const PAGES_OFFERED = 2000;

export const IMPORT_LABELS = {
  prefix: "Put the pages under",
  selector: "CSS selector of the content",
  exclude: "Leave out",
  xsl: "XSL template",
};

export interface ImportPageState {
  upload?: ImportUpload;
  kind?: ImportKind;
  /** The source's pages, and the one that is previewed. */
  pages?: FieldChoice[];
  page?: string;
  preview?: Html;
  messages?: AdminMessage[];
}

function servedList(req: AdminRequest): HtmlPart {
  const folders = servedLegacyFolders(req.site);
  if (folders.length === 0) return undefined;
  const isFixed = req.site.settings.overriddenBy("legacy") !== undefined;
  const rows = folders.map(
    ({ folder, prefix = "" }) =>
      html`<tr><td class="what"><code>${folder}</code></td><td>/${canonicalPath(prefix)}</td><td>${
        isFixed ? "Set by a flag" : postFormButton(req, `${IMPORT_PATH}/stop`, "Stop serving", "", { prefix })
      }</td></tr>`,
  );
  return html`<h2>Served in place</h2><p class="lead">These pages follow their files, and are read-only here. To edit one, <a href="/admin?file=not-archived">open it</a> and adopt it. Stopping takes the others off the site, and leaves the folder as it is.</p>
<table class="rows"><thead><tr><th>Folder</th><th>At</th><td></td></tr></thead><tbody>${rows}</tbody></table>`;
}

function importButtons(req: AdminRequest, { pages = [], kind, upload }: ImportPageState): Html {
  const drafts: FieldChoice = ["draft", "Import as drafts"];
  return html`<div class="panes decision">
<div class="card"><p>Copy the pages and their files into the site, to edit here. Importing again updates them. A trial gives the whole report, and stores nothing.</p>
<div class="actions"><button class="primary" formaction="${IMPORT_PATH}/run">Import ${pluralise(pages.length, "page")}</button><button formaction="${IMPORT_PATH}/try">Run a trial</button>${choiceInput("checkbox", { name: "status" }, drafts, req.field("status") === "draft")}</div></div>
${
  kind === "html" &&
  !upload &&
  html`<div class="card"><p>Or show them in the site's theme straight from the folder, following each change there.</p>
<button formaction="${IMPORT_PATH}/serve">Serve in place</button></div>`
}</div>`;
}

/** The token comes first, since the server checks it before it takes any file. */
function uploadForm(req: AdminRequest): Html {
  const limit = IMPORT_UPLOAD_LIMITS.sentBytes / 2 ** 20;
  const files = {
    name: "files",
    label: "A file or a ZIP",
    more: html`multiple`,
    hint: `Up to ${limit} MB. With an HTML or Markdown page, choose its pictures too.`,
  };
  const folder = {
    name: "tree",
    label: "Or a whole folder",
    more: html`webkitdirectory`,
    hint: "A ZIP of it also keeps the files' dates.",
  };
  return html`<h2>From this computer</h2>
<form method="post" action="${IMPORT_UPLOAD_PATH}" enctype="multipart/form-data">${req.csrfField}
<div class="source-fields">${inputField(files, "file")}${inputField(folder, "file")}</div>
<button class="primary">Upload and preview</button></form>
<h2>From the server</h2>`;
}

export function importPage(req: AdminRequest, state: ImportPageState = {}) {
  const { upload, kind, pages = [], page, preview, messages } = state;
  const more = html`spellcheck="false" autocapitalize="none"`;
  const field = (name: string, label: string, hint: HtmlPart): Html =>
    inputField({ name, label, hint, more, value: req.field(name) });
  // An upload's kind cannot change, so it shows only the fields that apply to it.
  const applies = (...kinds: ImportKind[]) => !upload || !kind || kinds.includes(kind);
  const heading = upload
    ? pageHeading(
        `Import ${upload.name}`,
        postFormButton(req, `${IMPORT_PATH}/discard`, "Discard the upload", "", { upload: upload.id }),
        "Nothing is imported yet. The upload is kept for an hour.",
      )
    : pageHeading(
        "Import",
        undefined,
        "Takes in an old HTML site, a WordPress export, Markdown, a site generator's source or JSON Lines. The source is only read.",
      );
  const content = html`${heading}${!upload && !kind && uploadForm(req)}
<form method="post" action="${IMPORT_PATH}">${req.csrfField}${upload && hiddenFields({ upload: upload.id })}
<div class="source-fields">
${!upload && field("folder", "Folder on the server", "Or one file, such as an export. Absolute, or from the site folder.")}
${applies("html", "markdown", "generator") && field("prefix", IMPORT_LABELS.prefix, html`For HTML and Markdown: a path such as <code>old</code>. Empty is the top of the site.`)}
${applies("html") && field("selector", IMPORT_LABELS.selector, html`For HTML: such as <code>#main</code>. Empty finds it by itself.`)}
${applies("html") && field("exclude", IMPORT_LABELS.exclude, html`For HTML: patterns such as <code>drafts, *.old.html</code>.`)}
</div>
<div class="filters">${pages.length > 0 && dropdownField({ name: "page", label: "Page to preview", value: page }, pages.slice(0, PAGES_OFFERED))}<button>Preview</button></div>
${preview}${pages.length > 0 && importButtons(req, state)}
</form>
${!upload && servedList(req)}`;
  return req.sendForm({ title: "Import", section: IMPORT_PATH, content, messages });
}
