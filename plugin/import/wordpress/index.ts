/** What a WordPress post means: its raw text to a node's body and back. All of it is pure. */

export { decodeEntities, plainTitle } from "../plain-text.ts";
export { findPageBuilder } from "./builders.ts";
export { applyBodyEdit, type BodyEdit } from "./edit/apply-edit.ts";
export { applyTextEdit } from "./edit/apply-text-edit.ts";
export { isContentType, POST_FIELD_NAMES, postFields, readPostFields } from "./fields.ts";
export { strippedByKses } from "./kses.ts";
export { menuTree, pageMenus } from "./menus.ts";
export { moveRaw } from "./move.ts";
export { hasMembershipPlugin } from "./restrictions.ts";
export {
  bodyOfSource,
  needsRendered,
  openingWords,
  packSource,
  plainExcerpt,
  readPost,
  unpackSource,
} from "./source.ts";
