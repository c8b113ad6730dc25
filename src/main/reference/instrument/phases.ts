import type { Entry } from "../../../compiler/kernel/entry.ts";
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
    results.slice(0, options.results?.length ?? 0).forEach((local, index) => {
      const name = options.results![index]!;
      writeElementStore(
        writer,
        regionNamed(context.layout, name),
        options.launch.buffers[name]!.element,
        local,
      );
    });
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
  const next = (address: number): string => `${loadControl(address)} i32.const 1 i32.add`;
  const counted = [BUILTINS.id, BUILTINS.local_index, BUILTINS.local_id, BUILTINS.global_id];
  const lane = `${next(BUILTINS["subgroup.lane"])} ${loadControl(BUILTINS["subgroup.size"])} i32.const 1 i32.sub i32.and`;
  const calls = Array.from({ length: phaseCount }, (_, phase) => `call ${firstPhase + phase}`);
  const reset = `${loadControl(CONTROL.changed)} if ${callRuntime("reset")} end`;
  writer.emit(`
    loop
      ${context.mode === "bare" ? calls.at(-1) : `${calls.join(" ")} ${reset}`}
      ${counted.map((address) => storeControl(address, next(address))).join(" ")}
      ${storeControl(BUILTINS["subgroup.lane"], lane)}
      local.get 0 i32.const 1 i32.sub local.tee 0 br_if 0
    end end`);
  return writer;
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
