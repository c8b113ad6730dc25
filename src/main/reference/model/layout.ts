/**
 * The layout of the host `WebAssembly.Memory` (the "real" memory) that instrumented code and the runtime share. It holds the control
 * words, the address table, the dirty map, the buffers and workgroup memory, the counters, the frames
 * of waiting invocations, and last the running invocation's own memory.
 */
import { alignUp } from "../../../common/align-up.ts";
import type { TrapKind } from "../../../compiler/base/compiled-kernel.ts";
import { CompileError } from "../../../compiler/base/errors.ts";
import { KERNEL_LIMITS } from "../../../compiler/base/limits.ts";
import type { BuiltinName } from "../../../compiler/kernel/imports.ts";
import type { SharedVariables } from "../../../compiler/wasm/module.ts";
import type { ReferenceStep } from "./types.ts";

export const PAGE_BYTES = 65536;
/** An invocation's own memory grows to this, as on the device. Pointers to buffers lie above it. */
export const OWN_MEMORY_LIMIT = KERNEL_LIMITS.grownPages * PAGE_BYTES;

/** Addresses of the control words. */
export const CONTROL = {
  /** The module offset of the last instruction that could trap, and the index of that trap's kind. */
  site: 0,
  trapKind: 4,
  /** Set from the call of an import that waits until the same call resumes. */
  suspended: 8,
  /** The index of that import. */
  waitingFor: 12,
  frameTop: 16,
  frameLimit: 20,
  /** Set once the running invocation may have changed its own memory, its tables or its segments. */
  changed: 24,
  /** Set while accesses to own memory are to be passed to the sharing check. */
  watchOwnMemory: 28,
  /** The waiting import's two operands, and later its result. */
  exchange: 32,
  /** Set while the set-up functions run. What they write is the initial state of every invocation. */
  starting: 48,
  /** With probes, the observer hears of each store that begins in this range of real addresses. */
  watchStart: 52,
  watchLength: 56,
  /** Eighty bytes for the probes' own use. */
  probes: 176,
  /** Sixteen bytes for each parameter. */
  arguments: 256,
} as const;

/** Addresses of the built-in values. Those with x, y and z take three words. */
export const BUILTINS: Readonly<Record<BuiltinName, number>> = {
  id: 64,
  local_index: 68,
  "subgroup.size": 72,
  "subgroup.lane": 76,
  global_id: 80,
  local_id: 96,
  group_id: 112,
  group_size: 128,
  group_count: 144,
  threads: 160,
};

/** The traps that Node's WebAssembly engine raises itself. The runtime raises the others. */
export const ENGINE_TRAPS = [
  "unreachable",
  "integer-divide-by-zero",
  "integer-overflow",
  "invalid-conversion",
  "unaligned-atomic",
  "stack-exhausted",
  "missing-import",
] as const satisfies readonly TrapKind[];

/** A kernel's 32-bit address space is cut into slots, and the table says what each belongs to. */
export const SLOT_BITS = 22;
export const SLOT_COUNT = 2 ** (32 - SLOT_BITS);
export const ADDRESS_TABLE = PAGE_BYTES;
export const ENTRY_BITS = 6;
export const ENTRY = {
  /** Where the region begins for the kernel, and in the real memory. */
  address: 0,
  base: 4,
  /** For accesses of 1, 2, 4, 8 and 16 bytes, the first offset that is out of bounds. */
  limits: 8,
  bytesRead: 32,
  bytesWritten: 40,
} as const;

/** A byte for each line of own memory, set once the running invocation has written there. */
export const DIRTY_MAP = entryOfSlot(2 * SLOT_COUNT);
export const LINE_BITS = 7;
const REGIONS_START = DIRTY_MAP + (OWN_MEMORY_LIMIT >>> LINE_BITS);

/** In the `bare` mode there is no table and no map, and own memory follows the control words. */
export const BARE_OWN_BASE = PAGE_BYTES;

/** Flags that describe an access to the race check and the sharing check. */
export const ACCESS = { write: 1, atomic: 2, acquires: 4, zeroes: 8 } as const;

/** A buffer, or a piece of workgroup memory. */
export interface Region {
  /** Absent for workgroup memory. */
  readonly buffer?: string;
  /** For workgroup memory, the parameter that points to it. A module's own variables are numbered on from the last one. */
  readonly parameter?: number;
  readonly byteLength: number;
  readonly address: number;
  readonly base: number;
  /** An access through any of these slots is to this region, in bounds or not. */
  readonly firstSlot: number;
  readonly slotCount: number;
}

export interface Layout {
  readonly regions: readonly Region[];
  /** The first byte after the regions. */
  readonly end: number;
  /** The regions of the module's own variables in workgroup memory or in buffers. */
  readonly variables: readonly Region[];
}

export function entryOfSlot(slot: number): number {
  return ADDRESS_TABLE + (slot << ENTRY_BITS);
}

/**
 * Spreads the regions that have pointers as far apart as they will go, so that a stray access is blamed on the
 * right one. The others get a slot past the end of the address space, where no access can stray.
 */
export function layOut(
  { launch, args = [], bindings, shared: givenBytes = 0 }: ReferenceStep["options"],
  shared?: SharedVariables,
): Layout {
  const variables = (shared?.sizes ?? []).map((bytes, variable) => {
    const name = shared!.bufferNames.get(variable);
    return {
      parameter: args.length + variable,
      byteLength: bytes || givenBytes,
      bound: name && bindings?.[name],
    };
  });
  const pointers = new Set([
    ...args.map((each) => each.kind === "pointer" && each.buffer),
    ...variables.map(({ bound }) => bound),
  ]);
  const parts: Pick<Region, "buffer" | "parameter" | "byteLength">[] = [
    ...Object.entries(launch.buffers).map(([buffer, { byteLength }]) => ({ buffer, byteLength })),
    ...args.flatMap((each, parameter) =>
      each.kind === "shared" ? { parameter, byteLength: each.bytes } : [],
    ),
    ...variables.flatMap(({ bound, ...part }) => (bound ? [] : part)),
  ];
  const addressed = parts.filter(({ buffer }) => buffer === undefined || pointers.has(buffer));
  const slotsOf = (byteLength: number): number => Math.ceil(byteLength / 2 ** SLOT_BITS);
  let nextSlot = slotsOf(OWN_MEMORY_LIMIT);
  // The last slot is left out: addresses just below zero are misses of own memory.
  const spare = addressed.reduce((left, part) => left - slotsOf(part.byteLength), SLOT_COUNT - 1 - nextSlot);
  const margin = Math.floor(spare / (2 * addressed.length));
  if (margin < 1 || parts.length > SLOT_COUNT) {
    const message = "this step's buffers do not fit the CPU run's 3 GiB of addresses";
    throw new CompileError(message, undefined, "check it with fewer or smaller buffers");
  }
  let end = REGIONS_START;
  const regions = parts.map((part, index) => {
    const base = end;
    end = alignUp(end + part.byteLength + 1, PAGE_BYTES);
    if (!addressed.includes(part))
      return { ...part, base, address: 0, firstSlot: SLOT_COUNT + index, slotCount: 1 };
    const [firstSlot, slotCount] = [nextSlot, slotsOf(part.byteLength) + 2 * margin];
    nextSlot += slotCount;
    return { ...part, base, address: (firstSlot + margin) * 2 ** SLOT_BITS, firstSlot, slotCount };
  });
  const regionOf = ({ bound, parameter }: (typeof variables)[number]): Region =>
    regions.find((region) => (bound ? region.buffer === bound : region.parameter === parameter))!;
  return { regions, end, variables: variables.map(regionOf) };
}

/** A profile records own memory in lines of this many bytes. */
export const PROFILE_LINE_BYTES = 64;
