import { type Conflict, OffprintError } from "../../../../plugin/index.ts";
import { requireMirror } from "../../../features/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { throwBadInput, throwNotFound } from "../../errors.ts";
import { type AdminRequest, parseWholeNumber } from "../admin-request.ts";
import { type AdminMessage, problemWarnings, successMessages, warningMessage } from "../messages.ts";
import { nodeToFormValues } from "../node-values.ts";
import { partNames } from "../plain-words.ts";
import type { AdminRouter } from "../router.ts";
import { saveNodeForm } from "../save-form.ts";
import { versionDiffTable } from "../views/comparison.ts";
import { backLink, emptyListMessage, noticeBox, pageHeading, postFormButton } from "../views/components.ts";
import { timeElement } from "../views/time.ts";
import { archiveHeading } from "./archive.ts";
import { nodeFormPage, refusedFormPage } from "./node.ts";

const HERE = "/admin/conflicts";
const PAGE_SIZE = 50;

/** What follows "the" and "In" for each side. A connection's conflict has the remote CMS where a file's has this one. */
function sideNames({ connection }: Conflict, side: Conflict["live"]): { version: string; place: string } {
  if (!connection)
    return side === "cms"
      ? { version: "CMS version", place: "the CMS" }
      : { version: "file version", place: "the file" };
  return side === "cms"
    ? { version: `version from ${connection}`, place: connection }
    : { version: "version from here", place: "this site" };
}

async function listPage(req: AdminRequest) {
  const after = parseWholeNumber(req.query.get("after"));
  const found = (await req.site.offprint?.conflicts({ after, limit: PAGE_SIZE + 1 })) ?? [];
  const row = (conflict: Conflict): Html => {
    const { id, file, versions, live, overlaps, created } = conflict;
    return html`<tr><td class="what"><a class="title" href="${HERE}/${id}">${versions[live].title}</a><div class="hint">${file}</div></td><td class="minor changes" data-label="Both changed">${partNames(overlaps)}</td><td data-label="Live for now">The ${sideNames(conflict, live).version}</td><td class="minor">${timeElement(created, req.timeZone)}</td></tr>`;
  };
  const table = html`<table class="rows"><thead><tr><th>Page</th><th>Both changed</th><th>Live for now</th><th>When</th></tr></thead><tbody>${found.slice(0, PAGE_SIZE).map(row)}</tbody></table>`;
  const nextStep = html`Nothing waits for a decision. <a href="/admin/archive">See how the archive stands</a>.`;
  const content = html`${archiveHeading(req, HERE)}
<p class="lead">Where a page and its file, or its post in a connected site, were changed in the same place, both versions are kept until you choose.</p>
${found.length === 0 ? emptyListMessage("No conflicts", nextStep) : table}
${found.length > PAGE_SIZE && html`<p><a class="button" href="?after=${found[PAGE_SIZE - 1]?.id}">More conflicts</a></p>`}`;
  return req.sendPage({ title: "Conflicts", section: "/admin/archive", content });
}

async function conflictOf(req: AdminRequest): Promise<Conflict> {
  const conflict = await req.site.offprint?.conflict(req.pathNumber());
  return conflict ?? throwNotFound("there is no conflict with that number.");
}

function compareSides(conflict: Conflict, timeZone: string): Html {
  const { versions, live, resolved } = conflict;
  const version = (side: Conflict["live"]) => ({
    label: html`In ${sideNames(conflict, side).place}${side === live && !resolved && html` <span class="badge">Live for now</span>`}`,
    content: versions[side],
  });
  return html`<div class="rivals">${versionDiffTable(version("cms"), version("file"), timeZone)}</div>`;
}

async function conflictPage(req: AdminRequest) {
  const conflict = await conflictOf(req);
  const { id, nodeId, file, versions, live, overlaps, merged, created, resolved } = conflict;
  const keep = (side: Conflict["live"]): Html =>
    postFormButton(req, `${HERE}/${id}`, `Keep the ${sideNames(conflict, side).version}`, "", { keep: side });
  const scope = merged
    ? "Your choice settles only that: other edits from both sides stay."
    : "Your choice takes that version whole.";
  const sides = conflict.connection
    ? html`This site and <b>${conflict.connection}</b>`
    : html`The CMS and <code>${file}</code>`;
  const title = `Conflict in “${versions[live].title}”`;
  const content = html`${backLink(HERE, "Conflicts")}
${pageHeading(
  title,
  !resolved && html`<a class="button" href="${HERE}/${id}/merge">Edit a merged version</a>`,
  html`${sides} both changed the ${partNames(overlaps, " and ")}, ${timeElement(created, req.timeZone)}. ${!resolved && scope}`,
)}
${resolved && noticeBox("note", html`This was resolved ${timeElement(resolved, req.timeZone)}. <a href="/admin/nodes/${nodeId}">Open the page</a>`)}
${compareSides(conflict, req.timeZone)}
${!resolved && html`<div class="choices">${keep("cms")}${keep("file")}</div>`}`;
  return req.sendPage({ title, section: "/admin/archive", content });
}

async function mergeForm(req: AdminRequest) {
  const conflict = await conflictOf(req);
  const [node] = await req.site.nodes.byUuids([conflict.uuid]);
  if (!node) throwNotFound("the page of this conflict is gone.");
  const above = html`<h2>The two versions</h2><p class="lead">The editor below holds the page as it is now. Take into it what you want from either side.</p><div class="scrolling" role="region" aria-label="The two versions" tabindex="0">${compareSides(conflict, req.timeZone)}</div>`;
  const back = backLink(`${HERE}/${conflict.id}`, "Conflict");
  const action = `${HERE}/${conflict.id}/merge`;
  return { node, mergeMode: { action, above, back } };
}

async function resolve(req: AdminRequest, keep: Conflict["live"] | "current", notes: AdminMessage[] = []) {
  const { id, nodeId, resolved } = await conflictOf(req);
  const page = `/admin/nodes/${nodeId}`;
  if (resolved)
    return req.redirect(page, [warningMessage("That conflict had been resolved already."), ...notes]);
  const { problems } = await requireMirror(req.site).resolveConflict(id, keep);
  const done = successMessages("The conflict is resolved.");
  return req.redirect(page, [...done, ...notes, ...problemWarnings(problems)]);
}

export function conflictRoutes({ editor }: AdminRouter): void {
  editor.get("/conflicts", listPage);
  editor.get("/conflicts/:id", conflictPage);
  editor.post("/conflicts/:id", (req) => {
    const keep = req.field("keep");
    if (keep === "cms" || keep === "file") return resolve(req, keep);
    throwBadInput("choose which version to keep.");
  });
  editor.get("/conflicts/:id/merge", async (req) => {
    const form = await mergeForm(req);
    if (form.node.trashed)
      throw new OffprintError("read-only", "this page is in the trash. Bring it back before you merge.");
    return nodeFormPage(req, { ...form, values: nodeToFormValues(form.node, req.timeZone) });
  });
  editor.post("/conflicts/:id/merge", async (req) => {
    const form = await mergeForm(req);
    try {
      return await resolve(req, "current", (await saveNodeForm(req, form.node.id)).messages);
    } catch (error) {
      return refusedFormPage(req, error, form);
    }
  });
}
