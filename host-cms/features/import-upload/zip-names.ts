/** A ZIP from an older Windows has its names in that computer's code page, and does not say which. */
import { decodeWithEncoding } from "../../../plugin/html/index.ts";

/** The upper half of the Western DOS code page, which browsers have no decoder for. */
const CP850 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0";

/** What the runs of non-ASCII characters look like if an encoding is the right one. The first that fits is taken. */
const CANDIDATES: [encoding: string, fits: RegExp][] = [
  ["cp850", /^\p{sc=Latin}{1,3}$/u],
  ["windows-1252", /^\p{sc=Latin}{1,3}$/u],
  ["ibm866", /^[А-яЁё№]+$/u],
  ["windows-1251", /^[А-ЯЁІЇЄ№]?[а-яёіїє]*$/u],
  ["EUC-KR", /^\p{sc=Hangul}+$/u],
  ["Shift_JIS", /^[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/u],
  ["GBK", /^[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]+$/u],
];

function decode(name: Buffer, encoding: string): string {
  if (encoding !== "cp850") return decodeWithEncoding(name, encoding);
  return name.toString("latin1").replace(/[\x80-\xff]/g, (byte) => CP850.charAt(byte.charCodeAt(0) - 0x80));
}

/** A capital inside a word, or letters of two alphabets side by side, suggest the wrong code page. */
const GARBLED =
  /\p{Ll}[^\0-\x7f\P{Lu}]|[^\0-\x7f\P{Ll}]\p{Lu}[^\0-\x7f]|[a-z]\p{sc=Cyrillic}|\p{sc=Cyrillic}[a-z]/u;

/** Guesses one encoding for all the names that are not UTF-8, and returns it with a decoder. */
export function guessNameEncoding(names: Buffer[]): { encoding: string; decode(name: Buffer): string } {
  const sample = names.slice(0, 500);
  const misfits = CANDIDATES.map(([encoding, fits]) => {
    const isWrong = (text: string) =>
      GARBLED.test(text) || text.match(/[^\0-\x7f]+/g)?.some((run) => !fits.test(run));
    return sample.filter((name) => isWrong(decode(name, encoding))).length;
  });
  const [encoding = "cp850"] = CANDIDATES[misfits.indexOf(Math.min(...misfits))] ?? [];
  return { encoding, decode: (name) => decode(name, encoding) };
}
