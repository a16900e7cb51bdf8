import type { FastifyReply } from "fastify";
import { timestamp } from "../../../../plugin/core/index.ts";
import { type Html, html, localDay } from "../../../theme/index.ts";
import type { Router } from "../router.ts";
import { MODE_NAMES } from "../setting-pages.ts";
import { activity, EVENTS } from "../views/activity.ts";
import { archiveTools } from "../views/archive-tools.ts";
import { emptyList, heading, subMenu } from "../views/parts.ts";
import { standing } from "../views/standing.ts";
import type { Visit } from "../visit.ts";
import { zipOf } from "../zip.ts";

const HERE = "/admin/archive";

export function archiveHeading({ site, isAdmin }: Visit, here: string): Html {
  const { archive, mode } = site.settings.current;
  const label = MODE_NAMES.find(([name]) => name === mode)?.[1];
  const lead = html`<code title="${site.archiveDir()}">${archive.replace(/\/?$/, "/")}</code> · ${isAdmin ? html`<a href="/admin/settings/static">${label}</a>` : label}`;
  const tabs = subMenu("Archive", { Overview: HERE, Conflicts: "/admin/conflicts" }, here);
  return html`${heading("Archive", undefined, lead)}${tabs}`;
}

async function archivePage(visit: Visit): Promise<FastifyReply | object> {
  const { offprint } = visit.site;
  if (!offprint) {
    const off = emptyList(
      "There is no archive",
      html`Set <code>"mirror"</code> to true in offprint.json, and restart the server.`,
    );
    return visit.page({ title: "Archive", section: HERE, content: html`${heading("Archive")}${off}` });
  }
  const now = await standing(visit);
  const events = activity(await offprint.activity({ limit: EVENTS }), visit.timeZone);
  if (visit.isScript) return { standing: now.markup, activity: events.markup };
  const content = html`${archiveHeading(visit, HERE)}
<div id="standing" data-live="${HERE}">${now}</div>
<div class="beside"><section><h2>Activity</h2><div id="activity">${events}</div></section>${visit.isAdmin && archiveTools(visit)}</div>`;
  return visit.page({ title: "Archive", section: HERE, content });
}

export function archiveRoutes({ editor, admin }: Router): void {
  editor.get("/archive", archivePage);
  admin.get("/archive.zip", async ({ site, reply, timeZone }) => {
    const zip = await zipOf(site.archiveDir());
    const name = `archive-${localDay(timestamp(), timeZone)}.zip`;
    return reply
      .type("application/zip")
      .header("content-disposition", `attachment; filename="${name}"`)
      .send(zip);
  });
}
