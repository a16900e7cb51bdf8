import type { ListedRow, MenuList } from "./menu-list.ts";
import { branchEnd, placeBranch } from "./menu-moves.ts";

/** Dragging this far to a side changes the level by one. */
const LEVEL_PIXELS = 28;
/** The page scrolls while the pointer is this near its top or bottom. The bar with Save covers part of the bottom. */
const EDGE_PIXELS = 90;
const SCROLL_PIXELS = 12;

/** The index of the row before which a branch goes, when its first row is dragged to `y`. */
function indexAt(rows: ListedRow[], index: number, y: number): number {
  const isAbove = ({ element }: ListedRow) => {
    const { top, height } = element.getBoundingClientRect();
    return y < top + height / 2;
  };
  const end = branchEnd(rows, index);
  const before = rows.findIndex((row, at) => (at < index || at >= end) && isAbove(row));
  return before < 0 ? rows.length : before;
}

function drag(list: MenuList, element: HTMLElement, start: PointerEvent): void {
  const [original, stop] = [list.rows(), new AbortController()];
  const first = list.indexOf(element);
  const below = original.slice(first + 1, branchEnd(original, first));
  let pointer = start;
  const follow = (): void => {
    if (stop.signal.aborted) return;
    const [rows, index, { clientX, clientY }] = [list.rows(), list.indexOf(element), pointer];
    const depth = (original[first]?.depth ?? 0) + Math.round((clientX - start.clientX) / LEVEL_PIXELS);
    list.show(
      placeBranch(rows, index, { before: indexAt(rows, index, clientY), depth }, list.levels) ?? rows,
      element,
    );
    const direction = clientY < EDGE_PIXELS ? -1 : clientY > innerHeight - EDGE_PIXELS ? 1 : 0;
    if (Math.sign(clientY - start.clientY) === direction) scrollBy(0, direction * SCROLL_PIXELS);
  };
  const onFrame = (): void => {
    follow();
    if (!stop.signal.aborted) requestAnimationFrame(onFrame);
  };
  const setDragging = (isOn: boolean): void => {
    element.classList.toggle("dragged", isOn);
    for (const row of below) row.element.hidden = isOn;
  };
  const finish = (isCancelled: boolean): void => {
    if (isCancelled) list.show(original, element);
    else follow();
    stop.abort();
    setDragging(false);
    list.announce(element);
  };
  const { signal } = stop;
  addEventListener("pointermove", (event) => (pointer = event), { signal });
  addEventListener("pointerup", () => finish(false), { signal });
  addEventListener("pointercancel", () => finish(true), { signal });
  addEventListener("keydown", ({ key }) => key === "Escape" && finish(true), { signal });
  setDragging(true);
  requestAnimationFrame(onFrame);
}

/** Lets a mouse or a finger drag rows by their handles: up and down for the order, sideways for the level. */
export function dragMenuRows(list: MenuList): void {
  list.element.addEventListener("pointerdown", (event) => {
    const element = (event.target as Element).closest(".handle")?.closest("li");
    if (!element || event.button !== 0) return;
    event.preventDefault();
    drag(list, element, event);
  });
}
