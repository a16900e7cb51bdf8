import { decodeEntities } from "../plain-text.ts";

/** A shortcode's named attributes. Their values are HTML. */
export function shortcodeAttributes(settings: string): Map<string, string> {
  const pairs = settings.matchAll(/(?<![\w-])([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/g);
  return new Map([...pairs].map(([, name = "", ...values]) => [name.toLowerCase(), values.join("")]));
}

/** The numbers in an attribute such as `ids="3, 4"`. */
export function idsIn(value: string | undefined): string[] | undefined {
  return decodeEntities(value ?? "")
    .match(/\d+/g)
    ?.map((id) => String(Number(id)));
}
