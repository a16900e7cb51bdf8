import { type Node, OffprintError, type Origin } from "../../core/index.ts";
import { canonicalPath, type Page } from "../../format/index.ts";
import { type FileState, versionMark } from "../archive/observe.ts";
import type { Arrival, Edit } from "../case.ts";
import { contentOf } from "../content.ts";
import type { Entry } from "../ledger/entries.ts";
import { becameHtml } from "../scan/arrival.ts";
import type { Batch, Planned } from "./batch.ts";
import { keepNote } from "./notes.ts";
import { agreement, extraHeadOf } from "./write-files.ts";

export type Inbound = Planned<"adopt" | "create" | "read" | "merge">;
type Taken = Inbound & { file: FileState; reading: Edit | Arrival };

/** Whether the file alone would restore to this very node. */
function speaksFor(page: Page, node: Node): boolean {
  const keys = [
    "uuid",
    "id",
    "revision",
    "created",
    "modified",
    "type",
    "status",
    "format",
    "author",
    "language",
  ] as const;
  return (
    keys.every((key) => page[key] === node[key]) &&
    (page.alias ? canonicalPath(page.alias) : null) === node.alias &&
    Object.values(page.titles).every((title) => title === node.title)
  );
}

async function tellOf(
  batch: Batch,
  { node: before, file, reading, action }: Taken,
  node: Node,
): Promise<void> {
  if (action.kind === "adopt") return;
  const tell = (code: string, message: string): void => batch.tell(node.uuid, file.path, code, message);
  for (const remark of reading.remarks) tell("remark", remark);
  const wanted = reading.kind === "arrival" ? reading.input.id : undefined;
  if (wanted !== undefined && wanted !== node.id) {
    tell(
      "renumbered",
      `another node has its id, ${wanted}, so it is node ${node.id} here. Check links and tokens that name it by number.`,
    );
  }
  if (reading.dropped.length > 0) {
    tell(
      "dropped",
      `the filter dropped ${reading.dropped.join(", ")}. The file still has it, and a copy is kept when the file is next written.`,
    );
  }
  if (
    before &&
    before.body !== node.body &&
    before.format !== node.format &&
    /markdown|plain/.test(before.format) &&
    node.body === node.html
  ) {
    tell("became-html", becameHtml(before.format));
  }
  if (!action.clash) return;
  const id = await batch.context.ledger.conflicts.add({
    ...action.clash,
    uuid: node.uuid,
    nodeId: node.id,
    file: file.path,
  });
  const { overlaps, live } = action.clash;
  tell(
    "conflict",
    `conflict ${id}: the file and the CMS disagree on ${overlaps.join(", ")}. The ${live === "cms" ? "CMS" : "file"}'s version is live and both are kept. See "offprint conflicts".`,
  );
}

/** The node's real file is written next. The stray goes only once the merge is committed. */
function dismissStray(batch: Batch, { file }: Taken, node: Node): void {
  const { sql } = batch.context.host;
  sql.afterCommit(() =>
    sql.transaction(async () => {
      try {
        const kept = batch.writer.shelve(file, "kept");
        batch.tell(
          node.uuid,
          file.path,
          "kept-copy",
          `the page has moved, so this edit went into its new file. This one is kept as ${kept}.`,
        );
      } catch {
        // It stays, and the next run merges it again, which changes nothing.
      }
    }),
  );
}

async function record(batch: Batch, item: Taken, node: Node): Promise<void> {
  const { entry, file, reading, action } = item;
  const { page, stamp } = reading;
  const madeDraft = reading.kind === "arrival" && reading.madeDraft === true;
  // Either way the node says more than the file, which is written again.
  const merged = action.kind === "merge" || madeDraft;
  const edit = reading.kind === "edit" ? reading : undefined;
  const isExact = !merged && speaksFor(page, node);
  if (!isExact || edit) {
    const last = {
      titles: page.titles,
      declaredAlias: page.alias && canonicalPath(page.alias),
      content: edit?.content ?? { ...contentOf(node), status: madeDraft ? "published" : node.status },
      outdated: edit?.outdated || undefined,
    };
    await batch.context.ledger.readings.put([{ uuid: node.uuid, stamp, reading: last }]);
  }
  await tellOf(batch, item, node);
  if (edit?.stray) {
    batch.outdated.add(node.uuid);
    return dismissStray(batch, item, node);
  }
  const note = isExact ? undefined : { hash: file.hash, declaredUuid: page.uuid, node };
  const isNoted = merged || keepNote(batch.writer, file.path, note, entry);

  const placedAs = edit && (edit.moved || !entry ? edit.content.alias : entry.alias);
  // The source of a node that comes back is still in the archive's trash.
  const lacksSource =
    !reading.source &&
    isExact &&
    (node.body !== node.html || (item.node?.trashed === true && reading.links.size > 0));
  const next: Entry = Object.assign(agreement(node, entry, merged ? undefined : versionMark(file)), {
    file: file.path,
    hash: file.hash,
    // With no signature, every scan comes back to it.
    signature: isNoted ? file.signature : "",
    unnoted: !isNoted || undefined,
    stamp,
    source: reading.source,
    read: true,
    stale:
      (edit !== undefined && placedAs !== node.alias) ||
      lacksSource ||
      (action.kind === "adopt" && (entry?.stale ?? false)),
    extraHead: extraHeadOf(item),
    declaredUuid: page.uuid === node.uuid ? undefined : page.uuid,
    unclosed: !page.closed || undefined,
    keep:
      reading.dropped.length > 0 ||
      reading.extracted ||
      (action.kind === "merge" && action.clash !== undefined) ||
      ((file.hash === entry?.hash || entry?.revision === 0) && entry.keep) ||
      undefined,
  });
  // Until the merge is written, the file agrees with no revision, and still stands where its old alias put it.
  batch.record(
    merged
      ? { ...next, revision: 0, alias: edit ? (placedAs ?? null) : node.alias }
      : next.stale && edit
        ? { ...next, alias: placedAs ?? null }
        : next,
    entry,
    reading.links,
  );
  if (merged || next.stale) batch.outdated.add(node.uuid);
}

/** Saves what files say into their nodes. No page file is changed here: a merge is written in a later batch. */
export async function readFiles(batch: Batch, planned: Inbound[], origin: Origin): Promise<void> {
  const items = planned.filter(
    (item): item is Taken => item.file !== undefined && item.reading !== undefined,
  );
  for (const merges of [false, true]) {
    const some = items.filter(({ action }) => (action.kind === "merge") === merges);
    const inputs = some.map(({ action }) => ("inputs" in action ? action.inputs : []));
    const results =
      inputs.flat().length > 0 ? await batch.context.host.save(inputs.flat(), merges ? "merge" : origin) : [];
    for (const [index, item] of some.entries()) {
      const saved = results.splice(0, inputs[index]?.length).at(-1) ?? item.node;
      if (saved instanceof OffprintError) {
        batch.reports.push({
          file: item.file.path,
          uuid: item.node?.uuid ?? null,
          state: "unreadable",
          message: `not read: ${saved.message}`,
        });
      } else if (saved) {
        await record(batch, item, saved);
        batch.done(item);
      }
    }
  }
}
