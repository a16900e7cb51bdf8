import { FolderWatcher } from "../../../mirror/index.ts";
import { createFileFilter } from "./file-filter.ts";

interface LegacyWatchOptions {
  polling: boolean;
  /** Seconds between the rescans that catch missed file events. */
  rescanSeconds: number;
  /** Takes a path relative to the folder. */
  ignores(path: string): boolean;
  warn(message: string): void;
}

/** Time for a burst of writes to end before the rescan starts. */
const SETTLE_MS = 100;

/**
 * Calls `rescan` once watching has begun, and then whenever the folder may have changed, one call at a time.
 * `rescan` must not reject. Returns a function that stops watching.
 */
export async function watchLegacyFolder(
  folder: string,
  rescan: () => Promise<void>,
  { polling, rescanSeconds, ignores, warn }: LegacyWatchOptions,
): Promise<() => Promise<void>> {
  const refusalFor = createFileFilter();
  let timer: NodeJS.Timeout | undefined;
  let [queued, stopped] = [false, false];
  let running = Promise.resolve();
  const run = (): Promise<void> => {
    running = running.then(async () => {
      queued = false;
      if (stopped) return;
      await events.ensureWatching().catch((error) => warn(String(error)));
      await rescan();
    });
    return running;
  };
  const changed = (): void => {
    if (queued || stopped) return;
    queued = true;
    timer = setTimeout(run, SETTLE_MS);
  };
  const events = new FolderWatcher({
    folder,
    polling,
    changed,
    warn,
    // Other refused files are watched, since pages may include fragments and templates.
    ignores: (path) =>
      refusalFor(path)?.code === "hidden" || /(?:^|\/)node_modules$/.test(path) || ignores(path),
  });
  await run();
  const rescans = setInterval(changed, rescanSeconds * 1000).unref();
  return async () => {
    stopped = true;
    clearTimeout(timer);
    clearInterval(rescans);
    await running;
    await events.close();
  };
}
