import { join } from "node:path";
import { expect, test } from "vitest";
import { offprint } from "../../support/cli.ts";
import { tempFolder } from "../../support/folders.ts";

test("import takes the good lines, names the bad ones, and reads what dump prints", async () => {
  const dir = tempFolder({
    "in.jsonl":
      '{"title": "A", "alias": "a"}\n{"title": \n{"alias": "b"}\n{"title": "C", "format": "markdown", "body": "*c*"}\n',
  });
  const { code, stderr } = await offprint(dir, ["import", join(dir, "in.jsonl")]);
  expect([code, stderr.trim().split("\n")]).toEqual([
    1,
    [expect.stringMatching(/in\.jsonl:2/), expect.stringMatching(/in\.jsonl:3.*title/)],
  ]);
  const { stdout } = await offprint(dir, ["dump"]);
  const other = tempFolder({ "dump.jsonl": stdout });
  for (let again = 0; again < 2; again++) await offprint(other, ["import", join(other, "dump.jsonl")]);
  expect([(await offprint(other, ["dump"])).stdout, stdout.split("\n").length]).toEqual([stdout, 3]);
});
