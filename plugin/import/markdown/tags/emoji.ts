import { nameToEmoji } from "gemoji";
import { replaceOutsideCode } from "../syntax.ts";

/** `:smile:` becomes its character, as with Hugo's `enableEmoji` and Jekyll's `jemoji`. Times and URLs stay. */
export function withEmoji(body: string): string {
  return replaceOutsideCode(body, /(?<![\w/]):([a-z\d_+-]+):(?!\w)/g, ([all = "", name = ""]) =>
    Object.hasOwn(nameToEmoji, name) ? (nameToEmoji[name] ?? all) : all,
  );
}
