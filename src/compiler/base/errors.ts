/** A place in a WebAssembly binary. Toolchains' line tables turn it into a source line. */
export interface Position {
  /** Byte offset from the start of the module. */
  readonly offset: number;
  readonly functionName?: string;
}

/** A module or a request that the compiler refuses. The fault is the input's, so users see no stack trace. */
export class CompileError extends Error {
  override readonly name: string = "CompileError";

  constructor(
    message: string,
    readonly position?: Position,
    readonly help?: string,
  ) {
    super(message);
  }
}
