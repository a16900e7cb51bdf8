import { basename } from "node:path";
import { problemFrom, uuidFrom } from "../../core/index.ts";
import type { ImportItem, ReadOptions } from "../item.ts";
import { increment } from "../maps.ts";
import { textStream } from "../text-stream.ts";
import { assignAddresses, type Post, siteName } from "./aliases.ts";
import { surveyExport } from "./export-index.ts";
import { inputOf } from "./post.ts";
import { sectionsOf } from "./sections.ts";
import { parseSection } from "./xml.ts";

const CUT = "the file ends here, before the export does. The items before it were read. Export it again.";
const NO_BYLINE = "some posts have no author: the export gives only a login or an e-mail address.";

/** Reads a WordPress export (WXR) in two passes, since parents and linked posts may come later in the file. */
export async function* readWordPress(path: string, options: ReadOptions = {}): AsyncGenerator<ImportItem> {
  const name = basename(path);
  // Notes on the whole file go with its first node.
  const fileNotes: string[] = [];
  const survey = await surveyExport(sectionsOf(textStream(path, (note) => fileNotes.push(note))), path);
  const addresses = assignAddresses([...survey.posts.values()], survey.home);
  const skipped = [...survey.skipped].map(([what, count]) => `${count} ${what}`).join(", ");
  if (skipped) fileNotes.push(`items of this export that are skipped: ${skipped}.`);

  const identityOf = (post: Post) => `wordpress:${siteName(survey.home)}:${post.id || post.link}`;
  let toldOfBylines = options.owner !== undefined;
  const occurrences = new Map<string, number>();
  let place = 0;
  for await (const { kind, xml, line } of sectionsOf(textStream(path, () => {}))) {
    const source = `${name}:${line}`;
    if (kind === "cut") yield { problem: { item: source, code: "unfinished", message: CUT } };
    if (kind !== "item") continue;
    const post = survey.posts.get(++place);
    const { element, fault } = parseSection(xml);
    if (fault) {
      const message = `not imported: the XML is ill-formed on line ${line + fault.line - 1} (${fault.cause}). Mend it and import again.`;
      yield { problem: { item: source, code: "bad-xml", message } };
    }
    if (!post || !element) continue;
    const identity = identityOf(post);
    const count = increment(occurrences, identity);
    let item: ImportItem;
    try {
      const { input, notes } = inputOf(element, post, survey, addresses, options);
      if (input.author === "" && !toldOfBylines)
        notes.push(`${NO_BYLINE} ${options.remedies?.author ?? "Name one with --owner."}`);
      toldOfBylines ||= input.author === "";
      const uuid = uuidFrom(`${identity}:${count}`);
      item = { source, input: { uuid, ...input }, notes: [...notes, ...fileNotes.splice(0)] };
    } catch (error) {
      item = { problem: problemFrom(source, error) };
    }
    yield item;
  }
  for (const post of survey.trashed) {
    if (occurrences.has(identityOf(post))) continue;
    const uuids = [uuidFrom(`${identityOf(post)}:1`)];
    yield { withheld: { source: `${name}: ${post.type} ${post.id}`, why: "it is in the trash", uuids } };
  }
  if (survey.posts.size === 0 && skipped) {
    const message = `it holds no posts or pages to import. Skipped: ${skipped}.`;
    yield { problem: { item: name, code: "empty", message } };
  }
}
