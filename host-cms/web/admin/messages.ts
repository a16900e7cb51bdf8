import { OffprintError, type Problem } from "../../../plugin/index.ts";
import { STATUS_TONES, type StatusTone } from "./browser/icons.ts";
import { rewordFileMessage, rewordForAdmin } from "./plain-words.ts";

export { capitalise, rewordFileMessage, rewordForAdmin } from "./plain-words.ts";

/** A message shown at the top of an admin page. */
export interface AdminMessage {
  tone: StatusTone;
  text: string;
  /** Where to go next, among the admin pages. */
  link?: [label: string, path: string];
}

/** The most JSON that fits in a cookie after base64 encoding. */
const COOKIE_JSON_BYTES = 2700;
const MAX_TEXT_LENGTH = 600;

/** A count with its noun, such as "1 page" or "1,200 pages". */
export function pluralise(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function warningMessage(text: string, link?: AdminMessage["link"]): AdminMessage {
  return { tone: "warn", text, link };
}

export function problemWarnings(problems: Problem[]): AdminMessage[] {
  return problems.map(({ item, message }) => warningMessage(`${item}: ${rewordFileMessage(message)}`));
}

/** Says that an action succeeded, and then warns of each problem that it met. */
export function successMessages(text: string, problems: Problem[] = []): AdminMessage[] {
  return [{ tone: "good", text }, ...problemWarnings(problems)];
}

/** The message for an error that the user can fix. Any other error is rethrown. */
export function refusalMessage(error: unknown): AdminMessage {
  if (error instanceof OffprintError) return { tone: "bad", text: rewordForAdmin(error.message) };
  throw error;
}

export function encodeMessageCookie(messages: AdminMessage[]): string {
  const kept: AdminMessage[] = [];
  for (const message of messages) {
    const ending = message.text.length > MAX_TEXT_LENGTH ? "…" : "";
    const short = { ...message, text: message.text.slice(0, MAX_TEXT_LENGTH) + ending };
    if (Buffer.byteLength(JSON.stringify([...kept, short])) > COOKIE_JSON_BYTES) break;
    kept.push(short);
  }
  const left = messages.length - kept.length;
  if (left > 0) kept.push(warningMessage(`And ${left} more.`, ["See the archive", "/admin/archive"]));
  return Buffer.from(JSON.stringify(kept)).toString("base64url");
}

/** Reads the messages cookie. Every value is checked, since the browser could have changed it. */
export function decodeMessageCookie(packed = ""): AdminMessage[] {
  try {
    const messages: AdminMessage[] = JSON.parse(Buffer.from(packed, "base64url").toString());
    return messages.map(({ tone, text, link }) => ({
      tone: STATUS_TONES.includes(tone) ? tone : "note",
      text: String(text),
      link: link && String(link[1]).startsWith("/admin/") ? [String(link[0]), String(link[1])] : undefined,
    }));
  } catch {
    return [];
  }
}
