import { posix } from "node:path";
import { sitePathOfNode } from "../../../../plugin/format/index.ts";
import type { MediaFile, MediaUse, MediaUseFinder } from "../../../features/media/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { pluralise } from "../messages.ts";
import { loadAdminListRows } from "../queries.ts";
import { hiddenFields, subMenu } from "./components.ts";
import { dropdownField, type FieldChoice, inputField } from "./fields.ts";

export const MEDIA_PATH = "/admin/media";
export const MEDIA_TRASH_PATH = "/admin/media/trash";

const MAX_PAGES_LISTED = 100;
const MIN_THUMBNAIL_WIDTH = 300;

const KIND_CHOICES: FieldChoice[] = [
  ["", "Any"],
  ["image", "Pictures"],
  ["video", "Videos"],
  ["audio", "Sound"],
  ["document", "Documents"],
];

const USE_CHOICES: FieldChoice[] = [
  ["", "Any"],
  ["used", "In use"],
  ["unused", "Not used"],
];

/** The paths of files, with those of their other sizes. */
export function pathsWithSizes(files: Pick<MediaFile, "path" | "sizes">[]): string[] {
  return files.flatMap(({ path, sizes }) => [path, ...sizes]);
}

export function mediaFileUrl(path: string): string {
  return `${MEDIA_PATH}/file?${new URLSearchParams({ path })}`;
}

/** Null for a file that is no picture. It starts from a smaller size if there is one, which is far quicker to scale. */
export function thumbnailUrl({ path: original, kind, sizes }: MediaFile): string | null {
  const widthOf = (size: string) => Number(/-(\d+)x\d+\.\w+$/.exec(size)?.[1] ?? 0);
  const usable = sizes.filter((size) => widthOf(size) >= MIN_THUMBNAIL_WIDTH);
  const [path = original] = usable.sort((a, b) => widthOf(a) - widthOf(b));
  return kind === "image" ? `${MEDIA_PATH}/thumbnail?${new URLSearchParams({ path })}` : null;
}

export function fileSize(bytes: number): string {
  if (bytes < 1000) return pluralise(bytes, "byte");
  return bytes < 999_500 ? `${Math.round(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Such as "the site's logo and menu". */
export function sitePartNames({ siteParts }: MediaUse): string {
  return `the site's ${new Intl.ListFormat("en-GB").format(siteParts)}`;
}

export function useSummary(use: MediaUse): string {
  const { pages, hiddenIn, siteParts } = use;
  const users = [
    pages.length > 0 && pluralise(pages.length, "page"),
    siteParts.length > 0 && sitePartNames(use),
  ];
  if (users.some(Boolean)) return `In ${users.filter(Boolean).join(" and ")}`;
  return hiddenIn.length > 0 ? "In old or hidden text" : "Not used";
}

export function mediaTabs(here: string): Html {
  return subMenu("Media", { "All files": MEDIA_PATH, Trash: MEDIA_TRASH_PATH }, here);
}

/** The picture, or else the file's suffix. The name beside it says what it is. */
export function mediaThumbnail(file: MediaFile): Html {
  const source = thumbnailUrl(file);
  return source
    ? html`<span class="thumbnail"><img src="${source}" alt="" loading="lazy" decoding="async"></span>`
    : html`<span class="thumbnail" aria-hidden="true">${posix.extname(file.path).slice(1, 7) || "file"}</span>`;
}

export function mediaFilterForm({ query }: AdminRequest): Html {
  const field = (name: string, label: string) => ({ name, label, value: query.get(name) ?? "" });
  return html`<form class="filters" role="search" action="${MEDIA_PATH}">
${inputField(field("q", "Search by name"), "search")}
${dropdownField(field("kind", "Kind"), KIND_CHOICES)}
${dropdownField(field("use", "Use"), USE_CHOICES)}
<button>Filter</button>
</form>`;
}

function tile(file: MediaFile, use: MediaUse): Html {
  const { path, bytes } = file;
  return html`<li><input type="checkbox" name="path" value="${path}" aria-label="Select ${path}">
<a href="${mediaFileUrl(path)}" title="${path}">${mediaThumbnail(file)}<span class="title" dir="auto">${posix.basename(path)}</span></a>
<p class="hint">${useSummary(use)} · ${fileSize(bytes)}</p></li>`;
}

export function mediaGrid(req: AdminRequest, files: MediaFile[], total: number, useOf: MediaUseFinder): Html {
  return html`<form class="listing" method="post" action="${MEDIA_PATH}/delete">${req.csrfField}${hiddenFields({ back: req.http.url })}
<div class="bulk"><span>${pluralise(total, "file")}</span><button>Delete selected…</button></div>
<ul class="media-grid">${files.map((file) => tile(file, useOf(pathsWithSizes([file]))))}</ul></form>`;
}

/** Pages with links to their editors, under a heading. Nothing if there are none. */
export async function usingPageList(
  { site }: AdminRequest,
  heading: string,
  ids: number[],
): Promise<HtmlPart> {
  const rows = await loadAdminListRows(site.db, ids.slice(0, MAX_PAGES_LISTED));
  const items = rows.map((row) => {
    const state = row.trashed ? "In the trash" : row.status === "draft" && "Draft";
    return html`<li><a class="title" dir="auto" href="/admin/nodes/${row.id}">${row.title}</a>${
      state && html` <b class="badge">${state}</b>`
    }<span>/${sitePathOfNode(row)}</span></li>`;
  });
  const rest = ids.length - MAX_PAGES_LISTED;
  const more = rest > 0 && html`<li>And ${rest.toLocaleString("en")} more.</li>`;
  return ids.length > 0 && html`<h2>${heading}</h2><ul class="items">${items}${more}</ul>`;
}

export async function mediaUseLists(req: AdminRequest, { pages, hiddenIn }: MediaUse): Promise<Html> {
  const hidden = `In an earlier revision or a hidden part of ${pluralise(hiddenIn.length, "page")}`;
  return html`${await usingPageList(req, `Used in ${pluralise(pages.length, "page")}`, pages)}${await usingPageList(req, hidden, hiddenIn)}`;
}
