import { createDomElement } from "./dom.ts";

interface DialogField {
  label: string;
  hint?: string;
  value?: string;
  kind?: "text" | "source" | "file";
}

type Answers<Name extends string> = Record<Name, string> & { file?: File };

function controlFor({ kind = "text", value = "" }: DialogField) {
  if (kind === "source")
    return createDomElement("textarea", { value, rows: 10, className: "source", spellcheck: false });
  return createDomElement("input", kind === "file" ? { type: "file" } : { type: "text", value });
}

/** Chromium gives a textarea the focus back after a dialog, but with the cursor at its start. */
function keepSelection(): () => void {
  const area = document.activeElement;
  if (!(area instanceof HTMLTextAreaElement)) return () => undefined;
  const { selectionStart, selectionEnd } = area;
  return () => area.setSelectionRange(selectionStart, selectionEnd);
}

/** Asks in a modal dialog. Resolves to undefined if the user cancels. */
export function askInDialog<Name extends string>(
  title: string,
  action: string,
  questions: Record<Name, DialogField>,
): Promise<Answers<Name> | undefined> {
  const fields = Object.entries<DialogField>(questions).map(([name, question]) => {
    const control = Object.assign(controlFor(question), { name, id: `dialog-${name}` });
    const hint =
      question.hint && createDomElement("p", { className: "hint", id: `${control.id}-hint` }, question.hint);
    if (hint) control.setAttribute("aria-describedby", hint.id);
    const label = createDomElement("label", { htmlFor: control.id }, question.label);
    return createDomElement("div", { className: "field" }, label, control, hint ?? "");
  });
  const submit = createDomElement("button", { value: "done", className: "primary" }, action);
  const cancel = createDomElement("button", { value: "" }, "Cancel");
  const buttons = createDomElement("div", { className: "actions" }, submit, cancel);
  const form = createDomElement(
    "form",
    { method: "dialog" },
    createDomElement("h2", {}, title),
    ...fields,
    buttons,
  );
  const dialog = createDomElement("dialog", { ariaLabel: title }, form);
  document.body.append(dialog);
  const restoreSelection = keepSelection();
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      const given = [...new FormData(form)].filter(
        ([, value]) => typeof value === "string" || value.name !== "",
      );
      dialog.remove();
      restoreSelection();
      resolve(dialog.returnValue ? (Object.fromEntries(given) as Answers<Name>) : undefined);
    });
  });
}
