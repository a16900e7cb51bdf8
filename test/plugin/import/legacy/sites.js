import { LegacySite } from "../../../../plugin/import/legacy/index.ts";
import { tempFolder } from "../../../support/folders.ts";
import { textOfHtml } from "./scoring.js";

export const html = (title, body, head = "") =>
  `<html><head><title>${title}</title>${head}</head><body>${body}</body></html>`;

export const words = (markup) => textOfHtml(markup).replace(/\s+/g, " ").trim();

export async function allPages(site, sources) {
  const pages = {};
  for await (const page of site.pages(sources)) pages[page.source] = page;
  return pages;
}

/** Writes `files` to a folder and extracts all of it. */
export async function extractAll(files, options) {
  const folder = tempFolder(files);
  const site = await LegacySite.open(folder, options);
  return { folder, site, pages: await allPages(site) };
}

export const prose = (topic) =>
  [1, 2, 3]
    .map(
      (n) =>
        `<p>${topic} ${n} have been grown here since the war, and ${topic} ${n} sell well in autumn.</p>`,
    )
    .join("");

/** A page of a site laid out with a table, with a menu on its left and a footer below. */
export const clubPage = (title, content = prose(title), up = "") =>
  html(
    `Fruit Club - ${title}`,
    `<table><tr><td><a href="${up}index.html">Home</a><br><a href="${up}Figs.htm">Our figs</a><br><a href="${up}trees/index.html">Our trees</a></td>
     <td><h1>${title}</h1>${content}</td></tr></table><p>Copyright 1999 The Fruit Club. All rights reserved.</p>`,
  );

export const CLUB = {
  "index.html": clubPage(
    "Welcome",
    `${prose("Visitors")}<p>See <a href="TREES\\Old Oak.HTM#bark">the oak</a>.</p>`,
  ),
  "Figs.htm": clubPage(
    "Figs",
    `${prose("Figs")}<img src="IMG/fig 1.gif" alt="A fig"><script>alert(1)</script>`,
  ),
  "trees/index.html": clubPage("Trees", undefined, "../"),
  "trees/old oak.htm": clubPage("Oaks", undefined, "../"),
  "img/fig 1.gif": "GIF89a fig",
  "price list.pdf": "%PDF prices",
  "mail.php": "<?php $password = 'secret';",
  "_vti_cnf/index.html": "vti_encoding:SR|utf8-nl",
};

export const plainPages = (names) =>
  Object.fromEntries(names.map((name, at) => [name, html(`Title ${at}`, `<p>Text ${at}</p>`)]));

export const bySource = (pages, pick) =>
  Object.fromEntries(Object.values(pages).map((page) => [page.source, pick(page)]));
