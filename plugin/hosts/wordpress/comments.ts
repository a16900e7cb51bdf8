import { isoTimestamp } from "../../core/index.ts";
import type { PostComment } from "../../import/index.ts";
import { listInBatches } from "./paging.ts";
import { isForbidden, type Query, type RestApi } from "./rest-api.ts";
import { htmlToText } from "./text.ts";

interface RestComment {
  id: number;
  post: number;
  parent?: number;
  author_name?: string;
  author_url?: string;
  date_gmt: string;
  content?: { rendered: string };
}

/** E-mail and IP addresses are never asked for. Unlike a post, a comment comes without its text for `content.rendered`. */
const FIELDS = "id,post,parent,author_name,author_url,date_gmt,content";

/** A date of WordPress's in UTC, which it writes without a zone. */
export function utcDate(date: string | null | undefined): string | undefined {
  const time = /^[1-9]\d{3}-/.test(date ?? "") ? Date.parse(`${date}Z`) : Number.NaN;
  return Number.isNaN(time) ? undefined : isoTimestamp(time);
}

/** The approved comments, by the id of their post. */
export async function loadComments(api: RestApi, query: Query = {}): Promise<Map<number, PostComment[]>> {
  const byPost = new Map<number, PostComment[]>();
  try {
    for await (const batch of listInBatches<RestComment>(api, "/wp/v2/comments", {
      ...query,
      _fields: FIELDS,
    }))
      for (const { id, post, parent = 0, author_name = "", author_url, date_gmt, content } of batch) {
        const comment = {
          id,
          parent,
          author: htmlToText(author_name),
          ...(author_url && { url: author_url }),
          date: utcDate(date_gmt) ?? "",
          html: content?.rendered.trim() ?? "",
        };
        if (!byPost.get(post)?.push(comment)) byPost.set(post, [comment]);
      }
  } catch (error) {
    // Plugins that turn comments off remove the route.
    if (!isForbidden(error)) throw error;
  }
  return byPost;
}
