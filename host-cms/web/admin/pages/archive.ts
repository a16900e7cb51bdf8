import { isoTimestamp } from "../../../../plugin/core/index.ts";
import { type Html, html, localDay } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import type { AdminRouter } from "../router.ts";
import { MODE_CHOICES } from "../setting-pages.ts";
import { ACTIVITY_EVENT_LIMIT, activityList } from "../views/activity.ts";
import { archiveStatus } from "../views/archive-status.ts";
import { archiveToolButtons } from "../views/archive-tools.ts";
import { emptyListMessage, pageHeading, subMenu } from "../views/components.ts";
import { zipArchive } from "../zip.ts";

const HERE = "/admin/archive";
const PAGE = { title: "Archive", section: HERE };

export function archiveHeading({ site, isAdmin }: AdminRequest, here: string): Html {
  const { archive, mode } = site.settings.current;
  const label = MODE_CHOICES.find(([name]) => name === mode)?.[1];
  const lead = html`<code title="${site.archiveDir()}">${archive.replace(/\/?$/, "/")}</code> · ${isAdmin ? html`<a href="/admin/settings/static">${label}</a>` : label}`;
  const tabs = subMenu("Archive", { Overview: HERE, Conflicts: "/admin/conflicts" }, here);
  return html`${pageHeading("Archive", undefined, lead)}${tabs}`;
}

async function archivePage(req: AdminRequest) {
  const { offprint } = req.site;
  if (!offprint) {
    const off = emptyListMessage(
      "There is no archive",
      html`Set <code>"mirror"</code> to true in offprint.json, and restart the server.`,
    );
    return req.sendPage({ ...PAGE, content: html`${pageHeading("Archive")}${off}` });
  }
  const status = await archiveStatus(req);
  const events = activityList(await offprint.activity({ limit: ACTIVITY_EVENT_LIMIT }), req.timeZone);
  if (req.isFetch) return { standing: status.markup, activity: events.markup };
  const content = html`${archiveHeading(req, HERE)}
<div id="standing" data-live="${HERE}">${status}</div>
<div class="beside"><section><h2>Activity</h2><div id="activity">${events}</div></section>${req.isAdmin && archiveToolButtons(req)}</div>`;
  return req.sendPage({ ...PAGE, content });
}

export function archiveRoutes({ editor, admin }: AdminRouter): void {
  editor.get("/archive", archivePage);
  admin.get("/archive.zip", async ({ site, reply, timeZone }) => {
    await site.offprint?.updateContents();
    const zip = await zipArchive(site.archiveDir());
    const name = `archive-${localDay(isoTimestamp(), timeZone)}.zip`;
    return reply
      .type("application/zip")
      .header("content-disposition", `attachment; filename="${name}"`)
      .send(zip);
  });
}
