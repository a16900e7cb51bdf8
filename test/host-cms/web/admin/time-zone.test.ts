import { expect, onTestFinished, test, vi } from "vitest";
import { timeElement } from "../../../../host-cms/web/admin/views/time.ts";
import { tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";
import { loggedIn } from "./client.ts";

const BERLIN = "Europe/Berlin";
const NEW_YORK = "America/New_York";

function setClock(date) {
  vi.setSystemTime(date);
  onTestFinished(() => vi.useRealTimers());
}

async function openEditor(timeZone, created) {
  const site = await testSite({ timeZone });
  const node = await site.create("a", { created });
  const admin = await loggedIn(site);
  return { site, node, admin, form: await admin.open("/admin/nodes/1") };
}

const dateField = ({ document, all }) => [
  ...all('[for="field-created"]'),
  document.querySelector('[name="created"]').defaultValue,
];

test.each([
  ["2026-03-10T12:00:30Z", "UTC", "just now"],
  ["2026-03-10T11:59:01Z", "UTC", "just now"],
  ["2026-03-10T11:59:00Z", "UTC", "1 minute ago"],
  ["2026-03-10T11:00:01Z", "UTC", "59 minutes ago"],
  ["2026-03-09T12:00:01Z", "UTC", "23 hours ago"],
  ["2026-03-09T12:00:00Z", "UTC", "1 day ago"],
  ["2026-03-03T12:00:01Z", NEW_YORK, "6 days ago"],
  ["2026-03-03T12:00:00Z", "UTC", "3 Mar 2026"],
  ["2026-03-10T12:02:00Z", "UTC", "10 Mar 2026"],
  ["2026-02-01T23:30:00Z", BERLIN, "2 Feb 2026"],
  ["2026-02-01T03:30:00Z", NEW_YORK, "31 Jan 2026"],
])("at noon on 10 March, %s in %s reads %j", (date, timeZone, text) => {
  setClock("2026-03-10T12:00:00Z");
  expect(timeElement(date, timeZone).markup).toContain(`>${text}</time>`);
});

test.each([
  ["UTC", "2026-02-01 23:30:00 UTC", "2026-02-01"],
  [BERLIN, "2026-02-02 00:30:00 Europe/Berlin", "2026-02-02"],
])("in %s, lists, revisions, conflicts and activity say %s", async (timeZone, tooltip, day) => {
  setClock("2026-02-01T23:30:00Z");
  const site = await testSite({ timeZone, mode: "aggressive" });
  const node = await site.create("a");
  const copy = site.read("a.htm");
  await site.save(node, { body: node.body.replace("two", "zwei") });
  site.write("a.htm", copy.replace("two", "deux"));
  await site.sync();
  const admin = await loggedIn(site);
  for (const path of [
    "/nodes/1/revisions",
    "/nodes/1/revisions/1",
    "/conflicts",
    "/conflicts/1",
    "/archive",
    "",
  ]) {
    const { title, dateTime } = (await admin.open(`/admin${path}`)).document.querySelector("time");
    expect([title, dateTime], path).toEqual([tooltip, "2026-02-01T23:30:00Z"]);
  }
  const { headers } = await admin.send("GET", "/admin/archive.zip");
  expect(headers["content-disposition"]).toContain(`archive-${day}.zip`);
});

test.each([
  ["UTC", "2025-10-26T01:30:00Z", "2025-10-26T01:30"],
  [BERLIN, "2025-10-26T00:30:00Z", "2025-10-26T02:30"],
  [BERLIN, "2025-10-26T01:30:00Z", "2025-10-26T02:30"],
  [NEW_YORK, "2025-11-02T05:00:07Z", "2025-11-02T01:00:07"],
  [NEW_YORK, "2025-11-02T06:00:07Z", "2025-11-02T01:00:07"],
  [NEW_YORK, "2014-12-15T00:00:00Z", "2014-12-15T00:00"],
  [BERLIN, "1880-01-01T12:00:00Z", "1880-01-01T12:53:28"],
])("in %s, the editor shows %s as %s, and saving leaves it as it is", async (timeZone, created, shown) => {
  const { site, node, form } = await openEditor(timeZone, created);
  expect(dateField(form)).toEqual([`Created, in ${timeZone}`, shown]);
  await form.press("Update", { title: "Retitled" });
  expect(await site.fresh(node)).toMatchObject({ title: "Retitled", created });
});

test("a typed date is in the site's zone, and is stored and written in UTC", async () => {
  const { site, node, admin, form } = await openEditor(BERLIN, "2025-01-01T12:00:00Z");
  await form.press("Update", { created: "2025-07-01T09:30" });
  expect((await site.fresh(node)).created).toBe("2025-07-01T07:30:00Z");
  expect(site.read("a.htm")).toContain("2025-07-01T07:30:00Z");
  await (await admin.open("/admin/nodes/new")).press("Save", { title: "B", created: "2025-01-01T09:30" });
  expect((await site.at("b")).created).toBe("2025-01-01T08:30:00Z");
});

test("a form that was open while the setting changed keeps its own zone", async () => {
  const { site, node, admin, form } = await openEditor(BERLIN, "2025-01-01T12:00:00Z");
  await (await admin.open("/admin/settings/site")).press("Save settings", { timeZone: NEW_YORK });
  const refused = await form.press("Update", { title: "" });
  expect(dateField(refused)).toEqual(["Created, in Europe/Berlin", "2025-01-01T13:00"]);
  const saved = await refused.press("Update", { title: "Retitled" });
  expect(dateField(saved)).toEqual(["Created, in America/New_York", "2025-01-01T07:00"]);
  expect((await site.fresh(node)).created).toBe(node.created);
});

test("an outdated form whose date is untouched keeps another person's new date", async () => {
  const { site, node, form } = await openEditor(BERLIN, "2025-10-26T00:30:00Z");
  await site.save(node, { created: "2025-10-26T01:30:00Z" });
  await form.press("Update", { title: "Retitled" });
  expect(await site.fresh(node)).toMatchObject({ title: "Retitled", created: "2025-10-26T01:30:00Z" });
});

test("a bad date is refused, and a form that names no real zone is read in the site's", async () => {
  const { site, node, form } = await openEditor(BERLIN, "2025-01-01T12:00:00Z");
  expect((await form.press("Update", { created: "2025-02-30T10:00" })).text).toContain("is not a date");
  await form.press("Update", { created: "2025-02-03T10:00", timeZone: "Nowhere" });
  expect((await site.fresh(node)).created).toBe("2025-02-03T09:00:00Z");
});

test("a comparison shows local times, and tells the two passes of a repeated hour apart", async () => {
  const { site, node, admin } = await openEditor(BERLIN, "2025-10-26T00:30:00Z");
  await site.save(node, { created: "2025-10-26T01:30:00Z" });
  expect((await admin.open("/admin/nodes/1/revisions/2")).all(".comparison td")).toEqual([
    "2025-10-26 02:30:00 Europe/Berlin (2025-10-26T00:30:00Z)",
    "2025-10-26 02:30:00 Europe/Berlin (2025-10-26T01:30:00Z)",
  ]);
});

test("the preview of an import gives the local day", async () => {
  const page = '<title>A</title><meta name="date" content="2025-02-01T23:30:00Z"><p>Some words.</p>';
  const admin = await loggedIn(await testSite({ timeZone: BERLIN }));
  const preview = await (await admin.open("/admin/import")).press("Preview", {
    folder: tempFolder({ "a.html": page }),
  });
  expect(preview.all(".facts dd")).toContain("2025-02-02");
});
