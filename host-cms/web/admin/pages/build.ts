import type { BuildReport } from "../../../../plugin/static-site/index.ts";
import { rebuildPage, rebuildStaticSite } from "../../../features/static-site/index.ts";
import { html } from "../../../theme/index.ts";
import type { JobRunner } from "../jobs.ts";
import { pluralise, refusalMessage, rewordForAdmin, successMessages } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { noticeBox, problemSection } from "../views/components.ts";

function summary({ written, removed, unchanged }: BuildReport): string {
  return `${pluralise(written.length, "file")} written, ${removed.length} removed and ${unchanged} unchanged.`;
}

export function rebuildRoutes({ admin, editor }: AdminRouter, jobs: JobRunner): void {
  admin.post("/build", (req) =>
    jobs.start(req, "Rebuild of the static site", "/admin/settings/build", async () => {
      const built = await rebuildStaticSite(req.web);
      const lead = noticeBox(built.problems.length > 0 ? "warn" : "good", summary(built));
      return {
        report: html`${lead}${problemSection(built.problems, rewordForAdmin, "problem")}${problemSection(built.brokenLinks, rewordForAdmin, "broken link")}${problemSection(built.notices, rewordForAdmin, "note")}`,
      };
    }),
  );

  editor.post("/nodes/:id/rebuild", async (req) => {
    const node = await req.loadNode();
    const messages = await rebuildPage(req.web, node).then(
      (built) =>
        successMessages(
          `Rebuilt in the static site: ${summary(built)}`,
          built.problems.concat(built.notices),
        ),
      (error) => [refusalMessage(error)],
    );
    return req.redirect(`/admin/nodes/${node.id}`, messages);
  });
}
