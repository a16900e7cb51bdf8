/** The entry point `offprint/site`: building, XSL and publishing. Each part loads when it is first called. */

import { checkOptions, requireMethods } from "../core/index.ts";
import type { SiteBuilder } from "./build/builder.ts";
import type { BuildFolders, BuildOptions } from "./build/options.ts";
import type { BuildReport } from "./build/report.ts";
import {
  buildOptionsSchema,
  cleanBuildOptionsSchema,
  publishOptionsSchema,
  rendererOptionsSchema,
} from "./option-schemas.ts";
import type { PublishOptions, PublishReport } from "./publish/publish.ts";
import type { SiteSource } from "./source.ts";
import type { RendererOptions, XslRenderer } from "./xsl-renderer.ts";

export type { PageRule } from "./rules/rule.ts";
export type {
  NodeQuery,
  RenderedPage as Page,
  RouteChanges as Changes,
  StaticRoute as Route,
} from "./source.ts";
export type { BuildOptions, BuildReport, SiteSource };

/** Throws an OffprintError if the options cannot work. See docs/static-site.md. */
export async function createBuilder(
  source: SiteSource,
  options: BuildFolders & Partial<BuildOptions>,
): Promise<SiteBuilder> {
  requireMethods("createBuilder", "the source", source, ["routes", "render"]);
  const checked = checkOptions("createBuilder", buildOptionsSchema, options);
  let renderer: Promise<XslRenderer> | undefined;
  return new (await import("./build/builder.ts")).SiteBuilder(source, {
    ...checked,
    renderer: checked.renderer ?? (() => (renderer ??= createRenderer({ baseFolder: "." }))),
    baseUrl: checked.baseUrl?.replace(/\/*$/, "/"),
  });
}

/** Removes what builds wrote in a folder, and nothing else. */
export async function cleanBuild(
  place: BuildFolders,
  options: { dryRun?: boolean } = {},
): Promise<BuildReport> {
  const checkedPlace = checkOptions("cleanBuild", buildOptionsSchema, place);
  const checked = checkOptions("cleanBuild", cleanBuildOptionsSchema, options);
  return (await import("./build/clean.ts")).removeBuiltFiles(checkedPlace, checked);
}

/** See docs/xsl.md. */
export async function createRenderer(options: RendererOptions): Promise<XslRenderer> {
  const checked = checkOptions("createRenderer", rendererOptionsSchema, options);
  return new (await import("./xsl-renderer.ts")).XslRenderer(checked);
}

/** Given the build's `cacheFolder`, it holds the build lock while it sends. See docs/publishing.md. */
export async function publish(options: PublishOptions & { cacheFolder?: string }): Promise<PublishReport> {
  const checked = checkOptions("publish", publishOptionsSchema, options);
  const work = async () => (await import("./publish/publish.ts")).publishBuild(checked);
  const { folder: out, cacheFolder } = checked;
  if (!cacheFolder) return work();
  return (await import("./build/cache-folder.ts")).withBuildLock({ out, cacheFolder }, work);
}
