import { errorCode, errorMessage, OffprintError } from "../../core/index.ts";
import { sitePathsOf } from "../../format/index.ts";
import type { BulkWriter } from "../archive/bulk-writer.ts";
import { GitIndex } from "../archive/git.ts";
import type { ArchiveWriter } from "../archive/writer.ts";
import type { ChecksumStore } from "../checksums/store.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import type { LinkedFilesByPath, LinkIndexChange } from "../ledger/link-index.ts";
import type { FileReport } from "../ledger/reports.ts";
import type { MirrorContext } from "../options.ts";
import type { SyncNotice, SyncStep } from "../outcome.ts";
import type { PathIndex } from "../path-index.ts";
import type { PlannedSyncItem } from "../plan/plan-batch.ts";
import type { ReadCheck } from "./checksums.ts";

const WRITE_ERROR_MESSAGES: Record<string, string> = {
  ENOSPC: "the disk is full. Free some space.",
  EDQUOT: "the disk quota is used up. Free some space.",
  EROFS: "the archive is on a read-only file system. Mount it for writing.",
  EACCES: "permission was denied. Let this user write to the archive.",
  EPERM: "permission was denied. Let this user write to the archive.",
};

/** What the actions of one transaction did, collected so that the ledger is written once. */
export class SyncBatch {
  readonly context: MirrorContext;
  readonly writer: ArchiveWriter;
  readonly pathIndex: PathIndex;
  readonly bulk: BulkWriter | undefined;
  readonly checksums: ChecksumStore;
  readonly git: GitIndex;
  readonly reports: FileReport[] = [];
  readonly notices: SyncNotice[] = [];
  readonly entries: LedgerEntry[] = [];
  readonly forgotten: string[] = [];
  readonly links: LinkIndexChange[] = [];
  /** Site paths that may now lead to another file, or to none. */
  readonly changedPaths = new Set<string>();
  /** Nodes whose files must be written once this batch has committed. */
  readonly toRewrite = new Set<string>();
  /** Nodes whose files link to a page that was added, removed or moved. */
  readonly toRelink = new Set<string>();
  /** Files written or moved, for a shared flush. */
  readonly written: string[] = [];
  readonly readChecks: ReadCheck[] = [];
  /** Paths that a file may have left. */
  readonly vacated = new Set<string>();
  /** How many pages the table of contents must now list differently. */
  listingChanges = 0;
  /** A file changed while the batch was working on it, so the run must scan again. */
  needsRescan = false;
  readonly #done = new Set<SyncStep | undefined>();

  constructor(
    context: MirrorContext,
    writer: ArchiveWriter,
    pathIndex: PathIndex,
    checksums: ChecksumStore,
    bulk?: BulkWriter,
  ) {
    this.bulk = bulk;
    this.pathIndex = pathIndex;
    this.context = context;
    this.writer = writer;
    this.checksums = checksums;
    this.git = new GitIndex(writer.folder.root);
  }

  /** Queues a ledger entry, and the changes to the link index that follow from it. */
  record(entry: LedgerEntry, before: LedgerEntry | undefined, links: LinkedFilesByPath): void {
    entry.links = this.context.ledger.links.digestsOf(links);
    this.entries.push(entry);
    if (before && before.file !== entry.file) this.vacated.add(before.file);
    if (before?.file !== entry.file || before.listing !== entry.listing) this.listingChanges++;
    this.links.push({ node: entry.id, before: before?.links ?? [], after: entry.links });
    const [now, then] = [sitePathsOf(entry), before ? sitePathsOf(before) : []];
    if (before?.file === entry.file && now.join("\n") === then.join("\n")) return;
    // Until its file is written, an entry has the file's alias, which may not be the node's.
    this.#redirect([...now, ...then], entry.stale || entry.revision === null ? undefined : entry);
  }

  forget(entry: LedgerEntry): void {
    this.forgotten.push(entry.uuid);
    this.vacated.add(entry.file);
    this.listingChanges++;
    this.links.push({ node: entry.id, before: entry.links ?? [], after: [] });
    this.#redirect(sitePathsOf(entry));
  }

  #redirect(paths: string[], now?: LedgerEntry): void {
    this.pathIndex.update(paths, now);
    for (const path of paths) this.changedPaths.add(path);
  }

  notify(uuid: string, file: string, code: string, message: string): void {
    this.notices.push({ uuid, item: file, code, message });
  }

  done({ step }: PlannedSyncItem): void {
    this.#done.add(step);
  }

  /** The steps that were carried out, in the order of the plan. */
  stepsOf(planned: PlannedSyncItem[]): SyncStep[] {
    return planned.flatMap(({ step }) => (step && this.#done.has(step) ? step : []));
  }

  /** Runs the file operations of one action. If they fail, that action alone is left undone. */
  attempt(item: PlannedSyncItem, work: () => void): void {
    try {
      work();
      this.done(item);
    } catch (error) {
      this.fail(item, error);
    }
  }

  fail({ node, entry, step }: PlannedSyncItem, error: unknown): void {
    const code = errorCode(error);
    if (code === "changed-meanwhile") this.needsRescan = true;
    // Cut the scratch file's name from the system's message, or each retry would look like a new problem.
    const unknown = `${errorMessage(error).replace(/, \w+ '.*$/s, "")}. Check the archive folder.`;
    const why = error instanceof OffprintError ? error.message : (WRITE_ERROR_MESSAGES[code] ?? unknown);
    const file = step?.file ?? entry?.file ?? "";
    this.reports.push({ file, uuid: node?.uuid ?? null, state: "unwritten", message: `not written: ${why}` });
  }
}
