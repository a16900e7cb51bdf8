import { createHmac } from "node:crypto";
import { expect, onTestFinished, vi } from "vitest";
import { createServer } from "../../../../host-cms/web/server.ts";
import { testSite } from "../../../support/site.ts";

export const SECRET = "a secret for tests";
const START = Date.parse("2024-05-01T10:00:00Z");

/** A moment on the sender's clock. */
export const at = (seconds) => new Date(START + seconds * 1000).toISOString();

export function signed(payload, { secret = SECRET, sent = START, suffix = sent } = {}) {
  const body = typeof payload === "string" ? payload : JSON.stringify(payload);
  const digest = createHmac("sha256", secret).update(`${body}${suffix}`).digest("hex");
  return { body, headers: { "x-ghost-signature": `sha256=${digest}, t=${sent}` } };
}

export function bearing(payload, secret = SECRET) {
  return { body: JSON.stringify(payload), headers: { authorization: `Bearer ${secret}` } };
}

export function ghostPost(second, more = {}, type = "post") {
  const current = {
    ...{ id: "663213a0c1", title: "Hello", slug: "hello", html: "<p>one</p>" },
    ...{ status: "published", visibility: "public", authors: [{ name: "writer" }], tags: [] },
    ...{ created_at: at(0), published_at: at(1), updated_at: at(second) },
    ...more,
  };
  return { [type]: { current, previous: {} } };
}

export function bluaArticle(event, second, more = {}) {
  const payload = {
    ...{ id: "11EC0A", name: "Hello", slug: "hello", teaser: "", keywords: "", is_public: 1 },
    ...{ insert_date: "2024-05-01 10:00:00", publish_date: "2024-05-01 10:00:00", delete_date: null },
    update_date: event === "created" ? null : at(second).replace("T", " ").slice(0, 19),
    article_content: [{ sort: 1, content_type: "html", content: "<p>one</p>" }],
    ...more,
  };
  return { event, payload };
}

export function strapiEntry(event, second, more = {}) {
  const entry = {
    ...{
      id: Math.ceil(second),
      documentId: "k2x9",
      locale: "en",
      title: "Hello",
      slug: "hello",
      content: "one",
    },
    ...{ createdAt: at(0), updatedAt: at(second), publishedAt: event === "publish" ? at(second) : null },
    ...more,
  };
  const about = { model: "article", uid: "api::article.article" };
  return { event: `entry.${event}`, createdAt: at(second + 0.02), ...about, entry };
}

/** For each kind, signed deliveries of one entry's life. */
export const LIVES = {
  ghost: {
    draft: (second) => signed(ghostPost(second, { status: "draft", published_at: null })),
    publish: (second, slug, html) => signed(ghostPost(second, { slug, html })),
    unpublish: (second, slug, html) => signed(ghostPost(second, { slug, html, status: "draft" })),
    remove: () => signed({ post: { current: {}, previous: ghostPost(1).post.current } }),
  },
  blua: {
    draft: (second) => bearing(bluaArticle("created", second, { publish_date: null })),
    publish: (second, slug, content) =>
      bearing(bluaArticle("updated", second, { slug, article_content: [{ content }] })),
    unpublish: (second, slug, content) =>
      bearing(bluaArticle("updated", second, { slug, article_content: [{ content }], is_public: 0 })),
    remove: () => bearing({ event: "deleted", payload: { id: "11EC0A" } }),
  },
  strapi: {
    draft: (second) => bearing(strapiEntry("create", second)),
    publish: (second, slug, content) => bearing(strapiEntry("publish", second, { slug, content })),
    // It holds the version that was published a second before.
    unpublish: (second, slug, content) =>
      bearing(
        strapiEntry("unpublish", second, {
          slug,
          content,
          updatedAt: at(second - 1),
          publishedAt: at(second - 1),
        }),
      ),
    remove: (second) => bearing(strapiEntry("delete", second, { updatedAt: at(1) })),
  },
};

export function hookSettings(kind, more = {}, names = ["blog"]) {
  const hook = { kind, secretEnv: "HOOK_SECRET", ...more };
  return { mode: "newer", webhooks: Object.fromEntries(names.map((name) => [name, hook])) };
}

/** Puts the routes of a real server in front of a TestSite. */
export async function receiver(site, secret = SECRET) {
  site.site.env.HOOK_SECRET = secret;
  const log = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const server = await createServer(site.site, site.site);
  onTestFinished(() => server.close().finally(() => log.mockRestore()));
  return {
    get: (url) => server.app.inject(url),
    logged: () => log.mock.calls.join(""),
    async send({ body, headers }, name = "blog") {
      const labelled = { "content-type": "application/json", ...headers };
      const response = await server.app.inject({
        method: "POST",
        url: `/hooks/${name}`,
        body,
        headers: labelled,
      });
      return { status: response.statusCode, ...response.json() };
    },
  };
}

/** The nodes of a new site that was sent these payloads. */
export async function nodesAfter(kind, payloads, settings = {}) {
  const site = await testSite(hookSettings(kind, settings));
  const { send } = await receiver(site);
  for (const payload of payloads)
    expect(await send(kind === "ghost" ? signed(payload) : bearing(payload))).toMatchObject({ status: 200 });
  return site.dump();
}
