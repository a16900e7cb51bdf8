import { basename, dirname, sep } from "node:path";
import { canonicalPath } from "../../../../plugin/format/index.ts";
import { IMPORT_KIND_NAMES, type LegacySite } from "../../../../plugin/import/index.ts";
import { OffprintError } from "../../../../plugin/index.ts";
import {
  type ImportSource,
  identifyImportSource,
  importFromSource,
  noPagesError,
  openHtmlImport,
  readImportSource,
} from "../../../features/import/index.ts";
import { arrangeImportReport } from "../../../features/import-report/index.ts";
import {
  type ImportUpload,
  ImportUploads,
  receiveImportUpload,
} from "../../../features/import-upload/index.ts";
import type { LegacySource } from "../../../features/legacy/index.ts";
import { html } from "../../../theme/index.ts";
import { throwBadInput } from "../../errors.ts";
import type { AdminRequest } from "../admin-request.ts";
import { uploadedFilesOf } from "../import-upload-parts.ts";
import type { JobRunner } from "../jobs.ts";
import { pluralise, refusalMessage, successMessages } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { noticeBox } from "../views/components.ts";
import {
  IMPORT_PATH as HERE,
  IMPORT_LABELS,
  type ImportPageState,
  importPage,
} from "../views/import-form.ts";
import { attentionSections, importReportHtml, noteSection } from "../views/import-report.ts";
import { legacyPagePreview } from "../views/import-results.ts";
import { importSummaryHtml, summariseImport } from "../views/import-summary.ts";

/** Opening a folder analyses its templates, which is slow, so it is cached while the user tries selectors. */
const FOLDER_CACHE_MS = 60_000;

function sourceOf({ form, site }: AdminRequest, upload?: ImportUpload): Promise<ImportSource> {
  const given = (name: string) => form.get(name)?.trim() || undefined;
  const folder = upload?.path ?? given("folder");
  if (!folder) throwBadInput("give the path of a folder or file.");
  const exclude = given("exclude")
    ?.split(/\s*,\s*(?![^{]*\})/)
    .filter(Boolean);
  const source = { folder, prefix: given("prefix"), selector: given("selector"), exclude };
  return identifyImportSource(source, site.dir, (option) => `"${IMPORT_LABELS[option]}"`);
}

/** Where an upload lies on the server means nothing to the person who sent it. */
function withUploadName(error: unknown, upload?: ImportUpload): unknown {
  if (!upload || !(error instanceof OffprintError)) return error;
  const message = error.message
    .replaceAll(upload.path, upload.name)
    .replaceAll(dirname(upload.path) + sep, "");
  return new OffprintError(error.code, message);
}

type SourceHandler = (req: AdminRequest, source: ImportSource, state: ImportPageState) => unknown;

/** Wraps a route that needs the form's import source. If the input is refused, it shows the form again. */
function withSource(handle: SourceHandler, receive?: (req: AdminRequest) => Promise<ImportUpload>) {
  return async (req: AdminRequest) => {
    const [state, uploads]: [ImportPageState, ImportUploads] = [{}, new ImportUploads(req.site)];
    try {
      state.upload = req.field("upload") ? uploads.get(req.field("upload")) : await receive?.(req);
      return await handle(req, await sourceOf(req, state.upload), state);
    } catch (error) {
      const messages = [refusalMessage(withUploadName(error, state.upload))];
      if (!receive || state.pages) return importPage(req, { ...state, messages });
      // No option would make this upload readable.
      if (state.upload) uploads.discard(state.upload.id);
      return importPage(req, { messages });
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

async function openFolder(
  { site }: AdminRequest,
  { selector: _selector, ...source }: LegacySource,
  upload?: ImportUpload,
) {
  const [key, last] = [JSON.stringify([source, upload?.received]), lastOpenedFolder.get(site)];
  if (last?.key === key) return last.legacy;
  const legacy = await openHtmlImport(site, source);
  if (legacy.sources.length === 0) throw noPagesError(source.folder, legacy);
  lastOpenedFolder.set(site, { key, legacy });
  setTimeout(() => lastOpenedFolder.delete(site), FOLDER_CACHE_MS).unref();
  return legacy;
}

/** Fills in `state` step by step, so that the form still offers the pages if a later step fails. */
const previewImport: SourceHandler = async (req, source, state) => {
  state.kind = source.kind;
  const notices = state.upload?.notices ?? [];
  if (source.kind === "html") {
    const legacy = await openFolder(req, source, state.upload);
    state.pages = legacy.sources.map((name) => [name, name]);
    state.page = legacy.sources.find((page) => page === req.field("page")) ?? legacy.sources[0] ?? "";
    const report = arrangeImportReport({ problems: [], notices });
    const page = await legacyPagePreview(legacy, state.page, req.timeZone, source.selector);
    return importPage(req, {
      ...state,
      preview: html`${attentionSections(report)}${page}${noteSection(report)}`,
    });
  }
  const found = await summariseImport(readImportSource(req.site, source), req.field("page"));
  found.notices.unshift(...notices);
  state.pages = found.pages.map(({ source, title }) => [source, title || source]);
  return importPage(req, {
    ...state,
    page: found.shown?.source,
    preview: await importSummaryHtml(source.kind, found),
  });
};

/** A trial ends in a button that imports with the same options. */
function importJob(jobs: JobRunner, { dryRun }: { dryRun: boolean }): SourceHandler {
  return (req, source, { upload }) => {
    const status = req.field("status") === "draft" ? "draft" : undefined;
    const [uploads, titles] = [new ImportUploads(req.site), new Map<string, string>()];
    const { _csrf, ...fields } = Object.fromEntries(req.form);
    const title = `${dryRun ? "Trial import" : "Import"} of ${upload?.name ?? basename(source.folder)}`;
    return jobs.start(req, title, HERE, async (progress) => {
      const run = () => importFromSource(req.site, source, { status, dryRun }, { ...progress, titles });
      const result = await (upload ? uploads.use(upload.id, run) : run())
        .catch((error) => Promise.reject(withUploadName(error, upload)))
        .finally(() => upload && !dryRun && uploads.discard(upload.id));
      result.notices.unshift(...(upload?.notices ?? []));
      const label = `Import ${pluralise(result.created + result.updated + result.unchanged, "page")}`;
      const next = dryRun ? { label, path: `${HERE}/run`, fields, look: "primary" } : undefined;
      return { report: await importReportHtml(result, titles, dryRun), next };
    });
  };
}

export function importRoutes({ admin }: AdminRouter, jobs: JobRunner): void {
  const serveInPlace = withSource(async (req, { kind, ...source }, { upload }) => {
    if (upload) throwBadInput("an upload is not kept, so it cannot be served in place. Import it.");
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
  const receive = (req: AdminRequest) =>
    receiveImportUpload(req.site, req.user?.name ?? "", uploadedFilesOf(req.http));

  admin.get("/import", (req) => importPage(req));
  admin.post("/import", withSource(previewImport));
  admin.post("/import/upload", withSource(previewImport, receive));
  admin.post("/import/try", withSource(importJob(jobs, { dryRun: true })));
  admin.post("/import/run", withSource(importJob(jobs, { dryRun: false })));
  admin.post("/import/serve", serveInPlace);
  admin.post("/import/discard", (req) => {
    new ImportUploads(req.site).discard(req.field("upload"));
    return req.redirect(HERE, successMessages("The upload is discarded."));
  });
  admin.post("/import/stop", async (req) => {
    await changeServed(req, (folders) => folders.filter(({ prefix = "" }) => prefix !== req.field("prefix")));
    return req.redirect(HERE, successMessages("That folder is no longer served."));
  });
}
