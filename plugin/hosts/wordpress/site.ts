/** What a run needs to know of the site and the login before it reads any post. */
import { isObject } from "../../core/index.ts";
import type { WordPressContent } from "../../import/index.ts";
import { type RemoteOptions, remoteError } from "../connections/index.ts";
import { type RestIndex, requireApi } from "./discover.ts";
import { isForbidden, type RestApi, RestError } from "./rest-api.ts";

/** Synced patterns. They are no pages, but posts refer to them. */
export const PATTERN_TYPE = "wp_block";

interface RestKind {
  slug: string;
  rest_base: string;
  rest_namespace?: string;
  hierarchical?: boolean;
}

interface RestType extends RestKind {
  name: string;
  viewable?: boolean;
  taxonomies?: string[];
  capabilities?: Record<string, string>;
  supports?: Record<string, unknown>;
}

export interface Taxonomy {
  slug: string;
  /** Its name in a node's terms. */
  vocabulary: string;
  /** Its key in a post. */
  key: string;
  route: string;
}

export interface PostType {
  slug: string;
  label: string;
  route: string;
  isHierarchical: boolean;
  /** Visitors can see posts of this type. */
  isViewable: boolean;
  /** The login may read and edit everyone's. */
  seesAll: boolean;
  taxonomies: Taxonomy[];
  supports(feature: string): boolean;
}

/** The part of WordPress's settings that the archive keeps. Only an administrator can read them. */
export interface SiteSettings {
  title?: string;
  description?: string;
  language?: string;
  timezone?: string;
  show_on_front?: string;
  page_on_front?: number;
  page_for_posts?: number;
}

export interface WordPressSite {
  index: RestIndex;
  /** With no slash at the end. */
  home: string;
  user: { id: number; name: string; locale?: string };
  can(capability: string): boolean;
  settings: SiteSettings;
  types: Map<string, PostType>;
  taxonomies: Taxonomy[];
  /** Sentences on what this login cannot see or do. */
  limits: string[];
}

const SETTINGS = "title,description,language,show_on_front,page_on_front,page_for_posts";
const routeOf = (kind: RestKind) => `/${kind.rest_namespace || "wp/v2"}/${kind.rest_base || kind.slug}`;
const kindsIn = <T extends RestKind>(json: object) =>
  Object.values(json).filter((kind): kind is T => isObject(kind) && typeof kind.slug === "string");

/** The zone that is always so many hours ahead of UTC. In these names the sign is reversed. */
export const fixedZone = (hours: number): string => `Etc/GMT${hours > 0 ? "-" : "+"}${Math.abs(hours)}`;

/** A site may have a bare offset, such as UTC+2, in place of a zone. */
function timeZoneOf({ timezone_string, gmt_offset }: RestIndex): string {
  const hours = Number(gmt_offset);
  return timezone_string || (hours && Number.isInteger(hours) ? fixedZone(hours) : "");
}

async function loadUser(api: RestApi, index: RestIndex) {
  try {
    // A wrong password is treated as no login at all, which only the edit context refuses.
    const query = { context: "edit", _fields: "id,name,locale,capabilities" };
    return await api.item<WordPressSite["user"] & { capabilities?: Record<string, boolean> }>(
      "/wp/v2/users/me",
      query,
    );
  } catch (error) {
    const isOff = index.authentication && !("application-passwords" in index.authentication);
    if (!(error instanceof RestError) || error.code === "remote-unavailable") throw error;
    const off =
      "this WordPress takes no application passwords. They need HTTPS and WordPress 5.6, and a security plugin may have turned them off.";
    throw remoteError("remote-login", isOff ? off : error.message);
  }
}

function limitsOf(site: Omit<WordPressSite, "limits">, hidden: RestType[]): string[] {
  const labels = (types: string[]) => types.join(", ").toLowerCase();
  const partial = [...site.types.values()].filter(({ seesAll }) => !seesAll).map(({ label }) => label);
  const { name } = site.user;
  return [
    hidden.length > 0 &&
      `${name} may not edit ${labels(hidden.map((type) => type.name))}, so those are left out.`,
    partial.length > 0 &&
      `${name} sees only their own ${labels(partial)}. Connect as an editor or administrator to get everyone's.`,
    !site.can("unfiltered_html") &&
      `${name} lacks the right unfiltered_html, so posts with markup that WordPress would strip are one-way.`,
    !site.can("upload_files") && `${name} may not upload, so new pictures cannot go to WordPress.`,
    "Types and fields that are not registered for the REST API cannot be seen. Widgets, themes, plugins and users are not copied.",
  ].filter((limit) => limit !== false);
}

export async function loadSite(
  api: RestApi,
  options: RemoteOptions,
  content: WordPressContent,
): Promise<WordPressSite> {
  const { root, index } = await requireApi(api.http, options.url);
  api.root = root;
  const { capabilities = {}, ...user } = await loadUser(api, index);
  const can = (capability: string) => capabilities[capability] === true;
  const noRights = () =>
    remoteError(
      "remote-login",
      `${user.name} may not edit posts, and so cannot read their source. Connect as an editor or administrator.`,
    );
  const [restTypes, restTaxonomies, settings] = await Promise.all([
    api
      .get<object>("/wp/v2/types", { context: "edit" })
      .catch((error) => Promise.reject(isForbidden(error) ? noRights() : error)),
    api.get<object>("/wp/v2/taxonomies"),
    can("manage_options") ? api.get<SiteSettings>("/wp/v2/settings", { _fields: SETTINGS }) : {},
  ]);
  const isContent = ({ slug }: RestType) => slug === PATTERN_TYPE || content.isContentType(slug);
  const mayEdit = (type: RestType) => can(type.capabilities?.edit_posts ?? "edit_posts");
  const editable = kindsIn<RestType>(restTypes).filter(isContent).filter(mayEdit);
  if (editable.length === 0) throw noRights();
  // The edit context leaves out the types that the login may not edit.
  const allTypes = can("manage_options") ? restTypes : await api.get<object>("/wp/v2/types");
  const hidden = kindsIn<RestType>(allTypes).filter(
    (type) => isContent(type) && !editable.some(({ slug }) => slug === type.slug),
  );

  const taxonomies = kindsIn(restTaxonomies)
    .filter(({ slug }) => editable.some((type) => type.taxonomies?.includes(slug)))
    .map((kind) => ({
      slug: kind.slug,
      vocabulary: kind.slug === "post_tag" ? "tags" : kind.slug,
      key: kind.rest_base || kind.slug,
      route: routeOf(kind),
    }));
  const types = editable.map(
    (type): PostType => ({
      slug: type.slug,
      label: type.name,
      route: routeOf(type),
      isHierarchical: type.hierarchical === true,
      isViewable: type.viewable === true,
      seesAll: can(type.capabilities?.edit_others_posts ?? "edit_others_posts"),
      taxonomies: taxonomies.filter(({ slug }) => type.taxonomies?.includes(slug)),
      supports: (feature) => Boolean(type.supports?.[feature]),
    }),
  );
  const site = {
    index,
    home: (URL.canParse(index.home ?? "") ? (index.home as string) : options.url).replace(/\/+$/, ""),
    user,
    can,
    settings: { title: index.name, description: index.description, ...settings, timezone: timeZoneOf(index) },
    types: new Map(types.map((type) => [type.slug, type])),
    taxonomies,
  };
  return { ...site, limits: limitsOf(site, hidden) };
}
