/** Runs `work` on `limit` items at a time. After an error it starts no more, waits for the rest, and throws. */
export async function forEachConcurrently<T>(items: T[], limit: number, work: (item: T) => Promise<void>) {
  const queue = items.values();
  const errors: unknown[] = [];
  async function drain(): Promise<void> {
    for (const item of queue) {
      await work(item).catch((error) => errors.push(error));
      if (errors.length > 0) return;
    }
  }
  await Promise.all(Array.from({ length: limit }, drain));
  if (errors.length > 0) throw errors[0];
}
