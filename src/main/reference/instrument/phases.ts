import type { Entry } from "../../../compiler/kernel/entry.ts";
import { type BuiltinName, classifyImport } from "../../../compiler/kernel/imports.ts";
import { BUILTINS, CONTROL } from "../model/layout.ts";
import type { ReferenceStep } from "../model/types.ts";
import {
  callRuntime,
  storeControl,
  type ModuleContext,
  functionIndex,
  FunctionWriter,
  loadControl,
  markSite,
  plainType,
  sharedAddress,
} from "./context.ts";
import { type Frame, layOutFrame } from "./frames.ts";
import { regionNamed } from "./imports.ts";
import { initialValue, writeInstruction } from "./instructions.ts";
import { writeElementLoad, writeElementStore } from "./mapping.ts";

const SUSPENDED = loadControl(CONTROL.suspended);
/** The built-ins that change along a row. */
const ROW_BUILTINS: readonly BuiltinName[] = ["id", "local_index", "local_id", "global_id", "subgroup.lane"];

/**
 * The functions that an invocation runs in turn: one for each of the set-up functions, and one for the
 * entry. Each keeps the mutable globals in a frame of `globalBytes` while the invocation waits.
 */
export function writePhases(
  context: ModuleContext,
  entry: Entry,
  options: ReferenceStep["options"],
): { phases: FunctionWriter[]; globalBytes: number } {
  const callees = [...entry.setup, entry.index];
  let globalBytes = 0;
  const phases = callees.map((callee, phase) => {
    const writer = new FunctionWriter(context, { params: [], results: [] });
    const { type, body } = context.module.functions[callee]!;
    const site = markSite(body?.start ?? 0);
    const params = type.params.map((each) => writer.newLocal(each));
    const results = type.results.map((each) => writer.newLocal(each));
    const globals = globalsFrame(writer);
    globalBytes = globals.byteLength;

    if (context.watchesOwnMemory)
      writer.emit(storeControl(CONTROL.starting, `i32.const ${Number(phase < callees.length - 1)}`));
    writer.emit(`${SUSPENDED} if ${globals.pop} else ${site}`);
    if (phase === 0) {
      writeGlobalResets(writer);
      writeSharedPointers(writer, entry);
    }
    writer.emit(context.probes?.beforePhase(writer) ?? "");
    params.forEach((local, parameter) => writeArgument(writer, options, parameter, local));
    writer.emit(`end ${params.map((local) => `local.get ${local}`).join(" ")} call ${functionIndex(callee)}`);
    for (const local of results.toReversed()) writer.emit(`local.set ${local}`);
    writer.emit(`${SUSPENDED} if ${globals.push} return end ${site}`);
    writeResults(writer, options, results);
    writer.emit("end");
    return writer;
  });
  return { phases, globalBytes };
}

/**
 * Writes the function that runs a row of invocations along x, for a kernel that never waits. Its parameter is their
 * count, and the built-ins describe the first. Returning to JavaScript after each would take longer than most kernels do.
 */
export function writeRowLoop(context: ModuleContext, phaseCount: number): FunctionWriter {
  const writer = new FunctionWriter(context, { params: ["i32"], results: [] });
  const firstPhase = functionIndex(context.module.functions.length);
  writer.emit(`
    loop
      ${Array.from({ length: phaseCount }, (_, phase) => `call ${firstPhase + phase}`).join(" ")}
      ${loadControl(CONTROL.changed)} if ${callRuntime("reset")} end
      ${nextInRow(ROW_BUILTINS)}
    end end`);
  return writer;
}

/** The same for the `bare` mode. It calls the entry itself, and keeps up only the built-ins that the kernel reads. */
export function writeBareRowLoop(
  context: ModuleContext,
  entry: Entry,
  options: ReferenceStep["options"],
): FunctionWriter {
  const { module, imports } = context;
  const writer = new FunctionWriter(context, { params: ["i32"], results: [] });
  const { type } = module.functions[entry.index]!;
  const params = type.params.map((each) => writer.newLocal(each));
  const results = type.results.map((each) => writer.newLocal(each));
  const globals = module.globals.flatMap(({ imported, type }) =>
    imported ? classifyImport(imported, type) : [],
  );
  const read = [...imports.values(), ...globals].flatMap((each) =>
    each.kind === "builtin" ? each.name : [],
  );
  // With set-up functions, the first of them has done these.
  const isFirstPhase = entry.setup.length === 0;
  if (isFirstPhase) writeSharedPointers(writer, entry);
  writer.emit("loop");
  if (isFirstPhase) writeGlobalResets(writer);
  params.forEach((local, parameter) => writeArgument(writer, options, parameter, local));
  writer.emit(`${params.map((local) => `local.get ${local}`).join(" ")} call ${functionIndex(entry.index)}`);
  for (const local of results.toReversed()) writer.emit(`local.set ${local}`);
  writeResults(writer, options, results);
  writer.emit(`${nextInRow(ROW_BUILTINS.filter((name) => name === "id" || read.includes(name)))} end end`);
  return writer;
}

/** Moves these built-ins on by one invocation, and goes round the loop again unless the row has ended. */
function nextInRow(names: readonly BuiltinName[]): string {
  const wrap = `${loadControl(BUILTINS["subgroup.size"])} i32.const 1 i32.sub i32.and`;
  const steps = names.map((name) =>
    storeControl(
      BUILTINS[name],
      `${loadControl(BUILTINS[name])} i32.const 1 i32.add ${name === "subgroup.lane" ? wrap : ""}`,
    ),
  );
  return `${steps.join(" ")} local.get 0 i32.const 1 i32.sub local.tee 0 br_if 0`;
}

function writeResults(
  writer: FunctionWriter,
  options: ReferenceStep["options"],
  locals: readonly number[],
): void {
  locals.slice(0, options.results?.length ?? 0).forEach((local, index) => {
    const name = options.results![index]!;
    writeElementStore(
      writer,
      regionNamed(writer.context.layout, name),
      options.launch.buffers[name]!.element,
      local,
    );
  });
}

function globalsFrame(writer: FunctionWriter): Frame {
  const variables = writer.context.module.globals.flatMap(({ mutable, type }, index) =>
    mutable ? { scope: "global" as const, index, type: plainType(type) } : [],
  );
  return layOutFrame(writer, variables);
}

function writeGlobalResets(writer: FunctionWriter): void {
  const { module } = writer.context;
  module.globals.forEach(({ mutable }, index) => {
    if (mutable) writer.emit(`${initialValue(module, index)} global.set ${index}`);
  });
}

/** The stores count as the entry's first instruction's, as they do on the device, so that a profile covers them. */
function writeSharedPointers(writer: FunctionWriter, entry: Entry): void {
  const { module } = writer.context;
  const offset = module.functions[entry.index]!.body?.instructions[0]!.offset ?? 0;
  for (const { address, target } of module.shared?.pointers ?? []) {
    writer.emit(`i32.const ${address} ${sharedAddress(writer.context, target)}`);
    writeInstruction(writer, [{ name: "i32.store", offset, index: 0, secondIndex: 0, alignment: 4 }], 0);
  }
}

function writeArgument(
  writer: FunctionWriter,
  options: ReferenceStep["options"],
  parameter: number,
  local: number,
): void {
  const { layout } = writer.context;
  const argument = options.args?.[parameter];
  const type = writer.locals[local]!;
  if (argument?.kind === "each") {
    writeElementLoad(
      writer,
      regionNamed(layout, argument.buffer),
      options.launch.buffers[argument.buffer]!.element,
      type,
    );
  } else if (argument?.kind === "pointer") {
    writer.emit(`i32.const ${regionNamed(layout, argument.buffer).address}`);
  } else if (argument?.kind === "shared") {
    writer.emit(`i32.const ${layout.regions.find((region) => region.parameter === parameter)!.address}`);
  } else writer.emit(loadControl(CONTROL.arguments + 16 * parameter, type));
  writer.emit(`local.set ${local}`);
}
