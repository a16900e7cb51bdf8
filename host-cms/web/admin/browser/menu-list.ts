import { findElement } from "./dom.ts";
import type { NestedRow } from "./menu-moves.ts";

export interface ListedRow extends NestedRow {
  element: HTMLElement;
}

export const rowField = (element: HTMLElement, name: string): HTMLInputElement =>
  findElement(`[name="${name}"]`, element);

/** The rows of the menu editor, as elements. Their order in the form is their order in the menu. */
export class MenuList {
  readonly element = findElement("#menu-rows");
  readonly levels = Number(this.element.dataset.levels);

  rows(): ListedRow[] {
    const elements = [...this.element.children] as HTMLElement[];
    return elements.map((element) => ({ element, depth: Number(rowField(element, "depth").value) }));
  }

  indexOf(element: HTMLElement): number {
    return [...this.element.children].indexOf(element);
  }

  /** Shows these rows. `fixed` stays in the document while the others move, so that it keeps the focus and the pointer. */
  show(rows: ListedRow[], fixed?: HTMLElement): void {
    const elements = rows.map(({ element }) => element);
    const at = fixed ? elements.indexOf(fixed) : -1;
    for (const { element } of this.rows()) if (!elements.includes(element)) element.remove();
    if (elements.some((element, index) => this.element.children[index] !== element)) {
      fixed?.before(...elements.slice(0, Math.max(at, 0)));
      this.element.append(...elements.slice(at + 1));
    }
    for (const { element, depth } of rows) {
      rowField(element, "depth").value = String(depth);
      element.style.setProperty("--depth", String(depth));
      findElement("[data-level]", element).textContent = `level ${depth + 1}`;
    }
  }

  /** Says where a row is, or what has happened to it, for people who do not see it move. */
  announce(element: HTMLElement, what?: string): void {
    const [rows, index] = [this.rows(), this.indexOf(element)];
    const nameOf = (row: HTMLElement) => findElement(".title", row).textContent;
    const parent = rows.findLast((row, at) => at < index && row.depth < (rows[index]?.depth ?? 0));
    const place = `${index + 1} of ${rows.length}, ${parent ? `below ${nameOf(parent.element)}` : "at the top level"}`;
    findElement("#menu-news").textContent = `${nameOf(element)}: ${what ?? place}.`;
  }
}
