import { posix } from "node:path";
import { hashOf } from "../../../../plugin/core/index.ts";
import { OffprintError } from "../../../../plugin/index.ts";
import {
  eraseMedia,
  findMedia,
  findMediaUse,
  listTrashedMedia,
  type MediaFile,
  type MediaUse,
  restoreMedia,
  type TrashedMedia,
  trashMedia,
} from "../../../features/media/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { type AdminRequest, safeReturnPath } from "../admin-request.ts";
import { type AdminMessage, capitalise, pluralise, successMessages, warningMessage } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import {
  emptyListMessage,
  groupedMessageList,
  noticeBox,
  pageHeading,
  pager,
  postFormButton,
} from "../views/components.ts";
import {
  MEDIA_PATH,
  MEDIA_TRASH_PATH,
  mediaTabs,
  mediaUseLists,
  pathsWithSizes,
  sitePartNames,
  useSummary,
} from "../views/media.ts";
import { timeElement } from "../views/time.ts";
import { pageOfFiles } from "./media-requests.ts";

type Chosen = Pick<MediaFile, "path" | "sizes">[];

const NONE_CHOSEN: AdminMessage[] = [{ tone: "note", text: "Tick at least one file first." }];

function nameOf(files: Chosen): string {
  return files[0] && files.length === 1
    ? `“${posix.basename(files[0].path)}”`
    : pluralise(files.length, "file");
}

function fileList(files: Chosen): Html {
  const message = (sizes: string[]) =>
    sizes.length > 0 ? `With ${pluralise(sizes.length, "other size")}` : "";
  return groupedMessageList(
    files.map(({ path, sizes }) => ({ item: `/files/${path}`, message: message(sizes) })),
  );
}

async function useOfAll({ site, http }: AdminRequest, files: Chosen): Promise<MediaUse> {
  const paths = pathsWithSizes(files);
  return (await findMediaUse(site, http.host, paths))(paths);
}

function consequences({ site }: AdminRequest, use: MediaUse, it: string): Html {
  const [pages, hidden] = [use.pages.length, use.hiddenIn.length];
  const warnings = [
    pages > 0 && `${pluralise(pages, "page")} will have a missing picture or a broken link.`,
    use.siteParts.length > 0 &&
      `${capitalise(sitePartNames(use))} will have a missing picture or a broken link.`,
    hidden > 0 && `Earlier revisions or hidden parts of ${pluralise(hidden, "page")} will lack ${it}.`,
  ].filter(Boolean);
  const isConnected = Object.keys(site.settings.current.connections).length > 0;
  return html`${warnings.length > 0 ? noticeBox("warn", warnings.join(" ")) : noticeBox("note", `No page uses ${it}.`)}
${isConnected && noticeBox("note", `A connected site keeps its own copy, and a sync does not bring ${it} back.`)}`;
}

/** Asks first. If the pages that use the files have changed since it asked, it asks again. */
async function moveToTrash(req: AdminRequest) {
  const back = req.field("back") ? safeReturnPath(req.field("back")) : MEDIA_PATH;
  const files = findMedia(req.site, req.form.getAll("path"));
  if (files.length === 0)
    return req.redirect(
      back,
      req.form.has("path") ? [warningMessage("That is deleted already.")] : NONE_CHOSEN,
    );
  const [use, what, it] = [await useOfAll(req, files), nameOf(files), files.length === 1 ? "it" : "them"];
  if (use.siteParts.length > 0 && !req.isAdmin)
    throw new OffprintError("forbidden", `only admins may delete a file that is in ${sitePartNames(use)}.`);
  const confirmation = hashOf(
    JSON.stringify([files, use.pages.toSorted(), use.hiddenIn.toSorted(), use.siteParts]),
  );
  if (req.field("confirmation") === confirmation) {
    await trashMedia(req.site, pathsWithSizes(files));
    return req.redirect(back, successMessages(`Moved ${what} to the trash.`));
  }
  const isOutdated = req.form.has("confirmation");
  const text = "Something has changed since you were asked, so nothing was deleted. This is how it is now.";
  const fields = { path: files.map(({ path }) => path), back, confirmation };
  const content = html`${pageHeading(`Move ${what} to the trash?`, undefined, `Nobody will be able to open ${it}. No page's text is changed, and you can restore ${it} at any time.`)}
${consequences(req, use, it)}${fileList(files)}${await mediaUseLists(req, use)}
<div class="actions closing">${postFormButton(req, `${MEDIA_PATH}/delete`, "Move to the trash", "danger", fields)}<a class="button" href="${back}">Cancel</a></div>`;
  const messages = isOutdated ? [warningMessage(text)] : [];
  const page = { title: "Move to the trash", section: MEDIA_PATH, content, narrow: true, messages };
  return req.sendPage(page, isOutdated ? 409 : 200);
}

async function trashPage(req: AdminRequest) {
  const { files, total, page, pages } = pageOfFiles(req, listTrashedMedia(req.site));
  const useOf = await findMediaUse(req.site, req.http.host, pathsWithSizes(files));
  const row = (file: TrashedMedia) => html`<tr>
<td class="pick"><input type="checkbox" name="id" value="${file.path}" aria-label="Select ${file.path}"></td>
<td class="what"><b dir="auto">${posix.basename(file.path)}</b><div class="hint">/files/${file.path}</div></td>
<td class="minor">${useSummary(useOf(pathsWithSizes([file])))}</td><td class="minor">${timeElement(file.deleted, req.timeZone)}</td></tr>`;
  const list = html`<form class="listing" method="post" action="${MEDIA_PATH}/restore">${req.csrfField}
<div class="bulk"><span>${pluralise(total, "file")}</span><div class="actions" role="group" aria-label="With the selected files"><button>Restore</button>${
    req.isAdmin && html`<button formaction="${MEDIA_PATH}/erase">Delete for good</button>`
  }</div></div>
<table class="rows nodes"><thead><tr><td class="pick"><input type="checkbox" data-select-all hidden aria-label="Select all in view"></td><th>Name</th><th>Use</th><th>Deleted</th></tr></thead>
<tbody>${files.map(row)}</tbody></table></form>`;
  const empty = emptyListMessage("The trash is empty", "A file that you delete waits here to be restored.");
  const content = html`${pageHeading("Media")}${mediaTabs(MEDIA_TRASH_PATH)}${total > 0 ? list : empty}${pager(req, page, pages)}`;
  return req.sendPage({ title: "Media: trash", section: MEDIA_PATH, content });
}

function chosenInTrash({ site, form }: AdminRequest): TrashedMedia[] {
  const paths = new Set(form.getAll("id"));
  return listTrashedMedia(site).filter(({ path }) => paths.has(path));
}

async function restore(req: AdminRequest) {
  const files = chosenInTrash(req);
  if (files.length === 0) return req.redirect(MEDIA_TRASH_PATH, NONE_CHOSEN);
  const taken = await restoreMedia(req.site, pathsWithSizes(files));
  const restored = files.filter(({ path }) => !taken.includes(path));
  return req.redirect(MEDIA_TRASH_PATH, [
    ...(restored.length > 0 ? successMessages(`Restored ${nameOf(restored)}.`) : []),
    ...taken.map((path) =>
      warningMessage(`/files/${path} stays in the trash: another file has that address now.`),
    ),
  ]);
}

async function erase(req: AdminRequest) {
  const files = chosenInTrash(req);
  if (files.length === 0) return req.redirect(MEDIA_TRASH_PATH, NONE_CHOSEN);
  const [what, confirmation] = [nameOf(files), hashOf(JSON.stringify(files))];
  if (req.field("confirmation") === confirmation) {
    await eraseMedia(req.site, pathsWithSizes(files));
    return req.redirect(MEDIA_TRASH_PATH, successMessages(`Deleted ${what} for good.`));
  }
  const [use, fields] = [await useOfAll(req, files), { id: files.map(({ path }) => path), confirmation }];
  const content = html`${pageHeading(`Delete ${what} for good?`, undefined, "This cannot be undone. Backups and git's history keep their copies.")}
${consequences(req, use, files.length === 1 ? "it" : "them")}${fileList(files)}${await mediaUseLists(req, use)}
<div class="actions closing">${postFormButton(req, `${MEDIA_PATH}/erase`, "Delete for good", "danger", fields)}<a class="button" href="${MEDIA_TRASH_PATH}">Cancel</a></div>`;
  return req.sendPage({ title: "Delete for good", section: MEDIA_PATH, content, narrow: true });
}

export function mediaTrashRoutes({ editor, admin }: AdminRouter): void {
  editor.post("/media/delete", moveToTrash);
  editor.get("/media/trash", trashPage);
  editor.post("/media/restore", restore);
  admin.post("/media/erase", erase);
}
