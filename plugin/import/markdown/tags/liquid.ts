/**
 * Replaces the Liquid in a page with what it stands for, where that follows from the page and the site's settings.
 * Loops, includes and the tags of plugins stay as text.
 */
import { type LiquidScope, LiquidValues, MAX_LIQUID_LENGTH } from "./liquid-values.ts";
import { appendBlock, codeBlock, type ExpandedBody, linkTo } from "./markup.ts";

export interface LiquidPage extends LiquidScope {
  isHtml: boolean;
  /** The URL that a `link` or `post_url` tag stands for. */
  urlOf?(tag: string, target: string): string | undefined;
}

/** A block that is open, such as `{% if %}`. */
interface Block {
  name: string;
  /** Its tags stay as text, since its outcome is not known. */
  isKept?: boolean;
  isHidden?: boolean;
  /** An earlier branch has been shown. */
  isDecided?: boolean;
  /** The subject of `case`, the variable of `capture`, or the language of `highlight`. */
  argument: string;
  /** Where its content starts in the output. */
  start: number;
}

const TOKEN = /\{%-?\s*(\w+)((?:(?!\{%).)*?)-?%\}|\{\{-?((?:(?!\{\{).)*?)-?\}\}/gs;
const CONDITION = /^(?:if|unless|case)$/;
const BRANCH = /^(?:else|elsif|elif|when)$/;
const LOOP = /^(?:for|tablerow)$/;
const HIDDEN_TEXT = "the text that its Liquid conditions hide is left out. To show it, add it to the page.";
const isTruthy = (value: unknown) => value !== false && value !== null && value !== undefined;
const textOf = (value: unknown) => [value ?? ""].flat().join("");

class LiquidExpander {
  readonly #result: ExpandedBody = { body: "", left: [], notes: [] };
  readonly #open: Block[] = [];
  readonly #page: LiquidPage;
  readonly #values: LiquidValues;
  #outputLength = 0;

  constructor(page: LiquidPage) {
    this.#page = page;
    this.#values = new LiquidValues(page);
  }

  expand(text: string): ExpandedBody {
    const tokens = new RegExp(TOKEN);
    let at = 0;
    for (let found = tokens.exec(text); found; found = tokens.exec(text)) {
      const [source, name, argument = "", expression = ""] = found;
      this.#write(source[2] === "-" ? text.slice(at, found.index).trimEnd() : text.slice(at, found.index));
      at = tokens.lastIndex;
      if (name === "raw" || name === "verbatim") {
        const end = new RegExp(String.raw`\{%-?\s*end${name}\s*-?%\}|$`, "g");
        end.lastIndex = at;
        this.#write(text.slice(at, end.exec(text)?.index));
        at = end.lastIndex;
      } else {
        if (source.at(-3) === "-") while (/\s/.test(text[at] ?? "")) at++;
        if (name === undefined) this.#output(source, expression.trim());
        else this.#tag(source, name, argument.trim(), text.slice(at, at + 200));
      }
      tokens.lastIndex = at;
      if (this.#outputLength > MAX_LIQUID_LENGTH)
        return { body: text, left: [], notes: [], draftReason: "its Liquid writes too much text" };
    }
    this.#write(text.slice(at));
    const unclosed = this.#open.find(({ isKept }) => !isKept);
    if (!unclosed) return this.#result;
    return { body: text, left: [], notes: [], draftReason: `its {% ${unclosed.name} %} is never closed` };
  }

  get #isHidden(): boolean {
    return this.#open.some(({ isHidden }) => isHidden);
  }

  #write(text: string): void {
    if (!this.#isHidden) this.#result.body += text;
    else if (text.trim() !== "") this.#result.notes.push(HIDDEN_TEXT);
  }

  #leave(source: string): void {
    this.#write(source);
    this.#result.left.push(source);
  }

  #output(source: string, expression: string): void {
    if (this.#isHidden) return;
    const result = this.#values.evaluate(expression);
    const text = textOf(result?.value);
    this.#outputLength += text.length;
    if (result) this.#write(text);
    else this.#leave(source);
    if (result && result.value === undefined && !/^(?:site|page)\./.test(expression))
      this.#result.notes.push(`${source} is left out, as it has no value. To show it, put it in {% raw %}.`);
  }

  #tag(source: string, name: string, argument: string, after: string): void {
    const current = this.#open.at(-1);
    const block = { name, argument, start: this.#result.body.length, isKept: LOOP.test(name) };
    if (current && name === `end${current.name}`) this.#close(current, source, after);
    else if (current && BRANCH.test(name)) this.#branch(current, source, name, argument);
    else if (name === "capture" || name === "highlight") this.#open.push(block);
    else if (LOOP.test(name) && this.#isEmptyLoop(argument))
      this.#open.push({ ...block, isKept: false, isHidden: true });
    else {
      if (CONDITION.test(name) || LOOP.test(name)) this.#open.push(block);
      if (CONDITION.test(name)) this.#branch(block, source, name, argument);
      else if (!this.#isHidden) this.#plainTag(source, name, argument);
    }
  }

  /** A loop over nothing hides its text as a false condition does, and shows its `else`. */
  #isEmptyLoop(argument: string): boolean {
    const list = /\sin\s+([\w.-]+)(?:\s|$)/.exec(argument)?.[1];
    const result = list && this.#isCertain ? this.#values.evaluate(list) : undefined;
    return result !== undefined && [result.value || []].flat().length === 0;
  }

  #plainTag(source: string, name: string, argument: string): void {
    if (name === "liquid" && /^\s*(?:if|unless|case)\s/m.test(argument))
      this.#result.draftReason ??= "it may hide text from visitors with a condition in {% liquid %}";
    const [, variable, expression = ""] = /^([\w-]+)\s*(?:=|\sin\s)(.*)/s.exec(argument) ?? [];
    if (variable && (name === "assign" || LOOP.test(name))) {
      const result = this.#isCertain ? this.#values.evaluate(expression) : undefined;
      this.#values.set(variable, result);
      if (result) return;
    }
    const url = this.#urlOf(name, argument);
    if (url !== undefined) this.#write(name === "gist" ? linkTo(url) : url);
    else {
      this.#values.isComplete = false;
      this.#leave(source);
    }
  }

  get #isCertain(): boolean {
    return !this.#open.some(({ isKept }) => isKept);
  }

  #urlOf(name: string, argument: string): string | undefined {
    if (name === "gist" && /^[\w/-]+(?:\s|$)/.test(argument))
      return `https://gist.github.com/${argument.split(/\s/)[0]}`;
    if (name !== "link" && name !== "post_url") return undefined;
    const filled = (all: string, expression: string) =>
      textOf(this.#values.evaluate(expression)?.value ?? all);
    return this.#page.urlOf?.(name, argument.replace(/\{\{(.*?)\}\}/g, filled));
  }

  #branch(block: Block, source: string, name: string, argument: string): void {
    block.isHidden = !block.isKept && block.isDecided;
    if (block.isKept) this.#write(source);
    if (block.isKept || this.#isHidden) return;
    const cases = () => argument.split(/,|\sor\s/).map((each) => `${block.argument} == ${each}`);
    const condition = name === "else" ? "true" : name === "when" ? cases().join(" or ") : argument;
    const result = this.#values.evaluate(condition);
    if (result) {
      block.isDecided = name !== "case" && isTruthy(result.value) !== (name === "unless");
      block.isHidden = !block.isDecided;
      return;
    }
    block.isKept = true;
    this.#result.draftReason ??= `it may hide text from visitors with ${source}`;
    this.#leave(source);
  }

  #close({ name, argument, start, isKept }: Block, source: string, after: string): void {
    this.#open.pop();
    if (isKept) this.#write(source);
    if (isKept || this.#isHidden || CONDITION.test(name) || LOOP.test(name)) return;
    const [before, content] = [this.#result.body.slice(0, start), this.#result.body.slice(start)];
    if (name === "capture") {
      this.#result.body = before;
      this.#values.set(argument.replace(/["']/g, ""), this.#isCertain ? { value: content } : undefined);
      return;
    }
    const code = codeBlock(content, argument, before, this.#page.isHtml);
    this.#result.body = this.#page.isHtml ? before + code : appendBlock(before, code, after);
  }
}

export function expandLiquid(text: string, page: LiquidPage): ExpandedBody {
  return /\{[{%]/.test(text) ? new LiquidExpander(page).expand(text) : { body: text, left: [], notes: [] };
}
