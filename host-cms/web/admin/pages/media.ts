import { posix } from "node:path";
import { uploadUrl } from "../../../content/index.ts";
import { uploadVisibility } from "../../../database/index.ts";
import {
  findMedia,
  findMediaUse,
  isUnused,
  listMedia,
  type MediaFile,
  type MediaUse,
} from "../../../features/media/index.ts";
import { ownHostNames } from "../../../features/mirror/index.ts";
import { html } from "../../../theme/index.ts";
import { throwNotFound } from "../../errors.ts";
import type { AdminRequest } from "../admin-request.ts";
import type { AdminRouter } from "../router.ts";
import {
  backLink,
  emptyListMessage,
  labelledValueList,
  pageHeading,
  pager,
  postFormButton,
} from "../views/components.ts";
import { adminScript } from "../views/layout.ts";
import {
  fileSize,
  MEDIA_PATH,
  mediaFilterForm,
  mediaGrid,
  mediaTabs,
  mediaThumbnail,
  mediaUseLists,
  pathsWithSizes,
  sitePartNames,
} from "../views/media.ts";
import { timeElement } from "../views/time.ts";
import { mediaFilterOf, pageOfFiles } from "./media-requests.ts";

async function listPage(req: AdminRequest) {
  const { site, query, http } = req;
  const wanted = ["used", "unused"].find((use) => use === query.get("use"));
  const useOfAll = wanted && (await findMediaUse(site, http.host));
  const accepts = (paths: string[]) => !useOfAll || isUnused(useOfAll(paths)) === (wanted === "unused");
  const { files, total, page, pages } = pageOfFiles(
    req,
    await listMedia(site, { ...mediaFilterOf(req), accepts }),
  );
  const useOf = useOfAll || (await findMediaUse(site, http.host, pathsWithSizes(files)));
  const isFiltered = ["q", "kind", "use"].some((name) => query.get(name));
  const empty = isFiltered
    ? emptyListMessage(
        "No file matches",
        html`Try fewer words, or <a href="${MEDIA_PATH}">clear the filters</a>.`,
      )
    : emptyListMessage("No files yet", "Upload pictures and documents, or drop them on this page.");
  const upload = html`${req.csrfField}<button type="button" class="primary" id="upload" hidden>Upload files</button>`;
  const content = html`${pageHeading("Media", upload)}${mediaTabs(MEDIA_PATH)}
<div id="upload-status" role="status"></div>
<div id="media-list">${(total > 0 || isFiltered) && mediaFilterForm(req)}
${total === 0 ? empty : mediaGrid(req, files, total, useOf)}
${pager(req, page, pages)}</div>`;
  return req.sendPage({ title: "Media", section: MEDIA_PATH, content, head: adminScript("media-upload") });
}

/** Follows the rules of the upload guard. */
async function audienceOf({ site }: AdminRequest, { path }: MediaFile, use: MediaUse): Promise<string> {
  const visibility = await uploadVisibility(site.db, path, ownHostNames(site));
  const isPrivate = visibility === "private" || (!visibility && site.uploads.attachments.has(path));
  return isPrivate && use.siteParts.length === 0
    ? "Only people who are logged in, until a published page uses it"
    : "Everyone";
}

async function filePage(req: AdminRequest) {
  const [file] = findMedia(req.site, [req.query.get("path") ?? ""]);
  if (!file) throwNotFound("there is no such file. It may be in the trash of the Media page.");
  const paths = pathsWithSizes([file]);
  const use = (await findMediaUse(req.site, req.http.host, paths))(paths);
  const [title, url] = [posix.basename(file.path), uploadUrl(file.path)];
  const sizes = file.sizes.map((path) => html`<a href="${uploadUrl(path)}">${posix.basename(path)}</a><br>`);
  const facts = labelledValueList({
    Address: html`<a href="${url}">${url}</a>`,
    Size: fileSize(file.bytes),
    "Other sizes": sizes.length > 0 && sizes,
    Changed: timeElement(new Date(file.modifiedMs).toISOString(), req.timeZone),
    "Who can open it": await audienceOf(req, file, use),
  });
  const remove = postFormButton(req, `${MEDIA_PATH}/delete`, "Delete…", "danger", { path: file.path });
  const content = html`${backLink(MEDIA_PATH, "Media")}${pageHeading(html`<bdi>${title}</bdi>`, remove)}
<div class="media-file">${mediaThumbnail(file)}${facts}</div>
${use.siteParts.length > 0 && html`<h2>Used in ${sitePartNames(use)}</h2>`}
${await mediaUseLists(req, use)}
${isUnused(use) && html`<h2>Not used</h2><p class="minor">No page shows this file or links to it.</p>`}`;
  return req.sendPage({ title, section: MEDIA_PATH, content, narrow: true });
}

export function mediaRoutes({ editor }: AdminRouter): void {
  editor.get("/media", listPage);
  editor.get("/media/file", filePage);
}
