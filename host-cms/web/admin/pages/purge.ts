import { sitePathOfNode } from "../../../../plugin/format/index.ts";
import {
  describePurgePlan,
  type PurgePlan,
  planPurge,
  purgeNodes,
  trashedNodeIds,
} from "../../../features/purge/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import { type AdminRequest, parseWholeNumber } from "../admin-request.ts";
import type { JobRunner } from "../jobs.ts";
import { type AdminMessage, pluralise, rewordForAdmin, warningMessage } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import {
  groupedMessageList,
  noticeBox,
  pageHeading,
  postFormButton,
  problemSection,
} from "../views/components.ts";

const TRASH = "/admin/trash";

/** The whole trash, or the pages with the given ids. */
async function chosenIds({ site }: AdminRequest, given: URLSearchParams): Promise<number[]> {
  if (given.has("trash")) return trashedNodeIds(site);
  // The list may be stale, and name a page that has been deleted since.
  return (await site.nodes.headsByIds(given.getAll("id").map(parseWholeNumber))).map(({ id }) => id);
}

function pathList(heading: string, paths: string[]): HtmlPart {
  const items = paths.map((item) => ({ item, message: "" }));
  return paths.length > 0 && html`<h2>${heading}</h2>${groupedMessageList(items)}`;
}

function planHtml(plan: PurgePlan): Html {
  const { records, lists } = describePurgePlan(plan);
  const pages = plan.nodes.map((node) => ({ item: `/${sitePathOfNode(node)}`, message: node.title }));
  return html`${plan.warnings.map((text) => noticeBox("warn", text))}
${groupedMessageList(pages)}<p>With ${records}.</p>
${lists.map(([heading, paths]) => pathList(heading, paths))}
${pathList("Uploads that stay, because something else uses them", plan.sharedUploads)}
<h2>Beyond reach</h2><ul>${plan.beyondReach.map((text) => html`<li>${text}</li>`)}</ul>`;
}

async function confirmPage(req: AdminRequest, given: URLSearchParams, messages: AdminMessage[] = []) {
  const [ids, isAll] = [await chosenIds(req, given), given.has("trash")];
  if (ids.length === 0)
    return req.redirect(TRASH, [
      { tone: "note", text: isAll ? "The trash is empty." : "Tick at least one page first." },
    ]);
  const plan = await planPurge(req.site, ids);
  const what = pluralise(ids.length, "page");
  const title = isAll ? "Empty the trash" : "Delete for good";
  const back = plan.nodes.every(({ trashed }) => trashed) ? TRASH : `/admin/nodes/${ids[0]}`;
  const fields = { ...(isAll ? { trash: "all" } : { id: ids }), confirmation: plan.confirmation };
  const content = html`${pageHeading(isAll ? "Empty the trash?" : `Delete ${what} for good?`, undefined, "This cannot be undone.")}
${planHtml(plan)}
<div class="actions closing">${postFormButton(req, "/admin/purge/run", `Delete ${what} for good`, "danger", fields)}<a class="button" href="${back}">Cancel</a></div>`;
  return req.sendPage(
    { title, section: "/admin", content, narrow: true, messages },
    messages.length > 0 ? 409 : 200,
  );
}

export function purgeRoutes({ admin }: AdminRouter, jobs: JobRunner): void {
  admin.get("/purge", (req) => confirmPage(req, req.query));
  admin.post("/purge", (req) => confirmPage(req, req.form));
  admin.post("/purge/run", async (req) => {
    const [ids, confirmation] = [await chosenIds(req, req.form), req.field("confirmation")];
    if (ids.length === 0 || (await planPurge(req.site, ids)).confirmation !== confirmation) {
      const text =
        "Something has changed since you saw the list, so nothing was deleted. This is the list now.";
      return confirmPage(req, req.form, [warningMessage(text)]);
    }
    // The job's report is stored, so it must not name the pages.
    return jobs.start(req, "Delete for good", TRASH, async () => {
      const { problems } = await purgeNodes(req.site, ids, confirmation);
      const done = noticeBox(
        problems.length > 0 ? "warn" : "good",
        `Deleted ${pluralise(ids.length, "page")} for good.`,
      );
      return { report: html`${done}${problemSection(problems, rewordForAdmin)}` };
    });
  });
}
