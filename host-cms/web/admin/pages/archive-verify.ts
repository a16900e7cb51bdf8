import type { VerifyReport } from "../../../../plugin/mirror/index.ts";
import { fetchUploadFromConnections } from "../../../features/connections/index.ts";
import { remediesNamedIn, verifySite } from "../../../features/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import type { ConfirmButton, JobRunner } from "../jobs.ts";
import { pluralise, rewordFileMessage } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { VERIFY_PATH } from "../views/archive-checks.ts";
import { noticeBox, problemSection } from "../views/components.ts";

const TITLES = { check: "Verify", repair: "Repair", accept: "Accept the changes" };
type Action = keyof typeof TITLES;

function reportOf({ checked, rehearsed, problems, notices, repaired }: VerifyReport): Html {
  const files = pluralise(checked.pages + checked.sources + checked.uploads + checked.others, "file");
  const rehearsal = rehearsed !== null && `, and a restore of ${pluralise(rehearsed, "page")} was rehearsed`;
  const verdict = problems.length === 0 ? "The archive is whole." : "The archive needs attention.";
  const box = noticeBox(
    problems.length === 0 ? "good" : "bad",
    html`${verdict} Every byte of ${files} was read${rehearsal}.`,
  );
  return html`${box}${problemSection(repaired, rewordFileMessage, "repaired file")}${problemSection(problems, rewordFileMessage, "problem")}${problemSection(notices, rewordFileMessage, "remark")}`;
}

/** A repair is offered first. What it leaves can only be accepted, or put back by hand. */
function nextButton(action: Action, { problems }: VerifyReport): ConfirmButton | undefined {
  const named = remediesNamedIn(problems.map(({ message }) => message));
  const target = (next: Action) => ({ path: VERIFY_PATH, fields: { action: next } });
  if (action === "check" && named.includes("repair"))
    return { ...target("repair"), label: "Repair, keeping copies", look: "primary" };
  if (action !== "accept" && named.includes("accept"))
    return { ...target("accept"), label: "Accept these files as they are", look: "danger" };
  return undefined;
}

function verify(req: AdminRequest, jobs: JobRunner) {
  const action = (["repair", "accept"] as const).find((name) => name === req.field("action")) ?? "check";
  const { site } = req;
  return jobs.start(req, TITLES[action], "/admin/archive", async (progress) => {
    const logins = new Map();
    const report = await verifySite(site, {
      ...progress,
      repair: action === "repair",
      accept: action === "accept",
      fetchUpload: (path) => fetchUploadFromConnections(site, path, logins),
    });
    return { report: reportOf(report), next: nextButton(action, report) };
  });
}

export function archiveVerifyRoutes({ admin }: AdminRouter, jobs: JobRunner): void {
  admin.post("/archive/verify", (req) => verify(req, jobs));
}
