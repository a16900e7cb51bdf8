import { createDomElement } from "./dom.ts";

/** A list of suggestions below a text field, with the keys and roles of an ARIA combobox. */
export class Combobox<Option> {
  readonly #input: HTMLInputElement;
  readonly #list: HTMLElement;
  readonly #onPick: (option: Option) => void;
  #options: Option[] = [];
  #active = -1;

  constructor(input: HTMLInputElement, label: string, onPick: (option: Option) => void) {
    this.#input = input;
    this.#onPick = onPick;
    const id = `${input.id}-options`;
    this.#list = createDomElement("div", {
      id,
      className: "options",
      role: "listbox",
      ariaLabel: label,
      tabIndex: -1,
    });
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list" }).setAttribute("aria-controls", id);
    input.parentElement?.append(this.#list);
    input.addEventListener("keydown", (event) => this.#onKeyDown(event));
    // A click must leave the focus in the field.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
    this.close();
  }

  /** Shows options. Enter picks the first at once if `isFirstActive`. */
  show(options: Option[], draw: (option: Option) => Node[], isFirstActive: boolean): void {
    this.#options = options;
    const rows = options.map((option, index) => {
      const properties = {
        id: `${this.#list.id}-${index}`,
        role: "option",
        onclick: () => this.#pick(option),
      };
      return createDomElement("div", properties, ...draw(option));
    });
    this.#list.replaceChildren(...rows);
    this.#list.hidden = rows.length === 0;
    this.#input.ariaExpanded = String(rows.length > 0);
    this.#activate(isFirstActive ? 0 : -1);
  }

  /** Keeps the options in view, but Enter picks none. */
  deactivate(): void {
    this.#activate(-1);
  }

  close(): void {
    this.show([], () => [], false);
  }

  #pick(option: Option): void {
    this.close();
    this.#onPick(option);
    this.#input.dispatchEvent(new Event("picked", { bubbles: true }));
  }

  #activate(index: number): void {
    this.#active = index;
    const active = this.#list.children[index];
    for (const row of this.#list.children) row.ariaSelected = String(row === active);
    if (active) this.#input.setAttribute("aria-activedescendant", active.id);
    else this.#input.removeAttribute("aria-activedescendant");
    active?.scrollIntoView({ block: "nearest" });
  }

  #onKeyDown(event: KeyboardEvent): void {
    const [count, active] = [this.#options.length, this.#options[this.#active]];
    if (count === 0 || event.isComposing) return;
    if (event.key === "ArrowDown") this.#activate((this.#active + 1) % count);
    else if (event.key === "ArrowUp") this.#activate(this.#active > 0 ? this.#active - 1 : count - 1);
    else if (event.key === "Enter" && active) this.#pick(active);
    else return;
    event.preventDefault();
  }
}
