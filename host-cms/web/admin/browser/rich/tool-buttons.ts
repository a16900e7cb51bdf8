import type { Command, EditorState } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { createDomElement, iconButton } from "../dom.ts";
import type { IconName } from "../icons.ts";

/** A tool without an icon shows its label. */
export type Tool = [
  label: string,
  icon: IconName | undefined,
  run: Command,
  isOn?: (state: EditorState) => boolean,
];

export interface ToolButton {
  button: HTMLButtonElement;
  /** Shows whether the tool applies at the selection, and whether it is on. */
  update(): void;
}

export function toolButton([label, icon, run, isOn]: Tool, view: EditorView): ToolButton {
  const button = icon ? iconButton(label, icon) : createDomElement("button", { type: "button" }, label);
  button.addEventListener("mousedown", (event) => event.preventDefault());
  button.addEventListener("click", () => {
    view.focus();
    run(view.state, view.dispatch, view);
  });
  const update = (): void => {
    button.ariaDisabled = String(!run(view.state));
    if (isOn) button.ariaPressed = String(isOn(view.state));
  };
  return { button, update };
}

/** Makes a toolbar one tab stop. The arrow keys move within it, and Escape goes back to the text. */
export function addToolbarKeys(toolbar: HTMLElement, view: EditorView): void {
  const buttons = [...toolbar.querySelectorAll("button")];
  const setTabStop = (stop: HTMLElement | undefined): void => {
    for (const button of buttons) button.tabIndex = button === stop ? 0 : -1;
  };
  setTabStop(buttons[0]);
  toolbar.onkeydown = (event) => {
    if (event.key === "Escape") view.focus();
    const at = buttons.indexOf(event.target as HTMLButtonElement);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % buttons.length, Home: 0, End: -1 }[event.key];
    const next = to === undefined ? undefined : buttons.at(to);
    if (!next) return;
    event.preventDefault();
    setTabStop(next);
    next.focus();
  };
}

export function focusToolbar(toolbar: HTMLElement): true {
  toolbar.querySelector<HTMLElement>('[tabindex="0"], input')?.focus();
  return true;
}
