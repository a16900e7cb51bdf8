import type { Problem } from "../../../../plugin/index.ts";
import { countNodes } from "../../../content/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { pluralise, rewordFileMessage } from "../messages.ts";
import { archivedNodesCondition, distinctUuids, listUnsyncedFiles, type UnsyncedFile } from "../queries.ts";
import { damagedSection, lastVerification } from "./archive-checks.ts";
import { previewButton, remedyButtons } from "./archive-tools.ts";
import { groupedMessageList, icon, statusBadge } from "./components.ts";
import { connectionCards, connectionTrouble } from "./connections.ts";
import { FILE_STATES, type FileSyncState, fileStateBadge } from "./file-state.ts";

const FILES_LISTED = 10;

interface StateGroup {
  states: [FileSyncState, ...FileSyncState[]];
  /** What the state means for the site. The remedy is in each file's message. */
  meaning: string;
  /** The group's tile is hidden while its count is zero. */
  isRare?: true;
}

const STATE_GROUPS: StateGroup[] = [
  {
    states: ["edited", "moved", "new"],
    meaning: "These files were changed or added outside, and the site does not show that.",
  },
  { states: ["conflict"], meaning: "These pages were changed in two places at once." },
  { states: ["conflict-copy"], meaning: "These files may hold edits that the site lacks.", isRare: true },
  { states: ["unreadable"], meaning: "The pages of these files stay as they were." },
  { states: ["missing"], meaning: "The pages of these files are still on the site." },
  { states: ["unwritten"], meaning: "The saves hold, but the backup is behind." },
];

function tile(name: FileSyncState, count: number, link: string): Html {
  const { tone, label } = FILE_STATES[name];
  const inside = html`<b>${count.toLocaleString("en")}</b>${statusBadge(count === 0 ? "quiet" : tone, label)}`;
  return count === 0 ? html`<li><div>${inside}</div></li>` : html`<li><a href="${link}">${inside}</a></li>`;
}

function remedySection(req: AdminRequest, group: StateGroup, found: UnsyncedFile[]): Html {
  const [name] = group.states;
  const items = found.map(({ file, message = "", conflictId }) => ({
    item: file,
    message:
      conflictId === undefined
        ? rewordFileMessage(message)
        : html`${rewordFileMessage(message)} <a href="/admin/conflicts/${conflictId}">Compare the versions</a>`,
  }));
  const buttons = remedyButtons(found.map(({ message }) => message));
  const actions = req.isAdmin
    ? html`<div class="actions">${buttons.map((remedy) => previewButton(req, remedy))}</div>`
    : html`<p class="hint">An admin can do that from this page.</p>`;
  return html`<section class="card" id="${name}"><h2>${fileStateBadge(name)}</h2><p>${group.meaning}</p>
${groupedMessageList(items, FILES_LISTED)}${buttons.length > 0 && actions}</section>`;
}

/** Finding lost uploads may read every node, so live updates reuse the result of the last full page load. */
const lostUploads = new WeakMap<AdminRequest["site"], Problem[]>();

async function lostUploadsOf({ site, isFetch }: AdminRequest): Promise<Problem[]> {
  const lost = (isFetch && lostUploads.get(site)) || (await site.uploads.manifest.missingUploads(site.nodes));
  lostUploads.set(site, lost);
  return lost;
}

function uploadSection(lost: Problem[]): Html {
  const items = lost.map(({ item, message }) => ({ item, message: rewordFileMessage(message) }));
  return html`<section class="card" id="uploads"><h2>${statusBadge(FILE_STATES.missing.tone, "Lost uploads")}</h2><p>Offprint has no other copy of these. Reload this page when you have dealt with them.</p>${groupedMessageList(items, FILES_LISTED)}</section>`;
}

/** The top of the Archive page: a summary, the number of files in each state, and how to fix each problem. */
export async function archiveStatus(req: AdminRequest): Promise<Html> {
  const { db, settings } = req.site;
  const found = await listUnsyncedFiles(req.site);
  const archived = await countNodes(db, { conditions: [archivedNodesCondition(settings.current)] });
  const leftOut = (await countNodes(db, {})) - archived;
  const inSync = Math.max(0, archived - distinctUuids(found).length);
  const tiles = [tile("in-sync", inSync, "/admin?file=in-sync")];
  const sections: Html[] = [];
  for (const group of STATE_GROUPS) {
    const files = found.filter(({ state }) => group.states.includes(state));
    const [name] = group.states;
    if (files.length > 0 || !group.isRare) tiles.push(tile(name, files.length, `#${name}`));
    if (files.length > 0) sections.push(remedySection(req, group, files));
  }
  const lost = await lostUploadsOf(req);
  const damaged = (await req.site.offprint?.reports())?.filter(({ state }) => state === "damaged") ?? [];
  if (damaged.length > 0) sections.push(damagedSection(req, damaged, FILES_LISTED));
  const verification = await lastVerification(req);
  const problemCount = new Set([...found, ...damaged].map(({ file }) => file)).size + lost.length;
  const trouble = await connectionTrouble(req);
  const ifNoneKnown =
    verification.problems > 0 ? "The last verification failed" : (trouble ?? "The archive is whole");
  const tone = problemCount + verification.problems > 0 || trouble ? "warn" : "good";
  const attention = `${pluralise(problemCount, "file")} ${problemCount === 1 ? "needs" : "need"} attention`;
  return html`<div class="verdict ${tone}">${icon(tone)}<div><h2>${problemCount > 0 ? attention : ifNoneKnown}</h2><p>${inSync.toLocaleString("en")} of ${pluralise(archived, "page")} in sync.${
    leftOut > 0 &&
    html` The archive leaves out <a href="/admin?file=not-archived">${pluralise(leftOut, "other page")}</a>.`
  } ${verification.line}</p></div></div>
<ul class="tiles">${tiles}</ul>
${await connectionCards(req)}${sections}${lost.length > 0 && uploadSection(lost)}`;
}
