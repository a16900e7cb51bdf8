import picomatch from "picomatch";
import { isObject } from "../../../core/index.ts";
import type { InheritedFrontMatter } from "../front-matter/status.ts";
import { lowerCaseKeys } from "./hugo-config.ts";
import { toArray } from "./rules.ts";

/** What a cascade's target is matched against. */
interface CascadePage {
  /** The file's path below `content/`. */
  path: string;
  kind: "home" | "section" | "page";
  language: string;
}

/** Hugo's `**` matches slashes anywhere. Picomatch's does so only as a whole segment, unless `bash` is set. */
function matches(glob: unknown, ...texts: string[]): boolean {
  if ((glob ?? "") === "") return true;
  const pattern = String(glob);
  const bash = /[^/{,]\*\*|\*\*[^/},]/.test(pattern);
  const options = { nocase: true, dot: true, strictSlashes: true, bash };
  return texts.some((text) => picomatch.isMatch(text, pattern, options));
}

function isTargeted(target: unknown, { path, kind, language }: CascadePage): boolean {
  if (!isObject(target)) return true;
  // Before 0.123 Hugo matched a page by its file's path, and since then by its logical path.
  const logical = `/${path.replace(/(?:\.[a-z]{2,3}(?:-\w+)?)?\.\w+$/i, "").replace(/(?:^|\/)_?index$/, "")}`;
  return (
    matches(target.path, logical, `/${path}`) &&
    matches(target.kind, kind) &&
    matches(target.lang, language) &&
    matches(target.environment, "production")
  );
}

/** The entries of a `cascade` (one table, or a list of them) that apply to a page. */
export function hugoCascadeFor(cascade: unknown, from: string, subject: CascadePage): InheritedFrontMatter[] {
  return toArray(lowerCaseKeys(cascade))
    .filter(isObject)
    .flatMap(({ _target, target, params, ...values }) =>
      isTargeted(_target ?? target, subject)
        ? { from: `the cascade in ${from}`, values: { ...(isObject(params) && params), ...values } }
        : [],
    );
}
