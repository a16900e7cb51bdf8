import { ArchiveView } from "../../../../plugin/mirror/archive-view.ts";

export const statuses = async (site) => (await site.dump()).map(({ alias, status }) => `${alias} ${status}`);

export async function publicInFiles(site) {
  const view = new ArchiveView({ folder: site.archive });
  await view.refresh();
  return view.pages().flatMap(({ alias, status }) => (status === "published" ? alias : []));
}

/** A page that has been withdrawn, and its file from before that. */
export async function withdrawn(site) {
  const node = await site.create("offer");
  const old = site.read("offer.htm");
  await site.save(node, { status: "draft" });
  return { node, old };
}
