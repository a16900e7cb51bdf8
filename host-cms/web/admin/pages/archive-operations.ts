import { OffprintError, type Outcome, type RunOptions } from "../../../../plugin/index.ts";
import { reportToProblem, type SyncStep } from "../../../../plugin/mirror/index.ts";
import { requireMirror } from "../../../features/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { type AdminRequest, parseWholeNumber } from "../admin-request.ts";
import type { ConfirmButton, JobRunner } from "../jobs.ts";
import { pluralise, rewordFileMessage, rewordForAdmin } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { ARCHIVE_OPERATIONS, type ArchiveOperation } from "../views/archive-tools.ts";
import { groupedMessageList, noticeBox, problemSection } from "../views/components.ts";
import { archiveVerifyRoutes } from "./archive-verify.ts";

const ACTIONS: Record<SyncStep["action"], [noun: string, what: string]> = {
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

function stepItem({ file, reason, conflict }: SyncStep): { item: string; message: string } {
  return { item: file, message: `${rewordForAdmin(reason)}${conflict ? "; a conflict is recorded" : ""}.` };
}

function report({ steps, reports, notices }: Outcome, isPreview: boolean): Html {
  const groups = Object.entries(ACTIONS).map(([action, [noun, what]]) => {
    const items = steps.filter((step) => step.action === action).map(stepItem);
    const title = html`${pluralise(items.length, noun)} ${isPreview && "will be "}${what}`;
    return items.length > 0 && html`<h2>${title}</h2>${groupedMessageList(items)}`;
  });
  const left = [...reports.map(reportToProblem), ...notices];
  const ifNoSteps =
    left.length === 0 ? "Nothing to do: every file matches its page." : "This changes nothing.";
  const ifSteps = isPreview ? "This is a preview. Nothing has been changed yet." : "Finished.";
  return html`${noticeBox("note", steps.length === 0 ? ifNoSteps : ifSteps)}${groups}${problemSection(left, rewordFileMessage)}`;
}

function confirmButton(operation: ArchiveOperation, deletions: number): ConfirmButton {
  const target = { path: `/admin/archive/${operation}`, fields: { confirmed: deletions } };
  const { label } = ARCHIVE_OPERATIONS[operation];
  if (deletions === 0) return { ...target, label: `${label} now`, look: "primary" };
  return { ...target, label: `Move ${pluralise(deletions, "page")} to the trash`, look: "danger" };
}

function run({ site }: AdminRequest, operation: ArchiveOperation, options: RunOptions): Promise<Outcome> {
  const mirror = requireMirror(site);
  return operation === "merge" ? mirror.sync({ ...options, mode: "newer" }) : mirror[operation](options);
}

function preview(req: AdminRequest, jobs: JobRunner, operation: ArchiveOperation) {
  const confirmDeletes = operation === "sync" && req.field("deletions") === "yes";
  const title = confirmDeletes ? "Confirm the deletions" : `${ARCHIVE_OPERATIONS[operation].label}: preview`;
  return jobs.start(req, title, "/admin/archive", async (progress) => {
    const outcome = await run(req, operation, { ...progress, confirmDeletes, dryRun: true });
    const next = confirmButton(operation, confirmDeletes ? countDeletions(outcome) : 0);
    return { report: report(outcome, true), next: outcome.steps.length > 0 ? next : undefined };
  });
}

/** The form's `confirmed` field is the number of deletions that the user saw in the preview and agreed to. */
function apply(req: AdminRequest, jobs: JobRunner, operation: ArchiveOperation) {
  const confirmed = parseWholeNumber(req.field("confirmed"));
  return jobs.start(req, ARCHIVE_OPERATIONS[operation].label, "/admin/archive", async (progress) => {
    const options = { ...progress, confirmDeletes: confirmed > 0 };
    if (
      confirmed > 0 &&
      countDeletions(await run(req, operation, { ...options, dryRun: true })) > confirmed
    ) {
      const message = "more has been deleted since the preview, so nothing was done. Preview it again.";
      throw new OffprintError("outdated", message);
    }
    return { report: report(await run(req, operation, options), false) };
  });
}

export function archiveOperationRoutes(router: AdminRouter, jobs: JobRunner): void {
  const { admin } = router;
  archiveVerifyRoutes(router, jobs);
  for (const operation of Object.keys(ARCHIVE_OPERATIONS) as ArchiveOperation[]) {
    admin.post(`/archive/${operation}/preview`, (req) => preview(req, jobs, operation));
    admin.post(`/archive/${operation}`, (req) => apply(req, jobs, operation));
  }
}
