/** Renders public pages, lists, the feed and the sitemap, for the server and the static build alike. */

export { archiveCatalogue } from "./archive-catalogue.ts";
export type { Catalogue, PublicFilter } from "./catalogue.ts";
export { databaseCatalogue } from "./database-catalogue.ts";
export { formatDay, fromLocalTime, localDay, toLocalTime } from "./dates.ts";
export { FEED_ENTRIES, SITEMAP_ENTRIES } from "./feeds.ts";
export { type Alternate, STYLESHEET } from "./head.ts";
export { type Html, html, type Part, raw } from "./html.ts";
export { Pages, type PagesOptions, type Reply, splitListPath, type Viewed } from "./pages.ts";
export { nameOf, termAt, termPath, vocabularyPath } from "./term-paths.ts";
export { type Frame, type Theme, type ThemeConfig, themeFor } from "./theme.ts";
