/** What the buttons of the node form do to a page's status and schedule. */
import { isFuture, isoTimestamp } from "../../../plugin/core/index.ts";
import { parseDateIn } from "../../../plugin/format/index.ts";
import { type Node, type NodeInput, OffprintError } from "../../../plugin/index.ts";
import { dateOnPublishing } from "../../content/index.ts";
import { throwBadInput } from "../errors.ts";
import type { AdminRequest } from "./admin-request.ts";
import type { AdminMessage } from "./messages.ts";
import { formTimeZone, publishAtFormValue, withoutZeroSeconds } from "./node-values.ts";

/** The values of the buttons, which are all named `intent`. */
export type Intent =
  | "draft"
  | "update"
  | "publish"
  | "publish-now"
  | "schedule"
  | "schedule-for-date"
  | "unpublish"
  | "unschedule";

export interface PublishingChange {
  /** Goes on top of the form's other values, also after a merge. */
  input: Pick<NodeInput, "status" | "publishAt" | "created">;
  /** What was done, in a word, if it was more than saving. */
  done?: string;
  /** The query of the form that is shown next. */
  query?: Record<string, string>;
  note?: AdminMessage;
}

/** The revision that the form was filled from, and the current one. A new page has neither. */
type Versions = [base?: Node, current?: Node];

function typedTime({ form, timeZone }: AdminRequest): string | undefined {
  const typed = form.get("publishAt")?.trim();
  return typed ? parseDateIn(formTimeZone(form, timeZone), typed) : undefined;
}

function schedule(publishAt: string | undefined): PublishingChange {
  if (!publishAt) throwBadInput("to schedule the page, fill in a day and a time under “Publish later”.");
  if (!isFuture(publishAt))
    throwBadInput("the time to publish at has passed. Choose a later one, or publish the page now.");
  return { input: { status: "draft", publishAt }, done: "Scheduled" };
}

const UNSCHEDULE: PublishingChange = { input: { publishAt: null }, done: "Unscheduled" };

async function publishNow({ site }: AdminRequest, typed: NodeInput, current?: Node) {
  const input: PublishingChange["input"] = { status: "published", publishAt: null };
  if (current?.status === "draft" && (typed.created ?? current.created) === current.created)
    input.created = await dateOnPublishing(site.db, current, isoTimestamp());
  return { input, done: "Published" };
}

/** With a time in the future, saves the text and asks whether to publish now or then. */
function publish(req: AdminRequest, typed: NodeInput, current?: Node) {
  const later = [typedTime(req), typed.created].find((date) => date && isFuture(date));
  if (!later || current?.status === "published") return publishNow(req, typed, current);
  return { input: {}, query: { publishAt: later, ask: "when" } };
}

function saveDraft(req: AdminRequest, current?: Node): PublishingChange {
  if (current?.status === "published" || current?.publishAt) {
    const [state, when] = current.publishAt ? ["scheduled", "then"] : ["published", "at once"];
    const message = `this page has been ${state} since you opened it, so visitors would get your changes ${when}. Nothing was saved. Press Update if you want that.`;
    throw new OffprintError("outdated", message);
  }
  const publishAt = typedTime(req);
  if (!publishAt) return { input: {} };
  const text = "The page is saved as a draft. It is not scheduled until you press Schedule.";
  return { input: {}, query: { publishAt }, note: { tone: "note", text } };
}

/** Changes the schedule only if the page has one, and its time was edited. */
function update(req: AdminRequest, versions: Versions): PublishingChange {
  const typed = req.form.get("publishAt");
  if (typed === null || !versions.some((node) => node?.publishAt)) return { input: {} };
  const timeZone = formTimeZone(req.form, req.timeZone);
  if (versions.some((node) => publishAtFormValue(node?.publishAt, timeZone) === withoutZeroSeconds(typed)))
    return { input: {} };
  return typed.trim() === "" ? UNSCHEDULE : schedule(typedTime(req));
}

/** What the pressed button asks for. A script's post may name no button, and then its `status` field decides. */
export async function publishingChange(
  req: AdminRequest,
  typed: NodeInput,
  versions: Versions = [],
): Promise<PublishingChange> {
  const [, current] = versions;
  switch (req.field("intent") as Intent | "") {
    case "":
      return { input: {} };
    case "draft":
      return saveDraft(req, current);
    case "update":
      return update(req, versions);
    case "publish":
      return publish(req, typed, current);
    case "publish-now":
      return publishNow(req, typed, current);
    case "schedule":
      return schedule(typedTime(req));
    case "schedule-for-date":
      return schedule(typed.created);
    case "unpublish":
      return { input: { status: "draft", publishAt: null }, done: "Unpublished" };
    case "unschedule":
      if (current?.status !== "published") return UNSCHEDULE;
      return throwBadInput(
        "this page has been published meanwhile. Press Unpublish to take it off the site.",
      );
    default:
      return throwBadInput("choose what to do with one of the form's buttons.");
  }
}
