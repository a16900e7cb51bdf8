import { LIMITS, OffprintError } from "../core/index.ts";
import { cleanTerms, escapeXmlAttribute, toPolyglot, toXmlSafeLine, toXmlSafeText } from "../html/index.ts";
import { availableElement, withoutAvailable } from "./available.ts";
import { type FieldSerialisers, fieldsToMetaTags } from "./fields.ts";
import { DEFAULT_VOCABULARY, FILE_FORMAT_VERSION, type PageToWrite } from "./page.ts";
import { readingAidLines } from "./reading-aids.ts";

function escapeValue(text: string): string {
  return escapeXmlAttribute(toXmlSafeText(text));
}

function meta(name: string, content: string, more = ""): string {
  return `  <meta name="${name}" content="${escapeValue(content)}"${more}/>\n`;
}

function dublinCoreMetas(page: PageToWrite, title: string): string {
  let head = meta("DC.title", title) + meta("DC.creator", page.author);
  head += meta("DC.date", page.created) + meta("DCTERMS.modified", page.modified);
  if (page.publishAt) head += `  ${availableElement(escapeValue(page.publishAt))}\n`;
  if (page.description) head += meta("DC.description", page.description);
  for (const [vocabulary, terms] of Object.entries(page.terms)) {
    const more = vocabulary === DEFAULT_VOCABULARY ? "" : ` data-vocabulary="${escapeValue(vocabulary)}"`;
    for (const term of terms) head += meta("DC.subject", term, more);
  }
  return head + meta("DC.identifier", `urn:uuid:${page.uuid}`);
}

function offprintMetas(page: PageToWrite, serialisers: FieldSerialisers): string {
  let head = meta("offprint.version", String(FILE_FORMAT_VERSION)) + meta("offprint.id", String(page.id));
  head += meta("offprint.alias", page.alias ?? "") + meta("offprint.type", page.type);
  head += meta("offprint.status", page.status);
  // This tells a schedule from a `DCTERMS.available` that a person added only to describe the page.
  if (page.publishAt) head += meta("offprint.scheduled", "true");
  head += meta("offprint.format", page.format);
  head += meta("offprint.revision", String(page.revision));
  for (const alias of page.formerAliases) head += meta("offprint.former-alias", alias);
  // LibreOffice drops `data-vocabulary` when it saves, so the vocabularies are recorded here too.
  if (Object.keys(page.terms).some((vocabulary) => vocabulary !== DEFAULT_VOCABULARY)) {
    head += meta("offprint.vocabularies", JSON.stringify(page.terms));
  }
  if (page.managedBy) head += meta("offprint.managed-by", page.managedBy);
  for (const [name, content] of fieldsToMetaTags(page.fields, serialisers)) head += meta(name, content);
  return head;
}

/**
 * The text of a node's file. `node.html` must be canonical, as `filterHtml` and `rewriteLinks` give it. With
 * `file`, its path in the archive, it gets a viewport and a link to the archive's stylesheet.
 */
export function serialiseNodeFile(
  node: PageToWrite,
  options: { serialisers?: FieldSerialisers; file?: string } = {},
): string {
  const page = { ...node, terms: cleanTerms(node.terms) };
  const title = toXmlSafeLine(page.title);
  const heading = escapeValue(title).replaceAll("&quot;", '"');
  const language = escapeValue(page.language);
  const extraHead = page.publishAt ? withoutAvailable(page.extraHead) : page.extraHead;
  const extra = extraHead.map((markup) => `  ${markup}\n`).join("");
  const aids = options.file === undefined ? "" : readingAidLines(options.file, page.extraHead);
  const text = `<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml" lang="${language}" xml:lang="${language}">
<head>
  <meta charset="UTF-8"/>
  <title>${heading}</title>
${aids}  <link rel="schema.DC" href="http://purl.org/dc/elements/1.1/"/>
  <link rel="schema.DCTERMS" href="http://purl.org/dc/terms/"/>
${dublinCoreMetas(page, title)}${offprintMetas(page, options.serialisers ?? {})}${extra}</head>
<body>
<h1>${heading}</h1>
<div id="content">
${toPolyglot(page.html)}
</div>
</body>
</html>
`;
  if (text.length * 3 <= LIMITS.fileBytes || Buffer.byteLength(text) <= LIMITS.fileBytes) return text;
  throw new OffprintError(
    "too-large",
    `its file would be larger than ${LIMITS.fileBytes / 2 ** 20} MB. Shorten the body or the custom fields.`,
  );
}
