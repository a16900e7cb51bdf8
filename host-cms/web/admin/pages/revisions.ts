import type { Node, Origin } from "../../../../plugin/index.ts";
import { differingParts, pickNodeContent } from "../../../../plugin/mirror/index.ts";
import type { Revision } from "../../../content/index.ts";
import { html } from "../../../theme/index.ts";
import { throwNotFound } from "../../errors.ts";
import { type AdminRequest, parseWholeNumber } from "../admin-request.ts";
import { successMessages } from "../messages.ts";
import { partNames } from "../plain-words.ts";
import type { AdminRouter } from "../router.ts";
import { versionDiffTable } from "../views/comparison.ts";
import { backLink, pageHeading, postFormButton, subMenu } from "../views/components.ts";
import { timeElement } from "../views/time.ts";

const PAGE_SIZE = 30;

const ORIGINS: Record<Origin, string> = {
  connection: "pulled from a connected site",
  cms: "saved in the CMS",
  file: "read from the file",
  merge: "merged",
  import: "imported",
  webhook: "sent by a webhook",
  restore: "restored from the archive",
};

export function describeRevisionOrigin({ origin, editor }: Revision): string {
  return ORIGINS[origin] + (editor ? ` by ${editor}` : "");
}

async function listPage(req: AdminRequest) {
  const node = await req.loadNode();
  const before = parseWholeNumber(req.query.get("before")) || undefined;
  const found = await req.site.nodes.revisions(node, { before, limit: PAGE_SIZE + 1 });
  const rows = found.slice(0, PAGE_SIZE).map((revision, index) => {
    const earlier = found[index + 1];
    return html`<tr><td class="what"><a class="title" href="/admin/nodes/${node.id}/revisions/${revision.revision}">Revision ${revision.revision}</a>${
      revision.revision === node.revision && html` <span class="badge">Current</span>`
    }</td><td class="sentence">${describeRevisionOrigin(revision)}</td><td class="minor changes">${earlier ? partNames(differingParts(earlier, revision)) : "first version"}</td><td class="minor">${timeElement(revision.saved, req.timeZone)}</td></tr>`;
  });
  const content = html`${backLink(`/admin/nodes/${node.id}`, node.title)}${pageHeading("Revisions")}
<table class="rows"><thead><tr><th>Revision</th><th>How</th><th>What changed</th><th>When</th></tr></thead><tbody>${rows}</tbody></table>
${found.length > PAGE_SIZE && html`<p><a class="button" href="?before=${found[PAGE_SIZE - 1]?.revision}">Older revisions</a></p>`}`;
  return req.sendPage({ title: `Revisions of ${node.title}`, section: "/admin", content });
}

async function revisionOf(req: AdminRequest, node: Node): Promise<Revision> {
  const revision = await req.site.nodes.revision(node, req.pathNumber("revision"));
  return revision ?? throwNotFound("the page has no such revision.");
}

async function revisionPage(req: AdminRequest) {
  const node = await req.loadNode();
  const revision = await revisionOf(req, node);
  const [earlier] = await req.site.nodes.revisions(node, { before: revision.revision, limit: 1 });
  const title = `Revision ${revision.revision}`;
  const here = `/admin/nodes/${node.id}/revisions/${revision.revision}`;
  const isOld = revision.revision !== node.revision;
  const withCurrent = isOld && req.query.get("against") === "current";
  const blank = { ...revision, title: "", body: "", html: "" };
  const againstCurrent = `${here}?against=current`;
  const tabs = { "What it changed": here, "Compared with now": againstCurrent };
  const shown = { label: title, content: revision };
  const [before, after] = withCurrent
    ? [shown, { label: `Now (revision ${node.revision})`, content: node }]
    : [{ label: earlier ? `Revision ${earlier.revision}` : "Before", content: earlier ?? blank }, shown];
  const canRevert = isOld && !node.managedBy && !node.trashed;
  const content = html`${backLink(`/admin/nodes/${node.id}/revisions`, "Revisions")}
${pageHeading(
  `${title} of “${node.title}”`,
  canRevert && postFormButton(req, `${here}/revert`, "Revert to this revision", "primary"),
  html`This was ${describeRevisionOrigin(revision)}, ${timeElement(revision.saved, req.timeZone)}.${canRevert && " Reverting saves it as a new revision, and leaves the page's address and status as they are."}`,
)}
${isOld && subMenu("Comparison", tabs, withCurrent ? againstCurrent : here)}
${versionDiffTable(before, after, req.timeZone)}`;
  return req.sendPage({ title: `${title} of ${node.title}`, section: "/admin", content });
}

export function revisionRoutes({ editor }: AdminRouter): void {
  editor.get("/nodes/:id/revisions", listPage);
  editor.get("/nodes/:id/revisions/:revision", revisionPage);
  editor.post("/nodes/:id/revisions/:revision/revert", async (req) => {
    const node = await req.loadNode();
    const revision = await revisionOf(req, node);
    // Going back to an old text should neither move a page nor publish it.
    const { alias: _alias, status: _status, publishAt: _publishAt, ...content } = pickNodeContent(revision);
    const { problems } = await req.site.nodes.save({ ...content, uuid: node.uuid }, req.saveOptions);
    const done = successMessages(`Reverted to revision ${revision.revision}.`, problems);
    return req.redirect(`/admin/nodes/${node.id}`, done);
  });
}
