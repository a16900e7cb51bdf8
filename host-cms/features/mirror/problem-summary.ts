import type { Problem } from "../../../plugin/index.ts";

/** For each kind of problem: what is counted, and what to say of one and of several. */
const SUMMARIES: Record<string, [noun: string, one: string, several: string]> = {
  edited: [
    "file",
    "was edited outside the CMS, and is not read",
    "were edited outside the CMS, and are not read",
  ],
  moved: [
    "file",
    "was moved, and its page has not followed",
    "were moved, and their pages have not followed",
  ],
  new: ["file", "has no page", "have no page"],
  conflict: ["conflict", "is open", "are open"],
  "conflict-copy": ["file", "is a conflict copy", "are conflict copies"],
  unreadable: ["file", "cannot be read", "cannot be read"],
  missing: ["file", "is missing", "are missing"],
  unwritten: ["file", "could not be written", "could not be written"],
  damaged: ["file", "is changed or damaged", "are changed or damaged"],
  "missing-upload": ["upload", "is missing", "are missing"],
  other: ["problem", "needs attention", "need attention"],
};

/** A sentence for each kind of problem, such as "84 files were edited outside the CMS, and are not read." */
export function summariseProblems(problems: Pick<Problem, "code">[]): string[] {
  const kinds = problems.map(({ code }) => (Object.hasOwn(SUMMARIES, code) ? code : "other"));
  return Object.entries(SUMMARIES).flatMap(([kind, [noun, one, several]]) => {
    const count = kinds.filter((each) => each === kind).length;
    if (count === 0) return [];
    const counted = kind === "other" && count < kinds.length ? `other ${noun}` : noun;
    return count === 1 ? `1 ${counted} ${one}.` : `${count.toLocaleString("en")} ${counted}s ${several}.`;
  });
}
