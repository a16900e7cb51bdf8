import { realpath, stat } from "node:fs/promises";
import { basename } from "node:path";
import { caseFoldedPath } from "../../../plugin/format/index.ts";
import { listFolder } from "../../../plugin/import/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { commonest, isMediaFileName, type MediaLink } from "./media-links.ts";
import { fullSizePath, type MediaSource, type ObtainedFile } from "./media-source.ts";

/** A folder that stands for the old site's root, or for its uploads folder. Nothing outside it is ever read. */
export class FolderSource implements MediaSource {
  /** The old site's host: the one with the most files in the folder. */
  mainHost: string | undefined;
  readonly #name: string;
  readonly #files: Map<string, string>;
  readonly #byFoldedPath: Map<string, string>;

  static async open(folder: string, links: MediaLink[]): Promise<FolderSource> {
    if (!(await stat(folder).catch(() => undefined))?.isDirectory()) {
      const message = `${folder} is not a folder. Give the old site's root or its uploads folder, unpacked.`;
      throw new OffprintError("bad-folder", message);
    }
    const { files } = await listFolder(await realpath(folder));
    const source = new FolderSource(basename(folder), files);
    source.mainHost = commonest(links.flatMap((link) => (link.host && source.find(link) ? link.host : [])));
    return source;
  }

  private constructor(name: string, files: Map<string, string>) {
    this.#name = name;
    // A page could name wp-config.php as a picture, and so have it published.
    this.#files = new Map(
      [...files].filter(([path, real]) => isMediaFileName(path) && isMediaFileName(real)),
    );
    this.#byFoldedPath = new Map([...this.#files].map(([path, real]) => [caseFoldedPath(path), real]));
  }

  /** `depth` counts the folders in which the link and the file agree. The more, the less it can be chance. */
  find(link: MediaLink): (ObtainedFile & { depth: number }) | undefined {
    const candidates = this.#candidates(link);
    for (const isFullSize of [false, true]) {
      for (const candidate of isFullSize
        ? candidates.flatMap((path) => fullSizePath(path) ?? [])
        : candidates) {
        const file = this.#files.get(candidate) ?? this.#byFoldedPath.get(caseFoldedPath(candidate));
        const path = (isFullSize && fullSizePath(link.path)) || link.path;
        if (file) return { file, path, isFullSize, depth: candidate.split("/").length - 1 };
      }
    }
    return undefined;
  }

  /** Another host's `logo.png` is not the folder's, but a CDN's `2021/03/bench.jpg` is. */
  covers(link: MediaLink): boolean {
    const depth = this.find(link)?.depth;
    if (link.host === "") return depth !== undefined || link.belowUploads !== undefined;
    return link.host === this.mainHost || (depth ?? 0) >= 2;
  }

  async withFile<Result>(link: MediaLink, use: (found: ObtainedFile) => Promise<Result>): Promise<Result> {
    const found = this.find(link);
    if (found) return use(found);
    const message = "the folder has no such file. Put it there, or run without --from to download it.";
    throw new OffprintError("not-in-folder", message);
  }

  close(): void {}

  /** Where in the folder the link's file may be, likeliest first. */
  #candidates({ path, belowUploads, host }: MediaLink): string[] {
    const segments = path.split("/");
    // The site may have stood in a subfolder of its server. A bare file name is too weak a match.
    const endings = segments.flatMap((_, start) => {
      const isTelling = start < segments.length - 1 || start === 0 || segments[start - 1] === this.#name;
      return isTelling ? segments.slice(start).join("/") : [];
    });
    // wget makes a folder for each host.
    return [
      ...(host ? [`${host}/${path}`, `www.${host}/${path}`] : []),
      ...endings,
      ...(belowUploads ? [belowUploads] : []),
    ];
  }
}
