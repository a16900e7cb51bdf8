/** Brings a form that a browser kept unsaved up to date with its page. Nothing is saved. */

import { throwNotFound } from "../errors.ts";
import { type AdminRequest, parseWholeNumber } from "./admin-request.ts";
import type { MergedUnsavedText } from "./browser/unsaved-store.ts";
import {
  formTimeZone,
  formToNodeInput,
  nodeToFormValues,
  publishAtFormValue,
  withoutZeroSeconds,
} from "./node-values.ts";
import { partNames } from "./plain-words.ts";
import { mergeTyped } from "./save-form.ts";

export async function mergeUnsavedForm(req: AdminRequest): Promise<MergedUnsavedText> {
  const { site, form } = req;
  const [current] = await site.nodes.byUuids([req.field("page")]);
  if (!current) throwNotFound("the page is gone.");
  const revision = String(current.revision);
  const base = await site.nodes.revision(current, parseWholeNumber(form.get("revision")));
  if (!base) {
    const warning = `The version that your text started from is gone, so nothing could be merged. If you save, the page as it is now stays as revision ${revision}.`;
    return { values: { ...Object.fromEntries(form), revision }, warning };
  }
  const { content, overlaps } = await mergeTyped(
    site,
    base,
    formToNodeInput(form, req.timeZone, [base, current]),
    current,
  );
  // The typed times are in the zone that the form had.
  const timeZone = formTimeZone(form, req.timeZone);
  const values = Object.fromEntries(nodeToFormValues({ ...current, ...content }, timeZone));
  const publishAt = req.field("publishAt");
  if (withoutZeroSeconds(publishAt) !== publishAtFormValue(base.publishAt, timeZone))
    values.publishAt = publishAt;
  const warning =
    overlaps.length > 0
      ? `The page has changed since, also in the ${partNames(overlaps, " and ")}. There you see your own text. If you save, the other stays as revision ${revision}.`
      : undefined;
  return { values: { ...values, timeZone }, warning };
}
