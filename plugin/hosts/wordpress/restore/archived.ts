/** What a node says of its post: the values that need no request, and no id of the new site. */
import { posix } from "node:path";
import type { Node } from "../../../core/index.ts";
import { percentDecodeFully } from "../../../format/index.ts";
import { remoteLinkOf } from "../../connections/index.ts";
import { FRONT_PAGE } from "../permalinks.ts";
import { detailsOf } from "../post-fields.ts";
import type { Session } from "../session.ts";
import type { PostType } from "../site.ts";

/** The raw title and excerpt, with any edit that the node has had since they were pulled. */
export function textsOf({ content }: Session, node: Node): { title: string; excerpt: string } {
  const details = detailsOf(node.fields);
  const isPulled =
    remoteLinkOf(node) !== undefined && content.readPostFields(node.fields).source !== undefined;
  const restore = (raw: string | undefined, plain: string, read: (raw: string) => string): string => {
    const before = raw ?? (isPulled ? plain : "");
    return read(before) === plain ? before : content.applyTextEdit(before, plain);
  };
  const isUntitled =
    details.title === "" &&
    (node.title === content.openingWords(node.body) || /^Untitled \S+ \d+$/.test(node.title));
  return {
    title: isUntitled ? "" : restore(details.title, node.title, content.plainTitle),
    excerpt: restore(details.excerpt, node.description, content.plainExcerpt),
  };
}

/** Decoded. An alias need not end in the slug: it may be `archives/12`, or have got a number here. */
export function slugOf({ content }: Session, node: Node, alias: string | null): string {
  const isPulled =
    remoteLinkOf(node) !== undefined && content.readPostFields(node.fields).source !== undefined;
  const { slug = isPulled ? "" : undefined } = detailsOf(node.fields);
  return percentDecodeFully(slug ?? (alias === null || alias === FRONT_PAGE ? "" : posix.basename(alias)));
}

/** The status that the post had. Where in doubt it is one that visitors do not see, and `note` says why. */
export function statusOf(
  { content }: Session,
  node: Node,
  type: PostType,
): { status: string; note?: string } {
  const { status = "draft", password } = content.readPostFields(node.fields);
  const isDue = Date.parse(node.created) <= Date.now() + 60_000;
  if (node.status === "published") return { status: "publish" };
  if (status === "future" && isDue)
    return { status: "draft", note: "it was scheduled for a time that has passed, so it is a draft." };
  if (status !== "publish")
    return { status: ["future", "pending", "private"].includes(status) ? status : "draft" };
  if (password || !type.isViewable) return { status };
  if (!remoteLinkOf(node)?.restricted) return { status: "draft" };
  return {
    status: "private",
    note: "a plugin limited who could read it, so it is private. Publish it once that plugin is set up.",
  };
}
