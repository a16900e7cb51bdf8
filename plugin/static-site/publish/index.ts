/**
 * Sends a built folder to a folder, an S3-compatible bucket or an FTP server. See docs/publishing.md.
 *
 *     const report = await publish({ folder: "public", target: "s3://bucket/site", env: process.env });
 *
 * It throws an OffprintError when it cannot run or loses the target, and reports single files in `problems`.
 */
export { describeTarget, type TargetOptions } from "./address.ts";
export type { Action } from "./plan.ts";
export { type PublishOptions, type PublishReport, publish } from "./publish.ts";
export type { Progress } from "./transfer.ts";
