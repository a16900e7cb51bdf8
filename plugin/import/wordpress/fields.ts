// What a node keeps of a WordPress post in its fields, whether it came from an export or a connection.
import { isObject } from "../../core/index.ts";

/** An approved comment, without its author's e-mail and IP addresses. */
export interface PostComment {
  id: number;
  /** The comment that it answers, or 0. */
  parent: number;
  author: string;
  /** The author's web site. */
  url?: string;
  date: string;
  /** Strangers wrote this, so filter it before showing it. */
  html: string;
}

export interface PostFields {
  /** The status in WordPress, such as `private` or `future`. */
  status?: string;
  password?: string;
  /** From `packSource`. */
  source?: string;
  sticky?: boolean;
  menuOrder?: number;
  comments?: PostComment[];
}

/** The field that holds the status, the password and the raw text. Visitors must never get it. */
export const PRIVATE_POST_FIELD = "wordpress";
export const POST_FIELD_NAMES = ["comments", "menuOrder", "sticky", PRIVATE_POST_FIELD];

/** Leaves out whatever has its default value. */
export function postFields({ status, password, source, sticky, menuOrder, comments }: PostFields) {
  const own = { ...(status && { status }), ...(password && { password }), ...(source && { source }) };
  const fields: Record<string, unknown> = {
    ...(comments?.length && { comments }),
    ...(menuOrder && { menuOrder }),
    ...(sticky && { sticky }),
    ...(Object.keys(own).length > 0 && { [PRIVATE_POST_FIELD]: own }),
  };
  return fields;
}

function isComment(value: unknown): value is PostComment {
  return isObject(value) && ["author", "date", "html"].every((key) => typeof value[key] === "string");
}

/** Anyone can edit a field, so a value of the wrong kind counts as missing. */
export function readPostFields(fields: Record<string, unknown>): PostFields {
  const own = fields[PRIVATE_POST_FIELD];
  const text = (key: string) => (isObject(own) && typeof own[key] === "string" ? own[key] : undefined);
  return {
    status: text("status"),
    password: text("password"),
    source: text("source"),
    sticky: fields.sticky === true,
    menuOrder: typeof fields.menuOrder === "number" ? fields.menuOrder : 0,
    comments: Array.isArray(fields.comments) ? fields.comments.filter(isComment) : [],
  };
}

/** Types that WordPress and plugins keep for themselves. Many hold personal data, such as orders and messages. */
const INTERNAL_TYPE =
  /^(?:attachment|revision|nav_menu_item|custom_css|customize_changeset|oembed_cache|user_request|feedback|product_variation|scheduled-action|polylang_mo|guest-author|shop_\w+|(?:wp|wpcf7|wpforms|flamingo|acf|elementor|et|fl|vc|jp|nf|frm|mc4wp|wc|edd|amp|tablepress)(?:[_-].+)?)$/;

/** Whether posts of this type may be pages of a site. */
export const isContentType = (type: string): boolean => !INTERNAL_TYPE.test(type);
