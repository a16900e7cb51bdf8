import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { FastifyInstance } from "fastify";
import { codeOf, messageOf } from "../../../plugin/core/index.ts";
import { loadLegacy } from "../../../plugin/import/index.ts";
import { AssetRecord } from "../../content/index.ts";
import { importedSource } from "../assets.ts";
import { ownFoldersIn } from "../import/index.ts";
import type { AssetSource, Web } from "../server-context.ts";
import type { Site } from "../site.ts";
import { managerOf, rememberFlag, servedFolders } from "./folders.ts";
import { ServedFolder } from "./served-folder.ts";

type Warn = (message: string) => void;

/** Lines of one refresh that are logged. `offprint extract` gives them all. */
const MOST_LINES = 20;

function assetSourcesFor(site: Site, folders: () => ServedFolder[]): AssetSource[] {
  const inPlace: AssetSource = async (path) => {
    for (const folder of folders()) {
      const asset = await folder.find(path);
      if (asset) return asset;
    }
    return undefined;
  };
  return [inPlace, importedSource(site)];
}

/** A function that refreshes a folder, never rejects, and does not repeat what it said last time. */
function refresher(folder: ServedFolder, warn: Warn, signal?: AbortSignal): () => Promise<void> {
  let told = new Set<string>();
  return async () => {
    const name = folder.source.folder;
    const lines = await folder.refresh(signal).then(
      (problems) => problems.map(({ item, message }) => `${name}: ${item}: ${message}`),
      (error) => [
        codeOf(error) === "generator-source"
          ? messageOf(error)
          : `${name}: its pages stay as they were: ${messageOf(error)}`,
      ],
    );
    const news = lines.filter((line) => !told.has(line));
    told = new Set(lines);
    for (const line of news.slice(0, MOST_LINES)) warn(line);
    if (news.length > MOST_LINES)
      warn(`${name}: "offprint extract" lists ${news.length - MOST_LINES} more notes.`);
  };
}

/** Removes the nodes of folders that are no longer served. */
async function forgetOthers({ db, nodes }: Site, folders: ServedFolder[]): Promise<void> {
  const served = new Set(folders.map(({ source }) => managerOf(source)));
  const rows = await db.query<{ id: number; managed_by: string }>(
    "SELECT id, managed_by FROM nodes WHERE managed_by LIKE 'legacy:%'",
  );
  const ids = rows.filter((row) => !served.has(row.managed_by)).map(({ id }) => id);
  if (ids.length > 0) await nodes.purge(ids, "import");
}

/** Keeps the folders' nodes current until the function that it gives is called. */
async function follow({ site, log, closing }: Web, folders: ServedFolder[]): Promise<() => Promise<unknown>> {
  const warn: Warn = (message) => log.warn(message);
  const { polling, rescanSeconds } = site.settings.current;
  const stops: (() => Promise<void>)[] = [];
  await forgetOthers(site, folders);
  for (const folder of folders) {
    const path = resolve(site.dir, folder.source.folder);
    try {
      const own = ownFoldersIn(path, [site.dir, site.archiveDir()]);
      const options = { polling, rescanSeconds, warn, ignores: (each: string) => own.includes(each) };
      stops.push(await (await loadLegacy()).watchFolder(path, refresher(folder, warn, closing), options));
    } catch (error) {
      warn(messageOf(error));
    }
  }
  return () => Promise.all(stops.map((stop) => stop()));
}

export async function serveLegacy(_app: FastifyInstance, web: Web): Promise<void> {
  const { site } = web;
  const open = () => site.settings.current.legacy.map((source) => new ServedFolder(site, source));
  let folders = open();
  /** Set while this process leads. */
  let following: Promise<() => Promise<unknown>> | undefined;
  site.settings.onChange(async (now, before) => {
    if (isDeepStrictEqual(now.legacy, before.legacy)) return;
    const next = open();
    folders = next;
    following &&= following
      .then((stop) => stop())
      .then(() => follow(web, next))
      .catch((error) => {
        web.log.warn(`The legacy folders are not being followed: ${messageOf(error)}`);
        return async () => undefined;
      });
    await following;
  });
  web.assetSources.push(...assetSourcesFor(site, () => folders));
  web.duties.push(async () => {
    rememberFlag(site);
    following = follow(web, folders);
    await following;
    return async () => {
      const last = following;
      following = undefined;
      await (await last)?.();
    };
  });
}

/** For a command with no server: brings the pages served in place up to date, and says where assets are. */
export async function legacyAssetSources(site: Site, warn: Warn = () => {}): Promise<AssetSource[]> {
  const folders = servedFolders(site).map((source) => new ServedFolder(site, source));
  await forgetOthers(site, folders);
  for (const folder of folders) await refresher(folder, warn)();
  return assetSourcesFor(site, () => folders);
}

/** The site paths that imported assets had, each with the URL that it redirects to. */
export function importedRedirects({
  archiveDir,
}: Pick<Site, "archiveDir">): [oldPath: string, url: string][] {
  return new AssetRecord(archiveDir).refresh().redirects();
}
