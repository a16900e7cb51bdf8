/** Publishes scheduled drafts when their time has come. */
import { errorMessage, isoTimestamp } from "../../../plugin/core/index.ts";
import { sitePathOfNode } from "../../../plugin/format/index.ts";
import { type Node, type NodeInput, OffprintError, type Problem } from "../../../plugin/index.ts";
import type { SyncNotice } from "../../../plugin/mirror/index.ts";
import { dateOnPublishing } from "../../content/index.ts";
import { type LeaderTask, selectDueNodeIds } from "../../database/index.ts";
import type { ServerContext } from "../server-context.ts";
import type { Site } from "../site.ts";

/** Stands for the user in the revision. */
const EDITOR = "the schedule";

export interface DueResult {
  /** One notice for each node that was published. */
  published: SyncNotice[];
  problems: Problem[];
}

/** The due nodes are chosen under the write lock, so of several processes only one publishes each. */
export async function publishDueNodes({ db, nodes, offprint }: Site): Promise<DueResult> {
  const now = isoTimestamp();
  const heads = await nodes.headsByIds(await selectDueNodeIds(db, now));
  if (heads.length === 0) return { published: [], problems: [] };
  // An edit that was not read yet may have moved the time, or deleted the page.
  const { waiting = [] } = (await offprint?.syncNodes(heads.map(({ uuid }) => uuid))) ?? {};
  const { due, saved } = await db.transaction(async () => {
    const due = (await nodes.byIds(await selectDueNodeIds(db, now))).filter(
      ({ uuid }) => !waiting.includes(uuid),
    );
    const inputs: NodeInput[] = [];
    for (const node of due) {
      const created = await dateOnPublishing(db, node, node.publishAt ?? now);
      inputs.push({ uuid: node.uuid, status: "published", created });
    }
    return { due, saved: await nodes.saveMany(inputs, { editor: EDITOR }) };
  });
  const result: DueResult = { published: [], problems: saved.problems };
  for (const [index, node] of due.entries()) {
    const outcome = saved.results[index];
    if (outcome instanceof OffprintError) {
      result.problems.push(noticeAbout(node, outcome.code, `not published on schedule: ${outcome.message}`));
    } else result.published.push(noticeAbout(node, "published", "published, as it was scheduled."));
  }
  return result;
}

function noticeAbout(node: Node, code: string, message: string): SyncNotice {
  return { item: `/${sitePathOfNode(node)}`, code, message, uuid: node.uuid };
}

/** Catches up before the server is ready, and then looks at the start of each second. */
export function publishDueTask({ site, log }: Pick<ServerContext, "site" | "log">): LeaderTask {
  return async () => {
    let logged = new Set<string>();
    const check = async (): Promise<void> => {
      const { published, problems } = await publishDueNodes(site).catch((error): DueResult => {
        const message = `not checked: ${errorMessage(error)}`;
        return { published: [], problems: [{ item: "Scheduled pages", code: "failed", message }] };
      });
      for (const { item, message } of published) log.info(`${item}: ${message}`);
      const lines = new Set(problems.map(({ item, message }) => `${item}: ${message}`));
      for (const line of lines) if (!logged.has(line)) log.warn(line);
      logged = lines;
    };
    let timer: NodeJS.Timeout | undefined;
    let [running, isActive] = [Promise.resolve(), true];
    const tick = (): void => {
      running = check().then(() => {
        if (isActive) timer = setTimeout(tick, 1005 - (Date.now() % 1000)).unref();
      });
    };
    tick();
    await running;
    return async () => {
      isActive = false;
      clearTimeout(timer);
      await running;
    };
  };
}
