import type { BuildReport } from "../../../../plugin/static-site/index.ts";
import { rebuildAll, rebuildPage } from "../../../features/static-site/index.ts";
import { html } from "../../../theme/index.ts";
import type { Jobs } from "../jobs.ts";
import { counted, good, refusalFrom, sentence, warningsFrom } from "../messages.ts";
import type { Router } from "../router.ts";
import { notice, problemSection } from "../views/parts.ts";

function summary({ written, removed, unchanged }: BuildReport): string {
  return `${counted(written.length, "file")} written, ${removed.length} removed and ${unchanged} unchanged.`;
}

export function buildRoutes({ admin, editor }: Router, jobs: Jobs): void {
  admin.post("/build", (visit) =>
    jobs.start(visit, "Rebuild of the static site", "/admin/settings/build", async () => {
      const built = await rebuildAll(visit.web);
      const lead = notice(built.problems.length > 0 ? "warn" : "good", summary(built));
      return {
        report: html`${lead}${problemSection(built.problems, sentence, "problem")}${problemSection(built.brokenLinks, sentence, "broken link")}${problemSection(built.notices, sentence, "note")}`,
      };
    }),
  );

  editor.post("/nodes/:id/rebuild", async (visit) => {
    const node = await visit.node();
    const messages = await rebuildPage(visit.web, node).then(
      (built) => [
        good(`Rebuilt in the static site: ${summary(built)}`),
        ...warningsFrom([...built.problems, ...built.notices]),
      ],
      (error) => [refusalFrom(error)],
    );
    return visit.redirect(`/admin/nodes/${node.id}`, ...messages);
  });
}
