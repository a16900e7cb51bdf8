import { basename } from "node:path";
import type { FastifyReply } from "fastify";
import { canonicalPath } from "../../../../plugin/format/index.ts";
import { KIND_NAMES, type Kind, type LegacySite } from "../../../../plugin/import/index.ts";
import { OffprintError } from "../../../../plugin/index.ts";
import {
  importSource,
  noPagesIn,
  openPreview,
  readSource,
  recogniseSource,
  type Source,
} from "../../../features/import/index.ts";
import { type LegacySource, servedFolders } from "../../../features/legacy/index.ts";
import { type Html, html, type Part } from "../../../theme/index.ts";
import type { Jobs } from "../jobs.ts";
import { counted, good, type Message, refusalFrom } from "../messages.ts";
import type { Router } from "../router.ts";
import { type Choice, type Field, input, select, tick } from "../views/fields.ts";
import { previewOf, sourcePreview } from "../views/import-preview.ts";
import { beforeAndAfter, importReport } from "../views/legacy.ts";
import { heading, notice, postButton } from "../views/parts.ts";
import type { Visit } from "../visit.ts";

const HERE = "/admin/import";
const PAGES_OFFERED = 2000;
/** Opening a folder analyses its templates, which is slow, so it is cached while the user tries selectors. */
const KEEP_MS = 60_000;

const LABELS = {
  prefix: "Put the pages under",
  selector: "CSS selector of the content",
  exclude: "Leave out",
  xsl: "XSL template",
};

function sourceOf({ form, site }: Visit): Promise<Source> {
  const given = (name: string): string | undefined => form.get(name)?.trim() || undefined;
  const folder = given("folder");
  if (!folder) throw new OffprintError("bad-input", "give the path of a folder or file.");
  const exclude = given("exclude")
    ?.split(/\s*,\s*(?![^{]*\})/)
    .filter(Boolean);
  const source = { folder, prefix: given("prefix"), selector: given("selector"), exclude };
  return recogniseSource(source, site.dir, (option) => `"${LABELS[option]}"`);
}

function servedList(visit: Visit): Part {
  const folders = servedFolders(visit.site);
  const isFixed = visit.site.settings.overriddenBy("legacy") !== undefined;
  const rows = folders.map(
    ({ folder, prefix = "" }) =>
      html`<tr><td class="what"><code>${folder}</code></td><td>/${canonicalPath(prefix)}</td><td>${
        isFixed ? "Set by a flag" : postButton(visit, `${HERE}/stop`, "Stop serving", "", { prefix })
      }</td></tr>`,
  );
  return (
    rows.length > 0 &&
    html`<h2>Served in place</h2><p class="lead">These pages follow their files, and are read-only here. To edit one, <a href="/admin?file=not-archived">open it</a> and adopt it. Stopping takes the others off the site, and leaves the folder as it is.</p>
<table class="rows"><thead><tr><th>Folder</th><th>At</th><td></td></tr></thead><tbody>${rows}</tbody></table>`
  );
}

function decision(visit: Visit, pages: number, kind?: Kind): Html {
  const drafts: Choice = ["draft", "Import as drafts"];
  return html`<div class="panes decision">
<div class="card"><p>Copy the pages and their files into the site, to edit here. Importing again updates them.</p>
<div class="actions"><button class="primary" formaction="${HERE}/run">Import ${counted(pages, "page")}</button>${tick("checkbox", { name: "status" }, drafts, visit.field("status") === "draft")}</div></div>
${
  kind === "html" &&
  html`<div class="card"><p>Or show them in the site's theme straight from the folder, following each change there.</p>
<button formaction="${HERE}/serve">Serve in place</button></div>`
}</div>`;
}

interface Shown {
  kind?: Kind;
  /** The label for each of `sources`. Default: the source's name. */
  titles?: string[];
  sources?: readonly string[];
  page?: string;
  preview?: Html;
  messages?: Message[];
}

function importPage(visit: Visit, shown: Shown = {}): FastifyReply {
  const { kind, sources = [], titles, page, preview, messages = [] } = shown;
  const field = (name: string, label: string, hint: Part): Field => ({
    ...{ name, label, hint, value: visit.field(name) },
    more: html`spellcheck="false" autocapitalize="none"`,
  });
  const offered = sources
    .slice(0, PAGES_OFFERED)
    .map((source, at): Choice => [source, titles?.[at] || source]);
  const content = html`${heading("Import", undefined, "Takes in an old HTML site, a WordPress export, Markdown, a site generator's source or JSON Lines. The source is only read.")}
<form method="post" action="${HERE}">${visit.csrf}
<div class="source-fields">
${input(field("folder", "Folder on the server", "Or one file, such as an export. Absolute, or from the site folder."))}
${input(field("prefix", LABELS.prefix, html`For HTML and Markdown: a path such as <code>old</code>. Empty is the top of the site.`))}
${input(field("selector", LABELS.selector, html`For HTML: such as <code>#main</code>. Empty finds it by itself.`))}
${input(field("exclude", LABELS.exclude, html`For HTML: patterns such as <code>drafts, *.old.html</code>.`))}
</div>
<div class="filters">${offered.length > 0 && select({ name: "page", label: "Page to preview", value: page }, offered)}<button class="${!preview && "primary"}">Preview</button></div>
${preview}${sources.length > 0 && decision(visit, sources.length, kind)}
</form>
${servedList(visit)}`;
  return visit.sendForm({ title: "Import", section: HERE, content, messages });
}

/** Wraps a route that needs the form's import source. If the input is refused, it shows the form again. */
function withSource(work: (visit: Visit, source: Source, shown: Shown) => Promise<FastifyReply>) {
  return async (visit: Visit): Promise<FastifyReply> => {
    const shown: Shown = {};
    try {
      return await work(visit, await sourceOf(visit), shown);
    } catch (error) {
      return importPage(visit, { ...shown, messages: [refusalFrom(error)] });
    }
  };
}

function changeServed({ site }: Visit, change: (folders: LegacySource[]) => LegacySource[]): Promise<void> {
  const flag = site.settings.overriddenBy("legacy");
  if (flag)
    throw new OffprintError("bad-setting", `${flag} decides what is served in place. Restart without it.`);
  return site.settings.update({ legacy: change(site.settings.current.legacy) });
}

const lastOpenedFolder = new WeakMap<Visit["site"], { key: string; legacy: LegacySite }>();

async function openFolder(
  { site }: Visit,
  { selector: _selector, ...source }: LegacySource,
): Promise<LegacySite> {
  const [key, last] = [JSON.stringify(source), lastOpenedFolder.get(site)];
  if (last?.key === key) return last.legacy;
  const legacy = await openPreview(site, source);
  if (legacy.sources.length === 0) throw noPagesIn(source.folder, legacy);
  lastOpenedFolder.set(site, { key, legacy });
  setTimeout(() => lastOpenedFolder.delete(site), KEEP_MS).unref();
  return legacy;
}

/** Fills in `shown` step by step, so that the form still offers the pages if a later step fails. */
async function previewImport(visit: Visit, source: Source, shown: Shown): Promise<FastifyReply> {
  shown.kind = source.kind;
  if (source.kind === "html") {
    const legacy = await openFolder(visit, source);
    shown.sources = legacy.sources;
    shown.page = legacy.sources.find((page) => page === visit.field("page")) ?? legacy.sources[0] ?? "";
    const preview = await beforeAndAfter(legacy, shown.page, visit.timeZone, source.selector);
    return importPage(visit, { ...shown, preview });
  }
  const found = await previewOf(readSource(visit.site, source), visit.field("page"));
  shown.sources = found.pages.map((page) => page.source);
  shown.titles = found.pages.map((page) => page.title);
  const preview = await sourcePreview(source.kind, found);
  return importPage(visit, { ...shown, page: found.shown?.source, preview });
}

export function legacyRoutes({ admin }: Router, jobs: Jobs): void {
  const runImport = withSource((visit, source) => {
    const status = visit.field("status") === "draft" ? "draft" : undefined;
    return jobs.start(visit, `Import of ${basename(source.folder)}`, HERE, async (progress) => ({
      report: await importReport(await importSource(visit.site, source, { status }, progress)),
    }));
  });
  const serveInPlace = withSource(async (visit, { kind, ...source }) => {
    if (kind !== "html") {
      const why = `only HTML is served in place, and ${source.folder} is ${KIND_NAMES[kind]}. Import it.`;
      throw new OffprintError("not-html", why);
    }
    await openPreview(visit.site, source);
    const prefix = canonicalPath(source.prefix ?? "");
    const at = prefix === "" ? "the top of the site" : `/${prefix}`;
    const done = html`The folder is served at ${at}. <a href="/admin?file=not-archived">See the pages</a>`;
    return jobs.start(visit, `Serving ${basename(source.folder)}`, HERE, async () => {
      await changeServed(visit, (folders) => [...folders, source]);
      return { report: notice("good", done) };
    });
  });

  admin.get("/import", importPage);
  admin.post("/import", withSource(previewImport));
  admin.post("/import/run", runImport);
  admin.post("/import/serve", serveInPlace);
  admin.post("/import/stop", async (visit) => {
    await changeServed(visit, (folders) =>
      folders.filter(({ prefix = "" }) => prefix !== visit.field("prefix")),
    );
    return visit.redirect(HERE, good("That folder is no longer served."));
  });
}
