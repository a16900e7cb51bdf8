import { cleanInput } from "../../../../plugin/hosts/index.ts";
import { type Node, OffprintError } from "../../../../plugin/index.ts";
import { html, type Part } from "../../../theme/index.ts";
import { termsStarting } from "../queries.ts";
import type { Router } from "../router.ts";
import { aliasFor, render } from "../save-form.ts";
import { fileCard } from "../views/node-panels.ts";
import { notice } from "../views/parts.ts";
import { previewPage } from "../views/preview.ts";
import { countFrom, type Visit } from "../visit.ts";
import { originOf } from "./revisions.ts";

const SUGGESTIONS = 20;

/**
 * A notice of how the node has changed since revision `seen`.
 * `arrived` is the status line for an editor that has no unsaved edits, and so loads the new revision.
 */
async function newsOf({ site }: Visit, node: Node, seen: number): Promise<{ news: Part; arrived?: string }> {
  if (node.trashed)
    return { news: notice("warn", "This page has been moved to the trash. Saving brings it back.") };
  if (node.managedBy)
    return { news: notice("warn", "This page has become read-only. Copy your text before you reload.") };
  const latest = node.revision === seen ? undefined : await site.nodes.revision(node, node.revision);
  if (!latest) return { news: "" };
  const changes = `/admin/nodes/${node.id}/revisions/${seen}?against=current`;
  return {
    arrived: `Updated just now (${originOf(latest)})`,
    news: notice(
      "warn",
      html`This page has changed since you opened it (${originOf(latest)}). Saving merges both edits, and keeps each. <a href="${changes}" target="_blank">See what changed</a>`,
    ),
  };
}

/** The JSON routes that the editor's script calls. */
export function editorHelpRoutes({ editor }: Router): void {
  editor.get("/nodes/:id/state", async (visit) => {
    const node = await visit.node();
    const { news, arrived } = await newsOf(visit, node, countFrom(visit.query.get("revision")));
    return { file: html`${await fileCard(visit, node)}`.markup, news: html`${news}`.markup, arrived };
  });

  editor.get("/suggest/alias", async ({ site, query }) => ({
    alias: await aliasFor(site, query.get("title") ?? ""),
  }));

  editor.get("/suggest/terms", async ({ site, query }) => {
    const names = await termsStarting(site.db, query.get("vocabulary") ?? "", query.get("start") ?? "");
    return names.slice(0, SUGGESTIONS);
  });

  editor.post("/preview", async ({ site, form }) => {
    const { body = "", format = "filtered_html" } = cleanInput({
      body: form.get("body"),
      format: form.get("format"),
    });
    const rendered = await render(site, body, format);
    return { page: previewPage(rendered.html, form.get("language") || undefined) };
  });

  editor.post("/uploads", async ({ site, request }) => {
    const part = request.isMultipart() ? await request.file() : undefined;
    if (!part) throw new OffprintError("bad-input", "choose a file to upload.");
    return { url: (await site.uploads.add(part.filename, part.file, { forPage: true })).url };
  });
}
