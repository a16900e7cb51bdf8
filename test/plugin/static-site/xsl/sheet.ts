import { join } from "node:path";
import { createStylesheetLoader } from "../../../../plugin/static-site/xsl/stylesheets.ts";
import { tempFolder } from "../../../support/folders.ts";

/** A stylesheet whose `body` starts on line 2. */
export const sheet = (body, version = "3.0") =>
  `<xsl:stylesheet version="${version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">\n${body}\n</xsl:stylesheet>`;

export const textSheet = (body, top = "") =>
  sheet(`<xsl:output method="text"/>${top}<xsl:template match="/">${body}</xsl:template>`);

/** Loads main.xsl from a new folder of `files`. */
export const load = (files, options = {}) =>
  createStylesheetLoader(options).load(join(tempFolder(files), "main.xsl"));
