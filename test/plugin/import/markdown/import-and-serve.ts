import { identifyImportSource, importFromSource } from "../../../../host-cms/features/import/index.ts";
import { appOf } from "../../../host-cms/web/admin/client.ts";
import { testSite } from "../../../support/site.ts";

export async function importInto({ site }, folder, options = undefined) {
  return importFromSource(
    site,
    await identifyImportSource({ folder, prefix: options?.prefix }, "."),
    options,
  );
}

/** Serves a site on a free port. `get` follows redirects, and `path` is where it ended. */
export async function serve(site) {
  const app = await appOf(site);
  app.log.level = "silent";
  const url = await app.listen({ host: "127.0.0.1", port: 0 });
  const get = async (path) => {
    const response = await fetch(url + path);
    return { status: response.status, path: new URL(response.url).pathname, text: await response.text() };
  };
  return { url, get };
}

/** Imports a folder into a new site, and serves that. */
export async function importAndServe(folder, options = undefined) {
  const site = await testSite();
  const result = await importInto(site, folder, options);
  const published = (await site.dump()).filter(({ status }) => status === "published");
  return { site, result, published, ...(await serve(site)) };
}
