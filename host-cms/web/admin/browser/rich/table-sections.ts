// The editor holds a table's rows in one grid. These functions take them out of thead, tbody and tfoot, and put them back.
import type { Node } from "prosemirror-model";
import { type OriginalMarkup, originalMarkup } from "./original-markup.ts";
import { editorSchema } from "./schema.ts";

const { nodes } = editorSchema;

/** A section of the source, the tag of a new one, or "" for rows that stand directly in the table. */
type Section = OriginalMarkup | "thead" | "tbody" | "";

const tagOf = (section: Section | undefined) => (typeof section === "object" ? section.tag : section);

export function isHeaderRow(row: Node | null | undefined): boolean {
  return !!row?.firstChild && row.children.every(({ type }) => type === nodes.headerCell);
}

/** The children of a table as read, with all rows in one grid. They are unchanged if something else is among the rows. */
export function joinTableSections(children: Node[]): Node[] {
  const captions = children[0]?.type === nodes.caption ? children.slice(0, 1) : [];
  const parts = children.slice(captions.length);
  if (parts.length === 0 || parts.some(({ type }) => type !== nodes.grid && type !== nodes.row))
    return children;
  const rows = parts.flatMap((part) => {
    if (part.type === nodes.row) return part;
    for (const row of part.children)
      Object.assign(originalMarkup(row) ?? {}, { section: originalMarkup(part) });
    return part.children;
  });
  return [...captions, nodes.grid.create(null, rows)];
}

/** Undefined for a row that is new to this table, or that is in the `thead` but no longer has header cells. */
function originalSection(row: Node, ownRows: Set<unknown>): Section | undefined {
  const original = originalMarkup(row);
  if (!original || !ownRows.has(original)) return undefined;
  const wasDemoted = isHeaderRow(original.node) && row.children.every(({ type }) => type === nodes.cell);
  return wasDemoted && original.section?.tag === "thead" ? undefined : (original.section ?? "");
}

function sectionsOf(table: Node, rows: readonly Node[]): Section[] {
  const ownRows = new Set(originalMarkup(table)?.node?.lastChild?.children.map(originalMarkup));
  const known = rows.map((row) => originalSection(row, ownRows));
  const sections: Section[] = [];
  for (const [index, row] of rows.entries()) {
    const [own, above] = [known[index], sections.at(-1)];
    const below = own === undefined ? known.find((section, at) => at > index && section !== undefined) : own;
    // A cell cannot span from one section into the next.
    const isHead = index === 0 && isHeaderRow(row) && row.children.every(({ attrs }) => attrs.rowspan === 1);
    if (own !== undefined) sections.push(own);
    else if (above !== undefined && tagOf(above) !== "thead") sections.push(above);
    else if (below === undefined) sections.push(isHead ? "thead" : "tbody");
    else sections.push(tagOf(below) === "tfoot" ? "tbody" : below);
  }
  return sections;
}

/** The children of a table as they are written. A new row joins its neighbour's section. */
export function splitTableSections(table: Node): Node[] {
  const rows = table.lastChild?.children ?? [];
  const runs: { section: Section; rows: Node[] }[] = [];
  for (const [index, section] of sectionsOf(table, rows).entries()) {
    if (runs.at(-1)?.section !== section) runs.push({ section, rows: [] });
    runs.at(-1)?.rows.push(...rows.slice(index, index + 1));
  }
  const parts = runs.flatMap(({ section, rows }) => {
    if (section === "") return rows;
    return nodes.grid.create(typeof section === "object" ? section.node?.attrs : { tag: section }, rows);
  });
  return [...table.children.slice(0, -1), ...parts];
}
