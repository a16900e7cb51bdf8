import type { Problem } from "../../core/index.ts";
import { fileKey } from "../../format/index.ts";
import { HTML } from "../media-types.ts";
import type { RulePage } from "../rules/expand.ts";
import type { Route } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { InertPlan } from "./inert/names.ts";
import type { Link } from "./link-book.ts";
import { fileOfRoute, twinFile, withoutTwinMark } from "./names.ts";
import type { Layout } from "./options.ts";

/** A route and where its content comes from: a page rule, an asset file, or else the host. */
export interface Claim extends Route {
  rule?: RulePage;
  /** The file to copy. */
  asset?: string;
  inert?: InertPlan;
}

/** A file as it was when it was built. */
export interface Made {
  /** Empty once the file is known to be out of date. */
  version: string;
  file: string;
  size: number;
  mtime: number;
  links: Link[];
}

export interface Entry {
  /** Usually the URL. An asset has `asset <url>`, and a rule's copy of a page has a `#` in its key. */
  key: string;
  claim: Claim;
  type: string;
  wanted: string;
  /** Differs from `wantedFile` if another entry has that name. A redirect or a rule's page then gets no file. */
  file: string | undefined;
  made: Made | undefined;
}

function precedence({ rule, asset, redirect }: Claim): number {
  return rule ? 0 : asset ? 2 : redirect ? 3 : 1;
}

/** Orders entries that want one name. It ignores when they were added, so incremental and clean builds agree. */
function compare(one: Entry, other: Entry): number {
  return (
    precedence(one.claim) - precedence(other.claim) ||
    (one.claim.rank ?? 0) - (other.claim.rank ?? 0) ||
    (one.key < other.key ? -1 : 1)
  );
}

function folded(file: string): string {
  return /[^ -@[-~]/.test(file) ? fileKey(file) : file;
}

/** Gives every route a file name of its own, even on a disk that ignores letter case. It does no I/O. */
export class Table {
  readonly entries = new Map<string, Entry>();
  readonly outdated = new Set<Entry>();
  /** Files that may be stale, because their entry has moved or gone. */
  readonly released = new Set<string>();
  /** Rises whenever the target of some link may have changed. */
  moves = 0;
  readonly #layout: Layout;
  readonly #claimants = new Map<string, Entry | Entry[]>();
  readonly #contested = new Set<string>();

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  /** Adds or updates an entry. Pass `type` for a route whose media type is known only after rendering. */
  set(key: string, claim: Claim, type?: string): Entry {
    let entry = this.entries.get(key);
    const known = type ?? claim.type ?? (claim.rule && entry?.type) ?? HTML;
    const wanted = claim.rule?.output ?? fileOfRoute(claim.inert?.url ?? claim.url, known, this.#layout);
    if (!entry) {
      entry = { key, claim, type: known, wanted, file: undefined, made: undefined };
      this.entries.set(key, entry);
      this.#join(entry);
    } else if (entry.wanted !== wanted || !standsAlike(entry.claim, claim)) {
      this.#leave(entry);
      Object.assign(entry, { claim, type: known, wanted });
      this.#join(entry);
    } else Object.assign(entry, { claim, type: known });
    if (entry.made?.version !== claim.version) this.invalidate(entry);
    return entry;
  }

  delete(entry: Entry): void {
    this.#leave(entry);
    this.entries.delete(entry.key);
    this.outdated.delete(entry);
    this.moves++;
  }

  invalidate(entry: Entry): void {
    if (entry.made) entry.made.version = "";
    if (entry.file !== undefined) this.outdated.add(entry);
  }

  /** The entry whose file has exactly this name. */
  ownerOf(file: string): Entry | undefined {
    const owns = (entry: Entry): boolean => entry.file === file;
    return this.#at(file).find(owns) ?? this.#at(withoutTwinMark(file)).find(owns);
  }

  nameless(): Entry[] {
    return [...this.#contested].flatMap((name) => this.#at(name).filter(({ file }) => file === undefined));
  }

  clashes(): Problem[] {
    return [...this.#contested].flatMap((name) => {
      const [first, ...others] = this.#at(name);
      return first?.claim.rule ? others.map((other) => clashOf(first, other)) : [];
    });
  }

  #at(file: string): Entry[] {
    const found = this.#claimants.get(folded(file)) ?? [];
    return Array.isArray(found) ? found : [found];
  }

  #join(entry: Entry): void {
    // An asset is added while its link is being resolved, so no other link needs another look.
    if (!entry.claim.asset) this.moves++;
    this.#share(entry.wanted, [...this.#at(entry.wanted), entry].sort(compare));
  }

  #leave(entry: Entry): void {
    this.#name(entry, undefined);
    const others = this.#at(entry.wanted).filter((other) => other !== entry);
    this.#share(entry.wanted, others);
  }

  #share(wanted: string, claimants: Entry[]): void {
    const name = folded(wanted);
    const [first] = claimants;
    if (!first) this.#claimants.delete(name);
    else this.#claimants.set(name, claimants.length === 1 ? first : claimants);
    if (claimants.length > 1) this.#contested.add(name);
    else this.#contested.delete(name);
    for (const entry of claimants) {
      const { rule, redirect, url } = entry.claim;
      if (entry === first) this.#name(entry, entry.wanted);
      else this.#name(entry, rule || redirect ? undefined : twinFile(entry.wanted, url));
    }
  }

  #name(entry: Entry, file: string | undefined): void {
    if (entry.file === file) return;
    if (entry.file !== undefined) {
      this.released.add(entry.file);
      this.moves++;
    }
    entry.file = file;
    this.outdated.delete(entry);
    this.invalidate(entry);
  }
}

function clashOf(first: Entry, other: Entry): Problem {
  const who = ({ claim }: Entry): string => `${claim.rule?.label} for ${claim.url}`;
  if (other.claim.rule) {
    const message = `claimed by both ${who(first)} and ${who(other)}, which was not built. Give one of them another "output".`;
    return { item: first.wanted, code: "rule-clash", message };
  }
  const url = decodeUrlPath(other.claim.url);
  const fate = other.file === undefined ? "has no redirect page" : `is in ${other.file} instead`;
  const remedy = other.claim.asset ? "" : `, or the route "${url}" to replace that page`;
  const message = `taken by ${who(first)}, so ${url} ${fate}. Give the rule another "output"${remedy}.`;
  return { item: first.wanted, code: "page-displaced", message };
}

function standsAlike(one: Claim, other: Claim): boolean {
  return one.redirect === other.redirect && one.rank === other.rank && !one.rule === !other.rule;
}
