/** `DCTERMS.available`, which holds a draft's `publishAt`. */
import { errorCode, errorMessage, OffprintError } from "../core/index.ts";
import { attributeOf, isElement, metaName, parseBody, toXmlSafeLine } from "../html/index.ts";
import { parseDateIn } from "./dates.ts";

const NAME = /^(?:dc|dcterms|dct)[.:](?:date[.:])?available$/i;

/** The text of a head element, if it is a `DCTERMS.available` in any of its spellings and is not blank. */
export function availableTextOf(markup: string): string | undefined {
  if (!/^<meta\b.*available/is.test(markup)) return undefined;
  const meta = parseBody(markup).childNodes.find(isElement);
  if (!meta || !NAME.test(metaName(meta).trim())) return undefined;
  return toXmlSafeLine(attributeOf(meta, "content") ?? "") || undefined;
}

export function availableElement(publishAt: string): string {
  return `<meta name="DCTERMS.available" content="${publishAt}"/>`;
}

/** The time that these head elements give, if any. Throws an OffprintError if it is no date, or if they disagree. */
export function availableTime(elements: string[], timeZone: string): string | undefined {
  const texts = elements.flatMap((markup) => availableTextOf(markup) ?? []);
  try {
    const [time, other] = new Set(texts.map((text) => parseDateIn(timeZone, text)));
    if (!other) return time;
    throw new OffprintError("bad-metadata", `it is given twice, as ${time} and ${other}. Remove one.`);
  } catch (cause) {
    throw new OffprintError(errorCode(cause), `DCTERMS.available: ${errorMessage(cause)}`, { cause });
  }
}

export function withoutAvailable(elements: string[]): string[] {
  return elements.filter((markup) => availableTextOf(markup) === undefined);
}
