import { fileURLToPath } from "node:url";
import type { Argument, CompileOptions, MappedElement } from "../../src/compiler/base/options.ts";
import type { Triple } from "../../src/compiler/base/target.ts";
import { compile } from "../../src/compiler/compile.ts";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import type { KernelDispatch, ShaderDispatch } from "../../src/protocol/device-api.ts";
import type { BenchArgument, BenchKernel, BufferData } from "./kernel.ts";
import { buildTwin } from "./twin.ts";

export type Buffers = Readonly<Record<string, BufferData>>;

export const DEFAULT_WORKGROUP: Triple = [64, 1, 1];

export async function buildModule({ source, defines }: BenchKernel): Promise<Uint8Array> {
  return (await buildKernel({ path: kernelPath(source), defines })).bytes;
}

/** The kernel as Scoria compiles it for a run. */
export function ourDispatch(
  kernel: BenchKernel,
  module: Uint8Array,
  buffers: Buffers,
  {
    constants,
    ...options
  }: Pick<CompileOptions, "floats" | "checks" | "target" | "coarsen" | "workgroup"> & {
    readonly constants?: boolean;
  },
  compiler: typeof compile = compile,
): KernelDispatch {
  const { entry, threads, workgroup = DEFAULT_WORKGROUP, args = [], result, bindings } = kernel;
  const sizes = Object.entries(buffers).map(
    ([name, data]) => [name, { byteLength: data.byteLength, element: elementOf(data) }] as const,
  );
  const compiled = compiler(module, {
    workgroup,
    ...options,
    entry,
    bindings,
    args: args.map((argument) => argumentOf(argument, constants)),
    results: result ? [result] : [],
    launch: { threads, buffers: Object.fromEntries(sizes) },
  });
  return { kernel: compiled, args: args.map(scalarOf) };
}

export function twinDispatch(kernel: BenchKernel, buffers: Buffers): ShaderDispatch {
  const { name, defines, threads, workgroup = DEFAULT_WORKGROUP, args = [] } = kernel;
  const [x, y, z] = workgroup;
  const scalars = args.filter((argument) => scalarOf(argument) !== undefined);
  const push = new DataView(new ArrayBuffer(4 * scalars.length));
  scalars.forEach((argument, index) => {
    if (typeof argument === "object" && "f32" in argument) push.setFloat32(4 * index, argument.f32, true);
    else push.setInt32(4 * index, scalarOf(argument)!, true);
  });
  return {
    spirv: buildTwin(kernelPath(`${name}.comp`), { ...defines, GROUP_X: x, GROUP_Y: y, GROUP_Z: z }),
    workgroup,
    groups: [Math.ceil(threads[0] / x), Math.ceil(threads[1] / y), Math.ceil(threads[2] / z)],
    bindings: Object.keys(buffers).map((buffer, binding) => ({ set: 0, binding, type: "storage", buffer })),
    pushConstants: scalars.length > 0 ? new Uint8Array(push.buffer) : undefined,
  };
}

function kernelPath(file: string): string {
  return fileURLToPath(new URL(`../kernels/${file}`, import.meta.url));
}

function argumentOf(argument: BenchArgument, isConstant: boolean = false): Argument {
  if (typeof argument === "string") return { kind: "pointer", buffer: argument };
  if ("each" in argument) return { kind: "each", buffer: argument.each };
  if ("shared" in argument) return { kind: "shared", bytes: argument.shared };
  if (isConstant) return { kind: "constant", value: scalarOf(argument)! };
  // As for a plain number in an experiment.
  return { kind: "scalar", promised: "i32" in argument ? argument.i32 : undefined };
}

export function scalarOf(argument: BenchArgument): number | undefined {
  if (typeof argument === "string") return undefined;
  if ("f32" in argument) return argument.f32;
  return "i32" in argument ? argument.i32 : undefined;
}

function elementOf(data: BufferData): MappedElement {
  if (data instanceof Float32Array) return "f32";
  if (data instanceof Uint8Array) return "u8";
  return data instanceof Int32Array ? "i32" : "u32";
}
