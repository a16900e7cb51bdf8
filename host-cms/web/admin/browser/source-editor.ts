import { escapeAttribute, escapeText } from "entities/escape";
import { askForLink } from "./link-dialog.ts";
import { type BodyAttachment, pastedFiles, uploadFiles } from "./upload.ts";

/** What Ctrl and a letter put around the selection: in Markdown, and as an HTML element. */
const STYLES = new Map<string, [mark: string, tag: string]>([
  ["b", ["**", "strong"]],
  ["i", ["*", "em"]],
  ["e", ["`", "code"]],
]);

function markdownUrl(url: string): string {
  return url.replace(/[()]/g, "\\$&").replaceAll(" ", "%20");
}

function markupFor({ url, text, isImage, caption }: BodyAttachment, format: string): string {
  if (format === "plain") return url;
  // Markdown has no captions, but takes HTML between blank lines.
  if (isImage && caption) {
    const figure = `<figure>${markupFor({ url, text, isImage }, "html")}<figcaption>${escapeText(caption)}</figcaption></figure>`;
    return format === "markdown" ? `\n\n${figure}\n\n` : figure;
  }
  if (format === "markdown")
    return `${isImage ? "!" : ""}[${text.replace(/[\\[\]<>*_`&]/g, "\\$&")}](${markdownUrl(url)})`;
  const address = escapeAttribute(url);
  return isImage
    ? `<img src="${address}" alt="${escapeAttribute(text)}">`
    : `<a href="${address}">${escapeText(text)}</a>`;
}

/** Adds formatting shortcuts and paste or drop uploads to the source textarea. */
export class SourceEditor {
  readonly #area: HTMLTextAreaElement;
  readonly #format: HTMLSelectElement;

  constructor(area: HTMLTextAreaElement, format: HTMLSelectElement) {
    this.#area = area;
    this.#format = format;
    area.addEventListener("keydown", (event) => this.#onKeyDown(event));
    const take = (event: Event, files: File[]): void => {
      if (uploadFiles(files, (attachment) => this.attach(attachment))) event.preventDefault();
    };
    area.addEventListener("paste", (event) => take(event, pastedFiles(event)));
    area.addEventListener("drop", (event) => take(event, [...(event.dataTransfer?.files ?? [])]));
  }

  attach(attachment: BodyAttachment): void {
    const { selectionEnd: at } = this.#area;
    this.#replace(at, at, markupFor(attachment, this.#format.value));
  }

  #onKeyDown(event: KeyboardEvent): void {
    const { ctrlKey, metaKey, shiftKey, altKey } = event;
    const key = event.key.toLowerCase();
    // On a Mac, Ctrl with these letters moves the cursor.
    const isCommand = /Mac|iP/.test(navigator.platform) ? metaKey : ctrlKey;
    if (!isCommand || shiftKey || altKey || this.#format.value === "plain") return;
    const [mark, tag] = STYLES.get(key) ?? [];
    if (key === "k") this.#link();
    else if (!mark) return;
    else if (this.#format.value === "markdown") this.#surround(mark, mark);
    else this.#surround(`<${tag}>`, `</${tag}>`);
    event.preventDefault();
  }

  async #link(): Promise<void> {
    const { href: url = "", text = "" } = (await askForLink()) ?? {};
    if (url === "") return;
    if (this.#area.selectionStart === this.#area.selectionEnd)
      return this.attach({ url, text, isImage: false });
    if (this.#format.value === "markdown") this.#surround("[", `](${markdownUrl(url)})`);
    else this.#surround(`<a href="${escapeAttribute(url)}">`, "</a>");
  }

  /** Wraps the selection. Spaces at its ends stay outside, since `** a **` is not bold in Markdown. */
  #surround(open: string, close: string): void {
    const { value, selectionStart, selectionEnd } = this.#area;
    const selected = value.slice(selectionStart, selectionEnd);
    const [text, from] = [selected.trim(), selectionEnd - selected.trimStart().length];
    this.#replace(from, from + text.length, open + text + close);
    this.#area.setSelectionRange(from + open.length, from + open.length + text.length);
  }

  #replace(from: number, to: number, text: string): void {
    this.#area.focus();
    this.#area.setSelectionRange(from, to);
    // execCommand is deprecated, but is the only way to keep the undo history. It acts on the focused element.
    if (document.activeElement === this.#area && document.execCommand("insertText", false, text)) return;
    this.#area.setRangeText(text, from, to, "end");
    this.#area.dispatchEvent(new Event("input", { bubbles: true }));
  }
}
