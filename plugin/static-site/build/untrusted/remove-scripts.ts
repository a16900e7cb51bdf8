export interface ScriptFreeFile {
  content: string | Buffer;
  /** Whether anything that could run script was removed. */
  wasActive: boolean;
}

/** A static web host cannot send a sandbox header, so an uploaded document has to lose its scripts. */
export async function removeScripts(bytes: Buffer, kind: "html" | "xml"): Promise<ScriptFreeFile> {
  return kind === "html"
    ? (await import("./html.ts")).removeHtmlScripts(bytes)
    : (await import("./xml.ts")).removeXmlScripts(bytes);
}
