/** Reads JSON and TOML numbers as text where a double, which holds about 16 digits, would silently lose some. */

type NumberTest = (literal: string) => boolean;

const DECIMAL = /^[+-]?(\d+)(?:\.(\d+))?(?:e[+-]?\d+)?$/i;

function significantDigits(decimal: string): string | undefined {
  const match = DECIMAL.exec(decimal);
  return match ? /[1-9](?:\d*[1-9])?/.exec(`${match[1]}${match[2] ?? ""}`)?.[0] : undefined;
}

/** Whether parsing would change a number's value. False for `9.50`, which only changes its spelling. */
export function losesDigits(literal: string): boolean {
  const plain = literal.replaceAll("_", "").replace(/^\+/, "");
  const value = Number(plain);
  if (!Number.isFinite(value)) return true;
  if (Number.isSafeInteger(value) && !/\.|^-?\d+e/i.test(plain)) return false;
  if (!DECIMAL.test(plain) || /^-?\d+$/.test(plain)) return String(value) !== plain;
  return significantDigits(plain) !== significantDigits(String(value));
}

const LONG_NUMBER_OR_EXPONENT = /[:,[]\s*-?(?:[\d.]{16}|[\d.]+e)/i;

/** Quotes the numbers in valid JSON that `shouldQuote` accepts. */
export function quoteJsonNumbers(json: string, shouldQuote: NumberTest): string {
  let inString = false;
  return json.replace(/\\.|"|-?\d[\d.e+-]*/gi, (token) => {
    if (token === '"') inString = !inString;
    return inString || token === '"' || !shouldQuote(token) ? token : `"${token}"`;
  });
}

/** Like `JSON.parse`, but a number that would lose digits becomes a string. */
export function parseJsonExactly(json: string): unknown {
  const value: unknown = JSON.parse(json);
  return LONG_NUMBER_OR_EXPONENT.test(json) ? JSON.parse(quoteJsonNumbers(json, losesDigits)) : value;
}

const TOML_TEXT = /"""(?:\\[\s\S]|[^\\])*?"{3,5}|'''[\s\S]*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#.*/;
const TOML_TOKEN = new RegExp(
  String.raw`${TOML_TEXT.source}|((?:\d{4}-\d\d-\d\d (?=\d))?[\w.:+-]+)(\s*=)?`,
  "g",
);
const TOML_NUMBER = /^[+-]?(?:inf|nan|0[xob][\da-f_]+|\d[\d_]*(?:\.[\d_]+)?(?:e[+-]?[\d_]+)?)$/i;
const TOML_DATE = /^(?:\d{4}-\d\d-\d\d(?:$|[t ])|\d\d:\d\d)/i;

/** The same for valid TOML. With `dates`, it quotes dates and times too. */
export function quoteTomlValues(toml: string, shouldQuote: NumberTest, dates = false): string {
  return toml.replace(TOML_TOKEN, (all, bare?: string, equals?: string) => {
    if (bare === undefined || equals !== undefined) return all;
    return (TOML_NUMBER.test(bare) ? shouldQuote(bare) : dates && TOML_DATE.test(bare)) ? `"${bare}"` : all;
  });
}
