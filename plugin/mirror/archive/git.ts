import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { ARCHIVE_STYLESHEET } from "../../format/index.ts";
import type { FileState } from "./file-state.ts";

/** How long a checkout gets to finish. It writes its files before its index. */
const CHECKOUT_MS = 10_000;

function isInRepository(folder: string): boolean {
  return existsSync(join(folder, ".git")) || (dirname(folder) !== folder && isInRepository(dirname(folder)));
}

/** What a git command prints, once any checkout has finished. Undefined where git cannot say. */
async function askGit(folder: string, ...command: string[]): Promise<string | undefined> {
  const git = async (...args: string[]): Promise<string> => {
    const options = { cwd: folder, maxBuffer: 2 ** 28, timeout: CHECKOUT_MS };
    const readOnly = ["-c", "core.fsmonitor=false", "--no-optional-locks"];
    return (await promisify(execFile)("git", [...readOnly, ...args], options)).stdout;
  };
  try {
    if (!isInRepository(folder)) return undefined;
    const lock = resolve(folder, (await git("rev-parse", "--git-path", "index.lock")).trimEnd());
    for (const deadline = Date.now() + CHECKOUT_MS; existsSync(lock) && Date.now() < deadline; )
      await sleep(20);
    return await git(...command);
  } catch {
    return undefined;
  }
}

/** The id of each file's content in git's index, by path. */
async function readIndex(folder: string): Promise<Map<string, string>> {
  const rows = ((await askGit(folder, "ls-files", "--stage", "-z")) ?? "").matchAll(/\d+ (\w+) 0\t([^\0]*)/g);
  return new Map([...rows].map(([, id = "", path = ""]) => [path, id]));
}

/**
 * Returns true if the archive was committed with its checksums, and nothing in it waits to be committed. Checksums
 * and contents then stay as they are, since git refuses a pull or a checkout that would replace a changed file.
 */
export async function isCleanCheckout(folder: string): Promise<boolean> {
  const isTracked = Boolean(await askGit(folder, "ls-files", "--", ARCHIVE_STYLESHEET));
  return isTracked && (await askGit(folder, "status", "--porcelain", "--", ".")) === "";
}

/** Tells files that git checked out from files that an editor saved. It runs git once, and only when needed. */
export class GitIndex {
  readonly #folder: string;
  #ids: Promise<Map<string, string>> | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** The stylesheet stands for the checksums, as it is written once they are complete. */
  async tracksChecksums(): Promise<boolean> {
    this.#ids ??= readIndex(this.#folder);
    return (await this.#ids).has(ARCHIVE_STYLESHEET);
  }

  async hasCheckedOut({ path, bytes }: FileState): Promise<boolean> {
    this.#ids ??= readIndex(this.#folder);
    const id = (await this.#ids).get(path);
    if (id === undefined || !bytes) return false;
    const idOf = (content: Uint8Array): string =>
      createHash(id.length === 40 ? "sha1" : "sha256")
        .update(`blob ${content.length}\0`)
        .update(content)
        .digest("hex");
    // On Windows, git may have added carriage returns at checkout.
    return id === idOf(bytes) || id === idOf(bytes.filter((byte) => byte !== 13));
  }
}
