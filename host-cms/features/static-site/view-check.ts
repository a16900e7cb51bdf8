import type { Viewed } from "../../theme/index.ts";
import type { Site } from "../site.ts";

/** Runs the view hooks of the page at `path`, for a visitor who asked for it by another address. */
export async function viewPage({ nodes }: Site, path: string): Promise<Viewed> {
  const head = (await nodes.locate([path])).get(path);
  await nodes.hooks.viewing(path, head);
  return { path, head };
}
