/** Repairs that need no node: putting back a good copy of a file, and changing the checksums. */
import { errorMessage, type Problem } from "../../core/index.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import { listFilesBelow } from "../archive/listing.ts";
import { ArchiveWriter, OFFPRINT_FOLDER } from "../archive/writer.ts";
import { checksumOfBytes, isSameContent, measureFile } from "../checksums/checksum.ts";
import { ChecksumStore } from "../checksums/store.ts";
import { type Finding, kindOfFile, type SuspectFile } from "./finding.ts";

/** Something that may be a good copy of a file. `from` completes "put back from". */
export type SpareCopy = { from: string; bytes: Uint8Array };

/** Where else a file may be had, such as a connected CMS. What it gives is checked against the checksum. */
export type SpareCopySource = (path: string) => AsyncIterable<SpareCopy>;

/** Runs `work` under the lock on the archive, where there is one. */
export type Lock = <Result>(work: () => Promise<Result>) => Promise<Result>;

interface Places {
  folder: ConfinedFolder;
  uploadsByHash: Map<string, string>;
  spareCopies?: SpareCopySource;
  lock: Lock;
}

async function* copiesOf({ path, recorded }: SuspectFile, { folder, uploadsByHash, spareCopies }: Places) {
  const twins = recorded.flatMap(({ hash }) => uploadsByHash.get(hash) ?? []);
  const earlier = ["kept", "trash"].flatMap((name) =>
    listFilesBelow(folder, `${OFFPRINT_FOLDER}/${name}/${path}`),
  );
  for (const from of [...twins, ...earlier])
    yield { from, bytes: folder.fs.readFileSync(folder.resolve(from)) };
  if (spareCopies) yield* spareCopies(path);
}

async function putBack(suspect: SuspectFile, places: Places): Promise<Problem | undefined> {
  const { path, recorded, found } = suspect;
  const writer = new ArchiveWriter(places.folder, { durable: true });
  for await (const { from, bytes } of copiesOf(suspect, places)) {
    const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (!recorded.some((checksum) => isSameContent(checksum, checksumOfBytes(content, 0)))) continue;
    return places.lock(async () => {
      if ((await measureFile(places.folder, path))?.hash !== found?.hash) return undefined;
      const kept = found && writer.keep({ ...found, path, signature: null });
      writer.put(path, content);
      const copy = kept ? ` The file as it was is kept as ${kept}.` : "";
      return { item: path, code: "put-back", message: `put back from ${from}.${copy}` };
    });
  }
  return undefined;
}

/** Replaces each damaged or missing file of which an exact copy can be found. */
export async function putBackFiles(findings: Finding[], places: Places) {
  const [repaired, notices]: [Problem[], Problem[]] = [[], []];
  for (const { code, suspect } of findings) {
    // A changed page may be an edit, and without its node nothing would bring that to anyone's attention again.
    const isLost =
      code === "damaged" ||
      code === "missing" ||
      (code === "changed" && kindOfFile(suspect?.path ?? "") !== "pages");
    if (!suspect || !isLost || suspect.recorded.length === 0) continue;
    try {
      const done = await putBack(suspect, places);
      if (done) repaired.push(done);
    } catch (error) {
      notices.push({
        item: suspect.path,
        code: "not-repaired",
        message: `not repaired: ${errorMessage(error)}`,
      });
    }
  }
  return { repaired, notices };
}

/** Records files as they are now. The pages and sources that the ledger knows are left to a sync or a repair. */
export async function acceptFiles(folder: ConfinedFolder, findings: Finding[], hasDatabase: boolean) {
  const store = new ChecksumStore(folder);
  const accepted: Problem[] = [];
  for (const { item, code, suspect } of findings) {
    const kind = kindOfFile(item);
    const isForSync = hasDatabase && kind === "pages" && suspect?.found;
    // A restore believes a source that matches its checksum.
    const isBadSource = kind === "sources" && suspect?.found && code !== "unrecorded";
    if (!suspect || suspect.entry || suspect.blocked || suspect.unreadable || isForSync || isBadSource)
      continue;
    await store.recordFromDisk(item);
    accepted.push({
      item,
      code: "accepted",
      message: suspect.found ? "taken as it is." : "taken as deleted.",
    });
  }
  return store.flush() ? accepted : [];
}

/** Turns the damaged sources of nodes that have no file, such as those in the trash, into kept copies. */
export function setAsideSources(folder: ConfinedFolder, findings: Finding[]): Problem[] {
  const [store, writer] = [new ChecksumStore(folder), new ArchiveWriter(folder, { durable: true })];
  const done = findings.map(({ item, suspect }) => {
    const found = suspect?.found;
    const kept = found && writer.moveAside({ ...found, path: item, signature: null }, "kept");
    store.record(item, null);
    const message = `its node has no file, so it is not needed.${kept ? ` It is kept as ${kept}.` : ""}`;
    return { item, code: "set-aside", message };
  });
  store.flush();
  return done;
}
