const PATIENCE_MS = 120_000;

/**
 * Awaits what a person's own code gave. A promise that never settles would otherwise end a command without a
 * word, and hold up a server's builds for good.
 */
export function patiently<Value>(given: Value | PromiseLike<Value>): Value | Promise<Value> {
  if (typeof (given as PromiseLike<Value> | undefined)?.then !== "function") return given as Value;
  const stops: (() => void)[] = [];
  return new Promise<Value>((resolve, reject) => {
    const late = (): void => reject(new Error(`it gave no answer within ${PATIENCE_MS / 1000} seconds`));
    // In a later turn, so that the process lives on and can notice the next such promise too.
    const idle = (): unknown => setImmediate(reject, new Error("it waits for a promise that never settles"));
    const timer = setTimeout(late, PATIENCE_MS).unref();
    process.once("beforeExit", idle);
    stops.push(
      () => clearTimeout(timer),
      () => process.off("beforeExit", idle),
    );
    Promise.resolve(given).then(resolve, reject);
  }).finally(() => {
    for (const stop of stops) stop();
  });
}

/** The same for each item of a list or generator. */
export async function* eachPatiently(
  items: Iterable<unknown> | AsyncIterable<unknown>,
): AsyncGenerator<unknown> {
  const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  for (let step = await patiently(iterator.next()); !step.done; step = await patiently(iterator.next()))
    yield patiently(step.value);
}
