import type { InertPlan } from "./names.ts";

export { type InertPlan, inertPlan } from "./names.ts";

export interface Inert {
  content: string | Buffer;
  /** Script, or a way to it, was taken out. */
  wasActive: boolean;
}

/** A static host sends no header to sandbox a document, so its script has to go. */
export async function makeInert(bytes: Buffer, kind: NonNullable<InertPlan["clean"]>): Promise<Inert> {
  return kind === "html"
    ? (await import("./html.ts")).inertHtml(bytes)
    : (await import("./xml.ts")).inertXml(bytes);
}
