import type { PostComment } from "../../../import/index.ts";
import { loadComments } from "../comments.ts";
import { RestError } from "../rest-api.ts";
import type { Session } from "../session.ts";
import { htmlToText } from "../text.ts";

/** WordPress demands an address, and the archive keeps none. */
const NO_EMAIL = "unknown@example.invalid";
const identity = ({ author, html }: PostComment) => `${author} ${htmlToText(html)}`;

/** Adds the comments that a post lacks, and gives how many it refused. The post must be open to comments, and no draft. */
export async function restoreComments(
  { api }: Session,
  post: number,
  comments: PostComment[],
): Promise<number> {
  const present = new Map(
    (await loadComments(api, { post })).get(post)?.map((one) => [identity(one), one.id]),
  );
  const newIds = new Map<number, number | undefined>();
  let refused = 0;
  for (const comment of comments) {
    const { id, parent, author, url, date, html } = comment;
    const values = {
      ...{
        post,
        parent: newIds.get(parent) ?? 0,
        status: "approved",
        content: html,
        date_gmt: date.slice(0, -1) || undefined,
      },
      ...{ author_name: author || "Anonymous", author_url: url, author_email: NO_EMAIL },
    };
    try {
      newIds.set(
        id,
        present.get(identity(comment)) ??
          (await api.post<{ id: number }>("/wp/v2/comments", values, { _fields: "id" })).id,
      );
    } catch (error) {
      if (!(error instanceof RestError) || error.code !== "remote-refused") throw error;
      if (error.restCode !== "comment_duplicate") refused++;
    }
  }
  return refused;
}
