// The menu editor. Without this script its buttons send the form, and the server moves the rows.
import { findElement } from "./dom.ts";
import { checkRowAddress, moveAmongChoices, showRowName } from "./menu-address.ts";
import { dragMenuRows } from "./menu-drag.ts";
import { MenuList, rowField } from "./menu-list.ts";
import { branchEnd, MENU_MOVES, type MenuMove, moveRow } from "./menu-moves.ts";

const KEY_MOVES: Record<string, MenuMove> = {
  ArrowUp: "up",
  ArrowDown: "down",
  ArrowLeft: "out",
  ArrowRight: "in",
};

const form = findElement<HTMLFormElement>("#menu-form");
const list = new MenuList();
let addedRows = 0;

/** Adds an empty row after another and those below it, or at the end. */
function addRow(after: HTMLElement | null): void {
  const template = findElement<HTMLTemplateElement>("#new-row");
  // Each row's fields need ids of their own.
  const markup = template.innerHTML.replaceAll("row-new", `row-added-${++addedRows}`);
  const element = findElement("li", document.createRange().createContextualFragment(markup));
  const [rows, index] = [list.rows(), after ? list.indexOf(after) : -1];
  const at = after ? branchEnd(rows, index) : rows.length;
  list.show(rows.toSpliced(at, 0, { element, depth: rows[index]?.depth ?? 0 }));
  rowField(element, "address").focus();
}

function move(element: HTMLElement, how: MenuMove): void {
  const index = list.indexOf(element);
  const rows = moveRow(list.rows(), index, how, list.levels);
  if (rows && how === "remove") {
    list.announce(element, "removed");
    list.show(rows);
    const next = (rows[index] ?? rows.at(-1))?.element;
    (next ? findElement("summary", next) : findElement('[value="add"]')).focus();
    return;
  }
  if (rows) list.show(rows, element);
  list.announce(element, rows ? undefined : `cannot move ${how} any further`);
  document.activeElement?.scrollIntoView({ block: "nearest" });
}

form.addEventListener("click", (event) => {
  const target = event.target as Element;
  const [button, row] = [target.closest<HTMLButtonElement>('[name="change"]'), target.closest("li")];
  if (button || target.closest(".handle")) event.preventDefault();
  const [word] = button?.value.split(" ") ?? [];
  const how = MENU_MOVES.find((each) => each === word);
  if (word === "add") addRow(row);
  else if (row && how) move(row, how);
});

list.element.addEventListener("keydown", (event) => {
  const target = event.target as Element;
  const [row, how] = [target.closest("li"), KEY_MOVES[event.key]];
  if (!row) return;
  // In a text field, Shift and an arrow select.
  if (!event.shiftKey || !how || target instanceof HTMLInputElement) return moveAmongChoices(row, event);
  event.preventDefault();
  move(row, how);
});

list.element.addEventListener("input", ({ target }) => {
  const row = (target as Element).closest("li");
  if (row && target === rowField(row, "address")) checkRowAddress(row);
  else if (row) showRowName(row);
});

addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  form.requestSubmit();
});

const contents = (): string => JSON.stringify([...new FormData(form)]);
let saved = form.hasAttribute("data-unsaved") ? "" : contents();
form.addEventListener("submit", () => {
  saved = contents();
});
addEventListener("beforeunload", (event) => {
  if (contents() !== saved) event.preventDefault();
});

dragMenuRows(list);
form.classList.add("scripted");
form.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
