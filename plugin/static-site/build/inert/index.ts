import type { InertPlan } from "./names.ts";

export interface Inert {
  content: string | Buffer;
  /** Whether anything that could run script was removed. */
  wasActive: boolean;
}

/** A static web host cannot send a sandbox header, so an uploaded document has to lose its scripts. */
export async function makeInert(bytes: Buffer, kind: NonNullable<InertPlan["clean"]>): Promise<Inert> {
  return kind === "html"
    ? (await import("./html.ts")).inertHtml(bytes)
    : (await import("./xml.ts")).inertXml(bytes);
}
