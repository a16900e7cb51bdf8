/** `restore --to`: creates in a connection's WordPress what the archive has and it lacks. */
import { loadWordPressRestore } from "../../../plugin/hosts/index.ts";
import { type Node, OffprintError } from "../../../plugin/index.ts";
import { ArchiveView, reportToProblem } from "../../../plugin/mirror/index.ts";
import { requireMirror } from "../mirror/index.ts";
import type { Site } from "../site.ts";
import { type ConnectionOptions, connectionNamed, emptyOutcome, withConnection } from "./open.ts";
import { connectionsOf } from "./settings.ts";

async function* nodesInDatabase({ nodes }: Site): AsyncGenerator<Node> {
  for await (const batch of nodes.all()) yield* batch;
}

/** A dry run may not fill an empty database, so it reads the files themselves. */
async function* nodesInArchive(site: Site): AsyncGenerator<Node> {
  const view = new ArchiveView({
    folder: site.archiveDir(),
    serialisers: requireMirror(site).options.serialisers,
  });
  await view.refresh();
  for (const { file } of view.pages()) {
    const node = await view.node(file);
    if (node) yield node;
  }
}

/** It works in any mode, as `restore` does. The files are read first, so that their latest edits are restored. */
export async function restoreToConnection(site: Site, name: string, options: ConnectionOptions = {}) {
  const { kind } = connectionNamed(site, name);
  if (kind !== "wordpress")
    throw new OffprintError(
      "bad-input",
      `${name} is a connection to ${kind}, which is only read. Name a WordPress.`,
    );
  const [offprint, outcome] = [requireMirror(site), emptyOutcome()];
  const restoreToWordPress = await loadWordPressRestore();
  const reports = options.dryRun ? [] : (await offprint.restore()).reports;
  const source = {
    nodes: options.dryRun ? nodesInArchive(site) : nodesInDatabase(site),
    prefixOf: (siteId: string) => connectionsOf(site).find((other) => other.siteId === siteId)?.prefix,
  };
  const created = await withConnection(site, name, { ...options, outcome }, (run) =>
    restoreToWordPress(run, source),
  );
  if (!options.dryRun) await offprint.updateLinks();
  return {
    ...created,
    problems: [...reports.map(reportToProblem), ...outcome.problems],
    notices: outcome.notices,
  };
}
