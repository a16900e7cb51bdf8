/** Works out Liquid expressions that need only a page's front matter and its site's settings. */
import { Context, Liquid, toValue } from "liquidjs";
import type { KeyValues } from "../../item.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { renderMarkdown } from "../syntax.ts";

export interface LiquidScope {
  variables: KeyValues;
  /** Whether only the generator can work out a variable, such as `site.posts`. It gets the name's first two parts. */
  needsGenerator(name: string, key: string | undefined): boolean;
  /** A variable that is not in `variables` is empty. Otherwise it may come from somewhere that is not read. */
  isComplete: boolean;
  /** What `relative_url` and `absolute_url` put before a path. */
  basePath: string;
  origin: string;
}

/** The most characters that one value, or all that a page's tags write, may have. A few tags can double either. */
export const MAX_LIQUID_LENGTH = 2_000_000;

/** Stops counting at the limit, since a list that holds itself twice, again and again, is small but endless to walk. */
function isWithinLimit(value: unknown): boolean {
  let size = 0;
  const count = (each: unknown): boolean => {
    size += typeof each === "string" ? each.length + 1 : 1;
    return size <= MAX_LIQUID_LENGTH && (!Array.isArray(each) || each.every(count));
  };
  return count(value);
}

let engine: Liquid | undefined;

function createEngine(): Liquid {
  // `templates` replaces the file system, so that nothing can be read from the disk.
  const liquid = new Liquid({ strictFilters: true, templates: {}, memoryLimit: 1e7, timezoneOffset: 0 });
  const withStart = (start: unknown, url: unknown) =>
    /^(?:\w+:|\/\/)/.test(String(url)) ? url : `${start}/${String(url ?? "").replace(/^\//, "")}`;
  for (const name of ["relative_url", "url", "absolute_url"]) {
    liquid.registerFilter(name, function (url) {
      const { origin, basePath } = this.context.globals as LiquidScope;
      return withStart(name === "absolute_url" ? origin + basePath : basePath, url);
    });
  }
  liquid.registerFilter("markdownify", (text) => renderMarkdown(String(text ?? "")));
  liquid.registerFilter("slug", (text) => liquid.evalValueSync("text | slugify", { text }));
  return liquid;
}

/** The variables of one page, as its tags set them from top to bottom. */
export class LiquidValues {
  readonly #scope: LiquidScope;
  readonly #variables: KeyValues;
  readonly #unknown = new Set<string>();
  /** Turns false after a tag that may have set any variable. */
  isComplete: boolean;

  constructor(scope: LiquidScope) {
    this.#scope = scope;
    this.#variables = { ...scope.variables };
    this.isComplete = scope.isComplete;
  }

  /** Returns undefined if the expression is not valid, or needs something that is not known. */
  evaluate(expression: string): { value: unknown } | undefined {
    engine ??= createEngine();
    const liquid = engine;
    const { basePath, origin } = this.#scope;
    return undefinedIfThrows(() => {
      // A filter such as `where_exp` takes an expression as text, whose variables would go unchecked.
      if (!/^\s*[\w"'(-]/.test(expression) || /\|\s*\w+_exp\b/.test(expression)) return undefined;
      const template = liquid.parse(`{{ ${expression} }}`);
      if (!liquid.globalVariableSegmentsSync(template).every((path) => this.#isKnown(path))) return undefined;
      const context = new Context(this.#variables, liquid.options, {
        sync: true,
        globals: { basePath, origin },
      });
      const value = toValue(liquid.evalValueSync(expression, context));
      return isWithinLimit(value) ? { value } : undefined;
    });
  }

  set(name: string, result: { value: unknown } | undefined): void {
    this.#variables[name] = result?.value;
    if (result) this.#unknown.delete(name);
    else this.#unknown.add(name);
  }

  #isKnown([name, key]: unknown[]): boolean {
    if (typeof name !== "string" || this.#unknown.has(name)) return false;
    if (this.#scope.needsGenerator(name, typeof key === "string" ? key : undefined)) return false;
    return this.isComplete || Object.hasOwn(this.#variables, name);
  }
}
