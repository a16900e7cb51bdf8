/** A post names its terms by id only. This knows their names, and makes those that are missing. */
import type { Terms } from "../../core/index.ts";
import { cleanTerms } from "../../html/index.ts";
import { listAll, listByIds } from "./paging.ts";
import { RestError } from "./rest-api.ts";
import { type RestPost, termIdsOf } from "./rest-post.ts";
import type { Session } from "./session.ts";
import type { PostType, Taxonomy } from "./site.ts";
import type { TermEntry } from "./site-record.ts";

const QUERY = { _fields: "id,name,slug,parent,description" };
/** As WordPress lists them, and the same on every machine. */
const byName = (one: string, other: string) =>
  Number(one.toLowerCase() > other.toLowerCase()) - Number(one.toLowerCase() < other.toLowerCase());

export class TermIndex {
  readonly #session: Pick<Session, "api" | "site" | "record" | "content">;
  /** By taxonomy and id. */
  readonly #terms = new Map<string, TermEntry>();
  readonly #listed = new Set<string>();

  constructor(session: Pick<Session, "api" | "site" | "record" | "content">) {
    this.#session = session;
  }

  /** Reads every term, and brings the site's record up to date. */
  async loadAll(): Promise<void> {
    const { site, record } = this.#session;
    const terms = (await Promise.all(site.taxonomies.map((taxonomy) => this.all(taxonomy)))).flat();
    const identity = ({ taxonomy, id, slug }: TermEntry) => `${taxonomy} ${id} ${slug}`;
    const live = new Set(terms.map(identity));
    const gone = record.terms.filter((term) => !live.has(identity(term)));
    // Every new site has the category with the id 1.
    const removed = record.terms.some((term) => term.id > 1 && live.has(identity(term)))
      ? "deleted"
      : "wiped";
    record.terms = [
      ...gone.map((term): TermEntry => ({ ...term, removed: term.removed ?? removed })),
      ...terms,
    ];
  }

  async all(taxonomy: Taxonomy): Promise<TermEntry[]> {
    if (!this.#listed.has(taxonomy.slug))
      for (const row of await listAll<TermEntry>(this.#session.api, taxonomy.route, QUERY))
        this.#add(taxonomy, row);
    this.#listed.add(taxonomy.slug);
    return [...this.#terms.values()].filter((term) => term.taxonomy === taxonomy.slug);
  }

  /** Reads the terms of these posts that are not known yet. */
  async loadFor(type: PostType, posts: RestPost[]): Promise<void> {
    for (const taxonomy of type.taxonomies) {
      const ids = posts
        .flatMap((post) => termIdsOf(post, taxonomy))
        .filter((id) => !this.nameOf(taxonomy, id));
      for (const row of await listByIds<TermEntry>(this.#session.api, taxonomy.route, QUERY, ids))
        this.#add(taxonomy, row);
    }
  }

  nameOf(taxonomy: Taxonomy, id: number): string | undefined {
    const term = this.#terms.get(`${taxonomy.slug} ${id}`);
    return term && this.#session.content.decodeEntities(term.name);
  }

  namesOf(type: PostType, post: RestPost): Terms {
    const names = (taxonomy: Taxonomy) =>
      termIdsOf(post, taxonomy)
        .flatMap((id) => this.nameOf(taxonomy, id) ?? [])
        .sort(byName);
    return cleanTerms(
      Object.fromEntries(type.taxonomies.map((taxonomy) => [taxonomy.vocabulary, names(taxonomy)])),
    );
  }

  /** The term of that name, which is made if there is none. WordPress ignores letter case in names. */
  async idOf(taxonomy: Taxonomy, name: string): Promise<number> {
    const terms = await this.all(taxonomy);
    const found =
      terms.find(({ id }) => this.nameOf(taxonomy, id) === name) ??
      terms.find(({ id }) => this.nameOf(taxonomy, id)?.toLowerCase() === name.toLowerCase());
    return (
      found?.id ?? this.create(taxonomy, { name: name.replaceAll("&", "&amp;").replaceAll("<", "&lt;") })
    );
  }

  async create(taxonomy: Taxonomy, values: Partial<TermEntry>): Promise<number> {
    try {
      return this.#add(taxonomy, await this.#session.api.post<TermEntry>(taxonomy.route, values, QUERY));
    } catch (error) {
      const existing =
        error instanceof RestError && error.restCode === "term_exists" && Number(error.data.term_id);
      if (existing) return existing;
      throw error;
    }
  }

  #add({ slug: taxonomy }: Taxonomy, { id, name, slug, parent, description }: TermEntry): number {
    const entry = {
      id,
      taxonomy,
      name: String(name),
      slug,
      parent: parent || undefined,
      description: description || undefined,
    };
    this.#terms.set(`${taxonomy} ${id}`, entry);
    return id;
  }
}
