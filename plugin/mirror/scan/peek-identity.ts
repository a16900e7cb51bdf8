import { canonicalPath, fileMatchesAlias } from "../../format/index.ts";
import { deepCopy } from "../../html/index.ts";

/** The node that a file's metadata says it belongs to. */
interface DeclaredIdentity {
  uuid?: string;
  id?: number;
  alias?: string | null;
  revision?: number;
}

export type DeclaredFile = DeclaredIdentity & { file: string };

/** Returns true if a file's path fits the alias, or else the id, that the file declares. */
export function isAtDeclaredPath({ file, id = 0, alias = null }: DeclaredFile): boolean {
  return fileMatchesAlias(file, { id, alias });
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", "#39": "'" };
const TAG = /<!--|<meta\b(?:[^<>"']|"[^"]*"|'[^']*'){0,4000}>|<body\b/gi;

const [NAME, PROPERTY, CONTENT] = ["name", "property", "content"].map(
  (name) => new RegExp(`\\s${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)'|([^\\s>]+))`, "i"),
);

function attribute(tag: string, pattern: RegExp | undefined): string | undefined {
  const match = pattern?.exec(tag);
  return match?.[1] ?? match?.[2] ?? match?.[3];
}

/**
 * Finds a file's identity without parsing it, so that moves and copies can be told apart before any file
 * is read in full. It also works on files that the reader will refuse, which keeps their nodes out of the trash.
 */
export function peekDeclaredIdentity(bytes: Buffer): DeclaredIdentity {
  const body = bytes.indexOf("\n</head>\n<body>\n");
  const start = bytes.subarray(0, Math.min(body < 0 ? bytes.length : body, 1 << 20));
  // Removing the zero bytes turns the ASCII characters of UTF-16 into plain ASCII.
  const text = start.includes(0) ? start.toString("latin1").replaceAll("\0", "") : start.toString();
  const identity: DeclaredIdentity = {};
  TAG.lastIndex = 0;
  for (let match = TAG.exec(text); match && !/^<body/i.test(match[0]); match = TAG.exec(text)) {
    const [tag] = match;
    if (tag === "<!--") {
      TAG.lastIndex = text.indexOf("-->", TAG.lastIndex) + 1 || text.length;
    } else if (/identifier|offprint\.(?:id|alias|revision)/i.test(tag)) {
      const name = (attribute(tag, NAME) ?? attribute(tag, PROPERTY) ?? "").trim().toLowerCase();
      const content = attribute(tag, CONTENT)?.trim() ?? "";
      if (name.endsWith("identifier"))
        identity.uuid ??= /^urn:uuid:([0-9a-f-]{36})$/i.exec(content)?.[1]?.toLowerCase();
      if (name === "offprint.id") identity.id ??= Number(content) || undefined;
      if (name === "offprint.revision") identity.revision ??= Number(content) || undefined;
      if (name === "offprint.alias") {
        identity.alias ??=
          canonicalPath(content.replace(/&(#?\w+);/g, (whole, entity) => ENTITIES[entity] ?? whole)) || null;
      }
    }
  }
  return deepCopy(identity);
}
