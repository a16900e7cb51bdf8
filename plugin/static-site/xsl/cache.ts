import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { hashOf } from "../../core/index.ts";
import type { CompiledStylesheet } from "./compile.ts";
import { saxonVersion } from "./sandbox.ts";

function entryFor(cacheFolder: string, file: string): string {
  return join(cacheFolder, `${hashOf(`${saxonVersion()} ${file}`)}.sef`);
}

/** A cache file is a checksum line and then JSON. A missing or damaged file gives undefined. */
export async function readXslCache(
  cacheFolder: string,
  file: string,
): Promise<CompiledStylesheet | undefined> {
  const text = await readFile(entryFor(cacheFolder, file), "utf8").catch(() => "");
  const [hash, json = ""] = text.split("\n");
  return hash === hashOf(json) ? JSON.parse(json) : undefined;
}

export async function writeXslCache(
  cacheFolder: string,
  file: string,
  compiled: CompiledStylesheet,
): Promise<void> {
  const entry = entryFor(cacheFolder, file);
  const part = `${entry}.${randomUUID()}`;
  const json = JSON.stringify(compiled);
  try {
    await mkdir(cacheFolder, { recursive: true });
    await writeFile(part, `${hashOf(json)}\n${json}`);
    await rename(part, entry);
  } catch {
    // A cache that cannot be written costs the next process a compilation, and nothing else.
    await rm(part, { force: true }).catch(() => undefined);
  }
}
