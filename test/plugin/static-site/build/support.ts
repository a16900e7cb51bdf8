import { existsSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parse } from "parse5";
import { openStaticSiteBuilder } from "../../../../host-cms/features/static-site/index.ts";
import { listFiles } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

/** A site in this process, with `config` in place of an offprint.config.js. Each `build` starts afresh, as a command does. */
export async function buildable(settings = {}, config = {}, open = testSite) {
  const site = await open({ mirror: false, ...settings });
  Object.assign(site.site.config, config);
  const out = join(site.dir, "public");
  return Object.assign(site, {
    out,
    build: async (options = {}) => (await openStaticSiteBuilder(site.site)).run(options),
    built: (file) => readFileSync(join(out, file), "utf8"),
    files: () => listFiles(out).filter((file) => file !== ".offprint-build"),
  });
}

export const lines = (problems) => problems.map(({ item, message }) => `${item}: ${message}`);

/** Every address in a page, and its ids, as a browser's parser finds them. */
export function linksOf(html) {
  const [links, ids] = [[], new Set()];
  const visit = (node) => {
    for (const { name, value } of node.attrs ?? []) {
      if (["href", "src", "poster"].includes(name)) links.push(value);
      if (name === "srcset") links.push(...value.split(/,\s+/).map((one) => one.trim().split(" ")[0]));
      if (name === "id") ids.add(value);
    }
    for (const child of node.childNodes ?? []) visit(child);
  };
  visit(parse(html));
  return { links: links.filter((link) => !/^\s*(?:[a-z][a-z\d+.-]*:|\/\/|#|$)/i.test(link)), ids };
}

/** The links that lead to no file of the folder when its pages are opened from disk, as [page, link]. */
export function brokenOnDisk(folder) {
  return listFiles(folder)
    .filter((file) => file.endsWith(".html"))
    .flatMap((file) => {
      const page = pathToFileURL(join(folder, file));
      return [...new Set(linksOf(readFileSync(page, "utf8")).links)].flatMap((link) => {
        const target = fileURLToPath(new URL(link.replace(/%2F/gi, "/"), page));
        const isThere = existsSync(target) && statSync(target).isFile();
        return isThere && !relative(folder, target).startsWith("..") ? [] : [[file, link]];
      });
    });
}

export function mtimes(folder) {
  return Object.fromEntries(listFiles(folder).map((file) => [file, statSync(join(folder, file)).mtimeMs]));
}
