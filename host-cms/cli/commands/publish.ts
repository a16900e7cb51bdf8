import { resolve } from "node:path";
import { OffprintError } from "../../../plugin/index.ts";
import { localPathOfTarget, publish } from "../../../plugin/static-site/index.ts";
import type { SiteFolder } from "../../features/index.ts";
import { checkOutputFolder, resolveBuildFolders } from "../../features/static-site/index.ts";
import { askYesOrNo, canAsk } from "../ask.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { countLabel, exitOneIf, print, printJson, progressLine, runSummaryLine, warn } from "../output.ts";

interface Flags extends GlobalFlags {
  out?: string;
  dryRun?: boolean;
  force?: boolean;
  confirmDeletes?: boolean;
}

/** Asks at the terminal. Without one, the answer is no. */
async function confirmDeletion(paths: string[], published: number): Promise<boolean> {
  if (!canAsk()) return false;
  for (const path of paths.slice(0, 10)) warn(`remove ${path}`);
  if (paths.length > 10) warn(`and ${paths.length - 10} more`);
  return askYesOrNo(`Remove ${paths.length} of the ${published} published files?`);
}

async function send(site: SiteFolder, flags: Flags, given?: string): Promise<void> {
  const { publishTarget, publishRegion, publishEndpoint, publishCaFile } = site.settings.current;
  const target = given ?? publishTarget;
  if (target === undefined)
    throw new OffprintError(
      "publish-bad-target",
      'There is no target. Give one, as in "offprint publish s3://bucket/site", or set "publishTarget".',
    );
  const { out, cacheFolder } = resolveBuildFolders(site, flags.out);
  const baseFolder = given === undefined ? site.dir : ".";
  const folder = localPathOfTarget({ target, baseFolder });
  if (folder) checkOutputFolder(site, folder);
  const show = progressLine("publish");
  const report = await publish({
    ...{ target, folder: out, cacheFolder, env: site.env, dryRun: flags.dryRun, force: flags.force },
    baseFolder,
    region: publishRegion,
    endpoint: publishEndpoint,
    caFile: publishCaFile && resolve(site.dir, publishCaFile),
    confirm: ({ paths, published }) => flags.confirmDeletes || confirmDeletion(paths, published),
    onProgress: ({ done, total }) => show(done, total),
  });
  const { actions, unchanged, unconfirmed, problems } = report;
  exitOneIf(problems.length > 0);
  if (flags.json) return printJson(report);
  warn(problems);
  const files = countLabel(unconfirmed.length, "file");
  if (unconfirmed.length > 0 && !flags.confirmDeletes)
    warn(`Removing ${files} needs a yes at a terminal, or --confirm-deletes.`);
  const removed = actions.filter(({ kind }) => kind === "remove").length;
  const sent = actions.length - removed;
  if (!flags.dryRun) return print(runSummaryLine({ sent, removed, unchanged }, problems, "Nothing to do"));
  for (const { kind, path } of actions) print(`${kind.padEnd(6)} ${path}`);
  print(`${sent} to send to ${report.target}, ${removed} to remove, ${unchanged} unchanged.`);
}

export function addPublishCommand(program: CliCommand): void {
  program
    .command("publish")
    .description("send what changed in the built site to a folder, an S3 bucket or an FTP server")
    .argument(
      "[target]",
      "a folder, s3://bucket/prefix or ftp(s)://host/folder; default: the publishTarget setting",
    )
    .option("--out <folder>", "the built folder; default: public, in the site folder")
    .option("--dry-run", "list what would be sent and removed, and change nothing")
    .option("--force", "send unchanged files too")
    .option("--confirm-deletes", "remove suspiciously many files without asking")
    .examples("offprint build && offprint publish s3://my-bucket/site")
    .folderAction(send);
}
