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
