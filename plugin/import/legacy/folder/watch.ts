import { FileEvents } from "../../../mirror/index.ts";
import { createFileFilter } from "./file-filter.ts";

export interface LegacyWatchOptions {
  polling: boolean;
  /** Seconds between the looks that back up the file events. */
  rescanSeconds: number;
  /** Whether changes to a path, given from the folder, are of no interest. */
  ignores(path: string): boolean;
  warn(message: string): void;
}

/** Lets a burst of writes end, and a file that is being written be finished. */
const SETTLE_MS = 100;

/**
 * Calls `look` once the watch has begun, and then whenever the folder may have changed, one call at a time.
 * `look` must not reject. Gives the function that stops it.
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
      await events.ensure().catch((error) => warn(String(error)));
      await rescan();
    });
    return running;
  };
  const changed = (): void => {
    if (queued || stopped) return;
    queued = true;
    timer = setTimeout(run, SETTLE_MS);
  };
  const events = new FileEvents({
    folder,
    polling,
    changed,
    warn,
    // Fragments and templates are not served, but pages may include them.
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
