/** A purge never deletes in a connected CMS. */
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { decodeHTML } from "entities/decode";
import { caseFoldedPath, percentDecodeFully } from "../../../plugin/format/index.ts";
import type { Problem } from "../../../plugin/index.ts";
import { ConfinedFolder, recordWrittenFile } from "../../../plugin/mirror/index.ts";
import { ConnectionEntity, ConnectionNoteEntity, type Term } from "../../database/index.ts";
import { writeFileAtomically } from "../../settings/index.ts";
import { connectionsOf, takeLease } from "../connections/index.ts";
import type { Site } from "../site.ts";
import type { PurgeSurvey } from "./survey.ts";

/** A sync under way knows its nodes from its start. It would see one in the trash, and trash its post. */
export async function whileNoConnectionSyncs<Result>(
  site: Site,
  work: () => Promise<Result>,
): Promise<Result> {
  const leases = [];
  try {
    // In a fixed order, so that two purges cannot wait for each other.
    for (const siteId of [...new Set(connectionsOf(site).map((connection) => connection.siteId))].sort())
      leases.push(await takeLease(site.db, siteId));
    return await work();
  } finally {
    for (const lease of leases) await lease.release();
  }
}

/** Removes the notes on the nodes' downloads, and the last sync's problems that name them. Needs a transaction. */
export async function eraseConnectionRecords(
  { db }: Site,
  { nodes, targets, uploads }: PurgeSurvey,
): Promise<void> {
  const notes = db.repository(ConnectionNoteEntity);
  const fileNameOf = (path: string) =>
    posix.basename(percentDecodeFully(path).replace(/\?.*/s, "")).toLowerCase();
  const [erased, shared] = [[...uploads.names], uploads.shared].map(
    (paths) => new Set(paths.map(fileNameOf)),
  );
  const content = nodes.map(({ body, fields }) =>
    percentDecodeFully(body + JSON.stringify(fields)).toLowerCase(),
  );
  for (const { site, name } of await notes.find()) {
    const file = fileNameOf(name);
    if (!/\.\w+$/.test(file) || shared?.has(file)) continue;
    if (erased?.has(file) || content.some((text) => text.includes(`/${file}`)))
      await notes.delete({ site, name });
  }

  // The next sync reports again any problem that is dropped here by mistake.
  const words = targets
    .flatMap(({ sitePaths, titles }) => [...sitePaths, ...titles])
    .concat([...(erased ?? [])]);
  const isAbout = ({ item, message }: Problem) => words.some((word) => `${item} ${message}`.includes(word));
  const connections = db.repository(ConnectionEntity);
  for (const { site, last_run } of await connections.find()) {
    const lastRun: { problems?: Problem[] } = JSON.parse(last_run ?? "{}");
    if (!lastRun.problems?.some(isAbout)) continue;
    const problems = lastRun.problems.filter((problem) => !isAbout(problem));
    await connections.update({ site }, { last_run: JSON.stringify({ ...lastRun, problems }) });
  }
}

const WORDPRESS_RECORDS = ".offprint/wordpress";

interface WordPressRecord {
  terms: { id: number; name: string; parent?: number }[];
  media: { path: string }[];
}

/** The archive keeps a WordPress's terms and the captions of its media. The next pull adds those that it still has. */
export function eraseFromWordPressRecords(archive: string, terms: Term[], uploads: Set<string>): void {
  const [folder, names] = [new ConfinedFolder(archive), new Set(terms.map(({ name }) => name))];
  for (const name of folder.names(WORDPRESS_RECORDS).filter((each) => each.endsWith(".json"))) {
    const file = folder.resolve(`${WORDPRESS_RECORDS}/${name}`);
    const text = readFileSync(file, "utf8");
    try {
      const record: WordPressRecord = JSON.parse(text.trimStart());
      const parents = new Set(record.terms.map(({ parent }) => parent));
      const terms = record.terms.filter((term) => parents.has(term.id) || !names.has(decodeHTML(term.name)));
      const media = record.media.filter(({ path }) => !uploads.has(caseFoldedPath(path)));
      if (terms.length + media.length === record.terms.length + record.media.length) continue;
      const rest = `${JSON.stringify({ ...record, terms, media }, null, 1)}\n`;
      writeFileAtomically(file, rest, { flush: true });
      recordWrittenFile(archive, `${WORDPRESS_RECORDS}/${name}`, rest);
    } catch (error) {
      // A damaged record is written anew by the next pull.
      if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
    }
  }
}
