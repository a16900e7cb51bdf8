import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { OffprintError } from "../../core/index.ts";

/** This module runs from plugin/ and from dist/plugin/, so the package root is at no fixed depth. */
function shippedFolder(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, "xsl");
}

/** The names of the stylesheets that come with the package. */
export function shippedStylesheets(): string[] {
  return readdirSync(shippedFolder())
    .filter((name) => name.endsWith(".xsl"))
    .map((name) => name.slice(0, -".xsl".length))
    .sort();
}

/** The file meant by a shipped stylesheet's name (`print`), or by a path relative to `baseFolder`. */
export function findStylesheet(nameOrPath: string, baseFolder: string): string {
  const names = shippedStylesheets();
  if (names.includes(nameOrPath)) return join(shippedFolder(), `${nameOrPath}.xsl`);
  const file = resolve(baseFolder, nameOrPath);
  if (existsSync(file)) return file;
  throw new OffprintError(
    "xsl-not-found",
    `${nameOrPath}: no such stylesheet in ${baseFolder}. Give the path of a file, or one of: ${names.join(", ")}.`,
  );
}
