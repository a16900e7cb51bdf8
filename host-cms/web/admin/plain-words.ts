/** Writers see "page", "address" and "tags", where programs and commands say "node", "alias" and "terms". */
import { ARCHIVE_REMEDIES } from "../../features/mirror/index.ts";

const PLAIN_WORDS = new Map(
  Object.entries({
    node: "page",
    nodes: "pages",
    alias: "address",
    aliases: "addresses",
    term: "tag",
    terms: "tags",
    vocabulary: "tag group",
    vocabularies: "tag groups",
    publishAt: "schedule",
    ledger: "record of files",
    "typed source": "source text",
  }),
);

export const FORMAT_NAMES = {
  filtered_html: "Filtered HTML",
  markdown: "Markdown",
  plain: "Plain text",
  full_html: "Full HTML",
};

/** It also matches whole quotations, so that a word inside one is left alone, as is one in a path or a file's name. */
const TECHNICAL_WORD = new RegExp(
  String.raw`"[^"]*"|“[^”]*”|YAML alias|(?<=^|[\s(])(?:${[...PLAIN_WORDS.keys()].join("|")})(?=(?:'s?)?(?:[\s,;:)]|\.?$|\.\s))`,
  "g",
);

export function capitalise(text: string): string {
  return text.replace(/^./, (first) => first.toUpperCase());
}

/** Names parts of a page, as in `["alias", "fields.price"]`, which gives "address, field price". */
export function partNames(parts: string[], separator = ", "): string {
  const name = (part: string): string =>
    part === "created" ? "date" : (PLAIN_WORDS.get(part) ?? part.replace(/^fields\./, "field "));
  return parts.map(name).join(separator);
}

/** Rewords a library message for the admin pages: it gets plain words, and its first word a capital. */
export function rewordForAdmin(text: string): string {
  return text
    .replace(/^"(alias|terms)"/, "the $1")
    .replace(/ \(both say urn:uuid:[\da-f-]+\)/, "")
    .replace(TECHNICAL_WORD, (found) => PLAIN_WORDS.get(found) ?? found)
    .replace(/^\p{Ll}(?=[\p{Ll}']*[ ,:])/u, (first) => first.toUpperCase());
}

/** Rewords a message about a file, naming the Archive page's buttons instead of commands. */
export function rewordFileMessage(message: string): string {
  const { conflicts, confirmDeletes } = ARCHIVE_REMEDIES;
  const text = rewordForAdmin(message)
    // The pages link to the conflict instead.
    .replace(` See ${conflicts.command}.`, "")
    .replace(new RegExp(`(?:run )?${confirmDeletes.command}`), confirmDeletes.name.toLowerCase())
    // The list of activity still has messages from when this was the remedy for an edited file.
    .replace('"offprint sync --mode aggressive"', ARCHIVE_REMEDIES.restore.name);
  return Object.values(ARCHIVE_REMEDIES).reduce(
    (done, { command, name }) => done.replaceAll(command, name),
    text,
  );
}
