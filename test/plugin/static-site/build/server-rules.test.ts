import { join } from "node:path";
import { expect, test } from "vitest";
import { percentEncodePath } from "../../../../plugin/format/index.ts";
import { buildable, linksOf } from "./support.ts";
import { webServers } from "./web-servers.ts";

const ALIASES = [
  "a",
  "A",
  "a/b",
  "a/b/c",
  "v1.2",
  "소개/팀",
  "two words",
  'q"$x;{y}',
  "100%",
  "a:b",
  `${"я".repeat(100)}/${"ю".repeat(125)}`,
];

for (const { name, skip, serve } of webServers) {
  const cases = [
    ["file", ""],
    ["directory", ""],
    ["file", "/sub/site"],
    ["directory", "/sub/site"],
  ];
  test.skipIf(skip).each(cases)(
    `${name} gives clean URLs, redirects and the 404: %s layout at "%s"`,
    async (buildLayout, prefix) => {
      const site = await buildable({
        ...{ buildLayout, buildFolder: `www${prefix}`, serverRules: ["apache", "nginx"] },
        baseUrl: prefix ? `https://example.org${prefix}` : undefined,
      });
      for (const [index, alias] of ALIASES.entries())
        await site.save(await site.create(`old/${index}/${alias}`, { title: `Page ${index}.` }), { alias });
      expect((await site.build()).problems).toEqual([]);
      const root = (await serve(join(site.dir, "www"), join(site.dir, `www${prefix}`))) + prefix;

      for (const [index, alias] of ALIASES.entries()) {
        const path = percentEncodePath(alias);
        expect((await fetch(`${root}/old/${index}/${path}`, { redirect: "manual" })).status, alias).toBe(301);
        for (const address of [`${root}/${path}`, `${root}/${path}/`, `${root}/old/${index}/${path}?x=1`]) {
          const response = await fetch(address);
          const page = await response.text();
          expect(page, address).toContain(`<h1>Page ${index}.</h1>`);
          const stylesheet = linksOf(page).links.find((link) => link.endsWith(".css"));
          expect(new URL(stylesheet, response.url).href, address).toBe(`${root}/offprint.css`);
        }
      }
      for (const address of [root, `${root}/`]) {
        const response = await fetch(address);
        expect([response.url, await response.text()]).toEqual([
          `${root}/`,
          expect.stringContaining("Latest pages"),
        ]);
      }
      for (const path of ["no/such/page", "page", "old/", ".offprint-build", ".nginx.conf"]) {
        const response = await fetch(`${root}/${path}`);
        expect([path, response.status, await response.text()]).toEqual([
          path,
          404,
          expect.stringContaining("Page not found"),
        ]);
      }
    },
  );
}
