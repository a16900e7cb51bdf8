/**
 * Goes on reading `batches` while the caller works, until `limit` items are waiting. What has come meanwhile is given
 * as one batch, since each transaction and each flush to disk has a cost of its own. A failure is thrown after the
 * items that came before it.
 */
export async function* readAhead<Item>(
  batches: AsyncIterable<Item[]>,
  limit: number,
): AsyncGenerator<Item[]> {
  const waiting: Item[] = [];
  let [isRead, isAbandoned] = [false, false];
  // The reader waits only when the queue is full, and the caller only when it is empty, so never both.
  let wake = (): void => {};
  const pause = () =>
    new Promise<void>((resolve) => {
      wake = resolve;
    });
  const read = async (): Promise<void> => {
    try {
      for await (const batch of batches) {
        for (const item of batch) waiting.push(item);
        wake();
        if (waiting.length >= limit && !isAbandoned) await pause();
        if (isAbandoned) return;
      }
    } finally {
      isRead = true;
      wake();
    }
  };
  const reading = read();
  const ended = reading.catch(() => undefined);
  try {
    while (!isRead || waiting.length > 0) {
      if (waiting.length === 0) await pause();
      else {
        const items = waiting.splice(0);
        wake();
        yield items;
      }
    }
    await reading;
  } finally {
    isAbandoned = true;
    wake();
    await ended;
  }
}
