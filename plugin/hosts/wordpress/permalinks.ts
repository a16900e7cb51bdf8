/** Between a post's permalink and a node's alias. */
import { canonicalPath, percentDecodeFully } from "../../format/index.ts";
import { listAll, listByIds } from "./paging.ts";
import type { RestApi } from "./rest-api.ts";
import { EVERY_STATUS, isPublished, PERMALINK_FIELDS, type RestPost } from "./rest-post.ts";
import type { PostType, WordPressSite } from "./site.ts";

export const FRONT_PAGE = "index";
/** What stands for the slug in `permalink_template`. */
const SLUG_MARK = /%(?:postname|pagename)%/;
const QUERY = {
  context: "edit",
  status: EVERY_STATUS,
  _fields: `id,type,status,password,slug,parent,link,${PERMALINK_FIELDS}`,
};

export type PostAddress = Pick<
  RestPost,
  "id" | "type" | "status" | "password" | "slug" | "parent" | "link" | "permalink_template" | "generated_slug"
>;

/** A draft has no slug until it is published, and the trash adds a suffix. */
export const slugOfPost = ({ slug, generated_slug = "" }: PostAddress): string =>
  percentDecodeFully(slug.replace(/__trashed(?:-\d+)?$/, "") || generated_slug);

/** The slug that gives a post the last part of `alias`. A permalink may end in something like `.html`. */
export function slugForAlias(alias: string, { permalink_template = "" }: Partial<PostAddress>): string {
  const [name = "", pattern = ""] = [alias, canonicalPath(permalink_template)].map((path) =>
    path.split("/").at(-1),
  );
  const [before = "", after = ""] = SLUG_MARK.test(pattern) ? pattern.split(SLUG_MARK) : [];
  return name.startsWith(before) && name.endsWith(after)
    ? name.slice(before.length, name.length - after.length)
    : name;
}

export class Permalinks {
  readonly #api: RestApi;
  readonly #site: WordPressSite;
  /** Posts that others link to or are below. Undefined for one that does not exist. */
  readonly #posts = new Map<number, PostAddress | undefined>();

  constructor(api: RestApi, site: WordPressSite) {
    this.#api = api;
    this.#site = site;
  }

  /** The site path of a URL below the site's home. Its host is not looked at. */
  pathOf(url: URL): string | undefined {
    const [path, home] = [url, new URL(this.#site.home)].map(({ pathname }) => canonicalPath(pathname)) as [
      string,
      string,
    ];
    if (home === "") return path;
    return `${path}/`.startsWith(`${home}/`) ? path.slice(home.length + 1) : undefined;
  }

  /** Reads what `aliasOf` needs for posts whose link is like `?p=12`, and adds it to them. */
  async loadFor(type: PostType, posts: PostAddress[]): Promise<void> {
    const unclear = posts.filter(({ link }) => link.includes("?"));
    const lacking = unclear.filter(
      (post) => post.status !== "publish" && post.permalink_template === undefined,
    );
    const query = { ...QUERY, _fields: `id,${PERMALINK_FIELDS}` };
    for (const row of await listByIds<PostAddress>(
      this.#api,
      type.route,
      query,
      lacking.map(({ id }) => id),
    ))
      Object.assign(lacking.find(({ id }) => id === row.id) ?? {}, row);
    await this.#loadParents(unclear, type);
  }

  /** Reads the posts with these ids, of any type. */
  async loadLinked(ids: number[], types = [...this.#site.types.values()]): Promise<void> {
    const unknown = ids.filter((id) => id > 0 && !this.#posts.has(id));
    for (const id of unknown) this.#posts.set(id, undefined);
    for (const type of types) {
      const rows = await listByIds<PostAddress>(
        this.#api,
        type.route,
        QUERY,
        unknown.filter((id) => !this.#posts.get(id)),
      );
      for (const row of rows) this.#posts.set(row.id, row);
      if (rows.length > 0) await this.#loadParents(rows, type);
    }
  }

  /** A write may have changed any post's address. */
  forget(): void {
    this.#posts.clear();
  }

  aliasOf(post: PostAddress): string | null {
    const slug = slugOfPost(post);
    const template =
      post.status !== "publish" &&
      slug &&
      SLUG_MARK.test(post.permalink_template ?? "") &&
      post.permalink_template;
    const link =
      post.link.includes("?") && template
        ? template.replace(SLUG_MARK, () => encodeURIComponent(slug))
        : post.link;
    const url = link.includes("?") ? null : URL.parse(link);
    const path = url ? this.pathOf(url) : undefined;
    // Some plugins give a post the link of another site, or of the front page.
    const isOwn = url?.host === new URL(this.#site.home).host && (path !== "" || post.type === "page");
    if (path !== undefined && isOwn) return path || FRONT_PAGE;
    return slug === "" ? null : this.#plainAlias(post);
  }

  /** The alias of a post that `loadLinked` has read. That of a hidden post would give its title away. */
  publicAliasOf(id: number): string | null {
    const post = this.#posts.get(id);
    const type = this.#site.types.get(post?.type ?? "");
    return post && type && isPublished(post, type) ? this.aliasOf(post) : null;
  }

  async find(alias: string, types = [...this.#site.types.values()]): Promise<PostAddress | undefined> {
    const slug = (alias.split("/").at(-1) ?? "").replace(/\.html?$/, "");
    for (const type of types) {
      const rows = await listAll<PostAddress>(this.#api, type.route, { ...QUERY, status: "any", slug });
      await this.#loadParents(rows, type);
      const found = rows.find((row) => this.aliasOf(row) === alias);
      if (found) return found;
    }
    return undefined;
  }

  async #loadParents(posts: PostAddress[], type: PostType): Promise<void> {
    const parents = posts.flatMap(({ link, parent }) => (parent && link.includes("?") ? parent : []));
    if (parents.length > 0) await this.loadLinked(parents, [type]);
  }

  /** With plain permalinks, the alias is made of the slugs. */
  #plainAlias(post: PostAddress): string {
    const chain = [post];
    for (
      let up = this.#posts.get(post.parent ?? 0);
      up && !chain.includes(up);
      up = this.#posts.get(up.parent ?? 0)
    )
      chain.unshift(up);
    const folder = post.type === "post" || post.type === "page" ? [] : [post.type];
    return canonicalPath([...folder, ...chain.map(slugOfPost)].join("/"));
  }
}
