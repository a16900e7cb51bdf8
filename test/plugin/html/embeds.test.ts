import { expect, test } from "vitest";
import { embedPageUrl } from "../../../plugin/html/index.ts";

test.each([
  ["https://www.youtube.com/embed/aqz-KE-bpKQ?feature=oembed", "https://www.youtube.com/watch?v=aqz-KE-bpKQ"],
  ["//www.youtube-nocookie.com/embed/aqz-KE-bpKQ", "https://www.youtube.com/watch?v=aqz-KE-bpKQ"],
  ["HTTP://YouTube.com/v/aqz-KE-bpKQ&hl=en", "https://www.youtube.com/watch?v=aqz-KE-bpKQ"],
  ["https://www.youtube.com/embed/videoseries?x=1&list=PL1", "https://www.youtube.com/playlist?list=PL1"],
  ["https://player.vimeo.com/video/1084537?app_id=1", "https://vimeo.com/1084537"],
  ["https://player.vimeo.com/video/1084537?h=ab12&app_id=1", "https://vimeo.com/1084537/ab12"],
  ["https://open.spotify.com/embed/episode/4r0?utm_source=oembed", "https://open.spotify.com/episode/4r0"],
])("the player %s has the page %s", (player, page) => {
  expect(embedPageUrl(player)).toBe(page);
});

test.each([
  "https://example.org/embed/1",
  "maps/a.html",
  "https://youtube.com.example.org/embed/aqz-KE-bpKQ",
])("%s stays as it is", (url) => expect(embedPageUrl(url)).toBe(url));
