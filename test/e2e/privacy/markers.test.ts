// Plants `Hidden…` in every kind of private content and `Shown…` beside it, and looks for both as a visitor would.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { percentEncodePath } from "../../../plugin/format/index.ts";
import {
  bearing,
  bluaArticle,
  ghostPost,
  SECRET,
  signed,
  strapiEntry,
} from "../../host-cms/features/webhooks/senders.ts";
import { appOf, loggedIn } from "../../host-cms/web/admin/client.ts";
import { linksOf } from "../../plugin/static-site/build/support.ts";
import { offprint } from "../../support/cli.ts";
import { listFiles, snapshot, tempFolder } from "../../support/folders.ts";
import { startServer, TOKEN } from "../../support/server.ts";
import { testSite } from "../../support/site.ts";
import { FOLDERS, JSON_LINES, wordpressExport } from "./marked-sources.ts";

const markersIn = (text, kind) => [...new Set(text.match(new RegExp(`${kind}[A-Za-z]+`, "gi")))].sort();
const link = (name) => `<a href="/files/${name}">file</a>`;

async function throughImports(site, admin) {
  const exports = tempFolder({
    "command.xml": wordpressExport("Command", 100),
    "admin.xml": wordpressExport("Admin", 200),
    "nodes.jsonl": JSON_LINES,
  });
  const sources = [
    ...Object.entries(FOLDERS).map(([prefix, files]) => [tempFolder(files), "--prefix", prefix]),
    [join(exports, "command.xml")],
    [join(exports, "nodes.jsonl")],
  ];
  for (const source of sources)
    expect(await offprint(site.dir, ["import", ...source])).toMatchObject({
      stdout: expect.stringContaining("created"),
    });
  const preview = await (await admin.open("/admin/import")).press("Preview", {
    folder: join(exports, "admin.xml"),
  });
  await preview.press("Import");
}

async function throughApi({ api, get }) {
  const upload = async (name, text) => {
    const body = new FormData();
    body.append("file", new Blob([text]), name);
    await get("/api/files", { method: "POST", body, headers: { authorization: `Bearer ${TOKEN}` } });
  };
  const create = async (node) => (await api("POST", "/nodes", { title: "Page", ...node })).body.id;
  for (const [name, text] of Object.entries({
    a: "ShownUpload",
    b: "HiddenDraftUpload",
    c: "HiddenTrashUpload",
  }))
    await upload(`${name}.txt`, text);
  await create({ body: `ShownApi ${link("a.txt")}` });
  await create({ body: `HiddenApiDraft ${link("b.txt")}`, status: "draft", fields: { note: "HiddenField" } });
  await api("DELETE", `/nodes/${await create({ body: `HiddenTrash ${link("c.txt")}` })}`);
  await api("PATCH", `/nodes/${await create({ body: "HiddenRevision" })}`, { body: "ShownRevision" });
  const withdrawn = await create({ title: "HiddenTokenTitle", alias: "HiddenTokenAlias" });
  await create({ body: `ShownTokenHolder [node:${withdrawn}]` });
  await api("PATCH", `/nodes/${withdrawn}`, { status: "draft" });
}

async function throughEditor(admin) {
  const form = await admin.open("/admin/nodes/new");
  await admin.app.inject({
    method: "POST",
    url: "/admin/uploads",
    cookies: Object.fromEntries(admin.cookies),
    headers: {
      "content-type": "multipart/form-data; boundary=X",
      "x-csrf-token": form.document.querySelector("[name=_csrf]").value,
    },
    payload:
      '--X\r\nContent-Disposition: form-data; name="file"; filename="d.txt"\r\n\r\nHiddenUnsavedUpload\r\n--X--\r\n',
  });
  await form.press("Save", { title: "HiddenEditorDraft" });
  await (await admin.open("/admin/nodes/new")).press("Publish", { title: "ShownEditor" });
}

async function throughWebhooks({ get }) {
  const card =
    '<!--kg-gated-block:begin nonMember:false memberSegment:"status:-free" --><p>HiddenCard</p><!--kg-gated-block:end-->';
  const ghost = (id, more) => ["ghost", signed(ghostPost(1, { id, slug: `ghost-${id}`, ...more }))];
  const blua = (id, content, more) => [
    "blua",
    bearing(bluaArticle("created", 1, { id, slug: `blua-${id}`, article_content: [{ content }], ...more })),
  ];
  const strapi = (event, content) => [
    "strapi",
    bearing(strapiEntry(event, content.length, { slug: "strapi", content })),
  ];
  const deliveries = [
    ghost("a", {
      html: `${card}<p>ShownGhost</p>`,
      tags: [{ name: "#HiddenGhostTag", visibility: "internal" }],
    }),
    ghost("b", { html: "HiddenGhostDraft", status: "draft" }),
    ghost("c", { html: "HiddenGhostMembers", visibility: "members" }),
    blua("a", "ShownBlua"),
    blua("b", "HiddenBlua", { is_public: 0 }),
    strapi("publish", "ShownStrapi"),
    strapi("update", "HiddenStrapiDraft"),
  ];
  for (const [name, { body, headers }] of deliveries)
    expect((await get(`/hooks/${name}`, { method: "POST", body, headers })).status).toBe(200);
}

async function throughFiles(site) {
  const file = (text, status) =>
    `<html><head><title>File</title><meta name="offprint.status" content="${status}"/></head><body>${text}</body></html>`;
  site.write("by-hand.htm", file("ShownFile", "published"));
  site.write("by-hand-too.htm", file("HiddenFileDraft", "draft"));
  site.write("by-hand (conflicted copy 2026-03-01 101010).htm", file("HiddenConflictOfPublic", "published"));
  const node = await site.create("offer", { body: "HiddenWithdrawn" });
  const old = site.read("offer.htm");
  await site.save(node, { status: "draft" });
  site.write("offer.sync-conflict-20260301-101010-ABCDEFG.htm", old.replace("Withdrawn", "ConflictCopy"));
  site.write("offer 2.htm", old.replace("Withdrawn", "OtherCopy"));
  await site.sync();
}

/** All that a visitor gets by following links, and by guessing `guesses`. A 404 must give nothing away either. */
async function crawl({ get }, guesses) {
  const urls = new Set(["/", "/page/1", "/feed.xml", "/sitemap.xml", "/menu.json", "/tags", ...guesses]);
  let seen = "";
  for (const url of urls) {
    const { status, headers, text } = await get(url);
    expect([url, status < 500]).toEqual([url, true]);
    seen += `${headers.get("location")} ${text}\n`;
    for (const href of [...linksOf(text).links, headers.get("location") ?? "/"]) {
      const { pathname, search } = new URL(href, `http://site${url}`);
      urls.add(pathname + search);
    }
  }
  return seen;
}

test("no private marker reaches a visitor, and every public one does", async () => {
  const webhooks = Object.fromEntries(
    ["ghost", "blua", "strapi"].map((kind) => [kind, { kind, secretEnv: "HOOK" }]),
  );
  const site = await testSite({
    mode: "newer",
    webhooks,
    renderings: ["text"],
    serverRules: ["apache", "nginx"],
  });
  const admin = await loggedIn(site, "admin", await appOf(site));
  await throughImports(site, admin);
  await throughEditor(admin);
  await throughFiles(site);
  const server = await startServer(site.dir, [], { env: { HOOK: SECRET } });
  await throughApi(server);
  await throughWebhooks(server);

  const planted = [import.meta.filename, join(import.meta.dirname, "marked-sources.ts")]
    .map((file) => readFileSync(file, "utf8"))
    .join();
  const shown = markersIn(planted.replace(/Shown(\w+)\$\{way\}/g, "Shown$1Command Shown$1Admin"), "Shown");
  const archived = markersIn(Object.values(snapshot(site.archive)).join(), "Hidden");
  // The private text did arrive, so that it is the site which withholds it.
  expect(archived).toEqual(
    expect.arrayContaining([
      "HiddenCard",
      "HiddenUnsavedUpload",
      "HiddenEditorDraft",
      "HiddenCascade",
      "HiddenOtherCopy",
      "HiddenprivateAdmin",
    ]),
  );
  const files = [
    ...listFiles(site.archive),
    ...Object.entries(FOLDERS).flatMap(([prefix, folder]) =>
      Object.keys(folder).map((name) => `${prefix}/${name}`),
    ),
  ];
  const ids = [];
  for await (const heads of site.nodes.heads()) ids.push(...heads.map(({ id }) => id));
  const guesses = [
    ...files.flatMap((file) => [
      file,
      `files/${file}`,
      file.replace(/\.\w+$/, ""),
      file.replace(/\.\w+$/, ".text.txt"),
    ]),
    ...ids.map((id) => `node/${id}`),
  ].map((path) => `/${percentEncodePath(path)}`);
  const check = (text, where) => {
    const hidden = markersIn(text, "Hidden").filter((word) => word.length > "hidden".length);
    expect({ where, hidden, shown: markersIn(text, "Shown").filter((word) => /^S/.test(word)) }).toEqual({
      where,
      hidden: [],
      shown,
    });
  };
  const checkBuild = async (where) => {
    await offprint(site.dir, ["build"]);
    check(JSON.stringify(snapshot(join(site.dir, "public"))), where);
  };

  check(await crawl(server, guesses), "the server");
  const found = async (word) => (await server.get(`/search?q=${word}`)).text.includes('class="byline"');
  expect([await found("shown"), await found("hidden")]).toEqual([true, false]);
  await checkBuild("the build");
  await server.stop();
  check(await crawl(await startServer(site.dir, ["--archive-only"]), guesses), "the archive alone");

  await site.close();
  for (const lost of ["data", "public", "archive/.offprint/local"])
    rmSync(join(site.dir, lost), { recursive: true });
  await offprint(site.dir, ["restore"]);
  check(
    await crawl(await startServer(site.dir, [], { env: { HOOK: SECRET } }), guesses),
    "the restored server",
  );
  await checkBuild("the restored build");
}, 300_000);
