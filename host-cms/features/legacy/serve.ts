import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { FastifyInstance } from "fastify";
import { errorCode, errorMessage } from "../../../plugin/core/index.ts";
import { loadLegacyImporter } from "../../../plugin/import/index.ts";
import { type AssetFinder, findAsset, importRedirectFinder } from "../assets.ts";
import { siteFoldersInside, withdrawSiteProfiles } from "../import/index.ts";
import type { ServerContext } from "../server-context.ts";
import type { Site } from "../site.ts";
import { legacyManagedBy, saveLegacyFlag, servedLegacyFolders } from "./folders.ts";
import { purgeManagedNodes, ServedLegacyFolder } from "./served-folder.ts";

type Warn = (message: string) => void;

/** The most lines that one refresh logs. `offprint extract` lists them all. */
const MAX_LOGGED_LINES = 20;

function assetSourcesFor(site: Site, folders: () => ServedLegacyFolder[]): AssetFinder[] {
  const finders = () => folders().map((folder) => folder.find.bind(folder));
  const list = async () => (await Promise.all(folders().map((folder) => folder.list()))).flat();
  return [Object.assign((path: string) => findAsset(finders(), path), { list }), importRedirectFinder(site)];
}

/** Returns a function that refreshes a folder. It never rejects, and does not repeat its last call's warnings. */
function createRefresher(folder: ServedLegacyFolder, warn: Warn, signal?: AbortSignal): () => Promise<void> {
  let lastLines = new Set<string>();
  return async () => {
    const name = folder.source.folder;
    const lines = await folder.refresh(signal).then(
      (problems) => problems.map(({ item, message }) => `${name}: ${item}: ${message}`),
      (error) => [
        errorCode(error) === "generator-source"
          ? errorMessage(error)
          : `${name}: its pages stay as they were: ${errorMessage(error)}`,
      ],
    );
    const newLines = lines.filter((line) => !lastLines.has(line));
    lastLines = new Set(lines);
    for (const line of newLines.slice(0, MAX_LOGGED_LINES)) warn(line);
    if (newLines.length > MAX_LOGGED_LINES)
      warn(`${name}: "offprint extract" lists ${newLines.length - MAX_LOGGED_LINES} more notes.`);
  };
}

/** Removes the nodes, the name and the menus of folders that are no longer served. */
async function purgeUnservedFolders(site: Site, folders: ServedLegacyFolder[]): Promise<void> {
  const served = new Set<string | null>(folders.map(({ source }) => legacyManagedBy(source)));
  await withdrawSiteProfiles(site, (source) => source.startsWith("legacy:") && !served.has(source));
  await purgeManagedNodes(site, site.db.operators.Like("legacy:%"), (row) => served.has(row.managed_by));
}

/** Keeps the folders' nodes up to date. Returns the function that stops watching. */
async function watchFolders({ site, log, closing }: ServerContext, folders: ServedLegacyFolder[]) {
  const warn: Warn = (message) => log.warn(message);
  const { polling, rescanSeconds } = site.settings.current;
  const stops: (() => Promise<void>)[] = [];
  await purgeUnservedFolders(site, folders);
  for (const folder of folders) {
    const path = resolve(site.dir, folder.source.folder);
    try {
      const own = siteFoldersInside(path, [site.dir, site.archiveDir()]);
      const options = { polling, rescanSeconds, warn, ignores: (name: string) => own.includes(name) };
      const { watchLegacyFolder } = await loadLegacyImporter();
      stops.push(await watchLegacyFolder(path, createRefresher(folder, warn, closing), options));
    } catch (error) {
      warn(errorMessage(error));
    }
  }
  return () => Promise.all(stops.map((stop) => stop()));
}

export async function serveLegacy(_app: FastifyInstance, context: ServerContext): Promise<void> {
  const { site } = context;
  const open = () => site.settings.current.legacy.map((source) => new ServedLegacyFolder(site, source));
  let folders = open();
  /** Set only while this process is the leader. */
  let watching: Promise<() => Promise<unknown>> | undefined;
  site.settings.onChange(async (now, before) => {
    if (isDeepStrictEqual(now.legacy, before.legacy)) return;
    const next = open();
    folders = next;
    watching &&= watching
      .then((stop) => stop())
      .then(() => watchFolders(context, next))
      .catch((error) => {
        context.log.warn(`The legacy folders are not being followed: ${errorMessage(error)}`);
        return async () => undefined;
      });
    await watching;
  });
  context.assetSources.push(...assetSourcesFor(site, () => folders));
  context.leaderTasks.push(async () => {
    saveLegacyFlag(site);
    watching = watchFolders(context, folders);
    await watching;
    return async () => {
      const last = watching;
      watching = undefined;
      await (await last)?.();
    };
  });
}

/** For a command with no server: brings the pages served in place up to date, and returns their asset sources. */
export async function refreshLegacyFolders(site: Site, warn: Warn = () => {}): Promise<AssetFinder[]> {
  const folders = servedLegacyFolders(site).map((source) => new ServedLegacyFolder(site, source));
  await purgeUnservedFolders(site, folders);
  for (const folder of folders) await createRefresher(folder, warn)();
  return assetSourcesFor(site, () => folders);
}
