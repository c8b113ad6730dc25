// base/ holds the compiler's public types: its options, its target, its errors and, here, its result. They are
// plain data, so the rest of Scoria can use them without loading the compiler.

import type { Position } from "./errors.ts";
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
   * Present when this shader is speculative: it is smaller because it assumes something about the kernel, and tests
   * that as it runs. If its report says `betLost`, restore the buffers and run this general shader instead. The two
   * share their sites and report size.
   */
  readonly fallback?: CompiledKernel;
}

/** Something that costs time or that the user would not expect, and why. */
export interface Note {
  readonly kind: "software" | "slow-access" | "recursion" | "assumption";
  readonly message: string;
  readonly position?: Position;
}

/** Everything that a host must supply. */
export interface KernelLayout {
  readonly workgroup: Triple;
  /** The launch's invocations. Absent in a standalone shader, which is compiled without a launch. */
  readonly threads?: Triple;
  /** All are storage buffers. With a launch they are in set 0, numbered from 0. */
  readonly bindings: readonly LayoutBinding[];
  readonly pushConstants: readonly PushConstant[];
  readonly pushConstantBytes: number;
  readonly workgroupMemoryBytes: number;
  /** Vulkan's names for the optional features that the shader uses, such as `shaderInt64`. */
  readonly features: readonly string[];
  readonly trapSites: readonly TrapSite[];
  readonly printSites: readonly PrintSite[];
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
  | { readonly kind: "scratch" };

export type PushConstant = { readonly offset: number } & (
  | { readonly kind: "argument"; readonly parameter: number; readonly type: ValueType }
  /** A u32 that `planDispatches` fills in. */
  | { readonly kind: "first-group"; readonly axis: 0 | 1 | 2 }
  | { readonly kind: "scratch-words-per-invocation" }
  | { readonly kind: "loop-probe" }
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
  | "stack-exhausted";

/** An instruction that can trap, in one inlined copy of its function. */
export interface TrapSite {
  readonly kind: TrapKind;
  readonly position: Position;
  /** The calls that led here, innermost first. */
  readonly callers: readonly Position[];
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
}
