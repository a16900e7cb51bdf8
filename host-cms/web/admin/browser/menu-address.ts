import { createDomElement, findElement } from "./dom.ts";
import { rowField } from "./menu-list.ts";
import { fetchJson } from "./requests.ts";

/** What the server says of an address. */
export interface AddressDescription {
  address: string;
  title: string;
  badge: string;
  note: string;
}

export interface AddressAnswer extends AddressDescription {
  /** Pages whose title or address holds what was typed. */
  choices: AddressDescription[];
}

/** Shows the row's label, or else what stands in for it, in its closed state. */
export function showRowName(row: HTMLElement): void {
  const { value, placeholder } = rowField(row, "label");
  findElement(".title", row).textContent = value.trim() || placeholder || "New entry";
}

function describe(row: HTMLElement, { address, title, badge, note }: AddressDescription): void {
  rowField(row, "label").placeholder = title;
  findElement(".address", row).textContent = address;
  findElement("summary .badge", row).textContent = badge;
  findElement("[data-note]", row).textContent = note;
  showRowName(row);
}

function choiceButton(row: HTMLElement, choice: AddressDescription): HTMLElement {
  const parts = [
    createDomElement("b", { dir: "auto" }, choice.title),
    createDomElement("span", { className: "badge" }, choice.badge),
    createDomElement("span", { className: "minor" }, choice.address),
  ];
  const button = createDomElement("button", { type: "button" }, ...parts);
  button.addEventListener("click", () => {
    rowField(row, "address").value = choice.address;
    rowField(row, "address").focus();
    findElement(".page-choices", row).replaceChildren();
    describe(row, choice);
  });
  return button;
}

/** Call it when a row's address has been typed in. Says what it leads to, and offers pages that match. */
export async function checkRowAddress(row: HTMLElement): Promise<void> {
  const field = rowField(row, "address");
  const text = field.value;
  field.removeAttribute("aria-invalid");
  row.querySelector(".notice")?.remove();
  const url = `/admin/settings/menu/address?${new URLSearchParams({ text })}`;
  // Without an answer, the save checks it.
  const answer = await fetchJson<AddressAnswer>(url).catch(() => undefined);
  if (!answer || field.value !== text) return;
  describe(row, answer);
  findElement(".page-choices", row).replaceChildren(
    ...answer.choices.map((choice) => choiceButton(row, choice)),
  );
}

/** The up and down arrows go from the address through the pages that are offered. */
export function moveAmongChoices(row: HTMLElement, event: KeyboardEvent): void {
  const stops = [rowField(row, "address"), ...row.querySelectorAll<HTMLElement>(".page-choices button")];
  const [index, step] = [
    stops.indexOf(event.target as HTMLElement),
    { ArrowDown: 1, ArrowUp: -1 }[event.key],
  ];
  const next = index >= 0 && step && stops[index + step];
  if (!next) return;
  event.preventDefault();
  next.focus();
}
