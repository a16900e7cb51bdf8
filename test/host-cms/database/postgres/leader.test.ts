import { describe, expect, onTestFinished, test } from "vitest";
import { runWhileLeader } from "../../../../host-cms/database/leader.ts";
import { noPostgres, tempDatabase } from "../../../support/postgres.ts";
import { cutOff, eventually } from "./servers.ts";

describe.skipIf(noPostgres())("processes that compete to lead", () => {
  test("stop their tasks when the lock is lost, and one starts them again", async () => {
    const env = { OFFPRINT_DATABASE_URL: await tempDatabase() };
    const events = [];
    const task = async () => {
      events.push("start");
      return () => void events.push("stop");
    };
    const log = { info() {}, warn() {} };
    const both = await Promise.all([
      runWhileLeader({ env }, [task], log),
      runWhileLeader({ env }, [task], log),
    ]);
    onTestFinished(() => Promise.all(both.map(({ resign }) => resign())));
    expect(events).toEqual(["start"]);
    await cutOff(env.OFFPRINT_DATABASE_URL, "offprint leader");
    await eventually(() => expect(events.toSorted()).toEqual(["start", "start", "stop"]));
    await eventually(() => expect(both.filter(({ isLeading }) => isLeading())).toHaveLength(1));
  });

  test("undo the tasks that had started when one cannot", async () => {
    const env = { OFFPRINT_DATABASE_URL: await tempDatabase() };
    let stopped = false;
    const first = async () => () => {
      stopped = true;
    };
    const failing = () => Promise.reject(new Error("no folder"));
    await expect(runWhileLeader({ env }, [first, failing], { info() {}, warn() {} })).rejects.toThrow(
      "no folder",
    );
    expect(stopped).toBe(true);
  });
});
