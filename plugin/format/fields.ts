import { isDeepStrictEqual } from "node:util";
import { errorMessage, isObject, OffprintError } from "../core/index.ts";

/** Turns one custom field's value into the content of a meta element, and back. Without one, a field is JSON. */
export interface FieldSerialiser<Value = unknown> {
  write(value: Value): string;
  /** May throw: the file is then refused with that message. */
  read(content: string): Value;
}

/** Serialisers by field name. */
export type FieldSerialisers = Readonly<Record<string, FieldSerialiser>>;

/** A field whose serialiser is not installed has the value `{ $serialised: text }`, and is written back unchanged. */
const SERIALISED = "$serialised";

const JSON_PREFIX = "offprint.field.";
const TEXT_PREFIX = "offprint.data.";

/** What XML forbids, and the white space that formatters collapse or trim. */
const FRAGILE = /[^ -~\u00a0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]|(?<=^| ) | $/gu;

const hex = (character: string) => character.charCodeAt(0).toString(16).padStart(4, "0");
const fromHex = (_: string, digits: string) => String.fromCharCode(Number.parseInt(digits, 16));
const encodeName = (field: string) => field.replace(/[^\w.:-]/g, (character) => `%${hex(character)}`);
const escapeFragile = (text: string) => text.replace(FRAGILE, (character) => `\\u${hex(character)}`);

function serialiserFor(field: string, serialisers: FieldSerialisers): FieldSerialiser | undefined {
  return Object.hasOwn(serialisers, field) ? serialisers[field] : undefined;
}

function serialisedText(value: unknown): string | undefined {
  const text = isObject(value) && Object.keys(value).length === 1 ? value[SERIALISED] : undefined;
  return typeof text === "string" ? text : undefined;
}

/** Reads each `$serialised` value whose serialiser is now installed. Undefined if that changes no field. */
export function decodeSerialisedFields(
  fields: Record<string, unknown>,
  serialisers: FieldSerialisers,
): Record<string, unknown> | undefined {
  const decoded = Object.entries(fields).flatMap(([field, value]) => {
    const [content, serialiser] = [serialisedText(value), serialiserFor(field, serialisers)];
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
    const message = `the serialiser for "${field}" needs two functions, write and read.`;
    throw new OffprintError("bad-config", message);
  }
}

/** The serialiser's text, if it reads back as the same value. Otherwise the field is written as JSON. */
function losslessText(value: unknown, serialiser: FieldSerialiser | undefined): string | undefined {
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
export function fieldsToMetaTags(
  fields: Record<string, unknown>,
  serialisers: FieldSerialisers,
): [string, string][] {
  const metas: [string, string][] = [];
  for (const [field, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    const name = encodeName(field);
    try {
      const text = serialisedText(value) ?? losslessText(value, serialiserFor(field, serialisers));
      if (text === undefined) metas.push([JSON_PREFIX + name, escapeFragile(JSON.stringify(value))]);
      else metas.push([TEXT_PREFIX + name, escapeFragile(text.replace(/\\(?=u[\da-f]{4})/g, "\\u005c"))]);
    } catch (cause) {
      const message = `the field "${field}" cannot be written (${errorMessage(cause)}). Correct its value or its serialiser.`;
      throw new OffprintError("bad-field", message, { cause });
    }
  }
  const order = Object.keys(fields);
  // Editors sort meta elements, so an order that is not alphabetical is written down.
  if (order.some((field, index) => field < (order[index - 1] ?? ""))) {
    metas.push(["offprint.field-order", order.map(encodeName).join(",")]);
  }
  return metas;
}

/** Fields in the order that `offprint.field-order` gives, and any others after them by name. */
export function sortCustomFields(fields: [string, unknown][], order = ""): Record<string, unknown> {
  const ranks = new Map(order.split(",").map((name, rank) => [name, rank]));
  const rank = (field: string) => ranks.get(encodeName(field)) ?? order.length + 1;
  return Object.fromEntries(fields.toSorted(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : Number(a > b))));
}

/** The field and value that a meta element holds, if it holds one. */
export function fieldFromMetaTag(
  name: string,
  content: string,
  serialisers: FieldSerialisers,
): [string, unknown] | undefined {
  const prefix = [JSON_PREFIX, TEXT_PREFIX].find((start) => name.toLowerCase().startsWith(start));
  if (!prefix) return undefined;
  const field = name.slice(prefix.length).replace(/%([\da-f]{4})/g, fromHex);
  try {
    if (prefix === JSON_PREFIX) return [field, JSON.parse(content)];
    const text = content.replace(/\\u([\da-f]{4})/g, fromHex);
    const serialiser = serialiserFor(field, serialisers);
    return [field, serialiser ? serialiser.read(text) : { [SERIALISED]: text }];
  } catch (cause) {
    const remedy =
      prefix === JSON_PREFIX ? "Write it as JSON, with text inside &quot; marks." : "Correct its content.";
    const message = `${name} cannot be read (${errorMessage(cause)}). ${remedy}`;
    throw new OffprintError("bad-metadata", message, { cause });
  }
}
