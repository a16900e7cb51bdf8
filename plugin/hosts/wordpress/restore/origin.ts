/** The site that a node came from, as far as the archive remembers it. It need not exist any more. */
import { urlOfPath } from "../../../format/index.ts";
import { Addresses } from "../addresses.ts";
import { MediaLibrary } from "../media-library.ts";
import { Permalinks } from "../permalinks.ts";
import type { Session } from "../session.ts";
import { type MediaEntry, SiteRecord, type TermEntry } from "../site-record.ts";

export interface ArchivedPost {
  uuid: string;
  /** Null unless it is published. */
  publicAlias: string | null;
}

type Entry = MediaEntry | TermEntry;

export class Origin {
  readonly record: SiteRecord;
  readonly media: MediaLibrary;
  readonly addresses: Addresses;
  readonly permalinks: Permalinks;
  /** By the id that each had there. */
  readonly posts = new Map<number, ArchivedPost>();
  /** What is restored even if no post uses it. */
  readonly library: { media: MediaEntry[]; terms: TermEntry[] };
  readonly #terms: TermEntry[];

  /** `site` is from `remoteSiteId`, and `prefix` is that of its nodes. */
  constructor(target: Session, site: string, prefix: string, isTargetEmpty: boolean) {
    const record = new SiteRecord(target.options.archive, site);
    record.home ||= `https://${site}`;
    const wasWiped = isTargetEmpty || record.restoring;
    // Where two have the same id, the later one counts. After a wipe, the nodes hold the ids from before it.
    const rank = ({ removed }: Entry) => (!removed ? 1 : removed === "wiped" && wasWiped ? 2 : 0);
    const ordered = <T extends Entry>(all: T[]) => all.toSorted((one, other) => rank(one) - rank(other));
    const kept = <T extends Entry>(all: T[]) => all.filter((entry) => rank(entry) > 0);
    this.library = { media: kept(record.media).filter(({ id }) => id > 0), terms: kept(record.terms) };
    this.#terms = ordered(record.terms).reverse();
    record.media = ordered(record.media).map((entry) => ({ ...entry, removed: undefined }));
    this.record = record;

    const there = {
      ...target,
      record,
      site: { ...target.site, home: record.home, index: {} },
      options: { ...target.options, url: record.home, prefix },
    };
    this.media = new MediaLibrary(there);
    this.permalinks = new Permalinks(target.api, there.site);
    this.addresses = new Addresses({ ...there, media: this.media, permalinks: this.permalinks });
  }

  termById(id: number | undefined): TermEntry | undefined {
    return this.#terms.find((term) => term.id === id);
  }

  /** What a link in a post became when the post was pulled. */
  toLocal(url: string, postId: number): string {
    const alias = this.posts.get(this.addresses.linkedId(url) ?? 0)?.publicAlias;
    return alias ? urlOfPath(alias) + (/#.*/s.exec(url)?.[0] ?? "") : this.addresses.toLocal(url, postId);
  }
}
