import { OffprintError, type Outcome } from "../../../../plugin/index.ts";
import { problemOf, type Step } from "../../../../plugin/mirror/index.ts";
import { pluginOf } from "../../../features/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import type { Jobs, Progress, Result } from "../jobs.ts";
import { counted, fileNote, sentence } from "../messages.ts";
import type { Router } from "../router.ts";
import { RUNS, type Run } from "../views/archive-tools.ts";
import { itemList, notice, problemSection } from "../views/parts.ts";
import { countFrom, type Visit } from "../visit.ts";

const ACTIONS: Record<Step["action"], [noun: string, what: string]> = {
  write: ["file", "written"],
  create: ["page", "created"],
  read: ["page", "updated from the archive"],
  merge: ["page", "merged"],
  trash: ["page", "moved to the trash"],
  retire: ["file", "moved to the archive's trash"],
};

function deletions({ steps }: Outcome): number {
  return steps.filter(({ action }) => action === "trash" || action === "retire").length;
}

function report({ steps, reports, notices }: Outcome, isPreview: boolean): Html {
  const groups = Object.entries(ACTIONS).map(([action, [noun, what]]) => {
    const items = steps
      .filter((step) => step.action === action)
      .map(({ file, reason, conflict }) => ({
        item: file,
        message: `${sentence(reason)}${conflict ? "; a conflict is recorded" : ""}.`,
      }));
    return (
      items.length > 0 &&
      html`<h2>${counted(items.length, noun)} ${isPreview && "will be "}${what}</h2>${itemList(items)}`
    );
  });
  const left = [...reports.map(problemOf), ...notices];
  const ifNoSteps =
    left.length === 0 ? "Nothing to do: every file matches its page." : "This changes nothing.";
  const ifSteps = isPreview ? "This is a preview. Nothing has been changed yet." : "Finished.";
  return html`${notice("note", steps.length === 0 ? ifNoSteps : ifSteps)}${groups}${problemSection(left, fileNote)}`;
}

async function preview(
  { site }: Visit,
  run: Run,
  confirmDeletes: boolean,
  progress: Progress,
): Promise<Result> {
  const outcome = await pluginOf(site)[run]({ ...progress, confirmDeletes, dryRun: true });
  if (outcome.steps.length === 0) return { report: report(outcome, true) };
  const confirmed = confirmDeletes ? deletions(outcome) : 0;
  const label = confirmed > 0 ? `Move ${counted(confirmed, "page")} to the trash` : `${RUNS[run].label} now`;
  const look = confirmed > 0 ? "danger" : "primary";
  const next = { label, path: `/admin/archive/${run}`, fields: { confirmed }, look };
  return { report: report(outcome, true), next };
}

/** `confirmed` is how many deletions the person saw and agreed to. */
async function carryOut({ site }: Visit, run: Run, confirmed: number, progress: Progress): Promise<Result> {
  const confirmDeletes = confirmed > 0;
  const options = { ...progress, confirmDeletes };
  if (confirmDeletes && deletions(await pluginOf(site)[run]({ ...options, dryRun: true })) > confirmed)
    throw new OffprintError(
      "outdated",
      "more has been deleted since the preview, so nothing was done. Preview it again.",
    );
  return { report: report(await pluginOf(site)[run](options), false) };
}

export function archiveRunRoutes({ admin }: Router, jobs: Jobs): void {
  for (const run of Object.keys(RUNS) as Run[]) {
    const { label } = RUNS[run];
    admin.post(`/archive/${run}/preview`, (visit) => {
      const confirmDeletes = run === "sync" && visit.field("deletions") === "yes";
      const title = confirmDeletes ? "Confirm the deletions" : `${label}: preview`;
      return jobs.start(visit, title, "/admin/archive", (progress) =>
        preview(visit, run, confirmDeletes, progress),
      );
    });
    admin.post(`/archive/${run}`, (visit) =>
      jobs.start(visit, label, "/admin/archive", (progress) =>
        carryOut(visit, run, countFrom(visit.field("confirmed")), progress),
      ),
    );
  }
}
