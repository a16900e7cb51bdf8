/** All that a connection needs from a CMS that runs elsewhere. An adapter, such as WordPress's, implements it. */
import type { Node, Problem, SiteProfile } from "../../core/index.ts";

/**
 * A post in the terms of a node. `alias` lacks the connection's prefix, and may be invalid or taken: the connection
 * repairs it. `fields` holds, under the adapter's own name, whatever `body` lacks to give the post back byte for
 * byte. Themes and stylesheets can read fields, so no password belongs there. The name `connection` is reserved.
 */
export type RemoteContent = Pick<
  Node,
  "type" | "title" | "alias" | "body" | "format" | "status" | "author" | "terms" | "description" | "fields"
> &
  Pick<Node, "created"> &
  Partial<Pick<Node, "language">>;

/** A node's content on its way to the remote CMS, without the prefix and the `connection` field. */
export type LocalContent = Required<RemoteContent> & Pick<Node, "html">;

export interface RemoteSummary {
  /** Identifies the post for as long as it exists, such as `123`. At most 200 characters. */
  key: string;
  /** Changes whenever the post's content does. It is the same from every method, and on every machine. */
  hash: string;
  /** The post is in the remote trash. */
  trashed?: boolean;
}

export interface RemotePost<Raw = unknown> extends RemoteSummary {
  /** The same for the same post: it holds no time of asking, and no date that moves by itself. */
  content: RemoteContent;
  /** Only shown, never compared. */
  modified?: string;
  /** Why writing back would do harm, as a clause: "Elementor owns its text". */
  oneWay?: string;
  /** It is a draft here because someone restricted who may read it, as with a password. */
  restricted?: boolean;
  /** What this kind of post has a place for, if not everything. The node keeps its own value of the rest. */
  holds?: { vocabularies: string[]; description: boolean; author: boolean };
  /** The newest entry of the post's history, for `history`. */
  version?: string;
  /** The adapter's own record. It is handed back to `update`, and never stored. */
  raw?: Raw;
}

/** What `check` finds. */
export interface RemoteSite {
  title: string;
  /** Who is logged in. */
  user?: string;
  language?: string;
  /** Sentences on what this login cannot see or do. */
  limits: string[];
  /** More of the site than its title and language, such as its tagline, for the settings that the owner left unset. */
  profile?: SiteProfile;
}

export interface RemoteReader<Raw = unknown> {
  /** Checks the address and the login. It is called first in every run, so it may load what the others need. */
  check(): Promise<RemoteSite>;
  /**
   * Every post, in batches. `known` maps keys to the hashes that the connection has. Those posts may come as bare
   * summaries, as may trashed ones; all others come whole, with their uploads stored. The next batch is asked for
   * while this one is saved. Throws if the list may be incomplete.
   */
  list(known: ReadonlyMap<string, string>): AsyncIterable<(RemoteSummary | RemotePost<Raw>)[]>;
  /** The post as it is now, also from the trash. Undefined only if the CMS says that it does not exist. */
  get(key: string): Promise<RemotePost<Raw> | undefined>;
  /** The body that a post had when it gave these fields, if they tell. A fresh clone needs it to merge two edits. */
  bodyFromFields?(fields: Node["fields"], key: string): string | undefined;
  /** The bytes of an upload that the adapter stored at `path`. Undefined if it is not one of this CMS's. */
  fetchUpload?(path: string): Promise<NodeJS.ReadableStream | undefined>;
}

/** A write is sent at most once: after a lost reply, the connection looks before it tries again. */
export interface RemoteWriter<Raw = unknown> {
  /**
   * Makes a post that `findCreated` can find by `marker` (a uuid) until its first `update`, which always follows.
   * So it may be an empty draft whose slug is the marker.
   */
  create(marker: string, content: LocalContent): Promise<RemotePost<Raw>>;
  findCreated(marker: string): Promise<RemotePost<Raw> | undefined>;
  /**
   * Sends what differs between `from` and `to`, and nothing else. `post` was fetched a moment ago, and `from` is its
   * content as a node holds it. A trashed post comes back from the trash. Returns the post as it is afterwards.
   */
  update(post: RemotePost<Raw>, change: { from: LocalContent; to: LocalContent }): Promise<RemotePost<Raw>>;
  /** Moves a post to the remote trash, never further. */
  trash(post: RemotePost<Raw>): Promise<void>;
  /**
   * The saved versions after `since` up to and including `post.version`, oldest first, without autosaves. An edit
   * that a write displaced is found among them. What a version does not record is as in `post`.
   */
  history(post: RemotePost<Raw>, since: string | undefined): Promise<RemoteContent[]>;
}

export interface RemoteCms<Raw = unknown> extends RemoteReader<Raw> {
  /** Absent if the CMS is only read. */
  writer?: RemoteWriter<Raw>;
  /** Without a writer, why every post is one-way, as a clause. */
  oneWay?: string;
}

/** The archive's `files/` folder. Paths are below it, decoded, such as `2020/01/cat.jpg`. */
export interface UploadAccess {
  /** A path that is safe on any system and cannot leave the folder. The same name always gives the same path. */
  safePath(remotePath: string): string;
  /** The site path of an upload, ready for an `href`. */
  url(path: string): string;
  /** Where the upload is on disk, if it exists. */
  find(path: string): string | undefined;
  /** Whether someone has deleted the upload here on purpose. It is then not fetched again. */
  isDeleted?(path: string): boolean;
  /** Stores an upload at a `safePath`. It is private until a published page uses it. A dry run stores nothing. */
  store(path: string, content: NodeJS.ReadableStream): Promise<void>;
}

/** Notes that an adapter keeps between runs, such as the id of each upload. A fresh clone starts without them. */
export interface AdapterNotes {
  get(name: string): string | undefined;
  entries(): Iterable<[name: string, value: string]>;
  /** Stored when it returns. A name has at most 500 characters, and `undefined` deletes a note. */
  set(notes: Record<string, string | undefined>): Promise<void>;
}

export interface RemoteProgress {
  what: "posts" | "uploads";
  done: number;
  total?: number;
}

/** What an adapter is made from, anew for each run. */
export interface RemoteOptions {
  /** The site's address, with no slash at the end. */
  url: string;
  user?: string;
  secret: string;
  /** The site path below which the nodes go, or "". An adapter needs it only for links between posts. */
  prefix: string;
  /** Plain HTTP is allowed beyond loopback. */
  allowHttp: boolean;
  uploads: UploadAccess;
  notes: AdapterNotes;
  /** The archive folder, for what a restore needs and no node holds. That goes in `.offprint/<kind>/`. */
  archive: string;
  /** Nothing will be stored, so no upload needs fetching. */
  dryRun?: boolean;
  signal?: AbortSignal;
  onProgress(progress: RemoteProgress): void;
  /** Something that does not stop the run, such as a picture that could not be fetched. */
  onProblem(problem: Problem): void;
  /** Something worth saying that needs no attention, and so leaves the exit code alone. */
  onNotice(notice: Problem): void;
}

/** One kind of CMS. */
export interface RemoteAdapter {
  /** "WordPress". */
  label: string;
  /** What the secret is and where to get one, as a phrase: "an application password, from Users > Profile". */
  secretHint: string;
  needsUser: boolean;
  /** The site's own address, if this CMS runs at `url`. It sends no secret, and throws if nothing answers. */
  detect(url: string, options: { signal?: AbortSignal }): Promise<string | undefined>;
  open(options: RemoteOptions): RemoteCms;
}
