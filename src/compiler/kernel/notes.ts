import type { Note } from "../base/compiled-kernel.ts";
import type { Position } from "../base/errors.ts";
import type { Origin } from "../ir/subjects.ts";
import type { WasmModule } from "../wasm/module.ts";

export function positionOf({ offset, functionName }: Origin): Position {
  return { offset, functionName };
}

/** Undefined for a byte that is in no function. */
export function positionAt({ functions }: WasmModule, offset: number): Position | undefined {
  const owner = functions.find(({ body }) => body && offset >= body.start && offset < body.end);
  return owner && { offset, functionName: owner.name };
}

export function callersOf(origin: Origin): Position[] {
  const callers: Position[] = [];
  for (let caller = origin.caller; caller; caller = caller.caller) callers.push(positionOf(caller));
  return callers;
}

/** Collects the compiler's notes for the user, without duplicates. */
export class Notes {
  private readonly notes: Map<string, Note>;

  constructor(earlier?: Notes) {
    this.notes = new Map(earlier?.notes);
  }

  /** With `everywhere`, the same message at another place is a note of its own. */
  add(kind: Note["kind"], message: string, origin: Origin, everywhere: boolean = false): void {
    const key = everywhere ? `${origin.offset} ${message}` : message;
    if (!this.notes.has(key))
      this.notes.set(key, { kind, message, position: positionOf(origin), callers: callersOf(origin) });
  }

  list(): Note[] {
    return [...this.notes.values()];
  }
}
