/** Decides whether a file's `DCTERMS.available` schedules its node, or only describes the page. */
import { isFuture, type Node } from "../../core/index.ts";
import {
  availableElement,
  availableTextOf,
  availableTime,
  type ParsedPage,
  toClockTime,
  withoutAvailable,
} from "../../format/index.ts";
import type { LedgerEntry } from "../ledger/entries.ts";

interface ScheduleFacts {
  /** Absent if the host does not schedule. */
  timeZone: string | undefined;
  entry?: Pick<LedgerEntry, "extraHead">;
  /** The version of the node that the file's edit started from. */
  known?: Pick<Node, "status" | "publishAt">;
}

/** Without a schedule, a line that the file has had all along stays among its head elements, and does nothing. */
function addedTime(page: ParsedPage, { entry, known }: ScheduleFacts, timeZone: string): string | undefined {
  const before = new Set(entry?.extraHead?.map(availableTextOf));
  const added = page.extraHead.filter((markup) => !before.has(availableTextOf(markup)));
  // In a file that Offprint wrote and that the ledger does not know, the line may be years old.
  const mayBeOld = !entry && page.revision !== undefined;
  let time: string | undefined;
  try {
    time = availableTime(added, timeZone);
  } catch (error) {
    if (!mayBeOld) throw error;
  }
  if (!time || isFuture(time) || time === known?.publishAt) return time;
  const staysDraft = (page.status ?? known?.status) === "draft" && known?.status !== "published";
  return staysDraft && !mayBeOld ? time : undefined;
}

/** The page with a `publishAt` exactly if the file has a schedule. That line is then no longer a head element to keep. */
export function withFileSchedule(page: ParsedPage, facts: ScheduleFacts): ParsedPage {
  const { publishAt: marked, ...unscheduled } = page;
  if (facts.timeZone === undefined)
    return marked ? { ...unscheduled, extraHead: [...page.extraHead, availableElement(marked)] } : page;
  const publishAt = marked ? undefined : addedTime(page, facts, facts.timeZone);
  return publishAt ? { ...page, publishAt, extraHead: withoutAvailable(page.extraHead) } : page;
}

/** A time in the future keeps a page private, whatever its status says. A published page has no schedule. */
export function statusAndSchedule<Default extends Node["status"] | undefined>(
  page: ParsedPage,
  fallback: Default,
) {
  const { publishAt } = page;
  const status: Node["status"] | Default = page.status ?? fallback;
  if (!publishAt) return { status };
  return isFuture(publishAt) || status === "draft" ? { status: "draft" as const, publishAt } : { status };
}

/** Says what a file does to a schedule. `known` is absent for a new file. */
export function scheduleRemarks(page: ParsedPage, { known, timeZone = "UTC" }: ScheduleFacts): string[] {
  const { status, publishAt } = statusAndSchedule(page, known?.status);
  if (!publishAt)
    return known?.publishAt && status === "draft"
      ? ["it has no DCTERMS.available any more, so it is a draft that is not scheduled."]
      : [];
  const time = `${toClockTime(publishAt, timeZone).replace("T", " ")} ${timeZone}`;
  if (page.status === "published")
    return [
      `it says "published", but is a draft until ${time}. To publish it now, remove its DCTERMS.available too.`,
    ];
  return publishAt === known?.publishAt ? [] : [`its DCTERMS.available schedules it for ${time}.`];
}
