import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

const ROOT = join(import.meta.dirname, "../..");

/** Installs the built package, and TypeORM, in an application's folder. Gives a function that runs Node there. */
export function installPackage(cwd) {
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/offprint"));
  for (const name of ["typeorm", "sqlite3"])
    symlinkSync(join(ROOT, "node_modules", name), join(cwd, "node_modules", name));
  return async (...args) => (await promisify(execFile)(process.execPath, args, { cwd })).stdout;
}
