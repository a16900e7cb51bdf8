import { isArchivePageFile } from "../../format/index.ts";
import type { ReadCheck } from "../apply/checksums.ts";
import { ConfinedFolder } from "../archive/folder.ts";
import { isCleanCheckout } from "../archive/git.ts";
import { hasArchiveMarker } from "../archive/marker.ts";
import { uuidOfTypedSource } from "../archive/sidecars.ts";
import { readAllChecksums } from "../checksums/all.ts";
import { isFolderError } from "../checksums/store.ts";
import { freeContentsPath } from "../contents/write.ts";
import type { FileReport } from "../ledger/reports.ts";
import type { MirrorContext } from "../options.ts";
import type { SyncNotice } from "../outcome.ts";
import { doesRunReadFiles, type SyncRequest } from "../plan/rules.ts";
import { checkSideFiles, type SideFileCheck, settleSideFiles } from "./side-files.ts";

/** What a full run does with the checksums, before and after its steps. */
export class ArchiveCheck {
  readonly #context: MirrorContext;
  readonly #request: SyncRequest;
  readonly #notices: SyncNotice[] = [];
  readonly #changedPages: ReadCheck[] = [];
  /** Of the unchanged pages that were read, how many more have their recorded time than not. */
  #timesKept = 0;
  #sideFiles: SideFileCheck | undefined;

  constructor(context: MirrorContext, request: SyncRequest) {
    this.#context = context;
    this.#request = request;
  }

  async start(): Promise<void> {
    const { dryRun, intent } = this.#request;
    try {
      if (!dryRun) this.#notices.push(...(await freeContentsPath(this.#context, this.#folder())));
    } catch (error) {
      if (!isFolderError(error)) throw error;
    }
    // A restore checks each source as it reads it, and the other side files afterwards.
    if (intent !== "restore")
      this.#sideFiles = await checkSideFiles(this.#context, this.#folder(), intent === "export");
  }

  /** A run that no person asked for only reports them: the source may have arrived just ahead of its page. */
  sourcesToRewrite(): Set<string> {
    const paths = this.#request.previouslyMissing ? [] : [...(this.#sideFiles?.changed.keys() ?? [])];
    return new Set(paths.flatMap((path) => uuidOfTypedSource(path) ?? []));
  }

  addReads(checks: ReadCheck[]): void {
    for (const check of checks) {
      if (check.matches) this.#timesKept += check.keptItsTime ? 1 : -1;
      else this.#changedPages.push(check);
    }
  }

  async finish(): Promise<{ reports: FileReport[]; notices: SyncNotice[] }> {
    const [context, request, folder] = [this.#context, this.#request, this.#folder()];
    const { dryRun, intent, signal } = request;
    if (signal?.aborted || !hasArchiveMarker(folder)) return { reports: [], notices: this.#notices };
    const check = this.#sideFiles ?? (await checkSideFiles(context, folder, false));
    const isWaiting = intent !== "export" && check.unrecorded.size > 0;
    if (isWaiting && (await isCleanCheckout(folder.root))) check.unrecorded.clear();
    const takesEdits = intent === "sync" && doesRunReadFiles(request, context.options);
    const { reports, taken } = await settleSideFiles(context, folder, check, { dryRun, takesEdits });
    const message =
      "it was replaced from outside, and is taken as it is now. Offprint has no copy of the old one.";
    const notices = taken.map((item) => ({ uuid: "", item, code: "upload-replaced", message }));
    const result = { reports, notices: [...this.#notices, ...notices] };
    this.#nameChangedPages(result);
    if (intent !== "restore" || dryRun) return result;
    return { ...result, reports: result.reports.concat(await this.#lostPages(folder)) };
  }

  /** A page that was read has a new checksum now, so this is the last chance to say that it may be damaged. */
  #nameChangedPages({ reports, notices }: { reports: FileReport[]; notices: SyncNotice[] }): void {
    for (const { file, keptItsTime } of this.#changedPages) {
      const sign = keptItsTime
        ? "yet has its old time, which is a sign of damage"
        : "by an edit or by damage";
      const message = `it was read, but it differs from its checksum, ${sign}. Compare the page with a backup.`;
      const isRestore = this.#request.intent === "restore";
      if (keptItsTime && isRestore) reports.push({ file, uuid: null, state: "damaged", message });
      // Where the other files have kept their times, a new time means an edit.
      else if (keptItsTime || (isRestore && this.#timesKept < 0))
        notices.push({ uuid: "", item: file, code: "changed", message });
    }
  }

  /** The pages that the checksums list, and that neither the archive nor the database has. */
  async #lostPages(folder: ConfinedFolder): Promise<FileReport[]> {
    const { ledger, remedies } = this.#context;
    const { latest } = await readAllChecksums(folder);
    for await (const rows of ledger.columns.all("checksum")) for (const [, file] of rows) latest.delete(file);
    const message = `not restored: the archive's checksums list this page, but its file is missing. Put it back from a backup. If it was deleted on purpose, run ${remedies.accept}.`;
    return [...latest]
      .filter(([file, lines]) => isArchivePageFile(file) && lines.every(({ checksum }) => checksum))
      .flatMap(([file]) =>
        folder.has(file) ? [] : { file, uuid: null, state: "missing" as const, message },
      );
  }

  #folder(): ConfinedFolder {
    return new ConfinedFolder(this.#context.options.folder, this.#context.options.fs);
  }
}
