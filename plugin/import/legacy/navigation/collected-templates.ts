import { linksIn } from "../../../html/index.ts";
import { lettersOf } from "../content/words.ts";
import { isInternal } from "./link-blocks.ts";
import type { PageTemplate } from "./page-template.ts";

interface CollectedPage {
  template: PageTemplate;
  /** The pages that its content links to. */
  links: string[];
  language?: string;
}

/** Remembers what surrounded each extracted page. Most pages have the same blocks, and each is held only once. */
export class CollectedTemplates {
  readonly #pages = new Map<string, CollectedPage>();
  readonly #values = new Map<string, unknown>();

  add(
    source: string,
    { blocks, pictures, ownLines, ...rest }: PageTemplate,
    { title, body, language }: { title: string; body: string; language?: string },
  ): void {
    const links = new Set(linksIn(body).flatMap((url) => (isInternal(url) ? url.replace(/#.*/s, "") : [])));
    const shown = ownLines.length > 0 ? lettersOf(title + body) : "";
    const template = {
      ...this.#shared(rest),
      blocks: blocks.map((block) => this.#shared(block)),
      pictures: this.#shared(pictures),
      ownLines: this.#shared(ownLines.filter((line) => !shown.includes(lettersOf(line)))),
    };
    this.#pages.set(source, {
      template,
      links: [...links].map((url) => this.#shared(url)),
      language: language && this.#shared(language),
    });
  }

  get(source: string): CollectedPage | undefined {
    return this.#pages.get(source);
  }

  delete(source: string): void {
    this.#pages.delete(source);
  }

  /** Parsing also makes a copy, where a slice of a string would keep the whole page in memory. */
  #shared<Value>(value: Value): Value {
    const json = JSON.stringify(value);
    if (!this.#values.has(json)) this.#values.set(json, JSON.parse(json));
    return this.#values.get(json) as Value;
  }
}
