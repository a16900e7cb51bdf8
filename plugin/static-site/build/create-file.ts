export interface Stamp {
  size: number;
  mtimeMs: number;
}

export type NewFile = [path: string, content: string | Uint8Array];

/** Creates a file that must not be there yet. It also runs as text in a `FileWriteWorker`'s thread, so it uses nothing around it. */
export function createFile(fs: typeof import("node:fs"), [path, content]: NewFile): Stamp {
  const descriptor = fs.openSync(path, "wx");
  try {
    fs.writeFileSync(descriptor, content);
    const { size, mtimeMs } = fs.fstatSync(descriptor);
    return { size, mtimeMs };
  } catch (error) {
    fs.rmSync(path, { force: true });
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}
