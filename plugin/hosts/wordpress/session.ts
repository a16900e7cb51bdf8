import { loadWordPressContent, type WordPressContent } from "../../import/index.ts";
import { type RemoteOptions, remoteSiteId } from "../connections/index.ts";
import { Addresses } from "./addresses.ts";
import { AuthorIndex } from "./authors.ts";
import { MediaLibrary } from "./media-library.ts";
import { Permalinks } from "./permalinks.ts";
import { RestApi } from "./rest-api.ts";
import { loadSite, type WordPressSite } from "./site.ts";
import { SiteRecord } from "./site-record.ts";
import { TermIndex } from "./terms.ts";

/** What the parts of the adapter share during one run. */
export interface Session {
  options: RemoteOptions;
  api: RestApi;
  /** The pure functions between a post's text and a node's. */
  content: WordPressContent;
  site: WordPressSite;
  record: SiteRecord;
  terms: TermIndex;
  authors: AuthorIndex;
  media: MediaLibrary;
  permalinks: Permalinks;
  addresses: Addresses;
}

/** Checks the address and the login. */
export async function openSession(options: RemoteOptions): Promise<Session> {
  const [api, content] = [new RestApi(options), await loadWordPressContent()];
  const site = await loadSite(api, options, content);
  const record = new SiteRecord(options.archive, remoteSiteId(options.url));
  record.home = site.home;
  record.settings = { ...record.settings, ...site.settings };
  const base = { options, api, content, site, record };
  const [media, permalinks] = [new MediaLibrary(base), new Permalinks(api, site)];
  const addresses = new Addresses({ ...base, media, permalinks });
  return {
    ...base,
    media,
    permalinks,
    addresses,
    terms: new TermIndex(base),
    authors: new AuthorIndex(api, site),
  };
}
