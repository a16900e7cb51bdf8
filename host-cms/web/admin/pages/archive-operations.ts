import { OffprintError, type Outcome } from "../../../../plugin/index.ts";
import { problemOf, type Step } from "../../../../plugin/mirror/index.ts";
import { pluginOf } from "../../../features/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { type AdminRequest, parseWholeNumber } from "../admin-request.ts";
import type { JobProgress, JobResult, JobRunner } from "../jobs.ts";
import { pluralise, rewordFileMessage, rewordMessage } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { ARCHIVE_OPERATIONS, type ArchiveOperation } from "../views/archive-tools.ts";
import { itemList, noticeBox, problemSection } from "../views/components.ts";

const ACTIONS: Record<Step["action"], [noun: string, what: string]> = {
  write: ["file", "written"],
  create: ["page", "created"],
  read: ["page", "updated from the archive"],
  merge: ["page", "merged"],
  trash: ["page", "moved to the trash"],
  retire: ["file", "moved to the archive's trash"],
};

function countDeletions({ steps }: Outcome): number {
  return steps.filter(({ action }) => action === "trash" || action === "retire").length;
}

function report({ steps, reports, notices }: Outcome, isPreview: boolean): Html {
  const groups = Object.entries(ACTIONS).map(([action, [noun, what]]) => {
    const items = steps
      .filter((step) => step.action === action)
      .map(({ file, reason, conflict }) => ({
        item: file,
        message: `${rewordMessage(reason)}${conflict ? "; a conflict is recorded" : ""}.`,
      }));
    return (
      items.length > 0 &&
      html`<h2>${pluralise(items.length, noun)} ${isPreview && "will be "}${what}</h2>${itemList(items)}`
    );
  });
  const left = [...reports.map(problemOf), ...notices];
  const ifNoSteps =
    left.length === 0 ? "Nothing to do: every file matches its page." : "This changes nothing.";
  const ifSteps = isPreview ? "This is a preview. Nothing has been changed yet." : "Finished.";
  return html`${noticeBox("note", steps.length === 0 ? ifNoSteps : ifSteps)}${groups}${problemSection(left, rewordFileMessage)}`;
}

async function preview(
  { site }: AdminRequest,
  run: ArchiveOperation,
  confirmDeletes: boolean,
  progress: JobProgress,
): Promise<JobResult> {
  const outcome = await pluginOf(site)[run]({ ...progress, confirmDeletes, dryRun: true });
  if (outcome.steps.length === 0) return { report: report(outcome, true) };
  const confirmed = confirmDeletes ? countDeletions(outcome) : 0;
  const label =
    confirmed > 0
      ? `Move ${pluralise(confirmed, "page")} to the trash`
      : `${ARCHIVE_OPERATIONS[run].label} now`;
  const look = confirmed > 0 ? "danger" : "primary";
  const next = { label, path: `/admin/archive/${run}`, fields: { confirmed }, look };
  return { report: report(outcome, true), next };
}

/** `confirmed` is how many deletions the person saw and agreed to. */
async function apply(
  { site }: AdminRequest,
  run: ArchiveOperation,
  confirmed: number,
  progress: JobProgress,
): Promise<JobResult> {
  const confirmDeletes = confirmed > 0;
  const options = { ...progress, confirmDeletes };
  if (confirmDeletes && countDeletions(await pluginOf(site)[run]({ ...options, dryRun: true })) > confirmed)
    throw new OffprintError(
      "outdated",
      "more has been deleted since the preview, so nothing was done. Preview it again.",
    );
  return { report: report(await pluginOf(site)[run](options), false) };
}

export function archiveOperationRoutes({ admin }: AdminRouter, jobs: JobRunner): void {
  for (const run of Object.keys(ARCHIVE_OPERATIONS) as ArchiveOperation[]) {
    const { label } = ARCHIVE_OPERATIONS[run];
    admin.post(`/archive/${run}/preview`, (req) => {
      const confirmDeletes = run === "sync" && req.field("deletions") === "yes";
      const title = confirmDeletes ? "Confirm the deletions" : `${label}: preview`;
      return jobs.start(req, title, "/admin/archive", (progress) =>
        preview(req, run, confirmDeletes, progress),
      );
    });
    admin.post(`/archive/${run}`, (req) =>
      jobs.start(req, label, "/admin/archive", (progress) =>
        apply(req, run, parseWholeNumber(req.field("confirmed")), progress),
      ),
    );
  }
}
