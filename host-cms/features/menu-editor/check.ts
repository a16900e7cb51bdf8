/** Checks the rows of a menu. What the stored menu has already is marked but never refused, so it blocks no other edit. */
import type { MenuItem } from "../../../plugin/core/index.ts";
import { urlOfPath } from "../../../plugin/format/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { isUnsafeUrl } from "../../settings/index.ts";
import type { ServerContext } from "../server-context.ts";
import { type MenuRow, rowsOfMenu } from "./rows.ts";
import { findMenuTarget, type MenuTarget } from "./targets.ts";

const MAX_LEVELS = 4;

export interface CheckedRow extends MenuRow {
  target: MenuTarget;
  /** What to store, without its children. */
  item: MenuItem;
  /** Why the row is refused, with the remedy. */
  problem?: string;
}

/** An imported menu may be deeper than a new one. */
export function maxMenuLevels(stored: MenuItem[]): number {
  return rowsOfMenu(stored).reduce((most, { depth }) => Math.max(most, depth + 1), MAX_LEVELS);
}

const tooDeep = (levels: number) => `A menu can have ${levels} levels. Move this entry out by a level.`;

/** The link of a stored entry that leads to no page. A plain path is shown even so, as a page rule may make it. */
function keptLink(stored: MenuItem, isPlain: boolean): MenuTarget["link"] {
  if (typeof stored !== "string") return stored.url ? { url: stored.url } : { path: stored.path };
  return isPlain || isUnsafeUrl(stored) ? { path: stored } : { url: urlOfPath(stored.replace(/^\/+/, "")) };
}

export async function checkRows(
  web: ServerContext,
  typed: MenuRow[],
  stored: MenuItem[],
  origin: string,
): Promise<CheckedRow[]> {
  const [storedRows, levels] = [rowsOfMenu(stored), maxMenuLevels(stored)];
  const byAddress = new Map(storedRows.map(({ address, item }) => [address, item]));
  const isBare = (row: MenuRow, index: number, rows: MenuRow[]) => (rows[index + 1]?.depth ?? 0) <= row.depth;
  const bareHeadings = storedRows.filter((row, ...rest) => !row.address && isBare(row, ...rest));
  const checked: CheckedRow[] = [];
  for (const [index, row] of typed.entries()) {
    const [label, address] = [row.label.trim(), row.address.trim()];
    const depth = Math.min(row.depth, (checked.at(-1)?.depth ?? -1) + 1);
    const hasChildren = (typed[index + 1]?.depth ?? 0) > depth;
    if (!label && !address && !hasChildren) continue;
    const [target, before] = [await findMenuTarget(web, address, origin), byAddress.get(address)];
    const isPlain = typeof before === "string" && !label && !hasChildren;
    const link = target.problem && before ? keptLink(before, isPlain) : target.link;
    const item = (isPlain && link.path) || { ...(label && { label }), ...link };
    let problem = before ? undefined : target.problem;
    if (!address && !label) problem = "An entry without a link is a heading. Give it a label.";
    else if (!address && !hasChildren && !bareHeadings.some((heading) => heading.label === label))
      problem = "This entry leads nowhere. Give it a link, or move other entries below it.";
    else if (depth >= levels) problem ??= tooDeep(levels);
    checked.push({ label, address, depth, target, item, problem });
  }
  return checked;
}

/** A menu that is posted as text may name pages that do not exist yet, as it always could. */
export function checkMenuFromText(menu: MenuItem[], stored: MenuItem[] = []): void {
  const levels = maxMenuLevels(stored);
  for (const { label, address, depth } of rowsOfMenu(menu)) {
    const given = address.replace(/^\//, "");
    const problem = isUnsafeUrl(given)
      ? `A menu cannot link to ${given}. Give a page's address, or one that starts with https://.`
      : depth >= levels && tooDeep(levels);
    if (problem) throw new OffprintError("bad-setting", `“${label || given}”: ${problem}`);
  }
}
