import { isUtf8 } from "node:buffer";
import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { decodeNonHtmlText } from "../html/index.ts";
import { unreadablePathError } from "./read-errors.ts";

const CHUNK_BYTES = 256 * 1024;
/** Enough text for the detector to tell one code page from another. */
const SAMPLE_BYTES = 64 * 1024;

export function readFirstBytes(path: string, length = 4096): Buffer {
  const [buffer, descriptor] = [Buffer.alloc(length), openSync(path, "r")];
  try {
    return buffer.subarray(0, readSync(descriptor, buffer, 0, length, 0));
  } finally {
    closeSync(descriptor);
  }
}

/** Reads chunks that never split a character: in UTF-8 and code pages, a byte below 0x30 is a whole one. */
async function* readWholeCharacters(path: string): AsyncGenerator<Buffer> {
  let pending: Buffer[] = [];
  for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES }) as AsyncIterable<Buffer>) {
    const end = chunk.lastIndexOf(0x0a) + 1 || chunk.findLastIndex((byte) => byte < 0x30) + 1;
    if (end > 0) {
      yield Buffer.concat([...pending, chunk.subarray(0, end)]);
      pending = [];
    }
    pending.push(chunk.subarray(end));
  }
  yield Buffer.concat(pending);
}

function* linesOf(chunk: Buffer): Generator<Buffer> {
  for (let start = 0; start < chunk.length; ) {
    const end = chunk.indexOf(0x0a, start) + 1 || chunk.length;
    yield chunk.subarray(start, end);
    start = end;
  }
}

/** Detects the encoding of the lines that are not UTF-8. One line is too little evidence, so this reads ahead. */
async function detectCodePage(path: string, head: Buffer): Promise<string> {
  const declaration = /^<\?xml[^>]*>/.exec(head.toString("latin1"))?.[0] ?? "";
  const sample: Buffer[] = [Buffer.from(declaration, "latin1")];
  let size = 0;
  for await (const chunk of readWholeCharacters(path)) {
    if (isUtf8(chunk)) continue;
    for (const line of linesOf(chunk)) {
      if (isUtf8(line)) continue;
      sample.push(line);
      size += line.length;
    }
    if (size > SAMPLE_BYTES) break;
  }
  return decodeNonHtmlText(Buffer.concat(sample)).encoding;
}

async function decoderFor(encoding: string) {
  // Node's own decoder reads windows-1252 as Latin-1 in some releases, which loses curly quotes.
  const { TextDecoder } = await import("@exodus/bytes/encoding.js");
  return new TextDecoder(encoding);
}

async function* decodeFile(path: string, note: (text: string) => void): AsyncGenerator<string> {
  const head = readFirstBytes(path);
  const { encoding } = decodeNonHtmlText(head);
  if (encoding.startsWith("UTF-16")) {
    const decoder = await decoderFor(encoding);
    for await (const chunk of createReadStream(path)) yield decoder.decode(chunk, { stream: true });
    yield decoder.decode();
    return;
  }
  let fallback: Awaited<ReturnType<typeof decoderFor>> | undefined;
  for await (const chunk of readWholeCharacters(path)) {
    if (isUtf8(chunk)) {
      yield chunk.toString();
      continue;
    }
    // Line by line, since files joined from several sources mix encodings.
    for (const line of linesOf(chunk)) {
      if (isUtf8(line)) {
        yield line.toString();
        continue;
      }
      if (!fallback) {
        const codePage = await detectCodePage(path, head);
        fallback = await decoderFor(codePage);
        note(
          codePage === "UTF-8"
            ? "some bytes are not valid UTF-8, and were read as windows-1252. Check the text."
            : `text that is not UTF-8 was read as ${codePage}. If it looks wrong, save the file as UTF-8.`,
        );
      }
      yield fallback.encoding === "utf-8" ? decodeNonHtmlText(line).text : fallback.decode(line);
    }
  }
}

/** Streams a file's text in chunks, whatever its encoding and size, with `\n` for every line end. */
export async function* streamDecodedText(path: string, note: (text: string) => void): AsyncGenerator<string> {
  let afterReturn = false;
  try {
    for await (const chunk of decodeFile(path, note)) {
      if (chunk === "") continue;
      const text = afterReturn && chunk.startsWith("\n") ? chunk.slice(1) : chunk;
      afterReturn = chunk.endsWith("\r");
      yield text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    }
  } catch (error) {
    throw unreadablePathError(path, error);
  }
}
