import { expect, test } from "vitest";
import { testSite } from "../../../support/site.ts";

test("aggressive is right with no watcher, for an edited, a new and a deleted file", async () => {
  const site = await testSite({ mode: "aggressive" });
  for (const alias of ["a", "b"]) await site.create(alias);
  const view = async (path) => {
    await site.nodes.hooks.viewing(path, await site.at(path));
    return (await site.at(path))?.html;
  };
  for (const [from, to] of [
    ["two", "tw1"],
    ["tw1", "tw2"],
  ]) {
    site.edit("a.htm", from, to);
    expect(await view("a")).toContain(to);
  }
  site.write("c.htm", "<h1>C</h1><p>new</p>");
  expect(await view("c")).toBe("<p>new</p>");
  site.remove("b.htm");
  expect(await view("b")).toBeUndefined();
});
