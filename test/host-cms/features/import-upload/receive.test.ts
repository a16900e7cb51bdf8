import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import {
  IMPORT_UPLOAD_LIMITS,
  receiveImportUpload,
} from "../../../../host-cms/features/import-upload/index.ts";
import { listFiles, snapshot, tempFolder } from "../../../support/folders.ts";
import { zipOf, zipWithRawNames } from "./support.ts";

async function* partsOf(files) {
  for (const [filename, content] of Object.entries(files))
    yield { filename, file: Readable.from([Buffer.from(content)]) };
}

/** The archive is deep in `root`, so that a path that did escape would still be inside the test's own folder. */
function receiver() {
  const root = tempFolder();
  const site = { archiveDir: () => join(root, "a/b/archive") };
  const receive = (files, limits = {}) =>
    receiveImportUpload(site, "admin", partsOf(files), { ...IMPORT_UPLOAD_LIMITS, ...limits });
  return { root, receive };
}

test.each([
  ["Küche/smørrebrød.html", "cp850", "4b816368652f736d9b72726562729b642e68746d6c"],
  ["café.html", "cp850", "636166822e68746d6c"],
  ["café.html", "cp1252", "636166e92e68746d6c"],
  ["Größe.html", "cp1252", "4772f6df652e68746d6c"],
  ["новости.html", "cp866", "adaea2aee1e2a82e68746d6c"],
  ["новости.html", "cp1251", "edeee2eef1f2e82e68746d6c"],
  ["写真の表.html", "shift_jis", "8eca905e82cc955c2e68746d6c"],
  ["사진.html", "euc_kr", "bbe7c1f82e68746d6c"],
  ["新闻中心.html", "gbk", "d0c2cec5d6d0d0c42e68746d6c"],
  ["café 写真.html", "utf8", "636166c3a920e58699e79c9f2e68746d6c"],
])("a ZIP's name %s is read from %s", async (name, _encoding, hex) => {
  const zip = await zipWithRawNames([Buffer.from(hex, "hex"), "index.html"]);
  const { path } = await receiver().receive({ "a.zip": zip });
  expect(listFiles(path)).toEqual([name, "index.html"].sort());
});

test("no path of a ZIP or of a folder leads outside, and the rest is taken", async () => {
  const { root, receive } = receiver();
  const bad = ["../up.html", "a/../../up.html", "..\\..\\up.html", `${root}/absolute.html`, "C:\\drive.html"];
  const names = [...bad, "./one.html", "sub\\two.html", "one.html/clash.html"];
  const asFolder = Object.fromEntries(names.map((name) => [name, "text"]));
  for (const files of [{ "a.zip": await zipWithRawNames(names) }, asFolder]) {
    const { path, notices } = await receive(files);
    expect(listFiles(path)).toEqual(["one.html", "sub/two.html"]);
    expect(notices).toHaveLength(bad.length + 1);
    expect(notices[0]).toMatchObject({ item: bad[0], code: "attention" });
  }
  expect(listFiles(root).filter((file) => !/\/source\/|upload\.json$/.test(file))).toEqual([]);
});

test("a link is not made, so nothing is read or written through it, and dates stay", async () => {
  const [outside, mtime] = [tempFolder({ "secret.html": "secret" }), new Date("2003-04-05T06:07:08Z")];
  const zip = await zipOf({
    out: [outside, { mode: 0o120777 }],
    "out/new.html": "new",
    "a.html": ["a", { mtime }],
  });
  const { path, notices } = await receiver().receive({ "a.zip": zip });
  expect(notices).toMatchObject([{ item: "out", message: expect.stringContaining("it is a link") }]);
  expect([snapshot(path), readdirSync(outside)]).toEqual([
    { "a.html": "a", "out/new.html": "new" },
    ["secret.html"],
  ]);
  expect(statSync(join(path, "a.html")).mtime).toEqual(mtime);
});

test("what passes a limit, or lies about its size, is refused and leaves nothing", async () => {
  const { root, receive } = receiver();
  const zip = await zipOf({ "a.html": "a".repeat(5000), "b.html": "b" });
  const changed = (offset, value) => {
    const copy = Buffer.from(zip);
    copy.writeUInt16LE(value, copy.indexOf("PK\x01\x02") + offset);
    return copy;
  };
  for (const [files, limits, message] of [
    [{ "a.zip": zip }, { unpackedBytes: 5000 }, "would unpack to more than"],
    [{ "a.zip": zip }, { files: 1 }, "more than 1 files"],
    [{ "a.zip": changed(24, 10) }, { unpackedBytes: 5000 }, "cannot be unpacked"],
    [{ "a.zip": changed(8, 1) }, {}, "has a password"],
    [{ "a.md": "123", "b.md": "456" }, { sentBytes: 5 }, "larger than"],
    [{ "a.md": "1", "b.md": "2" }, { files: 1 }, "more than 1 files"],
  ]) {
    await expect(receive(files, limits)).rejects.toThrow(message);
    expect(listFiles(root)).toEqual([]);
  }
});
