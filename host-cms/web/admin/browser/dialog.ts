import { createDomElement, iconElement } from "./dom.ts";

interface DialogField {
  label: string;
  hint?: string;
  value?: string;
  kind?: "text" | "source" | "file";
}

type Answers<Name extends string> = Record<Name, string> & { file?: File };

interface DialogHooks<Name extends string> {
  /** Adds to the form before it is shown. */
  prepare?(form: HTMLFormElement): void;
  /** Runs before the dialog closes, and may change the answers. If it throws, the dialog stays and shows the message. */
  submit?(answers: Answers<Name>): unknown;
}

function controlFor({ kind = "text", value = "" }: DialogField) {
  if (kind === "source")
    return createDomElement("textarea", { value, rows: 10, className: "source", spellcheck: false });
  return createDomElement("input", kind === "file" ? { type: "file" } : { type: "text", value });
}

function fieldFor(name: string, question: DialogField): HTMLElement {
  const control = Object.assign(controlFor(question), { name, id: `dialog-${name}` });
  const hint =
    question.hint && createDomElement("p", { className: "hint", id: `${control.id}-hint` }, question.hint);
  if (hint) control.setAttribute("aria-describedby", hint.id);
  const label = createDomElement("label", { htmlFor: control.id }, question.label);
  return createDomElement("div", { className: "field" }, label, control, hint ?? "");
}

/** Chromium gives a textarea the focus back after a dialog, but with the cursor at its start. */
function keepSelection(): () => void {
  const area = document.activeElement;
  if (!(area instanceof HTMLTextAreaElement)) return () => undefined;
  const { selectionStart, selectionEnd } = area;
  return () => area.setSelectionRange(selectionStart, selectionEnd);
}

export function dialogNotice(tone: "bad" | "warn", text: string): HTMLElement {
  return createDomElement("div", { className: `notice ${tone}` }, iconElement(tone), text);
}

/** Asks in a modal dialog. Resolves to undefined if the user cancels. */
export function askInDialog<Name extends string>(
  title: string,
  action: string,
  questions: Record<Name, DialogField>,
  { prepare, submit }: DialogHooks<Name> = {},
): Promise<Answers<Name> | undefined> {
  const fields = Object.entries<DialogField>(questions).map(([name, question]) => fieldFor(name, question));
  const failure = createDomElement("div", { role: "alert" });
  const confirm = createDomElement("button", { className: "primary" }, action);
  const cancel = createDomElement("button", { type: "button" }, "Cancel");
  const buttons = createDomElement("div", { className: "actions" }, confirm, cancel);
  const heading = createDomElement("h2", {}, title);
  const form = createDomElement("form", { autocomplete: "off" }, heading, ...fields, failure, buttons);
  const dialog = createDomElement("dialog", { ariaLabel: title }, form);
  prepare?.(form);
  document.body.append(dialog);
  const restoreSelection = keepSelection();
  dialog.showModal();
  return new Promise((resolve) => {
    // The close event comes a moment later, and keys typed meanwhile would be lost.
    const finish = (answers?: Answers<Name>): void => {
      if (!dialog.isConnected) return;
      dialog.close();
      dialog.remove();
      restoreSelection();
      resolve(answers);
    };
    cancel.addEventListener("click", () => finish());
    for (const type of ["cancel", "close"])
      dialog.addEventListener(type, ({ target }) => target === dialog && finish());
    for (const type of ["input", "picked"]) form.addEventListener(type, () => failure.replaceChildren());
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (confirm.ariaDisabled) return;
      const given = [...new FormData(form)].filter(
        ([, value]) => typeof value === "string" || value.name !== "",
      );
      const answers = Object.fromEntries(given) as Answers<Name>;
      confirm.ariaDisabled = "true";
      try {
        await submit?.(answers);
        finish(answers);
      } catch (error) {
        failure.replaceChildren(dialogNotice("bad", error instanceof Error ? error.message : String(error)));
        failure.scrollIntoView({ block: "nearest" });
        confirm.ariaDisabled = null;
      }
    });
  });
}
