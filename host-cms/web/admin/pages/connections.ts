import type { ConnectionStep, RemoteProgress } from "../../../../plugin/hosts/index.ts";
import { OffprintError } from "../../../../plugin/index.ts";
import {
  addConnection,
  type ConnectionResult,
  connectionsOf,
  syncNamedConnection,
} from "../../../features/connections/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { throwBadInput, throwNotFound } from "../../errors.ts";
import { type AdminRequest, parseWholeNumber } from "../admin-request.ts";
import type { JobRunner } from "../jobs.ts";
import {
  type AdminMessage,
  pluralise,
  refusalMessage,
  rewordFileMessage,
  rewordForAdmin,
} from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { backLink, groupedMessageList, noticeBox, pageHeading, problemSection } from "../views/components.ts";
import { choiceInput, inputField } from "../views/fields.ts";

const ARCHIVE = "/admin/archive";

const ACTIONS: Record<ConnectionStep["action"], string> = {
  add: "added here",
  pull: "updated here",
  merge: "merged",
  trash: "moved to the trash here",
  post: "created there",
  push: "sent there",
  remove: "moved to the trash there",
};

function report({ steps, problems, notices, failure, uploads }: ConnectionResult, isPreview = false): Html {
  const groups = Object.entries(ACTIONS).map(([action, what]) => {
    const items = steps
      .filter((step) => step.action === action)
      .map(({ item, reason, conflict }) => ({
        item,
        message: `${rewordForAdmin(reason)}${conflict ? "; a conflict is recorded" : ""}.`,
      }));
    return (
      items.length > 0 &&
      html`<h2>${pluralise(items.length, "page")} ${isPreview && "will be "}${what}</h2>${groupedMessageList(items, 20)}`
    );
  });
  const copied = uploads > 0 ? ` ${pluralise(uploads, "upload")} copied.` : "";
  const finished = steps.length + uploads === 0 ? "Nothing has changed." : `Finished.${copied}`;
  const headline = failure
    ? noticeBox("bad", rewordFileMessage(failure.message))
    : noticeBox("note", isPreview ? "This is a preview. Nothing has been changed yet." : finished);
  return html`${headline}${groups}${problemSection([...problems, ...notices], rewordFileMessage)}`;
}

function runOptions(job: { onProgress(done: number, total: number): void; signal: AbortSignal }) {
  return {
    signal: job.signal,
    onProgress: ({ done, total = 0 }: RemoteProgress) => job.onProgress(done, total),
  };
}

function formPage(req: AdminRequest, values: URLSearchParams, messages: AdminMessage[] = []) {
  const field = (name: string, label: string, hint: string, more?: Html) => ({
    name,
    label,
    hint,
    more,
    value: values.get(name) ?? "",
  });
  const secretHint =
    "For WordPress, an application password from Users > Profile. For Ghost, the Admin API key of a custom integration. It is not stored.";
  const effect =
    req.site.settings.current.mode === "passive"
      ? "In the current mode, nothing is written there."
      : "In the current mode, later edits, new pages and deletions are also sent to WordPress.";
  const content = html`${backLink(ARCHIVE, "Archive")}${pageHeading("Connect a site", undefined, `Its posts, pages and pictures are copied into the archive, and kept current. ${effect}`)}
<form method="post" action="/admin/connections/new" autocomplete="off">${req.csrfField}
${inputField(field("url", "Address", "Of a WordPress or Ghost site, such as https://example.org.", html`required autofocus inputmode="url" spellcheck="false"`))}
${inputField(field("user", "User", "Your user name in WordPress. Ghost needs none.", html`autocapitalize="none" spellcheck="false"`))}
${inputField({ name: "secret", label: "Password or key", hint: secretHint, more: html`autocomplete="new-password"` }, "password")}
${inputField(field("prefix", "Put its pages below", "Optional. With “blog”, the page “about” gets the address blog/about."))}
<div class="field">${choiceInput("checkbox", { name: "allowHttp" }, ["yes", "Allow plain HTTP", "Only on a network that you trust."], values.has("allowHttp"))}</div>
<button class="primary">Connect</button></form>`;
  return req.sendForm({ title: "Connect a site", section: ARCHIVE, narrow: true, content, messages });
}

/** The form names no environment variable, or it could be used to send any of the server's secrets elsewhere. */
async function connect(req: AdminRequest, jobs: JobRunner) {
  const optional = (name: string): string | undefined => req.field(name).trim() || undefined;
  try {
    const { connection, isSecretSet } = await addConnection(req.site, {
      url: req.field("url"),
      user: optional("user"),
      prefix: optional("prefix"),
      secret: optional("secret"),
      allowHttp: req.form.has("allowHttp"),
      askSecret: async ({ secretHint }) => throwBadInput(`enter ${secretHint}.`),
      remedies: { user: "Enter it under User", http: "tick “Allow plain HTTP” if you trust the network" },
      signal: req.web.closing,
    });
    return await jobs.start(req, `Connect ${connection.name}`, ARCHIVE, async (job) => {
      const result = await syncNamedConnection(req.site, connection.name, {
        ...runOptions(job),
        scope: "pull",
      });
      const reminder = html`The secret lasts only until this server stops. Before the next start, put it in the environment variable <code>${connection.secretEnv}</code>.`;
      const limits = result.remoteSite?.limits.map((limit) => html`<p>${limit}</p>`);
      return { report: html`${!isSecretSet && noticeBox("warn", reminder)}${report(result)}${limits}` };
    });
  } catch (error) {
    return formPage(req, req.form, [refusalMessage(error)]);
  }
}

function nameInPath({ http, site }: AdminRequest): string {
  const { name } = http.params as { name: string };
  return (
    connectionsOf(site).find((connection) => connection.name === name)?.name ??
    throwNotFound("there is no connection of that name.")
  );
}

function countDeletions({ steps, notices }: ConnectionResult): number {
  const kept = notices.filter(({ code }) => code === "kept");
  return kept.length + steps.filter(({ action }) => action === "trash" || action === "remove").length;
}

function previewDeletions(req: AdminRequest, jobs: JobRunner) {
  const name = nameInPath(req);
  return jobs.start(req, "Confirm the deletions", ARCHIVE, async (job) => {
    const result = await syncNamedConnection(req.site, name, {
      ...runOptions(job),
      dryRun: true,
      confirmDeletes: true,
    });
    const confirmed = countDeletions(result);
    const label = `Move ${pluralise(confirmed, "page")} to the trash`;
    const next = { path: `/admin/connections/${name}/sync`, fields: { confirmed }, label, look: "danger" };
    return { report: report(result, true), next: confirmed > 0 ? next : undefined };
  });
}

/** The form's `confirmed` field is the number of deletions that the user saw in the preview and agreed to. */
function sync(req: AdminRequest, jobs: JobRunner) {
  const [name, confirmed] = [nameInPath(req), parseWholeNumber(req.field("confirmed"))];
  return jobs.start(req, `Sync ${name}`, ARCHIVE, async (job) => {
    const run = (dryRun: boolean) =>
      syncNamedConnection(req.site, name, { ...runOptions(job), dryRun, confirmDeletes: confirmed > 0 });
    const preview = confirmed > 0 ? await run(true) : undefined;
    if (preview?.failure) return { report: report(preview) };
    if (preview && countDeletions(preview) > confirmed)
      throw new OffprintError(
        "outdated",
        "more has been deleted since the preview, so nothing was done. Preview it again.",
      );
    return { report: report(await run(false)) };
  });
}

export function connectionRoutes({ admin }: AdminRouter, jobs: JobRunner): void {
  admin.get("/connections/new", (req) => {
    const {
      url = "",
      user = "",
      prefix = "",
    } = connectionsOf(req.site).find(({ name }) => name === req.query.get("name")) ?? {};
    return formPage(req, new URLSearchParams({ url, user, prefix }));
  });
  admin.post("/connections/new", (req) => connect(req, jobs));
  admin.post("/connections/:name/preview", (req) => previewDeletions(req, jobs));
  admin.post("/connections/:name/sync", (req) => sync(req, jobs));
}
