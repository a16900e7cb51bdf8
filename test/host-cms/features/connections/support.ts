import { onTestFinished } from "vitest";
import { restoreFreshClone, syncNamedConnection } from "../../../../host-cms/features/connections/index.ts";
import { tempFolder } from "../../../support/folders.ts";
import { TestSite } from "../../../support/site.ts";

export const paragraphs = (...texts) =>
  texts.map((text) => `<!-- wp:paragraph -->\n<p>${text}</p>\n<!-- /wp:paragraph -->`).join("\n\n");

export function connectionTo(wp, more = {}) {
  return { kind: "wordpress", url: wp.url, user: wp.user, secretEnv: "SECRET", ...more };
}

/** A site whose connection "blog" leads to `wp`. */
export class ConnectedSite extends TestSite {
  static async connect(wp, { dir = tempFolder(), database, connection, ...settings } = {}) {
    const connections = { blog: connectionTo(wp, connection) };
    const site = await TestSite.open(dir, { mode: "newer", connections, ...settings }, database);
    site.site.env.SECRET = wp.password;
    return Object.assign(Object.setPrototypeOf(site, ConnectedSite.prototype), { wp });
  }

  async start() {
    await super.start();
    this.site.env.SECRET = this.wp.password;
  }

  /** What `offprint sync` does. Gives the connection's steps, as "action item". */
  async syncAll({ name = "blog", ...options } = {}) {
    const { dryRun, confirmDeletes } = options;
    if (!dryRun) await restoreFreshClone(this.site);
    await this.sync({ dryRun, confirmDeletes });
    this.result = await syncNamedConnection(this.site, name, options);
    return this.result.steps.map(({ action, item }) => `${action} ${item}`).sort();
  }

  problemCodes() {
    return [...this.result.problems, ...(this.result.failure ? [this.result.failure] : [])].map(
      ({ code }) => code,
    );
  }
}

export async function connectedSite(wp, options = {}) {
  const site = await ConnectedSite.connect(wp, options);
  onTestFinished(() => site.close());
  return site;
}

export function addPage(wp, slug, more = {}) {
  const page = {
    title: `Title of ${slug}`,
    slug,
    status: "publish",
    content: paragraphs("one", "two", "three"),
  };
  return wp.rest("POST", "pages", { ...page, ...more });
}

export const readPage = (wp, { id }) => wp.rest("GET", `pages/${id}?context=edit`);

/** Changes a word as a WordPress user would: in the text as it is now. */
export async function editPage(wp, page, from, to) {
  const { content } = await readPage(wp, page);
  return wp.rest("POST", `pages/${page.id}`, { content: content.raw.replace(from, to) });
}

export const writesTo = (wp) => wp.requests.filter(({ method }) => method !== "GET");

export function newFile(title, body = "<p>Fresh words.</p>") {
  return `<!DOCTYPE html>\n<html><head><title>${title}</title></head><body><div id="content">\n${body}\n</div></body></html>\n`;
}
