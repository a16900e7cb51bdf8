import { expect, test } from "vitest";
import { fillSite, replacing, spoil } from "../../../../plugin/mirror/verify/support.ts";
import { testSite } from "../../../../support/site.ts";
import { loggedIn } from "../client.ts";

test("the archive page runs a verification, offers a repair, and says when it last passed", async () => {
  const site = await testSite();
  const { picture } = await fillSite(site);
  const admin = await loggedIn(site);
  const verdict = async () => (await admin.open("/admin/archive")).all(".verdict").join();
  expect(await verdict()).toContain("It has not been verified yet.");
  spoil(site.path("about.htm"), replacing("Price 100", "Price 900"));
  site.write(picture, "another picture");
  const found = await (await admin.open("/admin/archive")).press("Verify");
  expect(found.text).toMatch(/2 problems.*about\.htm It is damaged.*Run Repair/s);
  expect(await verdict()).toMatch(
    /The last verification failed.*found 2 problems just now\. It has never passed/s,
  );

  const repaired = await found.press("Repair");
  expect(site.read("about.htm")).toContain("Price 100");
  await site.sync();
  expect((await admin.open("/admin/archive")).all("#damaged code")).toEqual([picture]);
  expect((await repaired.press("Accept")).text).toContain("The archive is whole.");
  expect(await verdict()).toMatch(/The archive is whole.*It last passed verification just now/s);
});
