import { expect, test } from "vitest";
import { buildable } from "./support.ts";

const broken = ({ brokenLinks }) =>
  brokenLinks.map(({ item, message }) => `${item} ${message.split(",")[0]}`);

test.each([{}, { minify: true }])(
  "a link to a missing part of a page is broken, with %j",
  async (settings) => {
    const site = await buildable(settings);
    const links =
      "[a](#here) [b](#gone) [c](/b#größe) [d](/old#later) [e](/b#named) [f](#top) [g](/b#:~:text=x)";
    await site.create("a", { format: "markdown", body: `# Here\n\n${links}` });
    const body = '# Größe\n\n<a name="named"></a>';
    const target = await site.create("b", { format: "markdown", body, formerAliases: ["old"] });
    const expected = ["/a links to /a#gone", "/a links to /b#later"];
    expect(broken(await site.build())).toEqual(expected);

    await site.restart();
    const fromCache = await site.build();
    expect([fromCache.rendered, broken(fromCache)]).toEqual([0, expected]);

    await site.save(target, { body: `${body}\n\n# Later` });
    expect(broken(await site.build())).toEqual(["/a links to /a#gone"]);
  },
);
