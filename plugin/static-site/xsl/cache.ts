import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { hashOf } from "../../core/index.ts";
import { type CompiledStylesheet, compileStylesheet } from "./compile.ts";
import { areFilesUnchanged } from "./confined-reader.ts";
import { saxonVersion } from "./sandbox.ts";

/** Compiles a stylesheet, unless `cacheFolder` has it compiled from the same files. */
export async function compileXslWithCache(file: string, folders: string[], cacheFolder?: string) {
  if (!cacheFolder) return compileStylesheet(file, folders);
  const entry = join(cacheFolder, `${hashOf(`${saxonVersion()} ${file}`)}.sef`);
  const cached = await readEntry(entry);
  if (cached && areFilesUnchanged(cached.sources, folders)) return cached;
  const compiled = await compileStylesheet(file, folders);
  await writeEntry(entry, compiled);
  return compiled;
}

/** A cache file is a checksum line and then JSON. A missing or damaged file gives undefined. */
async function readEntry(entry: string): Promise<CompiledStylesheet | undefined> {
  const [hash, json = ""] = (await readFile(entry, "utf8").catch(() => "")).split("\n");
  return hash === hashOf(json) ? JSON.parse(json) : undefined;
}

async function writeEntry(entry: string, compiled: CompiledStylesheet): Promise<void> {
  const part = `${entry}.${randomUUID()}`;
  const json = JSON.stringify(compiled);
  try {
    await mkdir(dirname(entry), { recursive: true });
    await writeFile(part, `${hashOf(json)}\n${json}`);
    await rename(part, entry);
  } catch {
    // A cache that cannot be written costs the next process a compilation, and nothing else.
    await rm(part, { force: true }).catch(() => undefined);
  }
}
