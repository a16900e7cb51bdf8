import { decodeHTML } from "entities/decode";

/** A message or a caption of WordPress's as one line, with nothing that a terminal would act on. */
export function htmlToText(html: string): string {
  return decodeHTML(html.replace(/<[^<>]*>/g, " "))
    .replace(/[\p{Cc}\s]+/gu, " ")
    .trim();
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
