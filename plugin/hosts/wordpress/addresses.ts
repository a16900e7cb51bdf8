/** Points the links in a post at the archive's pages and files. */
import { urlOfPath } from "../../format/index.ts";
import type { WantedFile } from "./downloads.ts";
import { FRONT_PAGE } from "./permalinks.ts";
import type { Session } from "./session.ts";

/** WordPress's own pages, its lists, and files outside the uploads. The archive has none of them. */
const NO_POST =
  /^(?:wp-(?:admin|content|includes|json)\b|(?:category|tag|author|type|page|search)\/|\d{4}(?:\/\d\d){0,2}$)|(?:^|\/)feed(?:\/\w+)?$|\.(?!html?$)[a-z]\w{1,4}$/i;
const URL_IN_TEXT = /(?:https?:|(?<=["'(]))\/\/[^\s"'<>\\()[\]]+|(?<==["'])\/[^\s"'<>]*/gi;

const hostOf = ({ host }: URL) => host.replace(/^www\./, "");

/** Whatever looks like an address in a post's raw text. */
export const urlsIn = (raw: string): string[] => raw.match(URL_IN_TEXT) ?? [];

export class Addresses {
  readonly #session: Pick<Session, "site" | "options" | "media" | "permalinks">;
  readonly #hosts: string[];

  constructor(session: Pick<Session, "site" | "options" | "media" | "permalinks">) {
    this.#session = session;
    this.#hosts = [session.site.home, session.options.url].map((url) => hostOf(new URL(url)));
  }

  /** The post that a link like `?p=12` names. */
  linkedId(link: string): number | undefined {
    const url = /[?&;](?:p|page_id)=/.test(link) ? this.#ownUrl(link) : undefined;
    return Number(url?.searchParams.get("p") ?? url?.searchParams.get("page_id")) || undefined;
  }

  /** The file that a link of this post leads to. The page of one of its own attachments stands for the file. */
  fileAt(link: string, postId: number): WantedFile | undefined {
    const { media, site } = this.#session;
    const attached = media.byAttachmentPage(link);
    if (attached) return !attached.isPrivate && (attached.parent ?? postId) === postId ? attached : undefined;
    const url = /^\/(?!\/)/.test(link) ? new URL(site.home).origin + link : link;
    const path = /^(?:https?:)?\/\//i.test(url) ? media.pathOf(url) : undefined;
    return path === undefined ? undefined : { url, path };
  }

  /** A link that leads to nothing in the archive still leads to WordPress. */
  toLocal(link: string, postId: number): string {
    const { options, media, permalinks, site } = this.#session;
    const file = this.fileAt(link, postId);
    if (file) return options.uploads.url(file.path) + (/#.*/s.exec(link)?.[0] ?? "");
    const url = this.#ownUrl(link);
    if (!url) return link;
    const [path, id] = [permalinks.pathOf(url), this.linkedId(link)];
    const isList = site.taxonomies.some(({ slug }) => path?.startsWith(`${slug}/`));
    const isPost =
      path !== undefined && !url.search && !NO_POST.test(path) && !isList && !media.byAttachmentPage(link);
    const alias = id ? permalinks.publicAliasOf(id) : isPost ? path || FRONT_PAGE : null;
    if (alias === null) return /^\/(?!\/)/.test(link) ? url.href : link;
    return urlOfPath(options.prefix ? `${options.prefix}/${alias}` : alias) + url.hash;
  }

  #ownUrl(link: string): URL | undefined {
    const url = /^(?:https?:\/)?\//i.test(link)
      ? URL.parse(link.replaceAll("&amp;", "&"), this.#session.site.home)
      : null;
    return url && this.#hosts.includes(hostOf(url)) ? url : undefined;
  }
}
