import { open } from "node:fs/promises";
import { posix } from "node:path";

/** Suffixes that a web server executes or reads as settings. Apache also does so for `a.php.jpg`. */
const SERVER_SIDE =
  /\.(?=(?:php\w*|pht|phtml?|phar|cgi|fcgi|pl|py|rb|lua|tcl|shtml?|stm|as[pmhc]x?|asa|cshtml|vbhtml|jsp[xf]?|cf[mc]|config|asis|var)(?:\.|$))/gi;
/** Types that a browser never treats as a page, whatever the file holds. */
const PASSIVE =
  /^(?:image|audio|video|font)\/|^text\/(?:plain|css|javascript)$|^application\/(?:json|pdf|zip)$/;

/** How to build an untrusted file, such as an upload, so that neither a server nor a browser runs it. */
export interface UntrustedAssetPlan {
  /** The address that its file is named after. */
  url: string;
  /** The kind of document to take script out of, if it is one. */
  clean?: "html" | "xml";
}

/** Apache sends no type for an unknown suffix, and a browser may then sniff such a file as HTML. */
export async function startsWithTag(file: string): Promise<boolean> {
  const handle = await open(file);
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(1445), 0, 1445, 0);
    return /^\s*</.test(buffer.toString("utf8", 0, bytesRead));
  } finally {
    await handle.close();
  }
}

export async function planUntrustedAsset(url: string, file: string): Promise<UntrustedAssetPlan> {
  const [folder, name] = [url.slice(0, url.lastIndexOf("/") + 1), url.slice(url.lastIndexOf("/") + 1)];
  // A file with no suffix gets `.bin`, which is a download everywhere.
  if (posix.extname(name) === "") return { url };
  const { lookup } = await import("mime-types");
  const asText = { url: `${folder}${name.replaceAll(".", "_")}.txt` };
  const harmless = name.replace(SERVER_SIDE, "_");
  if (!harmless.endsWith(posix.extname(name))) return asText;
  const type = lookup(name) || "";
  if (type === "text/html") return { url: folder + harmless, clean: "html" };
  if (/[/+]xml$|\/xsl$/.test(type)) return { url: folder + harmless, clean: "xml" };
  if (PASSIVE.test(type)) return { url: folder + harmless };
  // A web archive is a page too.
  if (/\.mht(?:ml)?$/i.test(name) || (await startsWithTag(file).catch(() => false))) return asText;
  // Apache takes `a.html.gz` for HTML.
  return { url: folder + harmless.replace(/\.(?=(?:x?html?|xht|svgz?|xml)\.)/gi, "_") };
}
