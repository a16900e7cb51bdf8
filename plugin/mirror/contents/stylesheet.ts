/**
 * `.offprint/archive.css`, which page files and contents pages link to. The rules are inside `@supports`, because
 * LibreOffice copies any other rule of a linked stylesheet into the page that it saves.
 */
export const ARCHIVE_CSS = `/* How the archive's pages look when opened from disk. You may change this file, or delete it to get it back. */
@supports (display: block) {
  :root { color-scheme: light dark; --quiet: #5b6169; --rule: #d5d8dc; --draft: #8a4b00; }
  @media (prefers-color-scheme: dark) { :root { --quiet: #a9b0b8; --rule: #44484e; --draft: #ffc470; } }
  html { max-width: 44rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; font: 1.0625rem/1.6 system-ui, sans-serif;
    overflow-wrap: break-word; -webkit-text-size-adjust: 100%; }
  body { margin: 0; }
  h1, h2, h3 { line-height: 1.25; }
  h1 { margin: 0.75rem 0; font-size: 1.9rem; }
  #content { display: flow-root; overflow-x: auto; }
  img, video, svg, canvas { max-width: 100%; height: auto; }
  audio, iframe, embed, object, figure, #content div { max-width: 100% !important; }
  .alignleft { float: left; margin: 0.25rem 1rem 0.5rem 0; }
  .alignright { float: right; margin: 0.25rem 0 0.5rem 1rem; }
  .aligncenter { display: block; margin-inline: auto; }
  figure { margin: 1.5rem 0; }
  figcaption, small { color: var(--quiet); font-size: 0.9rem; }
  pre, table { display: block; max-width: 100%; overflow-x: auto; }
  table { border-collapse: collapse; }
  th, td { padding: 0.25rem 0.6rem; border-bottom: 1px solid var(--rule); }
  blockquote { margin: 1rem 0; padding-inline-start: 1rem; border-inline-start: 3px solid var(--rule); }

  /* The line above the title is drawn from the meta elements, so the body holds nothing but the content. */
  head { display: flex; flex-wrap: wrap; gap: 0.25rem 0.75rem; color: var(--quiet); font-size: 0.9rem; }
  meta[name="DC.creator" i]:not([content=""]), meta[name="DC.date" i], meta[name="DC.subject" i],
  meta[name="offprint.status" i][content="draft" i] { display: block; min-width: 0; }
  head > meta::before { content: attr(content); }
  meta[name="DC.date" i] { font-family: ui-monospace, monospace; }
  /* Of 2026-03-01T09:30:00Z, only the day shows. */
  meta[name="DC.date" i][content$="Z"] { width: 10ch; overflow: hidden; white-space: nowrap; }
  meta[name="DC.subject" i] { order: 1; padding: 0 0.5rem; border-radius: 0.75rem; outline: 1px solid var(--rule); }
  meta[name="offprint.status" i], .draft { order: -1; color: var(--draft); font-weight: bold; text-transform: uppercase; }

  .pages { padding: 0; list-style: none; }
  .pages li { padding: 0.25rem 0; }
  .pages h3 { margin: 1.25rem 0 0; }
  .pages small, .draft { font-size: 0.85rem; white-space: nowrap; }
}
`;
