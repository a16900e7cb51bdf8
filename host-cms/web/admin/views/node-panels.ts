import { nodeUrl } from "../../../../plugin/format/index.ts";
import type { Node } from "../../../../plugin/index.ts";
import { isServedInPlace } from "../../../../plugin/mirror/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { rewordFileMessage } from "../messages.ts";
import { noticeBox } from "./components.ts";
import { connectedPageHint, oneWayExplanation } from "./connections.ts";
import { FILE_STATES, fileStateBadge } from "./file-state.ts";

/** The card that shows the path and sync state of a node's file. */
export async function fileStateCard(req: AdminRequest, node?: Node): Promise<HtmlPart> {
  const { site } = req;
  if (!site.offprint) return undefined;
  const status = node && (await site.offprint.files([node])).get(node.uuid);
  if (!status)
    return html`<div class="card file"><p class="hint">Saving writes this page to the archive as a file.</p></div>`;
  const { file, state, message, conflictId } = status;
  const remedy =
    conflictId !== undefined
      ? html` <a href="/admin/conflicts/${conflictId}">Resolve the conflict</a>`
      : message && html` <a href="/admin/archive">Open the archive</a>`;
  return html`<div class="card file">${fileStateBadge(state)}${file && html`<code>${site.settings.current.archive}/${file}</code>`}${
    state !== "in-sync" &&
    html`<p class="hint">${rewordFileMessage(message ?? FILE_STATES[state].meaning)}${remedy}</p>`
  }${node && (await connectedPageHint(req, node))}</div>`;
}

/** A button inside the node form that submits the separate `other-actions` form, since forms cannot nest. */
function actionButton(path: string, label: string, more?: HtmlPart): Html {
  return html`<button form="other-actions" formaction="${path}" ${more}>${label}</button>`;
}

export function nodeActionLinks({ isAdmin }: AdminRequest, node: Node, more?: HtmlPart): Html {
  const isLive = node.status === "published" && !node.trashed;
  return html`<ul class="links">
${isLive && html`<li><a href="${nodeUrl(node)}">View the page</a></li>`}
${!isLive && !node.trashed && html`<li><a href="${nodeUrl(node)}" target="_blank" title="As it was last saved, in a new tab">Preview the page</a></li>`}
<li><a href="/admin/nodes/${node.id}/revisions">Revisions</a></li>${more}
${isLive && html`<li>${actionButton(`/admin/nodes/${node.id}/rebuild`, "Rebuild this page", html`class="plain" title="In the static site"`)}</li>`}
${!node.managedBy && !node.trashed && html`<li>${actionButton(`/admin/nodes/${node.id}/trash`, "Move to trash", html`class="plain danger"`)}</li>`}
${isAdmin && !isServedInPlace(node) && html`<li><a href="/admin/purge?id=${node.id}">Delete for good</a></li>`}
</ul>`;
}

/** Why a node cannot be edited, and what adopting it does. */
export function readOnlyNotice(node: Node, adopt: HtmlPart): Html {
  const { managedBy } = node;
  const source = managedBy?.replace(/^\w+:/, "");
  const why = isServedInPlace({ managedBy })
    ? html`It is served in place from a legacy folder, and follows its file there. Adopting makes it an ordinary page with a file in the archive, and leaves the original as it is.`
    : managedBy?.startsWith("connection:")
      ? oneWayExplanation(node, source)
      : html`The webhook <b>${source}</b> keeps it current, and would overwrite an edit. Change it where it comes from, or adopt it to make it an ordinary page that the webhook leaves alone.`;
  return noticeBox("note", html`<p><b>This page is read-only.</b> ${why}</p>${adopt}`);
}
