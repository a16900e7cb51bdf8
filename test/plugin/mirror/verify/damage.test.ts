import { readFileSync, renameSync, rmSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { verifySite } from "../../../../host-cms/features/mirror/index.ts";
import { recordWrittenFile, verifyArchive } from "../../../../plugin/mirror/index.ts";
import { listFiles, snapshot, tempFolder } from "../../../support/folders.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";
import { codesOf, fillSite, replacing, spoil, upload, verifyBothWays } from "./support.ts";

function seeded(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

test("a flipped bit, a cut or a removal is found in each kind of file, with and without the database", async () => {
  const [site, random] = [await testSite(), seeded(15)];
  const { files } = await fillSite(site);
  site.write(".offprint/site.json", '{"profiles": []}\n');
  recordWrittenFile(site.archive, ".offprint/site.json", '{"profiles": []}\n');
  const found = async () => [
    codesOf(await site.offprint.verify()),
    codesOf(await verifyArchive(site.archive)),
  ];
  const flip = (bytes, at = random(bytes.length)) => bytes.fill(bytes[at] ^ (1 << random(8)), at, at + 1);
  const cut = (bytes) => bytes.subarray(0, random(bytes.length));
  for (const file of [...files, ".offprint/site.json"]) {
    const [path, whole] = [site.path(file), readFileSync(site.path(file))];
    for (const harm of [flip, flip, flip, cut, cut]) {
      spoil(path, harm);
      expect(await found()).toEqual([[`damaged ${file}`], [`damaged ${file}`]]);
      spoil(path, () => whole);
    }
    renameSync(path, `${site.dir}/away`);
    expect(await found()).toEqual([[`missing ${file}`], [`missing ${file}`]]);
    renameSync(`${site.dir}/away`, path);
  }
  expect(await found()).toEqual([[], []]);
});

onBothDatabases((open) => {
  test("saves, renames, deletions, read edits, moves and merges raise no alarm", async () => {
    const site = await open({ mode: "newer" });
    const { node } = await fillSite(site);
    const [a, b] = [await site.create("a"), await site.create("b")];
    await site.save(await site.at("about"), { alias: "team/about" });
    await site.nodes.trash([b.id]);
    site.edit("a.htm", "three", "3");
    await site.save(a, { body: "<p>1</p><p>two</p><p>three</p>" });
    expect((await site.fresh(a)).html).toMatch(/1.*3/s);
    site.edit("secret.htm", /<p>/g, "\r\n   <p>");
    site.move("docs/guide.htm", "guide.htm");
    site.write("by-hand.html", "<h1>By hand</h1><p>text");
    site.write("files/by-hand.txt", "dropped in");
    await site.sync();
    expect(await verifyBothWays(site)).toEqual([[], []]);
    site.edit("guide.htm", "Price", "Cost");
    site.remove("a.htm");
    await site.sync();
    await site.save(node, { title: "No source any more" });
    const before = snapshot(site.archive);
    expect(await verifySite(site.site)).toMatchObject({ problems: [], rehearsed: 4 });
    expect([await verifyBothWays(site), snapshot(site.archive)]).toEqual([[[], []], before]);
  });

  test("a repair mends what the database or a twin can supply, keeps copies, and leaves edits", async () => {
    const site = await open();
    const { source, picture } = await fillSite(site);
    await upload(site, "twin.png", readFileSync(site.path(picture)));
    const whole = snapshot(site.archive);
    spoil(site.path("about.htm"), replacing("Price 100", "Price 900"));
    spoil(site.path(source), replacing("*100*", "*900*"));
    spoil(site.path(picture), () => "");
    site.remove("files/notes.txt");
    site.edit("secret.htm", "two", "an edit");
    const report = await verifySite(site.site, { repair: true });
    expect(codesOf(report)).toEqual(["missing files/notes.txt", "edited secret.htm"]);
    for (const file of ["about.htm", source, picture]) expect(site.read(file), file).toBe(whole[file]);
    expect(site.keptTexts().join()).toMatch(/Price 900.*\*900\*/s);
    expect(site.read("secret.htm")).toContain("an edit");

    const fetching = (text) => ({ repair: true, fetchUpload: async () => Buffer.from(text) });
    expect((await verifySite(site.site, fetching("another file"))).repaired).toEqual([]);
    expect(codesOf(await verifySite(site.site, fetching("one\ntwo\n")))).toEqual(["edited secret.htm"]);
  });
});

test("an edit is told from damage by its time, and where times say nothing it says so", async () => {
  const site = await testSite();
  const { files } = await fillSite(site);
  site.edit("about.htm", "Price 100", "Price 200");
  site.move("secret.htm", "moved.htm");
  const expected = ["edited about.htm", "moved secret.htm"];
  expect(await verifyBothWays(site)).toEqual([expected, expected]);
  for (const file of files.filter((some) => site.has(some))) site.backdate(file);
  const [problem] = (await verifyArchive(site.archive)).problems;
  expect(problem).toMatchObject({
    code: "changed",
    message: expect.stringContaining("does not tell an edit"),
  });
});

test("a link to a missing upload or file is a problem, and one to a page that never was is a notice", async () => {
  const site = await testSite({ mode: "newer" });
  const links = ["/files/gone.png", "/nowhere", "/tags/x", "/feed.xml", "/", "https://example.org/", "#top"];
  await site.create("a", { body: links.map((url) => `<a href="${url}">x</a>`).join("") });
  site.edit("a.htm", "<a ", '<a href="typo.htm">y</a><a ');
  await site.sync();
  const report = await verifySite(site.site);
  expect(codesOf(report)).toEqual(["missing-upload files/gone.png", "missing-page typo.htm"]);
  expect(report.notices).toMatchObject([
    { item: "/nowhere", message: expect.stringContaining("a.htm links") },
  ]);
});

test("the rehearsal finds a node that a restore would not give back, though every checksum is right", async () => {
  const site = await testSite();
  await fillSite(site);
  await site.db.transaction(() => site.db.query("UPDATE nodes SET author = 'Ann' WHERE alias = 'about'"));
  await site.offprint.close();
  await site.create("unwritten");
  expect(await verifyBothWays(site)).toEqual([["restore-differs about.htm", "unwritten unwritten.htm"], []]);
  expect(codesOf(await verifySite(site.site, { repair: true }))).toEqual([]);
  expect([site.read("about.htm").includes('"Ann"'), site.has("unwritten.htm")]).toEqual([true, true]);
});

test("damaged or lost checksums are found, blamed on no page, and repaired", async () => {
  const site = await testSite();
  await fillSite(site);
  const listOf = (file) =>
    listFiles(site.archive).find((path) => path.endsWith(".txt") && site.read(path).includes(`"${file}"`));
  const list = listOf("about.htm");
  rmSync(site.path(listOf("files/picture.png")));
  spoil(site.path(list), replacing(/ 1 \w/, " 1 g"));
  expect(await verifyBothWays(site)).toEqual([
    [`damaged-checksums ${list}`, "outdated-checksum about.htm", "unrecorded files/picture.png"],
    [`damaged-checksums ${list}`, "unrecorded about.htm", "unrecorded files/picture.png"],
  ]);
  expect(codesOf(await verifySite(site.site, { repair: true }))).toEqual([]);
});

test("accepting takes a replaced or deleted upload as meant, and never a damaged page", async () => {
  const site = await testSite();
  const { picture } = await fillSite(site);
  site.write(picture, "a new picture");
  utimesSync(site.path(picture), new Date(), new Date(Date.now() + 5000));
  site.remove("files/notes.txt");
  spoil(site.path("about.htm"), replacing("Price 100", "Price 900"));
  expect(codesOf(await verifySite(site.site, { accept: true }))).toEqual(["damaged about.htm"]);
});

test("an empty folder is not a whole archive", async () => {
  const folder = tempFolder();
  expect(codesOf(await verifyArchive(folder))).toEqual([`no-archive ${folder}`]);
});
