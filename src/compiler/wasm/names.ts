import { CompileError } from "../base/errors.ts";
import type { ByteReader } from "./byte-reader.ts";
import { MODULE_LIMITS } from "./limits.ts";

export interface DebugNames {
  readonly functions: Map<number, string>;
  readonly locals: Map<number, Map<number, string>>;
  readonly globals: Map<number, string>;
  readonly data: Map<number, string>;
}

const FUNCTION_NAMES = 1;
const LOCAL_NAMES = 2;
const GLOBAL_NAMES = 7;
const DATA_NAMES = 9;

/** Reads the name section. Damage to it never makes a module invalid, so what precedes the damage is kept. */
export function readNames(reader: ByteReader | undefined): DebugNames {
  const names: DebugNames = { functions: new Map(), locals: new Map(), globals: new Map(), data: new Map() };
  if (!reader || reader.end - reader.offset > MODULE_LIMITS.nameBytes) return names;
  try {
    while (!reader.done) {
      const id = reader.byte();
      const part = reader.sized();
      if (id === FUNCTION_NAMES) part.list(() => names.functions.set(part.unsigned(), part.name()));
      if (id === GLOBAL_NAMES) part.list(() => names.globals.set(part.unsigned(), part.name()));
      if (id === DATA_NAMES) part.list(() => names.data.set(part.unsigned(), part.name()));
      if (id === LOCAL_NAMES) {
        part.list(() =>
          names.locals.set(part.unsigned(), new Map(part.list(() => [part.unsigned(), part.name()]))),
        );
      }
    }
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
  }
  return names;
}
