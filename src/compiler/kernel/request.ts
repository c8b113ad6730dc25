// kernel/ models what surrounds a kernel's code: its entry and arguments, its imports, its grid of invocations and
// its address space. This file checks the caller's options against the module, so that later stages need not.

import { CompileError } from "../base/errors.ts";
import type { Guidance } from "../base/guidance.ts";
import { KERNEL_LIMITS } from "../base/limits.ts";
import type {
  Argument,
  CompileOptions,
  FloatMode,
  Launch,
  MappedElement,
  Strategy,
} from "../base/options.ts";
import { PORTABLE_TARGET, type Target, type Triple } from "../base/target.ts";
import { encodeScalar } from "../host/scalars.ts";
import type { Region } from "../ir/subjects.ts";
import type { ValueType, WasmModule } from "../wasm/module.ts";
import { findEntry, type Entry } from "./entry.ts";
import { formatSignature, importedSlots } from "./imports.ts";
import { redirectStdio } from "./redirect-stdio.ts";

export interface MappedBuffer {
  readonly region: Region;
  readonly element: MappedElement;
}

export type BoundArgument =
  | Extract<Argument, { kind: "scalar" | "constant" }>
  | { readonly kind: "pointer"; readonly region: Region }
  | ({ readonly kind: "each" } & MappedBuffer);

/** Compile options that have been checked against their module, with every default filled in. */
export interface Request {
  readonly module: WasmModule;
  readonly entry: Entry;
  readonly floats: FloatMode;
  readonly checks: boolean;
  readonly workgroup: Triple;
  readonly coarsen: number;
  readonly target: Target;
  /** Absent for a standalone shader. */
  readonly threads?: Triple;
  readonly runs: number;
  readonly strategy?: Strategy;
  readonly guidance: Guidance;
  readonly args: readonly BoundArgument[];
  readonly results: readonly MappedBuffer[];
  /** The buffer behind each imported `"SET:BINDING"` that has one. */
  readonly slots: ReadonlyMap<string, Region>;
  /** The memory of each variable that the module declares in workgroup memory or in a buffer. */
  readonly sharedVariables: readonly Region[];
  /** Every region in `args`, `results`, `slots` and `sharedVariables`. */
  readonly regions: readonly Region[];
}

export function checkRequest(module: WasmModule, options: CompileOptions): Request {
  const { launch, coarsen = 1, workgroup = [64, 1, 1], args = [], results = [] } = options;
  const entry = findEntry(module, options.entry);
  const { name, type } = module.functions[entry.index]!;
  checkCounts("workgroup", workgroup);
  if (launch) checkCounts("threads", launch.threads, workgroup);
  if (!Number.isInteger(coarsen) || coarsen < 1 || coarsen > KERNEL_LIMITS.coarsening)
    throw new CompileError(
      `coarsen is ${coarsen}, but must be a whole number from 1 to ${KERNEL_LIMITS.coarsening}`,
    );
  const signature = `the entry is ${entry.exportName ?? name}${formatSignature(type)}`;
  if (args.length !== type.params.length) {
    throw new CompileError(
      `the kernel takes ${count(type.params.length, "argument")}, but is given ${args.length}`,
      undefined,
      signature,
    );
  }
  if (results.length > type.results.length) {
    throw new CompileError(
      `the kernel returns ${count(type.results.length, "value")}, but ${count(results.length, "buffer")} should take one`,
      undefined,
      signature,
    );
  }

  const buffers = new BufferRegions(launch);
  const slots = new Map<string, Region>();
  for (const slot of importedSlots(module)) {
    const bound = options.bindings?.[slot];
    if (!launch && !slot.includes(":")) slots.set(slot, buffers.named(bound ?? slot).region);
    else if (!launch) slots.set(slot, buffers.atSlot(bound ?? slot, slot));
    else if (bound !== undefined) slots.set(slot, buffers.named(bound).region);
  }
  const bound = args.map((argument, index) => bindArgument(argument, index, type.params[index]!, buffers));
  const mapped = results.map((result) => buffers.named(result));
  const regions = [...bound, ...mapped].flatMap((each) => ("region" in each ? each.region : []));
  const sharedVariables = variableRegions(module, slots, options.shared);
  return {
    module: redirectStdio(module, launch !== undefined),
    entry,
    floats: options.floats ?? "device",
    checks: options.checks ?? true,
    workgroup,
    coarsen,
    target: options.target ?? PORTABLE_TARGET,
    threads: launch?.threads,
    runs: launch?.runs ?? 1,
    strategy: options.strategy,
    guidance: (launch && options.guidance) ?? {},
    args: bound,
    results: mapped,
    slots,
    sharedVariables,
    regions: [...new Set([...slots.values(), ...regions, ...sharedVariables])],
  };
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

function checkCounts(name: string, counts: Triple, roundedTo: Triple = [1, 1, 1]): void {
  const shown = counts.join("×");
  if (!counts.every((number) => Number.isInteger(number) && number >= 1)) {
    throw new CompileError(`${name} is ${shown}, but each count must be a whole number of at least 1`);
  }
  const total = counts.reduce(
    (product, number, axis) => product * Math.ceil(number / roundedTo[axis]!) * roundedTo[axis]!,
    1,
  );
  if (total >= 2 ** 32) {
    throw new CompileError(
      `${name} is ${shown}, but invocations are numbered in 32 bits`,
      undefined,
      "give each invocation more work",
    );
  }
}

function bindArgument(
  argument: Argument,
  index: number,
  type: ValueType,
  buffers: BufferRegions,
): BoundArgument {
  if (argument.kind === "constant") return argument;
  if (argument.kind === "scalar") {
    if (argument.promised === undefined || type !== "i32" || !buffers.launch) return { kind: "scalar" };
    return { kind: "scalar", promised: encodeScalar(type, argument.promised, index)[0] };
  }
  if (argument.kind === "each") return { kind: "each", ...buffers.named(argument.buffer) };
  if (type !== "i32") {
    const help =
      argument.kind === "pointer"
        ? `for one element of it, write { "each": "${argument.buffer}" }`
        : undefined;
    throw new CompileError(
      `argument ${index + 1} is a pointer, but its parameter is an ${type}`,
      undefined,
      help,
    );
  }
  if (argument.kind === "pointer") return { kind: "pointer", region: buffers.named(argument.buffer).region };
  return { kind: "pointer", region: sharedRegion(argument.bytes, `argument ${index + 1}`) };
}

function variableRegions(
  { shared }: WasmModule,
  slots: ReadonlyMap<string, Region>,
  givenBytes: number | undefined,
): Region[] {
  return (shared?.sizes ?? []).map((bytes, variable) => {
    const name = shared!.bufferNames.get(variable);
    if (name !== undefined) {
      if (slots.has(name)) return slots.get(name)!;
      throw new CompileError(
        `all threads share the variable "${name}" of ${bytes} bytes, so it needs a buffer`,
        undefined,
        `add "bindings": { "${name}": "BUFFER" } to each step that uses it, and give that buffer its first contents; or make it const`,
      );
    }
    if (bytes > 0) return sharedRegion(bytes, "a variable");
    if (givenBytes !== undefined) return sharedRegion(Math.max(1, givenBytes), '"shared"');
    throw new CompileError(
      "the kernel has an extern __shared__ array, whose size is not given",
      undefined,
      'add "shared": BYTES to the step, or --shared BYTES to scoria compile',
    );
  });
}

function sharedRegion(byteLength: number, owner: string): Region {
  if (!Number.isInteger(byteLength) || byteLength < 1 || byteLength > 2 ** 24)
    throw new CompileError(`${owner} asks for ${byteLength} bytes of workgroup memory, which no device has`);
  return { kind: "shared", name: "shared", byteLength };
}

/** One region for each buffer, however often it is bound, so that no two descriptors alias. */
class BufferRegions {
  private readonly known: Map<string, MappedBuffer> = new Map();
  private nextBinding: number = 0;

  constructor(readonly launch: Launch | undefined) {}

  atSlot(name: string, slot: string): Region {
    const [set, binding] = slot.split(":").map(Number) as [number, number];
    if (set === 0) this.nextBinding = Math.max(this.nextBinding, binding + 1);
    const region: Region = { kind: "buffer", name, slot: { set, binding } };
    this.known.set(name, { region, element: "raw" });
    return region;
  }

  named(name: string): MappedBuffer {
    const known = this.known.get(name);
    if (known) return known;
    if (!this.launch) return { region: this.atSlot(name, `0:${this.nextBinding}`), element: "raw" };
    if (!Object.hasOwn(this.launch.buffers, name)) throw new CompileError(`there is no buffer "${name}"`);
    const { byteLength, element } = this.launch.buffers[name]!;
    if (byteLength >= 2 ** 32)
      throw new CompileError(
        `buffer "${name}" has ${byteLength} bytes, but WebAssembly addresses end at 4 GiB`,
      );
    const buffer: MappedBuffer = { region: { kind: "buffer", name, byteLength }, element };
    this.known.set(name, buffer);
    return buffer;
  }
}
