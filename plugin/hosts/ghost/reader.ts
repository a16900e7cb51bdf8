import { createHash } from "node:crypto";
import type { Problem } from "../../core/index.ts";
import { urlOfPath } from "../../format/index.ts";
import {
  attributeOf,
  filterHtmlTree,
  isElement,
  linksIn,
  parseBody,
  rewriteLinks,
  walkTree,
} from "../../html/index.ts";
import type {
  RemoteCms,
  RemoteContent,
  RemoteOptions,
  RemotePost,
  RemoteSite,
} from "../connections/index.ts";
import { ghostPostInput } from "../webhooks/ghost.ts";
import { asObject, asText, type JsonObject, phpArrayToList } from "../webhooks/payload.ts";
import { GhostAdminApi, type GhostResource } from "./admin-api.ts";
import { GhostMedia } from "./media.ts";

const RESOURCES = ["posts", "pages"] as const;
const WHOLE_POSTS = { formats: "html", include: "tags,authors" };

/** What `check` learns, and the other methods need. */
interface GhostSite {
  media: GhostMedia;
  /** The whole site is behind a password. */
  isPrivate: boolean;
  language: string;
  /** Our address for each address of a public post in Ghost. */
  pageUrls: Map<string, string>;
  total: number;
}

/**
 * Reads all posts in every run, and compares their content. Asking for recent changes would miss bulk actions and
 * renamed tags, which leave `updated_at` as it was.
 */
export class GhostReader implements RemoteCms {
  readonly oneWay = "Ghost damages its cards, and shows paid ones to everyone, when HTML is written back";
  readonly #options: RemoteOptions;
  readonly #api: GhostAdminApi;
  #site!: GhostSite;

  constructor(options: RemoteOptions) {
    this.#options = options;
    this.#api = new GhostAdminApi(options.url, options.secret, options.signal);
  }

  async check(): Promise<RemoteSite> {
    const { title, url, locale } = await this.#api.site();
    const settings = phpArrayToList((await this.#api.get("settings")).settings).map(asObject);
    const isPrivate = settings.some(({ key, value }) => key === "is_private" && value === true);
    const siteUrl = asText(url).replace(/\/+$/, "") || this.#options.url;
    const media = new GhostMedia(this.#options, this.#api.http, siteUrl);
    this.#site = { media, isPrivate, language: asText(locale), pageUrls: new Map(), total: 0 };
    for (const resource of RESOURCES) {
      for await (const posts of this.#api.list(resource, { fields: "id,slug,url,status,visibility" }))
        this.#notePageUrls(posts);
    }
    const limits = ["Members, comments, email-only cards, code injection and the theme are not copied."];
    if (isPrivate) limits.push("The site is behind a password, so all its posts are drafts here.");
    return { title: asText(title), language: asText(locale) || undefined, limits };
  }

  async *list(known: ReadonlyMap<string, string>): AsyncIterable<RemotePost[]> {
    let done = 0;
    for (const resource of RESOURCES) {
      for await (const posts of this.#api.list(resource, WHOLE_POSTS)) {
        yield await Promise.all(posts.map((post) => this.#read(resource, post, known)));
        done += posts.length;
        this.#options.onProgress({ what: "posts", done, total: this.#site.total });
      }
    }
  }

  async get(key: string): Promise<RemotePost | undefined> {
    if (!/^\w+$/.test(key)) return undefined;
    for (const resource of RESOURCES) {
      const answer = await this.#api.get(resource, { ...WHOLE_POSTS, filter: `id:'${key}'` });
      const [post] = phpArrayToList(answer[resource]).map(asObject);
      if (post) return this.#read(resource, post, new Map());
    }
    return undefined;
  }

  async fetchUpload(path: string): Promise<NodeJS.ReadableStream | undefined> {
    const url = this.#options.notes.get(path);
    return url ? this.#site.media.fetch(url) : undefined;
  }

  #notePageUrls(posts: JsonObject[]): void {
    this.#site.total += posts.length;
    for (const { slug, url, status, visibility } of posts) {
      if (status !== "published" || visibility !== "public") continue;
      const path = [this.#options.prefix, asText(slug)].filter(Boolean).join("/");
      this.#site.pageUrls.set(asText(url).replace(/\/$/, ""), urlOfPath(path));
    }
  }

  async #read(
    resource: GhostResource,
    post: JsonObject,
    known: ReadonlyMap<string, string>,
  ): Promise<RemotePost> {
    const type = resource === "posts" ? "post" : "page";
    const input = ghostPostInput({ html: "", tags: [], ...post }, type);
    const { body, problems } = await this.#withLocalLinks(input.body ?? "");
    const content: RemoteContent = {
      type,
      title: input.title?.trim() || "Untitled",
      alias: input.alias ?? null,
      body,
      format: "filtered_html",
      status: input.status === "published" && !this.#site.isPrivate ? "published" : "draft",
      author: input.author ?? "",
      terms: input.terms?.tags?.length ? input.terms : {},
      description: input.description ?? "",
      fields: { ghost: { status: post.status, visibility: post.visibility } },
      created: input.created ?? "",
      language: this.#site.language || undefined,
    };
    const [key, hash] = [asText(post.id), createHash("sha256").update(JSON.stringify(content)).digest("hex")];
    // A picture that Ghost itself has lost is reported once, and not at every poll.
    if (known.get(key) !== hash) for (const problem of problems) this.#options.onProblem(problem);
    return { key, hash, content, modified: asText(post.updated_at) || undefined };
  }

  /** Points links at our copies of Ghost's uploads and posts. An upload that could not be copied keeps its link. */
  async #withLocalLinks(html: string): Promise<{ body: string; problems: Problem[] }> {
    const { media, pageUrls } = this.#site;
    const tree = parseBody(html);
    // The archive has each picture in one size.
    walkTree(tree, (child) => {
      if (isElement(child) && media.uploadAt(attributeOf(child, "src") ?? ""))
        child.attrs = child.attrs.filter(({ name }) => name !== "srcset" && name !== "sizes");
    });
    const filtered = filterHtmlTree(tree.childNodes, "filtered_html").html;
    const local = new Map<string, string>();
    const problems: Problem[] = [];
    for (const link of linksIn(filtered)) {
      const [upload, [, address = "", fragment = ""]] = [
        media.uploadAt(link),
        /^([^#]*?)\/?(#.*)?$/s.exec(link) ?? [],
      ];
      const problem = upload && (await media.store(upload));
      const target = upload ? this.#options.uploads.url(upload.path) : pageUrls.get(address);
      if (problem) problems.push(problem);
      else if (target) local.set(link, target + fragment);
    }
    return { body: rewriteLinks(filtered, (link) => local.get(link) ?? link), problems };
  }
}
