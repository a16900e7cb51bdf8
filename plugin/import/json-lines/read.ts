import { basename } from "node:path";
import {
  errorMessage,
  isObject,
  type NodeInput,
  OffprintError,
  problemFromError,
  sortedKeys,
  uuidFromName,
} from "../../core/index.ts";
import { canonicalPath } from "../../format/index.ts";
import { decodeNonHtmlText } from "../../html/index.ts";
import type { ImportItem, ImportReader, KeyValues } from "../item.ts";
import { languageTagOf } from "../language-tag.ts";
import { incrementCount } from "../maps.ts";
import { parseJsonExactly } from "../numbers.ts";
import { draftReasonNote, findDraftReason } from "../publish-status.ts";
import { readOrThrowUnreadable } from "../read-errors.ts";
import { readFirstBytes, streamDecodedText } from "../text-stream.ts";
import { MAX_JSON_LENGTH, splitJsonByBrackets, splitJsonByLine } from "./records.ts";

const NODE_KEYS = new Map(
  `id uuid type title alias body format html status publishAt author terms language description fields created
   modified revision formerAliases managedBy file`
    .split(/\s+/)
    .map((key) => [key.toLowerCase(), key]),
);

/** Matches an array of objects, or an object that is indented over several lines. */
const SPANS_LINES = /^\s*(?:\[\s*[{\]]|\{[ \t]*[\r\n]\s*")/;

function parseRecord(text: string | undefined): KeyValues {
  const refuse = (code: string, why: string) => new OffprintError(code, `not imported: ${why}`);
  if (text === undefined) {
    throw refuse("too-large", `it is over ${MAX_JSON_LENGTH / 2 ** 20} MB. Split it into several nodes.`);
  }
  let value: unknown;
  try {
    // trim() also removes the byte-order marks that concatenating files leaves at the start of a line.
    value = parseJsonExactly(text.trim());
  } catch (error) {
    throw refuse("bad-json", `it is not valid JSON (${errorMessage(error)}). Mend it and import again.`);
  }
  if (!isObject(value)) {
    throw refuse("bad-json", 'it is not a JSON object. Write each node like {"title": "Our team"}.');
  }
  const canonicalKey = (key: string) => {
    const known = NODE_KEYS.get(key.trim().toLowerCase().replace(/[_-]/g, ""));
    return known === undefined || Object.hasOwn(value, known) ? key : known;
  };
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [canonicalKey(key), member]));
}

function withoutDerivedKeys({ html, file: _file, ...values }: KeyValues): KeyValues {
  if ((values.body ?? null) !== null || typeof html !== "string") return values;
  // `html` is already rendered. Rendering it again as Markdown or plain text would show its tags.
  const wasText = values.format === "markdown" || values.format === "plain";
  return { ...values, body: html, ...(wasText && { format: "filtered_html" }) };
}

/** Identifies a node that has no uuid: by alias, else id, else content (ignoring spacing and key order). */
function identityOf(values: KeyValues): string {
  const { alias, id } = values;
  if (typeof alias === "string" && alias.trim() !== "") return `alias:${canonicalPath(alias) || "index"}`;
  if (typeof id === "number" || (typeof id === "string" && id !== "")) return `id:${id}`;
  return `content:${JSON.stringify(values, sortedKeys)}`;
}

/** Returns a function that gives each node a uuid. It never allows one twice, as that would overwrite a node. */
function uuidAssigner(): (values: KeyValues, line: number) => KeyValues {
  const occurrences = new Map<string, number>();
  const lines = new Map<string, number>();
  return (values, line) => {
    if ((values.uuid ?? "") === "") {
      const first = uuidFromName(`jsonl:${identityOf(values)}`);
      const count = incrementCount(occurrences, first);
      return { ...values, uuid: count === 1 ? first : uuidFromName(`${first}:${count}`) };
    }
    if (typeof values.uuid !== "string") return values;
    const uuid = values.uuid.toLowerCase();
    if (lines.has(uuid)) {
      const why = `line ${lines.get(uuid)} has the same uuid. Remove one of them, or this one's uuid.`;
      throw new OffprintError("duplicate-uuid", `not imported: ${why}`);
    }
    lines.set(uuid, line);
    return values;
  };
}

/** Reads one node a line, or a JSON array of nodes. The values are validated later, when they are saved. */
export const readJsonLines: ImportReader = async function* (path, options = {}) {
  const head = await readOrThrowUnreadable(path, () => readFirstBytes(path));
  const records = SPANS_LINES.test(decodeNonHtmlText(head).text) ? splitJsonByBrackets : splitJsonByLine;
  const name = basename(path);
  const assignUuid = uuidAssigner();
  const notes: string[] = [];
  for await (const { text, line } of records(streamDecodedText(path, (note) => notes.push(note)))) {
    if (text?.trim() === "") continue;
    const source = `${name}:${line}`;
    let item: ImportItem;
    try {
      const input = assignUuid(withoutDerivedKeys(parseRecord(text)), line) as NodeInput;
      // Any other spelling stays as it is, so that a dump comes back unchanged.
      if (typeof input.language === "string" && input.language.includes("_"))
        input.language = languageTagOf(input.language);
      // Nodes have no key like `draft`, but ignoring such a key would publish the page.
      const unknown = Object.fromEntries(Object.entries(input).filter(([key]) => !NODE_KEYS.has(key)));
      const draftReason = (input.status ?? options.status) ? undefined : findDraftReason(unknown);
      if (draftReason) {
        input.status = "draft";
        notes.push(draftReasonNote(draftReason, options));
      }
      item = { source, input, notes: notes.splice(0) };
    } catch (error) {
      item = { problem: problemFromError(source, error) };
    }
    yield item;
  }
};
