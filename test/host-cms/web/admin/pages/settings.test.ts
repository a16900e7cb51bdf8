import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { testSite } from "../../../../support/site.ts";
import { Client, loggedIn } from "../client.ts";

async function settingsSite() {
  const site = await testSite({ pageSize: 5 });
  const stored = () => JSON.parse(readFileSync(site.settings.path, "utf8"));
  await site.create("a", { type: "post" });
  const admin = await loggedIn(site);
  return { site, admin, stored };
}

test("saving untouched forms writes no setting", async () => {
  const { admin, stored } = await settingsSite();
  for (const name of ["static", "site", "build"])
    await (await admin.open(`/admin/settings/${name}`)).press("Save settings");
  expect(stored()).toEqual({ pageSize: 5 });
});

test("a bad value is refused under its field's label", async () => {
  const { admin } = await settingsSite();
  const form = await admin.open("/admin/settings/static");
  expect((await form.press("Save settings", { archive: "data" })).text).toContain(
    "“Archive folder” must be a folder of its own",
  );
});

test("settings take effect at once, and only what changed is written", async () => {
  const { site, admin, stored } = await settingsSite();
  const form = await admin.open("/admin/settings/static");
  await form.press("Save settings", {
    archive: "mirror",
    mode: "newer",
    typeScope: "some",
    types: "post",
    drafts: [],
  });
  const changed = { mode: "newer", types: ["post"], drafts: false };
  expect(stored()).toEqual({ pageSize: 5, archive: "mirror", ...changed });
  expect(site.offprint.options).toMatchObject({ folder: join(site.dir, "mirror"), ...changed });
});

test("a remote admin cannot keep the admin pages to loopback", async () => {
  const { admin } = await settingsSite();
  const remote = Object.assign(new Client(admin.app, { remoteAddress: "192.0.2.1" }), {
    cookies: admin.cookies,
  });
  const refused = await (await remote.open("/admin/settings/site")).press("Save settings", {
    adminLoopbackOnly: "yes",
  });
  expect(refused.text).toContain("lock you out");
});
