import { CompileError } from "../../base/errors.ts";
import type { Annotations } from "./annotations.ts";
import type { Constant } from "./constants.ts";
import { enumerant } from "../format/grammar.ts";
import { malformed, readString, type SpirvInstruction } from "./parse.ts";

export interface EntryPoint {
  readonly id: number;
  readonly name: string;
}

export function computeEntryPoints(instructions: readonly SpirvInstruction[]): EntryPoint[] {
  const all = instructions
    .filter(({ name }) => name === "OpEntryPoint")
    .map(({ operands }) => ({
      stage: enumerant("ExecutionModel", operands[0]).name,
      id: operands[1] ?? 0,
      name: readString(operands, 2)[0],
    }));
  const compute = all.filter(({ stage }) => stage === "GLCompute");
  if (compute.length > 0) return compute;
  if (!all[0]) throw new CompileError("the shader has no entry point");
  const what = all[0].stage === "Kernel" ? "an OpenCL kernel" : `a ${all[0].stage} shader`;
  throw new CompileError(`this is ${what}, and only Vulkan compute shaders can run`);
}

export function chooseEntryPoint(entries: readonly EntryPoint[], wanted: string | undefined): EntryPoint {
  const named = entries.find(({ name }) => name === (wanted ?? "main"));
  const entry = named ?? (wanted === undefined && entries.length === 1 ? entries[0] : undefined);
  if (entry) return entry;
  const help = `set "entry" to one of: ${entries.map(({ name }) => name).join(", ")}`;
  throw new CompileError(`the shader has no entry point "${wanted ?? "main"}"`, undefined, help);
}

/** One constant for each axis. The `WorkgroupSize` built-in overrides the execution mode. */
export function workgroupOf(
  entry: EntryPoint,
  instructions: readonly SpirvInstruction[],
  annotations: Annotations,
  constants: ReadonlyMap<number, Constant>,
): Constant[] {
  let axes: Constant["parts"];
  for (const { name, result, operands } of instructions) {
    if (name.startsWith("OpExecutionMode") && operands[0] === entry.id) {
      const mode = enumerant("ExecutionMode", operands[1]).name;
      const values = Array.from(operands.subarray(2));
      if (mode === "LocalSize") axes = values.map((size) => ({ bits: BigInt(size) }));
      if (mode === "LocalSizeId") axes = values.map((id) => constants.get(id));
    } else if (name.endsWith("ConstantComposite")) {
      const builtIn = enumerant("BuiltIn", annotations.decoration("BuiltIn", result)).name;
      if (builtIn === "WorkgroupSize") axes = constants.get(result)?.parts;
    }
  }
  const empty = axes?.find((axis) => axis?.bits === 0n && axis.specId !== undefined);
  if (empty) {
    const help = 'set it to 1 or more, in "defines" or "workgroup"';
    throw new CompileError(
      `specialization constant ${empty.specId} makes the workgroup empty`,
      undefined,
      help,
    );
  }
  if (axes?.length !== 3 || !axes.every((axis): axis is Constant => Boolean(axis?.bits))) {
    throw malformed(`"${entry.name}" has no workgroup size`);
  }
  return [...axes];
}
