import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { percentEncodePath } from "../../../../plugin/format/index.ts";
import { offprint } from "../../../support/cli.ts";
import { buildable } from "./support.ts";
import { webServers } from "./web-servers.ts";

test("`cite` leads to the built file, as `href` does", async () => {
  const site = await buildable();
  await site.create("b");
  await site.create("a", {
    body: '<blockquote cite="/b"><q cite="/b#x">q</q><del cite="/b">d</del></blockquote>',
  });
  await site.build();
  expect(site.built("a.html").match(/cite="[^"]*"/g)).toEqual([
    'cite="b.html"',
    'cite="b.html#x"',
    'cite="b.html"',
  ]);
});

test("control characters in the site's name leave the feed well-formed", async () => {
  const site = await buildable({ siteName: "Field\x1b notes\uFFFF\ud800" });
  await site.create("a", { author: "" });
  await site.build();
  expect(() => new SaxesParser().write(site.built("feed.xml")).close()).not.toThrow();
  expect(site.built("feed.xml")).toContain("<title>Field\uFFFD notes");
});

test("a build with no baseUrl says what that means for the feed and the sitemap", async () => {
  const site = await buildable();
  const warning = expect.stringMatching(/"baseUrl".*feed\.xml and sitemap\.xml/);
  expect(await offprint(site.dir, ["build"])).toMatchObject({ code: 0, stderr: warning });
  expect(JSON.parse((await offprint(site.dir, ["--json", "build"])).stdout).notices).toMatchObject([
    { message: warning },
  ]);
  await site.settings.update({ baseUrl: "https://example.org" });
  expect(await offprint(site.dir, ["build"])).toMatchObject({ code: 0, stderr: "" });
});

for (const { name, skip, serve } of webServers) {
  test.skipIf(skip)(`${name} redirects the longest former aliases, each to its own page`, async () => {
    const site = await buildable({ serverRules: ["apache", "nginx"] });
    // The two differ in their middle alone. Four bytes a character make the longest rule there can be.
    const long = (middle) =>
      Array.from({ length: 8 }, (_, part) => (part === 4 ? middle : "𠀀").repeat(61)).join("/");
    await site.create("one", { formerAliases: [long("𠀁")] });
    await site.create("two", { formerAliases: [long("𠀂"), Array(6).fill("一".repeat(80)).join("/")] });
    expect((await site.build()).problems).toEqual([]);
    const root = await serve(site.out);
    const answer = async (alias) => {
      const { status, headers } = await fetch(`${root}/${percentEncodePath(alias)}`, { redirect: "manual" });
      return [status, headers.get("location")?.replace(root, "")];
    };
    expect(await answer(long("𠀁"))).toEqual([301, "/one.html"]);
    expect(await answer(`${long("𠀂")}/`)).toEqual([301, "/two.html"]);
    expect(await answer(long("𠀃"))).toEqual([404, undefined]);
    expect(await answer("one")).toEqual([200, undefined]);
  });
}
