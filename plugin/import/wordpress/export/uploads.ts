import { realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { canonicalPath, UPLOADS_FOLDER, urlOfPath } from "../../../format/index.ts";
import { realPathIn } from "../../folder.ts";
import type { ImportAsset } from "../../item.ts";
import { oldAddressOf } from "../../old-addresses.ts";
import { hostOf } from "../aliases.ts";
import type { WxrIndex } from "../export-index.ts";

/** Where the uploads may be, from the export's folder. WordPress.com's media export has the years at its top. */
const FOLDERS = ["wp-content/uploads", "uploads", "."];
const BELOW_UPLOADS = /(?:^|\/)wp-content\/uploads\/(.+)|^(?:files\/)?(\d{4}\/\d\d\/.+)/;
/** The ending that WordPress gives the smaller copies of a picture. */
const SIZE = /-(?:\d+x\d+|scaled)(?=\.\w+$)/;
/** Jetpack serves a site's pictures from `i0.wp.com/example.org/…`. */
const PHOTON = /^(?:https?:)?\/\/i\d\.wp\.com\//;

/** The old site's uploads folder, if it lies beside the export. Only files that a page uses are taken from it. */
export class UploadsBesideExport {
  readonly #root: string;
  readonly #home: string | undefined;
  readonly #hosts: Set<string | undefined>;

  constructor(exportPath: string, { homeUrl, library }: WxrIndex) {
    this.#root = realpathSync(dirname(exportPath));
    this.#home = URL.canParse(homeUrl) ? homeUrl : undefined;
    const urls = [homeUrl, ...[...library.files.values()].map(({ url }) => url)];
    this.#hosts = new Set(urls.flatMap((url) => (URL.canParse(url) ? hostOf(new URL(url)) : [])));
  }

  #find(path: string): string | undefined {
    for (const folder of /^\d{4}\//.test(path) ? FOLDERS : FOLDERS.slice(0, -1)) {
      if (!statSync(join(this.#root, folder), { throwIfNoEntry: false })?.isDirectory()) continue;
      try {
        // The folder itself may be a symlink, but nothing in it may lead out.
        const root = realpathSync(join(this.#root, folder));
        const real = realPathIn(root, path);
        if (real !== undefined && statSync(join(root, real)).isFile()) return join(root, real);
      } catch {
        // It is not in this folder.
      }
    }
    return undefined;
  }

  /** The new URL of an upload, whose file is then added to `assets`. Any other URL gives undefined. */
  relink(text: string, assets: Map<string, ImportAsset>): string | undefined {
    const written = text.replace(PHOTON, "https://");
    const url =
      /^(?:https?:)?\//i.test(written) && URL.canParse(written, this.#home)
        ? new URL(written, this.#home)
        : undefined;
    const [, below, dated] =
      (url && this.#hosts.has(hostOf(url)) && BELOW_UPLOADS.exec(canonicalPath(url.pathname))) || [];
    const path = below ?? (/\.\w+$/.test(dated ?? "") ? dated : undefined);
    if (!url || !path || /(?:^|\/)\.|\\|\.ph(?:p\d?|tml)$/i.test(path)) return undefined;
    for (const to of new Set([path, path.replace(SIZE, "")])) {
      const from = this.#find(to);
      if (!from) continue;
      const oldPath = oldAddressOf(url.pathname.replace(SIZE, (size) => (to === path ? size : "")));
      assets.set(to, { from, to, oldPath });
      return urlOfPath(`${UPLOADS_FOLDER}/${to}`) + url.hash;
    }
    // Without its server's name, the link would be broken here, and `fetch-media` could not follow it.
    return below && /^\/(?!\/)/.test(text) ? url.href : undefined;
  }
}
