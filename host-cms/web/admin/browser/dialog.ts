import { make } from "./dom.ts";

interface Question {
  label: string;
  hint?: string;
  value?: string;
  kind?: "text" | "source" | "file";
}

type Answers<Name extends string> = Record<Name, string> & { file?: File };

function controlFor({ kind = "text", value = "" }: Question): HTMLInputElement | HTMLTextAreaElement {
  if (kind === "source") return make("textarea", { value, rows: 10, className: "source", spellcheck: false });
  return make("input", kind === "file" ? { type: "file" } : { type: "text", value });
}

/** Chromium gives a textarea the focus back after a dialog, but with the cursor at its start. */
function keepSelection(): () => void {
  const area = document.activeElement;
  if (!(area instanceof HTMLTextAreaElement)) return () => undefined;
  const { selectionStart, selectionEnd } = area;
  return () => area.setSelectionRange(selectionStart, selectionEnd);
}

/** Asks in a modal dialog. Resolves to undefined if the user cancels. */
export function ask<Name extends string>(
  title: string,
  action: string,
  questions: Record<Name, Question>,
): Promise<Answers<Name> | undefined> {
  const fields = Object.entries<Question>(questions).map(([name, question]) => {
    const control = Object.assign(controlFor(question), { name, id: `dialog-${name}` });
    const hint = question.hint && make("p", { className: "hint", id: `${control.id}-hint` }, question.hint);
    if (hint) control.setAttribute("aria-describedby", hint.id);
    const label = make("label", { htmlFor: control.id }, question.label);
    return make("div", { className: "field" }, label, control, hint ?? "");
  });
  const submit = make("button", { value: "done", className: "primary" }, action);
  const buttons = make("div", { className: "actions" }, submit, make("button", { value: "" }, "Cancel"));
  const form = make("form", { method: "dialog" }, make("h2", {}, title), ...fields, buttons);
  const dialog = make("dialog", { ariaLabel: title }, form);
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
