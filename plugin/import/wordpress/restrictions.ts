/** Signs that a membership plugin kept a published post, or a part of it, from visitors. */

/** Custom fields of Jetpack, Members, WP-Members, Restrict Content and Ultimate Member, with the values that restrict. */
const RESTRICTING_FIELDS = new Map([
  ["_jetpack_newsletter_access", /subscribers/],
  ["_members_access_role", /./],
  ["_wpmem_block", /^[12]$/],
  ["_is_paid", /^(?:1|on)$/],
  ["rcp_subscription_level", /./],
  ["rcp_access_level", /^[1-9]/],
  ["rcp_user_level", /^(?!(?:all|none)?$|a:1:\{i:0;s:3:"all")/i],
  ["um_content_restriction", /"_um_accessible";(?:i:2|s:1:"2")/],
]);

/** Matches the closing tag of a restricting shortcode. Doubled brackets escape a shortcode. */
const RESTRICTING_SHORTCODE =
  /\[\/(restrict\w*|private|hide|hidden|members?(?:hip|[_-]?only|_access|_logged_in)?|(?:is_user_|um_|wpmem_)?logged_?in|mepr-(?:active|rule|show|hide)|s2If|wcm_restrict|pms-restrict|swpm_protected|passster|ppwp)\](?!\])/i;

/** Names the field or shortcode that restricts a post, if any does. */
export function findMembershipRestriction(fields: [key: string, value: string][], html: string) {
  const [field] = fields.find(([key, value]) => RESTRICTING_FIELDS.get(key)?.test(value)) ?? [];
  // With a paywall block, Jetpack shows everyone what comes before it.
  const isCut = field === "_jetpack_newsletter_access" && html.includes("wp:jetpack/paywall");
  if (field && !isCut) return `the field ${field}`;
  const shortcode = RESTRICTING_SHORTCODE.exec(html.replace(/<(pre|code)[\s>][\s\S]*?<\/\1>/g, ""))?.[1];
  return shortcode && `the shortcode [${shortcode}]`;
}

const MEMBERSHIP_NAMESPACE =
  /^(?:mp|pmpro|rcp|um|pms|swpm|wp-?members|wlm|ppwp|passster|armember)\b|member|restrict|paywall/i;

/** Whether a site's REST namespaces show a plugin that can keep any post from visitors, with no sign in its text. */
export function hasMembershipPlugin(namespaces: string[]): boolean {
  return namespaces.some((name) => MEMBERSHIP_NAMESPACE.test(name));
}
