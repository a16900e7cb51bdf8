// Compares the site that Hugo or Jekyll built with what Offprint serves. The layouts put a page's content in <main>.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { JSDOM } from "jsdom";

/** Words alone, since generators turn quotes and dashes into typographic ones. */
const wordsOf = (element) => element.textContent.match(/[\p{L}\p{N}]+/gu)?.join(" ") ?? "";

const pathOf = (response) => new URL(response.url).pathname.replace(/(?<=.)\/$/, "");

function read(html, selector) {
  const { document } = new JSDOM(html).window;
  const content = document.querySelector(selector);
  if (!content) return undefined;
  // A link stands in for a player, whose frame had no text.
  for (const each of content.querySelectorAll('a[href*="youtube.com/watch"]')) each.remove();
  // Scripts show no text. Footnotes are numbered alike, but spaced differently.
  for (const each of content.querySelectorAll("script, style, iframe, sup")) each.remove();
  for (const each of content.querySelectorAll("p, li, td, th, br, dd, dt, h4, figure, pre")) each.after(" ");
  const values = (selector, name) =>
    [...content.querySelectorAll(selector)].map((each) => each.getAttribute(name));
  return {
    language: document.documentElement.lang,
    words: wordsOf(content),
    pictures: values("img[src]", "src"),
    links: values("a[href]", "href").filter((href) => !href.startsWith("#fn")),
    ids: values(":is(h1, h2, h3)[id]", "id"),
  };
}

function firstDifference(theirs, ours) {
  const at = [...theirs].findIndex((character, index) => character !== ours[index]);
  const from = Math.max(0, (at < 0 ? theirs.length : at) - 30);
  return `${JSON.stringify(theirs.slice(from, from + 90))} became ${JSON.stringify(ours.slice(from, from + 90))}`;
}

/**
 * Returns the differences as sentences, and the paths at which Offprint's pages were found. `home` is the old site's
 * address, and `server` Offprint's.
 */
export async function compareWithBuilt(built, home, server) {
  const [differences, found] = [[], new Set()];
  const fileAt = (url) => {
    const path =
      url.href.startsWith(home) &&
      join(built, decodeURIComponent(url.pathname.slice(new URL(home).pathname.length)));
    return [path, `${path}/index.html`].find((file) => path && /\.\w+$/.test(file) && existsSync(file));
  };
  const served = async (path) => pathOf(await fetch(server + path, { method: "HEAD" }));
  const pages = readdirSync(built, { recursive: true }).filter((file) => file.endsWith(".html"));
  for (const file of pages.sort()) {
    const html = readFileSync(join(built, file), "utf8");
    const path = `/${file
      .replace(/(^|\/)index\.html$/, "$1")
      .split("/")
      .map(encodeURIComponent)
      .join("/")}`;
    const [theirs, redirect] = [
      read(html, "main#judged"),
      /http-equiv="refresh" content="0; url=(.*?)"/.exec(html)?.[1],
    ];
    if (!theirs && !redirect) continue;
    const response = await fetch(server + path);
    const report = (what) => differences.push(`${path}: ${what}`);
    const ours = read(await response.text(), "main .prose");
    if (!response.ok) report(`answers ${response.status}`);
    else if (redirect && pathOf(response) !== (await served(`/${redirect.slice(home.length)}`)))
      report(`does not lead to ${redirect}`);
    if (!response.ok || !theirs) continue;
    if (!ours && theirs.words !== "") report("is only a list");
    if (!ours) continue;
    found.add(decodeURIComponent(pathOf(response)));
    if (theirs.words !== ours.words) report(firstDifference(theirs.words, ours.words));
    if (theirs.language && theirs.language.toLowerCase() !== ours.language.toLowerCase())
      report(`is in ${ours.language}`);
    for (const id of theirs.ids) if (!ours.ids.includes(id)) report(`has no #${id}`);
    if (theirs.pictures.length !== ours.pictures.length)
      report(`has ${ours.pictures.length} of ${theirs.pictures.length} pictures`);

    const [before, now] = [new URL(home + path.slice(1)), response.url];
    const onServer = (link) =>
      URL.canParse(link, now) && new URL(link, now).origin === server
        ? new URL(link, now).pathname
        : undefined;
    for (const [at, source] of theirs.pictures.entries()) {
      const [picture, copy] = [fileAt(new URL(source, before)), onServer(ours.pictures[at] ?? "")];
      if (!picture) continue;
      const bytes = copy && Buffer.from(await (await fetch(server + copy)).arrayBuffer());
      if (!bytes?.equals?.(readFileSync(picture))) report(`lacks the picture ${source}`);
    }
    const targets = await Promise.all(ours.links.flatMap((link) => onServer(link) ?? []).map(served));
    for (const link of theirs.links.filter(
      (each) => URL.canParse(each, before) && fileAt(new URL(each, before)),
    )) {
      const old = `/${new URL(link, before).pathname.slice(new URL(home).pathname.length)}`;
      if (!targets.includes(await served(old))) report(`lacks the link to ${link}`);
    }
  }
  return { differences, found: [...found].sort() };
}
