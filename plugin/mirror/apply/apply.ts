import type { Origin } from "../../core/index.ts";
import { fileFor } from "../../format/index.ts";
import { snapshotPath } from "../archive/sidecars.ts";
import type { NewActivityEvent } from "../ledger/activity.ts";
import type { EntrySummary, LedgerEntry } from "../ledger/entries.ts";
import type { MirrorContext } from "../options.ts";
import { noticeToEvent } from "../outcome.ts";
import type { SyncAction } from "../plan/action.ts";
import type { PlannedItem, SyncBatch } from "./batch.ts";
import { saveSnapshot } from "./notes.ts";
import { readFilesIntoNodes } from "./read-files.ts";
import { moveFileToTrash, writeNodeFiles } from "./write-files.ts";

/** More steps than this in a batch are a bulk job, which would only flood the list of events. */
const EVENTS_PER_BATCH = 20;

function ofKind<Kind extends SyncAction["kind"]>(
  planned: PlannedItem[],
  ...kinds: Kind[]
): PlannedItem<Kind>[] {
  return planned.filter((item): item is PlannedItem<Kind> => kinds.includes(item.action.kind as Kind));
}

async function trashNodes(batch: SyncBatch, items: PlannedItem<"trash">[]): Promise<void> {
  const entries = items.flatMap(({ entry }) => entry ?? []);
  if (entries.length === 0) return;
  await batch.context.host.trash(
    entries.map(({ uuid }) => uuid),
    "file",
  );
  for (const item of items) batch.done(item);
  for (const entry of entries) {
    batch.forget(entry);
    try {
      batch.writer.folder.remove(snapshotPath(entry.file));
    } catch {
      // A note that stays only lets a new file at that path bring this node back.
    }
  }
}

/** Marks the files whose links no longer lead to the right file. */
async function markLinkingFilesStale({
  context: { ledger },
  pathIndex,
  redirected,
  relinked,
}: SyncBatch): Promise<void> {
  if (redirected.size === 0) return;
  await pathIndex.recordMove();
  const linkers = await ledger.links.outdated([...redirected], (paths) => pathIndex.filesAt(paths));
  for (const uuid of await ledger.entries.markStale(linkers)) relinked.add(uuid);
}

/** Needs a transaction. Listeners hear of the events once it has committed. */
export async function recordEvents(
  { host, ledger, options }: MirrorContext,
  events: NewActivityEvent[],
): Promise<void> {
  await ledger.activity.add(events);
  host.sql.afterCommit(() => {
    for (const event of events) options.onEvent?.(event);
  });
}

/** Carries out planned actions and records them. Needs the transaction in which they were planned. */
export async function applyPlan(batch: SyncBatch, planned: PlannedItem[], origin: Origin): Promise<void> {
  const { ledger } = batch.context;
  for (const { action, node, entry, file } of ofKind(planned, "none", "forget", "report")) {
    if (!entry) continue;
    if (action.kind === "forget") batch.forget(entry);
    if (action.kind === "report" && action.hold && !entry.held)
      batch.entries.push({ ...entry, held: true, signature: "" });
    const isAsRemembered = action.kind === "none" && file?.hash === entry.hash && file.path === entry.file;
    if (!isAsRemembered) continue;
    const snapshot = node && {
      hash: entry.hash,
      declaredUuid: entry.declaredUuid ?? (entry.stamp ? entry.uuid : undefined),
      node,
    };
    if (entry.unnoted && !saveSnapshot(batch.writer, entry.file, snapshot)) continue;
    if (entry.held || entry.unnoted || (file.signature !== "" && file.signature !== entry.signature))
      batch.entries.push({
        ...entry,
        held: undefined,
        unnoted: undefined,
        signature: file.signature,
      } satisfies LedgerEntry);
  }
  await trashNodes(batch, ofKind(planned, "trash"));
  for (const item of ofKind(planned, "retire")) moveFileToTrash(batch, item);
  await readFilesIntoNodes(batch, ofKind(planned, "adopt", "create", "read", "merge"), origin);
  // Writing chooses names and resolves links from the ledger, which must first know of the above.
  const save = async (): Promise<void> => {
    await ledger.entries.remove(batch.forgotten.splice(0));
    await ledger.entries.put(batch.entries.splice(0));
  };
  await save();
  await writeNodeFiles(batch, ofKind(planned, "write"));
  await save();
  await ledger.links.update(batch.links);
  await markLinkingFilesStale(batch);

  const done = batch.stepsOf(planned);
  const steps = done.length > EVENTS_PER_BATCH ? [] : done;
  await recordEvents(batch.context, [
    ...steps.map(({ action, file, nodeId, reason }) => ({
      kind: action,
      file,
      nodeId,
      message: reason,
      attention: false,
    })),
    ...batch.notices.map(noticeToEvent),
  ]);
}

/**
 * Frees the paths and aliases of nodes whose files were swapped or moved over, so that the files now
 * there can take them. Needs a transaction. Gives the path that each node is tracked at meanwhile.
 */
export async function releaseDisplacedPaths(
  { host, ledger }: MirrorContext,
  displaced: EntrySummary[],
): Promise<Map<string, string>> {
  const uuids = displaced.map(({ uuid }) => uuid);
  const entries = await ledger.entries.byUuids(uuids);
  const nodes = new Map((await host.load(uuids)).map((node) => [node.uuid, node]));
  const tracked = new Map<string, string>();
  await ledger.links.countMove();
  for (const { uuid, file: seen } of displaced) {
    const [entry, node] = [entries.get(uuid), nodes.get(uuid)];
    if (entry?.file !== seen) continue;
    const holdsPath = node && !node.trashed && node.alias === entry.alias;
    const [saved] = holdsPath
      ? await host.save([{ uuid, alias: null, modified: node.modified }], "file")
      : [];
    const revision =
      saved && "revision" in saved && entry.revision === node?.revision ? saved.revision : entry.revision;
    const file = fileFor({ id: entry.id, alias: null }).replace(".htm", "~00000000.htm");
    await ledger.entries.put([
      { ...entry, file, vacated: entry.vacated ?? seen, revision, alias: null, signature: "" },
    ]);
    tracked.set(uuid, file);
  }
  return tracked;
}
