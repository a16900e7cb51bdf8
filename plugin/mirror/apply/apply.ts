import type { Origin } from "../../core/index.ts";
import { fileFor } from "../../format/index.ts";
import { notePath } from "../archive/sidecars.ts";
import type { NewEvent } from "../ledger/activity.ts";
import type { Entry, Summary } from "../ledger/entries.ts";
import type { Context } from "../options.ts";
import { eventOf } from "../outcome.ts";
import type { Action } from "../plan/action.ts";
import type { Batch, Planned } from "./batch.ts";
import { keepNote } from "./notes.ts";
import { readFiles } from "./read-files.ts";
import { retireFile, writeFiles } from "./write-files.ts";

/** More steps than this in a batch are a bulk job, which would only flood the list of events. */
const EVENTS_PER_BATCH = 20;

function ofKind<Kind extends Action["kind"]>(planned: Planned[], ...kinds: Kind[]): Planned<Kind>[] {
  return planned.filter((item): item is Planned<Kind> => kinds.includes(item.action.kind as Kind));
}

async function trashNodes(batch: Batch, items: Planned<"trash">[]): Promise<void> {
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
      batch.writer.folder.remove(notePath(entry.file));
    } catch {
      // A note that stays only lets a new file at that path bring this node back.
    }
  }
}

/** Marks the files whose links no longer lead to the right file. */
async function markLinkers({ context: { ledger }, places, redirected, relinked }: Batch): Promise<void> {
  if (redirected.size === 0) return;
  await places.announce();
  const linkers = await ledger.links.outdated([...redirected], (paths) => places.filesAt(paths));
  for (const uuid of await ledger.entries.markStale(linkers)) relinked.add(uuid);
}

/** Needs a transaction. Listeners hear of the events once it has committed. */
export async function recordEvents({ host, ledger, options }: Context, events: NewEvent[]): Promise<void> {
  await ledger.activity.add(events);
  host.sql.afterCommit(() => {
    for (const event of events) options.onEvent?.(event);
  });
}

/** Carries out planned actions and records them. Needs the transaction in which they were planned. */
export async function apply(batch: Batch, planned: Planned[], origin: Origin): Promise<void> {
  const { ledger } = batch.context;
  for (const { action, node, entry, file } of ofKind(planned, "none", "forget", "report")) {
    if (!entry) continue;
    if (action.kind === "forget") batch.forget(entry);
    if (action.kind === "report" && action.hold && !entry.held)
      batch.entries.push({ ...entry, held: true, signature: "" });
    const isAsRemembered = action.kind === "none" && file?.hash === entry.hash && file.path === entry.file;
    if (!isAsRemembered) continue;
    const note = node && {
      hash: entry.hash,
      declaredUuid: entry.declaredUuid ?? (entry.stamp ? entry.uuid : undefined),
      node,
    };
    if (entry.unnoted && !keepNote(batch.writer, entry.file, note)) continue;
    if (entry.held || entry.unnoted || (file.signature !== "" && file.signature !== entry.signature))
      batch.entries.push({
        ...entry,
        held: undefined,
        unnoted: undefined,
        signature: file.signature,
      } satisfies Entry);
  }
  await trashNodes(batch, ofKind(planned, "trash"));
  for (const item of ofKind(planned, "retire")) retireFile(batch, item);
  await readFiles(batch, ofKind(planned, "adopt", "create", "read", "merge"), origin);
  // Writing chooses names and resolves links from the ledger, which must first know of the above.
  const save = async (): Promise<void> => {
    await ledger.entries.remove(batch.forgotten.splice(0));
    await ledger.entries.put(batch.entries.splice(0));
  };
  await save();
  await writeFiles(batch, ofKind(planned, "write"));
  await save();
  await ledger.links.update(batch.links);
  await markLinkers(batch);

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
    ...batch.notices.map(eventOf),
  ]);
}

/**
 * Frees the paths and aliases of nodes whose files were swapped or moved over, so that the files now
 * there can take them. Needs a transaction. Gives the path that each node is tracked at meanwhile.
 */
export async function vacate({ host, ledger }: Context, displaced: Summary[]): Promise<Map<string, string>> {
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
