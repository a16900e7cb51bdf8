/** Files with a page's name that no visitor should find in a menu or list. They are kept as files, and not made nodes. */
import { feedTypeOf, isVerificationFile } from "../../file-types.ts";
import { countWords } from "../content/words.ts";
import { withoutMarkup } from "./duplicates.ts";

export const NON_PAGE_NAMES = {
  feed: "a feed",
  data: "data for programs",
  verification: "a search engine's check of ownership",
  error: "an error page",
  editor: "a file of an HTML editor",
};
export type NonPageKind = keyof typeof NON_PAGE_NAMES;

const ERROR_NAME =
  /(?:^|\/)(?:(?:error|err|custom)?[-_]?(?:40[0-5]|410|50[0-4x])(?:[-_]?(?:error|page))?|(?:page|file)?[-_]?not[-_]?found)(?:\/index)?\.\w+$/i;
const ERROR_FOLDER = /(?:^|\/)(?:errors?|error[-_]?(?:docs?|documents|pages)|missing)(?:\/[^/]+|\.\w+)$/i;
const ERROR_TITLE =
  /\b(?:40[0-5]|410|50[0-4])\b|not.?(?:be )?found|forbid|bad.?request|server.?error|auth.?req|unauthori[sz]ed|authori[sz]ation required|nicht gefunden|introuvable|non trouv|no encontrad|non trovat|niet gevonden/i;
/** The whole title of a server's answer for a missing page, which a mirror saves under the name that it asked for. */
const NOT_FOUND_TITLE = /^(?:404 )?(?:page |file )?not found(?: [|–-] .*| &#8211; .*)?$/i;
const EDITOR_FOLDER = /(?:^|\/)(?:tiny_?mce|f?ckeditor|htmlarea|xinha|kindeditor|ckfinder|kcfinder)\d?\//i;
const TEMPLATE_FILE = /(?:^|\/)_?templates?\/[^/]*template\.\w+$/i;
/** A title that a program was to fill in, such as `{$lang_title}`. */
const UNFILLED_TITLE = /^\{[$#][\w.]+\}$/;

function isErrorPage(source: string, title: string, text: string): boolean {
  const [isNamed, isInFolder] = [ERROR_NAME.test(source), ERROR_FOLDER.test(source)];
  if (!isNamed && !isInFolder && !NOT_FOUND_TITLE.test(title)) return false;
  const shown = withoutMarkup(text);
  // A manual's page about an error is longer, and page 404 of a numbered series does not say "not found".
  if (countWords(shown) > 400) return false;
  const saysSo = ERROR_TITLE.test(isInFolder ? `${source} ${title}` : shown.replace(/\b\d+\b/g, ""));
  return saysSo || /^(?:404|.*not.?found)\.\w+$/i.test(source);
}

/** What one file's own name and text show. */
export function nonPageKindOf(source: string, title: string, text: string): NonPageKind | undefined {
  const start = text.slice(0, 2000);
  if (feedTypeOf(start)) return "feed";
  if (/^\s*(?:\[\s*)?\{\s*"[^"]*"\s*:/.test(start)) return "data";
  if (isVerificationFile(source, start)) return "verification";
  if (UNFILLED_TITLE.test(title) || TEMPLATE_FILE.test(source)) return "editor";
  return isErrorPage(source, title, text) ? "error" : undefined;
}

/** Returns a test for pages that lie in the folder of an editor. Its scripts tell it from a chapter about one. */
export function editorFolderMatcher(assets: string[]): (source: string) => boolean {
  const folderOf = (path: string) => {
    const match = EDITOR_FOLDER.exec(path);
    return match && path.slice(0, match.index + match[0].length);
  };
  const folders = new Set(assets.filter((path) => path.endsWith(".js")).map(folderOf));
  folders.delete(null);
  return (source) => folders.has(folderOf(source));
}
