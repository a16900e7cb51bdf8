import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { canonicalPath, withoutReadingAids } from "../../../plugin/format/index.ts";
import { type Node, OffprintError } from "../../../plugin/index.ts";
import { ConfinedFolder } from "../../../plugin/mirror/index.ts";
import type { Site } from "../../features/index.ts";
import { XslVariantRenderer } from "../../features/static-site/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { printJson, warn } from "../output.ts";
import { collectFlagValues } from "../source-flags.ts";

interface Flags extends GlobalFlags {
  xsl: string;
  param?: string[];
}

function parseParameter(pair: string): [name: string, value: string] {
  const [, name, value = ""] = /^([\p{L}_][\p{L}\p{N}_.-]*)=(.*)$/su.exec(pair) ?? [];
  if (name) return [name, value];
  throw new OffprintError("bad-flag", `--param ${pair} is not understood. Write it as name=value.`);
}

async function nodeAt({ nodes }: Site, alias: string): Promise<Node> {
  const path = canonicalPath(alias) || "index";
  const head = (await nodes.locate([path])).get(path);
  const node = head && (await nodes.get(head.id));
  if (node) return node;
  const message = `${alias}: no node has that alias. Give one such as about/team, or node/12.`;
  throw new OffprintError("not-found", message);
}

/** The node's file. Undefined if the archive leaves the node out, or has not written it yet. */
async function fileOf({ offprint, archiveDir }: Site, node: Node) {
  const name = (await offprint?.files([node]))?.get(node.uuid)?.file;
  const archive = new ConfinedFolder(archiveDir());
  return name && archive.stat(name)?.isFile() ? { name, file: archive.resolve(name) } : undefined;
}

async function render(site: Site, { xsl, param = [], json }: Flags, alias: string): Promise<void> {
  const renderings = new XslVariantRenderer(site);
  const [node, renderer] = [await nodeAt(site, alias), await renderings.renderer()];
  const parameters = { ...renderings.parametersOf(node), ...Object.fromEntries(param.map(parseParameter)) };
  const stylesheet = await renderer.load(xsl, existsSync(xsl) ? resolve() : site.dir);
  const input = await fileOf(site, node);
  const xml = input ? withoutReadingAids(readFileSync(input.file)) : renderer.xmlOf(node);
  const options = { name: alias, ...input, parameters };
  const { bytes, text, mediaType, messages } = stylesheet.transform(xml, options);
  if (json) return printJson({ mediaType, text, messages });
  warn(messages);
  process.stdout.write(bytes);
}

export function addRenderCommand(program: CliCommand): void {
  program
    .command("render")
    .description("print a node's file through an XSLT stylesheet")
    .argument("<alias>", "such as about/team or node/12")
    .requiredOption("--xsl <file>", "a stylesheet's path, or print, text or oai_dc")
    .option("--param <name=value>", "a value for an xsl:param; may be repeated", collectFlagValues)
    .examples("offprint render about/team --xsl print > team.html")
    .siteAction(render);
}
