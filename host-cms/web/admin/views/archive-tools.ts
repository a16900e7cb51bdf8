import { type Html, html } from "../../../theme/index.ts";
import type { Visit } from "../visit.ts";
import { postButton } from "./parts.ts";

export const RUNS = {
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
export type Run = keyof typeof RUNS;

/** A button that previews an operation. With `deletions`, the preview includes deletions that were held back. */
export type Remedy = [label: string, run: Run, deletions?: "yes"];

export function previewButton(visit: Visit, [label, run, deletions]: Remedy): Html {
  return postButton(visit, `/admin/archive/${run}/preview`, label, "", deletions ? { deletions } : {});
}

export function archiveTools(visit: Visit): Html {
  return html`<section class="tools-list"><h2>Tools</h2>${Object.entries(RUNS).map(
    ([run, { label, meaning }]) =>
      html`<div>${previewButton(visit, [`${label}…`, run as Run])}<p class="hint">${meaning}</p></div>`,
  )}<div><a class="button" href="/admin/archive.zip">Download as ZIP</a><p class="hint">Every file and upload, with any drafts.</p></div></section>`;
}
