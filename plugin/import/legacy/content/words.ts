const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]{1,2}|\p{sc=Thai}{1,5}|[\p{L}\p{N}\p{M}]+/gu;

/** Counts words. Chinese, Japanese and Thai have no spaces, so they are counted by typical word length. */
export function countWords(text: string): number {
  let count = 0;
  let inWord = false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0xa0) return text.match(WORD)?.length ?? 0;
    const letter: boolean = (code >= 48 && code <= 57) || ((code | 32) >= 97 && (code | 32) <= 122);
    if (letter && !inWord) count++;
    inWord = letter;
  }
  return count;
}

/** Equal for two texts that differ only in case, spacing and punctuation. */
export function comparableText(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "");
}

/** FNV-1a, continuing from `seed` and skipping white space. 30 bits, which V8 holds unboxed. */
export function hashIgnoringSpace(text: string, seed = 0x11c9dc5): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 32 && code !== 0xa0) hash = Math.imul(hash ^ code, 0x01000193);
  }
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}

/** For comparing texts by their letters and digits alone. */
export const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "");
