import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { verifyArchive } from "../../../../plugin/mirror/index.ts";
import { tempFolder } from "../../../support/folders.ts";
import { missing } from "../../../support/needs.ts";
import { TestSite, testSite } from "../../../support/site.ts";
import { commit, fillSite, git, upload, verifyBothWays } from "../verify/support.ts";

async function committedSite() {
  const site = await testSite({ mode: "newer" });
  await fillSite(site);
  await site.sync();
  git(site.dir, "init", "-q");
  commit(site.dir);
  return site;
}

async function cloneOf({ dir }, ...settings) {
  const folder = tempFolder();
  git(folder, "clone", "-q", ...settings, dir, ".");
  const inClone = await verifyArchive(join(folder, "archive"));
  const clone = await TestSite.open(folder, { mode: "newer" });
  onTestFinished(() => clone.close());
  await clone.offprint.restore();
  return { clone, inClone };
}

async function work(site, page, name) {
  await site.save(await site.at(page), { title: `Retitled by ${name}`, terms: { tags: ["plans", name] } });
  await site.create(`new-${name}`, { format: "markdown", body: `*${name}*` });
  await upload(site, `${name}.txt`, name);
  await site.sync();
  commit(site.dir);
}

test.skipIf(missing("git"))(
  "two clones that edit different pages merge with no conflict and no alarm",
  async () => {
    const site = await committedSite();
    const { clone, inClone } = await cloneOf(site);
    expect([inClone.problems, inClone.notices, git(clone.dir, "status", "--porcelain")]).toEqual([
      [],
      [],
      "",
    ]);
    await work(site, "about", "here");
    await work(clone, "secret", "there");
    git(site.dir, "pull", "-q", "--no-rebase", clone.dir, "main");
    expect((await verifyArchive(site.archive)).problems).toEqual([]);
    for (const title of ["Retitled by here", "Retitled by there", "new-here.htm", "new-there.htm"])
      expect(site.read("START-HERE.html")).toContain(title);
    await site.sync();
    expect(await verifyBothWays(site)).toEqual([[], []]);
    await site.offprint.export();
    expect(site.read("START-HERE.html")).not.toMatch(/Title of (?:about|secret)/);
    expect(git(site.dir, "status", "--porcelain", "archive/.offprint/checksums")).toBe("");
  },
);

test.skipIf(missing("git"))(
  "what is committed without checksums leaves the checkout clean, until export",
  async () => {
    const site = await committedSite();
    site.edit("about.htm", /Title of about/g, "Retitled in git");
    site.write("files/new.txt", "Added in git");
    commit(site.dir);
    expect(await site.sync()).toEqual(["read about.htm"]);
    expect((await site.offprint.verify()).problems).toEqual([]);
    expect(git(site.dir, "status", "--porcelain")).toBe("");

    await site.offprint.export();
    expect(site.read("START-HERE.html")).toContain("Retitled in git");
    expect(await verifyBothWays(site)).toEqual([[], []]);
  },
);

test.skipIf(missing("git"))("two branches of one clone merge too", async () => {
  const site = await committedSite();
  // These two paths share a list.
  const [one, other] = ["p1", "p102"];
  git(site.dir, "checkout", "-qb", "other");
  await site.create(one);
  commit(site.dir);
  git(site.dir, "checkout", "-q", "main");
  await site.create(other);
  commit(site.dir);
  expect(git(site.dir, "merge", "other")).toMatch(/Auto-merging .*checksums/);
  expect((await verifyArchive(site.archive)).problems).toEqual([]);
});

test.skipIf(missing("git"))("a clone with Windows line endings is whole, and is told so", async () => {
  const { clone, inClone } = await cloneOf(await committedSite(), "-c", "core.autocrlf=true");
  expect(clone.read("about.htm")).toContain("\r\n");
  expect(inClone).toMatchObject({
    problems: [],
    notices: [{ message: expect.stringMatching(/^5 files have other line endings/) }],
  });
  expect([await verifyBothWays(clone), await clone.sync({ dryRun: true })]).toEqual([[[], []], []]);
  expect([clone.outcome.reports, git(clone.dir, "status", "--porcelain")]).toEqual([[], ""]);
});
