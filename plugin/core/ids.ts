import { createHash, hash } from "node:crypto";

const URL_NAMESPACE = Buffer.from("6ba7b8119dad11d180b400c04fd430c8", "hex");

export const UUID_PATTERN = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** 128 bits of SHA-256, in hex. */
export function hashOf(content: string | Uint8Array): string {
  return hash("sha256", content, "hex").slice(0, 32);
}

/** The same uuid for the same name (RFC 9562 version 5), so that a repeated import finds its nodes. */
export function uuidFromName(name: string): string {
  const bytes = createHash("sha1").update(URL_NAMESPACE).update(name).digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x50, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString("hex", 0, 16).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
