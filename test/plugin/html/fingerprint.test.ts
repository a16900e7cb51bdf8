import { expect, test } from "vitest";
import { htmlFingerprint } from "../../../plugin/html/fingerprint.ts";

test.each([
  ["<p>a b</p><p>c</p>", "<p>\n  a\n  b\n</p>\n\n<p>c</p>"],
  ['<a href="é" id="x">a</a>', '<a id="x" href="%C3%A9">a</a>'],
  ['<q cite="a b">é</q>', '<q cite="a%20b">e\u0301</q>'],
  ["<b>a </b>b<br>c", "<b>a</b> b <br>\nc"],
  ['<p style="color:#FFF;margin:.5em;">a</p>', '<p style="color: #fff; margin: 0.5em">a</p>'],
  ["<style>a{b:c}</style>", "<style>\n  a {\n    b: c;\n  }\n</style>"],
])("only formatting differs: %j and %j", (a, b) => {
  expect(htmlFingerprint(a)).toBe(htmlFingerprint(b));
});

test.each([
  ["<p>a b</p>", "<p>ab</p>"],
  ["<p>a b</p>", "<p>a&nbsp;b</p>"],
  ["<b>a</b> <i>b</i>", "<b>a</b><i>b</i>"],
  ["<b>a</b> b", "<b>a b</b>"],
  ["a <img> b", "a<img> b"],
  ["<p>a</p><p>b</p>", "<p>a b</p>"],
  ["<pre>a\n b</pre>", "<pre>a\nb</pre>"],
  ["<pre> a</pre>", "<pre>a</pre>"],
  ['<a href="a">a</a>', '<a href="b">a</a>'],
  ["<!--a-->", "<!--b-->"],
  ['<script>a("b c")</script>', '<script>a("b  c")</script>'],
  ["<style>a :hover{}</style>", "<style>a:hover{}</style>"],
  ['<style>a{content:"b c"}</style>', '<style>a{content:"b  c"}</style>'],
  ['<input value="a b">', '<input value="a b ">'],
])("content differs: %j and %j", (a, b) => {
  expect(htmlFingerprint(a)).not.toBe(htmlFingerprint(b));
});
