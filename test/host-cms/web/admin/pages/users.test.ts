import { expect, test } from "vitest";
import { testSite } from "../../../../support/site.ts";
import { Client, loggedIn, PASSWORD } from "../client.ts";

test("users are added, changed and removed, but one admin always stays", async () => {
  const site = await testSite();
  const admin = await loggedIn(site);
  const list = await (await admin.open("/admin/users")).press("Add", { name: "<b>Zoë", password: PASSWORD });
  expect(list.all("tbody a")).toContain("<b>Zoë");
  const zoe = new Client(admin.app);
  await zoe.logIn("<b>Zoë");
  expect(
    (await (await admin.open("/admin/users/edit?name=admin")).press("Save", { role: "editor" })).text,
  ).toContain("only admin");
  await (await admin.open(`/admin/users/edit?name=${encodeURIComponent("<b>Zoë")}`)).press("Remove");
  expect((await zoe.open("/admin")).url).toMatch(/login/);
});
