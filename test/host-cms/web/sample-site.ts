import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { put } from "../../support/folders.ts";

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 25 });

export function editFile(dir, file, from, to) {
  put(dir, `archive/${file}`, readFileSync(join(dir, "archive", file), "utf8").replace(from, to));
}

export async function addSamplePages({ api }) {
  const terms = { tags: ["<i>news</i>", "people"], category: ["Staff"] };
  for (const number of [1, 2, 3])
    await api("POST", "/nodes", {
      title: `<b>Page ${number}`,
      alias: `소개/${number}`,
      body: "<p>text</p>",
      terms,
      created: `202${number}-01-01`,
    });
  await api("POST", "/nodes", {
    title: "Secret",
    alias: "secret",
    status: "draft",
    terms: { tags: ["people", "secret"] },
  });
}

export async function expectPublicSite({ get }) {
  const front = await get("/");
  expect(front.text).toMatch(/&lt;b&gt;Page 3.*Page 2.*href="\/page\/2"/s);
  for (const path of [
    "/page/2",
    "/tags/people/page/2",
    "/category/Staff/page/2",
    encodeURI("/소개/1"),
    "/node/1",
  ])
    expect((await get(path)).text, path).toContain("&lt;b&gt;Page 1");
  for (const path of ["/", "/tags", "/tags/people", "/feed.xml", "/sitemap.xml", "/menu.json"]) {
    const { status, text } = await get(path);
    expect([status, /secret|<i>|<b>/i.test(text)], path).toEqual([200, false]);
  }
  for (const path of [
    "/secret",
    "/node/4",
    "/tags/secret",
    "/nothing",
    "/100%",
    "/page/3",
    "/secret.htm",
    "/files/..%2Fsecret.htm",
  ])
    expect((await get(path)).status, path).toBe(404);
}
