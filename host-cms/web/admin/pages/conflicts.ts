import type { FastifyReply } from "fastify";
import { type Conflict, type Node, OffprintError } from "../../../../plugin/index.ts";
import { pluginOf } from "../../../features/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { throwNotFound } from "../../errors.ts";
import { good, type Message, warningMessage, warningsFrom } from "../messages.ts";
import { valuesOf } from "../node-values.ts";
import type { Router } from "../router.ts";
import { saveForm } from "../save-form.ts";
import { comparison } from "../views/comparison.ts";
import type { NodeForm } from "../views/node-form.ts";
import { backLink, emptyList, heading, notice, postButton } from "../views/parts.ts";
import { timeElement } from "../views/time.ts";
import { countFrom, type Visit } from "../visit.ts";
import { archiveHeading } from "./archive.ts";
import { formPage, refusedPage } from "./node.ts";

const HERE = "/admin/conflicts";
const PAGE_SIZE = 50;
const SIDES = { cms: "CMS", file: "file" };

async function listPage(visit: Visit): Promise<FastifyReply> {
  const after = countFrom(visit.query.get("after"));
  const found = (await visit.site.offprint?.conflicts({ after, limit: PAGE_SIZE + 1 })) ?? [];
  const row = ({ id, file, versions, live, overlaps, created }: Conflict): Html =>
    html`<tr><td class="what"><a class="title" href="${HERE}/${id}">${versions[live].title}</a><div class="hint">${file}</div></td><td class="minor changes" data-label="Both changed">${overlaps.join(", ")}</td><td data-label="Live for now">The ${SIDES[live]} version</td><td class="minor">${timeElement(created, visit.timeZone)}</td></tr>`;
  const table = html`<table class="rows"><thead><tr><th>Page</th><th>Both changed</th><th>Live for now</th><th>When</th></tr></thead><tbody>${found.slice(0, PAGE_SIZE).map(row)}</tbody></table>`;
  const nextStep = html`Nothing waits for a decision. <a href="/admin/archive">See how the archive stands</a>.`;
  const content = html`${archiveHeading(visit, HERE)}
<p class="lead">Where a page and its file were changed in the same place, both versions are kept until you choose.</p>
${found.length === 0 ? emptyList("No conflicts", nextStep) : table}
${found.length > PAGE_SIZE && html`<p><a class="button" href="?after=${found[PAGE_SIZE - 1]?.id}">More conflicts</a></p>`}`;
  return visit.page({ title: "Conflicts", section: "/admin/archive", content });
}

async function conflictOf(visit: Visit): Promise<Conflict> {
  const conflict = await visit.site.offprint?.conflict(visit.number());
  return conflict ?? throwNotFound("there is no conflict with that number.");
}

function sides({ versions, live, resolved }: Conflict, timeZone: string): Html {
  const label = (side: Conflict["live"]): Html =>
    html`In the ${SIDES[side]}${side === live && !resolved && html` <span class="badge">Live for now</span>`}`;
  return html`<div class="rivals">${comparison(versions.cms, versions.file, [label("cms"), label("file")], timeZone)}</div>`;
}

async function conflictPage(visit: Visit): Promise<FastifyReply> {
  const conflict = await conflictOf(visit);
  const { id, nodeId, file, versions, live, overlaps, merged, created, resolved } = conflict;
  const keep = (side: Conflict["live"]): Html =>
    postButton(visit, `${HERE}/${id}`, `Keep the ${SIDES[side]} version`, "", { keep: side });
  const scope = merged
    ? "Your choice settles only that: other edits from both sides stay."
    : "Your choice takes that version whole.";
  const title = `Conflict in “${versions[live].title}”`;
  const content = html`${backLink(HERE, "Conflicts")}
${heading(
  title,
  !resolved && html`<a class="button" href="${HERE}/${id}/merge">Edit a merged version</a>`,
  html`The CMS and <code>${file}</code> both changed the ${overlaps.join(" and ")}, ${timeElement(created, visit.timeZone)}. ${!resolved && scope}`,
)}
${resolved && notice("note", html`This was resolved ${timeElement(resolved, visit.timeZone)}. <a href="/admin/nodes/${nodeId}">Open the page</a>`)}
${sides(conflict, visit.timeZone)}
${!resolved && html`<div class="choices">${keep("cms")}${keep("file")}</div>`}`;
  return visit.page({ title, section: "/admin/archive", content });
}

async function mergeForm(visit: Visit): Promise<Pick<NodeForm, "detour"> & { node: Node }> {
  const conflict = await conflictOf(visit);
  const [node] = await visit.site.nodes.byUuids([conflict.uuid]);
  if (!node) throwNotFound("the page of this conflict is gone.");
  const above = html`<h2>The two versions</h2><p class="lead">The editor below holds the page as it is now. Take into it what you want from either side.</p><div class="scrolling" role="region" aria-label="The two versions" tabindex="0">${sides(conflict, visit.timeZone)}</div>`;
  const back = backLink(`${HERE}/${conflict.id}`, "Conflict");
  return {
    node,
    detour: { action: `${HERE}/${conflict.id}/merge`, button: "Save and resolve", above, back },
  };
}

async function resolve(
  visit: Visit,
  keep: Conflict["live"] | "current",
  messages: Message[] = [],
): Promise<FastifyReply> {
  const { id, nodeId, resolved } = await conflictOf(visit);
  const page = `/admin/nodes/${nodeId}`;
  if (resolved)
    return visit.redirect(page, warningMessage("That conflict had been resolved already."), ...messages);
  const { problems } = await pluginOf(visit.site).resolveConflict(id, keep);
  return visit.redirect(page, good("The conflict is resolved."), ...messages, ...warningsFrom(problems));
}

export function conflictRoutes({ editor }: Router): void {
  editor.get("/conflicts", listPage);
  editor.get("/conflicts/:id", conflictPage);
  editor.post("/conflicts/:id", (visit) => {
    const keep = visit.field("keep");
    if (keep === "cms" || keep === "file") return resolve(visit, keep);
    throw new OffprintError("bad-input", "choose which version to keep.");
  });
  editor.get("/conflicts/:id/merge", async (visit) => {
    const form = await mergeForm(visit);
    if (form.node.trashed)
      throw new OffprintError("read-only", "this page is in the trash. Bring it back before you merge.");
    return formPage(visit, { ...form, values: valuesOf(form.node, visit.timeZone), messages: [] });
  });
  editor.post("/conflicts/:id/merge", async (visit) => {
    const form = await mergeForm(visit);
    try {
      return await resolve(visit, "current", (await saveForm(visit, form.node.id)).messages);
    } catch (error) {
      return refusedPage(visit, error, form);
    }
  });
}
