import { isObject, OffprintError } from "../../../core/index.ts";
import type { KeyValues } from "../../item.ts";
import { MEANS_FALSE, MEANS_TRUE, normaliseKeyName } from "../../publish-status.ts";
import type { FrontMatter } from "./parse.ts";

/** A scalar, or the name in a value like `{name: …, email: …}`. */
function textOf(value: unknown): string | undefined {
  if (isObject(value)) return textOf(value.name);
  return typeof value === "object" || value === undefined ? undefined : String(value).trim();
}

/** Reads front matter by keys in any spelling. Each key can be taken once, and the rest become the node's fields. */
export class FrontMatterKeys {
  readonly #matter: FrontMatter;
  readonly #unread: Set<string>;

  constructor(frontMatter: FrontMatter) {
    this.#matter = frontMatter;
    this.#unread = new Set(Object.keys(frontMatter.values));
  }

  /** Takes the first of the space-separated `names` whose value `read` accepts. */
  take<T>(names: string, read: (value: unknown) => T | undefined): T | undefined {
    for (const name of names.split(" ")) {
      for (const key of this.#unread) {
        if (normaliseKeyName(key) !== name) continue;
        const { values, asWritten } = this.#matter;
        if (values[key] === null || values[key] === "") {
          this.#unread.delete(key);
          continue;
        }
        const value = read(asWritten[key] ?? values[key]);
        if (value === undefined) continue;
        this.#unread.delete(key);
        return value;
      }
    }
    return undefined;
  }

  text(names: string, accept: (text: string) => boolean = () => true): string | undefined {
    return this.take(names, (value) => {
      const text = textOf(value);
      return text && accept(text) ? text : undefined;
    });
  }

  /** Takes the members of all the named keys. A value that is text, not a list, is divided by `split`. */
  list(names: string, split: (text: string) => string[] = (text) => [text]): string[] {
    const read = (value: unknown) => {
      if (!Array.isArray(value)) return textOf(value) === undefined ? undefined : split(textOf(value) ?? "");
      const members = value.flat().filter((member) => member !== null);
      const texts = members.map(textOf);
      return texts.every((text) => text !== undefined) ? texts : undefined;
    };
    const members = names.split(" ").flatMap((name) => this.take(name, read) ?? []);
    return [...new Set(members.map((member) => member.trim()).filter(Boolean))];
  }

  /** Takes a boolean. Any other value stays to be read later, or throws if `strict` is set. */
  flag(name: string, strict = false): boolean | undefined {
    const text = this.text(name, (value) => strict || MEANS_TRUE.test(value) || MEANS_FALSE.test(value));
    if (text === undefined) return undefined;
    if (MEANS_TRUE.test(text) || MEANS_FALSE.test(text)) return MEANS_TRUE.test(text);
    const why = `"${name}" is ${JSON.stringify(text)}. Write true or false.`;
    throw new OffprintError("bad-front-matter", `not imported: ${why}`);
  }

  rest(): KeyValues {
    return Object.fromEntries([...this.#unread].map((key) => [key, this.#matter.values[key]]));
  }
}
