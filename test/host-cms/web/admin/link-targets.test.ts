import { expect, test } from "vitest";
import { onBothDatabases } from "../../../support/site.ts";
import { loggedIn } from "./client.ts";

onBothDatabases((open) => {
  test("the link picker finds titles first, says what is not public, and knows a typed address", async () => {
    const site = await open();
    await site.create("правила", { title: "Правила клуба", status: "draft" });
    await site.create("later", { title: "Later", status: "draft", publishAt: "2099-01-01T00:00:00Z" });
    for (let count = 0; count < 7; count++) await site.create(`news-${count}`, { body: "<p>правила</p>" });
    const editor = await loggedIn(site, "editor");
    const suggest = async (q) =>
      (await editor.send("GET", `/admin/suggest/pages?${new URLSearchParams({ q })}`)).json();

    const rules = { title: "Правила клуба", url: encodeURI("/правила"), path: "/правила", state: "Draft" };
    const { pages } = await suggest("прав");
    expect([pages.length, pages[0], pages[1].state]).toEqual([6, rules, "Published"]);
    expect((await suggest("later")).pages).toMatchObject([{ state: "Scheduled" }]);
    expect((await suggest("")).pages[0].url).toBe("/news-6");
    for (const typed of [rules.url, "/правила/#fees", "/node/1"])
      expect((await suggest(typed)).exact).toEqual(rules);
    for (const typed of ["https://example.org/later", "%", "'\" OR \0", "/%ff"])
      expect(await suggest(typed), typed).toEqual({ pages: [] });
  });
});
