import type { CompiledKernel } from "../../src/compiler/base/compiled-kernel.ts";
import type { Argument, CompileOptions, LaunchBuffer } from "../../src/compiler/base/options.ts";
import { compile } from "../../src/compiler/compile.ts";
import { NOTHING_REPORTED, type KernelReport } from "../../src/compiler/host/report.ts";
import type { FunctionType, ValueType } from "../../src/compiler/wasm/module.ts";
import type { DeviceApi } from "../../src/protocol/device-api.ts";
import { byteSize, packValues, unpackValue } from "./bits.ts";

type Used = "target" | "createBuffer" | "readBuffer" | "run";

/** An open device, in this process or in another. */
export type Device = {
  [Name in Used]: (
    ...args: Parameters<DeviceApi[Name]>
  ) => ReturnType<DeviceApi[Name]> | Promise<ReturnType<DeviceApi[Name]>>;
};

/** A function that each invocation calls with its own arguments. */
export interface Mapping {
  readonly bytes: Uint8Array;
  /** Of the mapped parameters, and the results. */
  readonly type: FunctionType;
  readonly threads: number;
  /** A mapped i32 that is the same for every invocation. It is passed as a promised scalar instead. */
  readonly promised?: { readonly parameter: number; readonly value: number };
  /** For the parameters after the mapped ones. */
  readonly otherArgs?: readonly Argument[];
  /** What pointers and imports refer to, by name. */
  readonly otherBuffers?: Readonly<Record<string, Uint8Array>>;
}

export interface MappedRun {
  /** For each invocation. One that trapped has zeros. */
  readonly results: readonly (readonly bigint[])[];
  readonly report: KernelReport;
}

export function compileMapping(mapping: Mapping, options: CompileOptions): CompiledKernel {
  const { bytes, type, threads, promised, otherArgs = [], otherBuffers = {} } = mapping;
  const buffers: Record<string, LaunchBuffer> = {};
  const declare = (name: string, byteLength: number): string => {
    buffers[name] = { byteLength, element: "raw" };
    return name;
  };
  const column = (role: string) => (value: ValueType, index: number) =>
    declare(`${role}${index}`, threads * byteSize(value));
  for (const [name, { length }] of Object.entries(otherBuffers)) declare(name, length);
  const mapped = type.params.map(column("argument")).map((buffer): Argument => ({ kind: "each", buffer }));
  if (promised) mapped[promised.parameter] = { kind: "scalar", promised: promised.value };
  const results = type.results.map(column("result"));
  return compile(bytes, {
    ...options,
    args: [...mapped, ...otherArgs],
    results,
    launch: { threads: [threads, 1, 1], buffers },
  });
}

/** `rows` has the arguments of each invocation. */
export async function runMapping(
  device: Device,
  mapping: Mapping,
  kernel: CompiledKernel,
  rows: readonly (readonly bigint[])[],
): Promise<MappedRun> {
  const { type, threads, promised, otherBuffers = {} } = mapping;
  const contents: (readonly [string, Uint8Array])[] = [
    ...type.params.map(
      (param, index) =>
        [
          `argument${index}`,
          packValues(
            param,
            rows.map((row) => row[index]!),
          ),
        ] as const,
    ),
    ...type.results.map(
      (result, index) => [`result${index}`, new Uint8Array(threads * byteSize(result))] as const,
    ),
    ...Object.entries(otherBuffers),
  ];
  await Promise.all(
    contents.map(([name, bytes]) => device.createBuffer({ name, byteLength: bytes.length, bytes })),
  );
  const args = type.params.map((_, index) => (index === promised?.parameter ? promised.value : undefined));
  const { report } = await device.run({ kernel, args });
  const columns = await Promise.all(type.results.map((_, index) => device.readBuffer(`result${index}`)));
  return {
    results: rows.map((_, row) =>
      type.results.map((result, index) => unpackValue(result, columns[index]!, row)),
    ),
    report: report ?? NOTHING_REPORTED,
  };
}

/** Why the run as a whole has no answer, if it has none. */
export function incompleteness({ loopCut, scratchExhausted, betLost }: KernelReport): string | undefined {
  if (loopCut) return "the driver cut a loop short";
  if (betLost) return "the shader lost a bet, and had nothing left to try";
  return scratchExhausted ? "an invocation used more memory than is allowed" : undefined;
}
