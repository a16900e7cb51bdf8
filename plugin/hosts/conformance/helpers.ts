import assert from "node:assert/strict";
import {
  type Head,
  type Host,
  type Node,
  type NodeInput,
  OffprintError,
  type Origin,
} from "../../core/index.ts";

/** A host under test, with no nodes in it. */
export interface HostUnderTest {
  host: Host;
  /**
   * Changes a node as a user of the CMS would, and resolves once the hooks have run. The body is HTML.
   * Default: the host's own `save`.
   */
  edit?(node: Node, changes: Partial<Pick<Node, "title" | "body">>): Promise<unknown>;
  close(): Promise<unknown>;
}

/** What a check works with. All of it is closed or removed when the check ends. */
export interface ConformanceContext {
  host: Host;
  edit: NonNullable<HostUnderTest["edit"]>;
  /** An empty folder. */
  folder: string;
  /** Opens a second host, as empty as the first was. */
  openAnotherHost(): Promise<Host>;
  defer(cleanUp: () => unknown): void;
}

export type ConformanceChecks = Record<string, (context: ConformanceContext) => Promise<void>>;

/** Saves one input, and fails the check if the host refuses it. */
export async function saveNode(host: Host, input: NodeInput, origin: Origin = "cms"): Promise<Node> {
  const [result] = await host.save([input], origin);
  if (result instanceof OffprintError) throw result;
  assert.ok(result, "save must give one result for each input");
  return result;
}

export async function loadNode(host: Host, { uuid }: Pick<Node, "uuid">): Promise<Node> {
  const [node] = await host.load([uuid]);
  assert.ok(node, `load must find ${uuid}`);
  return node;
}

export async function allHeads(host: Host): Promise<Head[]> {
  const heads: Head[] = [];
  for await (const batch of host.heads()) heads.push(...batch);
  return heads;
}

/** A node with every property filled, to detect a host that loses one. */
export function fullSampleNode(): Node {
  const html = "<p>Caf\u00e9 &amp; \u{1F600}?</p>";
  return {
    id: 41,
    uuid: "7c9e6679-7425-40de-944b-e07fc1f90ae7",
    ...{
      type: "recipe",
      title: "Soup & <bread>",
      alias: "\uc18c\uac1c/soup",
      status: "draft",
      author: "cook",
    },
    ...{ body: html, format: "filtered_html", html, language: "ko", description: "A first course." },
    terms: { course: ["Starter"], tags: ["warm, thick", "easy"] },
    fields: { serves: 4, steps: ["chop", { boil: true }] },
    ...{ created: "2020-02-29T10:00:00Z", modified: "2021-03-01T11:30:00Z", revision: 7 },
    ...{ formerAliases: ["broth"], managedBy: null, trashed: false },
  };
}
