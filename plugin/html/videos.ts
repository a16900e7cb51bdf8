// The addresses of YouTube and Vimeo videos.

export interface Video {
  service: "YouTube" | "Vimeo";
  /** The player to put in an iframe. It starts by itself, at the time that the address gave. */
  playerUrl: string;
}

const YOUTUBE_HOST = /^(?:(?:www|m|music)\.)?youtube(?:-nocookie)?\.com$/;
const YOUTUBE_PATH = /^\/(?:embed|v|shorts|live)\/([^/]+)\/?$/;
const VIMEO_HOST = /^(?:(?:www|player)\.)?vimeo\.com$/;
/** The second group is the key to an unlisted video. */
const VIMEO_PATH =
  /^(?:\/channels\/[^/]+|\/groups\/[^/]+\/videos|\/(?:album|showcase)\/[^/]+\/video|\/video)?\/(\d+)(?:\/([\da-f]+))?\/?$/;

/** The second at which a video's address says to start, as in `?t=90`, `?start=90` or `#t=1m30s`. Else 0. */
export function startSecondOf(url: string): number {
  const time = /[?&#](?:t|start)=([\dhms:]+)/i.exec(url)?.[1] ?? "";
  if (/^\d+(?::\d+)+$/.test(time)) return time.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
  const [, hours = 0, minutes = 0, seconds = 0] = /^(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s?)?$/i.exec(time) ?? [];
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
}

function youTubePlayer({ hostname, pathname, searchParams, href }: URL): string | undefined {
  const isList = /^\/(?:playlist|embed\/videoseries)\/?$/.test(pathname);
  const inPath = hostname === "youtu.be" ? pathname.split("/")[1] : YOUTUBE_PATH.exec(pathname)?.[1];
  const id = isList ? "videoseries" : /^\/watch\/?$/.test(pathname) ? searchParams.get("v") : inPath;
  const list = /^[\w-]+$/.exec(searchParams.get("list") ?? "")?.[0];
  if (!id || !/^[\w-]{11}$/.test(id) || (isList && !list)) return undefined;
  const start = startSecondOf(href);
  const settings = `${list ? `&list=${list}` : ""}${start ? `&start=${start}` : ""}`;
  return `https://www.youtube-nocookie.com/embed/${id}?autoplay=1${settings}`;
}

function vimeoPlayer({ pathname, searchParams, href }: URL): string | undefined {
  const [, id, key = /^\w+$/.exec(searchParams.get("h") ?? "")?.[0]] = VIMEO_PATH.exec(pathname) ?? [];
  const start = startSecondOf(href);
  const settings = `${key ? `&h=${key}` : ""}${start ? `#t=${start}s` : ""}`;
  return id && `https://player.vimeo.com/video/${id}?autoplay=1&dnt=1${settings}`;
}

/** The video or playlist at an address. Undefined for any other page, such as a channel's. */
export function videoAt(address: string): Video | undefined {
  const full = address.trim().replace(/^\/\//, "https://");
  if (!/^https?:\/\//i.test(full) || !URL.canParse(full)) return undefined;
  const url = new URL(full);
  const isYouTube = url.hostname === "youtu.be" || YOUTUBE_HOST.test(url.hostname);
  const playerUrl = isYouTube ? youTubePlayer(url) : VIMEO_HOST.test(url.hostname) && vimeoPlayer(url);
  return playerUrl ? { service: isYouTube ? "YouTube" : "Vimeo", playerUrl } : undefined;
}
