import type { Origin } from "../../core/index.ts";
import { saveSnapshot, snapshotPath } from "../archive/sidecars.ts";
import type { NewActivityEvent } from "../ledger/activity.ts";
import type { MirrorContext } from "../options.ts";
import { noticeToEvent, stepToEvent } from "../outcome.ts";
import type { SyncAction } from "../plan/action.ts";
import type { PlannedSyncItem } from "../plan/plan-batch.ts";
import type { SyncBatch } from "./batch.ts";
import { flushChecksums } from "./checksums.ts";
import { readFilesIntoNodes } from "./read-files.ts";
import { moveFileToTrash, writeNodeFiles } from "./write-files.ts";

/** More steps than this in a batch are a bulk job, which would only flood the list of events. */
const EVENTS_PER_BATCH = 20;

function ofKind<Kind extends SyncAction["kind"]>(planned: PlannedSyncItem[], ...kinds: Kind[]) {
  return planned.filter((item): item is PlannedSyncItem<Kind> => kinds.includes(item.action.kind as Kind));
}

async function trashNodes(batch: SyncBatch, items: PlannedSyncItem<"trash">[]): Promise<void> {
  const entries = items.flatMap(({ entry }) => entry ?? []);
  if (entries.length === 0) return;
  const uuids = entries.map(({ uuid }) => uuid);
  await batch.context.host.trash(uuids, "file");
  for (const item of items) batch.done(item);
  for (const entry of entries) {
    batch.forget(entry);
    try {
      batch.writer.folder.remove(snapshotPath(entry.file));
    } catch {
      // A leftover snapshot is harmless: at most, a new file at that path brings this node back.
    }
  }
}

/** Marks the files whose links no longer lead to the right file. */
async function markLinkingFilesStale(batch: SyncBatch): Promise<void> {
  const { context, pathIndex, changedPaths, toRelink } = batch;
  const { links, entries } = context.ledger;
  if (changedPaths.size === 0) return;
  await pathIndex.recordMove();
  const ids = await links.nodesWithStaleLinks([...changedPaths], (paths) => pathIndex.filesAt(paths));
  for (const uuid of await entries.markStale(ids)) toRelink.add(uuid);
}

/** Needs a transaction. Listeners hear of the events once it has committed. */
export async function recordActivityEvents(
  { host, ledger, options }: MirrorContext,
  events: NewActivityEvent[],
) {
  await ledger.activity.add(events);
  host.sql.afterCommit(() => {
    for (const event of events) options.onEvent?.(event);
  });
}

/** For a file that is as the ledger recorded it: stores its new signature, and retries a failed snapshot. */
function refreshEntry(batch: SyncBatch, { node, entry, file }: PlannedSyncItem): void {
  if (!entry || file?.hash !== entry.hash || file.path !== entry.file) return;
  const { signature } = file;
  if (entry.needsSnapshot) {
    const declaredUuid = entry.declaredUuid ?? (entry.fileRevision === null ? undefined : entry.uuid);
    if (!saveSnapshot(batch.writer, entry.file, node && { hash: entry.hash, declaredUuid, node })) return;
  }
  if (entry.deletionHeld || entry.needsSnapshot || (signature !== null && signature !== entry.signature))
    batch.entries.push({ ...entry, deletionHeld: undefined, needsSnapshot: undefined, signature });
}

/** Carries out planned actions and records them. Needs the transaction in which they were planned. */
export async function applySyncPlan(
  batch: SyncBatch,
  planned: PlannedSyncItem[],
  origin: Origin,
): Promise<void> {
  const { ledger } = batch.context;
  for (const item of planned) {
    const { action, entry } = item;
    if (action.kind === "none") refreshEntry(batch, item);
    if (action.kind === "forget" && entry) batch.forget(entry);
    if (action.kind === "report" && action.holdDeletion && entry && !entry.deletionHeld)
      batch.entries.push({ ...entry, deletionHeld: true, signature: null });
  }
  await trashNodes(batch, ofKind(planned, "trash"));
  for (const item of ofKind(planned, "retire")) moveFileToTrash(batch, item);
  await readFilesIntoNodes(batch, ofKind(planned, "adopt", "create", "read", "merge"), origin);
  // Writing chooses names and resolves links from the ledger, so the ledger must be up to date first.
  const save = async (): Promise<void> => {
    await ledger.entries.remove(batch.forgotten.splice(0));
    await ledger.entries.put(batch.entries.splice(0));
  };
  await save();
  await writeNodeFiles(batch, ofKind(planned, "write"));
  await save();
  await ledger.links.update(batch.links);
  await markLinkingFilesStale(batch);
  flushChecksums(batch);

  const done = batch.stepsOf(planned);
  const steps = done.length > EVENTS_PER_BATCH ? [] : done;
  await recordActivityEvents(batch.context, [...steps.map(stepToEvent), ...batch.notices.map(noticeToEvent)]);
}
