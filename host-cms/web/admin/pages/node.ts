import { isValid } from "date-fns/isValid";
import { parseISO } from "date-fns/parseISO";
import { isoTimestamp } from "../../../../plugin/core/index.ts";
import { sitePathOfNode } from "../../../../plugin/format/index.ts";
import type { Node } from "../../../../plugin/index.ts";
import { isServedInPlace } from "../../../../plugin/mirror/index.ts";
import { adoptLegacyPages } from "../../../features/legacy/index.ts";
import { html } from "../../../theme/index.ts";
import { toHttpFailure } from "../../errors.ts";
import type { AdminRequest } from "../admin-request.ts";
import { problemWarnings, refusalMessage, successMessages } from "../messages.ts";
import { nodeToFormValues, publishAtFormValue } from "../node-values.ts";
import type { AdminRouter } from "../router.ts";
import { saveNodeForm } from "../save-form.ts";
import { mergeUnsavedForm } from "../unsaved-form.ts";
import { backLink, noticeBox, pageHeading, postFormButton } from "../views/components.ts";
import { type NodeFormState, nodeForm } from "../views/node-form.ts";
import { fileStateCard, nodeActionLinks, readOnlyNotice } from "../views/node-panels.ts";
import { previewDocument, previewFrame } from "../views/preview.ts";
import { moveBelowRoutes, moveMessages, moveOffers } from "./move-below.ts";

export async function nodeFormPage(req: AdminRequest, form: NodeFormState, status = 200) {
  const title = form.node?.title ?? "New page";
  const section = form.mergeMode ? "/admin/archive" : "/admin";
  const moves = form.node ? await moveOffers(req, form.node) : [];
  return req.sendPage(
    { title, section, editor: true, content: await nodeForm(req, { ...form, moves }) },
    status,
  );
}

/** Shows the form again with all that was typed, and why it was refused. */
export function refusedFormPage(req: AdminRequest, error: unknown, form: Partial<NodeFormState>) {
  const refusal = refusalMessage(error);
  return nodeFormPage(req, { ...form, values: req.form, refusal }, toHttpFailure(error).status);
}

/** For a node that is in the trash, or is managed by a webhook or a legacy folder. */
async function readOnlyPage(req: AdminRequest, node: Node) {
  const here = `/admin/nodes/${node.id}`;
  const adoption = req.isAdmin
    ? postFormButton(req, `${here}/adopt`, "Adopt this page")
    : html`<p>An admin can adopt it.</p>`;
  const fields = { action: "restore", id: node.id, back: here };
  const restore = postFormButton(req, "/admin/nodes/bulk", "Restore", "", fields);
  const why = node.managedBy
    ? readOnlyNotice(node, adoption)
    : noticeBox("note", html`<p><b>This page is in the trash.</b> Restore it to edit it.</p>${restore}`);
  const content = html`${backLink(node.trashed ? "/admin/trash" : "/admin", node.trashed ? "Trash" : "Content")}${pageHeading(node.title)}
<div class="beside"><div>${why}${previewFrame("The page's content", previewDocument(node.html, node.language))}</div>
<aside class="side" aria-label="About this page">${!node.trashed && (await fileStateCard(req, node))}${nodeActionLinks(req, node)}</aside></div>
<form id="other-actions" method="post">${req.csrfField}</form>`;
  return req.sendPage({ title: node.title, section: "/admin", content });
}

/** After a save, the query has the time that was typed for a draft that is not scheduled yet. */
function editorPage(req: AdminRequest, node: Node) {
  const values = nodeToFormValues(node, req.timeZone);
  const typed = req.query.get("publishAt") ?? "";
  if (node.status !== "draft" || node.publishAt || !isValid(parseISO(typed)))
    return nodeFormPage(req, { node, values });
  const time = isoTimestamp(parseISO(typed));
  values.set("publishAt", publishAtFormValue(time, req.timeZone));
  return nodeFormPage(req, { node, values, askedTime: req.query.has("ask") ? time : undefined });
}

async function save(req: AdminRequest, node?: Node) {
  try {
    const { id, messages, done, query } = await saveNodeForm(req, node?.id);
    const path = `/admin/nodes/${id}${query ? `?${new URLSearchParams(query)}` : ""}`;
    const offer = node ? await moveMessages(req, node) : [];
    return req.redirect(path, [...successMessages(`${done}.`), ...offer, ...messages]);
  } catch (error) {
    return refusedFormPage(req, error, { node });
  }
}

export function nodeEditorRoutes(router: AdminRouter): void {
  const { editor, admin } = router;
  moveBelowRoutes(router);
  editor.post("/unsaved/merge", mergeUnsavedForm);
  editor.get("/nodes/new", (req) => {
    const values = new URLSearchParams({
      aliasFromTitle: "if-empty",
      type: "page",
      author: req.user?.name ?? "",
      language: req.site.settings.current.language,
    });
    return nodeFormPage(req, { values });
  });
  editor.post("/nodes/new", (req) => save(req));

  editor.get("/nodes/:id", async (req) => {
    const seen = await req.loadNode();
    // In aggressive mode this reads the file, if it has changed.
    if (!seen.trashed) await req.site.nodes.hooks.viewing(sitePathOfNode(seen), seen);
    const node = await req.loadNode();
    if (node.managedBy || node.trashed) return readOnlyPage(req, node);
    return editorPage(req, node);
  });
  editor.post("/nodes/:id", async (req) => save(req, await req.loadNode()));

  editor.post("/nodes/:id/trash", async (req) => {
    const { id, title, managedBy } = await req.loadNode();
    if (managedBy) return req.redirect(`/admin/nodes/${id}`);
    const { problems } = await req.site.nodes.trash([id]);
    return req.redirect("/admin", [
      { tone: "note", text: `“${title}” is in the trash.`, link: ["Open the trash", "/admin/trash"] },
      ...problemWarnings(problems),
    ]);
  });

  admin.post("/nodes/:id/adopt", async (req) => {
    const node = await req.loadNode();
    const { problems } = isServedInPlace(node)
      ? await adoptLegacyPages(req.site, [node])
      : await req.site.nodes.save({ uuid: node.uuid, managedBy: null }, req.saveOptions);
    const isAdopted = !(await req.loadNode()).managedBy;
    const done = isAdopted ? successMessages("Adopted. This is now an ordinary page.") : [];
    return req.redirect(`/admin/nodes/${node.id}`, [...done, ...problemWarnings(problems)]);
  });
}
