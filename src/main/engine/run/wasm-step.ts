import { alignUp } from "../../../common/align-up.ts";
import type { Argument, LaunchBuffer } from "../../../compiler/base/options.ts";
import type { Scalar } from "../../../experiment/data/number-types.ts";
import type { KernelStep, StepArgument } from "../../../experiment/schema.ts";
import { bufferUses, DEFAULT_WORKGROUP, resultNames, toTriple } from "../../../experiment/steps.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { formatPlural } from "../../../protocol/format.ts";
import type { ReferenceStep } from "../../reference/model/types.ts";
import type { KernelInterface } from "../kernel-interface.ts";
import { interfaceOf } from "../kernel-interface.ts";
import { scalarText, toParameter } from "../kernels/scalars.ts";
import type { PlannedBuffer } from "../planned-buffer.ts";
import type { BuiltStep, PreparedStep, SizedBuiltStep, StepContext } from "./prepared-step.ts";
import { aboutStep, checkScalars, perIteration } from "./prepared-step.ts";
import { withPromises } from "./promised-numbers.ts";

export async function prepareWasmStep(context: StepContext, located: SizedBuiltStep): Promise<PreparedStep> {
  const { job, open, buffers, target, description, passes = 1 } = context;
  const subgroupSize = description.subgroup.size;
  const { step, built } = located;
  const args = step.args ?? [];
  const { types, codeBytes } = await aboutStep(open, located, ["entry"], () =>
    job.engine.kernels.ask(job, "entrySignature", built, step.entry),
  );
  if (types.length !== args.length) {
    const info = await interfaceOf(job, built, step.entry);
    throw new ScoriaError({
      ...open.placeOf([...located.path, "args"]),
      ...wrongArgumentCount(args.length, info),
    });
  }
  await checkScalars(open, located, (value, index) => toParameter(value, types[index]!));

  const scalars = (iteration: number): (Scalar | undefined)[] =>
    args.map((argument, index) => {
      const value = scalarText(argument, iteration);
      return value === undefined ? undefined : toParameter(value, types[index]!);
    });
  const names = [...new Set(bufferUses(step).map(({ name }) => name))];
  const threads = toTriple(step.threads);
  const firstValues = scalars(0);
  const options: ReferenceStep["options"] = {
    entry: step.entry,
    floats: step.floats,
    checks: step.checks,
    strategy: step.strategy,
    shared: step.shared,
    workgroup: toTriple(step.workgroup ?? DEFAULT_WORKGROUP),
    coarsen: step.coarsen,
    target,
    args: args.map((argument, index) => compilerArgument(argument, firstValues[index])),
    results: resultNames(step),
    bindings: await aboutStep(open, located, ["bindings"], () => plainBindings(step)),
    launch: {
      threads,
      runs: located.runs * passes,
      buffers: Object.fromEntries(names.map((name) => [name, launchBuffer(buffers.get(name)!)])),
    },
  };
  const integers = firstValues.map((value, index) =>
    types[index] === "i32" ? (value as number | undefined) : undefined,
  );
  const promised = withPromises(context, located, options, integers, codeBytes);
  const kernel = await job.engine.kernels.ask(job, "compile", built, promised);

  const bound = kernel.layout.bindings.filter((binding) => binding.kind === "buffer");
  const aliases = Object.fromEntries(names.map((name) => [name, context.held(name)]));
  return {
    ...located,
    threads,
    workgroup: kernel.layout.workgroup,
    spirv: kernel.spirv,
    reads: names.filter((name) => bound.some((binding) => binding.name === name && binding.reads)),
    writes: names.filter((name) => bound.some((binding) => binding.name === name && binding.writes)),
    diagnostics: warnOfShortBlocks(open, located, threads, kernel.layout.workgroup),
    dispatch: perIteration(located, (iteration) => ({
      kernel,
      args: scalars(iteration),
      aliases,
      reportKey: located.index,
    })),
    wasm: {
      kernel,
      reference: (iteration) => ({ bytes: built.bytes, options, args: scalars(iteration), subgroupSize }),
    },
  };
}

/** CUDA has only whole blocks, so a kernel that strides by the grid's size would skip the missing threads' work. */
function warnOfShortBlocks(
  open: StepContext["open"],
  { built, path }: BuiltStep,
  threads: readonly number[],
  block: readonly number[],
): Diagnostic[] {
  const whole = threads.map((count, axis) => alignUp(count, block[axis]!)).join("×");
  if (!built.hints?.usesGridSize || whole === threads.join("×")) return [];
  return [
    {
      ...open.placeOf([...path, "threads"]),
      severity: "warning",
      message: `the kernel uses the grid's size, which is ${whole} threads, but only ${threads.join("×")} run`,
      help: `make "threads" the grid times the block, which is ${block.join("×")}`,
    },
  ];
}

function wrongArgumentCount(given: number, { entry, parameters }: KernelInterface): Diagnostic {
  const listed = parameters.map(({ name, type, pointer }) =>
    [name, pointer ? "a pointer" : type].filter(Boolean).join(": "),
  );
  return {
    message: `${entry ?? "the kernel"} takes ${formatPlural(parameters.length, "argument")}, but "args" gives ${given}`,
    help: listed.length > 0 ? `its parameters are (${listed.join(", ")})` : 'remove "args"',
  };
}

export function compilerArgument(argument: StepArgument, value: Scalar | undefined): Argument {
  if (typeof argument === "string") return { kind: "pointer", buffer: argument };
  if (typeof argument === "number") return { kind: "scalar" };
  if ("each" in argument) return { kind: "each", buffer: argument.each };
  if ("shared" in argument) return { kind: "shared", bytes: argument.shared };
  return "value" in argument && argument.constant ? { kind: "constant", value: value! } : { kind: "scalar" };
}

function launchBuffer({ byteLength, spec: { type } }: PlannedBuffer): LaunchBuffer {
  if (type === "rgba8") return { byteLength, element: "u32" };
  return { byteLength, element: typeof type === "string" ? type : "raw" };
}

function plainBindings({ bindings = {} }: KernelStep): Record<string, string> {
  const entries = Object.entries(bindings).map(([slot, binding]) => {
    if (typeof binding === "string") return [slot, binding] as const;
    const message = `binding ${slot} is a sampler or an array of descriptors, which only a shader can take`;
    throw new ScoriaError({ message, help: "give it one buffer's name" });
  });
  return Object.fromEntries(entries);
}
