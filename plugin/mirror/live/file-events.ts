import { realpathSync, statSync } from "node:fs";
import { relative, sep } from "node:path";
import type { FSWatcher } from "chokidar";
import { errorCode, errorMessage } from "../../core/index.ts";

interface FileEventOptions {
  folder: string;
  polling: boolean;
  /** Whether to leave a path, relative to the folder, unwatched. */
  ignores(path: string): boolean;
  /** Something happened to a file. Without a path, anything may have changed. */
  changed(path?: string): void;
  warn(message: string): void;
}

const POLLING_MS = 500;

function inodeOf(folder: string): string | undefined {
  try {
    const { dev, ino, birthtimeMs } = statSync(folder);
    return `${dev}:${ino}:${birthtimeMs}`;
  } catch {
    return undefined;
  }
}

/** Watches a folder with chokidar. Events only say where to look, and some get lost, so callers also rescan. */
export class FolderWatcher {
  readonly #options: FileEventOptions;
  #polling: boolean;
  #watcher: FSWatcher | undefined;
  #inode: string | undefined;
  #closed = false;

  constructor(options: FileEventOptions) {
    this.#options = options;
    this.#polling = options.polling;
  }

  /** Starts watching, and starts again if the folder has been replaced since. */
  async ensureWatching(): Promise<void> {
    const { folder, ignores, changed } = this.#options;
    const inode = inodeOf(folder);
    if (inode === this.#inode) return;
    this.#inode = inode;
    await this.#watcher?.close();
    const { watch } = await import("chokidar");
    if (this.#closed || inode === undefined) return;
    // The folder itself may be a symbolic link, though none inside it is followed.
    const root = realpathSync(folder);
    const inside = (path: string): string => relative(root, path).replaceAll(sep, "/");
    const watcher = watch(root, {
      ignoreInitial: true,
      followSymlinks: false,
      atomic: false,
      backend: this.#polling ? "polling" : "auto",
      pollingInterval: POLLING_MS,
      ignored: (path) => inside(path) !== "" && ignores(inside(path)),
    });
    this.#watcher = watcher;
    watcher.on("all", (event, path) => changed(event.endsWith("Dir") ? undefined : inside(path)));
    await new Promise<void>((resolve) => {
      watcher.on("ready", resolve);
      watcher.on("error", (error) => this.#failed(error).then(resolve, resolve));
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#watcher?.close();
  }

  async #failed(error: unknown): Promise<void> {
    if (!["ENOSPC", "EMFILE", "ENFILE"].includes(errorCode(error))) {
      return this.#options.warn(
        `the watcher reported: ${errorMessage(error)}. Changes there are found by the periodic rescan.`,
      );
    }
    if (this.#polling) return;
    this.#options.warn(
      "the system has run out of file watches, so changes are now found by polling. On Linux, raise fs.inotify.max_user_watches.",
    );
    this.#polling = true;
    this.#inode = undefined;
    await this.ensureWatching();
    this.#options.changed();
  }
}
