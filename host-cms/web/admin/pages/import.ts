import { basename } from "node:path";
import { canonicalPath } from "../../../../plugin/format/index.ts";
import { IMPORT_KIND_NAMES, type ImportKind, type LegacySite } from "../../../../plugin/import/index.ts";
import { OffprintError } from "../../../../plugin/index.ts";
import {
  type ImportSource,
  identifyImportSource,
  importFromSource,
  noPagesError,
  openHtmlImport,
  readImportSource,
} from "../../../features/import/index.ts";
import { type LegacySource, servedLegacyFolders } from "../../../features/legacy/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import { throwBadInput } from "../../errors.ts";
import type { AdminRequest } from "../admin-request.ts";
import type { JobRunner } from "../jobs.ts";
import { type AdminMessage, pluralise, refusalMessage, successMessages } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { noticeBox, pageHeading, postFormButton } from "../views/components.ts";
import { choiceInput, dropdownField, type FieldChoice, inputField } from "../views/fields.ts";
import { importPreviewHtml, summariseImport } from "../views/import-preview.ts";
import { importReportHtml, legacyPagePreview } from "../views/import-results.ts";

const HERE = "/admin/import";
const PAGES_OFFERED = 2000;
/** Opening a folder analyses its templates, which is slow, so it is cached while the user tries selectors. */
const FOLDER_CACHE_MS = 60_000;

const LABELS = {
  prefix: "Put the pages under",
  selector: "CSS selector of the content",
  exclude: "Leave out",
  xsl: "XSL template",
};

function sourceOf({ form, site }: AdminRequest): Promise<ImportSource> {
  const given = (name: string) => form.get(name)?.trim() || undefined;
  const folder = given("folder");
  if (!folder) throwBadInput("give the path of a folder or file.");
  const exclude = given("exclude")
    ?.split(/\s*,\s*(?![^{]*\})/)
    .filter(Boolean);
  const source = { folder, prefix: given("prefix"), selector: given("selector"), exclude };
  return identifyImportSource(source, site.dir, (option) => `"${LABELS[option]}"`);
}

function servedList(req: AdminRequest): HtmlPart {
  const folders = servedLegacyFolders(req.site);
  if (folders.length === 0) return undefined;
  const isFixed = req.site.settings.overriddenBy("legacy") !== undefined;
  const rows = folders.map(
    ({ folder, prefix = "" }) =>
      html`<tr><td class="what"><code>${folder}</code></td><td>/${canonicalPath(prefix)}</td><td>${
        isFixed ? "Set by a flag" : postFormButton(req, `${HERE}/stop`, "Stop serving", "", { prefix })
      }</td></tr>`,
  );
  return html`<h2>Served in place</h2><p class="lead">These pages follow their files, and are read-only here. To edit one, <a href="/admin?file=not-archived">open it</a> and adopt it. Stopping takes the others off the site, and leaves the folder as it is.</p>
<table class="rows"><thead><tr><th>Folder</th><th>At</th><td></td></tr></thead><tbody>${rows}</tbody></table>`;
}

function importButtons(req: AdminRequest, pages: number, kind?: ImportKind): Html {
  const drafts: FieldChoice = ["draft", "Import as drafts"];
  return html`<div class="panes decision">
<div class="card"><p>Copy the pages and their files into the site, to edit here. Importing again updates them.</p>
<div class="actions"><button class="primary" formaction="${HERE}/run">Import ${pluralise(pages, "page")}</button>${choiceInput("checkbox", { name: "status" }, drafts, req.field("status") === "draft")}</div></div>
${
  kind === "html" &&
  html`<div class="card"><p>Or show them in the site's theme straight from the folder, following each change there.</p>
<button formaction="${HERE}/serve">Serve in place</button></div>`
}</div>`;
}

interface ImportPageState {
  kind?: ImportKind;
  /** The source's pages, and the one that is previewed. */
  pages?: FieldChoice[];
  page?: string;
  preview?: Html;
  messages?: AdminMessage[];
}

function importPage(req: AdminRequest, state: ImportPageState = {}) {
  const { kind, pages = [], page, preview, messages } = state;
  const more = html`spellcheck="false" autocapitalize="none"`;
  const field = (name: string, label: string, hint: HtmlPart): Html =>
    inputField({ name, label, hint, more, value: req.field(name) });
  const content = html`${pageHeading("Import", undefined, "Takes in an old HTML site, a WordPress export, Markdown, a site generator's source or JSON Lines. The source is only read.")}
<form method="post" action="${HERE}">${req.csrfField}
<div class="source-fields">
${field("folder", "Folder on the server", "Or one file, such as an export. Absolute, or from the site folder.")}
${field("prefix", LABELS.prefix, html`For HTML and Markdown: a path such as <code>old</code>. Empty is the top of the site.`)}
${field("selector", LABELS.selector, html`For HTML: such as <code>#main</code>. Empty finds it by itself.`)}
${field("exclude", LABELS.exclude, html`For HTML: patterns such as <code>drafts, *.old.html</code>.`)}
</div>
<div class="filters">${pages.length > 0 && dropdownField({ name: "page", label: "Page to preview", value: page }, pages.slice(0, PAGES_OFFERED))}<button class="${!preview && "primary"}">Preview</button></div>
${preview}${pages.length > 0 && importButtons(req, pages.length, kind)}
</form>
${servedList(req)}`;
  return req.sendForm({ title: "Import", section: HERE, content, messages });
}

/** Wraps a route that needs the form's import source. If the input is refused, it shows the form again. */
function withSource(handle: (req: AdminRequest, source: ImportSource, state: ImportPageState) => unknown) {
  return async (req: AdminRequest) => {
    const state: ImportPageState = {};
    try {
      return await handle(req, await sourceOf(req), state);
    } catch (error) {
      return importPage(req, { ...state, messages: [refusalMessage(error)] });
    }
  };
}

function changeServed({ site }: AdminRequest, folders: (current: LegacySource[]) => LegacySource[]) {
  const flag = site.settings.overriddenBy("legacy");
  if (flag)
    throw new OffprintError("bad-setting", `${flag} decides what is served in place. Restart without it.`);
  return site.settings.update({ legacy: folders(site.settings.current.legacy) });
}

const lastOpenedFolder = new WeakMap<AdminRequest["site"], { key: string; legacy: LegacySite }>();

async function openFolder({ site }: AdminRequest, { selector: _selector, ...source }: LegacySource) {
  const [key, last] = [JSON.stringify(source), lastOpenedFolder.get(site)];
  if (last?.key === key) return last.legacy;
  const legacy = await openHtmlImport(site, source);
  if (legacy.sources.length === 0) throw noPagesError(source.folder, legacy);
  lastOpenedFolder.set(site, { key, legacy });
  setTimeout(() => lastOpenedFolder.delete(site), FOLDER_CACHE_MS).unref();
  return legacy;
}

/** Fills in `state` step by step, so that the form still offers the pages if a later step fails. */
async function previewImport(req: AdminRequest, source: ImportSource, state: ImportPageState) {
  state.kind = source.kind;
  if (source.kind === "html") {
    const legacy = await openFolder(req, source);
    state.pages = legacy.sources.map((name) => [name, name]);
    state.page = legacy.sources.find((page) => page === req.field("page")) ?? legacy.sources[0] ?? "";
    const preview = await legacyPagePreview(legacy, state.page, req.timeZone, source.selector);
    return importPage(req, { ...state, preview });
  }
  const found = await summariseImport(readImportSource(req.site, source), req.field("page"));
  state.pages = found.pages.map(({ source, title }) => [source, title || source]);
  const preview = await importPreviewHtml(source.kind, found);
  return importPage(req, { ...state, page: found.shown?.source, preview });
}

export function importRoutes({ admin }: AdminRouter, jobs: JobRunner): void {
  const runImport = withSource((req, source) => {
    const status = req.field("status") === "draft" ? "draft" : undefined;
    return jobs.start(req, `Import of ${basename(source.folder)}`, HERE, async (progress) => ({
      report: await importReportHtml(await importFromSource(req.site, source, { status }, progress)),
    }));
  });
  const serveInPlace = withSource(async (req, { kind, ...source }) => {
    if (kind !== "html") {
      const why = `only HTML is served in place, and ${source.folder} is ${IMPORT_KIND_NAMES[kind]}. Import it.`;
      throw new OffprintError("not-html", why);
    }
    await openHtmlImport(req.site, source);
    const prefix = canonicalPath(source.prefix ?? "");
    const at = prefix === "" ? "the top of the site" : `/${prefix}`;
    const done = html`The folder is served at ${at}. <a href="/admin?file=not-archived">See the pages</a>`;
    return jobs.start(req, `Serving ${basename(source.folder)}`, HERE, async () => {
      await changeServed(req, (folders) => [...folders, source]);
      return { report: noticeBox("good", done) };
    });
  });

  admin.get("/import", importPage);
  admin.post("/import", withSource(previewImport));
  admin.post("/import/run", runImport);
  admin.post("/import/serve", serveInPlace);
  admin.post("/import/stop", async (req) => {
    await changeServed(req, (folders) => folders.filter(({ prefix = "" }) => prefix !== req.field("prefix")));
    return req.redirect(HERE, successMessages("That folder is no longer served."));
  });
}
