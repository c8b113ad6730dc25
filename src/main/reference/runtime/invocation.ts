import type { Triple } from "../../../compiler/base/target.ts";
import type { InstrumentedProgram } from "../instrument/program.ts";
import type { SavedMemory } from "./own-memory.ts";
import type { RealMemory } from "./real-memory.ts";
import type { Tables, TableState } from "./tables.ts";

export type SavedInvocation = Readonly<
  Pick<Invocation, "id" | "status" | "phase" | "waitingFor" | "tables" | "memory" | "exchange">
> & { readonly frames: Uint8Array };

/** The state of the invocation at one local index. The object is reused for each workgroup. */
export class Invocation {
  id = 0;
  /** `outside` the launch's threads; else about to begin, `waiting` at an import, `ready` to resume, or ended. */
  status: "outside" | "new" | "waiting" | "ready" | "returned" | "trapped" = "outside";
  phase = 0;
  /** The index of the import that it waits at. */
  waitingFor = 0;
  frameTop = 0;
  tables: TableState | undefined;
  readonly memory: SavedMemory = { byteLength: 0, lines: [], words: new Int32Array() };
  readonly exchange = new Int32Array(4);

  constructor(
    readonly localId: Triple,
    readonly lane: number,
    readonly frameBase: number,
  ) {}

  save(real: RealMemory, tables: Tables): SavedInvocation {
    const { id, status, phase, waitingFor, memory } = this;
    const isSuspended = status === "waiting" || status === "ready";
    return {
      ...{ id, status, phase, waitingFor },
      tables: this.tables && tables.preserve(this.tables),
      memory: { ...memory, words: memory.words.slice(0, isSuspended ? undefined : 0) },
      exchange: this.exchange.slice(),
      frames: real.bytes.slice(this.frameBase, isSuspended ? this.frameTop : this.frameBase),
    };
  }

  restore(
    { tables: state, memory, exchange, frames, ...plain }: SavedInvocation,
    real: RealMemory,
    tables: Tables,
  ): void {
    Object.assign(this, plain);
    Object.assign(this.memory, memory, { words: memory.words.slice() });
    this.tables = state && tables.preserve(state);
    this.exchange.set(exchange);
    this.frameTop = this.frameBase + frames.length;
    real.bytes.set(frames, this.frameBase);
  }
}

/**
 * How far a waiting invocation has come: its phase, and for each call that it is in, outermost first, the offset and iteration of
 * each loop around the call, and then the call's offset. Invocations are together when these are equal.
 */
export function progressOf(
  { frameBase, frameTop, phase }: Invocation,
  program: InstrumentedProgram,
  real: RealMemory,
): number[] {
  const progress = [phase];
  for (let top = frameTop - program.globalBytes; top > frameBase;) {
    const { offset, frameBytes, loops } = program.suspensions[real.get(top - 4) - 1]!;
    top -= frameBytes;
    for (const loop of loops) progress.push(loop.offset, real.get(top + loop.turnsAt) >>> 0);
    progress.push(offset);
  }
  return progress;
}

/** Negative when `left` is behind. */
export function compareProgress(left: readonly number[], right: readonly number[]): number {
  for (let index = 0; index < left.length && index < right.length; index++) {
    if (left[index] !== right[index]) return left[index]! - right[index]!;
  }
  return left.length - right.length;
}
