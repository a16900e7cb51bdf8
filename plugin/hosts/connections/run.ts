/** What the steps of one run of a connection share, and what the run reports. */
import type { Head, Host, Node, Problem } from "../../core/index.ts";
import type { Conflict, NodeContent, SyncMode } from "../../mirror/index.ts";
import type { RemoteCms, RemoteOptions } from "./remote.ts";
import type { PostState, PostStates } from "./state.ts";

/** One thing that a run did, or that a dry run would do. */
export interface ConnectionStep {
  /** The first four change a node, and the others a post. */
  action: "add" | "pull" | "merge" | "trash" | "post" | "push" | "remove";
  /** The node's alias, or else its title. */
  item: string;
  /** Absent for a node that a dry run would add. */
  nodeId?: number;
  reason: string;
  conflict?: true;
}

export interface ConnectionOutcome {
  steps: ConnectionStep[];
  /** What is left for a person to decide or fix. */
  problems: Problem[];
  /** What the run replaced, left out or guessed. */
  notices: Problem[];
  /** How many uploads were copied. */
  uploads: number;
}

/** The CMS that holds the replica. */
export interface ConnectionHost
  extends Pick<Host, "heads" | "load" | "locate" | "revision" | "save" | "trash"> {
  /** Throws, and commits nothing, if another run has taken the connection over. No request is made during `work`. */
  transaction<Result>(work: () => Promise<Result>): Promise<Result>;
  recordConflict(conflict: Omit<Conflict, "id" | "created" | "resolved" | "file">, node: Node): Promise<void>;
  /** Whether another of the site's connections has this node. */
  isHeldElsewhere(node: Head & Partial<Pick<Node, "fields">>): boolean;
  /** Whether a node that has no post was written for this connection, and so is to get one. */
  isNewPage(node: Node): Promise<boolean>;
  wasOnlyImported(node: Node): Promise<boolean>;
  /** The uuids that a post's node would have if it came another way, as by a webhook. */
  otherUuids(key: string): string[];
}

export interface ConnectionRun {
  /** The connection's name in the settings. */
  name: string;
  /** As `remoteSiteId` names it. */
  site: string;
  prefix: string;
  mode: SyncMode;
  dryRun: boolean;
  confirmDeletes: boolean;
  /** How a person confirms deletions, to follow the word "run". */
  confirmRemedy: string;
  signal?: AbortSignal;
  host: ConnectionHost;
  remote: RemoteCms;
  /** What `remote` was opened with. */
  options: RemoteOptions;
  states: PostStates;
  outcome: ConnectionOutcome;
}

type Named = Pick<Node, "alias" | "title"> & { id?: number };

export function itemOf({ alias, title }: Named): string {
  return alias ?? `"${title}"`;
}

export function addStep(run: ConnectionRun, action: ConnectionStep["action"], node: Named, reason: string) {
  const step: ConnectionStep = { action, item: itemOf(node), nodeId: node.id, reason };
  run.outcome.steps.push(step);
  return step;
}

export function addProblem(run: ConnectionRun, node: Named, code: string, message: string): void {
  run.outcome.problems.push({ item: itemOf(node), code, message });
}

export function addNotice(run: ConnectionRun, node: Named, code: string, message: string): void {
  run.outcome.notices.push({ item: itemOf(node), code, message });
}

/** A node's content at some time. */
export type NodeVersion = NodeContent & Pick<Node, "uuid" | "managedBy">;

/** What the node and its post last agreed on. Undefined if that is not known. */
export async function baseOf(
  { host }: ConnectionRun,
  state: PostState,
  node: Node,
): Promise<NodeVersion | undefined> {
  if (state.placeholder) return { ...state.placeholder, uuid: node.uuid, managedBy: null };
  return state.revision === node.revision ? node : host.revision(node.uuid, state.revision);
}
