/** The parts of the Archive page that come from the checksums. */
import { type Html, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { pluralise, rewordFileMessage } from "../messages.ts";
import { groupedMessageList, postFormButton, statusBadge } from "./components.ts";
import { timeElement } from "./time.ts";

export const VERIFY_PATH = "/admin/archive/verify";

export function verifyTool(req: AdminRequest): Html {
  return html`<div>${postFormButton(req, VERIFY_PATH, "Verify")}<p class="hint">Read every byte against its checksum, and rehearse a restore. Nothing is changed.</p></div>`;
}

/** When the archive last passed a verification, and how many problems the latest one found. */
export async function lastVerification({
  site,
  timeZone,
}: AdminRequest): Promise<{ problems: number; line: Html }> {
  const last = await site.offprint?.lastVerified();
  if (!last) return { problems: 0, line: html`It has not been verified yet.` };
  const { at, problems, passedAt } = last;
  const passed = passedAt
    ? html`It last passed verification ${timeElement(passedAt, timeZone)}.`
    : html`It has never passed.`;
  const failed =
    problems > 0 && html`Verification found ${pluralise(problems, "problem")} ${timeElement(at, timeZone)}. `;
  return { problems, line: html`${failed}${passed}` };
}

export function damagedSection(
  req: AdminRequest,
  files: { file: string; message?: string }[],
  limit: number,
): Html {
  const items = files.map(({ file, message = "" }) => ({ item: file, message: rewordFileMessage(message) }));
  const button =
    req.isAdmin && html`<div class="actions">${postFormButton(req, VERIFY_PATH, "Verify")}</div>`;
  return html`<section class="card" id="damaged"><h2>${statusBadge("bad", "Changed or damaged")}</h2><p>These files are not as Offprint recorded them. Verify leads to Repair and Accept.</p>${groupedMessageList(items, limit)}${button}</section>`;
}
