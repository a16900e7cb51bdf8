import { codeOf, messageOf, OffprintError } from "../../core/index.ts";
import { pathsOf } from "../../format/index.ts";
import type { BulkWriter } from "../archive/bulk-writer.ts";
import type { Writer } from "../archive/writer.ts";
import type { Case } from "../case.ts";
import type { Entry } from "../ledger/entries.ts";
import type { LinkChange, Links } from "../ledger/link-index.ts";
import type { Report } from "../ledger/reports.ts";
import type { Context } from "../options.ts";
import type { Notice, Step } from "../outcome.ts";
import type { Places } from "../places.ts";
import type { Action } from "../plan/action.ts";

export type Planned<Kind extends Action["kind"] = Action["kind"]> = Case & {
  action: Action & { kind: Kind };
  /** Absent for actions that only touch the ledger. */
  step?: Step;
};

const REMEDIES: Record<string, string> = {
  ENOSPC: "the disk is full. Free some space.",
  EDQUOT: "the disk quota is used up. Free some space.",
  EROFS: "the archive is on a read-only file system. Mount it for writing.",
  EACCES: "permission was denied. Let this user write to the archive.",
  EPERM: "permission was denied. Let this user write to the archive.",
};

/** What the actions of one transaction did, collected so that the ledger is written once. */
export class Batch {
  readonly context: Context;
  readonly writer: Writer;
  readonly places: Places;
  readonly bulk: BulkWriter | undefined;
  readonly reports: Report[] = [];
  readonly notices: Notice[] = [];
  readonly entries: Entry[] = [];
  readonly forgotten: string[] = [];
  readonly links: LinkChange[] = [];
  /** Site paths that may now lead to another file, or to none. */
  readonly redirected = new Set<string>();
  /** Nodes whose files must be written once this batch has committed. */
  readonly outdated = new Set<string>();
  /** Nodes whose files link to a page that has moved, come or gone. */
  readonly relinked = new Set<string>();
  /** Files written or moved, for a shared flush. */
  readonly written: string[] = [];
  /** A file changed under our hands, so the run should look again. */
  unsure = false;
  readonly #done = new Set<Step | undefined>();

  constructor(context: Context, writer: Writer, places: Places, bulk?: BulkWriter) {
    this.bulk = bulk;
    this.places = places;
    this.context = context;
    this.writer = writer;
  }

  record(entry: Entry, before: Entry | undefined, links: Links): void {
    entry.links = this.context.ledger.links.digestsOf(links);
    this.entries.push(entry);
    this.links.push({ node: entry.id, before: before?.links ?? [], after: entry.links });
    const [now, then] = [pathsOf(entry), before ? pathsOf(before) : []];
    if (before?.file === entry.file && now.join("\n") === then.join("\n")) return;
    // An entry that waits to be written has the alias that its file stands for, which may not be the node's.
    this.#redirect([...now, ...then], entry.stale || entry.revision === 0 ? undefined : entry);
  }

  forget(entry: Entry): void {
    this.forgotten.push(entry.uuid);
    this.links.push({ node: entry.id, before: entry.links ?? [], after: [] });
    this.#redirect(pathsOf(entry));
  }

  #redirect(paths: string[], now?: Entry): void {
    this.places.moved(paths, now);
    for (const path of paths) this.redirected.add(path);
  }

  tell(uuid: string, file: string, code: string, message: string): void {
    this.notices.push({ uuid, item: file, code, message });
  }

  done({ step }: Planned): void {
    this.#done.add(step);
  }

  /** The steps that were carried out, in the order of the plan. */
  stepsOf(planned: Planned[]): Step[] {
    return planned.flatMap(({ step }) => (step && this.#done.has(step) ? step : []));
  }

  /** Runs the file operations of one action. If they fail, that action alone is left undone. */
  attempt(item: Planned, work: () => void): void {
    try {
      work();
      this.done(item);
    } catch (error) {
      this.fail(item, error);
    }
  }

  fail({ node, entry, step }: Planned, error: unknown): void {
    const code = codeOf(error);
    if (code === "changed-meanwhile") this.unsure = true;
    // The system's own message names a scratch file, which differs at each attempt.
    const unknown = `${messageOf(error).replace(/, \w+ '.*$/s, "")}. Check the archive folder.`;
    const why = error instanceof OffprintError ? error.message : (REMEDIES[code] ?? unknown);
    const file = step?.file ?? entry?.file ?? "";
    this.reports.push({ file, uuid: node?.uuid ?? null, state: "unwritten", message: `not written: ${why}` });
  }
}
