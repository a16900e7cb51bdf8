import type { FastifyReply } from "fastify";
import type { Node } from "../../../../plugin/index.ts";
import { isServedInPlace } from "../../../../plugin/mirror/index.ts";
import { adopt } from "../../../features/import/index.ts";
import { html } from "../../../theme/index.ts";
import { failureOf } from "../../errors.ts";
import { good, refusalFrom, warningsFrom } from "../messages.ts";
import { valuesOf } from "../node-values.ts";
import type { Router } from "../router.ts";
import { saveForm } from "../save-form.ts";
import { type NodeForm, nodeForm } from "../views/node-form.ts";
import { fileCard, managedNotice, nodeActions } from "../views/node-panels.ts";
import { backLink, heading, notice, postButton } from "../views/parts.ts";
import { previewFrame, previewPage } from "../views/preview.ts";
import type { Visit } from "../visit.ts";

export async function formPage(visit: Visit, form: NodeForm, status = 200): Promise<FastifyReply> {
  const title = form.node?.title ?? "New page";
  const section = form.detour ? "/admin/archive" : "/admin";
  return visit.page({ title, section, editor: true, content: await nodeForm(visit, form) }, status);
}

/** Shows the form again with all that was typed, and why it was refused. */
export function refusedPage(
  visit: Visit,
  error: unknown,
  form: Pick<NodeForm, "node" | "detour">,
): Promise<FastifyReply> {
  const messages = [refusalFrom(error)];
  return formPage(visit, { ...form, values: visit.form, messages, refused: true }, failureOf(error).status);
}

/** For a node that is in the trash, or is managed by a webhook or a legacy folder. */
async function readOnlyPage(visit: Visit, node: Node): Promise<FastifyReply> {
  const here = `/admin/nodes/${node.id}`;
  const adoption = visit.isAdmin
    ? postButton(visit, `${here}/adopt`, "Adopt this page")
    : html`<p>An admin can adopt it.</p>`;
  const fields = { action: "restore", id: node.id, back: here };
  const restore = postButton(visit, "/admin/nodes/bulk", "Restore", "", fields);
  const why = node.managedBy
    ? managedNotice(node, adoption)
    : notice("note", html`<p><b>This page is in the trash.</b> Restore it to edit it.</p>${restore}`);
  const content = html`${backLink(node.trashed ? "/admin/trash" : "/admin", node.trashed ? "Trash" : "Content")}${heading(node.title)}
<div class="beside"><div>${why}${previewFrame("The page's content", previewPage(node.html, node.language))}</div>
<aside class="side" aria-label="About this page">${!node.trashed && (await fileCard(visit, node))}${nodeActions(node)}</aside></div>
<form id="other-actions" method="post">${visit.csrf}</form>`;
  return visit.page({ title: node.title, section: "/admin", content });
}

async function save(visit: Visit, node?: Node): Promise<FastifyReply> {
  try {
    const { id, messages } = await saveForm(visit, node?.id);
    // With script, the editor's status line says "Saved" instead.
    return visit.redirect(`/admin/nodes/${id}`, ...(visit.isScript ? [] : [good("Saved.")]), ...messages);
  } catch (error) {
    return refusedPage(visit, error, { node });
  }
}

export function nodeRoutes({ editor, admin }: Router): void {
  editor.get("/nodes/new", (visit) => {
    const values = new URLSearchParams({
      aliasFromTitle: "if-empty",
      type: "page",
      author: visit.user?.name ?? "",
      language: visit.site.settings.current.language,
    });
    return formPage(visit, { values, messages: [] });
  });
  editor.post("/nodes/new", (visit) => save(visit));

  editor.get("/nodes/:id", async (visit) => {
    const seen = await visit.node();
    // In aggressive mode this reads the file, if it has changed.
    if (!seen.trashed) await visit.site.nodes.hooks.viewing(seen.alias ?? `node/${seen.id}`, seen);
    const node = await visit.node();
    if (node.managedBy || node.trashed) return readOnlyPage(visit, node);
    return formPage(visit, { node, values: valuesOf(node, visit.timeZone), messages: [] });
  });
  editor.post("/nodes/:id", async (visit) => save(visit, await visit.node()));

  editor.post("/nodes/:id/trash", async (visit) => {
    const { id, title, managedBy } = await visit.node();
    if (managedBy) return visit.redirect(`/admin/nodes/${id}`);
    const { problems } = await visit.site.nodes.trash([id]);
    return visit.redirect(
      "/admin",
      { tone: "note", text: `“${title}” is in the trash.`, link: ["Open the trash", "/admin/trash"] },
      ...warningsFrom(problems),
    );
  });

  admin.post("/nodes/:id/adopt", async (visit) => {
    const node = await visit.node();
    const { problems } = isServedInPlace(node)
      ? await adopt(visit.site, [node])
      : await visit.site.nodes.save({ uuid: node.uuid, managedBy: null }, visit.saveOptions);
    const done = (await visit.node()).managedBy ? [] : [good("Adopted. This is now an ordinary page.")];
    return visit.redirect(`/admin/nodes/${node.id}`, ...done, ...warningsFrom(problems));
  });
}
