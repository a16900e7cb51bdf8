import type { FastifyReply } from "fastify";
import type { Node, Origin } from "../../../../plugin/index.ts";
import { contentOf, differences } from "../../../../plugin/mirror/index.ts";
import type { Revision } from "../../../content/index.ts";
import { html } from "../../../theme/index.ts";
import { throwNotFound } from "../../errors.ts";
import { good, warningsFrom } from "../messages.ts";
import type { Router } from "../router.ts";
import { comparison } from "../views/comparison.ts";
import { backLink, heading, postButton, subMenu } from "../views/parts.ts";
import { timeElement } from "../views/time.ts";
import { countFrom, type Visit } from "../visit.ts";

const PAGE_SIZE = 30;

const ORIGINS: Record<Origin, string> = {
  cms: "saved in the CMS",
  file: "read from the file",
  merge: "merged",
  import: "imported",
  webhook: "sent by a webhook",
  restore: "restored from the archive",
};

export function originOf({ origin, editor }: Revision): string {
  return ORIGINS[origin] + (editor ? ` by ${editor}` : "");
}

async function listPage(visit: Visit): Promise<FastifyReply> {
  const node = await visit.node();
  const before = countFrom(visit.query.get("before")) || undefined;
  const found = await visit.site.nodes.revisions(node, { before, limit: PAGE_SIZE + 1 });
  const rows = found.slice(0, PAGE_SIZE).map((revision, index) => {
    const earlier = found[index + 1];
    return html`<tr><td class="what"><a class="title" href="/admin/nodes/${node.id}/revisions/${revision.revision}">Revision ${revision.revision}</a>${
      revision.revision === node.revision && html` <span class="badge">Current</span>`
    }</td><td class="sentence">${originOf(revision)}</td><td class="minor changes">${earlier ? differences(earlier, revision).join(", ") : "first version"}</td><td class="minor">${timeElement(revision.saved, visit.timeZone)}</td></tr>`;
  });
  const content = html`${backLink(`/admin/nodes/${node.id}`, node.title)}${heading("Revisions")}
<table class="rows"><thead><tr><th>Revision</th><th>Origin</th><th>What changed</th><th>When</th></tr></thead><tbody>${rows}</tbody></table>
${found.length > PAGE_SIZE && html`<p><a class="button" href="?before=${found[PAGE_SIZE - 1]?.revision}">Older revisions</a></p>`}`;
  return visit.page({ title: `Revisions of ${node.title}`, section: "/admin", content });
}

async function revisionOf(visit: Visit, node: Node): Promise<Revision> {
  const revision = await visit.site.nodes.revision(node, visit.number("revision"));
  return revision ?? throwNotFound("the page has no such revision.");
}

async function revisionPage(visit: Visit): Promise<FastifyReply> {
  const node = await visit.node();
  const revision = await revisionOf(visit, node);
  const [earlier] = await visit.site.nodes.revisions(node, { before: revision.revision, limit: 1 });
  const title = `Revision ${revision.revision}`;
  const here = `/admin/nodes/${node.id}/revisions/${revision.revision}`;
  const isOld = revision.revision !== node.revision;
  const withCurrent = isOld && visit.query.get("against") === "current";
  const blank = { ...revision, title: "", body: "", html: "" };
  const againstCurrent = `${here}?against=current`;
  const tabs = { "What it changed": here, "Compared with now": againstCurrent };
  const canRevert = isOld && !node.managedBy && !node.trashed;
  const content = html`${backLink(`/admin/nodes/${node.id}/revisions`, "Revisions")}
${heading(
  `${title} of “${node.title}”`,
  canRevert && postButton(visit, `${here}/revert`, "Revert to this revision", "primary"),
  html`This was ${originOf(revision)}, ${timeElement(revision.saved, visit.timeZone)}.${canRevert && " Reverting saves it as a new revision, and leaves the page's alias and status as they are."}`,
)}
${isOld && subMenu("Comparison", tabs, withCurrent ? againstCurrent : here)}
${
  withCurrent
    ? comparison(revision, node, [title, `Now (revision ${node.revision})`], visit.timeZone)
    : comparison(
        earlier ?? blank,
        revision,
        [earlier ? `Revision ${earlier.revision}` : "Before", title],
        visit.timeZone,
      )
}`;
  return visit.page({ title: `${title} of ${node.title}`, section: "/admin", content });
}

export function revisionRoutes({ editor }: Router): void {
  editor.get("/nodes/:id/revisions", listPage);
  editor.get("/nodes/:id/revisions/:revision", revisionPage);
  editor.post("/nodes/:id/revisions/:revision/revert", async (visit) => {
    const node = await visit.node();
    const revision = await revisionOf(visit, node);
    // Going back to an old text should neither move a page nor publish it.
    const { alias: _alias, status: _status, ...content } = contentOf(revision);
    const { problems } = await visit.site.nodes.save({ ...content, uuid: node.uuid }, visit.saveOptions);
    const done = good(`Reverted to revision ${revision.revision}.`);
    return visit.redirect(`/admin/nodes/${node.id}`, done, ...warningsFrom(problems));
  });
}
