import { expect, test } from "vitest";
import { tempFolder } from "../../../../support/folders.ts";
import { collect } from "../../collect.ts";

const VAULT = {
  ".obsidian/app.json": "{}",
  "pictures/bed layout.png": "png",
  "notes/Seed list.md": "## Beans\n\nRunner ![](pod.png) %%SECRET%% ^one\n\n## Peas\n\n![[Seed list]]",
  "notes/pod.png": "pod",
  "notes/Hidden.md": "---\npublish: false\n---\nSECRET",
};
const read = async (text, files = VAULT) =>
  (await collect(tempFolder({ ...files, "Garden plan.md": text }))).items[0];

test.each([
  ["[[seed list]]", "[seed list](/notes/Seed%20list)"],
  ["[[notes/Seed list#Beans|the *beans*]]", "[the *beans*](/notes/Seed%20list#beans)"],
  ["[[Seed list#^one]] [[#My beds]]", "[Seed list](/notes/Seed%20list#block-one) [My beds](#my-beds)"],
  ["| [[Seed list\\|seeds]] |", "| [seeds](/notes/Seed%20list) |"],
  ["[a](Seed%20list.md#Big%20Peas)", "[a](/notes/Seed%20list#big-peas)"],
  ["![[bed layout.png]]", "![](/files/pictures/bed%20layout.png)"],
  ["![[pod.png|A pod|90]]", '<span><img src="/files/notes/pod.png" alt="A pod" width="90"></span>'],
  ["![[Seed list#Beans]]", '## Beans\n\nRunner ![](/files/notes/pod.png)  <span id="block-one"></span>'],
  ["![[Seed list#^one]]", "Runner ![](/files/notes/pod.png)"],
  ["`[[Seed list]]` ==a==\n\n> [!tip]\n> b", "`[[Seed list]]` <mark>a</mark>\n\n> **Tip**\n> \n> b"],
])("in a vault, %j becomes %j", async (text, body) => {
  expect(await read(text)).toMatchObject({ input: { body, title: "Garden plan" }, attention: [] });
});

test("a private note is never embedded, a note is not embedded in itself, and a missing one is text", async () => {
  const { input, attention } = await read("![[Hidden]] [[Nowhere]]\n\n![[Seed list]]");
  expect(input.body).toMatch(/^\[Hidden\]\(\/notes\/Hidden\) Nowhere\n\n## Beans/);
  expect(input.body.match(/Runner|SECRET/g)).toEqual(["Runner"]);
  expect(attention.map((note) => note.split("]]")[0])).toEqual(["![[Hidden", "[[Nowhere", "![[Seed list"]);
});

test("outside a vault, only brackets that name a file are a link", async () => {
  const { input } = await read("[[Other]] [[1, 2]]", { "Other.md": "Text" });
  expect(input.body).toBe("[Other](/Other) [[1, 2]]");
});
