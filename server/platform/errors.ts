/** What went wrong, in terms that each door (HTTP, MCP, the CLI) translates into its own codes. */
export type ErrorKind =
  "invalid" | "unauthorized" | "forbidden" | "not_found" | "conflict" | "gone" | "too_large" | "unavailable";

export const HTTP_STATUS_OF = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  gone: 410,
  too_large: 413,
  unavailable: 503,
} as const satisfies Record<ErrorKind, number>;

interface BrainErrorOptions extends ErrorOptions {
  /** Further fields for an error that is answered as JSON. */
  details?: object;
  /** A next step that names a command. Only the command line shows it, so the message must stand without it. */
  commandHint?: string;
  /** A name was looked up in the index, so whatever the index lacks may be the cause. Any `not_found` counts as such. */
  isLookup?: boolean;
}

/** A failure that the user can act on. Its message names the cause and the next step. */
export class BrainError extends Error {
  constructor(
    readonly kind: ErrorKind,
    message: string,
    readonly options: BrainErrorOptions = {},
  ) {
    super(message, options);
    this.name = "BrainError";
  }

  withMessage(message: string): BrainError {
    return new BrainError(this.kind, message, this.options);
  }
}

/** A command that works once others have run. The command line spells them out, with what was typed at the end. */
export class NotReady extends BrainError {
  constructor(
    kind: ErrorKind,
    message: string,
    /** The arguments of each. */
    readonly steps: string[][],
  ) {
    super(kind, message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or driver error, such as `ENOENT` or `SQLITE_FULL`. */
export function codeOf(error: unknown): string | undefined {
  const hasCode = typeof error === "object" && error !== null && "code" in error;
  return hasCode && typeof error.code === "string" ? error.code : undefined;
}
