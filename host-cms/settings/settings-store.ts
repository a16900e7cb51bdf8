import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { z } from "zod";
import { errorMessage, isObject } from "../../plugin/core/index.ts";
import { decodeNonHtmlText } from "../../plugin/html/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { writeFileAtomically } from "./files.ts";

/** The keys that offprint.json may hold, and how they are checked. */
interface SettingsDefinition<Values> {
  schema: z.ZodType<Values> & { shape: object };
  /** Environment variables, each with the key that it sets. */
  variables: Record<string, keyof Values & string>;
  /** Valid values that replace the defaults, such as the name that an import has found. */
  offered?(values: Values, dir: string): Partial<Values>;
  /** A check that needs the site folder. The message completes a sentence that starts with the key. */
  check(values: Values, dir: string): { key: keyof Values; message: string } | undefined;
}

type Unchecked<Values> = Partial<Record<keyof Values, unknown>>;
type Listener<Values> = (settings: Values, before: Values) => Promise<void> | void;

/** A copy of the last valid offprint.json, for a start that finds the file empty. */
const BACKUP = "data/last-settings.json";

const settingError = (message: string) => new OffprintError("bad-setting", message);

/** Returns undefined if the file is missing or empty. Adds to `notes` if its encoding was guessed. */
function readSettingsFile(path: string, notes: string[] = []): Record<string, unknown> | undefined {
  if (!existsSync(path)) return undefined;
  let text = "";
  try {
    const decoded = decodeNonHtmlText(readFileSync(path));
    text = decoded.text;
    if (decoded.note) notes.push(`${path}: ${decoded.note}`);
    if (text.trim() === "") return undefined;
    const values: unknown = JSON.parse(text);
    if (isObject(values)) return values;
    throw new Error('it must hold an object such as {"mode": "newer"}');
  } catch (error) {
    const position = /position (\d+)/.exec(errorMessage(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split("\n").length}` : "";
    const cause = errorMessage(error)
      .replace(/(?: in JSON)? at position.*/s, "")
      .replace(/\s+/g, " ");
    throw settingError(
      `${path}${line}: not read as JSON: ${cause}. Correct the file, or write {} in it for the defaults.`,
    );
  }
}

/** A site's settings. A flag beats the environment, which beats offprint.json, which beats what is offered. */
export class SettingsStore<Values> {
  readonly path: string;
  readonly #overrides: Record<string, unknown> = {};
  readonly #overriddenBy = new Map<PropertyKey, string>();
  readonly #listeners = new Set<Listener<Values>>();
  #stored: Record<string, unknown>;
  #notes: string[] = [];
  #current: Values;

  constructor(
    readonly definition: SettingsDefinition<Values>,
    readonly dir: string,
    flags: Unchecked<Values>,
    env: NodeJS.ProcessEnv,
  ) {
    this.path = join(dir, "offprint.json");
    const override = (key: string, value: unknown, source: string): void => {
      if (value === undefined) return;
      this.#overrides[key] = value;
      this.#overriddenBy.set(key, source);
    };
    for (const [name, key] of Object.entries(definition.variables))
      override(key, env[name] || undefined, name);
    for (const [key, value] of Object.entries(flags)) override(key, value, `--${key}`);
    this.#stored = readSettingsFile(this.path, this.#notes) ?? this.#fallbackValues();
    this.#current = this.#check(this.#stored);
  }

  get current(): Readonly<Values> {
    return this.#current;
  }

  /** The flag or variable that decides this setting, so that changing the file has no effect. */
  overriddenBy(key: keyof Values): string | undefined {
    return this.#overriddenBy.get(key);
  }

  /** Whether offprint.json has this key, as against a default or what an import has offered. */
  isStored(key: keyof Values & string): boolean {
    return this.#stored[key] !== undefined;
  }

  /** A warning for each unknown key, which may be a typo, and for an empty file or a guessed encoding. */
  warnings(): string[] {
    const known = Object.keys(this.definition.schema.shape);
    const unknown = Object.keys(this.#stored).filter((key) => !known.includes(key) && key !== "$schema");
    const message = `is not a setting, and is ignored. The settings are ${known.join(", ")}.`;
    return [...unknown.map((key) => `${this.path}: "${key}" ${message}`), ...this.#notes];
  }

  onChange(listener: Listener<Values>): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Writes changes to offprint.json, and resolves once they have taken effect. Throws if one is wrong. */
  async update(changes: Unchecked<Values>): Promise<void> {
    const stored = { ...(readSettingsFile(this.path) ?? this.#stored), ...changes };
    this.#check(stored);
    try {
      writeFileAtomically(this.path, `${JSON.stringify(stored, null, 2)}\n`, { flush: true });
    } catch (error) {
      throw settingError(`${this.path} cannot be written: ${errorMessage(error)}. Check its permissions.`);
    }
    await this.reload();
  }

  /** Reads offprint.json again. Throws, and keeps the settings as they were, if it is invalid or gone. */
  async reload(): Promise<void> {
    const notes: string[] = [];
    const found = readSettingsFile(this.path, notes);
    // Editors and git empty or delete a file before they write it, and the defaults may make private content public.
    if (!found && Object.keys(this.#stored).length > 0) {
      throw settingError(
        `${this.path}: it is empty or missing. Save it again, or write {} in it for the defaults.`,
      );
    }
    const stored = found ?? {};
    const [settings, before] = [this.#check(stored), this.#current];
    [this.#stored, this.#notes] = [stored, notes];
    if (JSON.stringify(settings) === JSON.stringify(before)) return;
    this.#current = settings;
    this.saveBackup();
    for (const listener of this.#listeners) await listener(settings, before);
  }

  /** Keeps a copy of the settings in data/, once that folder exists. */
  saveBackup(): void {
    const [path, text] = [join(this.dir, BACKUP), JSON.stringify(this.#stored)];
    try {
      if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileAtomically(path, text);
    } catch {
      // The copy is only a safeguard, and a full disk must not stop the site.
    }
  }

  #fallbackValues(): Record<string, unknown> {
    if (!existsSync(this.path)) return {};
    const last = readSettingsFile(join(this.dir, BACKUP));
    const applied = last ? "the last good settings" : "the defaults";
    this.#notes.push(
      `${this.path}: it is empty, so ${applied} apply. Put your settings back, or write {} in it.`,
    );
    return last ?? {};
  }

  /** Checks the file's values alone, and then with the overrides. An error names the file, flag or variable. */
  #check(stored: Record<string, unknown>): Values {
    const errorLine = (path: PropertyKey[], message: string, fromFile: boolean): string => {
      const source = fromFile ? undefined : this.#overriddenBy.get(String(path[0]));
      return source ? `${source} ${message}.` : `${this.path}: "${path.join(".")}" ${message}.`;
    };
    const parse = (values: object, fromFile: boolean): Values => {
      const result = this.definition.schema.safeParse(values, { reportInput: true });
      if (result.success) return result.data;
      const lines = result.error.issues.map(({ path, message, input }) =>
        errorLine(path, input === undefined ? message : `${message}, not ${JSON.stringify(input)}`, fromFile),
      );
      throw settingError(lines.join("\n"));
    };
    parse(stored, true);
    const settings = parse({ ...stored, ...this.#overrides }, false);
    const wrong = this.definition.check(settings, this.dir);
    if (wrong) throw settingError(errorLine([wrong.key], wrong.message, false));
    const offered = Object.entries(this.definition.offered?.(settings, this.dir) ?? {});
    return { ...settings, ...Object.fromEntries(offered.filter(([key]) => stored[key] === undefined)) };
  }
}
