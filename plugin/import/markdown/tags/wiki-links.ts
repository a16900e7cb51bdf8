/** Turns Obsidian's `[[links]]`, `![[embeds]]`, highlights and callouts into ordinary Markdown. */
import { posix } from "node:path";
import { slug } from "github-slugger";
import { percentDecodeFully, percentEncodePath } from "../../../format/index.ts";
import { escapeHtml } from "../../../html/index.ts";
import { MARKDOWN_FILE_PATTERN } from "../../folder.ts";
import { headingsOf, matchPositionsInCode, replaceOutsideCode, rewriteMarkdownLinks } from "../syntax.ts";
import { appendBlock } from "./markup.ts";

interface VaultFile {
  path: string;
  /** Undefined for a note that is not public. */
  publicBody(): Promise<string | undefined>;
}

export interface Vault {
  /** In a folder that may be no vault, `[[text]]` is a link only if it names a file. */
  isCertain: boolean;
  find(name: string, from: string): Promise<VaultFile | undefined>;
}

/** In a table, the bar before a link's text is escaped. */
const WIKI_LINK = /(?<!\\)(!?)\[\[([^[\]\n|#]*?)(?:#([^[\]\n|]*?))?(?:\\?\|([^[\]\n]*))?\]\](?!\()/g;
const PICTURE = /\.(?:png|jpe?g|gif|webp|avif|svg|bmp)$/i;
const PLAYERS = { audio: /\.(?:mp3|m4a|ogg|wav|flac)$/i, video: /\.(?:mp4|webm|ogv|mov)$/i };
const MAX_EMBED_DEPTH = 3;

const idOf = (part: string) =>
  part[0] === "^" ? `block-${part.slice(1)}` : slug(part.split("#").at(-1)?.trim() ?? "");
const literal = (text: string) => text.replace(/[\\*_`[\]<$|]/g, "\\$&");
const linkFrom = (page: string, path: string) =>
  percentEncodePath(posix.relative(posix.join("/", page, ".."), `/${path}`));

/** The section below a heading, or the paragraph or list item that ends in `^id`. */
function partOf(body: string, part: string | undefined): string | undefined {
  if (!part) return body;
  if (part[0] === "^") {
    const blocks = body.split(/\n\s*\n|\n(?=\s*[-*+] )/).map((block) => block.trim());
    const at = blocks.findIndex((block) => block.endsWith(part));
    return blocks[at] === part ? blocks[at - 1] : blocks[at]?.slice(0, -part.length);
  }
  const headings = headingsOf(body);
  const first = headings.find(({ id }) => id === idOf(part));
  const next = first && headings.find(({ line, level }) => line > first.line && level <= first.level);
  return first && body.split("\n").slice(first.line, next?.line).join("\n");
}

function embeddedFile(url: string, name: string, label: string | undefined): string {
  const player = Object.entries(PLAYERS).find(([, suffix]) => suffix.test(name))?.[0];
  if (player) return `<${player} controls src="${url}"></${player}>`;
  if (!PICTURE.test(name)) return `[${label ?? literal(name)}](${url})`;
  const [, alt = "", width] = /^(.*?)(?:(?:^|\\?\|)\s*(\d+)(?:x\d+)?)?$/.exec(label ?? "") ?? [];
  // The span keeps a picture on a line of its own from starting a block of HTML.
  return width
    ? `<span><img src="${url}" alt="${escapeHtml(alt)}" width="${width}"></span>`
    : `![${alt}](${url})`;
}

/** Obsidian also finds the file of an ordinary link by its name, and takes a heading's text for a fragment. */
async function withVaultLinks(body: string, note: string, page: string, vault: Vault): Promise<string> {
  const urls = new Map<string, string | undefined>();
  rewriteMarkdownLinks(body, (url) => void urls.set(url, undefined));
  for (const url of urls.keys()) {
    const [, name = "", part] = /^([^#:]*)(?:#(.*))?$/.exec(percentDecodeFully(url)) ?? [];
    const file = name && ((await vault.find(name, note)) ?? (await vault.find(`${name}.md`, note)));
    const fragment = part
      ? `#${name && !(file && MARKDOWN_FILE_PATTERN.test(file.path)) ? part : idOf(part)}`
      : "";
    if (file || (name === "" && part)) urls.set(url, (file ? linkFrom(page, file.path) : "") + fragment);
  }
  return rewriteMarkdownLinks(body, (url) => urls.get(url));
}

function withoutObsidianMarks(body: string): string {
  const marked = replaceOutsideCode(
    body,
    /(?<![=\w])==(?=[^\s=])([^\n=]*[^\s=])==(?![=\w])/g,
    ([, text]) => `<mark>${text}</mark>`,
  );
  const titled = replaceOutsideCode(
    marked,
    /^((?:> ?)+)\[!([a-z])([\w-]*)\][+-]? *(.*?) *$/gim,
    ([, quote, first = "", rest, title]) => `${quote}**${title || first.toUpperCase() + rest}**\n${quote}`,
  );
  return replaceOutsideCode(
    titled,
    /(?<=\s)\^([a-z\d-]+)$/gim,
    ([mark = ""]) => `<span id="${idOf(mark)}"></span>`,
  );
}

/** `trail` has the paths of the page and of the notes embedded so far, down to the one that `text` is from. */
async function expand(text: string, trail: string[], vault: Vault, notes: Set<string>): Promise<string> {
  const [page = "", note = ""] = [trail[0], trail.at(-1)];
  const body = vault.isCertain || note !== page ? await withVaultLinks(text, note, page, vault) : text;
  const inCode = matchPositionsInCode(body, WIKI_LINK, false);
  let [result, at] = ["", 0];
  for (const { 0: source, 1: isEmbed, 2: written = "", 3: part, 4: label, index } of body.matchAll(
    WIKI_LINK,
  )) {
    const name = written.trim();
    if (inCode.has(index) || (name === "" && !part)) continue;
    const file =
      (await vault.find(name ? `${name}.md` : posix.basename(note), note)) ?? (await vault.find(name, note));
    if (!file && !vault.isCertain) continue;
    result += body.slice(at, index);
    at = index + source.length;
    const shown = label ?? literal([name, part?.replace(/^\^.*/, "")].filter(Boolean).join(" > "));
    if (!file) {
      notes.add(`${source} names no file of the vault, so it is plain text. Correct it, or add that file.`);
      result += shown;
      continue;
    }
    const isNote = MARKDOWN_FILE_PATTERN.test(file.path);
    const url =
      (file.path === page && part ? "" : linkFrom(page, file.path)) +
      (part && isNote ? `#${idOf(part)}` : "");
    const mayEmbed = isEmbed && isNote && trail.length <= MAX_EMBED_DEPTH && !trail.includes(file.path);
    const embedded = mayEmbed ? await file.publicBody() : undefined;
    const content = embedded && partOf(embedded, part);
    if (content)
      result = appendBlock(
        result,
        (await expand(content, [...trail, file.path], vault, notes)).trim(),
        body.slice(at),
      );
    else if (isEmbed && !isNote) result += embeddedFile(url, name, label);
    else result += `[${shown}](${url})`;
    if (!content && isEmbed && isNote)
      notes.add(
        `${source} is only a link, as that text is private, missing or embeds itself. To show it, copy it in.`,
      );
  }
  return result + body.slice(at);
}

/** The links that it writes are relative paths of files, like any others in the page at `path`. */
export async function expandWikiLinks(text: string, path: string, vault: Vault) {
  const notes = new Set<string>();
  const body = await expand(text, [path], vault, notes);
  return { body: vault.isCertain ? withoutObsidianMarks(body) : body, notes: [...notes] };
}
