import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { Readable } from "node:stream";
import { ImportedAssetLog, updateSearchIndex } from "../../../../host-cms/content/index.ts";
import { fetchMedia } from "../../../../host-cms/features/fetch-media/index.ts";
import { openStaticSiteBuilder } from "../../../../host-cms/features/static-site/index.ts";
import { writeSiteProfiles } from "../../../../host-cms/settings/index.ts";
import { tempFolder } from "../../../support/folders.ts";

/** Each of the page's words has this in it. They start with different letters, since a full-text index shares starts. */
const WORD = /xyzzy/i;

/** The files and folders of a site whose name or bytes hold one of the page's words, and such rows of its database. */
export async function tracesIn({ dir, db }) {
  const paths = readdirSync(dir, { recursive: true, withFileTypes: true }).flatMap((entry) => {
    const path = join(entry.parentPath, entry.name);
    const isTrace = WORD.test(entry.name) || (entry.isFile() && WORD.test(readFileSync(path, "latin1")));
    return isTrace ? relative(dir, path) : [];
  });
  if (db.dialect === "sqlite") return paths;
  for (const { name } of await db.query(
    "SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()",
  ))
    if (WORD.test(JSON.stringify(await db.query(`SELECT * FROM ${name}`)))) paths.push(`table ${name}`);
  return paths;
}

export const upload = ({ site }, name, text) =>
  site.uploads.add(name, Readable.from([text]), { forPage: true });

/** A page with all the history that a page can have, among pages that must survive it. Needs `newer` mode. */
export async function pageWithHistory(site) {
  await upload(site, "axyzzy.png", "picture bxyzzy");
  await site.site.uploads.copy(Readable.from(["picture cxyzzy"]), "axyzzy.png");
  await upload(site, "Dxyzzy.pdf", "dropped exyzzy");
  await upload(site, "shared.png", "shared");
  const pictures =
    "[](/8xyzzy.htm) ![](/files/axyzzy.png) ![](/files/shared.png) ![](https://fxyzzy.example/wp-content/uploads/2021/gxyzzy.jpg)";
  const node = await site.create("hxyzzy/ixyzzy", {
    ...{
      title: "First Jxyzzy",
      format: "markdown",
      author: "Kxyzzy",
      description: "lxyzzy",
      fields: { a: "mxyzzy" },
    },
    ...{
      terms: { tags: ["nxyzzy", "common"], oxyzzy: ["pxyzzy"] },
      body: `qxyzzy [](/files/Dxyzzy.pdf) ${pictures}`,
    },
  });
  const body = `<p>See [node:${node.id}] and [node:${node.id}:title].</p><img src="/files/shared.png">`;
  const [other, trashed] = [
    await site.create("other", { body, terms: { tags: ["common"] } }),
    await site.create("gone", { body }),
  ];
  await site.nodes.trash([trashed.id]);
  await updateSearchIndex(site.db);
  await site.save(node, { title: "Rxyzzy & co", alias: "sxyzzy", body: `txyzzy\n\n${pictures}` });
  await site.save(other, { body: `${body}<p>More</p>` });
  await fetchMedia(site.site, { from: tempFolder({ "2021/gxyzzy.jpg": "fetched uxyzzy" }) });

  // A kept copy, a turn in the trash, a conflict, and an edit that was read.
  site.write("sxyzzy.htm", "<html><body>half saved vxyzzy");
  await site.save(node, { description: "wxyzzy" });
  await site.nodes.trash([node.id]);
  await site.nodes.untrash(await site.fresh(node));
  site.edit("sxyzzy.htm", "txyzzy", "yxyzzy");
  await site.save(node, { body: `zxyzzy\n\n${(await site.fresh(node)).body.split("\n\n")[1]}` });
  site.edit("sxyzzy.htm", /[yz]xyzzy/, "1xyzzy");
  await site.sync();
  await updateSearchIndex(site.db);

  const entry = { label: "2xyzzy", path: "sxyzzy", children: ["other"] };
  await site.settings.update({ menu: [entry, "hxyzzy/ixyzzy"], serverRules: ["apache"], renderings: [] });
  writeSiteProfiles(site.archive, [
    { source: "html:", menu: [entry], sectionMenus: [{ paths: ["sxyzzy"], menu: ["other"] }] },
  ]);
  const log = new ImportedAssetLog(site.site.archiveDir);
  log.add({ page: "hxyzzy/ixyzzy" });
  log.add({ broken: "8xyzzy.htm" });
  log.addRedirect("tag/nxyzzy", "/tags/nxyzzy");
  const job =
    "INSERT INTO jobs VALUES (1, 'Import', '/admin', 0, 0, '2020-01-01T00:00:00Z', '{\"report\":\"3xyzzy\"}')";
  await site.db.transaction(() => site.db.query(job));
  for (const out of [undefined, join(site.dir, "out/second"), tempFolder()])
    await (await openStaticSiteBuilder(site.site, { out })).run({});

  // What editors and sync programs leave, and an edit that was not read.
  const text = site.read("sxyzzy.htm");
  site.write("sxyzzy.sync-conflict-20260301-101010-ABCDEFG.htm", text);
  await site.sync();
  for (const name of ["sxyzzy.htm~", ".sxyzzy.htm.swp", "backup/copy.htm.txt"]) site.write(name, text);
  site.write("files/axyzzy.png~", "4xyzzy");
  site.write("files/5xyzzy.png", "6xyzzy");
  site.edit("sxyzzy.htm", "1xyzzy", '7xyzzy <img src="files/5xyzzy.png"/>');
  return { node, other, trashed };
}
