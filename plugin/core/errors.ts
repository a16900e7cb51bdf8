/**
 * An error that a person can fix. The message names the item, the cause and the remedy, and is shown
 * without a stack trace. `code` is stable, for programs.
 */
export class OffprintError extends Error {
  override readonly name = "OffprintError";
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** An error or warning about one item, which does not stop the work on the others. */
export interface Problem {
  /** The file, line, route or node concerned. */
  item: string;
  code: string;
  /** Cause and remedy, in sentences. Shown as `${item}: ${message}`. */
  message: string;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of an OffprintError or a system error. */
export function errorCode(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "failed";
}

export function problemFromError(item: string, error: unknown): Problem {
  return { item, code: errorCode(error), message: errorMessage(error) };
}
