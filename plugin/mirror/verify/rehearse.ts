/** Restores the archive into an empty host, and compares the result with the real nodes. */
import nodeFs from "node:fs";
import type { Host, Node } from "../../core/index.ts";
import { filePathForNode } from "../../format/index.ts";
import type { FileSystem } from "../archive/folder.ts";
import { createHtmlComparisonKey, differingParts } from "../content.ts";
import { openLedger } from "../ledger/index.ts";
import { migrateLedger } from "../ledger/schema.ts";
import { type MirrorContext, shouldBeArchived } from "../options.ts";
import type { SyncRequest } from "../plan/rules.ts";
import { SyncRun } from "../sync-run.ts";
import type { Finding } from "./finding.ts";

/** An empty host in a scratch folder, which `close` removes. */
export type ScratchHost = { host: Host; close(): Promise<void> };

const BATCH = 250;

/** A restore copes with a read-only archive, so this lets it read the real one and change nothing. */
function readOnlyFileSystem(fs: FileSystem): FileSystem {
  const refuse = (): never => {
    throw Object.assign(new Error("EROFS: a rehearsal writes nothing"), { code: "EROFS" });
  };
  const isReading = (flags: unknown): boolean =>
    typeof flags === "number" ? (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) === 0 : flags === "r";
  const writing = ["writeFile", "rename", "link", "unlink", "mkdir", "rmdir", "copyFile"];
  return {
    ...fs,
    ...Object.fromEntries(writing.map((name) => [`${name}Sync`, refuse])),
    openSync: (path, flags) => (isReading(flags) ? fs.openSync(path, flags) : refuse()),
  };
}

/**
 * Version 0.1 read an iframe in a file as nothing, and a restore makes it a link. For a file that still has markup
 * that the filter dropped, links that the node lacks are therefore no difference.
 */
function withoutAddedLinks(restored: Node, node: Node): Node {
  const html = restored.html.replace(/<a( href="[^"]*")>[^<]*<\/a>/g, (link, href) =>
    node.html.includes(href) ? link : "",
  );
  return { ...restored, html };
}

/** A file that an editor has only laid out anew gives other white space, which is no difference. */
async function differences(host: Host, node: Node, restored: Node): Promise<string[]> {
  const parts = differingParts(node, restored);
  if (node.formerAliases.some((alias) => !restored.formerAliases.includes(alias))) parts.push("redirects");
  const isSourceLost = node.body !== node.html && node.body !== restored.body;
  if (!parts.includes("body") || isSourceLost || node.format !== restored.format) return parts;
  const keyOf = await createHtmlComparisonKey(host, node.alias, [node, restored]);
  return keyOf(node.html) === keyOf(restored.html) ? parts.filter((part) => part !== "body") : parts;
}

async function compareBatch(
  { host, ledger, remedies }: MirrorContext,
  scratch: Host,
  revisions: Map<string, number>,
  hashes: Map<string, string>,
): Promise<Finding[]> {
  const uuids = [...revisions.keys()];
  const [nodes, entries] = [await host.load(uuids), await ledger.entries.byUuids(uuids)];
  const restored = new Map((await scratch.load(uuids)).map((node) => [node.uuid, node]));
  const findings: Finding[] = [];
  for (const node of nodes) {
    const { uuid, id, revision } = node;
    const [entry, copy] = [entries.get(uuid), restored.get(uuid)];
    // It was saved, or its file was written, while the rehearsal ran.
    const isRewritten = entry && hashes.get(entry.file) !== (entry.lfHash ?? entry.hash);
    if (revision !== revisions.get(uuid) || node.trashed || isRewritten) continue;
    const parts = copy
      ? await differences(host, node, entry?.needsKeptCopy ? withoutAddedLinks(copy, node) : copy)
      : undefined;
    if (parts?.length === 0) continue;
    const isUnwritten = entry?.revision !== revision;
    const result = parts ? `give node ${id} another ${parts.join(", ")}` : `not bring node ${id} back`;
    const cause = isUnwritten ? "the latest save is not in the archive, so " : "";
    findings.push({
      uuid,
      item: entry?.file ?? filePathForNode(node),
      code: isUnwritten ? "unwritten" : "restore-differs",
      message: `${cause}a restore would ${result}. Run ${remedies.repair} to write the file again.`,
    });
  }
  return findings;
}

/** `hashes` is the ledger's hash of each file, from before the rehearsal. */
export async function rehearseRestore(
  context: MirrorContext,
  openScratchHost: () => Promise<ScratchHost>,
  hashes: Map<string, string>,
  { onProgress, signal }: Pick<SyncRequest, "onProgress" | "signal">,
): Promise<{ compared: number; findings: Finding[] }> {
  const revisions: [string, number][] = [];
  for await (const heads of context.host.heads())
    for (const head of heads)
      if (shouldBeArchived(head, context.options)) revisions.push([head.uuid, head.revision]);
  const { host, close } = await openScratchHost();
  try {
    await migrateLedger(host.sql);
    const options = { ...context.options, onEvent: undefined, fs: readOnlyFileSystem(nodeFs) };
    const rehearsal = { ...context, host, options, ledger: openLedger(host.sql, "rehearsal") };
    await new SyncRun(rehearsal, { intent: "restore", isRehearsal: true, onProgress, signal }).execute();
    const findings: Finding[] = [];
    for (let start = 0; start < revisions.length; start += BATCH) {
      signal?.throwIfAborted();
      findings.push(
        ...(await compareBatch(context, host, new Map(revisions.slice(start, start + BATCH)), hashes)),
      );
    }
    return { compared: revisions.length, findings };
  } finally {
    await close();
  }
}
