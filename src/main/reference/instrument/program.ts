// This folder rewrites a kernel's module so that one WebAssembly instance can play every invocation in turn. Memory
// accesses are redirected to buffers and checked, imports become local functions, and a function can pause at a barrier.
// Arithmetic is copied unchanged, so that the CPU's results owe nothing to Scoria's compiler.
import { findEntry, type Entry } from "../../../compiler/kernel/entry.ts";
import { classifyImport, formatSignature, type KernelImport } from "../../../compiler/kernel/imports.ts";
import type { FunctionType, WasmInstruction, WasmModule } from "../../../compiler/wasm/module.ts";
import { layOut } from "../model/layout.ts";
import type { CpuMode, ReferenceStep, Trait } from "../model/types.ts";
import { packRegions } from "./bare.ts";
import { writeBinary } from "./binary.ts";
import { buildCallGraph, type CallGraph } from "./call-graph.ts";
import { FunctionWriter, plainType, type ModuleContext, type Probes } from "./context.ts";
import { Counters } from "./counters.ts";
import { waitsForOthers, writeImport } from "./imports.ts";
import { writeInstruction } from "./instructions.ts";
import { writeBareRowLoop, writePhases, writeRowLoop } from "./phases.ts";
import { writeResumable } from "./resumable.ts";
import { findTraits } from "./traits.ts";

/** A kernel, instrumented for one launch and compiled by the host's engine. */
export interface InstrumentedProgram extends Omit<ModuleContext, "graph" | "typeIndex"> {
  readonly compiled: WebAssembly.Module;
  readonly entry: Entry;
  /** It can reach a barrier or a subgroup operation. */
  readonly waits: boolean;
  /** The size of the frame that lies on top of a waiting invocation's others. */
  readonly globalBytes: number;
  readonly traits: readonly Trait[];
}

export function buildProgram(
  module: WasmModule,
  options: ReferenceStep["options"],
  mode: CpuMode,
  probes?: Probes,
): InstrumentedProgram {
  const entry = findEntry(module, options.entry);
  const graph = buildCallGraph(module, [entry.index, ...entry.setup]);
  const imports = new Map<number, KernelImport>();
  for (const index of graph.reachable) {
    const { imported, type } = module.functions[index]!;
    if (imported) imports.set(index, classifyImport(imported, type));
  }
  const spread = layOut(options, module.shared);
  const layout = mode === "bare" ? packRegions(spread, module) : spread;
  const counters = mode === "count" || mode === "profile" ? new Counters(layout.end) : undefined;
  const { types, typeIndex } = createTypeTable();
  const watchesOwnMemory = (mode === "verify" || mode === "races") && synchronises(module, graph, imports);
  const context: ModuleContext = {
    module,
    mode,
    layout,
    graph,
    imports,
    watchesOwnMemory,
    counters,
    probes,
    suspensions: [],
    typeIndex,
  };

  const waiting = graph.withCallers(
    [...imports.keys()].filter((index) => waitsForOthers(imports.get(index)!)),
  );
  const waits = (call: WasmInstruction): boolean => graph.callees(call).some((callee) => waiting.has(callee));
  const functions = module.functions.map((source, index) => {
    const body = graph.reachable.has(index) ? source.body : undefined;
    const writer = new FunctionWriter(context, source.type, body?.locals);
    const increments = body && (probes?.planBody(writer, index) ?? counters?.planBody(body));
    if (!body) {
      if (imports.has(index)) writeImport(writer, index, options);
      writer.emit(imports.has(index) ? "end" : "unreachable end");
    } else if (waiting.has(index)) {
      writeResumable(writer, source, waits, increments);
    } else {
      body.instructions.forEach((_, position, all) => {
        writer.emit(increments?.get(position) ?? "");
        writeInstruction(writer, all, position);
      });
    }
    return writer;
  });

  const { phases, globalBytes } = writePhases(context, entry, options);
  const rowLoop =
    mode === "bare" ? writeBareRowLoop(context, entry, options) : writeRowLoop(context, phases.length);
  const compiled = new WebAssembly.Module(writeBinary(context, types, functions, [...phases, rowLoop]));
  return { ...context, compiled, entry, waits: waiting.size > 0, globalBytes, traits: findTraits(context) };
}

/** Whether the kernel can reach a barrier or an atomic instruction. Without one, it cannot be trying to share memory. */
function synchronises(module: WasmModule, graph: CallGraph, imports: ModuleContext["imports"]): boolean {
  return [...graph.reachable].some(
    (index) =>
      imports.get(index)?.kind === "barrier" ||
      module.functions[index]!.body?.instructions.some(({ name }) => name.includes(".atomic.")),
  );
}

function createTypeTable(): { types: FunctionType[]; typeIndex: ModuleContext["typeIndex"] } {
  const types: FunctionType[] = [];
  const indices = new Map<string, number>();
  function typeIndex({ params, results }: FunctionType): number {
    const type = { params: params.map(plainType), results: results.map(plainType) };
    const key = formatSignature(type);
    if (!indices.has(key)) indices.set(key, types.push(type) - 1);
    return indices.get(key)!;
  }
  return { types, typeIndex };
}
