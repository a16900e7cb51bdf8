import { cleanNodeInput } from "../../../../plugin/hosts/index.ts";
import type { Node } from "../../../../plugin/index.ts";
import { html } from "../../../theme/index.ts";
import { throwBadInput } from "../../errors.ts";
import { type AdminRequest, parseWholeNumber } from "../admin-request.ts";
import { suggestLinkTargets } from "../link-targets.ts";
import { termsStartingWith } from "../queries.ts";
import type { AdminRouter } from "../router.ts";
import { aliasFromTitle, renderFormBody } from "../save-form.ts";
import { noticeBox } from "../views/components.ts";
import { fileStateCard } from "../views/node-panels.ts";
import { previewDocument } from "../views/preview.ts";
import { describeRevisionOrigin } from "./revisions.ts";

const MAX_SUGGESTIONS = 20;

/**
 * A notice of how the node has changed since revision `seen`.
 * `arrived` is the status line for an editor that has no unsaved edits, and so loads the new revision.
 */
async function changeNotice({ site }: AdminRequest, node: Node, seen: number) {
  if (node.trashed)
    return { news: noticeBox("warn", "This page has been moved to the trash. Saving brings it back.") };
  if (node.managedBy)
    return { news: noticeBox("warn", "This page has become read-only. Copy your text before you reload.") };
  const latest = node.revision === seen ? undefined : await site.nodes.revision(node, node.revision);
  if (!latest) return { news: "" };
  const changes = `/admin/nodes/${node.id}/revisions/${seen}?against=current`;
  const text = html`This page has changed since you opened it (${describeRevisionOrigin(latest)}). Saving merges both edits, and keeps each. <a href="${changes}" target="_blank">See what changed</a>`;
  return { news: noticeBox("warn", text), arrived: `Updated just now (${describeRevisionOrigin(latest)})` };
}

/** The JSON routes that the editor's script calls. */
export function editorScriptRoutes({ editor }: AdminRouter): void {
  editor.get("/nodes/:id/state", async (req) => {
    const node = await req.loadNode();
    const { news, arrived } = await changeNotice(req, node, parseWholeNumber(req.query.get("revision")));
    return { file: html`${await fileStateCard(req, node)}`.markup, news: html`${news}`.markup, arrived };
  });

  editor.get("/suggest/alias", async ({ site, query }) => ({
    alias: await aliasFromTitle(site, query.get("title") ?? ""),
  }));

  editor.get("/suggest/terms", async ({ site, query }) => {
    const names = await termsStartingWith(site.db, query.get("vocabulary") ?? "", query.get("start") ?? "");
    return names.slice(0, MAX_SUGGESTIONS);
  });

  editor.get("/suggest/pages", ({ site, query }) => suggestLinkTargets(site, query.get("q")?.trim() ?? ""));

  editor.post("/preview", async ({ site, form }) => {
    const { body = "", format = "filtered_html" } = cleanNodeInput({
      body: form.get("body"),
      format: form.get("format"),
    });
    const rendered = await renderFormBody(site, body, format);
    return { page: previewDocument(rendered.html, form.get("language") || undefined) };
  });

  editor.post("/uploads", async ({ site, http }) => {
    const part = http.isMultipart() ? await http.file() : undefined;
    if (!part) throwBadInput("choose a file to upload.");
    return { url: (await site.uploads.add(part.filename, part.file, { forPage: true })).url };
  });
}
