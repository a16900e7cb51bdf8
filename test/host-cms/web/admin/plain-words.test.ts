import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { partNames, rewordFileMessage } from "../../../../host-cms/web/admin/plain-words.ts";
import { commandSite } from "../../cli/support.ts";
import { loggedIn } from "./client.ts";

const TECHNICAL = /\b(?:nodes?|alias(?:es)?|vocabular(?:y|ies)|terms?|ledger|uuid)\b|"offprint /i;

/**
 * Checks that the log, `status` and the Archive page have one message for each file. Returns, by file, the commands that
 * it names and the buttons beside it.
 */
async function remediesOf(site, admin) {
  await site.sync();
  const { problems } = await site.json("status");
  const page = await admin.open("/admin/archive");
  expect(page.all("#standing, #activity").join()).not.toMatch(TECHNICAL);
  const remedies = problems.map(({ item, code, message }) => {
    // The server logs a lost upload when it starts.
    if (code !== "missing-upload")
      expect(site.events).toContainEqual(expect.objectContaining({ file: item, message }));
    const row = [...page.document.querySelectorAll(".card li")].find(({ textContent }) =>
      textContent.includes(rewordFileMessage(message)),
    );
    const buttons = [...row.closest(".card").querySelectorAll("button")].map(({ textContent }) =>
      textContent.replace(/[:…].*/, ""),
    );
    return [item, [message.match(/(?<="offprint )[^"]+/g) ?? [], buttons]];
  });
  return Object.fromEntries(remedies);
}

test("the log, status and the Archive page give the same remedy for each state", async () => {
  const site = await commandSite({ mode: "newer" });
  const admin = await loggedIn(site);
  const upload = (name) => site.site.uploads.add(name, Readable.from([Buffer.from("picture")]));
  const pictures = [await upload("lost.png"), await upload("damaged.png")].map(
    ({ url }) => `<img src="${url}">`,
  );
  const clash = await site.create("clash", { body: `<p>one</p>${pictures.join("")}` });
  site.edit("clash.htm", /one|(?<=alias" content=")clash/g, "uno");
  await site.save(clash, { alias: "moved", body: `<p>eins</p>${pictures.join("")}` });
  await site.settings.update({ mode: "passive" });
  for (const alias of ["edited", "cut"]) await site.create(alias);
  site.write("edited (conflicted copy).htm", site.read("edited.htm"));
  site.edit("edited.htm", "</head>", '<meta name="DC.subject" content="news"/></head>');
  site.edit("cut.htm", /<\/div>.*/s, "");
  site.write("files/damaged.png", "");
  site.remove("files/lost.png");
  expect(await remediesOf(site, admin)).toEqual({
    "edited.htm": [
      ["restore", "export"],
      ["Restore", "Export"],
    ],
    "cut.htm": [[], []],
    "edited (conflicted copy).htm": [[], []],
    "clash.htm": [["conflicts"], []],
    "files/damaged.png": [["verify --repair", "verify --accept"], ["Verify"]],
    "files/lost.png": [[], []],
  });
  expect((await site.run("status")).stdout).toContain(
    "1 file was edited outside the CMS, and is not read. 1 conflict is open.",
  );
  for (const path of [
    "conflicts",
    "conflicts/1",
    "nodes/1/revisions",
    "nodes/1/revisions/1",
    "import",
    "users",
  ])
    expect((await admin.open(`/admin/${path}`)).all("main").join()).not.toMatch(TECHNICAL);
});

test("they do so too when the archive is gone", async () => {
  const site = await commandSite({ mode: "newer" });
  const [, saved] = [await site.create("a"), await site.create("b")];
  site.remove("");
  await site.save(saved, { title: "New" });
  expect(await remediesOf(site, await loggedIn(site))).toEqual({
    "a.htm": [
      ["export", "sync --confirm-deletes"],
      ["Export", "Confirm the deletions"],
    ],
    "b.htm": [["export"], ["Export"]],
  });
});

test("a file that was saved under its page's former name is merged by the button that its message names", async () => {
  const site = await commandSite();
  const node = await site.create("old");
  const opened = site.read("old.htm");
  await site.save(node, { alias: "new" });
  site.write("old.htm", opened.replace("two", "dos"));
  await site.sync();
  const page = await (await loggedIn(site)).open("/admin/archive");
  expect(page.all("#edited").join()).toContain("Run Merge to merge it");
  await (await page.press("Merge")).press("Merge now");
  expect([site.pages(), site.read("new.htm").includes("dos")]).toEqual([["new.htm"], true]);
});

test("parts of a page have plain names", () => {
  expect(partNames(["alias", "terms", "created", "fields.price"])).toBe("address, tags, date, field price");
});
