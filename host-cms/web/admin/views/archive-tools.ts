import { type Html, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { verifyTool } from "./archive-checks.ts";
import { postFormButton } from "./components.ts";
import { connectTool } from "./connections.ts";

export const ARCHIVE_OPERATIONS = {
  sync: { label: "Sync", meaning: "Compare every file with its page now, and act as the mode says." },
  export: {
    label: "Export",
    meaning: "Write every page whose file is not right. An edited file is kept as a copy first.",
  },
  restore: {
    label: "Restore",
    meaning: "Read every new or changed file into the CMS, whatever the mode. No file is changed.",
  },
};
export type ArchiveOperation = keyof typeof ARCHIVE_OPERATIONS;

/** A button that previews an operation. With `deletions`, the preview includes deletions that were held back. */
export type PreviewButtonSpec = [label: string, operation: ArchiveOperation, deletions?: "yes"];

export function previewButton(req: AdminRequest, [label, operation, deletions]: PreviewButtonSpec): Html {
  return postFormButton(
    req,
    `/admin/archive/${operation}/preview`,
    label,
    "",
    deletions ? { deletions } : {},
  );
}

export function archiveToolButtons(req: AdminRequest): Html {
  return html`<section class="tools-list"><h2>Tools</h2>${Object.entries(ARCHIVE_OPERATIONS).map(
    ([operation, { label, meaning }]) =>
      html`<div>${previewButton(req, [`${label}…`, operation as ArchiveOperation])}<p class="hint">${meaning}</p></div>`,
  )}${verifyTool(req)}<div><a class="button" href="/admin/archive.zip">Download as ZIP</a><p class="hint">Every file and upload, with any drafts.</p></div>${connectTool()}</section>`;
}
