/** Renders public pages, lists, the feed and the sitemap, for the server and the static build alike. */

export { archiveCatalogue } from "./archive-catalogue.ts";
export type { PublicCatalogue, PublicNodeFilter } from "./catalogue.ts";
export { databaseCatalogue } from "./database-catalogue.ts";
export { formatDay, fromLocalTime, localDay, toLocalTime } from "./dates.ts";
export { ENTRIES_PER_SITEMAP, MAX_FEED_ENTRIES } from "./feeds.ts";
export { type AlternateLink, THEME_CSS_PATH } from "./head.ts";
export { type Html, type HtmlPart, html, raw } from "./html.ts";
export { menuUrls, titleOfPath } from "./menu.ts";
export {
  type PageResponse,
  PublicPages,
  type PublicPagesOptions,
  splitPageNumber,
  type ViewedPage,
} from "./pages.ts";
export { nameOfPathSegment, termAtPath, termPath, vocabularyPath } from "./term-paths.ts";
export { createTheme, type SiteWideData, type Theme, type ThemeConfig } from "./theme.ts";
export { VIDEO_SCRIPT_PATH, videoScriptFile } from "./videos.ts";
