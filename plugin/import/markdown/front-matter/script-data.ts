/** Reads literal data from JavaScript. The script is parsed, and never run. */
import { type AnyNode, type Program, parse } from "acorn";
import type { KeyValues } from "../../item.ts";
import { undefinedIfThrows } from "../../read-errors.ts";

interface ScriptData {
  values: KeyValues;
  /** The keys whose values are known only by running the script. "" stands for the whole script. */
  unread: string[];
}

const UNKNOWN = Symbol("unknown");
const UNREADABLE: ScriptData = { values: {}, unread: [""] };

/** Whether a computed permalink may be `false`, which hides the page. A test of `draft` is fine: we read that key. */
export function mayPermalinkBeFalse(code: string): boolean {
  return /\bfalse\b/.test(code) && !/\.draft\b|\bif +draft\b/.test(code);
}

class LiteralEvaluator {
  readonly source: string;
  /** The top-level variables so far. */
  readonly variables = new Map<string, unknown>();
  /** The object literals among them. */
  readonly objects = new Map<string, AnyNode>();

  constructor(source: string) {
    this.source = source;
  }

  valueOf(node: AnyNode | null | undefined): unknown {
    switch (node?.type) {
      case "Literal":
        return node.regex ? UNKNOWN : (node.bigint ?? node.value);
      case "TemplateLiteral":
        return node.expressions.length === 0 ? node.quasis[0]?.value.cooked : UNKNOWN;
      case "Identifier":
        return this.variables.has(node.name) ? this.variables.get(node.name) : UNKNOWN;
      case "UnaryExpression": {
        const value = this.valueOf(node.argument);
        if (node.operator === "-" && typeof value === "number") return -value;
        return node.operator === "!" && value !== UNKNOWN ? !value : UNKNOWN;
      }
      case "NewExpression": {
        const isDate = node.callee.type === "Identifier" && node.callee.name === "Date";
        const text = this.valueOf(node.arguments[0]);
        return isDate && node.arguments.length === 1 && typeof text === "string" ? text : UNKNOWN;
      }
      case "ArrayExpression": {
        const members = node.elements.map((element) => this.valueOf(element));
        return members.includes(UNKNOWN) ? UNKNOWN : members;
      }
      case "ObjectExpression": {
        const { values, unread } = this.dataOf(node);
        return unread.length > 0 ? UNKNOWN : values;
      }
      default:
        return UNKNOWN;
    }
  }

  /** Reads an object literal, or a function that only returns one. */
  dataOf(node: AnyNode | null | undefined): ScriptData {
    if (node?.type === "Identifier") return this.dataOf(this.objects.get(node.name));
    if (node?.type === "ReturnStatement") return this.dataOf(node.argument);
    if (node?.type === "BlockStatement")
      return node.body.length === 1 ? this.dataOf(node.body[0]) : UNREADABLE;
    if (node && "params" in node) return this.dataOf(node.body);
    if (node?.type !== "ObjectExpression") return UNREADABLE;
    const entries: [string, unknown][] = [];
    const unread: string[] = [];
    for (const property of node.properties) {
      if (property.type !== "Property" || property.computed) {
        unread.push("");
        continue;
      }
      const key = property.key.type === "Identifier" ? property.key.name : String(this.valueOf(property.key));
      const code = this.source.slice(property.value.start, property.value.end);
      const computed = key === "eleventyComputed" ? this.dataOf(property.value) : undefined;
      const value = computed?.values ?? this.valueOf(property.value);
      unread.push(...(computed?.unread ?? []));
      if (value !== UNKNOWN) entries.push([key, value]);
      else if (key !== "permalink" || !("params" in property.value) || mayPermalinkBeFalse(code))
        unread.push(key);
    }
    return { values: Object.fromEntries(entries), unread };
  }

  /** Records a variable declaration. Returns false for any other statement. */
  declare(statement: AnyNode): boolean {
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type !== "VariableDeclaration") return false;
    for (const { id, init } of node.declarations) {
      if (id.type !== "Identifier") this.variables.set("", UNKNOWN);
      else this.variables.set(id.name, this.valueOf(init));
      if (id.type === "Identifier" && init?.type === "ObjectExpression") this.objects.set(id.name, init);
    }
    return true;
  }
}

function readScript(
  source: string,
  extract: (script: LiteralEvaluator, statements: Program["body"]) => ScriptData,
): ScriptData {
  const isCode = (node: AnyNode) =>
    node.type !== "EmptyStatement" && !("directive" in node && node.directive);
  const statements = () => parse(source, { ecmaVersion: "latest", sourceType: "module" }).body.filter(isCode);
  return undefinedIfThrows(() => extract(new LiteralEvaluator(source), statements())) ?? UNREADABLE;
}

/** Front matter after `---js`: one object, or a script whose variables are the keys. */
export function readScriptFrontMatter(source: string): ScriptData {
  if (source.trimStart().startsWith("{")) return readScriptModule(`export default ${source}`);
  return readScript(source, (script, statements) => {
    const isPlain = statements.map((statement) => script.declare(statement)).every(Boolean);
    const entries = [...script.variables];
    const unread = entries.flatMap(([key, value]) => (value === UNKNOWN ? key : []));
    if (!isPlain) unread.push("");
    return { values: Object.fromEntries(entries.filter(([, value]) => value !== UNKNOWN)), unread };
  });
}

/** Reads the object that a data file exports. */
export function readScriptModule(source: string): ScriptData {
  return readScript(source, (script, statements) => {
    let data = UNREADABLE;
    for (const node of statements) {
      const assignment = node.type === "ExpressionStatement" ? node.expression : undefined;
      const isExport =
        assignment?.type === "AssignmentExpression" &&
        source.slice(assignment.left.start, assignment.left.end) === "module.exports";
      if (isExport) data = script.dataOf(assignment.right);
      else if (node.type === "ExportDefaultDeclaration") data = script.dataOf(node.declaration);
      // Any other statement may change the data.
      else if (!script.declare(node) && !/^(?:Import|Function)Declaration$/.test(node.type))
        return UNREADABLE;
    }
    return data;
  });
}
