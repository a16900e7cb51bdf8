/** A post's revisions, in which an edit that a write displaced survives. They hold only the title, text and excerpt. */
import { listInBatches } from "./paging.ts";
import type { RestApi } from "./rest-api.ts";
import type { RestPost } from "./rest-post.ts";
import type { PostType } from "./site.ts";

type Revision = Pick<RestPost, "id" | "slug" | "title" | "content" | "excerpt">;

const NEWEST_FIRST = { context: "edit", orderby: "id", order: "desc", per_page: 10 };
/** An open editor's unsaved text is listed among the revisions. */
const isSaved = ({ slug }: Revision) => !slug.includes("-autosave");

export async function latestRevision(api: RestApi, type: PostType, id: number): Promise<string | undefined> {
  if (!type.supports("revisions")) return undefined;
  const revisions = await api.get<Revision[]>(`${type.route}/${id}/revisions`, {
    ...NEWEST_FIRST,
    _fields: "id,slug",
  });
  return Array.isArray(revisions) ? revisions.find(isSaved)?.id.toString() : undefined;
}

/** Those after the id `since`, up to `until`. The oldest comes first. */
export async function revisionsBetween(
  api: RestApi,
  type: PostType,
  id: number,
  since: number,
  until: number,
) {
  if (!type.supports("revisions")) return [];
  const query = { ...NEWEST_FIRST, _fields: "id,slug,title.raw,content.raw,excerpt.raw" };
  const found: Revision[] = [];
  for await (const batch of listInBatches<Revision>(api, `${type.route}/${id}/revisions`, query)) {
    found.push(
      ...batch.filter((revision) => isSaved(revision) && revision.id > since && revision.id <= until),
    );
    if (batch.some((revision) => revision.id <= since)) break;
  }
  return found.reverse();
}
