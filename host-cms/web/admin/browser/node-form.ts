// Turns the plain node form into the editor.
import { BodyEditor } from "./body-editor.ts";
import { findElement } from "./dom.ts";
import { FormSaver } from "./form-saver.ts";
import { pollWhileVisible } from "./requests.ts";
import { showSaveStatus } from "./status-line.ts";
import { autocompleteTerms, suggestAlias } from "./suggestions.ts";
import { UnsavedKeeper } from "./unsaved-keeper.ts";

const form = findElement<HTMLFormElement>("#node-form");
const body = findElement<HTMLTextAreaElement>('[name="body"]').readOnly ? undefined : new BodyEditor(form);
suggestAlias(form);
autocompleteTerms(form);
const saver = new FormSaver(form, () => {
  body?.refresh();
  keeper.update();
});
const keeper = new UnsavedKeeper(form, saver);
let isLeaving = false;

form.addEventListener("input", () => {
  if (keeper.update()) saver.showDirtyState();
  else showSaveStatus("warn", "Unsaved changes, and this browser keeps no copy");
});
// A save swaps the buttons, so the second half of a double click could land on Unschedule or Publish now.
form.addEventListener("click", (event) => {
  if (event.detail > 1 && event.target instanceof Element && event.target.closest('button[name="intent"]'))
    event.preventDefault();
});
form.addEventListener("submit", (event) => {
  // A conflict's merge form is submitted without script, since it leads to another page.
  isLeaving = "plain" in form.dataset;
  if (isLeaving) return;
  event.preventDefault();
  saver.save(event.submitter instanceof HTMLButtonElement ? event.submitter : undefined);
});
findElement('[name="title"]').addEventListener("keydown", (event) => {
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
  if (saver.isDirty && !isLeaving) event.preventDefault();
});
if (!("plain" in form.dataset)) pollWhileVisible(1000, () => saver.checkForChanges());
