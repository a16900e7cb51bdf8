import { type Html, html, raw } from "../../../theme/index.ts";
import { throwNotFound } from "../../errors.ts";
import type { AdminRequest } from "../admin-request.ts";
import type { JobRunner, JobStatus } from "../jobs.ts";
import type { AdminRouter } from "../router.ts";
import { pageHeading, postFormButton } from "../views/components.ts";

function jobContent(req: AdminRequest, { done, total, result, back }: JobStatus): Html {
  if (!result) {
    const counts = total > 0 ? `${done.toLocaleString("en")} of ${total.toLocaleString("en")}` : "Working";
    return html`<progress aria-label="Progress"${total > 0 && html` value="${done}" max="${total}"`}></progress>
<p class="hint">${counts}. This goes on if you leave the page.</p>`;
  }
  const { report, next } = result;
  return html`${raw(report)}<div class="actions closing" data-finished>${
    next && postFormButton(req, next.path, next.label, next.look, next.fields)
  }<a class="button" href="${back}">${next ? "Cancel" : "Back"}</a></div>`;
}

export function jobRoutes({ admin }: AdminRouter, jobs: JobRunner): void {
  admin.get("/jobs/:id", async (req) => {
    const job = (await jobs.get(req.pathNumber())) ?? throwNotFound("that report is no longer kept.");
    if (req.isFetch) return { job: jobContent(req, job).markup };
    const { title, back, result } = job;
    return req.sendPage({
      title,
      section: back.replace(/\?.*/, ""),
      narrow: true,
      head: !result && html`<noscript><meta http-equiv="refresh" content="2"></noscript>`,
      content: html`${pageHeading(title)}<div id="job" aria-live="polite"${!result && html` data-live="/admin/jobs/${req.pathNumber()}" data-every="500"`}>${jobContent(req, job)}</div>`,
    });
  });
}
