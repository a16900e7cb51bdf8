/** `restore --to NAME`. */
import { restoreToConnection } from "../../features/connections/index.ts";
import type { Site } from "../../features/index.ts";
import { askForMissingSecrets, connectionProgress } from "../connection-output.ts";
import { countLabel, exitOneIf, print, printJson, warn } from "../output.ts";

export async function runRestoreTo(
  site: Site,
  name: string,
  { dryRun = false, json = false },
): Promise<void> {
  await askForMissingSecrets(site);
  const result = await restoreToConnection(site, name, { dryRun, ...connectionProgress(name) });
  const { posts, uploads, terms, present, problems, notices } = result;
  exitOneIf(problems.length > 0);
  if (json) return printJson(result);
  if (dryRun) print([...posts, ...uploads.map((path) => `files/${path}`)].map((item) => `create ${item}`));
  warn([...notices, ...problems]);
  const counts = `${countLabel(posts.length, "post")}, ${countLabel(uploads.length, "file")} and ${countLabel(terms.length, "term")}`;
  const had = present > 0 ? ` It had ${countLabel(present, "post")} already.` : "";
  if (posts.length + uploads.length + terms.length > 0)
    print(`${dryRun ? "Would create" : "Created"} ${counts} in ${name}.${had}`);
  else
    print(
      `Nothing ${problems.length > 0 ? "was created" : "to do"}: ${name} has ${countLabel(present, "post")} of the archive.`,
    );
}
