import { callRuntime, type PlainType, storeControl } from "../../reference/instrument/context.ts";
import { CONTROL } from "../../reference/model/layout.ts";

/** What a probe reports, and the meanings of its two numbers. */
export const PROBE = {
  /** The function's index. It returns the depth of the call stack. */
  enter: 0,
  /** The depth of the caller, to which the stack has returned. */
  returned: 1,
  /** The point's id. */
  point: 2,
  /** An index, and the number of words. The value is the first of `WORDS.values`. */
  local: 3,
  global: 4,
  operand: 5,
  /** The instruction's offset. Its operands are in `WORDS.values`, and its result is the last there. */
  nonFinite: 6,
} as const;

/** The probes' control words. */
export const WORDS = {
  /** Set while the running invocation is one that is traced. */
  tracing: CONTROL.probes,
  /** The offset of the latest call that the user's own code made. */
  ownCall: CONTROL.probes + 4,
  /** Four values of sixteen bytes. */
  values: CONTROL.probes + 16,
} as const;

export const VALUE_BYTES = 16;
export const RESULT_SLOT = 3;

/** `first` is code. The call leaves a number on the stack. */
export function probe(kind: keyof typeof PROBE, first: string, second: number = 0): string {
  return `i32.const ${PROBE[kind]} ${first} i32.const ${second} ${callRuntime("probe")}`;
}

export function post(value: string, type: PlainType, slot: number = 0): string {
  return storeControl(WORDS.values + VALUE_BYTES * slot, value, type);
}
