// Turns the plain node form into the editor.
import { Body } from "./body.ts";
import { find } from "./dom.ts";
import { Saving } from "./saving.ts";
import { poll } from "./server.ts";
import { completeTerms, suggestAlias } from "./suggestions.ts";

const form = find<HTMLFormElement>("#node-form");
const body = find<HTMLTextAreaElement>('[name="body"]').readOnly ? undefined : new Body(form);
suggestAlias(form);
completeTerms(form);
const saving = new Saving(form, () => body?.refresh());
let isLeaving = false;

form.addEventListener("input", () => saving.showDirt());
form.addEventListener("submit", (event) => {
  // A conflict's merge form is submitted without script, since it leads to another page.
  isLeaving = "plain" in form.dataset;
  if (isLeaving) return;
  event.preventDefault();
  saving.save();
});
find('[name="title"]').addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  body?.focus();
});
addEventListener("keydown", (event) => {
  if (event.key?.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey)
    return;
  event.preventDefault();
  form.requestSubmit();
});
addEventListener("beforeunload", (event) => {
  if (saving.isDirty && !isLeaving) event.preventDefault();
});
if (!("plain" in form.dataset)) poll(1000, () => saving.watch());
