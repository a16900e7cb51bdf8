/** WordPress's media library, and where each of its files is in the archive. */
import { posix } from "node:path";
import { percentDecodeFully } from "../../format/index.ts";
import { listAll, listByIds } from "./paging.ts";
import type { Session } from "./session.ts";
import type { MediaEntry, Removal } from "./site-record.ts";

type Text = { raw?: string; rendered?: string };

export interface RestMedia {
  id: number;
  slug: string;
  status: string;
  date_gmt: string;
  link?: string;
  post?: number | null;
  title?: Text;
  caption?: Text;
  description?: Text;
  alt_text?: string;
  source_url?: string;
  media_details?: {
    file?: string;
    filesize?: number;
    original_image?: string;
    sizes?: { large?: { source_url?: string } };
  };
}

export const MEDIA_ROUTE = "/wp/v2/media";
export const MEDIA_FIELDS =
  "id,slug,status,date_gmt,link,post,title,caption,description,alt_text,source_url,media_details";
/** What WordPress adds to the name of a copy in another size. */
const SIZE_SUFFIX = /-(?:\d+x\d+|scaled|rotated)(?=\.\w+$)/;

/** A URL without what does not change which file it is: the scheme, `www.`, the query, and percent-encoding. */
export const urlKey = (url: string): string =>
  percentDecodeFully(url.replace(/^(?:https?:)?\/\/(?:www\.)?|[?#].*/gis, ""));
export const withoutSize = (key: string): string => key.replace(SIZE_SUFFIX, "");
/** WordPress numbers a slug that is taken. */
export const isSameUpload = (
  wanted: Pick<MediaEntry, "date" | "slug">,
  { date, slug }: Pick<MediaEntry, "date" | "slug">,
) => date === wanted.date && [slug, slug.replace(/-\d+$/, "")].includes(wanted.slug);

export class MediaLibrary {
  /** The paths of the files that were replaced in WordPress since the last run. */
  readonly replaced = new Set<string>();
  readonly #session: Pick<Session, "api" | "site" | "record" | "options">;
  readonly #byId = new Map<number, MediaEntry>();
  readonly #byUrl = new Map<string, MediaEntry>();
  readonly #byLink = new Map<string, MediaEntry>();
  readonly #bases = new Set<string>();
  #isListed = false;

  /** It starts from the site's record, so that writing one post does not take a listing of the whole library. */
  constructor(session: Pick<Session, "api" | "site" | "record" | "options">) {
    this.#session = session;
    const { site, record, options } = session;
    for (const root of [site.index.url ?? options.url, site.home])
      this.#bases.add(urlKey(`${root}/wp-content/uploads/`));
    for (const entry of record.media) if (entry.id > 0 && !entry.removed) this.#index(entry);
  }

  get entries(): MediaEntry[] {
    return [...this.#byId.values()];
  }

  byId(id: number | undefined): MediaEntry | undefined {
    return this.#byId.get(id ?? 0);
  }

  /** By the URL of any of its sizes. */
  byUrl(url: string): MediaEntry | undefined {
    const key = urlKey(url);
    return this.#byUrl.get(key) ?? this.#byUrl.get(withoutSize(key));
  }

  byAttachmentPage(url: string): MediaEntry | undefined {
    return this.#byLink.get(url);
  }

  /** Where a file is below `files/`, if it is in the library or in the uploads folder. */
  pathOf(url: string): string | undefined {
    const [key, entry] = [urlKey(url), this.byUrl(url)];
    if (entry && urlKey(entry.url) === key) return entry.path;
    // The sizes of a file that was uploaded from here go beside it.
    const isBeside = entry?.sent && posix.basename(entry.path) === posix.basename(urlKey(entry.url));
    const name = isBeside && posix.basename(this.#session.options.uploads.safePath(posix.basename(key)));
    return name ? posix.join(posix.dirname(entry.path), name) : this.#usualPath(key, entry?.id);
  }

  /** The address of a smaller size, if `path` is the archive's copy of one. */
  urlOfSize(path: string): string | undefined {
    const size = /-(?:\d+x\d+|scaled|rotated)\.\w+$/.exec(path)?.[0];
    const original = size && this.entries.find((entry) => entry.path === withoutSize(path));
    return original ? original.url.replace(/\.\w+$/, size) : undefined;
  }

  /** Lists the library, once in a run. */
  async loadAll(): Promise<void> {
    if (this.#isListed) return;
    const rows = await listAll<RestMedia>(this.#session.api, MEDIA_ROUTE, this.#query());
    this.#isListed = true;
    this.#merge(rows, this.entries, true);
  }

  async load(ids: number[]): Promise<void> {
    const wanted = ids.filter((id) => !this.#isListed || !this.#byId.has(id));
    const rows = await listByIds<RestMedia>(this.#session.api, MEDIA_ROUTE, this.#query(), wanted);
    if (wanted.length > 0)
      this.#merge(
        rows,
        wanted.flatMap((id) => this.#byId.get(id) ?? []),
      );
  }

  /** Takes the answer to the upload that `intended` announced. */
  addUploaded(row: RestMedia, intended: MediaEntry): MediaEntry | undefined {
    Object.assign(intended, { slug: row.slug, date: row.date_gmt });
    this.#merge([row], []);
    return this.#byId.get(row.id);
  }

  #query() {
    // In the edit context, an author would get only their own files.
    const seesAll = this.#session.site.can("edit_others_posts");
    return { _fields: MEDIA_FIELDS, ...(seesAll && { context: "edit", status: "inherit,private" }) };
  }

  #usualPath(key: string, id: number | undefined): string | undefined {
    const { uploads } = this.#session.options;
    for (const base of this.#bases)
      if (key.startsWith(base) && /[^/]\.\w+$/.test(key)) return uploads.safePath(key.slice(base.length));
    return id === undefined ? undefined : uploads.safePath(`media/${id}/${posix.basename(key)}`);
  }

  #index(entry: MediaEntry): void {
    this.#byId.set(entry.id, entry);
    this.#byUrl.set(urlKey(entry.url), entry);
    if (entry.link) this.#byLink.set(entry.link, entry);
    if (entry.base) this.#bases.add(urlKey(entry.base));
  }

  /** Those of `expected` that `rows` lacks are marked as removed. */
  #merge(rows: RestMedia[], expected: MediaEntry[], isWholeList = false): void {
    const { record } = this.#session;
    const intended = new Set(record.media.filter(({ id }) => id === 0));
    const gone = new Set(expected);
    for (const listed of rows.flatMap(entryOf)) {
      if (listed.base) this.#bases.add(urlKey(listed.base));
      const known = this.#byId.get(listed.id);
      const before = known?.url === listed.url ? known : undefined;
      const candidates = before ? [] : [...intended].filter((entry) => isSameUpload(entry, listed));
      const origin = before ?? candidates.find(({ slug }) => slug === listed.slug) ?? candidates[0];
      const path = origin?.path ?? (this.#usualPath(urlKey(listed.url), listed.id) as string);
      if (before?.size && listed.size && before.size !== listed.size) this.replaced.add(path);
      if (origin) for (const entries of [intended, gone]) entries.delete(origin);
      if (known && !before) gone.add(known);
      this.#index({ ...listed, path, sent: origin?.sent });
    }
    for (const entry of gone) {
      if (this.#byId.get(entry.id) === entry) this.#byId.delete(entry.id);
      if (this.#byUrl.get(urlKey(entry.url)) === entry) this.#byUrl.delete(urlKey(entry.url));
    }
    const how: Removal = isWholeList && gone.size >= expected.length ? "wiped" : "deleted";
    const removed = [
      ...record.media.filter((entry) => entry.removed),
      ...[...gone].map((entry) => ({ ...entry, removed: how })),
    ];
    const latest = new Map(removed.map((entry) => [entry.path, entry]));
    record.media = [...latest.values(), ...this.entries.sort((a, b) => a.id - b.id), ...intended];
  }
}

function entryOf(row: RestMedia): Omit<MediaEntry, "path">[] {
  const { source_url: source, media_details: details = {} } = row;
  if (typeof source !== "string" || !URL.canParse(source)) return [];
  const file = details?.file ?? /\d{4}\/\d\d\/[^/]+$/.exec(source)?.[0];
  // A large picture is scaled down as it is uploaded, and `source_url` is that copy.
  const url = details?.original_image
    ? source.replace(/[^/]*$/, () => details.original_image as string)
    : source;
  const large = details?.sizes?.large?.source_url ?? source;
  const entry = {
    id: row.id,
    url,
    slug: row.slug,
    date: row.date_gmt,
    base: file && source.endsWith(`/${file}`) ? source.slice(0, -file.length) : undefined,
    large: large === url ? undefined : large,
    link: row.link,
    size: details?.filesize,
    title: row.title?.raw ?? row.title?.rendered,
    alt: row.alt_text || undefined,
    caption: (row.caption?.raw ?? row.caption?.rendered) || undefined,
    description: row.description?.raw || undefined,
    parent: row.post || undefined,
    isPrivate: row.status === "private" || undefined,
  };
  return [entry];
}
