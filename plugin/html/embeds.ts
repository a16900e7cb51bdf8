import { startSecondOf } from "./videos.ts";

/** For each kind of player: its address, and that of the page where a person can watch or hear the same. */
const PLAYERS: [player: RegExp, page: string][] = [
  [
    /^(?:www\.)?youtube(?:-nocookie)?\.com\/embed\/videoseries\?(?:.*&)?list=([\w-]+).*/i,
    "www.youtube.com/playlist?list=$1",
  ],
  [
    /^(?:www\.)?youtube(?:-nocookie)?\.com\/(?:embed|v)\/([\w-]{11})(?![\w-]).*/i,
    "www.youtube.com/watch?v=$1",
  ],
  // `h` is the key to an unlisted video.
  [/^player\.vimeo\.com\/video\/(\d+)\?(?:.*&)?h=(\w+).*/i, "vimeo.com/$1/$2"],
  [/^player\.vimeo\.com\/video\/(\d+).*/i, "vimeo.com/$1"],
  [/^open\.spotify\.com\/embed\/(\w+\/\w+).*/i, "open.spotify.com/$1"],
];

/** Where to link in place of an embedded player. An address that is no known player's is given back as it is. */
export function embedPageUrl(playerUrl: string): string {
  const bare = /^(?:https?:)?\/\/(.*)/i.exec(playerUrl.trim())?.[1] ?? "";
  const known = PLAYERS.find(([player]) => player.test(bare));
  if (!known) return playerUrl;
  const [page, start] = [`https://${bare.replace(...known)}`, startSecondOf(bare)];
  if (start === 0) return page;
  return page.includes("/watch?")
    ? `${page}&t=${start}s`
    : page.includes("//vimeo.")
      ? `${page}#t=${start}s`
      : page;
}
