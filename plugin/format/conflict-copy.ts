/** The word "conflict" as Dropbox writes it in each of its languages. */
const CONFLICT = "[ck]onfl[iy][ck]?t|конфл[иі]кт|競合|冲突|衝突|충돌|ขัดแย้ง|modstridende|bercanggah";

/** What each sync program adds to a file's name when it saves a conflicting version beside it. */
const MARKS = [
  // Syncthing
  /\.sync-conflict-\d{8}-\d{6}(?:-[A-Z0-9]{7})?/g,
  // Dropbox, Nextcloud, ownCloud, Seafile and Unison: the word and a date, in brackets. A second copy gets a number.
  new RegExp(` ?[(（](?=[^()]*(?:${CONFLICT}))[^()]*\\d{4}-\\d\\d-\\d\\d[^()]*(?: \\(\\d+\\))?[)）]`, "giu"),
  // The same programs, where they give no such date
  / ?\((?:[^()]*conflict(?:ed|ing) copy[^()]*|case clash from [^()]*|(?:case|selective sync|unicode encoding|whitespace) conflicts?(?: \d+)?|conflicted(?: \d+)?)\)/gi,
  // Older Nextcloud and ownCloud
  /_conflict-(?:[^/]*-)?\d{8}-\d{6}/g,
  // rclone and Synology Drive
  /\.conflict\d+(?=(?:\.\w+)?$)|_[^_]+_\w{3}-\d\d-\d{6}-\d{4}_\w*Conflict(?:_\d+)?/g,
  // git mergetool
  /[_.](?:BACKUP|BASE|LOCAL|REMOTE)[_.]\d+(?=(?:\.\w+)?$)/g,
];

/** A quick test that lets nearly every name skip the patterns above. */
const MAY_BE_MARKED = /[(（]|[Cc]onflict|BACKUP|BASE|LOCAL|REMOTE/;

/**
 * The path that a conflict copy was made from: `a.htm` for `a.sync-conflict-20260301-101010-ABCDEFG.htm`.
 * Undefined for any other path. A folder may be such a copy too.
 */
export function originalOfConflictCopy(path: string): string | undefined {
  if (!MAY_BE_MARKED.test(path)) return undefined;
  const original = path
    .split("/")
    .map((name) => MARKS.reduce((rest, mark) => rest.replace(mark, ""), name))
    .join("/");
  return original === path ? undefined : original;
}
