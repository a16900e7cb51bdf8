import { expect, test } from "vitest";
import { withPlainCards } from "../../../../plugin/hosts/webhooks/ghost-cards.ts";

test("a post without such cards keeps its bytes", () => {
  const html = "<P class=a>One<br/>two";
  expect(withPlainCards(html)).toBe(html);
});

test("an embed becomes a link to its page, and its title stays text", () => {
  const frame =
    '<iframe src="https://www.youtube.com/embed/aqz-KE-bpKQ?feature=oembed" title="A <b> &amp; c">';
  expect(withPlainCards(`<figure>${frame}</iframe><figcaption>Film</figcaption></figure>`)).toBe(
    '<figure><a href="https://www.youtube.com/watch?v=aqz-KE-bpKQ">A &lt;b&gt; &amp; c</a><figcaption>Film</figcaption></figure>',
  );
});

test("the marks around a card for members stay where they were", () => {
  const gated = (card) =>
    `<!--kg-gated-block:begin nonMember:false-->${card}<!--kg-gated-block:end--><p>Free</p>`;
  expect(withPlainCards(gated('<iframe src="/paid"></iframe>'))).toBe(gated('<a href="/paid">/paid</a>'));
});

test("a sign-up form, which only Ghost can answer, is left out", () => {
  const card =
    '<div class="kg-card kg-signup-card"><h2>Join</h2><form><button>Subscribe</button></form></div>';
  expect(withPlainCards(`<p>Text</p>${card}`)).toBe("<p>Text</p>");
});
