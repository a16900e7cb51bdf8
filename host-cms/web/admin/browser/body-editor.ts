import { askForAttachment } from "./attachment-dialog.ts";
import { createDomElement, findElement, iconButton } from "./dom.ts";
import { fetchJson } from "./requests.ts";
import { RichTextEditor } from "./rich/editor.ts";
import { SourceEditor } from "./source-editor.ts";
import { showFailure } from "./status-line.ts";

const VIEWS = ["rich", "source", "preview"] as const;
type View = (typeof VIEWS)[number];

const HTML_VIEWS = { rich: "Rich text", source: "HTML", preview: "Preview" };
const TEXT_VIEWS = { rich: undefined, source: "Write", preview: "Preview" };

/** Switches between the rich-text, source and preview views. The textarea always holds the body to be saved. */
export class BodyEditor {
  readonly #source: HTMLTextAreaElement;
  readonly #format: HTMLSelectElement;
  readonly #language: HTMLInputElement;
  readonly #rich: RichTextEditor;
  readonly #sourceEditor: SourceEditor;
  readonly #tabs = createDomElement("div", { className: "tabs", role: "group", ariaLabel: "View" });
  readonly #tools = createDomElement("div", { className: "tools", role: "toolbar", ariaLabel: "Formatting" });
  readonly #richArea = createDomElement("div", { className: "rich" });
  readonly #preview = createDomElement("iframe", { className: "preview", title: "Preview" });
  readonly #tabFor = new Map(
    VIEWS.map((view) => [
      view,
      createDomElement("button", { type: "button", onclick: () => this.#show(view) }),
    ]),
  );
  #view: View = "rich";

  constructor(form: HTMLFormElement) {
    this.#source = findElement('[name="body"]', form);
    this.#format = findElement('[name="format"]', form);
    this.#language = findElement('[name="language"]', form);
    this.#sourceEditor = new SourceEditor(this.#source, this.#format);
    this.#preview.sandbox.value = "allow-same-origin";
    const add = Object.assign(iconButton("Add an image or file", "image"), { className: "tool" });
    add.addEventListener("click", () => this.#addAttachment());
    this.#tabs.append(...this.#tabFor.values());
    this.#source.before(createDomElement("div", { className: "body-bar" }, this.#tools, add, this.#tabs));
    this.#source.after(this.#richArea, this.#preview);
    this.#rich = new RichTextEditor(this.#richArea, this.#tools, (source) => {
      this.#source.value = source;
      this.#source.dispatchEvent(new Event("input", { bubbles: true }));
    });
    this.#format.addEventListener("change", () => this.#show("rich"));
    this.#language.addEventListener("change", () => this.refresh());
    this.refresh();
  }

  /** Call after setting the body, the format or the language. */
  refresh(): void {
    // The language chooses the direction, the dictionary and, for Chinese and Japanese, the glyphs.
    for (const element of [findElement('[name="title"]'), this.#source, this.#richArea])
      element.lang = this.#language.value;
    this.#show(this.#view);
  }

  focus(): void {
    (this.#view === "rich" ? this.#rich : this.#source).focus();
  }

  #show(wanted: View): void {
    const views = this.#format.value.endsWith("_html") ? HTML_VIEWS : TEXT_VIEWS;
    const view = views[wanted] ? wanted : "source";
    this.#view = view;
    for (const [name, tab] of this.#tabFor)
      Object.assign(tab, { textContent: views[name], hidden: !views[name], ariaPressed: name === view });
    this.#tools.hidden = view !== "rich";
    this.#richArea.hidden = view !== "rich";
    this.#source.hidden = view !== "source";
    this.#preview.hidden = view !== "preview";
    if (view === "rich") this.#rich.show(this.#source.value);
    if (view === "preview") this.#render().catch((error) => showFailure("No preview.", error));
  }

  async #render(): Promise<void> {
    const typed = new URLSearchParams({
      body: this.#source.value,
      format: this.#format.value,
      language: this.#language.value,
    });
    this.#preview.srcdoc = (await fetchJson<{ page: string }>("/admin/preview", typed)).page;
  }

  async #addAttachment(): Promise<void> {
    const attachment = await askForAttachment({ caption: this.#format.value === "plain" ? undefined : "" });
    if (!attachment) return this.focus();
    if (this.#view === "rich") this.#rich.attach(attachment);
    else {
      this.#show("source");
      this.#sourceEditor.attach(attachment);
    }
    this.focus();
  }
}
