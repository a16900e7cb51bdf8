/** Opens a connection for one run: its adapter, its lease and its states. */
import { existsSync, readdirSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import type {
  ConnectionOutcome,
  ConnectionRun,
  RemoteOptions,
  RemoteProgress,
  RemoteSite,
} from "../../../plugin/hosts/index.ts";
import { OffprintError, type Problem } from "../../../plugin/index.ts";
import { requireMirror } from "../mirror/index.ts";
import type { Site } from "../site.ts";
import { adapterNotes, uploadAccess } from "./adapter-storage.ts";
import { loadAdapter, requireSafeUrl, secretOf } from "./adapters.ts";
import { noteHighestIdAtClone, openConnectionHost } from "./host.ts";
import { type LeaseOptions, takeLease } from "./lease.ts";
import { type Connection, connectionsOf } from "./settings.ts";

export interface ConnectionOptions extends LeaseOptions {
  dryRun?: boolean;
  /** Carry out deletions that were held back as suspiciously many. */
  confirmDeletes?: boolean;
  onProgress?(progress: RemoteProgress): void;
  /** Filled in as the run goes, so that the caller has it even if the run fails. */
  outcome?: ConnectionOutcome;
  /** Gets what the mirror reports after each save. */
  fileNotices?: Problem[][];
}

export function emptyOutcome(): ConnectionOutcome {
  return { steps: [], problems: [], notices: [], uploads: 0 };
}

export function connectionNamed(site: Site, name: string): Connection {
  const all = connectionsOf(site);
  const found = all.find((connection) => connection.name === name);
  if (found) return found;
  const remedy =
    all.length > 0
      ? `Use ${all.map((other) => other.name).join(" or ")}.`
      : 'Add one with "offprint connect".';
  throw new OffprintError("not-found", `there is no connection named "${name}". ${remedy}`);
}

/** Logs in to the remote CMS. */
export async function openRemote(
  site: Site,
  connection: Connection,
  options: ConnectionOptions & { secret?: string },
) {
  const { kind, url, user, prefix, siteId, secretEnv, allowHttp = false } = connection;
  const { dryRun = false, signal, outcome = emptyOutcome() } = options;
  requireSafeUrl(url, allowHttp, 'set "allowHttp" to true for this connection');
  const [adapter, secret] = [await loadAdapter(kind), options.secret ?? secretOf(site, connection)];
  if (!secret)
    throw new OffprintError("no-secret", `${secretEnv} is not set. Set it to ${adapter.secretHint}.`);
  const remoteOptions: RemoteOptions = {
    ...{ url, user, secret, prefix, allowHttp, dryRun, signal },
    uploads: uploadAccess(site, dryRun, () => outcome.uploads++),
    notes: await adapterNotes(site, siteId, dryRun),
    archive: site.archiveDir(),
    onProgress: (progress) => options.onProgress?.(progress),
    onProblem: (problem) => outcome.problems.push(problem),
    onNotice: (notice) => outcome.notices.push(notice),
  };
  const remote = adapter.open(remoteOptions);
  return { remote, options: remoteOptions, remoteSite: await remote.check() };
}

function hasArchive({ archiveDir }: Site): boolean {
  return existsSync(archiveDir()) && readdirSync(archiveDir()).some((name) => name !== "lost+found");
}

/** A pull into an empty database would make a second node for each file of the archive. So in any mode, those come first. */
export async function restoreFreshClone(site: Site): Promise<void> {
  if (connectionsOf(site).length === 0 || (await site.nodes.lastChange()) !== 0 || !hasArchive(site)) return;
  await noteHighestIdAtClone(site);
  await requireMirror(site).restore();
}

/** Runs `work` while no other run has the connection. A dry run takes no lease, and stores nothing. */
export async function withConnection<Result>(
  site: Site,
  name: string,
  options: ConnectionOptions,
  work: (run: ConnectionRun, remoteSite: RemoteSite) => Promise<Result>,
): Promise<Result> {
  const connection = connectionNamed(site, name);
  const { dryRun = false, confirmDeletes = false, signal, outcome = emptyOutcome() } = options;
  const { mode = "passive" } = requireMirror(site).options;
  const lease = dryRun ? undefined : await takeLease(site.db, connection.siteId, options);
  try {
    if (!dryRun) await restoreFreshClone(site);
    const local = await openConnectionHost(site, connection, lease, options.fileNotices);
    // It may be the mount point of a disk that is not mounted, where no upload must be stored.
    if (!hasArchive(site) && local.states.all().length > 0) {
      const message =
        'the archive folder is gone or empty. Mount it again, or run "offprint export" to start it afresh.';
      throw new OffprintError("no-archive", message);
    }
    const { remoteSite, ...opened } = await openRemote(site, connection, { ...options, outcome });
    const { siteId, prefix } = connection;
    const rules = { mode, dryRun, confirmDeletes, confirmRemedy: '"offprint sync --confirm-deletes"' };
    return await work(
      { ...local, ...opened, ...rules, name, site: siteId, prefix, signal, outcome },
      remoteSite,
    );
  } finally {
    await lease?.release();
  }
}

/** The bytes of an upload, such as `files/2020/01/cat.jpg`, from the first connection that has it. */
export async function fetchUploadFromConnections(
  site: Site,
  file: string,
  /** Give the same map for many files, so that each connection is logged in to once. */
  logins = new Map<string, ReturnType<typeof openRemote>>(),
): Promise<Uint8Array | undefined> {
  let failure: unknown;
  for (const connection of connectionsOf(site)) {
    try {
      const login = logins.get(connection.name) ?? openRemote(site, connection, { dryRun: true });
      logins.set(connection.name, login);
      const { remote } = await login;
      const content = await remote.fetchUpload?.(file.slice(`${UPLOADS_FOLDER}/`.length));
      if (content) return await buffer(content);
    } catch (error) {
      failure = error;
    }
  }
  if (failure) throw failure;
  return undefined;
}
