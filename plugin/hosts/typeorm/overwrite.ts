import { errorMessage, type Node, OffprintError } from "../../core/index.ts";
import { describeLostMarkup, filterForFormat, htmlOf, restoreFilteredMarkup } from "../../html/index.ts";
import { cleanNodeInput } from "../nodes/node-input.ts";
import type { EntityRow, MappedColumn } from "./mapped-columns.ts";

/** Reads one column as a change to the node. Throws if its value is not valid for a node. */
export async function readColumn({ name, column, toInput }: MappedColumn, row: EntityRow, node: Node) {
  const input = toInput(column.getEntityValue(row), node);
  const change = cleanNodeInput(name === "title" ? { title: input.title ?? "" } : input);
  if (change.body === undefined) return { change, dropped: [] };
  const { html, dropped } = await htmlOf(change.body, change.format ?? node.format);
  return { change: { ...change, html }, dropped };
}

/** The body to store after a file edit: the file's content, plus the filtered markup of `before`. */
export function bodyFromFile(
  before: Node,
  { body, html, format }: Pick<Node, "body" | "html" | "format">,
): string {
  // If body and HTML differ, the body is an earlier revision from the application, and is already complete.
  if (body !== html || format !== before.format || format !== filterForFormat(format)) return body;
  if (before.body === before.html) return body;
  return html === before.html ? before.body : restoreFilteredMarkup(before.body, html, format, before.html);
}

async function markupLost(before: Node, node: Node): Promise<string[]> {
  if (before.body === before.html) return [];
  const filter = filterForFormat(before.format);
  const markup = async ({ body, format }: Node): Promise<string> =>
    format === filterForFormat(format) ? body : (await htmlOf(body, format, "full_html")).html;
  return describeLostMarkup(await markup(before), await markup(node), filter);
}

/** Warnings about values that writing these columns overwrites, although the file never showed them. */
export async function overwriteWarnings(columns: MappedColumn[], row: EntityRow, before: Node, node: Node) {
  const warnings: string[] = [];
  for (const mapped of columns) {
    const [name, stored] = [mapped.column.propertyPath, mapped.column.getEntityValue(row)];
    try {
      await readColumn(mapped, row, before);
    } catch (error) {
      // No revision holds this text, so nothing could bring it back.
      if (mapped.name === "body")
        throw new OffprintError(
          "not-mirrored",
          `it would replace the row's ${name}, which the file never showed: ${errorMessage(error)} Correct that in the application first.`,
        );
      if (String(stored ?? "").trim() === "") continue;
      const value = typeof stored === "object" ? JSON.stringify(stored) : `"${stored}"`;
      warnings.push(`the edit replaced a value of ${name} that the file never showed. It was ${value}.`);
    }
    const lost = mapped.name === "body" ? await markupLost(before, node) : [];
    if (lost.length === 0) continue;
    const where = `it is the body of host.revision("${before.uuid}", ${before.revision})`;
    warnings.push(
      `the edit took ${lost.join(", ")} out of ${name}, which the file never showed. The old text is kept in offprint_revisions: ${where}.`,
    );
  }
  return warnings;
}
