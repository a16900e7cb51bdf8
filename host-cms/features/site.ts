import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../../plugin/core/index.ts";
import { loadLegacy } from "../../plugin/import/index.ts";
import { type ArchiveOptions, Offprint, OffprintError } from "../../plugin/index.ts";
import type { NewEvent } from "../../plugin/mirror/index.ts";
import { NodeStore, Uploads, Users } from "../content/index.ts";
import { type ChangeNotifier, type Database, openChangeNotifier, openDatabase } from "../database/index.ts";
import { loadConfigFile } from "../settings/index.ts";
import { configWarnings, type SiteConfig } from "./config.ts";
import {
  COMMAND_REMEDIES,
  followArchive,
  indexEarlierUploads,
  markAttachments,
  pluginHost,
} from "./mirror/index.ts";
import { type SettingValues, SiteSettings } from "./settings.ts";

export interface SiteOptions {
  dir: string;
  /** Settings given on the command line. */
  flags?: SettingValues;
  env?: NodeJS.ProcessEnv;
  onEvent?: (event: NewEvent) => void;
  /** Opening must leave the archive as it is. */
  dryRun?: boolean;
}

/** The parts of a site that need no database. */
export interface SiteFolder {
  dir: string;
  env: NodeJS.ProcessEnv;
  settings: SiteSettings;
  config: SiteConfig;
  uploads: Uploads;
  archiveDir(): string;
}

/** An open site. Hand other code the parts that it needs, rather than the whole. */
export interface Site extends SiteFolder {
  db: Database;
  pulse: ChangeNotifier;
  nodes: NodeStore;
  users: Users;
  /** Absent when the `mirror` setting was off at the start. */
  offprint: Offprint | undefined;
  /** What a person should hear of the settings, and of uploads that could not follow a change of archive. */
  warnings: string[];
  close(): Promise<void>;
}

function makeDataFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
    // The site folder may be a git repository, and the database holds password hashes.
    writeFileSync(join(path, ".gitignore"), "*\n");
  } catch (error) {
    throw new OffprintError(
      "bad-folder",
      `${path} cannot be used as a folder: ${messageOf(error)}. Give another with --dir.`,
    );
  }
}

export async function openSiteFolder({
  dir: given,
  flags = {},
  env = process.env,
}: SiteOptions): Promise<SiteFolder> {
  const dir = resolve(given);
  const settings = new SiteSettings(dir, flags, env);
  const archiveDir = (): string => resolve(dir, settings.current.archive);
  return {
    dir,
    env,
    settings,
    config: await loadConfigFile<SiteConfig>(dir),
    uploads: new Uploads(dir, archiveDir),
    archiveDir,
  };
}

const readForeign: ArchiveOptions["readForeign"] = async (bytes, file) =>
  (await loadLegacy()).readForeignPage(bytes, file);

function archiveOptions({ dir, settings, archiveDir }: SiteFolder): ArchiveOptions {
  const { mode, types, drafts, polling, rescanSeconds, advancedImport } = settings.current;
  return {
    folder: archiveDir(),
    name: relative(dir, archiveDir()),
    mode,
    types,
    drafts,
    polling,
    rescanSeconds,
    remedies: COMMAND_REMEDIES,
    readForeign: advancedImport ? readForeign : undefined,
  };
}

/** Opens a site folder, creating what is missing, and attaches the plugin. */
export async function openSite(options: SiteOptions): Promise<Site> {
  const folder = await openSiteFolder(options);
  const { dir, env, settings, config } = folder;
  const data = join(dir, "data");
  if (!existsSync(data)) makeDataFolder(data);
  settings.saveBackup();
  const db = await openDatabase(join(data, "offprint.sqlite"), env.OFFPRINT_DATABASE_URL);
  const pulse = await openChangeNotifier(db, data, env.OFFPRINT_DATABASE_URL);
  const nodes = new NodeStore(db, () => settings.current, {
    changed: () => pulse.beat(),
    uploadsUsed: (ids) => markAttachments({ ...folder, db }, ids),
  });

  const plugin = { ...archiveOptions(folder), serialisers: config.serialisers, onEvent: options.onEvent };
  const offprint = settings.current.mirror ? await Offprint.attach(pluginHost(db, nodes), plugin) : undefined;
  const leftBehind = options.dryRun ? [] : await followArchive(dir, folder.archiveDir());
  if (!options.dryRun) await indexEarlierUploads({ ...folder, db });
  const warnings = [
    ...settings.warnings(),
    ...configWarnings(folder),
    ...leftBehind.map(({ item, message }) => `${item}: ${message}`),
  ];
  let applied = archiveOptions(folder);
  settings.onChange(async () => {
    const next = archiveOptions(folder);
    if (isDeepStrictEqual(next, applied)) return;
    applied = next;
    for (const { item, code, message } of await followArchive(dir, next.folder))
      options.onEvent?.({ kind: code, file: item, message, attention: true });
    await offprint?.configure(next);
  });

  const close = async (): Promise<void> => {
    await offprint?.close();
    await pulse.close();
    await db.close();
  };
  return { ...folder, db, pulse, nodes, users: new Users(db), offprint, warnings, close };
}
