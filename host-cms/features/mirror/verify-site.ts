/** What this CMS adds to a verification: a scratch database, spare copies of uploads, and its own addresses. */
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isUploadPath } from "../../../plugin/format/index.ts";
import {
  ConfinedFolder,
  type SpareCopy,
  type VerifyOptions,
  type VerifyReport,
  verifyArchive,
} from "../../../plugin/mirror/index.ts";
import { ATTACHMENT_MARKS_FOLDER, AttachmentMarks, NodeStore } from "../../content/index.ts";
import { openDatabase } from "../../database/index.ts";
import { importRedirectFinder } from "../assets.ts";
import type { Site, SiteFolder } from "../site.ts";
import { requireMirror } from "./attach.ts";
import { createMirrorHost } from "./host.ts";
import { COMMAND_REMEDIES } from "./remedies.ts";

export type SiteVerifyOptions = Pick<VerifyOptions, "repair" | "accept" | "onProgress" | "signal"> & {
  /** Gets an upload from a connected CMS. */
  fetchUpload?: (path: string) => Promise<Uint8Array | undefined>;
};

/** What the theme serves with no node behind it. */
const GENERATED_PATH = /^(?:feed\.xml|sitemap\.xml|robots\.txt|menu\.json|search|page\/\d+)$/;

/** The scratch folder is outside the site's, so that a crash leaves no second copy of the content in there. */
async function openScratchHost({ settings }: SiteFolder) {
  const folder = mkdtempSync(join(tmpdir(), "offprint-rehearsal-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    const db = await openDatabase(join(folder, "offprint.sqlite"));
    const nodes = new NodeStore(db, () => settings.current, { changed() {}, async uploadsUsed() {} });
    return { host: createMirrorHost(db, nodes), close: () => db.close().finally(remove) };
  } catch (error) {
    remove();
    throw error;
  }
}

function optionsFor(site: SiteFolder, { fetchUpload, ...options }: SiteVerifyOptions): VerifyOptions {
  const findRedirect = importRedirectFinder(site);
  const prefixes = site.settings.current.legacy.map(({ prefix }) => prefix?.replace(/^\/|\/$/g, "") ?? "");
  const isLegacy = (path: string) =>
    prefixes.some((prefix) => !prefix || `${path}/`.startsWith(`${prefix}/`));
  let marks: Map<string, string> | undefined;
  return {
    ...options,
    isServed: async (path) => GENERATED_PATH.test(path) || isLegacy(path) || !!(await findRedirect(path)),
    async *spareCopies(path): AsyncGenerator<SpareCopy> {
      if (path.startsWith(`${ATTACHMENT_MARKS_FOLDER}/`)) {
        marks ??= new AttachmentMarks(site.archiveDir).possibleMarks();
        const text = marks.get(path);
        if (text) yield { from: "the name of its upload", bytes: Buffer.from(text) };
      }
      if (!isUploadPath(path)) return;
      const built = new ConfinedFolder(join(site.dir, "public"));
      if (built.has(path) && built.stat(path)?.isFile())
        yield { from: `public/${path}`, bytes: readFileSync(built.resolve(path)) };
      const bytes = await fetchUpload?.(path);
      if (bytes) yield { from: "a connection", bytes };
    },
  };
}

export function verifySite(site: Site, options: SiteVerifyOptions = {}): Promise<VerifyReport> {
  return requireMirror(site).verify({
    ...optionsFor(site, options),
    openScratchHost: () => openScratchHost(site),
  });
}

/** Returns true for a copy of the archive alone, given in place of a site's folder. */
export function isBareArchive({ dir, archiveDir }: SiteFolder): boolean {
  return existsSync(join(dir, ".offprint")) && !existsSync(join(archiveDir(), ".offprint"));
}

export function verifyWithoutDatabase(
  site: SiteFolder,
  options: SiteVerifyOptions = {},
): Promise<VerifyReport> {
  const archive = isBareArchive(site) ? site.dir : site.archiveDir();
  return verifyArchive(
    archive,
    optionsFor({ ...site, archiveDir: () => archive }, options),
    COMMAND_REMEDIES,
  );
}
