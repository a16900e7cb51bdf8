import { join } from "node:path";
import { offprint } from "../../support/cli.ts";
import { testSite } from "../../support/site.ts";

/** A test site that can also run commands. */
export async function commandSite(settings = {}) {
  const site = await testSite({ baseUrl: "https://example.org", ...settings });
  const run = (...args) => offprint(site.dir, args);
  return Object.assign(site, {
    run,
    out: join(site.dir, "public"),
    json: async (...args) => JSON.parse((await run(...args, "--json")).stdout),
  });
}
