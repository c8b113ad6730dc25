/** Bad data or a bad description of it. The message says where and what; `help` says what to do. */
export class DataError extends Error {
  override readonly name = "DataError";

  constructor(
    message: string,
    readonly help?: string,
  ) {
    super(message);
  }
}

/** `error` with `place` in front of its message, when it is about the user's data. */
export function locate(error: unknown, place: string): unknown {
  return error instanceof DataError ? new DataError(`${place}: ${error.message}`, error.help) : error;
}

/** A user's text as it appears in a message: quoted, escaped and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** Up to eight of a user's names, quoted, for a message. */
export function quoteAll(names: readonly string[]): string {
  return names.slice(0, 8).map(quote).join(", ") + (names.length > 8 ? `, and ${names.length - 8} more` : "");
}

/** Something that the user should know about a file that was read. */
export interface DataWarning {
  /** A `warning` is about a doubtful reading. A `note` says what was left out on purpose. */
  readonly severity: "warning" | "note";
  readonly message: string;
  readonly help?: string;
}

/** The file holds several arrays, and the buffer's `array` must name one of them. */
export class ArrayChoiceError extends DataError {
  constructor(
    message: string,
    readonly names: readonly string[],
  ) {
    super(`${message}: ${quoteAll(names)}`, `choose one, as in "array": ${JSON.stringify(names[0])}`);
  }
}
