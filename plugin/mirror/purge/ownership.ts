/** Decides whose a file is that the ledger does not track: one in the trash, a kept copy, or a stray one. */
import { decodeHTML } from "entities/decode";
import { hashOf, type Node } from "../../core/index.ts";
import { caseFoldedPath, filePathForNode, sitePathOfFile, sitePathsOf } from "../../format/index.ts";
import { toXmlSafeLine } from "../../html/index.ts";
import { peekDeclaredIdentity } from "../scan/peek-identity.ts";

/** A node to delete for good, with all that it has been in any revision. */
export interface PurgeTarget {
  uuid: string;
  id: number;
  sitePaths: Set<string>;
  titles: Set<string>;
  bodyHashes: Set<string>;
}

/** `versions` are the node and its revisions. */
export function purgeTargetOf(node: Node, versions: Node[]): PurgeTarget {
  return {
    uuid: node.uuid,
    id: node.id,
    sitePaths: new Set([node, ...versions].flatMap(sitePathsOf)),
    titles: new Set([node, ...versions].map(({ title }) => title)),
    bodyHashes: new Set([node, ...versions].map(({ body }) => hashOf(body))),
  };
}

/** The same for all the names that a node's file may have at one alias, with any suffix. */
export const placeOfFile = (file: string): string =>
  caseFoldedPath(sitePathOfFile(file).replace(/~[0-9a-f]{8}$/, ""));

export const placeOfSitePath = (alias: string): string => placeOfFile(filePathForNode({ id: 0, alias }));

/** Removing the zero bytes makes ASCII of UTF-16, which is enough to recognise most pages. */
export const textOfBytes = (bytes: Buffer): string => bytes.toString().replaceAll("\0", "");

function titlesIn(text: string): string[] {
  return [/<title\b[^>]*>(.*?)<\/title>/is, /<h1\b[^>]*>(.*?)<\/h1>/is].flatMap((pattern) => {
    const markup = pattern.exec(text)?.[1];
    return markup === undefined ? [] : toXmlSafeLine(decodeHTML(markup.replace(/<[^>]*>/g, "")));
  });
}

function typedBodyHash(text: string): string | undefined {
  try {
    const body = text.startsWith("{") && JSON.parse(text).body;
    return typeof body === "string" ? hashOf(body) : undefined;
  } catch {
    return undefined;
  }
}

export class Ownership {
  readonly #byUuid: Map<string, PurgeTarget>;
  readonly #byPlace = new Map<string, PurgeTarget[]>();
  readonly #othersPlaces: Set<string>;

  /** `othersPaths` are the site paths that any other node has or had. */
  constructor(targets: PurgeTarget[], othersPaths: Iterable<string>) {
    this.#byUuid = new Map(targets.map((target) => [target.uuid, target]));
    this.#othersPlaces = new Set([...othersPaths].map(placeOfSitePath));
    for (const target of targets)
      for (const path of target.sitePaths) this.addPlace(placeOfSitePath(path), target);
  }

  addPlace(place: string, target: PurgeTarget): void {
    this.#byPlace.set(place, [...(this.#byPlace.get(place) ?? []), target]);
  }

  /** The target whose file is or was at this path, unless another node's is or was too. */
  soleOwnerOf(file: string): PurgeTarget | undefined {
    const place = placeOfFile(file);
    return this.#othersPlaces.has(place) ? undefined : this.#byPlace.get(place)?.[0];
  }

  /** For a file in the trash or among the kept copies, which was once at the path `file`. */
  ofSideFile(file: string, bytes: Buffer): PurgeTarget | undefined {
    const [place, { uuid }] = [placeOfFile(file), peekDeclaredIdentity(bytes)];
    const [here = [], isShared] = [this.#byPlace.get(place), this.#othersPlaces.has(place)];
    const declared = this.#byUuid.get(uuid ?? "");
    // A page that began as a copy of a file goes on declaring the original's uuid.
    if (declared) return here.includes(declared) || !isShared ? declared : undefined;
    if (here.length === 0 || (isShared && uuid)) return undefined;
    const text = textOfBytes(bytes);
    const [titles, bodyHash] = [titlesIn(text), typedBodyHash(text)];
    const alike = here.find(
      (target) => target.bodyHashes.has(bodyHash ?? "") || titles.some((title) => target.titles.has(title)),
    );
    return alike ?? (uuid || isShared ? undefined : here[0]);
  }

  /** For an untracked file among the pages. A copy with a title of its own is somebody's new page. */
  ofStrayFile(bytes: Buffer): { target: PurgeTarget; isRetitled: boolean } | undefined {
    const text = textOfBytes(bytes);
    // An editor's swap file holds the page's lines in any order.
    const uuid = peekDeclaredIdentity(bytes).uuid ?? /"urn:uuid:([0-9a-f-]{36})"/.exec(text)?.[1];
    const target = this.#byUuid.get(uuid ?? "");
    return target && { target, isRetitled: titlesIn(text).some((title) => !target.titles.has(title)) };
  }

  /** For a page file or a typed source that was never moved into place. */
  isScratchFileOfTarget(bytes: Buffer): boolean {
    const bodyHash = typedBodyHash(textOfBytes(bytes));
    if (bodyHash === undefined) return this.#byUuid.has(peekDeclaredIdentity(bytes).uuid ?? "");
    return [...this.#byUuid.values()].some(({ bodyHashes }) => bodyHashes.has(bodyHash));
  }
}
