import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { testSite } from "../../../../support/site.ts";
import { loggedIn } from "../client.ts";

test("the static site is rebuilt whole, or one page of it", async () => {
  const site = await testSite();
  const [a, b] = [await site.create("a"), await site.create("b")];
  const admin = await loggedIn(site);
  const built = (file) => readFileSync(join(site.dir, "public", file), "utf8");
  expect((await (await admin.open("/admin/settings/build")).press("Rebuild all")).text).toContain(
    "files written",
  );
  for (const node of [a, b]) await site.save(node, { body: "Changed" });
  await (await admin.open(`/admin/nodes/${a.id}`)).press("Rebuild this page");
  expect([built("a.html").includes("Changed"), built("b.html").includes("Changed")]).toEqual([true, false]);
});
