const RING = "M10 2.5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15z";

/** Strokes on a 20 by 20 grid, for the server's pages and the editor's toolbar alike. */
const PATHS = {
  good: `${RING}M6.5 10.2l2.4 2.4 4.6-5`,
  warn: "M10 3l8 13.5H2zM10 8v4M10 14.3v.2",
  bad: `${RING}M7.3 7.3l5.4 5.4M12.7 7.3l-5.4 5.4`,
  note: `${RING}M10 9.3v4.4M10 6.4v.2`,
  quiet: `${RING}M6.8 10h6.4`,
  lock: "M4.5 9h11v8h-11zM7 9V6.3a3 3 0 0 1 6 0V9",
  logo: "M7 2.5h6.5l3 3V14H7zM7 6H3.5v11.5H13V14",
  bold: "M6 4h4.5a3 3 0 0 1 0 6H6zM6 10h5.5a3 3 0 0 1 0 6H6z",
  italic: "M8.5 4h6M5.5 16h6M11.5 4l-3 12",
  strike: "M3.5 10h13M13.5 6c-.5-3-7-3-7 .5 0 1 .5 1.6 1.3 2M6.3 13.5c.5 3.5 7.5 3.5 7.5 0v-.8",
  sup: "M3 8l7 8M10 8l-7 8M13 4.8a1.7 1.7 0 1 1 3.1 1.1L13 9h4",
  sub: "M3 4l7 8M10 4l-7 8M13 12.8a1.7 1.7 0 1 1 3.1 1.1L13 17h4",
  code: "M7 6l-4 4 4 4M13 6l4 4-4 4",
  link: "M8 12l4-4M9 5.5l1-1a3.9 3.9 0 0 1 5.5 5.5l-1 1M11 14.5l-1 1A3.9 3.9 0 0 1 4.5 10l1-1",
  heading: "M2.5 5v10M9 5v10M2.5 10H9M12.5 10.5a2.2 2.2 0 1 1 4 1.2L12.5 15h5",
  subheading: "M2.5 5v10M9 5v10M2.5 10H9M12.8 8.5h4l-2.2 2.5a2.1 2.1 0 1 1-2 3.2",
  bullets: "M8 5h9M8 10h9M8 15h9M3.5 5h.5M3.5 10h.5M3.5 15h.5",
  numbers: "M9 5h8M9 10h8M9 15h8M3 4l1.5-1v5M3 12.5a1.4 1.4 0 1 1 2.5 1L3 16.5h3",
  quote: "M8 10H3.5V5H8v6q0 3.5-3.5 4M16.5 10H12V5h4.5v6q0 3.5-3.5 4",
  codeBlock: "M2.5 3.5h15v13h-15zM6 7.5L8.5 10 6 12.5M10.5 13H14",
  rule: "M3 10h14",
  image: "M2.5 4h15v12h-15zM2.5 13.5L7 9.5l4.5 4 2.5-2 3.5 3M13.3 7.5h.3",
  table: "M2.5 4h15v12h-15zM2.5 8h15M2.5 12h15M8 4v12",
  video: "M2.5 4h15v12h-15zM8.3 7.3v5.4l4.4-2.7z",
  file: "M5 2.5h6.5L15 6v11.5H5zM11.5 2.5V6H15",
  rowAbove: "M2.5 11.5h15v5h-15zM10 11.5v5M10 3v5.5M7.3 5.8h5.4",
  rowBelow: "M2.5 3.5h15v5h-15zM10 3.5v5M10 11.5V17M7.3 14.2h5.4",
  columnBefore: "M11.5 2.5h5v15h-5zM11.5 10h5M3 10h5.5M5.8 7.3v5.4",
  columnAfter: "M3.5 2.5h5v15h-5zM3.5 10h5M11.5 10H17M14.2 7.3v5.4",
  removeRow: "M2.5 3.5h15v5h-15zM10 3.5v5M7.6 12l4.8 4.8M12.4 12l-4.8 4.8",
  removeColumn: "M3.5 2.5h5v15h-5zM3.5 10h5M12 7.6l4.8 4.8M12 12.4l4.8-4.8",
  trash: "M3.5 5.5h13M8 5.5V3h4v2.5M5 5.5L6 17h8l1-11.5M8.5 9v4.5M11.5 9v4.5",
  undo: "M7 4L3.5 7.5 7 11M3.5 7.5H12a4.2 4.2 0 0 1 0 8.5H8",
  redo: "M13 4l3.5 3.5L13 11M16.5 7.5H8A4.2 4.2 0 0 0 8 16h4",
};

/** The kinds of status. Each has an icon, and a CSS class of the same name for its colour. */
export const STATUS_TONES = ["good", "note", "warn", "bad", "quiet"] as const;
export type StatusTone = (typeof STATUS_TONES)[number];
export type IconName = keyof typeof PATHS;

export function iconMarkup(name: IconName): string {
  return `<svg class="icon" viewBox="0 0 20 20" width="20" height="20" aria-hidden="true"><path d="${PATHS[name]}"/></svg>`;
}
