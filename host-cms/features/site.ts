import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { errorMessage } from "../../plugin/core/index.ts";
import { type ArchiveOptions, type Offprint, OffprintError } from "../../plugin/index.ts";
import { recordImportLog } from "../../plugin/mirror/index.ts";
import { NodeStore, UploadStore, UserStore } from "../content/index.ts";
import { type ChangeNotifier, type Database, openChangeNotifier, openDatabase } from "../database/index.ts";
import { loadConfigFile } from "../settings/index.ts";
import { configWarnings, type SiteConfigModule } from "./config.ts";
import { attachMirror, markPrivateUploads } from "./mirror/index.ts";
import { type SettingValues, SiteSettings } from "./settings.ts";

export interface OpenSiteOptions {
  dir: string;
  /** Settings given on the command line. */
  flags?: SettingValues;
  env?: NodeJS.ProcessEnv;
  onEvent?: ArchiveOptions["onEvent"];
  /** Opening must leave the archive as it is. */
  dryRun?: boolean;
}

/** The parts of a site that need no database. */
export interface SiteFolder {
  dir: string;
  env: NodeJS.ProcessEnv;
  settings: SiteSettings;
  config: SiteConfigModule;
  uploads: UploadStore;
  archiveDir(): string;
}

/** An opened site folder, with its database and its mirror. */
export interface Site extends SiteFolder {
  db: Database;
  changeNotifier: ChangeNotifier;
  nodes: NodeStore;
  users: UserStore;
  /** The mirror. Undefined when the `mirror` setting was off at the start. */
  offprint: Offprint | undefined;
  /** About the settings, and about uploads that could not be copied to a new archive folder. */
  warnings: string[];
  close(): Promise<void>;
}

/** This file exists from the moment that a purge deletes its nodes until its last step is done. */
export const UNFINISHED_PURGE_MARK = "data/purge-unfinished";

function makeDataFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
    // The site folder may be a git repository, and the database holds password hashes.
    writeFileSync(join(path, ".gitignore"), "*\n");
  } catch (error) {
    throw new OffprintError(
      "bad-folder",
      `${path} cannot be used as a folder: ${errorMessage(error)}. Give another with --dir.`,
    );
  }
}

export async function openSiteFolder(options: OpenSiteOptions): Promise<SiteFolder> {
  const { flags = {}, env = process.env } = options;
  const dir = resolve(options.dir);
  const settings = new SiteSettings(dir, flags, env);
  const archiveDir = (): string => resolve(dir, settings.current.archive);
  const config = await loadConfigFile<SiteConfigModule>(dir);
  return { dir, env, settings, config, uploads: new UploadStore(dir, archiveDir), archiveDir };
}

/** Opens a site folder, creating what is missing, and attaches the mirror. */
export async function openSite(options: OpenSiteOptions): Promise<Site> {
  const folder = await openSiteFolder(options);
  const { dir, env, settings } = folder;
  const data = join(dir, "data");
  if (!existsSync(data)) makeDataFolder(data);
  settings.saveBackup();
  const db = await openDatabase(join(data, "offprint.sqlite"), env.OFFPRINT_DATABASE_URL);
  const changeNotifier = await openChangeNotifier(db, data, env.OFFPRINT_DATABASE_URL);
  const nodes = new NodeStore(db, () => settings.current, {
    changed: () => changeNotifier.notify(),
    uploadsUsed: (ids) => markPrivateUploads({ ...folder, db }, ids),
  });

  const { offprint, warnings: notCopied } = await attachMirror({ ...folder, db, nodes }, options);
  const warnings = [...settings.warnings(), ...configWarnings(folder), ...notCopied];
  const close = async (): Promise<void> => {
    await offprint?.close();
    if (offprint && !options.dryRun) await recordImportLog(folder.archiveDir());
    await changeNotifier.close();
    await db.close();
  };
  const site = { ...folder, db, changeNotifier, nodes, users: new UserStore(db), offprint, warnings, close };
  if (!options.dryRun && existsSync(join(dir, UNFINISHED_PURGE_MARK))) {
    const { finishPurge } = await import("./purge/index.ts");
    for (const { item, message } of await finishPurge(site)) warnings.push(`${item}: ${message}`);
  }
  return site;
}
