import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { CONTENTS_FILE, isContentsPage } from "../../format/index.ts";
import { readFileState } from "../archive/file-state.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import { ArchiveWriter } from "../archive/writer.ts";
import type { MirrorContext } from "../options.ts";
import type { SyncNotice } from "../outcome.ts";
import { peekDeclaredIdentity } from "../scan/peek-identity.ts";
import { loadContentsMarkup } from "./markup.ts";
import { CONTENTS_FOLDER, renderContents, renderUnusedList } from "./render.ts";
import type { ListedPage } from "./views.ts";

/** The lists are in git so that a clone has them. Where two clones changed one, git is told to keep all lines. */
const GIT_ATTRIBUTES = {
  ".gitattributes": `/${CONTENTS_FILE} merge=union`,
  [`${CONTENTS_FOLDER}/.gitattributes`]: "*.html merge=union",
};

function textOf(folder: ConfinedFolder, path: string): string {
  return folder.stat(path) ? (readFileState(folder, path)?.bytes?.toString() ?? "") : "";
}

export function contentsFiles(folder: ConfinedFolder): string[] {
  const lists = folder.names(CONTENTS_FOLDER).filter((name) => /^[\w-]+\.html$/.test(name));
  return [CONTENTS_FILE, ...lists.map((name) => `${CONTENTS_FOLDER}/${name}`)];
}

/**
 * Clears the way if someone's own file is at `START-HERE.html`. A node's file, which an earlier release allowed
 * there, gets the suffix `.htm` and so keeps its alias. Any other becomes a kept copy.
 */
export async function freeContentsPath({ host, ledger }: MirrorContext, folder: ConfinedFolder) {
  const foreignFile = () => {
    const file = folder.has(CONTENTS_FILE) ? readFileState(folder, CONTENTS_FILE) : undefined;
    return file?.bytes?.length === 0 || (file?.bytes && isContentsPage(file.bytes)) ? undefined : file;
  };
  if (!foreignFile()) return [];
  return host.sql.transaction(async (): Promise<SyncNotice[]> => {
    const [file, writer] = [foreignFile(), new ArchiveWriter(folder, { durable: true })];
    if (!file) return [];
    // Where the file system ignores letter case, this may be the node's file start-here.html.
    const entries = await ledger.entries.byFileKeys([CONTENTS_FILE]);
    const entry = entries.find((some) => folder.stat(some.file)?.ino === folder.stat(CONTENTS_FILE)?.ino);
    const isNode = entry ?? (file.bytes && peekDeclaredIdentity(file.bytes).uuid);
    const renamed = (entry?.file ?? CONTENTS_FILE).slice(0, -1);
    const to =
      isNode && !folder.has(renamed) ? writer.move(file, renamed).path : writer.moveAside(file, "kept");
    const message = `that name is for the archive's table of contents, so the file that had it is now ${to}.`;
    return [{ uuid: entry?.uuid ?? "", item: CONTENTS_FILE, code: "kept-copy", message }];
  });
}

/** Writes the contents pages that are not right. Each takes the lock for itself, so that saves hardly wait. */
export async function writeContents(context: MirrorContext, folder: ConfinedFolder, pages: ListedPage[]) {
  const writer = new ArchiveWriter(folder, { durable: false });
  const put = async (path: string, text: string): Promise<void> => {
    if (textOf(folder, path).replaceAll("\r\n", "\n") === text) return yieldToEventLoop();
    await context.host.sql.transaction(async () => writer.put(path, text));
  };
  await freeContentsPath(context, folder);
  const markup = await loadContentsMarkup();
  const unused = new Set(contentsFiles(folder));
  for (const [path, text] of renderContents(markup, pages, context.options.siteName?.())) {
    unused.delete(path);
    await put(path, text);
  }
  for (const path of unused) await put(path, renderUnusedList(markup, path));
  for (const [path, rule] of Object.entries(GIT_ATTRIBUTES)) {
    const text = textOf(folder, path);
    const isNeeded = !text.includes(rule) && (!path.includes("/") || folder.has(CONTENTS_FOLDER));
    if (isNeeded) await put(path, `${text}${/[^\n]$/.test(text) ? "\n" : ""}${rule}\n`);
  }
}
