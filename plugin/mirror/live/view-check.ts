import { lstatSync, type Stats } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Head } from "../../core/index.ts";
import { filePathForNode } from "../../format/index.ts";
import { fileSignature, hasStableSignature } from "../archive/file-state.ts";
import { type MirrorContext, shouldBeArchived } from "../options.ts";
import type { Outcome } from "../outcome.ts";
import { BACKGROUND_SYNC_REQUEST, type SyncRequest } from "../plan/rules.ts";

/** How long a missing file gets to come back. It is shorter than the watcher's, because a visitor is waiting. */
const GRACE_MS = 400;

/** In `aggressive` mode, looks at a page's file before every view, so that no watcher is needed. */
export class PageViewCheck {
  readonly #context: MirrorContext;
  readonly #run: (request: SyncRequest) => Promise<Outcome>;
  /** Each file as it was when last checked, by its node's uuid, or by its path if it has no node. */
  readonly #seen = new Map<string, { file: string; signature: string; revision?: number }>();
  readonly #checking = new Map<string, Promise<void>>();

  constructor(context: MirrorContext, run: (request: SyncRequest) => Promise<Outcome>) {
    this.#context = context;
    this.#run = run;
  }

  /** While the file is unchanged, this costs one `lstat` and returns no promise. */
  beforeView(path: string, node: Head | undefined): Promise<void> | undefined {
    if (node?.alias !== path) {
      const file = filePathForNode({ id: 0, alias: path });
      const stats = path.startsWith("node/") && node ? undefined : this.#stat(file);
      if (stats && this.#seen.get(file)?.signature !== fileSignature(stats))
        return this.#enqueue(file, () => this.#checkNew(file, stats));
    }
    if (!node || !shouldBeArchived(node, this.#context.options)) return undefined;
    const seen = this.#seen.get(node.uuid);
    if (seen?.revision === node.revision && seen.signature === signatureOrMissing(this.#stat(seen.file)))
      return undefined;
    return this.#enqueue(node.uuid, () => this.#checkNode(node));
  }

  #stat(file: string): Stats | undefined {
    try {
      return lstatSync(`${this.#context.options.folder}/${file}`, { throwIfNoEntry: false });
    } catch {
      return undefined;
    }
  }

  #enqueue(key: string, check: () => Promise<void>): Promise<void> {
    // Wait for a running check, then check again: it may have missed an edit made just before this view.
    const next = (this.#checking.get(key) ?? Promise.resolve())
      .then(check)
      .catch(() => undefined) // The page is still shown as the database has it. The watcher reports the cause.
      .finally(() => this.#checking.get(key) === next && this.#checking.delete(key));
    this.#checking.set(key, next);
    return next;
  }

  async #checkNew(file: string, stats: Stats): Promise<void> {
    if (this.#seen.get(file)?.signature === fileSignature(stats)) return;
    const settled = hasStableSignature(stats);
    await this.#run(BACKGROUND_SYNC_REQUEST);
    if (settled) this.#seen.set(file, { file, signature: fileSignature(stats) });
  }

  async #checkNode({ uuid, revision }: Head): Promise<void> {
    const entry = (await this.#context.ledger.entries.byUuids([uuid])).get(uuid);
    if (!entry) return;
    const stats = this.#stat(entry.file);
    const [signature, seen] = [signatureOrMissing(stats), this.#seen.get(uuid)];
    const isKnown =
      signature === entry.signature || (seen?.file === entry.file && seen.signature === signature);
    const settled = !stats || hasStableSignature(stats);
    if (!isKnown) {
      const { waiting } = await this.#run({ ...BACKGROUND_SYNC_REQUEST, only: [uuid] });
      if (waiting.includes(uuid)) {
        await sleep(GRACE_MS);
        const again = await this.#run({ intent: "sync", only: [uuid], previouslyMissing: new Set(waiting) });
        if (again.waiting.length > 0) return;
      }
    }
    if (isKnown || settled) this.#seen.set(uuid, { file: entry.file, signature, revision });
  }
}

function signatureOrMissing(stats: Stats | undefined): string {
  return stats ? fileSignature(stats) : "missing";
}
