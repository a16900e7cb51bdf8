/** One page of an import, from its file to its item. */
import { problemFrom } from "../../core/index.ts";
import { isHtmlFile } from "../folder.ts";
import type { ImportItem, ReadOptions } from "../item.ts";
import type { SourceFolder } from "./generators/folder-rules.ts";
import { relink, type Surroundings, type Target } from "./links.ts";
import { metadataOf, type Place } from "./metadata.ts";
import { pageOf, readPageSource } from "./page.ts";
import { earlierUuids, pageUuid } from "./uuids.ts";

export interface Entry extends Target {
  place: Place;
  /** Its place if no generator's settings are read. */
  plainPlace: Place;
  isHtml: boolean;
  /** Another file that had the wanted alias first. */
  rival?: string;
  formerAliases?: string[] | undefined;
}

export interface ReadContext {
  folder: SourceFolder;
  surroundings: Surroundings;
  options: ReadOptions;
  /** Whether some page of this import has the uuid. */
  isInUse(uuid: string): boolean;
}

export function entryOf(target: Target, place: Place, plainPlace = place): Entry {
  return Object.assign(target, { place, plainPlace, isHtml: isHtmlFile(target.path) });
}

export async function addressesOf({ real, place }: Entry, options: ReadOptions): Promise<Partial<Entry>> {
  try {
    const { alias, formerAliases } = metadataOf((await readPageSource(real)).matter, place, [], options);
    return { alias, formerAliases };
  } catch {
    // A file that cannot be read is reported when its turn comes.
    return {};
  }
}

export async function itemOf(entry: Entry, context: ReadContext): Promise<ImportItem> {
  const { path, place, rival, isHtml } = entry;
  const { folder, surroundings, options, isInUse } = context;
  try {
    const source = await readPageSource(entry.real);
    const page = pageOf(source, entry, folder.rulesFor(path), options);
    const { alias: wanted, status } = page.input;
    const linking = { path, isHtml, isDraft: status === "draft" };
    const { body, assets, notes: linkNotes } = await relink(page.input.body, linking, surroundings);
    const notes = [...page.notes, ...linkNotes];
    const alias = entry.alias ?? wanted;
    if (rival) notes.push(`${rival} has the alias "${wanted}", so this page is at "${alias}".`);
    const input = { uuid: pageUuid(wanted, place, rival && path), ...page.input, alias, body };
    const earlier = earlierUuids({ ...entry, alias: wanted }, source.matter, options);
    return {
      ...{ source: path, input, notes, datesFromFile: page.datesFromFile },
      earlierUuids: earlier.filter((uuid) => uuid !== input.uuid && !isInUse(uuid)),
      ...(assets.length > 0 && { assets }),
    };
  } catch (error) {
    return { problem: problemFrom(path, error) };
  }
}

/** Settles every alias first, since a page may link to one that comes later. Returns the pages' uuids. */
export async function assignAliases(entries: Entry[], options: ReadOptions): Promise<Set<string>> {
  for (const entry of entries) Object.assign(entry, await addressesOf(entry, options));
  const owners = new Map(entries.toReversed().map((entry) => [entry.alias, entry]));
  const uuids = new Set<string>();
  for (const entry of entries) {
    const owner = owners.get(entry.alias);
    if (entry.alias === undefined || !owner) continue;
    uuids.add(pageUuid(entry.alias, entry.place, owner === entry ? "" : entry.path));
    if (owner === entry) continue;
    let count = 2;
    while (owners.has(`${entry.alias}-${count}`)) count++;
    entry.rival = owner.path;
    entry.alias = `${entry.alias}-${count}`;
    owners.set(entry.alias, entry);
  }
  return uuids;
}
