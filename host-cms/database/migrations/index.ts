import { Content1797500000000 } from "./1797500000000-content.ts";
import { PrivateContent1797700000000 } from "./1797700000000-private-content.ts";

/** Oldest first. A released migration is never edited: add another. */
export const migrations = [Content1797500000000, PrivateContent1797700000000];
