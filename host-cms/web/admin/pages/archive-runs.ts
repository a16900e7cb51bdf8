import { OffprintError, type Outcome } from "../../../../plugin/index.ts";
import { problemOf, type Step } from "../../../../plugin/mirror/index.ts";
import { pluginOf } from "../../../features/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import type { Jobs, Progress, Result } from "../jobs.ts";
import { counted, fileNote, sentence } from "../messages.ts";
import type { Router } from "../router.ts";
import { itemList, notice } from "../views/parts.ts";
import { countFrom, type Visit } from "../visit.ts";

export const RUNS = {
  sync: { label: "Sync", meaning: "Compare every file with its page now, and act as the mode says." },
  export: {
    label: "Export",
    meaning: "Write every page whose file is not right. An edited file is kept as a copy first.",
  },
  restore: {
    label: "Restore",
    meaning: "Read every new or changed file into the CMS, whatever the mode. No file is changed.",
  },
};
type Run = keyof typeof RUNS;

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
  const groups = Object.entries(ACTIONS).flatMap(([action, [noun, what]]) => {
    const items = steps
      .filter((step) => step.action === action)
      .map(({ file, reason, conflict }) => ({
        item: file,
        message: `${sentence(reason)}${conflict ? "; a conflict is recorded" : ""}.`,
      }));
    return items.length > 0
      ? [html`<h2>${counted(items.length, noun)} ${isPreview && "will be "}${what}</h2>${itemList(items)}`]
      : [];
  });
  const left = [...reports.map(problemOf), ...notices].map(({ item, message }) => ({
    item,
    message: fileNote(message),
  }));
  const lead =
    steps.length === 0
      ? notice(
          "note",
          left.length === 0 ? "Nothing to do: every file matches its page." : "This changes nothing.",
        )
      : notice("note", isPreview ? "This is a preview. Nothing has been changed yet." : "Finished.");
  return html`${lead}${groups}${left.length > 0 && html`<h2>${counted(left.length, "thing")} to look at</h2>${itemList(left)}`}`;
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
  const next = {
    label,
    path: `/admin/archive/${run}`,
    fields: { confirmed },
    look: confirmed > 0 ? "danger" : "primary",
  };
  return { report: report(outcome, true), next };
}

/** `confirmed` is how many deletions the person saw and agreed to. */
async function carryOut({ site }: Visit, run: Run, confirmed: number, progress: Progress): Promise<Result> {
  const [offprint, confirmDeletes] = [pluginOf(site), confirmed > 0];
  if (
    confirmDeletes &&
    deletions(await offprint[run]({ ...progress, confirmDeletes, dryRun: true })) > confirmed
  )
    throw new OffprintError(
      "outdated",
      "more has been deleted since the preview, so nothing was done. Preview it again.",
    );
  return { report: report(await offprint[run]({ ...progress, confirmDeletes }), false) };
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
