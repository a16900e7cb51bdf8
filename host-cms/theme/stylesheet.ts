import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";

const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
const URL_TOKEN = String.raw`url\(\s*(?:${STRING}|[^"')]*)\s*\)`;
/** What CSS allows before the first rule. A font service's URL often holds a semicolon. */
const OPENING = new RegExp(
  String.raw`\s+|/\*[^]*?\*/|@import\s*(${URL_TOKEN}|${STRING})([^;{]*)(?:;|$)|@(charset|layer|namespace)\b(?:${STRING}|[^;{"'])*;`,
  "iy",
);
const CONDITIONS =
  /^(layer\b(?:\(([^)]*)\))?)?\s*(?:supports(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)))?\s*(.*)$/is;

/** A stylesheet, split into the statements that are valid only at the top, and the rest. */
export interface CssFile {
  imports: string[];
  namespaces: string[];
  rules: string;
}

/** The stylesheet that an `@import` names by a path from the importing file, if there is one. */
function importedFile(file: string, target: string): string | undefined {
  const path = target.replace(/^url\(\s*|\s*\)$/gi, "").replace(/^["']|["']$/g, "");
  if (/^(?:[a-z][a-z\d+.-]*:|\/)/i.test(path)) return undefined;
  try {
    const found = resolve(dirname(file), decodeURIComponent(path.replace(/[?#].*/s, "")));
    return /\.css$/i.test(found) && statSync(found).isFile() ? found : undefined;
  } catch {
    return undefined; // The import stays as written, and a build reports it if it is broken.
  }
}

function wrapInConditions(conditions: string, rules: string): string {
  const [, layer, name = "", supports, media] = CONDITIONS.exec(conditions) ?? [];
  const blocks = [layer && `@layer ${name}`, supports && `@supports ${supports}`, media && `@media ${media}`];
  return blocks.reduce<string>((inner, block) => (block ? `${block} {\n${inner}\n}` : inner), rules);
}

/** Reads a stylesheet and inlines the local files that it imports, since the site folder is not served. */
export function readCssFile(file: string, importers: string[] = [], inherited = ""): CssFile {
  const text = readFileSync(file, "utf8").replace(/^\uFEFF/, "");
  const sheet: CssFile = { imports: [], namespaces: [], rules: "" };
  const opening = new RegExp(OPENING);
  const chain = [...importers, file];
  let end = 0;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const [whole, target, given = "", keyword] = match;
    const [beside, conditions] = [target && importedFile(file, target), given.trim()];
    end = opening.lastIndex;
    if (beside) {
      // As in a browser, a circle of imports ends where it closes.
      if (chain.includes(beside)) continue;
      const inner = readCssFile(beside, chain, conditions || inherited);
      sheet.imports.push(...inner.imports);
      sheet.namespaces.push(...inner.namespaces);
      sheet.rules += `${wrapInConditions(conditions, inner.rules)}\n`;
    } else if (target) sheet.imports.push(`${`@import ${target} ${conditions || inherited}`.trimEnd()};`);
    else if (!keyword) sheet.rules += whole;
    else if (/namespace/i.test(keyword)) sheet.namespaces.push(whole);
    else if (/layer/i.test(keyword)) sheet.imports.push(whole);
  }
  sheet.rules += text.slice(end);
  return sheet;
}

export function joinCssFiles(sheets: CssFile[]): string {
  // A `@layer` statement may stand before the imports, but not between them.
  const opening = sheets.flatMap(({ imports }) => imports);
  const layers = opening.filter((statement) => /^@layer/i.test(statement));
  return [
    ...layers,
    ...opening.filter((statement) => !layers.includes(statement)),
    ...sheets.flatMap(({ namespaces }) => namespaces),
    ...sheets.map(({ rules }) => rules),
  ].join("\n");
}
