import { isObject, OffprintError } from "../../../core/index.ts";
import type { Values } from "../../item.ts";
import { fold, NO, YES } from "../../publish-status.ts";
import type { FrontMatter } from "./parse.ts";

/** A scalar, or the name in a value like `{name: …, email: …}`. */
function textOf(value: unknown): string | undefined {
  if (isObject(value)) return textOf(value.name);
  return typeof value === "object" || value === undefined ? undefined : String(value).trim();
}

/** Front matter, read by keys in any spelling. What nothing has taken becomes the node's fields. */
export class Keys {
  readonly #matter: FrontMatter;
  readonly #left: Set<string>;

  constructor(matter: FrontMatter) {
    this.#matter = matter;
    this.#left = new Set(Object.keys(matter.values));
  }

  /** The first of the space-separated `names` whose value `read` accepts. */
  take<T>(names: string, read: (value: unknown) => T | undefined): T | undefined {
    for (const name of names.split(" ")) {
      for (const key of this.#left) {
        if (fold(key) !== name) continue;
        const { values, typed } = this.#matter;
        if (values[key] === null || values[key] === "") {
          this.#left.delete(key);
          continue;
        }
        const value = read(typed[key] ?? values[key]);
        if (value === undefined) continue;
        this.#left.delete(key);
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

  /** The members of all the named keys. A single text is cut up by `split`. */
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

  /** Yes or no. With `strict`, any other value throws rather than staying for another reading. */
  flag(name: string, strict = false): boolean | undefined {
    const text = this.text(name, (value) => strict || YES.test(value) || NO.test(value));
    if (text === undefined) return undefined;
    if (YES.test(text) || NO.test(text)) return YES.test(text);
    const why = `"${name}" is ${JSON.stringify(text)}. Write true or false.`;
    throw new OffprintError("bad-front-matter", `not imported: ${why}`);
  }

  rest(): Values {
    return Object.fromEntries([...this.#left].map((key) => [key, this.#matter.values[key]]));
  }
}
