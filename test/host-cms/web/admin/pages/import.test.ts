import { join } from "node:path";
import { expect, test } from "vitest";
import { item, wxr } from "../../../../plugin/import/wxr.ts";
import { dump, offprint } from "../../../../support/cli.ts";
import { tempFolder } from "../../../../support/folders.ts";
import { testSite } from "../../../../support/site.ts";
import { appOf, loggedIn } from "../client.ts";

const EXPORT = wxr(
  "<wp:author><wp:author_email>SECRET@example.org</wp:author_email></wp:author>",
  item(1, { title: "Open", body: "Text <script>alert(1)</script>" }),
  item(2, { title: "Shut", post_password: "SECRET" }),
);
const DRAFT = "---\ntitle: Shut\npublished: false\n---\n<p>B</p>";
const brief = ({ title, alias, status }) => ({ title, alias, status });

test.each([
  ["a.xml", { "a.xml": EXPORT }, "A WordPress export"],
  ["a.html", { "a.html": EXPORT }, "A WordPress export"],
  ["", { "a.xml": EXPORT }, "A folder of exports"],
  ["a.jsonl", { "a.jsonl": '{"title": "Open"}\n{"title": "Shut", "draft": true}\n' }, "JSON"],
  ["", { "a.md": "# Open", "b.md": DRAFT }, "Markdown"],
  ["", { "_config.yml": "", "a.md": "# Open", "b.html": DRAFT }, "A site generator's source"],
])("the Import page reads %j of %j as the command does", async (path, files, kind) => {
  const [site, folder] = [await testSite(), join(tempFolder(files), path)];
  const admin = await loggedIn(site);
  const preview = await (await admin.open("/admin/import")).press("Preview", { folder });
  expect(preview.all(".facts dd")).toEqual([kind, "1", "1"]);
  expect(preview.all(".source-pages td.what")).toEqual([
    expect.stringMatching(/^Open/),
    expect.stringMatching(/^Shut/),
  ]);
  expect(preview.document.documentElement.outerHTML).not.toMatch(/SECRET|alert|Serve in place|--status/);
  expect((await preview.press("Import 2 pages")).text).toContain("2 pages created");

  const dir = tempFolder();
  await offprint(dir, ["import", folder]);
  const nodes = await site.site.db.query("SELECT * FROM nodes ORDER BY id");
  expect(nodes.map(brief)).toEqual((await dump(dir)).map(brief));
  expect(JSON.stringify(nodes)).not.toContain("SECRET");
});

test("it refuses options and serving in place where they do not apply, and can make all drafts", async () => {
  const [site, folder] = [await testSite(), join(tempFolder({ "a.xml": EXPORT }), "a.xml")];
  const admin = await loggedIn(site);
  const form = await admin.open("/admin/import");
  expect((await form.press("Preview", { folder, exclude: "a" })).text).toContain(
    '"Leave out" applies to HTML',
  );
  const preview = await form.press("Preview", { folder });
  const token = preview.document.querySelector("form[action='/admin/import'] [type=hidden]");
  const served = await admin.open("/admin/import/serve", { [token.name]: token.value, folder });
  expect([served.status, site.settings.current.legacy]).toEqual([400, []]);
  await preview.press("Import 2 pages", { status: "draft" });
  expect(await site.site.db.query("SELECT DISTINCT status FROM nodes")).toEqual([{ status: "draft" }]);
});

test("a folder is served in place, one page of it adopted, and the rest dropped", async () => {
  const page = (title) =>
    `<title>${title}</title><h1>${title}</h1><p>All about ${title}. <img src="${title}.png"></p>`;
  const folder = tempFolder({ "one.html": page("One"), "two.html": page("Two"), "One.png": "picture" });
  const site = await testSite({ port: 0 });
  const admin = await loggedIn(site, "admin", await appOf(site, { start: true }));
  const form = await admin.open("/admin/import");
  expect((await form.press("Preview", { folder: join(folder, "nowhere") })).text).toContain("no such file");
  expect((await form.press("Preview", { folder, selector: "p[" })).status).toBe(400);
  await (await form.press("Preview", { folder, prefix: "old" })).press("Serve in place");
  const link = (await admin.open("/admin?file=not-archived&q=one")).document.querySelector("a.title");
  const served = await admin.open(link.getAttribute("href"));
  expect(served.text).toContain("served in place");
  expect((await served.press("Adopt")).all("#node-form")).toHaveLength(1);
  expect(["old/one.htm", "files/old/One.png"].map((file) => site.has(file))).toEqual([true, true]);
  await (await admin.open("/admin/import")).press("Stop serving");
  expect((await admin.open("/admin")).all("a.title")).toEqual(["One"]);
});
