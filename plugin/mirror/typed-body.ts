/** Keeps the markup that the filter leaves out of a file, such as a script, in the body as it was typed. */
import { filterForFormat, htmlOf, restoreFilteredMarkup } from "../html/index.ts";
import type { NodeBody } from "./content.ts";

/** Gives a body as HTML that has not been filtered. */
export type UnfilteredHtmlOf = (body: NodeBody) => string;

/** Markdown and plain text count as their filtered HTML. */
export const unfilteredHtmlOfHtmlBody: UnfilteredHtmlOf = ({ format, body, html }) =>
  format === filterForFormat(format) ? body : html;

/** Converts the Markdown among `bodies` beforehand, so that planning and merging need not wait for it. */
export async function createUnfilteredHtmlOf(bodies: NodeBody[]): Promise<UnfilteredHtmlOf> {
  const converted = new Map<string, string | undefined>();
  for (const { format, body } of bodies) {
    if (format !== "markdown" || !body.includes("<") || converted.has(body)) continue;
    converted.set(body, (await htmlOf(body, format, "full_html").catch(() => undefined))?.html);
  }
  return (typed) =>
    (typed.format === "markdown" ? converted.get(typed.body) : undefined) ?? unfilteredHtmlOfHtmlBody(typed);
}

/** `edited`, which was read from a file, with what the filter had left out of `earlier`. */
export function withFilteredMarkupOf(
  earlier: NodeBody,
  edited: NodeBody,
  unfilteredOf: UnfilteredHtmlOf,
): string {
  const filter = filterForFormat(earlier.format);
  // Under another filter, a script that never ran could start to.
  if (edited.format !== filter || edited.body !== edited.html || edited.html === earlier.html)
    return edited.body;
  const source = unfilteredOf(earlier);
  return source === earlier.html
    ? edited.body
    : restoreFilteredMarkup(source, edited.html, filter, earlier.html);
}
