// The copies of unsaved forms in this browser's localStorage: one for each user, page and tab.

export type FormValues = Record<string, string>;

export interface UnsavedText {
  key: string;
  /** When it was last typed in, in milliseconds. */
  time: number;
  values: FormValues;
}

/** The server's answer for unsaved text whose page has changed since. */
export interface MergedUnsavedText {
  values: FormValues;
  warning?: string;
}

const prefixOf = (user: string, page?: string): string =>
  `offprint-unsaved/${encodeURIComponent(user)}/${page ? `${page}/` : ""}`;

export function unsavedKey(user: string, page: string, tab: string): string {
  return prefixOf(user, page) + tab;
}

/** Storage may be switched off or full. The editor must work all the same. */
function withStorage<Result>(work: (storage: Storage) => Result): Result | undefined {
  try {
    return work(localStorage);
  } catch {
    return undefined;
  }
}

function keysWith(prefix: string): string[] {
  return withStorage((storage) => Object.keys(storage).filter((key) => key.startsWith(prefix))) ?? [];
}

export function unsavedKeys(user: string, page: string): string[] {
  return keysWith(prefixOf(user, page));
}

export function readUnsaved(key: string): UnsavedText | undefined {
  const { time, values } = withStorage((storage) => JSON.parse(storage.getItem(key) ?? "")) ?? {};
  return Number.isFinite(time) && typeof values?.body === "string" ? { key, time, values } : undefined;
}

/** Returns false if the browser would not keep it. */
export function writeUnsaved(key: string, values: FormValues): boolean {
  const write = (storage: Storage): boolean => {
    storage.setItem(key, JSON.stringify({ time: Date.now(), values }));
    return true;
  };
  return withStorage(write) ?? false;
}

export function removeUnsaved(key: string): void {
  withStorage((storage) => storage.removeItem(key));
}

export function removeAllUnsaved(user: string): void {
  for (const key of keysWith(prefixOf(user))) removeUnsaved(key);
}
