import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Host, Node, Origin } from "../../core/index.ts";
import { allHeads, type ConformanceChecks, loadNode, saveNode } from "./helpers.ts";

function listen(host: Host): { heard: string[]; detach: () => void } {
  const heard: string[] = [];
  const hear = (event: string) => async (nodes: Node[], origin: Origin) => {
    heard.push(...nodes.map(({ title }) => `${event} ${title} (${origin})`));
    return [];
  };
  return { heard, detach: host.attach({ saved: hear("saved"), deleted: hear("deleted") }) };
}

async function rollBack(host: Host, work: () => Promise<unknown>): Promise<void> {
  const failing = host.sql.transaction(async () => {
    await work();
    throw new Error("on purpose");
  });
  await assert.rejects(failing, /on purpose/);
}

/** Checks what `Host` and `Sql` promise about hooks and transactions. */
export const transactionConformanceChecks: ConformanceChecks = {
  async "hooks hear of each change, until they are detached"({ host, edit }) {
    const { heard, detach } = listen(host);
    const node = await saveNode(host, { title: "One" }, "file");
    await saveNode(host, { uuid: node.uuid, title: "One" });
    await edit(node, { title: "Two" });
    await host.trash([node.uuid], "file");
    detach();
    await saveNode(host, { title: "Unheard" });
    assert.deepEqual(heard, ["saved One (file)", "saved Two (cms)", "deleted Two (file)"]);
  },

  async "hooks wait for the commit"({ host }) {
    const { heard } = listen(host);
    await host.sql.transaction(async () => {
      await saveNode(host, { title: "Inside" });
      assert.deepEqual(heard, []);
    });
    assert.deepEqual(heard, ["saved Inside (cms)"]);
  },

  async "a rollback undoes saves and deletions, and no hook hears of them"({ host }) {
    const node = await saveNode(host, { title: "Stays" });
    const { heard } = listen(host);
    await rollBack(host, async () => {
      await saveNode(host, { title: "Goes" });
      await saveNode(host, { uuid: node.uuid, title: "Changed" });
      await host.trash([node.uuid], "cms");
    });
    assert.equal((await allHeads(host)).length, 1);
    assert.deepEqual(await loadNode(host, node), node);
    assert.deepEqual(heard, []);
  },

  async "a nested transaction is undone alone"({ host }) {
    const { heard } = listen(host);
    await host.sql.transaction(async () => {
      await rollBack(host, () => saveNode(host, { title: "Inner" }));
      await saveNode(host, { title: "Outer" });
    });
    assert.deepEqual(heard, ["saved Outer (cms)"]);
    assert.equal((await allHeads(host)).length, 1);
  },

  async "no one else sees a save before the commit"({ host }) {
    const node = await saveNode(host, { title: "Committed" });
    let look = (): void => undefined;
    // Set up outside the transaction, so that the read does not belong to it.
    const seen = new Promise<void>((resolve) => {
      look = resolve;
    }).then(() => loadNode(host, node));
    await rollBack(host, async () => {
      await saveNode(host, { uuid: node.uuid, title: "Uncommitted" });
      look();
      // A host may make the reader wait until the transaction has ended.
      await Promise.race([seen, sleep(200)]);
    });
    assert.equal((await seen).title, "Committed");
  },

  async "transactions run one at a time"({ host }) {
    const { uuid } = await saveNode(host, { title: "0" });
    const raise = () =>
      host.sql.transaction(async () => {
        const { title } = await loadNode(host, { uuid });
        await saveNode(host, { uuid, title: String(Number(title) + 1) });
      });
    await Promise.all(Array.from({ length: 8 }, raise));
    assert.equal((await loadNode(host, { uuid })).title, "8");
  },
};
