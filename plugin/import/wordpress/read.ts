import { basename } from "node:path";
import { problemFromError, uuidFromName } from "../../core/index.ts";

import type { ImportItem, ImportReader } from "../item.ts";
import { incrementCount } from "../maps.ts";
import { streamDecodedText } from "../text-stream.ts";
import { canonicalSiteUrl, type WxrPost } from "./aliases.ts";
import { siteOf, siteProfileItems } from "./export/site.ts";
import { indexWxrExport } from "./export-index.ts";
import { postToNodeInput } from "./post.ts";
import { splitWxrSections } from "./sections.ts";
import { parseWxrSection } from "./xml.ts";

const TRUNCATED =
  "the file ends here, before the export does. The items before it were read. Export it again.";
const CHECK_TYPES = "An export does not say whether visitors saw them, so unpublish any that were private.";
const NO_AUTHOR = "some posts have no author: the export gives only a login or an e-mail address.";

/** Reads a WordPress export (WXR) in two passes, since parents and linked posts may come later in the file. */
export const readWordPress: ImportReader = async function* (path, options = {}) {
  const name = basename(path);
  // Notes about the whole file are attached to its first node.
  const fileNotes: string[] = [];
  const text = streamDecodedText(path, (note) => fileNotes.push(note));
  const index = await indexWxrExport(splitWxrSections(text), path);
  const site = await siteOf(path, index, options.otherExports);

  const skipped = [...index.skipped].map(([what, count]) => `${count} ${what}`).join(", ");
  if (skipped) fileNotes.push(`items of this export that are skipped: ${skipped}.`);

  const shownTypes = new Set(
    [...index.posts.values()].flatMap(({ isPublic, type }) => (isPublic ? type : [])),
  );
  const customTypes = [...shownTypes].filter((type) => type !== "post" && type !== "page");
  if (customTypes.length > 0 && !options.status)
    fileNotes.push(
      `these custom types are published, since they have permalinks: ${customTypes.join(", ")}. ${CHECK_TYPES}`,
    );

  const identityOf = (post: WxrPost) =>
    `wordpress:${canonicalSiteUrl(index.homeUrl)}:${post.id || post.link}`;
  let hasNotedMissingAuthor = options.owner !== undefined;
  const occurrences = new Map<string, number>();
  let position = 0;
  for await (const { kind, xml, line } of splitWxrSections(streamDecodedText(path, () => {}))) {
    const source = `${name}:${line}`;
    if (kind === "cut") yield { problem: { item: source, code: "unfinished", message: TRUNCATED } };
    if (kind !== "item") continue;
    const post = index.posts.get(++position);
    const { element, syntaxError } = parseWxrSection(xml);
    if (syntaxError) {
      const message = `not imported: the XML is ill-formed on line ${line + syntaxError.line - 1} (${syntaxError.cause}). Mend it and import again.`;
      yield { problem: { item: source, code: "bad-xml", message } };
    }
    if (!post || !element) continue;
    const identity = identityOf(post);
    const count = incrementCount(occurrences, identity);
    let item: ImportItem;
    try {
      const { input, notes, ...more } = postToNodeInput(element, post, site, options);
      if (input.author === "" && !hasNotedMissingAuthor)
        notes.push(`${NO_AUTHOR} ${options.remedies?.author ?? "Give them one after the import."}`);
      hasNotedMissingAuthor ||= input.author === "";
      const uuid = uuidFromName(`${identity}:${count}`);
      const page = input.alias ? `/${input.alias.replace(/^index$/, "")}` : JSON.stringify(input.title);
      item = {
        source: `${source} (${page})`,
        input: { uuid, ...input },
        notes: [...notes, ...fileNotes.splice(0)],
        ...more,
      };
    } catch (error) {
      item = { problem: problemFromError(source, error) };
    }
    yield item;
  }
  for (const [from, to] of site.lists) yield { redirect: { from, to } };
  yield* siteProfileItems(site, index.menuItems.length + index.navigations.length > 0 ? name : undefined);
  for (const post of index.trashed) {
    if (occurrences.has(identityOf(post))) continue;
    const uuids = [uuidFromName(`${identityOf(post)}:1`)];
    yield { withheld: { source: `${name}: ${post.type} ${post.id}`, why: "it is in the trash", uuids } };
  }
  if (index.posts.size === 0 && (skipped || index.library.files.size > 0) && !options.otherExports) {
    const message = `it holds no posts or pages to import. Skipped: ${skipped || "its attachments"}.`;
    yield { problem: { item: name, code: "empty", message } };
  }
};
