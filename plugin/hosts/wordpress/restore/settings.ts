/** The two settings of the new site that decide its posts' addresses. Only an administrator can change them. */
import { listByIds } from "../paging.ts";
import { FRONT_PAGE } from "../permalinks.ts";
import { listQuery, type RestPost, utcOffsetOf } from "../rest-post.ts";
import { fixedZone } from "../site.ts";
import type { PlannedPost } from "./fill.ts";
import { newPostId, type Target } from "./move.ts";

async function changeSettings({ session }: Target, values: object): Promise<void> {
  const request = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(values),
  };
  await session.api.send("/wp/v2/settings", {}, request);
}

export async function restoreFrontPage(target: Target, posts: PlannedPost[]): Promise<void> {
  const { site } = target.session;
  const front = posts.find(({ alias, type }) => alias === FRONT_PAGE && type === "page");
  const page_on_front = target.ids.get(front?.uuid ?? "");
  const origin = front?.from?.origin;
  const page_for_posts = newPostId(target, origin, origin?.record.settings.page_for_posts);
  if (page_on_front && site.can("manage_options") && site.settings.show_on_front !== "page")
    await changeSettings(target, { show_on_front: "page", page_on_front, page_for_posts });
}

async function useZone(target: Target, timezone: string): Promise<void> {
  const { settings } = target.session.site;
  if (timezone !== settings.timezone) await changeSettings(target, { timezone });
  settings.timezone = timezone;
}

/** An empty site without a time zone gets the archive's. */
export async function restoreTimeZone(target: Target): Promise<void> {
  const { site, record } = target.session;
  const timezone = record.restoring?.timezone;
  if (timezone !== undefined && site.can("manage_options")) await useZone(target, timezone);
}

/**
 * A post has a local date, which is in its permalink, and one in UTC. The API takes only one, and works out the other
 * by the site's time zone. So each draft that was written in another zone is dated while the site has that zone.
 */
export async function restoreLocalDates(target: Target, drafts: PlannedPost[]): Promise<void> {
  const { api, site, record } = target.session;
  if (record.restoring?.timezone === undefined || !site.can("manage_options")) return;
  const byId = new Map(drafts.map((post) => [target.ids.get(post.uuid) ?? 0, post]));
  const redate = (route: string, { date }: PlannedPost, minutes: number) =>
    api.post(
      route,
      { date: new Date(Date.parse(`${date}Z`) + minutes * 60_000).toISOString().slice(0, 19) },
      { _fields: "id" },
    );

  const wrong: { route: string; post: PlannedPost; minutes: number }[] = [];
  for (const type of site.types.values()) {
    const ids = [...byId].flatMap(([id, post]) => (post.type === type.slug ? id : []));
    for (const draft of await listByIds<RestPost>(
      api,
      type.route,
      { ...listQuery(type), _fields: "id,date,date_gmt" },
      ids,
    )) {
      const post = byId.get(draft.id) as PlannedPost;
      const minutes = post.offset ?? utcOffsetOf(draft);
      if (minutes !== utcOffsetOf(draft) && minutes % 60 === 0 && Math.abs(minutes - 60) <= 13 * 60)
        wrong.push({ route: `${type.route}/${draft.id}`, post, minutes });
    }
  }
  for (const { route, post, minutes } of wrong.sort((one, other) => one.minutes - other.minutes)) {
    await useZone(target, fixedZone(minutes / 60));
    await redate(route, post, minutes);
  }
  await restoreTimeZone(target);
}
