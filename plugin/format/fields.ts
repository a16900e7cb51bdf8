import { isDeepStrictEqual } from "node:util";
import { messageOf, OffprintError } from "../core/index.ts";

/** Turns one custom field's value into the content of a meta element, and back. Without one, a field is JSON. */
export interface FieldSerialiser<Value = unknown> {
  write(value: Value): string;
  /** May throw: the file is then refused with that message. */
  read(content: string): Value;
}

/** Serialisers by field name. */
export type FieldSerialisers = Readonly<Record<string, FieldSerialiser>>;

/** The one key of a field's value when its serialiser is not installed. Such a value is written back as it was. */
export const SERIALISED = "$serialised";

const AS_JSON = "offprint.field.";
const AS_TEXT = "offprint.data.";

/** What XML forbids, and the white space that formatters collapse or trim. */
const FRAGILE = /[^ -~\u00a0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]|(?<=^| ) | $/gu;

const hex = (character: string) => character.charCodeAt(0).toString(16).padStart(4, "0");
const fromHex = (_: string, digits: string) => String.fromCharCode(Number.parseInt(digits, 16));
const encodeName = (field: string) => field.replace(/[^\w.:-]/g, (character) => `%${hex(character)}`);
const protect = (text: string) => text.replace(FRAGILE, (character) => `\\u${hex(character)}`);

function serialiserFor(field: string, serialisers: FieldSerialisers): FieldSerialiser | undefined {
  return Object.hasOwn(serialisers, field) ? serialisers[field] : undefined;
}

function keptContent(value: unknown): string | undefined {
  if (typeof value !== "object" || value === null || !(SERIALISED in value)) return undefined;
  return Object.keys(value).length === 1 && typeof value[SERIALISED] === "string"
    ? value[SERIALISED]
    : undefined;
}

/** The fields with kept content read by the serialisers that are now there. Undefined if none could be. */
export function decodeFields(
  fields: Record<string, unknown>,
  serialisers: FieldSerialisers,
): Record<string, unknown> | undefined {
  const decoded = Object.entries(fields).flatMap(([field, value]) => {
    const [content, serialiser] = [keptContent(value), serialiserFor(field, serialisers)];
    try {
      return content !== undefined && serialiser ? [[field, serialiser.read(content)]] : [];
    } catch {
      return []; // It stays as it was written.
    }
  });
  return decoded.length > 0 ? { ...fields, ...Object.fromEntries(decoded) } : undefined;
}

export function checkSerialisers(serialisers: FieldSerialisers = {}): void {
  for (const [field, serialiser] of Object.entries(serialisers)) {
    if (typeof serialiser?.write === "function" && typeof serialiser.read === "function") continue;
    throw new OffprintError(
      "bad-config",
      `the serialiser for "${field}" needs two functions, write and read.`,
    );
  }
}

/** The serialiser's text, if it reads back as the same value. Otherwise JSON has to hold that value. */
function faithfulText(value: unknown, serialiser: FieldSerialiser | undefined): string | undefined {
  if (!serialiser) return undefined;
  const text = serialiser.write(value);
  const asStored = (some: unknown): unknown => JSON.parse(JSON.stringify(some));
  try {
    return isDeepStrictEqual(asStored(serialiser.read(text)), asStored(value)) ? text : undefined;
  } catch {
    return undefined;
  }
}

/** The name and content of each field's meta element, in the fields' order. */
export function writeFields(
  fields: Record<string, unknown>,
  serialisers: FieldSerialisers,
): [string, string][] {
  const metas: [string, string][] = [];
  for (const [field, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    const name = encodeName(field);
    try {
      const text = keptContent(value) ?? faithfulText(value, serialiserFor(field, serialisers));
      if (text === undefined) metas.push([AS_JSON + name, protect(JSON.stringify(value))]);
      else metas.push([AS_TEXT + name, protect(text.replace(/\\(?=u[\da-f]{4})/g, "\\u005c"))]);
    } catch (cause) {
      const message = `the field "${field}" cannot be written (${messageOf(cause)}). Correct its value or its serialiser.`;
      throw new OffprintError("bad-field", message, { cause });
    }
  }
  const order = Object.keys(fields);
  // Editors sort meta elements, so their own order cannot be trusted with this.
  if (order.some((field, index) => field < (order[index - 1] ?? ""))) {
    metas.push(["offprint.field-order", order.map(encodeName).join(",")]);
  }
  return metas;
}

/** Fields in the order that `offprint.field-order` gives, and any others after them by name. */
export function inFieldOrder(fields: [string, unknown][], order = ""): Record<string, unknown> {
  const ranks = new Map(order.split(",").map((name, rank) => [name, rank]));
  const rank = (field: string) => ranks.get(encodeName(field)) ?? order.length + 1;
  return Object.fromEntries(fields.toSorted(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : Number(a > b))));
}

/** The field and value that a meta element holds, if it holds one. */
export function readField(
  name: string,
  content: string,
  serialisers: FieldSerialisers,
): [string, unknown] | undefined {
  const prefix = [AS_JSON, AS_TEXT].find((start) => name.toLowerCase().startsWith(start));
  if (!prefix) return undefined;
  const field = name.slice(prefix.length).replace(/%([\da-f]{4})/g, fromHex);
  try {
    if (prefix === AS_JSON) return [field, JSON.parse(content)];
    const text = content.replace(/\\u([\da-f]{4})/g, fromHex);
    const serialiser = serialiserFor(field, serialisers);
    return [field, serialiser ? serialiser.read(text) : { [SERIALISED]: text }];
  } catch (cause) {
    const remedy =
      prefix === AS_JSON ? "Write it as JSON, with text inside &quot; marks." : "Correct its content.";
    throw new OffprintError("bad-metadata", `${name} cannot be read (${messageOf(cause)}). ${remedy}`, {
      cause,
    });
  }
}
