import { cpSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import {
  restoreFreshClone,
  restoreToConnection,
  syncNamedConnection,
} from "../../../host-cms/features/connections/index.ts";
import { tempFolder } from "../folders.ts";
import { TestSite } from "../site.ts";

export const blocks = (...texts) =>
  texts.map((text) => `<!-- wp:paragraph -->\n<p>${text}</p>\n<!-- /wp:paragraph -->`).join("\n\n");

/**
 * A site in `newer` mode with a connection to each WordPress of `sites`, by name. `archive` is a folder to start from.
 * The caller closes it.
 */
export async function openConnectedSite(dir, sites, { user = "admin", archive, prefix } = {}) {
  if (archive) cpSync(archive, join(dir, "archive"), { recursive: true });
  const entries = Object.entries(sites);
  const connections = entries.map(([name, { url }]) => [
    name,
    { kind: "wordpress", url, user, prefix, secretEnv: name.toUpperCase() },
  ]);
  const site = await TestSite.open(dir, { mode: "newer", connections: Object.fromEntries(connections) });
  for (const [name, { users }] of entries) site.site.env[name.toUpperCase()] = users[user];
  const [[first]] = entries;
  return Object.assign(site, {
    /** What `offprint sync` does. Gives the steps as "action item", and each problem and notice as "code item: message". */
    async syncWordPress(name = first) {
      await restoreFreshClone(site.site);
      await site.sync();
      const { steps, problems, failure = [], notices } = await syncNamedConnection(site.site, name);
      await site.sync();
      const lines = (all) => all.map(({ code, item, message }) => `${code} ${item}: ${message}`);
      return {
        steps: steps.map(({ action, item }) => `${action} ${item}`).sort(),
        problems: lines(problems.concat(failure)),
        notices: lines(notices),
      };
    },
    restoreTo: (name = first, options = {}) => restoreToConnection(site.site, name, options),
  });
}

/** The same, for one test. */
export async function connectedSite(sites, options = {}) {
  const site = await openConnectedSite(tempFolder(), sites, options);
  onTestFinished(() => site.close());
  return site;
}

export const NOTHING = { steps: [], problems: [], notices: [] };

/** A published post of three paragraphs, or an item of another type such as "pages". */
export function addPost(wp, slug, values = {}, base = "posts") {
  const post = { title: `Title of ${slug}`, slug, status: "publish", date_gmt: "2020-01-02T03:04:05" };
  return wp.rest("POST", base, { ...post, content: blocks("one", "two", "three"), ...values });
}
