/** An entry of a menu. With neither `path` nor `url` it is the heading of its `children`. */
export interface MenuEntry {
  /** Default: the title of the page that it leads to, or else its address. */
  label?: string;
  /** A site path, such as `about/team` or `tags/news`. The entry is hidden while nothing public is there. */
  path?: string;
  /** An address on another site, or that of a file such as `/files/rules.pdf`. */
  url?: string;
  children?: MenuItem[];
}

/** A plain string is a site path. */
export type MenuItem = string | MenuEntry;

/** A menu that shows only in one part of the site. */
export interface SectionMenu {
  label?: string;
  /** It shows on the pages at these site paths, and on those below them. */
  paths: string[];
  menu: MenuItem[];
}

/** What a source says about its site as a whole. The keys are those of the settings that they stand in for. */
export interface SiteProfile {
  siteName?: string;
  tagline?: string;
  language?: string;
  timeZone?: string;
  /** The URL of a picture, such as `/files/logo.png`. */
  logo?: string;
  favicon?: string;
  /** HTML for the foot of every page. */
  footer?: string;
  menu?: MenuItem[];
  sectionMenus?: SectionMenu[];
}
