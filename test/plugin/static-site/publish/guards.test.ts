import { existsSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { publish } from "../../../../plugin/static-site/public.ts";
import { parseTargetAddress } from "../../../../plugin/static-site/publish/address.ts";
import { snapshot, tempFolder } from "../../../support/folders.ts";
import { faults, folderPlace, listed, RECORD, siteAt } from "./targets.ts";

const site = { "index.html": "i", "d/a.html": "a" };

test("a missing or empty build removes nothing", async () => {
  const place = await folderPlace();
  await publish({ ...place.options, folder: tempFolder(site) });
  const empty = tempFolder({ ".gitkeep": "", ".offprint-build.json": "{}" });
  for (const folder of [tempFolder(), empty, join(empty, "absent")]) {
    const publishing = publish({ ...place.options, folder, confirm: () => true });
    await expect(publishing).rejects.toMatchObject({ code: "publish-no-build" });
  }
  expect(await siteAt(place)).toEqual(site);
});

test("a dry run does not create the target", async () => {
  const target = join(tempFolder(), "new");
  expect((await publish({ target, folder: tempFolder(site), dryRun: true })).actions).toHaveLength(2);
  expect(existsSync(target)).toBe(false);
});

test("refuses a target that overlaps the build", async () => {
  const baseFolder = tempFolder({ "public/index.html": "i" });
  symlinkSync("public", join(baseFolder, "link"));
  for (const target of ["public", "public/copy", ".", "link/copy"]) {
    await expect(publish({ baseFolder, folder: "public", target })).rejects.toThrow("overlaps the build");
  }
});

test("follows no link in the build, and keeps what was published under its name", async () => {
  const place = await folderPlace();
  await publish({ ...place.options, folder: tempFolder(site) });
  const folder = tempFolder({ "index.html": "i", "line\nbreak": "x" });
  symlinkSync(tempFolder({ "private.html": "p" }), join(folder, "d"));
  const report = await publish({ ...place.options, folder });
  expect(faults(report).sort()).toEqual(["publish-bad-name line\nbreak", "publish-not-a-file d"]);
  expect(await siteAt(place)).toEqual(site);
});

test("follows no link in the target", async () => {
  const place = await folderPlace();
  await publish({ ...place.options, folder: tempFolder(site) });
  const elsewhere = tempFolder({ "a.html": "a" });
  rmSync(join(place.root, "d"), { recursive: true });
  symlinkSync(elsewhere, join(place.root, "d"));
  const report = await publish({
    ...place.options,
    folder: tempFolder({ "d/b.html": "b", "index.html": "i" }),
  });
  expect(faults(report)).toEqual(["publish-symlink d/a.html", "publish-symlink d/b.html"]);
  expect(snapshot(elsewhere)).toEqual({ "a.html": "a" });
});

test("sends again a file that a folder has lost", async () => {
  const place = await folderPlace();
  const options = { ...place.options, folder: tempFolder(site) };
  await publish(options);
  rmSync(join(place.root, "index.html"));
  expect(listed(await publish(options))).toEqual(["update index.html"]);
});

test("removes a name before sending its case twin, which may be the same file", async () => {
  const place = await folderPlace();
  await publish({ ...place.options, folder: tempFolder({ "Team.html": "t" }) });
  const report = await publish({ ...place.options, folder: tempFolder({ "team.html": "t" }) });
  expect(listed(report)).toEqual(["remove Team.html", "add team.html"]);
});

test("leaves a newer version's record alone", async () => {
  const place = await folderPlace();
  await place.put(RECORD, '{"version": 2}');
  await expect(publish({ ...place.options, folder: tempFolder(site) })).rejects.toThrow("newer Offprint");
});

test.each([
  ["out", { kind: "folder", folder: "/site/out" }],
  ["file:///srv/my%20www", { kind: "folder", folder: "/srv/my www" }],
  [" S3://bucket//a/b/ ", { kind: "s3", bucket: "bucket", prefix: "a/b" }],
  ["ftp://localhost/www", { secure: false, host: "localhost", port: 21, folder: "www" }],
  ["ftps://[::1]:990//srv/www", { secure: true, host: "::1", port: 990, folder: "/srv/www" }],
])("reads the target %s", (target, address) => {
  expect(parseTargetAddress({ target, baseFolder: "/site" })).toMatchObject(address);
});

test.each([
  "",
  "ftp://me:hunter2@localhost/",
  "ftp://me:hunter2/x@localhost/",
  "me:hunter2@localhost:www",
  "ftp://localhost/?password=hunter2",
  "sftp://localhost/",
  "s3:bucket",
  "s3://bucket/../other",
  "ftp://localhost/a%0d%0ab",
  "ftp://localhost:port/",
])("refuses the target %j without repeating it", (target) => {
  expect(() => parseTargetAddress({ target })).toThrow(/^The publish target (?!.*hunter2)/);
});
