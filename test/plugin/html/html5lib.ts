import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { corpora } from "../../support/needs.ts";

const html5lib = join(corpora, "html5lib-tests");

/** The cases in a folder of html5lib's .dat files: each one's `#data`, and the text after it. */
export function casesIn(folder, encoding, nextSection) {
  return readdirSync(join(html5lib, folder))
    .filter((file) => file.endsWith(".dat"))
    .flatMap((file) =>
      readFileSync(join(html5lib, folder, file), encoding)
        .split(/^#data\n/m)
        .slice(1)
        .map((text, index) => {
          const [data, rest] = `\n${text}`.split(`\n${nextSection}\n`);
          return { name: `${file} ${index + 1}`, data: data.slice(1), rest };
        }),
    );
}
