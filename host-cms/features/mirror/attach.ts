import { relative } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { loadLegacyImporter } from "../../../plugin/import/index.ts";
import { type ArchiveOptions, Offprint, OffprintError } from "../../../plugin/index.ts";
import type { OpenSiteOptions, Site, SiteFolder } from "../site.ts";
import { copyUploadsIfArchiveChanged } from "./copy-uploads.ts";
import { createMirrorHost } from "./host.ts";
import { backfillUploadLinks } from "./private-uploads.ts";
import { COMMAND_REMEDIES } from "./remedies.ts";

const readForeign: ArchiveOptions["readForeign"] = async (bytes, file) =>
  (await loadLegacyImporter()).readForeignPage(bytes, file);

function archiveOptions({ dir, settings, archiveDir }: SiteFolder): ArchiveOptions {
  const { mode, types, drafts, polling, rescanSeconds, advancedImport } = settings.current;
  return {
    folder: archiveDir(),
    name: relative(dir, archiveDir()),
    mode,
    types,
    drafts,
    polling,
    rescanSeconds,
    remedies: COMMAND_REMEDIES,
    readForeign: advancedImport ? readForeign : undefined,
  };
}

/** Attaches the mirror, if it is on, and reconfigures it when the settings change. Uploads follow the archive either way. */
export async function attachMirror(
  site: SiteFolder & Pick<Site, "db" | "nodes">,
  { onEvent, dryRun }: OpenSiteOptions,
): Promise<Pick<Site, "offprint" | "warnings">> {
  const { dir, settings, config, db, nodes } = site;
  let applied = archiveOptions(site);
  const siteName = (): string => settings.current.siteName;
  const options = { ...applied, serialisers: config.serialisers, onEvent, siteName };
  const offprint = settings.current.mirror
    ? await Offprint.attach(createMirrorHost(db, nodes), options)
    : undefined;
  const notCopied = dryRun ? [] : await copyUploadsIfArchiveChanged(dir, applied.folder);
  if (!dryRun) await backfillUploadLinks(site);
  settings.onChange(async () => {
    const next = archiveOptions(site);
    if (isDeepStrictEqual(next, applied)) return;
    applied = next;
    for (const { item, code, message } of await copyUploadsIfArchiveChanged(dir, next.folder))
      onEvent?.({ kind: code, file: item, message, attention: true });
    await offprint?.configure(next);
  });
  return { offprint, warnings: notCopied.map(({ item, message }) => `${item}: ${message}`) };
}

/** The site's mirror. Throws if the `mirror` setting is off. */
export function requireMirror({ offprint, settings }: Pick<Site, "offprint" | "settings">): Offprint {
  if (offprint) return offprint;
  const message = `${settings.path}: "mirror" is false, so there is no archive. Set it to true.`;
  throw new OffprintError("no-plugin", message);
}
