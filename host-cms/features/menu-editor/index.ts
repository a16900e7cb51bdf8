/** Editing the menus: checks what was typed against the site's pages, and stores it without overwriting anyone. */

export { type CheckedRow, checkMenuFromText, checkRows, maxMenuLevels } from "./check.ts";
export { type MenuRow, rowsOfMenu } from "./rows.ts";
export { type EditedMenu, editedMenu, type MenuPlace, saveMenu } from "./store.ts";
export { findMenuTarget, type MenuTarget } from "./targets.ts";
