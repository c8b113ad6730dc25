// base/ holds the compiler's public types: its options, its target, its errors and, here, its result. They are
// plain data, so the rest of Scoria can use them without loading the compiler.

import type { Position } from "./errors.ts";
import type { CompileOptions } from "./options.ts";
import type { Triple } from "./target.ts";

import type { ScalarType, ValueType } from "./value-types.ts";

/** A compiled kernel. It is plain data, so it can cross a process boundary. */
export interface CompiledKernel {
  /** SPIR-V 1.3, with the entry point `main`. */
  readonly spirv: Uint32Array;
  readonly layout: KernelLayout;
  /** Triples of SPIR-V word offset, word count and the module byte offset that those words came from. */
  readonly sourceMap: Uint32Array;
  readonly notes: readonly Note[];
  /**
   * Present when a run may have to compile the kernel again: because the shader bets on how the kernel behaves,
   * because the driver may cut its loops, or because it wants a profile.
   */
  readonly source?: { readonly bytes: Uint8Array; readonly options: CompileOptions };
  /** The shader is right as it is, but a profile would probably give a better one. */
  readonly wantsProfile?: boolean;
  /** Its writes to a local array have loops that fill it, which a driver may count against its loop limit. */
  readonly fillsLazily?: boolean;
}

/** Something that costs time or that the user would not expect, and why. */
export interface Note {
  readonly kind:
    "software" | "slow-access" | "recursion" | "assumption" | "interpreted" | "not-coarsened" | "warning";
  readonly message: string;
  readonly position?: Position;
  /** The inlined calls that led there, innermost first. */
  readonly callers?: readonly Position[];
}

/** Everything that a host must supply. */
export interface KernelLayout {
  readonly workgroup: Triple;
  /** The launch's invocations. Absent in a standalone shader, which is compiled without a launch. */
  readonly threads?: Triple;
  /** Present when each device thread does this many invocations, so that a group covers that many groups along x. */
  readonly coarsen?: number;
  /** All are storage buffers. With a launch they are in set 0, numbered from 0. */
  readonly bindings: readonly LayoutBinding[];
  readonly pushConstants: readonly PushConstant[];
  readonly pushConstantBytes: number;
  readonly workgroupMemoryBytes: number;
  /** Vulkan's names for the optional features that the shader uses, such as `shaderInt64`. */
  readonly features: readonly string[];
  readonly trapSites: readonly TrapSite[];
  readonly printSites: readonly PrintSite[];
  /** Present when the shader is an interpreter. Its sites then have no positions, and its report gives addresses. */
  readonly bytecode?: BytecodeMap;
}

/** Where an interpreter's instructions came from. */
export interface BytecodeMap {
  /** By an instruction's address, its byte in the module. */
  readonly offsets: Uint32Array;
  /** In the order of their addresses. The first one calls the kernel's entry. */
  readonly functions: readonly { readonly address: number; readonly name: string }[];
}

export interface ScratchNeeds {
  /** The bytes for each invocation to try first. It cannot do with fewer. */
  readonly leastQuota?: number;
  /** It never needs more than that. */
  readonly isFixed?: boolean;
  /** It holds only call frames, which are written before they are read, so it need not be zeroed. */
  readonly mayBeDirty?: boolean;
}

export type LayoutBinding = { readonly set: number; readonly binding: number } & BindingSource;

export type BindingSource =
  /**
   * A user's buffer, or with `range` a part of it. A range's length is a multiple of 4, so it can
   * end up to 3 bytes past the buffer: hosts pad their buffers.
   */
  | {
      readonly kind: "buffer";
      readonly name: string;
      readonly reads: boolean;
      readonly writes: boolean;
      readonly range?: { readonly offset: number; readonly length: number };
    }
  /** Read-only data that the host uploads once. */
  | { readonly kind: "constants"; readonly words: Uint32Array }
  /** Zeroed before the first dispatch of a run, and given to `readReport` after the last. */
  | { readonly kind: "report"; readonly byteLength: number }
  /** Invocations' own memory and call stacks. Zeroed before every dispatch. */
  | ({ readonly kind: "scratch" } & ScratchNeeds)
  /**
   * Present when invocations can pause. The host zeroes it, and repeats the dispatch with a rising `round` for as long
   * as its first word equals that round. Scratch memory is not zeroed in between.
   */
  | { readonly kind: "state"; readonly bytesPerGroup: number };

export type PushConstant = { readonly offset: number } & (
  | {
      readonly kind: "argument";
      readonly parameter: number;
      readonly type: ValueType;
      readonly promised?: number;
    }
  /** A u32 that `planDispatches` fills in. */
  | { readonly kind: "first-group"; readonly axis: 0 | 1 | 2 }
  | { readonly kind: "scratch-words-per-invocation" }
  | { readonly kind: "loop-probe" }
  /** The f32 -0. */
  | { readonly kind: "negative-zero" }
  /** How many turns of its loops an invocation makes before it pauses. */
  | { readonly kind: "turn-budget" }
  /** Counts the dispatches of the same invocations, from 1. */
  | { readonly kind: "round" }
);

export type TrapKind =
  | "unreachable"
  | "integer-divide-by-zero"
  | "integer-overflow"
  | "invalid-conversion"
  | "memory-out-of-bounds"
  | "buffer-out-of-bounds"
  | "table-out-of-bounds"
  | "undefined-element"
  | "uninitialized-element"
  | "indirect-call-type-mismatch"
  | "unaligned-atomic"
  | "stack-exhausted"
  /** The kernel used an import that nothing provides. */
  | "missing-import"
  /** It called WASI's `proc_exit` with a code other than zero. */
  | "exit";

/** An instruction that can trap, in one inlined copy of its function. */
export interface TrapSite {
  readonly kind: TrapKind;
  readonly position: Position;
  /** The calls that led here, innermost first. */
  readonly callers: readonly Position[];
  /** For a missing import, its module and name in quotes. */
  readonly importName?: string;
  /** For an access out of bounds. Workgroup memory is the buffer `shared`. */
  readonly access?: {
    readonly write: boolean;
    readonly buffer?: string;
    readonly byteLength?: number;
    /** The shader reports the address in units of this many bytes; 1 by default. */
    readonly unit?: number;
  };
}

export interface PrintSite {
  readonly position: Position;
  readonly callers: readonly Position[];
  readonly types: readonly ScalarType[];
  /** Present when the site prints a piece of text, and not a line of numbers. */
  readonly text?: TextForm;
}

/**
 * What a text site's values mean. The first is always the number of lines that the piece begins. With an `encoding`,
 * then come a count of bytes, and words that end in those bytes. With a `format`, which is C's and has one character
 * for each byte, then come its arguments. A `decimal` is one number, written as Rust does.
 * A site that `marksSource` prints nothing, and counts as a caller of the next ones.
 */
export type TextForm =
  | { readonly encoding: "utf-8" | "utf-16" }
  | { readonly format: string }
  | { readonly decimal: ScalarType }
  | { readonly marksSource: true };
