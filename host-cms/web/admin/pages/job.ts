import { type Html, html, raw } from "../../../theme/index.ts";
import { throwNotFound } from "../../errors.ts";
import type { Job, Jobs } from "../jobs.ts";
import type { Router } from "../router.ts";
import { heading, postButton } from "../views/parts.ts";
import type { Visit } from "../visit.ts";

function standing(visit: Visit, { done, total, result, back }: Job): Html {
  if (!result) {
    const counts = total > 0 ? `${done.toLocaleString("en")} of ${total.toLocaleString("en")}` : "Working";
    return html`<progress aria-label="Progress"${total > 0 && html` value="${done}" max="${total}"`}></progress>
<p class="hint">${counts}. This goes on if you leave the page.</p>`;
  }
  const { report, next } = result;
  return html`${raw(report)}<div class="actions closing" data-finished>${
    next && postButton(visit, next.path, next.label, next.look ?? "primary", next.fields)
  }<a class="button" href="${back}">${next ? "Cancel" : "Back"}</a></div>`;
}

export function jobRoutes({ admin }: Router, jobs: Jobs): void {
  admin.get("/jobs/:id", async (visit) => {
    const job = (await jobs.get(visit.number())) ?? throwNotFound("that report is no longer kept.");
    if (visit.isScript) return { job: standing(visit, job).markup };
    const { title, back, result } = job;
    return visit.page({
      title,
      section: back.replace(/\?.*/, ""),
      narrow: true,
      head: !result && html`<noscript><meta http-equiv="refresh" content="2"></noscript>`,
      content: html`${heading(title)}<div id="job" aria-live="polite"${!result && html` data-live="/admin/jobs/${visit.number()}" data-every="500"`}>${standing(visit, job)}</div>`,
    });
  });
}
