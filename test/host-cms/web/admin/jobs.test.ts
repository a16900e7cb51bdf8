import { expect, test } from "vitest";
import { onBothDatabases } from "../../../support/site.ts";
import { loggedIn } from "./client.ts";

/** Inserts a job with plain SQL, so that the stored form does not depend on the entity. */
function storeJob({ db }, id, result) {
  const row = [
    id,
    "Sync: preview",
    "/admin/archive",
    "2020-01-01T00:00:00Z",
    result && JSON.stringify(result),
  ];
  return db.transaction(() => db.query("INSERT INTO jobs VALUES (?, ?, ?, 1, 2, ?, ?)", row));
}

onBothDatabases((open) => {
  test("a stored preview shows its report, and its button starts the next job", async () => {
    const site = await open();
    const next = {
      label: "Sync now",
      path: "/admin/archive/sync",
      fields: { confirmed: 0 },
      look: "primary",
    };
    await storeJob(site, 7, { report: "<h2>Stored</h2>", next });
    const page = await (await loggedIn(site)).open("/admin/jobs/7");
    expect(page.all("#job h2, #job .primary")).toEqual(["Stored", "Sync now"]);
    expect((await page.press("Sync now")).url).toBe("/admin/jobs/8");
  });

  test("a job whose heartbeat stopped is shown as interrupted", async () => {
    const site = await open();
    await storeJob(site, 1, null);
    const page = await (await loggedIn(site)).open("/admin/jobs/1");
    expect(page.text).toContain("The server stopped before this was finished.");
  });

  test("only the latest fifty jobs are kept", async () => {
    const site = await open();
    for (const id of [1, 2, 50]) await storeJob(site, id, { report: "" });
    const admin = await loggedIn(site);
    await (await admin.open("/admin/archive")).press("Sync…");
    expect((await admin.open("/admin/jobs/1")).status).toBe(404);
    expect((await admin.open("/admin/jobs/2")).status).toBe(200);
  });
});
