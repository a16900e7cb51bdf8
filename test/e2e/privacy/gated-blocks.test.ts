import { expect, test } from "vitest";
import { withoutGatedBlocks } from "../../../host-cms/content/gated-blocks.ts";
import { createServer } from "../../../host-cms/web/server.ts";
import { buildable } from "../../plugin/static-site/build/support.ts";

const card = (audience, text) => `<!--kg-gated-block:begin ${audience} -->${text}<!--kg-gated-block:end-->`;
const PAID = 'nonMember:false memberSegment:"status:-free"';

test.each([
  ["for paying members", `a${card(PAID, "x")}b`, "ab"],
  ["for free members", `a${card('nonMember:false memberSegment:"status:free"', "x")}b`, "ab"],
  ["for visitors alone", `a${card('nonMember:true memberSegment:""', "x")}b`, "axb"],
  ["for nobody known", `a${card("audience:new", "x")}b`, "ab"],
  ["twice", `${card(PAID, "x")}a${card(PAID, "y\nz")}b`, "ab"],
  ["that is cut short", `a<!--kg-gated-block:begin ${PAID} -->x`, "a"],
])("a card %s", (_, html, shown) => expect(withoutGatedBlocks(html)).toBe(shown));

test("a members-only card stays in its node and file, and is in nothing that a visitor gets", async () => {
  const template = ({ node }) => node.html + node.body;
  const pages = [
    {
      route: "/own",
      params: () => [{}],
      template: async ({ nodes }) => (await nodes()).map((node) => template({ node })).join(),
    },
  ];
  const site = await buildable({ mirror: true, renderings: ["print", "text"] }, { pages });
  await site.create("post", { body: `<p>free</p>${card(PAID, "<p>paidword</p>")}<p>after</p>` });
  await site.loseDatabase();
  Object.assign(site.site.config, { pages });
  await site.offprint.restore();
  expect([site.read("post.htm"), (await site.at("post")).html]).toEqual(
    Array(2).fill(expect.stringContaining("paidword")),
  );

  for (const database of [site.site, undefined]) {
    const server = await createServer(site.site, database);
    for (const url of [
      "/post",
      "/",
      "/feed.xml",
      ...(database ? ["/post.print.html", "/post.text.txt"] : []),
    ]) {
      const { body } = await server.app.inject(url);
      expect([url, /free.*after/s.test(body), body.includes("paidword")]).toEqual([url, true, false]);
    }
    if (database)
      expect((await server.app.inject("/search?q=paidword")).body).not.toContain("Title of post</a></h");
    await server.close();
  }
  expect((await site.build()).problems).toEqual([]);
  expect(site.built("own.html")).toContain("after");
  expect(site.files().filter((file) => site.built(file).includes("paidword"))).toEqual([]);
});
