import { once } from "node:events";
import { join } from "node:path";
import { slugOf } from "../../../plugin/format/index.ts";
import { isServedInPlace } from "../../../plugin/mirror/index.ts";
import type { Site } from "../../features/index.ts";
import { requireMirror, reserveArchivedIds, withArchiveFileNames } from "../../features/mirror/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { exitOneIf, print, printJson, progressLine, warn } from "../output.ts";

interface NewFlags extends GlobalFlags {
  tags?: string;
  alias?: string;
  type?: string;
  draft?: boolean;
}

async function dump(site: Site): Promise<void> {
  const show = progressLine("dump");
  let done = 0;
  for await (const nodes of site.nodes.all()) {
    const lines = (await withArchiveFileNames(site, nodes))
      .filter((node) => !isServedInPlace(node))
      .map((node) => `${JSON.stringify(node)}\n`);
    if (!process.stdout.write(lines.join(""))) await once(process.stdout, "drain");
    done += lines.length;
    if (!process.stdout.isTTY) show(done);
  }
  if (process.stderr.isTTY && !process.stdout.isTTY) warn(`${done} dumped`);
}

async function create(site: Site, flags: NewFlags, title: string): Promise<void> {
  const { tags, alias, type, draft, json } = flags;
  const { mode } = requireMirror(site).options;
  await reserveArchivedIds(site);
  const slug = slugOf(title);
  const status = draft ? "draft" : "published";
  const input = { title, type, status, terms: { tags: tags?.split(",") ?? [] } };
  const saved = await site.db.transaction(async () =>
    site.nodes.save({ ...input, alias: alias ?? (slug === "" ? null : await site.nodes.freeAlias(slug)) }),
  );
  const [node] = await withArchiveFileNames(site, [saved.node]);
  if (json) printJson(node);
  else if (node?.file) print(join(site.archiveDir(), node.file));
  warn(saved.problems);
  if (!node?.file)
    warn(`Node ${node?.id} was created, but the "types" or "drafts" setting leaves it out of the archive.`);
  else if (mode === "passive")
    warn('The mode is passive, so edits to the file are read only by "offprint sync --mode aggressive".');
  exitOneIf(saved.problems.length > 0 || !node?.file);
}

export function addContentCommands(program: CliCommand): void {
  program
    .command("dump")
    .description("print every node outside the trash, one JSON line each")
    .examples("offprint dump > nodes.jsonl")
    .siteAction(dump);
  program
    .command("new")
    .description("create a node and print its file, ready to open in an editor")
    .argument("<title>")
    .option("--tags <a,b>", "tags, with commas between them")
    .option("--alias <path>", "its path on the site (default: from the title)")
    .option("--type <type>", "its type (default: page)")
    .option("--draft", "do not publish it yet")
    .examples('vim "$(offprint new "Our team" --tags people,about)"')
    .siteAction(create);
}
