// The entry point of `FileWriteWorker`'s thread. Other modules import only its type.
import { parentPort } from "node:worker_threads";
import { type CreatedFileStats, createFileExclusively, type FileToCreate } from "./create-file.ts";

/** A failure is sent as plain data, because an Error loses its `code` on the way between threads. */
export type FileWriteResult = CreatedFileStats | Pick<NodeJS.ErrnoException, "code" | "syscall" | "message">;

function tryToCreate(file: FileToCreate): FileWriteResult {
  try {
    return createFileExclusively(file);
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    return { code, syscall, message };
  }
}

parentPort?.on("message", (files: FileToCreate[]) => parentPort?.postMessage(files.map(tryToCreate)));
