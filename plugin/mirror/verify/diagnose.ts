/** Decides what has happened to each suspect file: damage, an edit, or one that cannot be told. It is pure. */
import { originalOfConflictCopy } from "../../format/index.ts";
import { type Checksum, hasSameTime, isSameContent } from "../checksums/checksum.ts";
import { backupRemedy, type Remedies } from "../remedies.ts";
import { conflictCopyMessage } from "../scan/conflict-copies.ts";
import { type Finding, kindOfFile, type SuspectFile } from "./finding.ts";
import { hasHash } from "./read-archive.ts";

export interface Circumstances {
  remedies: Remedies;
  hasDatabase: boolean;
  /** What is still wrong after a repair has no good copy. */
  isRepair?: boolean;
  /** False for an archive from an earlier release, where a file without a checksum is no fault. */
  expectsChecksums: boolean;
  /** Most files still have the time that was recorded with their checksum. */
  timesAreKept: boolean;
}

type Verdict = [Finding["code"], message: string] | undefined;
type Found = SuspectFile & { found: Checksum };

const BACKUP = "Put it back from a backup";

function canBeRewritten({ path, entry }: SuspectFile): boolean {
  return entry !== undefined && ["pages", "sources"].includes(kindOfFile(path));
}

function remedyFor(suspect: SuspectFile, { remedies, isRepair }: Circumstances): string {
  if (canBeRewritten(suspect)) return `Run ${remedies.repair} to write it again`;
  if (isRepair) return `${BACKUP}, as no good copy was found here`;
  return backupRemedy(remedies);
}

function diagnoseAbsent(suspect: SuspectFile, circumstances: Circumstances): Verdict {
  const { recorded, entry, path } = suspect;
  if (recorded.length === 0 && entry?.file !== path) return undefined;
  // A sync reports this state too, and names the same remedy.
  if (entry && kindOfFile(path) === "pages")
    return ["missing", `it is missing. Run ${circumstances.remedies.export} to write it again.`];
  const ifMeant = canBeRewritten(suspect)
    ? ""
    : ` If it was deleted on purpose, run ${circumstances.remedies.accept}.`;
  return ["missing", `it is missing. ${remedyFor(suspect, circumstances)}.${ifMeant}`];
}

function describeChange({ recorded: [recorded], found }: Found): string {
  if (found.size === 0) return "it is empty";
  const isResized = recorded && recorded.size !== found.size;
  return isResized ? `it has ${found.size} bytes in place of ${recorded.size}` : "its content has changed";
}

function diagnoseChanged(suspect: Found, circumstances: Circumstances): Verdict {
  const { path, recorded, found, unreadable, entry } = suspect;
  const { remedies, timesAreKept } = circumstances;
  const [kind, change, remedy] = [
    kindOfFile(path),
    describeChange(suspect),
    remedyFor(suspect, circumstances),
  ];
  const pageEntry = kind === "pages" ? entry : undefined;
  const ledgerTime = pageEntry?.signature ? Number(pageEntry.signature.split(":")[1]) : undefined;
  const times = [...recorded, ...(ledgerTime === undefined ? [] : [{ mtimeMs: ledgerTime }])];
  if (times.some((time) => hasSameTime(time, found)))
    return [
      "damaged",
      `it is damaged: ${change}, yet its time has not, as it would with an edit. ${remedy}.`,
    ];
  // Nobody edits a source, so any change to one is damage.
  if (found.size === 0 || kind === "sources") return ["damaged", `it is damaged: ${change}. ${remedy}.`];
  if (unreadable) return ["damaged", `it is damaged or half saved: ${unreadable} Or else: ${remedy}.`];

  const lastSeen = ledgerTime ?? (pageEntry || timesAreKept ? recorded[0]?.mtimeMs : undefined);
  const isNewer = lastSeen !== undefined && found.mtimeMs > lastSeen;
  if (isNewer && kind === "pages") {
    const read = circumstances.hasDatabase ? remedies.syncAggressive : remedies.restore;
    return [
      "edited",
      `it has an edit that Offprint has not read yet: its time is newer. Run ${read} to read it.`,
    ];
  }
  const doubt = isNewer
    ? "It was saved again, on purpose or not"
    : "Its time does not tell an edit from damage";
  const take = pageEntry ? remedies.syncAggressive : remedies.accept;
  return ["changed", `${change}. ${doubt}. If the change is meant, run ${take}. If not: ${remedy}.`];
}

function diagnosePresent(suspect: Found, circumstances: Circumstances): Verdict {
  const { path, recorded, found, unreadable, entry } = suspect;
  const { remedies, hasDatabase, expectsChecksums } = circumstances;
  const isPage = kindOfFile(path) === "pages";
  const isListed = recorded.some((some) => isSameContent(some, found));
  const isInLedger = isPage && hasHash(found, entry && (entry.lfHash ?? entry.hash));
  if (isListed && (isInLedger || !isPage || !hasDatabase)) return undefined;
  if (isListed)
    return ["edited", `it is whole, but the database has not read it yet. Run ${remedies.syncAggressive}.`];
  if (isInLedger && recorded.length === 0 && !expectsChecksums) return undefined;
  if (isInLedger) {
    const message = `it is as the database knows it, but its checksum is missing or out of date. Run ${remedies.repair}.`;
    return ["outdated-checksum", message];
  }
  if (recorded.length > 0 || (isPage && entry)) return diagnoseChanged(suspect, circumstances);
  if (unreadable) return ["unreadable", `it cannot be read: ${unreadable}`];
  if (!expectsChecksums) return undefined;
  const original = isPage && originalOfConflictCopy(path);
  if (original) return ["unrecorded", conflictCopyMessage(original)];
  const take = hasDatabase ? (isPage ? remedies.restore : remedies.sync) : remedies.accept;
  return [
    "unrecorded",
    `it has no checksum: it was added from outside, or its checksum is lost. Run ${take} to take it in.`,
  ];
}

/** Maps the paths of pages that are gone to the new files that have their content or their identity. */
function findMoves(suspects: SuspectFile[]): Map<string, string> {
  const pages = suspects.filter(({ path }) => kindOfFile(path) === "pages");
  const arrivals = new Map<string | undefined, string>();
  for (const { path, found, entry, declaredUuid } of pages)
    if (found && !entry) arrivals.set(found.hash, path).set(declaredUuid, path);
  arrivals.delete(undefined);
  return new Map(
    pages.flatMap(({ path, found, recorded, entry }) => {
      const to = !found && (arrivals.get(recorded[0]?.hash) ?? arrivals.get(entry?.uuid));
      return to ? [[path, to]] : [];
    }),
  );
}

export function diagnose(suspects: SuspectFile[], circumstances: Circumstances): Finding[] {
  const moves = findMoves(suspects);
  const arrived = new Set(moves.values());
  return suspects.flatMap((suspect): Finding | [] => {
    const { path: item, found, blocked, entry } = suspect;
    let verdict: Verdict;
    if (blocked) verdict = ["unreadable", blocked];
    else if (moves.has(item))
      verdict = [
        "moved",
        `it was moved to ${moves.get(item)}, and Offprint has not read that yet. Run ${circumstances.remedies.restore}.`,
      ];
    else if (!found) verdict = diagnoseAbsent(suspect, circumstances);
    else if (!arrived.has(item)) verdict = diagnosePresent({ ...suspect, found }, circumstances);
    return verdict ? { item, code: verdict[0], message: verdict[1], uuid: entry?.uuid, suspect } : [];
  });
}
