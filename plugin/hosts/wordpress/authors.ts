import { listAll, listByIds } from "./paging.ts";
import { isForbidden, type RestApi } from "./rest-api.ts";
import type { WordPressSite } from "./site.ts";
import { htmlToText } from "./text.ts";

const ROUTE = "/wp/v2/users";
type RestUser = { id: number; name: string };

/** Security plugins close the list of users. Posts then have no author. */
const orNone = (users: Promise<RestUser[]>) =>
  users.catch((error) => (isForbidden(error) ? [] : Promise.reject(error)));

/** The names that the site shows for its users. Logins and e-mail addresses are never asked for. */
export class AuthorIndex {
  readonly #api: RestApi;
  readonly #query: Record<string, string>;
  readonly #names = new Map<number, string>();
  #all?: Promise<RestUser[]>;

  constructor(api: RestApi, { user, can }: WordPressSite) {
    this.#api = api;
    // Without `who`, an editor gets only the users who have published something.
    this.#query = { _fields: "id,name", ...(!can("list_users") && { who: "authors" }) };
    this.#names.set(user.id, htmlToText(user.name));
  }

  async load(ids: (number | undefined)[]): Promise<void> {
    const unknown = ids.filter((id): id is number => Boolean(id) && !this.#names.has(id as number));
    const users = await orNone(listByIds<RestUser>(this.#api, ROUTE, this.#query, unknown));
    for (const id of unknown) this.#names.set(id, "");
    for (const { id, name } of users) this.#names.set(id, htmlToText(name));
  }

  nameOf(id: number | undefined): string {
    return this.#names.get(id ?? 0) ?? "";
  }

  async idOf(name: string): Promise<number | undefined> {
    this.#all ??= orNone(listAll<RestUser>(this.#api, ROUTE, { ...this.#query, who: "authors" }));
    return (await this.#all).find((user) => htmlToText(user.name) === name)?.id;
  }
}
