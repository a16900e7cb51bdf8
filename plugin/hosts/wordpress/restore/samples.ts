/** Clears away the posts that WordPress's installer made. */
import { RestError } from "../rest-api.ts";
import { requireType } from "../rest-post.ts";
import type { ListedPost } from "./match.ts";
import type { Target } from "./move.ts";

export async function trashSamples({ session }: Target, samples: ListedPost[]): Promise<void> {
  const { api, site, options } = session;
  for (const { id, type, title } of samples.filter(({ status }) => status !== "trash")) {
    const query = { _method: "DELETE", force: false, _fields: "id" };
    const message = await api.post(`${requireType(site, type).route}/${id}`, {}, query).then(
      () => "this sample from WordPress's installer was moved to the trash there.",
      (error) => {
        if (!(error instanceof RestError) || error.code !== "remote-refused") throw error;
        return "this sample from WordPress's installer could not be moved to the trash. Delete it there.";
      },
    );
    options.onNotice({ item: `"${title?.raw}"`, code: "sample", message });
  }
}
