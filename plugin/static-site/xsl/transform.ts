import { pathToFileURL } from "node:url";
import { OffprintError } from "../../core/index.ts";
import { decodeNonHtmlText } from "../../html/index.ts";
import type { CompiledStylesheet } from "./compile.ts";
import { createConfinedReader, type FileHashes } from "./confined-reader.ts";
import { oneLineSentence, xmlSyntaxError, xslErrorLocation } from "./error-messages.ts";
import { encodeXslOutput, type XslOutputFormat } from "./output.ts";
import { createSaxonSandbox, type SaxonSandbox } from "./sandbox.ts";

export interface XslTransformOptions {
  /** Values for the stylesheet's `xsl:param`s. They are never read as XPath. */
  parameters?: Record<string, string | number | boolean>;
  /** What messages call the input. */
  name?: string;
  /** Where the input lies, for `document(@href)`. Its folder is not made readable by this. */
  file?: string;
}

export interface XslResult extends XslOutputFormat {
  text: string;
  /** `text` in `encoding`. */
  bytes: Uint8Array;
  /** What `xsl:message` said. */
  messages: string[];
  /** Files that the stylesheet asked for as it ran. The result depends on them too. */
  sources: FileHashes;
}

interface LoadedStylesheet {
  file: string;
  folders: string[];
  compiled: CompiledStylesheet;
  output: XslOutputFormat;
  timeout: number;
}

interface SaxonError {
  message?: string;
  code?: unknown;
  xsltModule?: string;
  xsltLineNr?: string;
}

/** Runs stylesheets in one shared sandbox. Runs are synchronous, so `reader` is always the current run's. */
export function createXslTransformer() {
  let reader = createConfinedReader([]);
  let engine: { sandbox: SaxonSandbox; parsed: WeakMap<CompiledStylesheet, unknown> } | undefined;
  const io = { read: (location: string) => reader.read(location), write: refuseWrite, log: () => undefined };

  return (
    stylesheet: LoadedStylesheet,
    input: string | Uint8Array,
    options: XslTransformOptions,
  ): XslResult => {
    const { file, compiled, output } = stylesheet;
    const xml = typeof input === "string" ? input.replace(/^\ufeff/, "") : decodeNonHtmlText(input).text;
    const name = options.name ?? options.file ?? "input";
    // SaxonJS's parser lets some broken XML through, an empty document for one.
    const fault = xmlSyntaxError(xml, name);
    if (fault) throw new OffprintError("xsl-input", fault);

    engine ??= { sandbox: createSaxonSandbox(io), parsed: new WeakMap() };
    const { sandbox, parsed } = engine;
    if (!parsed.has(compiled)) parsed.set(compiled, sandbox.parseJson(compiled.sef));
    reader = createConfinedReader(stylesheet.folders);
    const messages: string[] = [];
    const request = {
      stylesheetInternal: parsed.get(compiled),
      sourceText: xml,
      sourceBaseURI: options.file && pathToFileURL(options.file).href,
      stylesheetParams: sandbox.parseJson(JSON.stringify(options.parameters ?? {})),
      outputProperties: { method: output.method, encoding: output.encoding },
      destination: "serialized",
      deliverMessage: (message: { textContent: string }) => messages.push(message.textContent),
    };
    let text: string;
    try {
      const run = () => sandbox.saxon.transform(request, "sync").principalResult;
      text = sandbox.runWithTimeout(stylesheet.timeout, run) ?? "";
    } catch (error) {
      const fault = error as SaxonError;
      // A run that was cut short may have left SaxonJS in any state.
      if (fault.code === TIMED_OUT) engine = undefined;
      throw failure(stylesheet, name, fault);
    }
    const bytes = encodeXslOutput(text, output.encoding, file);
    return { ...output, text, bytes, messages, sources: reader.sources };
  };
}

const TIMED_OUT = "ERR_SCRIPT_EXECUTION_TIMEOUT";

function refuseWrite(): never {
  throw new Error(
    "xsl:result-document is not available, as a rendering is one document. Use a stylesheet for each",
  );
}

function failure(stylesheet: LoadedStylesheet, name: string, fault: SaxonError): OffprintError {
  const { file, compiled, timeout } = stylesheet;
  if (fault.code === TIMED_OUT) {
    const cause = `still running after ${timeout / 1000} s. Look for a template that calls itself without end.`;
    return new OffprintError("xsl-timeout", `${file}: ${name} not transformed: ${cause}`);
  }
  const where = xslErrorLocation(file, compiled.sources, fault.xsltModule, fault.xsltLineNr);
  const code = fault.code ? `${String(fault.code).replace(/^Q\{.*\}/, "")}: ` : "";
  // SaxonJS quotes an inner error with its class and code.
  const cause = oneLineSentence((fault.message ?? "").replace(/ XError:(.*); code:\w+/, ": $1"));
  return new OffprintError("xsl-run", `${where}: ${name} not transformed: ${code}${cause}`);
}
