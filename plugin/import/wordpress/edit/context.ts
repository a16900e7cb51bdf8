import type { Unit } from "./outline.ts";
import type { RawMap } from "./raw-map.ts";

/** How the addresses in a node relate to WordPress's. */
export interface PostAddresses {
  toLocal(url: string): string;
  toRemote(url: string): string;
  /** The id of the media library's file at an address of WordPress's. */
  mediaId?(url: string): number | undefined;
}

/** What the steps of applying one edit share. */
export interface EditContext {
  map: RawMap;
  addresses: PostAddresses;
  /** Changes that cannot be made in WordPress, each as a sentence with its remedy. */
  unsent: Set<string>;
  notes: Set<string>;
  /** The raw text of a block anywhere in the post that looks just like this unit, for a block that was moved or copied. */
  blockText(unit: Unit): string | undefined;
}
