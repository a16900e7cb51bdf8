import { caseFoldedPath } from "../../../format/index.ts";
import { globMatcher } from "../../globs.ts";
import type { FileRefusal } from "../../inspect-file.ts";

const PAGE = /\.(?:[sx]?html?|stm|xht)$/i;
/** Apache's content negotiation puts the language after the suffix. */
const NEGOTIATED = /\.html?(?:\.[a-z]{2}(?:-[a-z]{2})?)(?:\.utf8|\.euc-kr)?$/i;
const HOUSEKEEPING =
  /^(?:_vti_.*|_notes|_private|_borders|_fpclass|_mmServerScripts|_baks|__MACOSX|CVS|node_modules|Thumbs\.db|desktop\.ini|WS_FTP\.LOG|editdata\.mso|hts-cache|hts-log\.txt|cookies\.txt|_config\.yml)$|^~\$|^#.*#$|~$|\.(?:bak|orig|swp|lck|mno|tmp)$/i;
const OFFICE_PART = /_files\/(?:filelist\.xml|header\.htm)$/i;
const TEMPLATE = /\.(?:dwt|lbi|tpl|tmpl)(?:\.|$)/i;
/** Matches in the middle of a name too: `db.php.old` is still source code. */
const SERVER_CODE =
  /\.(?:php\d?|phps|phtml?|phar|asp|as[acmh]x|aspx|asa|cshtml|vbhtml|jspx?|jspf|cfml?|cfc|cgi|fcgi|wsgi|erb|inc|ssi)(?:[._ -](?!(?:html?|png|gif|jpe?g|pdf)$)|$)/i;
const SERVER_FILE =
  /\.(?:py[co]|config|env|mdb|accdb|sqlite3?|db|pem|key|pwd)[. ]*$|^(?:cgi-bin|WEB-INF|App_(?:Data|Code)|htpasswd|htaccess)$/i;
/** These may be downloads or server programs. downloads.ts decides, by whether a page links to them. */
const SCRIPT = /\.(?:p[lmy]|rb|sql)[. ]*$/i;

export function isLegacyPageName(path: string): boolean {
  return PAGE.test(path) || (NEGOTIATED.test(path) && !/\.(?:gz|br|xz|bz|js|py|rb|db|md|sh)$/i.test(path));
}

/** Turns `a.html` into `a`, and `a.html.fr` into `a.fr`. */
export function withoutPageSuffix(path: string): string {
  return PAGE.test(path) ? path.replace(PAGE, "") : path.replace(/\.html?(\.[a-z-]+)[^/]*$/i, "$1");
}

/** Takes a path relative to the folder, and returns why it is neither imported nor served, if so. */
export type FileFilter = (path: string) => FileRefusal | undefined;

const IS_TEMPLATE = { code: "template", message: "it is a template, not a page." };
const IS_UNLINKED = {
  code: "unlinked",
  message: "it may hold server code or data, and no page offers it as a download. Link to it if it is one.",
};
const IS_HOUSEKEEPING = { code: "housekeeping", message: "it is an editor's or a server's own file." };

function refuseName(name: string): FileRefusal | undefined {
  if (name.startsWith(".")) return { code: "hidden", message: "it is hidden." };
  if (HOUSEKEEPING.test(name)) return IS_HOUSEKEEPING;
  if (TEMPLATE.test(name)) return IS_TEMPLATE;
  if (SERVER_CODE.test(name) || (SERVER_FILE.test(name) && !isLegacyPageName(name))) return IS_SERVER_SOURCE;
  return undefined;
}

export const IS_SERVER_SOURCE = {
  code: "server-source",
  message: "it may hold server code or data. Save what it shows as HTML.",
};

export function createFileFilter(exclude: string[] = [], excludeFolders: string[] = []): FileFilter {
  const patterns = exclude
    .map((pattern) => pattern.normalize("NFC").replaceAll("\\", "/").replace(/\/+$/, ""))
    .map((pattern) => (pattern.includes("/") ? pattern.replace(/^\.?\//, "") : pattern && `**/${pattern}`))
    .filter(Boolean);
  const isExcluded = globMatcher(patterns, { nocase: true, dot: true, nonegate: true });
  return (path) => {
    if (excludeFolders.some((folder) => caseFoldedPath(`${path}/`).startsWith(caseFoldedPath(`${folder}/`))))
      return { code: "own-folder", message: "it is the new site's own folder." };
    for (const name of path.split("/")) {
      const refusal = refuseName(name);
      if (refusal) return refusal;
    }
    if (OFFICE_PART.test(path)) return IS_HOUSEKEEPING;
    // Dreamweaver's folder. Letter case matters, since a manual may have a chapter called `templates`.
    if (/^Templates\/.*\.html?$/.test(path)) return IS_TEMPLATE;
    if (isExcluded(path.normalize("NFC")))
      return { code: "excluded", message: "it matches an excluded pattern." };
    return SCRIPT.test(path) && !isLegacyPageName(path) ? IS_UNLINKED : undefined;
  };
}
