import { execFileSync } from "node:child_process";
import { readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { Readable } from "node:stream";
import { verifySite } from "../../../../host-cms/features/mirror/index.ts";
import { verifyArchive } from "../../../../plugin/mirror/index.ts";

export const codesOf = ({ problems }) => problems.map(({ code, item }) => `${code} ${item}`);

export async function upload(site, name, content) {
  return `files/${(await site.site.uploads.add(name, Readable.from([Buffer.from(content)]))).path}`;
}

/** What a verification finds with the database, and without. */
export async function verifyBothWays(site) {
  return [codesOf(await verifySite(site.site)), codesOf(await verifyArchive(site.archive))];
}

/** Changes a file as a failing disk would, and so keeps its time. */
export function spoil(path, change) {
  const { atimeMs, mtimeMs } = statSync(path);
  writeFileSync(path, change(readFileSync(path)));
  utimesSync(path, atimeMs / 1000, mtimeMs / 1000);
}

export const replacing = (from, to) => (bytes) => String(bytes).replace(from, to);

export function git(folder, ...args) {
  const identity = [
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.org",
    "-c",
    "init.defaultBranch=main",
  ];
  const env = { ...process.env, GIT_CONFIG_GLOBAL: "/dev/null" };
  return execFileSync("git", [...identity, ...args], { cwd: folder, env, encoding: "utf8", stdio: "pipe" });
}

export function commit(folder) {
  git(folder, "add", "-A");
  git(folder, "commit", "-qm", "Save");
}

/** A site with each kind of content file. Gives their paths. */
export async function fillSite(site) {
  const picture = await upload(site, "picture.png", [0x89, 0, ...Array.from({ length: 300 }, (_, at) => at)]);
  const notes = await upload(site, "notes.txt", "one\ntwo\n");
  await site.create("about", { body: `<p>Price 100</p><p><img src="/${picture}" alt=""></p>` });
  const node = await site.create("docs/guide", {
    format: "markdown",
    body: "Price is *100* [euros](/about)",
  });
  await site.create("secret", { status: "draft", terms: { tags: ["plans"] } });
  const source = `.offprint/sources/${node.uuid}.json`;
  return {
    node,
    source,
    picture,
    files: ["about.htm", "docs/guide.htm", "secret.htm", source, picture, notes],
  };
}
