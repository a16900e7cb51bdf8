/** Publishes scheduled drafts at their time. The rules of `publishAt` itself are in content/schedule.ts. */

export { publishDueNodes, publishDueTask } from "./publish-due.ts";
