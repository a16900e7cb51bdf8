/** Moves the rows of a menu. An entry takes those below it along. The server uses this too, for a browser without script. */

export interface NestedRow {
  /** 0 at the top. */
  depth: number;
}

export const MENU_MOVES = ["up", "down", "out", "in", "remove"] as const;
export type MenuMove = (typeof MENU_MOVES)[number];

/** The index after the last row that is below the one at `index`. */
export function branchEnd(rows: NestedRow[], index: number): number {
  const depth = rows[index]?.depth ?? 0;
  const end = rows.findIndex((row, at) => at > index && row.depth <= depth);
  return end < 0 ? rows.length : end;
}

/** Puts a branch before the row at `before`, as near to `depth` as it can be. Returns nothing if it is too deep there. */
export function placeBranch<Row extends NestedRow>(
  rows: Row[],
  index: number,
  { before, depth }: { before: number; depth: number },
  levels: number,
): Row[] | undefined {
  const branch = rows.slice(index, branchEnd(rows, index));
  const others = rows.toSpliced(index, branch.length);
  const at = before <= index ? before : Math.max(index, before - branch.length);
  const top = branch[0]?.depth ?? 0;
  const height = Math.max(...branch.map((row) => row.depth)) - top;
  // Any higher, and it would take the rows that follow from their parent.
  const least = others[at]?.depth ?? 0;
  const most = Math.min((others[at - 1]?.depth ?? -1) + 1, levels - 1 - height);
  if (least > most) return undefined;
  const shift = Math.min(Math.max(depth, least), most) - top;
  return others.toSpliced(at, 0, ...branch.map((row) => ({ ...row, depth: row.depth + shift })));
}

/** Returns nothing if the row cannot move that way. */
export function moveRow<Row extends NestedRow>(
  rows: Row[],
  index: number,
  move: MenuMove,
  levels: number,
): Row[] | undefined {
  const [depth, end] = [rows[index]?.depth, branchEnd(rows, index)];
  if (depth === undefined) return undefined;
  const place = (before: number, to: number) => placeBranch(rows, index, { before, depth: to }, levels);
  const earlier = (most: number) => rows.findLastIndex((row, at) => at < index && row.depth <= most);
  // The sibling before it, or else its parent.
  const previous = earlier(depth);
  const previousDepth = rows[previous]?.depth;
  switch (move) {
    case "up":
      return previousDepth === undefined ? undefined : place(previous, previousDepth);
    case "down":
      if (rows[end]?.depth === depth) return place(branchEnd(rows, end), depth);
      return depth > 0 ? place(end, depth - 1) : undefined;
    case "out":
      return depth > 0 ? place(branchEnd(rows, earlier(depth - 1)), depth - 1) : undefined;
    case "in": {
      const moved = previousDepth === depth ? place(index, depth + 1) : undefined;
      return moved?.[index]?.depth === depth + 1 ? moved : undefined;
    }
    case "remove":
      // The entries below it take its place.
      return rows
        .map((row, at) => (at > index && at < end ? { ...row, depth: row.depth - 1 } : row))
        .toSpliced(index, 1);
  }
}
