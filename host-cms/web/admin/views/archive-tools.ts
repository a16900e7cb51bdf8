import { ARCHIVE_REMEDIES, type ArchiveRemedy, remediesNamedIn } from "../../../features/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { verifyTool } from "./archive-checks.ts";
import { postFormButton } from "./components.ts";
import { connectTool } from "./connections.ts";

export const ARCHIVE_OPERATIONS = {
  sync: {
    label: ARCHIVE_REMEDIES.sync.name,
    meaning: "Compare every file with its page now, and act as the mode says.",
  },
  export: {
    label: ARCHIVE_REMEDIES.export.name,
    meaning: "Write every page whose file is not right. An edited file is kept as a copy first.",
  },
  restore: {
    label: ARCHIVE_REMEDIES.restore.name,
    meaning: "Read every new or changed file into the CMS, whatever the mode. No file is changed.",
  },
  /** A sync in `newer` mode. It is offered only where a message names it. */
  merge: { label: ARCHIVE_REMEDIES.merge.name, meaning: undefined },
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

/** In the order in which they are offered. Repair and Accept follow a verification, and have no button of their own. */
const REMEDY_BUTTONS: [ArchiveRemedy, does: string, ArchiveOperation, deletions?: "yes"][] = [
  ["restore", ": take the edits in", "restore"],
  ["merge", "", "merge"],
  ["sync", "", "sync"],
  ["export", ": write the files again", "export"],
  ["confirmDeletes", "", "sync", "yes"],
];

/** A button for each remedy that the messages name, so that the page offers what the log and the commands advise. */
export function remedyButtons(messages: (string | undefined)[]): PreviewButtonSpec[] {
  const named = remediesNamedIn(messages);
  return REMEDY_BUTTONS.filter(([remedy]) => named.includes(remedy)).map(
    ([remedy, does, operation, deletions]) => [
      `${ARCHIVE_REMEDIES[remedy].name}${does}…`,
      operation,
      deletions,
    ],
  );
}

export function archiveToolButtons(req: AdminRequest): Html {
  return html`<section class="tools-list"><h2>Tools</h2>${Object.entries(ARCHIVE_OPERATIONS).map(
    ([operation, { label, meaning }]) =>
      meaning &&
      html`<div>${previewButton(req, [`${label}…`, operation as ArchiveOperation])}<p class="hint">${meaning}</p></div>`,
  )}${verifyTool(req)}<div><a class="button" href="/admin/archive.zip">Download as ZIP</a><p class="hint">Every file and upload, with any drafts.</p></div>${connectTool()}</section>`;
}
