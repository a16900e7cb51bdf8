// Keeps a copy of the node form while it has unsaved changes, and offers the copies that closed tabs have left.
import { createDomElement, findElement, iconElement } from "./dom.ts";
import type { FormSaver } from "./form-saver.ts";
import type { StatusTone } from "./icons.ts";
import { fetchJson } from "./requests.ts";
import {
  type FormValues,
  type MergedUnsavedText,
  readUnsaved,
  removeUnsaved,
  type UnsavedText,
  unsavedKey,
  unsavedKeys,
  writeUnsaved,
} from "./unsaved-store.ts";

/** Hidden fields, which nobody has typed. */
const BOOKKEEPING = ["revision", "aliasFromTitle"];
const EXCERPT_LENGTH = 80;

function notice(tone: StatusTone, ...content: (Node | string)[]): HTMLElement {
  return createDomElement(
    "div",
    { className: `notice ${tone}` },
    iconElement(tone),
    createDomElement("div", {}, ...content),
  );
}

/** The title, or else the first words, so that a person can tell several copies apart. */
function excerptOf({ title = "", body = "" }: FormValues): string {
  const text = title.trim() || new DOMParser().parseFromString(body, "text/html").body.textContent.trim();
  return text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}…` : text;
}

export class UnsavedKeeper {
  readonly #user: string;
  readonly #saver: FormSaver;
  readonly #offers = findElement("#unsaved");
  #tab = "";
  /** Where this tab's copy is, if it has one. */
  #key: string | undefined;
  #releaseLock: (() => void) | undefined;

  constructor(form: HTMLFormElement, saver: FormSaver) {
    this.#user = form.dataset.user ?? "";
    this.#saver = saver;
    this.#startNewCopy();
    for (const key of unsavedKeys(this.#user, this.#page)) {
      // A tab holds its lock until it is closed. Without HTTPS there are no locks, and an open tab's copy is offered too.
      if (navigator.locks) void navigator.locks.request(lockName(key), async () => this.#offer(key));
      else this.#offer(key);
    }
    if (saver.isDirty) this.update();
  }

  /** Call after any change to the form. Returns false if there are unsaved changes and no copy of them. */
  update(): boolean {
    const former = this.#key;
    // A new page gets its uuid, and so another key, with its first save.
    const key = this.#saver.isDirty ? unsavedKey(this.#user, this.#page, this.#tab) : undefined;
    if (key && !writeUnsaved(key, this.#saver.values)) return false;
    if (former && former !== key) removeUnsaved(former);
    this.#key = key;
    if (!key) this.#offers.querySelector("[data-merge-note]")?.remove();
    return true;
  }

  get #page(): string {
    return findElement<HTMLInputElement>('#node-form [name="page"]').value;
  }

  #startNewCopy(): void {
    this.#releaseLock?.();
    [this.#tab, this.#key] = [crypto.getRandomValues(new Uint32Array(2)).join("-"), undefined];
    const held = new Promise<void>((resolve) => {
      this.#releaseLock = resolve;
    });
    void navigator.locks?.request(lockName(this.#tab), () => held);
  }

  #offer(key: string): void {
    const copy = readUnsaved(key);
    if (!copy || copy.values.page !== this.#page) return;
    // The save went through, but its answer did not.
    const shown = this.#saver.values;
    const isSaved = Object.entries(copy.values).every(
      ([name, value]) => BOOKKEEPING.includes(name) || shown[name] === value,
    );
    if (isSaved && !this.#saver.isDirty) {
      removeUnsaved(key);
      return;
    }

    const when = new Date(copy.time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    const excerpt = excerptOf(copy.values);
    const restore = createDomElement("button", { type: "button" }, "Restore unsaved text");
    const discard = createDomElement("button", { type: "button" }, "Discard");
    const text = createDomElement(
      "p",
      {},
      `This browser has unsaved text from ${when}${excerpt ? `: “${excerpt}”` : "."}`,
    );
    const box = notice("warn", text, createDomElement("div", { className: "actions" }, restore, discard));
    const close = (): void => {
      box.remove();
      findElement('[name="title"]').focus();
    };
    discard.onclick = () => {
      removeUnsaved(key);
      close();
    };
    restore.onclick = async () => {
      restore.disabled = discard.disabled = true;
      await this.#restore(copy);
      close();
    };
    // The newest comes first.
    const older = [...this.#offers.querySelectorAll<HTMLElement>("[data-time]")].find(
      ({ dataset }) => Number(dataset.time) < copy.time,
    );
    box.dataset.time = String(copy.time);
    this.#offers.insertBefore(box, older ?? null);
  }

  /** If the server cannot merge now, the values keep their old revision number, and so the next save merges them. */
  async #merged({ values }: UnsavedText): Promise<MergedUnsavedText | undefined> {
    if (values.page === "new" || values.revision === this.#saver.values.revision) return undefined;
    return fetchJson<MergedUnsavedText>("/admin/unsaved/merge", new URLSearchParams(values)).catch(
      () => undefined,
    );
  }

  async #restore(copy: UnsavedText): Promise<void> {
    const merged = await this.#merged(copy);
    // What was typed since the form opened is not overwritten: it becomes an offer of its own.
    const replaced = this.#key;
    if (replaced) this.#startNewCopy();
    const { page, ...values } = merged?.values ?? copy.values;
    // The form may have been saved as a new page meanwhile. The text then goes into that page.
    const { revision, aliasFromTitle } = this.#saver.values;
    this.#saver.fill(
      page === "new" && revision ? { ...values, revision, aliasFromTitle: aliasFromTitle ?? "" } : values,
    );
    if (this.update()) removeUnsaved(copy.key);
    this.#saver.showDirtyState();
    if (replaced) this.#offer(replaced);
    if (!merged) return;
    const note = notice(
      merged.warning ? "warn" : "note",
      merged.warning ?? "The page has changed since. Both edits are merged here, and not saved yet.",
    );
    note.dataset.mergeNote = "";
    this.#offers.querySelector("[data-merge-note]")?.remove();
    this.#offers.append(note);
  }
}

/** A key ends in its tab's id. */
function lockName(keyOrTab: string): string {
  return `offprint-tab-${keyOrTab.replace(/.*\//, "")}`;
}
