const TIMEOUT_MS = 120_000;

/**
 * Awaits a result of user code, such as a template. A promise that never settles would otherwise make a
 * command exit silently, or block a server's builds for ever.
 */
export function withTimeout<Value>(given: Value | PromiseLike<Value>): Value | Promise<Value> {
  if (typeof (given as PromiseLike<Value> | undefined)?.then !== "function") return given as Value;
  let stopWatching = (): void => {};
  return new Promise<Value>((resolve, reject) => {
    const late = (): void => reject(new Error(`it gave no answer within ${TIMEOUT_MS / 1000} seconds`));
    // `setImmediate` keeps the process alive, so that "beforeExit" fires again for the next such promise.
    const idle = (): unknown => setImmediate(reject, new Error("it waits for a promise that never settles"));
    const timer = setTimeout(late, TIMEOUT_MS).unref();
    process.once("beforeExit", idle);
    stopWatching = () => {
      clearTimeout(timer);
      process.off("beforeExit", idle);
    };
    Promise.resolve(given).then(resolve, reject);
  }).finally(stopWatching);
}

/** Applies `withTimeout` to each item of a list or generator. */
export async function* iterateWithTimeout(items: Iterable<unknown> | AsyncIterable<unknown>) {
  const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  for (let step = await withTimeout(iterator.next()); !step.done; step = await withTimeout(iterator.next()))
    yield withTimeout(step.value);
}
