import { text } from "node:stream/consumers";
import { type RemoteAdapter, remoteLinkOf } from "../../../plugin/hosts/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { reportToProblem } from "../../../plugin/mirror/index.ts";
import {
  addConnection,
  type Connection,
  headsOfConnection,
  syncNamedConnection,
} from "../../features/connections/index.ts";
import type { Site } from "../../features/index.ts";
import { requireMirror } from "../../features/mirror/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import {
  connectionCounts,
  connectionNotices,
  connectionProblems,
  connectionProgress,
} from "../connection-output.ts";
import { countLabel, exitOneIf, print, printJson, runSummaryLine, warn } from "../output.ts";
import { canPrompt, promptForSecret } from "../secret-prompt.ts";

interface Flags
  extends GlobalFlags,
    Partial<Pick<Connection, "name" | "user" | "prefix" | "secretEnv" | "allowHttp">> {
  passwordStdin?: boolean;
}

function askSecret({ secretHint }: RemoteAdapter, secretEnv: string): Promise<string> {
  if (canPrompt()) return promptForSecret(`Enter ${secretHint}`);
  throw new OffprintError(
    "no-secret",
    `${secretEnv} is not set. Set it to ${secretHint}, or use --password-stdin.`,
  );
}

/** Sentences on what the site now holds from the connection, and what it holds besides. */
async function describeContent(site: Site, connection: Connection, label: string): Promise<string[]> {
  const [types, oneWay] = [new Map<string, number>(), new Map<string, number>()];
  const count = (counts: Map<string, number>, name: string) => counts.set(name, (counts.get(name) ?? 0) + 1);
  const { own, others } = await headsOfConnection(site, connection);
  for (const { type, id, managedBy } of own) {
    count(types, type);
    const node = managedBy === null ? undefined : await site.nodes.get(id);
    const reason = node && remoteLinkOf(node)?.oneWay;
    if (reason) count(oneWay, reason);
  }
  const drafts = own.filter(({ status }) => status === "draft").length;
  const kinds = [...types].map(([type, number]) =>
    type === "post" || type === "page" ? countLabel(number, type) : `${number} of the type "${type}"`,
  );
  const folder = site.settings.current.archive.replace(/\/$/, "");
  return [
    kinds.length > 0 ? `${folder}/ now has ${kinds.join(", ")}.` : `${label} has no posts yet.`,
    drafts > 0 && `Not public in ${label}, and so drafts here: ${drafts}. Keep the archive private.`,
    ...[...oneWay].map(([reason, number]) => `${number} one-way, because ${reason}.`),
    others > 0 && `${countLabel(others, "page")} that this site had before will not be sent to ${label}.`,
  ].filter((line) => line !== false);
}

function nextSteps({ settings }: Site, { kind, secretEnv }: Connection, isSecretSet: boolean): string[] {
  const isPassive = settings.current.mode === "passive";
  return [
    !isSecretSet &&
      `The secret was not stored. Put it in the environment variable ${secretEnv} for later runs.`,
    'Run "offprint sync" to pull changes, or "offprint serve" to see the pages and keep pulling.',
    kind === "wordpress" &&
      (isPassive
        ? 'Nothing is written to WordPress in passive mode. To send edits back, run "offprint sync --mode newer".'
        : `In ${settings.current.mode} mode, both also send edits, new pages and deletions to WordPress.`),
  ].flatMap((line) => (line ? `  ${line}` : []));
}

async function connect(site: Site, { json, passwordStdin, ...flags }: Flags, url: string): Promise<void> {
  const secret = passwordStdin ? await text(process.stdin) : undefined;
  const remedies = { user: "Give it with --user", http: "add --allow-http if you trust the network" };
  const added = await addConnection(site, { ...flags, url, secret, askSecret, remedies });
  const { connection, adapter, remoteSite, isSecretSet } = added;
  const { name } = connection;
  const login = remoteSite.user ? `, as ${remoteSite.user}` : "";
  if (!json)
    print(
      `Connected to ${adapter.label} "${remoteSite.title}" at ${connection.url}${login}. Its name here is "${name}".`,
    );
  const result = await syncNamedConnection(site, name, { scope: "pull", ...connectionProgress(name) });
  const { failure, steps } = result;
  const reports = (await requireMirror(site).reports()).map(reportToProblem);
  const problems = [...reports, ...connectionProblems(result)];
  exitOneIf(problems.length > 0 || steps.some((step) => step.conflict));
  if (json) return printJson({ ...result, problems, connection: site.settings.current.connections[name] });
  warn([...connectionNotices(result, problems), ...problems]);
  print(runSummaryLine(Object.fromEntries(connectionCounts(result)), problems, "Nothing new to pull"));
  if (failure)
    return print('The pull stopped early. What arrived is saved, and "offprint sync" fetches the rest.');
  if (steps.some((step) => step.conflict))
    print('Some pages differed on both sides. See "offprint conflicts".');
  print([
    ...(await describeContent(site, connection, adapter.label)),
    ...(result.remoteSite ?? remoteSite).limits,
  ]);
  print(["", "Next:", ...nextSteps(site, connection, isSecretSet)]);
}

export function addConnectCommand(program: CliCommand): void {
  program
    .command("connect")
    .description("connect a WordPress or Ghost site, and pull its content into the archive")
    .argument("<url>", "the site's address")
    .option("--user <name>", "the WordPress user")
    .option("--name <name>", "what to call the connection; default: from the address")
    .option("--prefix <path>", "put the pages below this path")
    .option("--secret-env <variable>", "the environment variable with the secret; default: OFFPRINT_SECRET")
    .option("--password-stdin", "read the secret from standard input, instead of asking for it")
    .option("--allow-http", "send the secret over plain HTTP to another machine")
    .examples("offprint --dir my-site connect https://example.org --user ann")
    .siteAction(connect);
}
