import type { Problem } from "../../../../plugin/index.ts";
import type { FileStatus } from "../../../../plugin/mirror/index.ts";
import { countNodes } from "../../../content/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { counted, fileNote } from "../messages.ts";
import { archivedCondition, type Trouble, troubles, uuidsOf } from "../queries.ts";
import type { Visit } from "../visit.ts";
import { previewButton, type Remedy } from "./archive-tools.ts";
import { FILE_STATES } from "./file-state.ts";
import { icon, itemList, state } from "./parts.ts";

const FILES_LISTED = 10;

const CONFIRM: Remedy = ["Confirm the deletions…", "sync", "yes"];

interface Kind {
  states: [FileStatus["state"], ...FileStatus["state"][]];
  advice: string;
  remedies: Remedy[];
  /** The group's tile is hidden while its count is zero. */
  isRare?: true;
}

const KINDS: Kind[] = [
  {
    states: ["edited", "moved", "new"],
    advice:
      "These files were changed or added outside, and the site does not show that. Take them in, or write the pages over them, which keeps a copy of each edit.",
    remedies: [
      ["Take the edits in…", "restore"],
      ["Write the pages over them…", "export"],
    ],
  },
  { states: ["conflict"], advice: "Both versions of each are kept. Compare them, and choose.", remedies: [] },
  {
    states: ["conflict-copy"],
    advice:
      "Git or a sync program left these beside the pages' own files. They may hold edits that the site lacks, so they stay until you delete them.",
    remedies: [],
    isRare: true,
  },
  {
    states: ["unreadable"],
    advice:
      "The pages stay as they were. Mend each file as it says, or write its page over it, which keeps a copy.",
    remedies: [["Write the pages over them…", "export"]],
  },
  {
    states: ["missing"],
    advice:
      "Their pages are still on the site. Write the files again or, if they were deleted on purpose, move the pages to the trash.",
    remedies: [["Write the files again…", "export"], CONFIRM],
  },
  {
    states: ["unwritten"],
    advice: "The saves hold, but the backup is behind. Mend the cause, and write them again.",
    remedies: [["Write the files again…", "export"]],
  },
];

function tile(name: FileStatus["state"], count: number, link: string): Html {
  const { tone, label } = FILE_STATES[name];
  const inside = html`<b>${count.toLocaleString("en")}</b>${state(count === 0 ? "quiet" : tone, label)}`;
  return count === 0 ? html`<li><div>${inside}</div></li>` : html`<li><a href="${link}">${inside}</a></li>`;
}

function remedySection(visit: Visit, { states: [name], advice, remedies }: Kind, found: Trouble[]): Html {
  const items = found.map(({ file, message, conflictId }) => ({
    item: file,
    message: message
      ? fileNote(message)
      : html`<a href="/admin/conflicts/${conflictId}">Compare the versions</a>`,
  }));
  // A file whose node is gone from the database needs the same confirmation as a missing file.
  const isHeld = found.some(
    ({ state, message }) => state === "new" && message?.includes("--confirm-deletes"),
  );
  const buttons = visit.isAdmin ? [...remedies, ...(isHeld ? [CONFIRM] : [])] : [];
  return html`<section class="card" id="${name}"><h2>${state(FILE_STATES[name].tone, FILE_STATES[name].label)}</h2><p>${advice}</p>
${itemList(items, FILES_LISTED)}${buttons.length > 0 && html`<div class="actions">${buttons.map((remedy) => previewButton(visit, remedy))}</div>`}${
  !visit.isAdmin && remedies.length > 0 && html`<p class="hint">An admin can do that from this page.</p>`
}</section>`;
}

/** Finding lost uploads may read every node, so live updates reuse the result of the last full page load. */
const lostUploads = new WeakMap<Visit["site"], Problem[]>();

async function lostUploadsOf({ site, isScript }: Visit): Promise<Problem[]> {
  const lost = (isScript && lostUploads.get(site)) || (await site.uploads.roll.lost(site.nodes));
  lostUploads.set(site, lost);
  return lost;
}

function uploadSection(lost: Problem[]): Html {
  const items = lost.map(({ item, message }) => ({ item, message: fileNote(message) }));
  return html`<section class="card" id="uploads"><h2>${state(FILE_STATES.missing.tone, "Lost uploads")}</h2><p>The database cannot write these again. Reload this page when you have dealt with them.</p>${itemList(items, FILES_LISTED)}</section>`;
}

/** The top of the Archive page: a summary, the number of files in each state, and how to fix each problem. */
export async function standing(visit: Visit): Promise<Html> {
  const { db, settings } = visit.site;
  const found = await troubles(visit.site);
  const archived = await countNodes(db, { also: [archivedCondition(settings.current)] });
  const leftOut = (await countNodes(db, {})) - archived;
  const inSync = Math.max(0, archived - uuidsOf(found).length);
  const kinds = KINDS.map((kind) => ({
    ...kind,
    files: found.filter(({ state }) => kind.states.includes(state)),
  }));
  const lost = await lostUploadsOf(visit);
  const troubled = new Set(found.map(({ file }) => file)).size + lost.length;
  const tone = troubled > 0 ? "warn" : "good";
  const attention = `${counted(troubled, "file")} ${troubled === 1 ? "needs" : "need"} attention`;
  return html`<div class="verdict ${tone}">${icon(tone)}<div><h2>${troubled > 0 ? attention : "The archive is whole"}</h2><p>${inSync.toLocaleString("en")} of ${counted(archived, "page")} in sync.${
    leftOut > 0 &&
    html` The archive leaves out <a href="/admin?file=not-archived">${counted(leftOut, "other page")}</a>.`
  }</p></div></div>
<ul class="tiles">${tile("in-sync", inSync, "/admin?file=in-sync")}${kinds.map(
    ({ states: [name], isRare, files }) =>
      (files.length > 0 || !isRare) && tile(name, files.length, `#${name}`),
  )}</ul>
${kinds.map((kind) => kind.files.length > 0 && remedySection(visit, kind, kind.files))}${lost.length > 0 && uploadSection(lost)}`;
}
