import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { messageOf } from "../../plugin/core/index.ts";
import { decodeText } from "../../plugin/html/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { type Settings, settingsSchema, VARIABLES } from "./schema.ts";

export type SettingValues = Partial<Record<keyof Settings, unknown>>;

const FILE = "offprint.json";
/** The last good content of that file, for a start that finds it empty. */
const LAST_GOOD = "data/last-settings.json";

export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Undefined where the file is missing or empty. */
function parseFile(path: string, notes: string[] = []): Record<string, unknown> | undefined {
  if (!existsSync(path)) return undefined;
  let text = "";
  try {
    const decoded = decodeText(readFileSync(path));
    text = decoded.text;
    if (decoded.note) notes.push(`${path}: ${decoded.note}`);
    if (text.trim() === "") return undefined;
    const values: unknown = JSON.parse(text);
    if (typeof values === "object" && values !== null && !Array.isArray(values)) return { ...values };
    throw new Error('it must hold an object such as {"mode": "newer"}');
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split("\n").length}` : "";
    const cause = messageOf(error)
      .replace(/(?: in JSON)? at position.*/s, "")
      .replace(/\s+/g, " ");
    throw new OffprintError(
      "bad-setting",
      `${path}${line}: not read as JSON: ${cause}. Correct the file, or write {} in it for the defaults.`,
    );
  }
}

/** A site's settings. A flag beats the environment, which beats offprint.json. */
export class SiteSettings {
  readonly path: string;
  readonly #dir: string;
  readonly #overrides: SettingValues = {};
  readonly #overriddenBy = new Map<string, string>();
  readonly #listeners = new Set<(settings: Settings, before: Settings) => Promise<void> | void>();
  #stored: Record<string, unknown>;
  #notes: string[] = [];
  #current: Settings;

  constructor(dir: string, flags: SettingValues, env: NodeJS.ProcessEnv) {
    this.#dir = dir;
    this.path = join(dir, FILE);
    const override = (key: string, value: unknown, source: string): void => {
      if (value === undefined) return;
      this.#overrides[key as keyof Settings] = value;
      this.#overriddenBy.set(key, source);
    };
    override("port", env.PORT || undefined, "PORT");
    for (const [key, name] of Object.entries(VARIABLES)) override(key, env[name] || undefined, name);
    for (const [key, value] of Object.entries(flags)) override(key, value, `--${key}`);
    this.#stored = parseFile(this.path, this.#notes) ?? this.#inPlaceOfEmptyFile();
    this.#current = this.#check(this.#stored);
  }

  get current(): Readonly<Settings> {
    return this.#current;
  }

  /** The flag or variable that decides this setting, so that changing the file has no effect. */
  overriddenBy(key: keyof Settings): string | undefined {
    return this.#overriddenBy.get(key);
  }

  /** One line for each key in the file that means nothing, and so may be a slip, and for a guessed encoding. */
  warnings(): string[] {
    const known = Object.keys(settingsSchema.shape);
    return Object.keys(this.#stored)
      .filter((key) => !known.includes(key) && key !== "$schema")
      .map(
        (key) =>
          `${this.path}: "${key}" is not a setting, and is ignored. The settings are ${known.join(", ")}.`,
      )
      .concat(this.#notes);
  }

  onChange(listener: (settings: Settings, before: Settings) => Promise<void> | void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Writes changes to offprint.json, and resolves once they have taken effect. Throws if one is wrong. */
  async update(changes: SettingValues): Promise<void> {
    const stored = { ...(parseFile(this.path) ?? this.#stored), ...changes };
    this.#check(stored);
    const scratch = `${this.path}.${process.pid}.tmp`;
    try {
      writeFileSync(scratch, `${JSON.stringify(stored, null, 2)}\n`, { flush: true });
      renameSync(scratch, this.path);
    } catch (error) {
      throw new OffprintError(
        "bad-setting",
        `${this.path} cannot be written: ${messageOf(error)}. Check its permissions.`,
      );
    }
    await this.reload();
  }

  /** Takes up an edit to offprint.json. Throws, and keeps the settings as they were, if it is wrong or gone. */
  async reload(): Promise<void> {
    const notes: string[] = [];
    const found = parseFile(this.path, notes);
    // Editors and git empty or delete a file before they write it, and the defaults may open what was closed.
    if (!found && Object.keys(this.#stored).length > 0) {
      throw new OffprintError(
        "bad-setting",
        `${this.path}: it is empty or missing. Save it again, or write {} in it for the defaults.`,
      );
    }
    const stored = found ?? {};
    const [settings, before] = [this.#check(stored), this.#current];
    [this.#stored, this.#notes] = [stored, notes];
    if (JSON.stringify(settings) === JSON.stringify(before)) return;
    this.#current = settings;
    this.remember();
    for (const listener of this.#listeners) await listener(settings, before);
  }

  /** Keeps a copy of the settings in data/, once that folder exists. */
  remember(): void {
    const [path, text] = [join(this.#dir, LAST_GOOD), JSON.stringify(this.#stored)];
    try {
      if (existsSync(path) && readFileSync(path, "utf8") === text) return;
      writeFileSync(`${path}.${process.pid}.tmp`, text);
      renameSync(`${path}.${process.pid}.tmp`, path);
    } catch {
      // The copy is only a safeguard, and a full disk must not stop the site.
    }
  }

  #inPlaceOfEmptyFile(): Record<string, unknown> {
    if (!existsSync(this.path)) return {};
    const last = parseFile(join(this.#dir, LAST_GOOD));
    const applied = last ? "the last good settings" : "the defaults";
    this.#notes.push(
      `${this.path}: it is empty, so ${applied} apply. Put your settings back, or write {} in it.`,
    );
    return last ?? {};
  }

  #check(stored: Record<string, unknown>): Settings {
    const sentence = (path: PropertyKey[], message: string, fromFile: boolean): string => {
      const source = fromFile ? undefined : this.#overriddenBy.get(String(path[0]));
      return source ? `${source} ${message}.` : `${this.path}: "${path.join(".")}" ${message}.`;
    };
    const parse = (values: object, fromFile: boolean): Settings => {
      const { data, error } = settingsSchema.safeParse(values, { reportInput: true });
      if (data) return data;
      const lines = error.issues.map(({ path, message, input }) =>
        sentence(path, input === undefined ? message : `${message}, not ${JSON.stringify(input)}`, fromFile),
      );
      throw new OffprintError("bad-setting", lines.join("\n"));
    };
    parse(stored, true);
    const settings = parse({ ...stored, ...this.#overrides }, false);
    const archive = resolve(this.#dir, settings.archive);
    const clashes =
      isInside(this.#dir, archive) ||
      ["data", "public"].some((name) => isInside(archive, join(this.#dir, name)));
    if (!clashes) return settings;
    const message =
      'must be a folder of its own, such as "archive": not the site folder, one above it, data/ or public/';
    throw new OffprintError("bad-setting", sentence(["archive"], message, false));
  }
}
