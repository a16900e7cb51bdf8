import { once } from "node:events";
import { join } from "node:path";
import type { Command } from "commander";
import { slugOf } from "../../../plugin/format/index.ts";
import { isServedInPlace } from "../../../plugin/mirror/index.ts";
import { pluginOf, spareArchivedIds, withFiles } from "../../features/mirror/index.ts";
import { lineOf, NEEDS_ATTENTION, print, printJson, progress, warn } from "../output.ts";
import { example, withSite } from "../with-site.ts";

interface NewFlags {
  tags?: string;
  alias?: string;
  type?: string;
  draft?: boolean;
}

function dump(_flags: object, command: Command): Promise<void> {
  return withSite(command, async (site) => {
    const show = progress("dump");
    let done = 0;
    for await (const nodes of site.nodes.all()) {
      const lines = (await withFiles(site, nodes))
        .filter((node) => !isServedInPlace(node))
        .map((node) => `${JSON.stringify(node)}\n`);
      if (!process.stdout.write(lines.join(""))) await once(process.stdout, "drain");
      done += lines.length;
      if (!process.stdout.isTTY) show(done);
    }
    if (process.stderr.isTTY && !process.stdout.isTTY) warn(`${done} dumped`);
  });
}

function create(title: string, { tags, alias, type, draft }: NewFlags, command: Command): Promise<void> {
  return withSite(command, async (site, { json }) => {
    const { mode } = pluginOf(site).options;
    await spareArchivedIds(site);
    const slug = slugOf(title);
    const saved = await site.db.transaction(async () => {
      const input = {
        title,
        type,
        status: draft ? "draft" : "published",
        terms: { tags: tags?.split(",") ?? [] },
      };
      return site.nodes.save({
        ...input,
        alias: alias ?? (slug === "" ? null : await site.nodes.freeAlias(slug)),
      });
    });
    const [node] = await withFiles(site, [saved.node]);
    if (json) printJson(node);
    else if (node?.file) print(join(site.archiveDir(), node.file));
    for (const problem of saved.problems) warn(lineOf(problem));
    if (!node?.file)
      warn(`Node ${node?.id} was created, but the "types" or "drafts" setting leaves it out of the archive.`);
    else if (mode === "passive")
      warn('The mode is passive, so edits to the file are read only by "offprint sync --mode aggressive".');
    if (saved.problems.length > 0 || !node?.file) process.exitCode = NEEDS_ATTENTION;
  });
}

export function addContentCommands(program: Command): void {
  program
    .command("dump")
    .description("print every node outside the trash, one JSON line each")
    .addHelpText("after", example("offprint dump > nodes.jsonl"))
    .action(dump);
  program
    .command("new")
    .description("create a node and print its file, ready to open in an editor")
    .argument("<title>")
    .option("--tags <a,b>", "tags, with commas between them")
    .option("--alias <path>", "its path on the site (default: from the title)")
    .option("--type <type>", "its type (default: page)")
    .option("--draft", "do not publish it yet")
    .addHelpText("after", example('vim "$(offprint new "Our team" --tags people,about)"'))
    .action(create);
}
