// describe/ infers how a kernel is meant to be called: its entry, which parameters are pointers, and what they
// point to. That gives a proposed experiment, and the arguments of a standalone shader. The results are heuristics.

import type { Argument, CompileOptions } from "../base/options.ts";
import { PORTABLE_TARGET } from "../base/target.ts";
import type { AccessedElement, Region } from "../ir/subjects.ts";
import { findValues, type IrFunction, type ValueOf } from "../ir/value.ts";
import { defaultEntry, exportedFunctions, findEntry, type Entry } from "../kernel/entry.ts";
import { importedMeanings, importedSlots } from "../kernel/imports.ts";
import { checkRequest } from "../kernel/request.ts";
import { promote } from "../memory/promote.ts";
import { simplify } from "../passes/simplify.ts";
import { translate } from "../translate/translate.ts";
import { decodeModule } from "../wasm/decode.ts";
import type { ValueType, WasmModule } from "../wasm/module.ts";
import { findPointerAccesses, findReach } from "./find-pointers.ts";
import { Outline } from "./outline.ts";
import { reachedImports } from "./reached-imports.ts";

export interface BufferUse {
  readonly reads: boolean;
  readonly writes: boolean;
  /** The element type that most of its accesses use. */
  readonly element: AccessedElement;
  /** If it is only ever accessed at constant offsets: the byte after the last. */
  readonly reach?: number;
}

export interface ParameterDescription {
  readonly type: ValueType;
  readonly name?: string;
  /** Present when the kernel seems to use it as an address. */
  readonly pointer?: BufferUse;
}

export interface EntryDescription {
  readonly exportName?: string;
  readonly functionName: string;
  readonly params: readonly ParameterDescription[];
  readonly results: readonly ValueType[];
}

/** What a kernel seems to want, for proposing a first experiment. */
export interface KernelDescription {
  /** The exported functions. */
  readonly entries: readonly string[];
  /** Absent when none was named and there is no default. */
  readonly entry?: EntryDescription;
  /** The imported buffers. */
  readonly buffers: readonly ({ readonly slot: string; readonly minimumBytes?: number } & BufferUse)[];
  /** How many axes of the grid it asks about. */
  readonly dimensions: 1 | 2 | 3;
  readonly usesBarrier: boolean;
  /** It asks only for its index in the whole grid, so it runs alike on a grid of any shape. */
  readonly isLinear: boolean;
  /** It has workgroup memory whose size the step gives. */
  readonly takesShared?: boolean;
}

export function describeKernel(bytes: Uint8Array, entryName?: string): KernelDescription {
  const module = decodeModule(bytes);
  const entries = exportedFunctions(module).map(({ name }) => name);
  const hasEntry = entryName !== undefined || defaultEntry(module) !== undefined;
  const imports = hasEntry
    ? reachedImports(module, findEntry(module, entryName).index)
    : importedMeanings(module);
  const dimensions = (1 +
    Math.max(0, ...imports.map((each) => (each.kind === "builtin" ? each.axis : 0)))) as 1 | 2 | 3;
  const usesBarrier = imports.some(({ kind }) => kind === "barrier" || kind === "warp");
  const isLinear = !usesBarrier && imports.every((each) => each.kind !== "builtin" || each.name === "id");
  if (!hasEntry)
    return {
      entries,
      buffers: importedSlots(module).map((slot) => ({ slot, ...useOf([]) })),
      dimensions,
      usesBarrier,
      isLinear,
    };
  const shared = module.shared?.sizes.includes(0) && { takesShared: true };
  return { entries, ...describeEntry(module, entryName), dimensions, usesBarrier, isLinear, ...shared };
}

/** Options for a standalone shader: pointers get buffers, and other parameters are push constants. */
export function inferArguments(module: WasmModule, options: CompileOptions): CompileOptions {
  const { type } = module.functions[findEntry(module, options.entry).index]!;
  const hasBuffers = importedSlots(module).length > 0;
  const params = type.params.length > 0 ? describeEntry(module, options.entry).entry.params : [];
  const args = params.map(({ pointer, name }, index): Argument =>
    pointer ? { kind: "pointer", buffer: name ?? `argument ${index + 1}` } : { kind: "scalar" },
  );
  // A function that can write nowhere else is run for its results.
  const mapsResults = !hasBuffers && !params.some(({ pointer }) => pointer?.writes);
  return {
    ...options,
    args,
    results: options.results ?? (mapsResults ? type.results.map((_, index) => `result ${index + 1}`) : []),
  };
}

function describeEntry(
  module: WasmModule,
  entryName: string | undefined,
): { entry: EntryDescription; buffers: KernelDescription["buffers"] } {
  const entry = findEntry(module, entryName);
  const { name, type, localNames } = module.functions[entry.index]!;
  const { versions, regions, slots } = translateWithPointers(module, entry, entryName);
  const probes = versions.flatMap((code) => findValues(code, "probe"));
  const pointers = versions.map((code) => findPointerAccesses(code, findValues(code, "probe")));
  return {
    entry: {
      exportName: entry.exportName,
      functionName: name,
      params: type.params.map((parameter, index) => {
        const accesses = pointers.flatMap((found) => found.get(regions[index]) ?? []);
        // The calls that an outline leaves out could do anything with a pointer.
        const reach = versions.length === 1 ? findReach(versions[0]!, regions[index]) : undefined;
        const pointer = accesses.length > 0 ? { ...useOf(accesses), ...(reach && { reach }) } : undefined;
        return { type: parameter, name: localNames.get(index), pointer };
      }),
      results: type.results,
    },
    buffers: [...slots].map(([slot, region]) => ({
      slot,
      ...useOf([
        ...probes.filter(({ subject }) => subject.place === region),
        ...pointers.flatMap((found) => found.get(region) ?? []),
      ]),
      ...sizeOfVariable(module, slot),
    })),
  };
}

/** The kernel as it would be if every i32 parameter were a pointer. */
function translateWithPointers(
  module: WasmModule,
  { index }: Entry,
  entry: string | undefined,
): { versions: IrFunction[]; regions: (Region | undefined)[]; slots: ReadonlyMap<string, Region> } {
  const args = module.functions[index]!.type.params.map((type, position): Argument =>
    type === "i32" ? { kind: "pointer", buffer: `${position}` } : { kind: "scalar" },
  );
  const request = checkRequest(module, {
    entry,
    args,
    shared: 1,
    floats: "fast",
    target: { ...PORTABLE_TARGET, int64: true, float64: true },
  });
  const outline = new Outline();
  const { code, facts } = translate(request, undefined, outline);
  const plain = simplify(code);
  const promoted = simplify(promote(plain, facts, []).code);
  return {
    // Promotion knows nothing of what the calls that were left out stored, and may drop code that does run.
    versions: outline.hasGaps ? [promoted, plain] : [promoted],
    regions: request.args.map((argument) => (argument.kind === "pointer" ? argument.region : undefined)),
    slots: request.slots,
  };
}

function sizeOfVariable({ shared }: WasmModule, slot: string): { minimumBytes?: number } {
  const [variable] = [...(shared?.bufferNames ?? [])].find(([, name]) => name === slot) ?? [];
  return variable === undefined ? {} : { minimumBytes: shared!.sizes[variable] };
}

function useOf(probes: readonly ValueOf<"probe">[]): BufferUse {
  const accesses = probes.map(({ subject }) => subject);
  const counts = new Map<AccessedElement, number>();
  for (const { element } of accesses) if (element) counts.set(element, (counts.get(element) ?? 0) + 1);
  const [element = "i32"] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  return {
    reads: accesses.some(({ write }) => !write),
    writes: accesses.some(({ write }) => write),
    element,
  };
}
