import type { FileSyncStatus } from "../../../../plugin/mirror/index.ts";
import type { Html } from "../../../theme/index.ts";
import type { StatusTone } from "../browser/icons.ts";
import { statusBadge } from "./components.ts";

export type FileSyncState = FileSyncStatus["state"];

export const FILE_STATES: Record<FileSyncState, { tone: StatusTone; label: string; meaning: string }> = {
  "in-sync": { tone: "good", label: "In sync", meaning: "The file matches the page." },
  edited: {
    tone: "warn",
    label: "Edited outside",
    meaning: "The file has an edit that the page has not taken.",
  },
  moved: {
    tone: "warn",
    label: "Moved outside",
    meaning: "The file was moved, and the page has not followed.",
  },
  new: { tone: "warn", label: "Not read", meaning: "The file belongs to no page." },
  conflict: { tone: "bad", label: "In conflict", meaning: "The page was changed in two places at once." },
  "conflict-copy": {
    tone: "warn",
    label: "Conflict copy",
    meaning: "Git or a sync program has left another version beside the file.",
  },
  unreadable: { tone: "bad", label: "Unreadable", meaning: "The file cannot be read." },
  missing: { tone: "bad", label: "Missing", meaning: "The file is gone." },
  unwritten: { tone: "bad", label: "Not written", meaning: "The latest save is not in the file yet." },
  "not-archived": { tone: "quiet", label: "No file", meaning: "The archive leaves this page out." },
};

export function fileStateBadge(name: FileSyncState): Html {
  return statusBadge(FILE_STATES[name].tone, FILE_STATES[name].label);
}
