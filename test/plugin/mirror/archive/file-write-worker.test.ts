import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FileWriteWorker } from "../../../../plugin/mirror/archive/file-write-worker.ts";
import { listFiles, tempFolder } from "../../../support/folders.ts";

describe.each(["directly", "atomically"])("creating files %s", (how) => {
  async function createAll(folder: string, names: string[]) {
    const atomic =
      how === "atomically" ? { scratchPath: join(folder, "scratch"), backdateMs: 20 } : undefined;
    const [worker, results] = [new FileWriteWorker(), []];
    for (const name of names)
      worker.create({ path: join(folder, name), content: name, atomic }, (result) => results.push(result));
    await worker.close();
    return results;
  }

  test("writes every file, and answers in order", async () => {
    const folder = tempFolder();
    const names = Array.from({ length: 120 }, (_, index) => "a".repeat(index + 1));
    expect((await createAll(folder, names)).map(({ size }) => size)).toEqual(
      names.map(({ length }) => length),
    );
    expect(listFiles(folder)).toEqual(names);
  });

  test("never replaces a file, and goes on after the error", async () => {
    const folder = tempFolder({ taken: "theirs" });
    const [refused, created] = await createAll(folder, ["taken", "free"]);
    expect(refused).toBeInstanceOf(Error);
    expect([refused.code, created.size]).toEqual(["EEXIST", 4]);
    expect(readFileSync(join(folder, "taken"), "utf8")).toBe("theirs");
    expect(listFiles(folder)).toEqual(["free", "taken"]);
  });
});
