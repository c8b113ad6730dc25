// An instruction's subject is its static operand: which trap a check raises, which memory an access touches, which
// built-in an input reads.

import type { ScratchNeeds, TextForm, TrapKind, TrapSite } from "../base/compiled-kernel.ts";
import type { Span } from "../base/spans.ts";
import type { Axis } from "../base/target.ts";
import type { ScalarType, ValueType } from "../base/value-types.ts";
import type { SubgroupOperation } from "./device-operations.ts";

/** An instruction of the module, and the chain of inlined calls that led to it. */
export interface Origin {
  readonly offset: number;
  readonly functionName: string;
  readonly caller?: Origin;
}

/**
 * The subject of a `check`. Most failed checks are traps. Running out of scratch memory and a failed speculation (a
 * lost bet) end the invocation in the same way, but the host responds by running the kernel again. An invocation
 * that has `finished` early ends in that way too, and reports nothing.
 */
export interface Check {
  readonly kind: TrapKind | "scratch-exhausted" | "bet-lost" | "finished";
  readonly origin: Origin;
  readonly importName?: string;
  readonly access?: TrapSite["access"];
}

/** Memory that invocations share: a buffer, or one argument's or variable's workgroup memory. */
export interface Region {
  readonly kind: "buffer" | "shared";
  readonly name: string;
  /** Unknown for a buffer when there is no launch. */
  readonly byteLength?: number;
  /** The descriptor that a standalone shader must use for it. */
  readonly slot?: { readonly set: number; readonly binding: number };
}

export type { Span };

/** A part of the invocation's own (private) address space: its linear memory, a table or a passive segment. */
export interface OwnArea extends Span {
  readonly kind: "own";
}

/** The part of own memory that a profile showed to be in use, packed into one array. An address is a byte of that array. */
export interface PackedArea {
  readonly kind: "packed";
  readonly array: WordArray;
}

export type AccessedElement = "i8" | "u8" | "i16" | "u16" | "i32" | "i64" | "f32" | "f64";

export type AtomicOperation = "load" | "store" | "add" | "sub" | "and" | "or" | "xor" | "xchg" | "cmpxchg";

/**
 * The subject of a byte-addressed access.
 *
 * - `probe` (address, length, memory size) traps unless those bytes exist. The others check nothing.
 * - `load` (address) and `store` (address, value) move 1, 2 or 4 bytes as an i32, zero-extended.
 * - `atomic` (address, operands…) may also move 8, as an i64.
 * - Once combined, a buffer's loads and stores may also move 16, as an i32x4.
 */
export interface Access {
  /**
   * The memory that is accessed. In a region, the address is an offset from its start. Absent until pointers are
   * resolved, unless the instruction names its memory.
   */
  readonly place?: Region | OwnArea | PackedArea;
  /** The address was read from a register of the interpreter, so it can point into any place. */
  readonly anywhere?: boolean;
  readonly width: number;
  /** Added to a probe's address, without wrapping. */
  readonly offset: number;
  readonly write: boolean;
  /** `merge` (address, mask, bits) replaces the masked bits of a word and gives the old word. It orders nothing. */
  readonly atomic?: AtomicOperation | "merge";
  /** In the interpreter's bytecode, a load or store also does the work of a probe of this many bytes. */
  readonly checkedBytes?: number;
  /** The type of element that the instruction loads or stores. */
  readonly element?: AccessedElement;
  readonly origin: Origin;
}

/** The subject of `read` (index), `write` (index, value) and `update` (index, operands…). */
export type WordArray =
  /** One descriptor's part of a buffer. */
  | { readonly kind: "buffer"; readonly region: Region; readonly range?: Span; readonly isWritten: boolean }
  /** With `isAgreed`, the whole workgroup gets the same value from each read. */
  | { readonly kind: "shared"; readonly words: number; readonly isAgreed?: boolean }
  /** Private to the invocation. One that `isBlank` is declared with no contents: the code stores what it needs of `initial`. */
  | {
      readonly kind: "local";
      readonly initial: Uint32Array;
      readonly isBlank?: boolean;
      readonly isLazy?: boolean;
    }
  /** Read-only: a `table` is inside the shader, and `constants` are bound. */
  | { readonly kind: "table" | "constants"; readonly initial: Uint32Array }
  | { readonly kind: "report"; readonly words: number }
  | ({ readonly kind: "scratch" } & ScratchNeeds)
  /** Parts of the invocation's share of scratch memory: its packed own memory, and the interpreter's registers. */
  | { readonly kind: "heap"; readonly words: number }
  | { readonly kind: "stack" }
  /** What paused invocations keep from one dispatch to the next. */
  | { readonly kind: "state"; readonly bytesPerGroup: number };

/** Whether nothing writes the array, so that its reads can be shared like pure operations. */
export function isImmutable(array: WordArray): boolean {
  return array.kind === "buffer" ? !array.isWritten : array.kind === "table" || array.kind === "constants";
}

/**
 * The atomic operations; an `update`'s immediate is an index into this. `cmpxchg` takes (expected, replacement).
 * The `plain_` ones are the compiler's own, and are relaxed: they order no other access.
 */
// prettier-ignore
export const UPDATES = [
  "load", "store", "add", "sub", "and", "or", "xor", "xchg", "cmpxchg",
  "plain_and", "plain_or", "plain_add", "plain_max_u",
] as const;
export type Update = (typeof UPDATES)[number];

export type BuiltinVariable =
  | "GlobalInvocationId"
  | "LocalInvocationId"
  | "WorkgroupId"
  | "NumWorkgroups"
  | "LocalInvocationIndex"
  | "SubgroupSize"
  | "SubgroupLocalInvocationId";

/** The subject of an `input`, which is always an i32. `max` bounds it where that is known. */
export type Input = { readonly max?: number } &
  /** One that `isOfDevice` is about the device's thread, even where that does several invocations. */
  (
    | {
        readonly kind: "builtin";
        readonly variable: BuiltinVariable;
        readonly axis?: Axis;
        readonly isOfDevice?: boolean;
      }
    /** A `promised` value informs the analyses, but is never compiled in. */
    | {
        readonly kind: "argument";
        readonly parameter: number;
        readonly type: ValueType;
        readonly word: number;
        readonly promised?: number;
      }
    /** Which of its device thread's invocations this is, from 0. Only coarsen/ meets it. */
    | { readonly kind: "copy" }
    | { readonly kind: "first-group"; readonly axis: Axis }
    | { readonly kind: "scratch-words-per-invocation" }
    | { readonly kind: "loop-probe" | "turn-budget" | "round" | "negative-zero" }
    /** The invocation's index within its dispatch. passes/split-dispatch.ts computes it from built-ins. */
    | { readonly kind: "scratch-slot" }
  );

/** Pairs a `save` with its `restore`. The slots of one call share a `frame`. */
export interface StackSlot {
  readonly frame: { readonly origin: Origin };
}

/** The subject of a `print`, whose operands are the values' words. */
export interface Print {
  readonly origin: Origin;
  readonly types: readonly ScalarType[];
  readonly text?: TextForm;
}

/** The operations that have a subject, which is what they need beyond their operands. */
export interface Subjects {
  check: Check;
  probe: Access;
  load: Access;
  store: Access;
  atomic: Access;
  base: Region;
  length: Region;
  input: Input;
  save: StackSlot;
  restore: StackSlot;
  read: WordArray;
  write: WordArray;
  update: WordArray;
  subgroup: SubgroupOperation;
  print: Print;
}

export type Subject = Subjects[keyof Subjects];
