import { expect, test } from "vitest";
import { embedPageUrl, filterHtml, videoAt } from "../../../plugin/html/index.ts";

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

const ID = "aqz-KE-bpKQ";
const YOUTUBE = `https://www.youtube-nocookie.com/embed/${ID}?autoplay=1`;
const VIMEO = "https://player.vimeo.com/video/1084537?autoplay=1&dnt=1";

test.each([
  [`https://www.youtube.com/watch?feature=share&v=${ID}`, YOUTUBE],
  [`http://m.youtube.com/watch?v=${ID}&t=1h2m3s`, `${YOUTUBE}&start=3723`],
  [`HTTPS://YOUTU.BE/${ID}?si=x&t=90`, `${YOUTUBE}&start=90`],
  [`//youtube.com/shorts/${ID}#t=1:30`, `${YOUTUBE}&start=90`],
  [`https://www.youtube.com/live/${ID}?list=PL1`, `${YOUTUBE}&list=PL1`],
  [embedPageUrl(`https://www.youtube.com/embed/${ID}?start=5`), `${YOUTUBE}&start=5`],
  ["https://www.youtube.com/playlist?list=PL1", `${YOUTUBE.replace(ID, "videoseries")}&list=PL1`],
  ["https://vimeo.com/channels/staffpicks/1084537?share=copy", VIMEO],
  [embedPageUrl("https://player.vimeo.com/video/1084537?h=ab12#t=1m2s"), `${VIMEO}&h=ab12#t=62s`],
  ...["https://www.youtube.com/@blender", "https://youtu.be/short", "https://vimeo.com/blender"].map(
    (url) => [url, undefined],
  ),
  [`https://youtube.com.example.org/watch?v=${ID}`, undefined],
  [`https://youtube.com@example.org/watch?v=${ID}`, undefined],
])("%s plays in %s", (url, player) => expect(videoAt(url)?.playerUrl).toBe(player));

test.each([
  ['<iframe src="//a.example/"></iframe>', '<p><a href="https://a.example/">https://a.example/</a></p>'],
  ['<p>See <IFRAME SRC="/a.pdf" title="<A>">no</IFRAME></p>', '<p>See <a href="/a.pdf">&lt;A&gt;</a></p>'],
  ['a <iframe src="about:blank" data-src="b.html"></iframe>', 'a <a href="b.html">b.html</a>'],
  [
    `<iframe title=A src=https://youtube.com/embed/${ID}>`,
    `<p><a href="https://www.youtube.com/watch?v=${ID}">A</a></p>`,
  ],
  ['<a href="a">a<iframe src="b"></iframe></a>', '<a href="a">a</a><a href="b">b</a>'],
  [
    '<iframe src=" Java\tScript:a()//"></iframe><iframe src="data:text/html,a"></iframe><iframe srcdoc="a"></iframe>',
    "",
  ],
])("the filter makes %s into %s", (body, html) => expect(filterHtml(body, "filtered_html").html).toBe(html));
