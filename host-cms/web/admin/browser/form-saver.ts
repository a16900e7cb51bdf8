import { createDomElement, findElement, updateInnerHtml } from "./dom.ts";
import { fetchAdmin, fetchJson, responseError } from "./requests.ts";
import { showFailure, showSaveStatus } from "./status-line.ts";
import type { FormValues } from "./unsaved-store.ts";

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;
type Values = Map<string, string>;

const controlsOf = (form: HTMLElement) => [...form.querySelectorAll<Control>("[name]:not(button)")];
const valuesOf = (form: HTMLElement) => new Map(controlsOf(form).map(({ name, value }) => [name, value]));

/** Saves the node form without leaving the page, so that the cursor and the undo history stay. */
export class FormSaver {
  readonly #form: HTMLFormElement;
  readonly #onLoaded: () => void;
  /** The values as last saved. Undefined while the form shows input that the server refused. */
  #saved: Values | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  /** `onLoaded` runs after the form has taken values from the server. */
  constructor(form: HTMLFormElement, onLoaded: () => void) {
    this.#form = form;
    this.#onLoaded = onLoaded;
    this.#saved = "unsaved" in form.dataset ? undefined : valuesOf(form);
  }

  get isDirty(): boolean {
    return [...valuesOf(this.#form)].some(([name, value]) => this.#saved?.get(name) !== value);
  }

  /** What the form holds, without its CSRF token. */
  get values(): FormValues {
    return Object.fromEntries([...valuesOf(this.#form)].filter(([name]) => name !== "_csrf"));
  }

  /** Puts values into the form, as if they had been typed. Tags that they do not name are emptied. */
  fill(values: FormValues): void {
    const controls = new Map(controlsOf(this.#form).map((control) => [control.name, control]));
    for (const control of controls.values()) if ("vocabulary" in control.dataset) control.value = "";
    for (const [name, value] of Object.entries(values)) {
      const control = controls.get(name);
      if (control) control.value = value;
      // A group of tags that no page has any more has no field.
      else if (name.startsWith("terms.") && value)
        this.#form.append(createDomElement("input", { type: "hidden", name, value }));
    }
    this.#onLoaded();
  }

  showDirtyState(): void {
    if (this.isDirty) showSaveStatus("note", "Unsaved changes");
    else showSaveStatus("quiet", "No changes");
  }

  /** Without `button`, does what the form's first button does. */
  save(button?: HTMLButtonElement): Promise<void> {
    const firstButton = () => findElement<HTMLButtonElement>("#save-buttons button");
    // The first button is looked up again later, since a save that is under way may replace it.
    const pressed = button === firstButton() ? undefined : button;
    return this.#enqueue(async () => {
      showSaveStatus("note", "Saving…");
      const sent = valuesOf(this.#form);
      const body = new URLSearchParams([...sent, ["intent", (pressed ?? firstButton()).value]]);
      const response = await fetchAdmin(this.#form.action, body);
      const { done = "Saved", hasProblems } = await this.#applyResponse(response, sent);
      if (!response.ok) showSaveStatus("bad", "Not saved");
      else if (hasProblems) showSaveStatus("warn", `${done}, with a note`);
      else if (this.isDirty) this.showDirtyState();
      else showSaveStatus("good", done);
      if (hasProblems) findElement("#messages").scrollIntoView({ block: "nearest" });
      // The button is gone if it has changed the status, and the keyboard would start again from the top.
      if (pressed?.isConnected === false && document.activeElement === document.body)
        findElement("#publishing").focus({ preventScroll: true });
    }).catch((error) => showFailure("Not saved.", error));
  }

  /** Shows changes made elsewhere to the node or its file. A form with no unsaved edits loads them. */
  checkForChanges(): Promise<void> {
    return this.#enqueue(async () => {
      const sent = valuesOf(this.#form);
      if (!sent.get("revision")) return;
      type State = { file: string; news: string; arrived?: string };
      const state = await fetchJson<State>(`${this.#form.action}/state?revision=${sent.get("revision")}`);
      updateInnerHtml(findElement("#file"), state.file);
      if (!state.arrived || this.isDirty || document.querySelector("dialog"))
        return updateInnerHtml(findElement("#news"), state.news);
      await this.#applyResponse(await fetchAdmin(this.#form.action), sent, { keepMessages: true });
      showSaveStatus("note", state.arrived);
    });
  }

  #enqueue(work: () => Promise<void>): Promise<void> {
    const turn = this.#queue.then(work);
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  /** Copies in the server's form, except fields edited since `sent`. */
  async #applyResponse(response: Response, sent: Values, { keepMessages = false } = {}) {
    if (!response.headers.get("content-type")?.includes("html")) throw await responseError(response);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const theirs = page.querySelector<HTMLFormElement>("#node-form");
    if (!theirs) throw new Error(`The server answered ${response.status}. Try again.`);
    // The status line says what was done, in place of the message that a form without script gets.
    const success = page.querySelector("#messages .good");
    success?.remove();
    const values = valuesOf(theirs);
    const mine = new Map(controlsOf(this.#form).map((control) => [control.name, control]));
    const isRetyped = (name: string): boolean => mine.get(name)?.value !== sent.get(name);
    // If the server and the user both changed a field, keep the old revision number, so the next save merges.
    const bothChanged = [...values].some(([name, value]) => isRetyped(name) && value !== sent.get(name));
    if (bothChanged && sent.get("revision")) values.set("revision", sent.get("revision") ?? "");
    for (const control of controlsOf(theirs)) {
      const [own, value = ""] = [mine.get(control.name), values.get(control.name)];
      if (!own) findElement("#terms").append(control.closest(".field") ?? control);
      else if (!isRetyped(control.name) && own.value !== value) own.value = value;
    }
    for (const { id, innerHTML } of page.querySelectorAll("[data-swap]")) {
      if (!keepMessages || id !== "messages") updateInnerHtml(findElement(`#${id}`), innerHTML);
    }
    if (response.ok) updateInnerHtml(findElement("#news"), "");
    this.#saved = response.ok ? new Map([...sent, ...values]) : undefined;
    this.#form.action = theirs.getAttribute("action") ?? "";
    if (response.ok) history.replaceState(null, "", response.url);
    document.title = page.title;
    this.#onLoaded();
    const hasProblems = page.querySelector(":is(#messages, #offer) :is(.warn, .bad)") !== null;
    return { done: success?.textContent?.replace(/\.$/, ""), hasProblems };
  }
}
