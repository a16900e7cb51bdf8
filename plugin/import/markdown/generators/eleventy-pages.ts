/** What Eleventy makes of a page, as far as that needs none of the site's scripts. */
import { posix } from "node:path";
import { percentDecodeFully, percentEncodePath } from "../../../format/index.ts";
import { isHtmlFile } from "../../folder.ts";
import type { KeyValues } from "../../item.ts";
import { expandLiquid } from "../tags/liquid.ts";
import type { ExpandedBody } from "../tags/markup.ts";
import type { GeneratedPage } from "./rules.ts";

/** `path` is in the input folder, and `values` is the front matter with the data files that apply. */
export function expandEleventyTags(path: string, values: KeyValues, text: string): ExpandedBody {
  const filePathStem = `/${path.replace(/\.\w+$/, "")}`;
  const fileSlug = posix.basename(filePathStem.replace(/\/index$/, "")).replace(/^\d{4}-\d\d-\d\d-/, "");
  const page = {
    fileSlug,
    filePathStem,
    outputFileExtension: "html",
    ...(/^\d/.test(`${values.date}`) && { date: values.date }),
  };
  return expandLiquid(text, {
    variables: { ...values, page },
    needsGenerator: (name, key = "") => name === "page" && !Object.hasOwn(page, key),
    ...{ isComplete: false, basePath: "", origin: "", isHtml: isHtmlFile(path) },
  });
}

/** In a folder that may not be Eleventy's, only a permalink that is a template gives an address. */
export function eleventyPage(
  path: string,
  values: KeyValues,
  isEleventy: boolean,
): GeneratedPage | undefined {
  const toUrl = (address: string) => percentEncodePath(posix.join("/", percentDecodeFully(address.trim())));
  const { dir, name } = posix.parse(path);
  const usual = toUrl(`${dir}/${name === "index" || name === posix.basename(dir) ? "" : name}/`);
  const { permalink } = values;
  if (typeof permalink !== "string" || !/\{[{%]/.test(permalink)) {
    const isPath = typeof permalink === "string" && permalink !== "" && permalink !== "false";
    return isEleventy ? { url: isPath ? toUrl(permalink) : usual } : undefined;
  }
  const { body, left, draftReason } = expandEleventyTags(path, values, permalink);
  const start = `its permalink, ${JSON.stringify(permalink)}, is a template`;
  if (left.length === 0 && !draftReason)
    return { url: toUrl(body), note: `${start}, which Offprint has filled in. Check the page's address.` };
  const remedy = "Write the address itself there and import again, or import the built site.";
  return {
    url: usual,
    note: `${start} that only Eleventy can fill in, so its address has changed. ${remedy}`,
  };
}
