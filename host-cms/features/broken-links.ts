import { problemFromError } from "../../plugin/core/index.ts";
import { resolveSiteLink } from "../../plugin/format/index.ts";
import type { Problem } from "../../plugin/index.ts";
import { IMPORTED_ASSET_LOG, ImportedAssetLog } from "../content/index.ts";
import type { SiteFolder } from "./site.ts";

/** Records the URLs that already led nowhere on an old site, so that a build lists them but does not fail for them. */
export function recordBrokenLinks({ archiveDir }: SiteFolder, urls: Iterable<string>): Problem[] {
  try {
    const log = new ImportedAssetLog(archiveDir).refresh();
    for (const url of urls) {
      const broken = resolveSiteLink(url, null)?.path;
      if (broken !== undefined && !log.wasBroken(broken)) log.add({ broken });
    }
    return [];
  } catch (error) {
    return [problemFromError(IMPORTED_ASSET_LOG, error)];
  }
}
