// What earlier releases stored and offered: one folder for each, in `released` beside the corpora.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "vitest";
import { tempFolder } from "./folders.ts";
import { corpora, missing, need } from "./needs.ts";

const RELEASED = join(corpora, "../released");

function releaseAt(folder) {
  return {
    /** For `test.skipIf`. */
    lacks: (...files) =>
      missing(
        files.flatMap((file) => [join(folder, file), ...(file.endsWith(".tar.gz") ? ["tar", "gzip"] : [])]),
      ),
    json: (file) => JSON.parse(readFileSync(join(folder, file), "utf8")),
    /** Into a folder that is removed when the calling test ends. */
    unpack(file) {
      const dir = tempFolder();
      execFileSync("tar", ["--no-same-owner", "-xzf", join(folder, file), "-C", dir]);
      return dir;
    },
  };
}

/** Runs `suite` for each release. With none, there is one skipped test to show for it. */
export function forEachRelease(suite) {
  const entries = existsSync(RELEASED) ? readdirSync(RELEASED, { withFileTypes: true }) : [];
  const names = entries
    .filter((entry) => !entry.isFile() && !entry.name.startsWith("."))
    .map(({ name }) => name);
  if (missing(need(`a release's folder in ${RELEASED}`, () => names.length > 0)))
    test.skip("earlier releases");
  for (const name of names) describe(`release ${name}`, () => suite(releaseAt(join(RELEASED, name))));
}
