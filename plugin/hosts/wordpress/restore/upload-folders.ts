/**
 * Gets each file into the `yyyy/mm` folder that it had, so that its address stays. The API has no word for that, but
 * WordPress 6.6 and later take the month of the post that a file is uploaded to. So each file goes to an empty draft
 * of that month first, and then to its own post.
 */
import { MEDIA_FIELDS, MEDIA_ROUTE, type RestMedia } from "../media-library.ts";
import { markerSlug, type RestPost } from "../rest-post.ts";
import type { Session } from "../session.ts";
import type { MediaEntry } from "../site-record.ts";
import { type UploadDetails, uploadFile } from "../upload.ts";

const POSTS = "/wp/v2/posts";
/** No sync takes a post with such a slug for a page, and a restore that was interrupted finds it again. */
const DRAFT_SLUG = markerSlug("00000000-0000-0000-0000-000000000000");
const MONTH_FOLDER = /(?<=^|\/)[12]\d{3}\/(?:0[1-9]|1[0-2])(?=\/[^/]+$)/;

export class UploadFolders {
  readonly #session: Session;
  /** `id` is undefined if there is no such draft. */
  #draft?: { id?: number; month?: string };
  #followsDraft = true;

  constructor(session: Session) {
    this.#session = session;
  }

  async upload(path: string, details: UploadDetails): Promise<MediaEntry> {
    const month = this.#followsDraft ? MONTH_FOLDER.exec(path)?.[0] : undefined;
    const entry = await uploadFile(
      this.#session,
      path,
      details,
      month ? await this.#draftIn(month) : undefined,
    );
    if (month) this.#followsDraft = entry.url.includes(`/${month}/`);
    return this.attach(entry, details.parent);
  }

  /** Gives a file its own post, if it is still with the draft. */
  async attach(entry: MediaEntry, parent = 0): Promise<MediaEntry> {
    const { api, media, options } = this.#session;
    if (options.dryRun || !entry.parent || entry.parent !== (await this.#findDraft()).id) return entry;
    const route = `${MEDIA_ROUTE}/${entry.id}`;
    const row = await api.post<RestMedia>(route, { post: parent }, { _fields: MEDIA_FIELDS });
    return media.addUploaded(row, entry) ?? entry;
  }

  async removeDraft(): Promise<void> {
    const { id } = await this.#findDraft();
    if (id)
      await this.#session.api.send(`${POSTS}/${id}`, { _method: "DELETE", force: true }, { method: "POST" });
    this.#draft = {};
  }

  async #findDraft() {
    const query = { slug: DRAFT_SLUG, status: "draft", context: "edit", _fields: "id,slug" };
    const isOurs = ({ slug }: RestPost) => slug === DRAFT_SLUG;
    this.#draft ??= { id: (await this.#session.api.get<RestPost[]>(POSTS, query)).find(isOurs)?.id };
    return this.#draft;
  }

  async #draftIn(month: string): Promise<number | undefined> {
    const draft = await this.#findDraft();
    if (draft.month === month) return draft.id;
    const date_gmt = `${month.replace("/", "-")}-15T12:00:00`;
    const values = { status: "draft", slug: DRAFT_SLUG, title: "Offprint is restoring files", date_gmt };
    const route = draft.id ? `${POSTS}/${draft.id}` : POSTS;
    const { id } = await this.#session.api.post<RestPost>(route, values, { _fields: "id" });
    this.#draft = { id, month };
    return id;
  }
}
