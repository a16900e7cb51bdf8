import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { errorCode, type Node, OffprintError } from "../../core/index.ts";
import { idsToRanges } from "../id-ranges.ts";
import { HTML_MEDIA_TYPE, mediaTypeOfName } from "../media-types.ts";
import type { RenderedPage, SiteSource } from "../source.ts";
import type { XslRenderer } from "../xsl-renderer.ts";
import { fillRulePattern } from "./pattern.ts";
import { createPageRuleContext, errorSentence, type RulePage } from "./rule-pages.ts";
import { withTimeout } from "./timeout.ts";

/** Whether the rule takes the host's response for the page, and does not render one itself. */
export function isRenderedByHost({ rule }: RulePage): boolean {
  return !rule.template && !rule.xml;
}

async function fromTemplate(page: RulePage, source: SiteSource, node?: Node): Promise<RenderedPage> {
  const { template } = page.rule;
  const read = new Set<number>();
  const context = createPageRuleContext(source, read, () => {
    page.readsContent = true;
  });
  const query = Object.fromEntries(new URLSearchParams(page.query));
  const result = await withTimeout(template?.({ ...context, params: page.params, query, node }));
  page.madeFrom = idsToRanges(read);
  const given = typeof result === "string" || result instanceof Uint8Array ? { body: result } : result;
  if (typeof given?.body !== "string" && !(given?.body instanceof Uint8Array))
    throw new Error("its template must return text, bytes or { body, type }");
  const usual = typeof given.body === "string" ? HTML_MEDIA_TYPE : "application/octet-stream";
  const type = given.type ?? mediaTypeOfName(page.output ?? page.path) ?? usual;
  return { status: given.status ?? 200, type, body: given.body };
}

async function fromXml({ rule, params }: RulePage, renderer: XslRenderer): Promise<RenderedPage> {
  const name = fillRulePattern(rule.xml ?? "", params, (value) => {
    if (!/(?:^|[/\\])\.\.(?:[/\\]|$)|^[/\\]/.test(value)) return value;
    throw new OffprintError("bad-params", `"${value}" leads out of the folder of ${rule.xml}. Change it.`);
  });
  const file = resolve(renderer.baseFolder, name);
  const xml = await readFile(file).catch((error) => {
    const code = errorCode(error);
    throw new OffprintError(code, `${name} cannot be read (${code}). Check the rule's "xml".`);
  });
  const stylesheet = await renderer.load(rule.xsl ?? "");
  const scalars = Object.entries(params).filter(([, value]) => typeof value !== "object");
  const parameters = Object.fromEntries(scalars.map(([key, value]) => [key, String(value)]));
  const { text, mediaType, encoding } = stylesheet.transform(xml, { name, file, parameters });
  return { status: 200, type: mediaType, body: text, encoding };
}

/** Renders pages of rules that have a template or a stylesheet. A page that fails gives its error. */
export async function renderRulePages(
  pages: RulePage[],
  source: SiteSource,
  getRenderer: () => Promise<XslRenderer>,
): Promise<(RenderedPage | Error)[]> {
  const ids = pages.flatMap(({ node }) => node ?? []);
  const nodes = new Map<number | undefined, Node>();
  if (ids.length > 0)
    for await (const batch of source.nodes({ ids })) for (const node of batch) nodes.set(node.id, node);
  const results: (RenderedPage | Error)[] = [];
  for (const page of pages) {
    try {
      const node = nodes.get(page.node);
      if (page.node !== undefined && !node) results.push({ status: 404, type: HTML_MEDIA_TYPE, body: "" });
      else if (page.rule.template) results.push(await fromTemplate(page, source, node));
      else results.push(await fromXml(page, await getRenderer()));
    } catch (error) {
      const remedy = error instanceof OffprintError ? "" : " Correct the rule.";
      results.push(new OffprintError("rule-failed", `${page.label}: ${errorSentence(error)}${remedy}`));
    }
  }
  return results;
}
