import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, errorMessage, OffprintError } from "../../core/index.ts";
import { type EnvironmentVariables, parseTargetAddress, type TargetOptions } from "./address.ts";
import { createFolderTarget } from "./folder-target.ts";
import { retryDelay } from "./retry.ts";
import type { PublishTarget } from "./target.ts";

const CREDENTIALS = [
  "AWS_SESSION_TOKEN",
  "AWS_SECRET_ACCESS_KEY",
  "AWS_ACCESS_KEY_ID",
  "OFFPRINT_FTP_PASSWORD",
  "OFFPRINT_FTP_USER",
];

/** Opens a target whose calls are retried after a lost connection or a busy answer. Its errors hide credentials. */
export async function connectToTarget(options: TargetOptions, build: string): Promise<PublishTarget> {
  const env = options.env ?? {};
  const target = await open(options, env, build).catch((error) => {
    if (!options.env && errorCode(error) === "publish-credentials")
      error.message += ' Then pass it as "env".';
    throw error;
  });

  async function attempt<T>(call: () => Promise<T>): Promise<T> {
    for (let tries = 0; ; tries++) {
      try {
        return await call();
      } catch (error) {
        const delay = retryDelay(error, tries);
        // No `cause`, because that would hold the message with the credentials still in it.
        if (delay === undefined) throw new OffprintError(errorCode(error), redact(error, env));
        await sleep(delay);
      }
    }
  }
  return {
    ...target,
    read: (path) => attempt(() => target.read(path)),
    write: (path, bytes, type) => attempt(() => target.write(path, bytes, type)),
    remove: (path) => attempt(() => target.remove(path)),
  };
}

async function open(
  options: TargetOptions,
  env: EnvironmentVariables,
  build: string,
): Promise<PublishTarget> {
  const address = parseTargetAddress(options);
  if (address.kind === "folder") return createFolderTarget(address.folder, build);
  if (address.kind === "s3") return (await import("./s3-target.ts")).createS3Target(address, options, env);
  const caFile = options.caFile && resolve(options.baseFolder ?? ".", options.caFile);
  return (await import("./ftp-target.ts")).createFtpTarget(address, env, caFile);
}

function redact(error: unknown, env: EnvironmentVariables): string {
  return CREDENTIALS.map((name) => env[name]?.trim() ?? "")
    .filter(Boolean)
    .sort((a, b) => b.length - a.length)
    .reduce((text, secret) => text.replaceAll(secret, "***"), errorMessage(error))
    .trim()
    .replace(/\.?$/, ".");
}
